//! HC4: narrows a box by passing ranges up and down a circuit.

use super::circuit::{Circuit, Gate, Wire, either, truth, with_signs};
use super::tuning::NARROWING_ROUNDS;
use super::{FloatInterval, elementary};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};

/// Narrows the `sides` of a box, and the `ranges` that the nodes have on it, to where the root is true. Returns false
/// if no solution is left.
pub fn narrow(
    circuit: &Circuit,
    ranges: &mut [FloatInterval],
    sides: &mut [FloatInterval],
) -> Interruptible<bool> {
    for _ in 0..NARROWING_ROUNDS {
        let (before, root) = (ranges.to_vec(), circuit.root());
        let Some(holds) = ranges[root].intersect(FloatInterval::ONE) else { return Ok(false) };
        ranges[root] = holds;
        for wire in (0..=root).rev() {
            if ranges[wire] != before[wire] && !project(circuit, wire, ranges)? {
                return Ok(false);
            }
        }
        let mut is_worth_it = false;
        for wire in 0..=root {
            let (gate, operands) = &circuit.nodes[wire];
            if let Gate::Unknown(axis) = *gate {
                let narrowed = sides[axis].intersect(ranges[wire]).and_then(|side| {
                    if circuit.is_integer[axis] { integers(side) } else { Some(side) }
                });
                let Some(narrowed) = narrowed else { return Ok(false) };
                is_worth_it |= narrowed.improves_on(sides[axis]);
                (sides[axis], ranges[wire]) = (narrowed, narrowed);
            } else if wire != root
                && operands.iter().any(|&operand| ranges[operand] != before[operand])
            {
                let Some(narrowed) = ranges[wire].intersect(circuit.value(wire, ranges, sides)?)
                else {
                    return Ok(false);
                };
                ranges[wire] = narrowed;
            }
        }
        if !is_worth_it {
            break;
        }
        // What the formula demands of its atoms is drawn again from the narrower box.
        for wire in (0..=root).filter(|&wire| {
            matches!(circuit.nodes[wire].0, Gate::Compare(_) | Gate::Not | Gate::And | Gate::Xor)
        }) {
            ranges[wire] = either();
        }
    }
    Ok(true)
}

fn integers(side: FloatInterval) -> Option<FloatInterval> {
    let floor = |side: FloatInterval| {
        let end = side.high().floor();
        let is_left_out = end.abs() < 1e15 && side.intersect(FloatInterval::point(end)).is_none();
        side.at_most(if is_left_out { end - 1.0 } else { end })
    };
    Some(-floor(-floor(side)?)?)
}

/// Narrows the operands of a node to where it can have its range. Returns false if one becomes empty.
fn project(circuit: &Circuit, wire: Wire, ranges: &mut [FloatInterval]) -> Interruptible<bool> {
    let ((gate, operands), own) = (&circuit.nodes[wire], ranges[wire]);
    for (position, &operand) in operands.iter().enumerate() {
        spend(8 + 2 * operands.len())?;
        let (at, old) = (|position: usize| ranges[operands[position]], ranges[operand]);
        let others = (0..operands.len()).filter(|&other| other != position).map(at);
        let narrowed = match (*gate, truth(own)) {
            (Gate::Add, _) => old.intersect(own - others.sum()),
            (Gate::Negate, _) => old.intersect(-own),
            (Gate::Multiply, _) => old.with_product_in(
                others.fold(FloatInterval::ONE, |product, factor| product * factor),
                own,
            ),
            (Gate::Power(exponent), _) => old.with_power_in(exponent, own),
            (Gate::Divide, _) if with_signs(at(1), SignSet::ZERO).is_some() => continue,
            (Gate::Divide, _) if position == 0 => old.intersect(own * at(1)),
            (Gate::Divide, _) => old.with_product_in(own, at(0)),
            (Gate::Radical(degree), _) if old.low() >= 0.0 => old.intersect(own.pow(degree)),
            (Gate::Primitive(primitive), _) => elementary::invert(primitive, old, own)?,
            (Gate::Ite, _) => {
                match (position, [1, 2].map(|branch| at(branch).intersect(own).is_some())) {
                    (0, [then, otherwise]) if then != otherwise => {
                        old.intersect(FloatInterval::point(then.into()))
                    }
                    (1 | 2, _) if truth(at(0)) == Some(position == 1) => old.intersect(own),
                    _ => continue,
                }
            }
            (Gate::Compare(signs), Some(holds)) => {
                with_signs(old, if holds { signs } else { !signs })
            }
            (Gate::Not, Some(holds)) => old.intersect(FloatInterval::point((!holds).into())),
            (Gate::And, Some(true)) => old.intersect(FloatInterval::ONE),
            (Gate::And, Some(false)) if others.clone().all(|other| other == FloatInterval::ONE) => {
                old.intersect(FloatInterval::ZERO)
            }
            (Gate::Xor, Some(holds)) if let Some(other) = truth(at(1 - position)) => {
                old.intersect(FloatInterval::point((holds != other).into()))
            }
            _ => continue,
        };
        let Some(narrowed) = narrowed else { return Ok(false) };
        ranges[operand] = narrowed;
    }
    Ok(true)
}

//! HC4: narrows a box by passing ranges up and down a circuit.

use std::mem::take;
use std::ops::{Add, Mul};

use smallvec::SmallVec;

use super::circuit::{Circuit, Gate, Wire, truth, with_signs};
use super::tuning::NARROWING_ROUNDS;
use super::{FloatInterval, elementary};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};

/// What is still to be drawn from the range of a node.
#[derive(Clone, Copy, Default)]
struct News {
    /// It has shrunk, which may narrow its parents.
    up: bool,
    /// It is narrower than its operands allow, which may narrow them.
    down: bool,
}

/// Narrows the `sides` of a box, and the `ranges` that the nodes have on it or on a wider one, to where the root is true.
/// Returns false if no solution is left.
pub fn narrow(
    circuit: &Circuit,
    ranges: &mut [FloatInterval],
    sides: &mut [FloatInterval],
) -> Interruptible<bool> {
    let (root, mut news) = (circuit.root(), vec![News::default(); ranges.len()]);
    let Some(holds) = ranges[root].intersect(FloatInterval::ONE) else { return Ok(false) };
    (ranges[root], news[root].down) = (holds, true);
    for round in 0..NARROWING_ROUNDS {
        spend(2 + root / 3)?;
        for wire in (0..=root).rev() {
            if take(&mut news[wire].down) && !project(circuit, wire, ranges, &mut news)? {
                return Ok(false);
            }
        }
        let mut is_worth_it = false;
        for (wire, (gate, operands)) in circuit.nodes.iter().enumerate() {
            let old = ranges[wire];
            if let Gate::Unknown(axis) = *gate {
                let side = sides[axis].intersect(old).and_then(|side| {
                    if circuit.is_integer[axis] { integers(side) } else { Some(side) }
                });
                let Some(side) = side else { return Ok(false) };
                news[wire].up |= side != old;
                is_worth_it |= news[wire].up && (round == 0 || side.improves_on(sides[axis]));
                (sides[axis], ranges[wire]) = (side, side);
            } else if operands.iter().any(|&operand| news[operand].up) {
                let value = circuit.value(wire, ranges, sides)?;
                let Some(new) = old.intersect(value) else { return Ok(false) };
                ranges[wire] = new;
                news[wire] = News { up: news[wire].up || new.improves_on(old), down: new != value };
            }
        }
        if !is_worth_it {
            break;
        }
        news.iter_mut().for_each(|news| news.up = false);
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

/// For each operand, the sum or the product of the others.
fn all_but_one(
    operands: &[Wire],
    ranges: &[FloatInterval],
    neutral: FloatInterval,
    join: impl Fn(FloatInterval, FloatInterval) -> FloatInterval,
) -> SmallVec<[FloatInterval; 8]> {
    let (mut rests, mut after) = (SmallVec::from_elem(neutral, operands.len()), neutral);
    for at in 1..operands.len() {
        rests[at] = join(rests[at - 1], ranges[operands[at - 1]]);
    }
    for at in (1..operands.len()).rev() {
        after = join(after, ranges[operands[at]]);
        rests[at - 1] = join(rests[at - 1], after);
    }
    rests
}

/// Narrows the operands of a node to where it can have its range. Returns false if one becomes empty.
fn project(
    circuit: &Circuit,
    wire: Wire,
    ranges: &mut [FloatInterval],
    news: &mut [News],
) -> Interruptible<bool> {
    let ((gate, operands), own) = (&circuit.nodes[wire], ranges[wire]);
    spend(4 * operands.len())?;
    let rests = match gate {
        Gate::Add => all_but_one(operands, ranges, FloatInterval::ZERO, Add::add),
        Gate::Multiply => all_but_one(operands, ranges, FloatInterval::ONE, Mul::mul),
        _ => SmallVec::new(),
    };
    for (position, &operand) in operands.iter().enumerate() {
        let (at, old) = (|position: usize| ranges[operands[position]], ranges[operand]);
        let mut others = (0..operands.len()).filter(|&other| other != position).map(at);
        let narrowed = match (*gate, truth(own)) {
            (Gate::Add | Gate::Multiply, _) if circuit.is_number(operand) => continue,
            (Gate::Add, _) => old.intersect(own - rests[position]),
            (Gate::Negate, _) => old.intersect(-own),
            (Gate::Multiply, _) => old.with_product_in(rests[position], own),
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
            (Gate::And, Some(false)) if others.all(|other| other == FloatInterval::ONE) => {
                old.intersect(FloatInterval::ZERO)
            }
            (Gate::Xor, Some(holds)) if let Some(other) = truth(at(1 - position)) => {
                old.intersect(FloatInterval::point((holds != other).into()))
            }
            _ => continue,
        };
        let Some(narrowed) = narrowed else { return Ok(false) };
        if narrowed != old {
            ranges[operand] = narrowed;
            news[operand] = News { up: news[operand].up || narrowed.improves_on(old), down: true };
        }
    }
    Ok(true)
}

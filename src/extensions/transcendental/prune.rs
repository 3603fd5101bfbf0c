//! Branch and prune: narrows and splits boxes until the formula is false on each. It goes by depth, so
//! that what is left shrinks to the places where a claim is tight.

use std::collections::VecDeque;

use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::extensions::tuning::{MOST_OFFERED, MOST_SIDES, MOST_SLOPES, NARROWING_ROUNDS};
use crate::numeric::circuit::{Circuit, Enclosures, Gate, Wire, either, truth, with_signs};
use crate::numeric::{FloatInterval, elementary};

pub struct Prune {
    open: VecDeque<Vec<FloatInterval>>,
    /// Holds the boxes that cannot be split.
    stuck: Option<Vec<FloatInterval>>,
}

/// What the other methods need to know of the boxes that are left.
pub struct Remainder {
    /// Holds all solutions.
    pub hull: Vec<FloatInterval>,
    offered: Vec<Vec<FloatInterval>>,
}

impl Remainder {
    /// Some box, by a number.
    pub fn sample(&self, number: usize) -> Option<Vec<FloatInterval>> {
        self.offered.get(number % self.offered.len().max(1)).cloned()
    }
}

fn hull(a: Vec<FloatInterval>, b: &[FloatInterval]) -> Vec<FloatInterval> {
    a.into_iter().zip(b).map(|(a, b)| a.hull(*b)).collect()
}

impl Prune {
    pub fn new(circuit: &Circuit) -> Prune {
        Prune { open: [vec![FloatInterval::ALL; circuit.axes()]].into(), stuck: None }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.stuck.is_none()
    }

    pub fn remainder(&self) -> Remainder {
        let boxes = || self.open.iter().chain(&self.stuck);
        let first = boxes().next().cloned().unwrap_or_default();
        let offered = boxes().step_by(self.open.len() / MOST_OFFERED + 1).cloned().collect();
        Remainder { hull: boxes().fold(first, |all, next| hull(all, next)), offered }
    }

    /// Works until nothing is left to split. It can go on after a stop.
    pub fn run(&mut self, circuit: &Circuit) -> Interruptible<()> {
        while let Some(mut sides) =
            self.open.front().cloned().filter(|sides| sides.len() * self.open.len() < MOST_SIDES)
        {
            let enclosures = match sides.len() <= MOST_SLOPES {
                true => circuit.enclosures(&sides)?,
                false => Enclosures { ranges: circuit.ranges(&sides, &[])?, slopes: Vec::new() },
            };
            let is_left = narrow(circuit, &mut enclosures.ranges.clone(), &mut sides)?;
            self.open.pop_front();
            match split(circuit, &enclosures, &sides)
                .filter(|_| truth(enclosures.ranges[circuit.root()]).is_none())
            {
                _ if !is_left => {}
                Some((axis, at)) => {
                    for half in sides[axis].split(at).into_iter().flatten() {
                        sides[axis] = half;
                        self.open.push_back(sides.clone());
                    }
                }
                None => {
                    self.stuck =
                        Some(self.stuck.take().map_or(sides.clone(), |stuck| hull(stuck, &sides)))
                }
            }
        }
        Ok(())
    }
}

/// HC4. Returns false if no solution is left.
fn narrow(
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

/// The axis that is widest, or does most to the open atoms, and a point within its side.
fn split(
    circuit: &Circuit,
    enclosures: &Enclosures,
    sides: &[FloatInterval],
) -> Option<(usize, f64)> {
    let middle = |side: FloatInterval| match (side.low(), side.high()) {
        (low, high) if low < 0.0 && high > 0.0 && side.width() > 16.0 => 0.0,
        (low, high) if low >= 0.0 && high > 64.0 * (1.0 + low) => 4.0 * (1.0 + low),
        (low, high) if high <= 0.0 && low < 64.0 * (high - 1.0) => 4.0 * (high - 1.0),
        _ => side.centre(),
    };
    // Far from the origin a side counts by its relative width.
    let size = |side: FloatInterval| {
        (side.width() / (1.0 + side.abs().low())).min(4.0)
            / (1.0 + side.abs().low()).log2().max(1.0)
    };
    let mut scores = Vec::from_iter(sides.iter().map(|&side| size(side)));
    let widest = scores.iter().copied().fold(0.0, f64::max);
    for (wire, (gate, operands)) in circuit.nodes.iter().enumerate() {
        let is_open = matches!(gate, Gate::Compare(_)) && truth(enclosures.ranges[wire]).is_none();
        let Some(slopes) = operands
            .first()
            .filter(|_| is_open)
            .and_then(|&operand| enclosures.slopes.get(operand)?.as_ref())
        else {
            continue;
        };
        let smears = Vec::from_iter(
            slopes.iter().zip(sides).map(|(slope, side)| slope.magnitude() * side.width()),
        );
        let total: f64 = smears.iter().sum();
        if total.is_normal() && smears.iter().filter(|smear| **smear > 0.0).count() > 1 {
            scores
                .iter_mut()
                .zip(smears)
                .for_each(|(score, smear)| *score += 2.0 * widest * smear / total);
        }
    }
    let can_split = |&axis: &usize| {
        let (side, at) = (sides[axis], middle(sides[axis]));
        side.low() < at && at < side.high() && at.abs() < 1e30 && side.width() > 1e-30
    };
    let axis =
        (0..sides.len()).filter(can_split).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
    Some((axis, middle(sides[axis])))
}

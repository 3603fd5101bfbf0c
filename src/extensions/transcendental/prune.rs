//! Branch and prune: narrows and splits boxes until the formula is false on each. It goes by depth, so
//! that what is left shrinks to the places where a claim is tight.

use std::collections::VecDeque;

use crate::budget::Interruptible;
use crate::extensions::tuning::{MOST_OFFERED, MOST_SIDES, MOST_SLOPES};
use crate::numeric::circuit::{Circuit, Enclosures, Gate, truth};
use crate::numeric::{FloatInterval, narrow};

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

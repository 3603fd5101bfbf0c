//! Expression circuits, evaluated with their derivatives over boxes. A truth is a range within `[0, 1]`.

use std::collections::BTreeMap;
use std::ops::{Add, Mul};

use itertools::Itertools;
use smallvec::SmallVec;

use super::{FloatInterval, Primitive, elementary};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};

/// The position of a node. Operands come before their parent.
pub type Wire = usize;
/// The position of an unknown.
pub type Axis = usize;
/// The slopes along some axes. Those along the others are zero.
pub type Gradient = Vec<(Axis, FloatInterval)>;
type Partials = SmallVec<[(Wire, FloatInterval); 4]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gate {
    Unknown(Axis),
    /// A number, or all that is known of an expression that is not looked into.
    Constant(FloatInterval),
    Add,
    Negate,
    Multiply,
    Power(u32),
    /// It has any value where the divisor is zero.
    Divide,
    Radical(u32),
    Primitive(Primitive),
    Ite,
    /// States that its operand has one of these signs.
    Compare(SignSet),
    Not,
    And,
    Xor,
}

/// The last node is the root.
#[derive(Clone, Default)]
pub struct Circuit {
    pub nodes: Vec<(Gate, Vec<Wire>)>,
    /// For each axis.
    pub is_integer: Vec<bool>,
}

pub fn either() -> FloatInterval {
    FloatInterval::between(0.0, 1.0)
}

/// The box that holds only this point.
pub fn as_box(point: &[f64]) -> Vec<FloatInterval> {
    point.iter().copied().map(FloatInterval::point).collect()
}

/// The least box that holds both.
pub fn hull(a: Vec<FloatInterval>, b: &[FloatInterval]) -> Vec<FloatInterval> {
    a.into_iter().zip(b).map(|(a, b)| a.hull(*b)).collect()
}

pub fn truth(range: FloatInterval) -> Option<bool> {
    (range.width() == 0.0).then(|| range.low() > 0.0)
}

pub fn of_truth(truth: Option<bool>) -> FloatInterval {
    truth.map_or(either(), |truth| FloatInterval::point(f64::from(truth)))
}

pub fn with_signs(range: FloatInterval, signs: SignSet) -> Option<FloatInterval> {
    range.intersect(FloatInterval::of_signs(signs)?)
}

impl Circuit {
    pub fn add(&mut self, gate: Gate, operands: Vec<Wire>) -> Wire {
        self.nodes.push((gate, operands));
        self.nodes.len() - 1
    }

    /// Adds an axis, and the node that reads it.
    pub fn add_unknown(&mut self, is_integer: bool) -> Wire {
        self.is_integer.push(is_integer);
        self.add(Gate::Unknown(self.axes() - 1), Vec::new())
    }

    pub fn axes(&self) -> usize {
        self.is_integer.len()
    }

    pub fn root(&self) -> Wire {
        self.nodes.len() - 1
    }

    /// Whether a node is a constant, and not one that stands for an expression.
    pub fn is_number(&self, wire: Wire) -> bool {
        matches!(self.nodes[wire].0, Gate::Constant(range) if range != FloatInterval::ALL && range != either())
    }

    /// For each node, whether the root depends on it.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.nodes.len()];
        used[self.root()] = true;
        for (wire, (_, operands)) in self.nodes.iter().enumerate().rev() {
            if used[wire] {
                operands.iter().for_each(|&operand| used[operand] = true);
            }
        }
        used
    }

    /// The range of a node, from those of its operands.
    pub fn value(
        &self,
        wire: Wire,
        ranges: &[FloatInterval],
        sides: &[FloatInterval],
    ) -> Interruptible<FloatInterval> {
        let (gate, operands) = &self.nodes[wire];
        spend(1 + operands.len())?;
        let (at, all) = (
            |position: usize| ranges[operands[position]],
            operands.iter().map(|&operand| ranges[operand]),
        );
        Ok(match *gate {
            Gate::Unknown(axis) => sides[axis],
            Gate::Constant(range) => range,
            Gate::Add => all.reduce(Add::add).unwrap_or(FloatInterval::ZERO),
            Gate::Negate => -at(0),
            Gate::Multiply => all.reduce(Mul::mul).unwrap_or(FloatInterval::ONE),
            Gate::And => {
                let least = |[low, high]: [f64; 2], of: FloatInterval| {
                    [low.min(of.low()), high.min(of.high())]
                };
                let [low, high] = all.fold([1.0; 2], least);
                FloatInterval::between(low, high)
            }
            Gate::Power(exponent) => at(0).pow(exponent),
            Gate::Divide if with_signs(at(1), SignSet::ZERO).is_some() => FloatInterval::ALL,
            Gate::Divide => at(0) / at(1),
            Gate::Radical(degree) => at(0).root(degree),
            Gate::Primitive(primitive) => elementary::apply(primitive, at(0))?,
            Gate::Ite => truth(at(0))
                .map_or_else(|| at(1).hull(at(2)), |truth| at(if truth { 1 } else { 2 })),
            Gate::Compare(signs) => of_truth(
                [true, false]
                    .into_iter()
                    .find(|&truth| with_signs(at(0), if truth { !signs } else { signs }).is_none()),
            ),
            Gate::Not => of_truth(truth(at(0)).map(|truth| !truth)),
            Gate::Xor => of_truth(truth(at(0)).zip(truth(at(1))).map(|(a, b)| a != b)),
        })
    }

    /// The natural interval extension. The nodes that are `forced` are taken to be zero.
    pub fn ranges(
        &self,
        sides: &[FloatInterval],
        forced: &[Wire],
    ) -> Interruptible<Vec<FloatInterval>> {
        let mut ranges = Vec::with_capacity(self.nodes.len());
        let mut is_forced = vec![false; self.nodes.len()];
        forced.iter().for_each(|&wire| is_forced[wire] = true);
        for (wire, is_forced) in is_forced.into_iter().enumerate() {
            ranges.push(if is_forced {
                FloatInterval::ZERO
            } else {
                self.value(wire, &ranges, sides)?
            });
        }
        Ok(ranges)
    }

    /// By the chain rule, run backwards: the slopes of a node along the axes that it depends on, from the `ranges` on a box.
    /// `None` if it need not be differentiable there.
    pub fn gradient(
        &self,
        wire: Wire,
        ranges: &[FloatInterval],
    ) -> Interruptible<Option<Gradient>> {
        let (mut pending, mut found) = (BTreeMap::from([(wire, FloatInterval::ONE)]), Vec::new());
        while let Some((wire, adjoint)) = pending.pop_last() {
            if let Gate::Unknown(axis) = self.nodes[wire].0 {
                found.push((axis, adjoint));
            }
            let Some(partials) = self.partials(wire, ranges[wire], ranges)? else {
                return Ok(None);
            };
            spend(5 + 6 * partials.len())?;
            for (operand, partial) in partials {
                let sum = pending.entry(operand).or_insert(FloatInterval::ZERO);
                *sum = *sum + adjoint * partial;
            }
        }
        Ok(Some(found))
    }

    /// Whether a node is a smooth function of its operands, on a box where these have such `ranges`.
    pub fn is_smooth(&self, wire: Wire, ranges: &[FloatInterval]) -> bool {
        let (gate, operands) = &self.nodes[wire];
        let at = |position: usize| ranges[operands[position]];
        let is_positive = |range: FloatInterval| range.is_subset(FloatInterval::POSITIVE);
        match *gate {
            Gate::Constant(_) => self.is_number(wire),
            Gate::Divide => is_positive(at(1)) || is_positive(-at(1)),
            Gate::Radical(_) | Gate::Primitive(Primitive::Log) => is_positive(at(0)),
            Gate::Ite => truth(at(0)).is_some(),
            Gate::Compare(_) | Gate::Not | Gate::And | Gate::Xor => false,
            _ => true,
        }
    }

    /// The operands on which a smooth node depends, each with the slope along it.
    fn partials(
        &self,
        wire: Wire,
        own: FloatInterval,
        ranges: &[FloatInterval],
    ) -> Interruptible<Option<Partials>> {
        if !self.is_smooth(wire, ranges) {
            return Ok(None);
        }
        let (gate, operands) = &self.nodes[wire];
        let at = |position: usize| ranges[operands[position]];
        let number = |number: u32| FloatInterval::point(number.into());
        let partial = |position: usize| {
            Ok(match *gate {
                Gate::Negate => -FloatInterval::ONE,
                Gate::Multiply => {
                    spend(operands.len())?;
                    let others = (0..operands.len()).filter(|&other| other != position);
                    others.fold(FloatInterval::ONE, |product, other| product * at(other))
                }
                Gate::Power(exponent) => number(exponent) * at(0).pow(exponent - 1),
                Gate::Divide if position == 0 => FloatInterval::ONE / at(1),
                Gate::Divide => -own / at(1),
                Gate::Radical(degree) => {
                    FloatInterval::ONE / (number(degree) * own.pow(degree - 1))
                }
                Gate::Primitive(primitive) => elementary::slope(primitive, at(0), own)?,
                _ => FloatInterval::ONE,
            })
        };
        let positions = match *gate {
            Gate::Ite if truth(at(0)) == Some(true) => 1..2,
            Gate::Ite => 2..3,
            _ => 0..operands.len(),
        };
        positions
            .map(|position| Ok((operands[position], partial(position)?)))
            .try_collect()
            .map(Some)
    }
}

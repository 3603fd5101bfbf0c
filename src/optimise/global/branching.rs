//! Where a box may be split, and pseudo-costs, which learn what a split is worth (Achterberg, Koch and Martin).

use std::collections::BTreeMap;

use super::form::Column;
use super::linearisation::Linearisation;
use super::program::Operation;
use super::propagation::limited;
use super::tuning::{FINEST, INTEGRAL, LEAST_ERROR, UNPRICED};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motive {
    /// An integer has a fraction.
    Fraction,
    /// An operation on the column is off its value.
    Violation,
    /// Nothing tells that it helps.
    Blind,
}

#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub column: Column,
    pub motive: Motive,
    /// The lower part and the upper one, and how far each moves the relaxation.
    pub parts: [FloatInterval; 2],
    pub distances: [f64; 2],
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

/// By motive and side, the mean fall of the bound for a unit of distance: of each column, and of all.
pub struct Pseudocosts {
    own: Vec<[[Mean; 2]; 3]>,
    common: [Mean; 3],
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

impl Pseudocosts {
    pub fn new(columns: usize) -> Pseudocosts {
        Pseudocosts { own: vec![Default::default(); columns], common: Default::default() }
    }

    pub fn learn(&mut self, split: &Split, side: usize, fall: f64) {
        let (motive, rate) = (split.motive as usize, fall.max(0.0) / split.distances[side]);
        if fall.is_finite() && rate.is_finite() {
            for mean in [&mut self.own[split.column][motive][side], &mut self.common[motive]] {
                (mean.sum, mean.count) = (mean.sum + rate, mean.count + 1);
            }
        }
    }

    pub fn observations(&self, split: &Split) -> u32 {
        let [lower, upper] = self.own[split.column][split.motive as usize];
        lower.count.min(upper.count)
    }

    /// The expected fall on each side.
    pub fn falls(&self, split: &Split) -> [f64; 2] {
        let common =
            self.common[split.motive as usize].get().filter(|&rate| rate > 0.0).unwrap_or(1.0);
        [0, 1].map(|side| {
            let own = self.own[split.column][split.motive as usize][side];
            // One more observation of the common rate keeps a single bad one from ruling a column out.
            (own.sum + 0.2 * common) / (f64::from(own.count) + 0.2) * split.distances[side]
        })
    }
}

/// A box, and the optimum of its relaxation.
pub struct Situation<'a> {
    pub linear: &'a Linearisation,
    /// The box that widths are measured by.
    pub whole: &'a [FloatInterval],
    pub ranges: &'a [FloatInterval],
    pub point: &'a [f64],
}

impl Situation<'_> {
    pub fn fractions(&self) -> Vec<Split> {
        let split = |&column: &Column| {
            let fraction = self.point[column] - self.point[column].floor();
            (INTEGRAL..1.0 - INTEGRAL).contains(&fraction).then_some(())?;
            self.split(column, Motive::Fraction, self.point[column], [fraction, 1.0 - fraction])
        };
        self.linear.decisions.iter().filter_map(split).collect()
    }

    /// The operands of what no tangent can bring to its value, each weighed by its errors at their `prices`.
    pub fn violations(&self, prices: &[f64]) -> Interruptible<Vec<Split>> {
        let (program, mut errors) = (&self.linear.program, BTreeMap::<Column, f64>::new());
        let size =
            |column: Column| self.whole[column].width().min(1e3 * (1.0 + self.point[column].abs()));
        let pulls = self.linear.nonlinear.iter().map(|&column| prices[column].abs() * size(column));
        let unpriced = Some(UNPRICED * pulls.sum::<f64>() / self.linear.nonlinear.len() as f64);
        let unpriced = unpriced.filter(|price| price.is_normal()).unwrap_or(1.0);
        let mut passed = vec![0.0; prices.len()];
        for &column in self.linear.nonlinear.iter().rev() {
            spend(4)?;
            let (value, price) =
                (program.value(column, self.point), prices[column].abs() + passed[column]);
            let error = if value.is_finite() { value - self.point[column] } else { size(column) };
            let mut operands = program.operands(column);
            let is_curable = match program.operations[column] {
                Operation::Product(a, b) => {
                    passed[a] += price * self.point[b].abs();
                    passed[b] += price * self.point[a].abs();
                    false
                }
                Operation::Apply(function, a) if function.is_defined_on(self.ranges[a]) => {
                    passed[a] += price * function.expansion(self.point[a])[1].abs().min(1e9);
                    let curvature = function.curvature(self.ranges[a])?;
                    if error > 0.0 { curvature.low() >= 0.0 } else { curvature.high() <= 0.0 }
                }
                Operation::Indicator(..) => {
                    operands[0] = column;
                    false
                }
                _ => {
                    operands.truncate(1);
                    false
                }
            };
            if !is_curable
                && error.abs() > LEAST_ERROR * (value.abs() + size(column).min(1.0)).min(1e300)
            {
                let weight = error.abs() * (price + unpriced / size(column).max(1e-30));
                operands
                    .into_iter()
                    .for_each(|operand| *errors.entry(operand).or_default() += weight);
            }
        }
        let split = |(column, error): (Column, f64)| {
            let motive = if self.ranges[column].width().is_finite() {
                Motive::Violation
            } else {
                Motive::Blind
            };
            let distance = error * self.share(column).sqrt();
            self.split(column, motive, self.middle(column), [distance; 2])
        };
        Ok(errors.into_iter().filter_map(split).collect())
    }

    /// The widest side that a decision or an operand has, or an unbounded one.
    pub fn widest(&self) -> Option<Split> {
        let Linearisation { program, nonlinear, decisions, used, .. } = self.linear;
        let operands = nonlinear.iter().flat_map(|&column| program.operands(column));
        let is_open = |&&column: &&Column| {
            program.is_variable(column) && self.ranges[column].width().is_infinite()
        };
        let columns = operands.chain(decisions.iter().chain(used.iter().filter(is_open)).copied());
        let split = |column| {
            self.split(column, Motive::Blind, self.middle(column), [self.share(column); 2])
        };
        columns.filter_map(split).max_by(|a, b| a.distances[0].total_cmp(&b.distances[0]))
    }

    /// What is left of a side. An unbounded one counts the more, the nearer it is to zero.
    fn share(&self, column: Column) -> f64 {
        let range = self.ranges[column];
        match range.width().is_finite() {
            true => range.width() / self.whole[column].width().min(1e3 * (1.0 + range.magnitude())),
            false => 1.0 + (1.0 + range.centre().abs()).recip(),
        }
    }

    /// Between the centre and the optimum; or zero, where a function breaks.
    fn middle(&self, column: Column) -> f64 {
        let (range, program) = (self.ranges[column], &self.linear.program);
        let breaks = |&other: &Column| matches!(program.operations[other], Operation::Apply(own, a) if a == column && own.breaks_at_zero());
        let spans_zero = range.low().max(-range.high()) < -1e-3 * range.width().min(1.0);
        if spans_zero && self.linear.nonlinear.iter().any(breaks) {
            return 0.0;
        }
        let outward = f64::from(range.low().is_finite()) - f64::from(range.high().is_finite());
        match range.width().is_finite() {
            true if program.is_integer[column] && range.width() < 20.0 => self.point[column],
            true => range.centre().midpoint(self.point[column].max(range.low()).min(range.high())),
            false => range.centre() + outward * 8.0 * (1.0 + range.centre().abs()),
        }
    }

    fn split(&self, column: Column, motive: Motive, at: f64, distances: [f64; 2]) -> Option<Split> {
        let range = self.ranges[column];
        let [lower, upper] = if self.linear.program.is_integer[column] {
            let below = (at + INTEGRAL).floor().min(range.high().floor() - 1.0);
            (below.abs() < 1e15).then_some(())?;
            [limited(range, below, true), limited(range, below + 1.0, false)]
        } else {
            let scale = at.abs().max(self.whole[column].width().min(1.0));
            (range.width() > FINEST * scale && at.abs() < 1e100).then_some(())?;
            range.split(at)
        };
        let is_constant = self.linear.program.operations[column] == Operation::Constant;
        (!is_constant).then_some(Split { column, motive, parts: [lower?, upper?], distances })
    }
}

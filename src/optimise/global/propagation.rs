//! Feasibility-based bound tightening: each row and each operation narrows the ranges of its columns.

use std::collections::VecDeque;
use std::sync::Arc;

use super::form::Column;
use super::program::{Operation, Program};
use super::row::{COEFFICIENT_ERROR, RoundedSum, Row};
use super::tuning::{PROPAGATION_PASSES, SHORT_SUM};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{of_truth, truth, with_signs};

enum Rule {
    Row(Arc<Row>),
    Operation(Column),
    /// The terms of the gain exceed a floor.
    Gain(Vec<(Column, f64)>),
}

pub struct Propagation {
    rules: Vec<Rule>,
    /// For each column, the positions of the rules that read it.
    readers: Vec<Vec<usize>>,
}

/// No solution is left.
struct Conflict;

struct Run<'a> {
    program: &'a Program,
    readers: &'a [Vec<usize>],
    ranges: &'a mut [FloatInterval],
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

/// The members of a range on one side of a limit.
pub fn limited(range: FloatInterval, limit: f64, is_upper: bool) -> Option<FloatInterval> {
    if is_upper { range.at_most(limit) } else { (-range).at_most(-limit).map(|of| -of) }
}

/// The hull of the integers in a range.
fn integral(range: FloatInterval) -> Option<FloatInterval> {
    let top = |range: FloatInterval| {
        let end = range.high().floor();
        let is_missed = end.abs() < 1e15 && !FloatInterval::point(end).is_subset(range);
        range.at_most(end - f64::from(is_missed))
    };
    top(-top(-range)?)
}

/// `end + room / slope`, rounded away from the side that the sign of `slope` faces.
pub fn outward_step(end: f64, room: f64, slope: f64) -> f64 {
    let step = room / slope;
    let error = 4.0 * COEFFICIENT_ERROR * step.abs() + 2.0 * f64::EPSILON * end.abs();
    if room == 0.0 { end } else { end + step + (error + f64::MIN_POSITIVE).copysign(slope) }
}

impl Propagation {
    pub fn new(
        program: &Program,
        used: &[Column],
        rows: &[Arc<Row>],
        gain: &[(Column, f64)],
    ) -> Propagation {
        // A row loses open ends, which the domain of a function may need.
        let is_rule = |&&column: &&Column| program.operands(column).len() <= SHORT_SUM;
        let operations = used.iter().filter(is_rule).map(|&column| Rule::Operation(column));
        let rules = [Rule::Gain(gain.into())].into_iter().chain(operations);
        let rules = Vec::from_iter(rules.chain(rows.iter().cloned().map(Rule::Row)));
        let mut readers = vec![Vec::new(); program.width()];
        for (at, rule) in rules.iter().enumerate() {
            let mut read = |column: Column| readers[column].push(at);
            match rule {
                Rule::Row(row) => row.terms.iter().for_each(|term| read(term.0)),
                Rule::Gain(terms) => terms.iter().for_each(|term| read(term.0)),
                &Rule::Operation(own) => {
                    program.operands(own).into_iter().chain([own]).for_each(read)
                }
            }
        }
        Propagation { rules, readers }
    }

    /// False if the ranges become empty.
    pub fn run(
        &self,
        program: &Program,
        ranges: &mut [FloatInterval],
        changed: impl IntoIterator<Item = Column>,
        floor: f64,
    ) -> Interruptible<bool> {
        let (readers, is_queued) = (&self.readers[..], vec![false; self.rules.len()]);
        let mut run = Run { program, readers, ranges, queue: VecDeque::new(), is_queued };
        changed.into_iter().for_each(|column| run.wake(column));
        if !std::mem::replace(&mut run.is_queued[0], true) {
            run.queue.push_back(0);
        }
        for _ in 0..PROPAGATION_PASSES * (20 + self.rules.len()) {
            let Some(at) = run.queue.pop_front() else { break };
            let outcome = match &self.rules[at] {
                Rule::Gain(terms) => run.at_most(terms, -1.0, -floor)?,
                Rule::Row(row) => run
                    .at_most(&row.terms, 1.0, row.high)?
                    .and(run.at_most(&row.terms, -1.0, -row.low)?),
                &Rule::Operation(column) => run.revise(column)?,
            };
            if outcome.is_err() {
                return Ok(false);
            }
            run.is_queued[at] = false;
        }
        Ok(true)
    }
}

impl Run<'_> {
    fn wake(&mut self, column: Column) {
        for &rule in &self.readers[column] {
            if !std::mem::replace(&mut self.is_queued[rule], true) {
                self.queue.push_back(rule);
            }
        }
    }

    /// Takes a subset of a range. Only a fair step is passed on.
    fn narrow(&mut self, column: Column, range: Option<FloatInterval>) -> Result<(), Conflict> {
        let range = if self.program.is_integer[column] { range.and_then(integral) } else { range };
        let range = range.ok_or(Conflict)?;
        let old = std::mem::replace(&mut self.ranges[column], range);
        if range != old && (self.program.is_decision(column) || range.improves_on(old)) {
            self.wake(column);
        }
        Ok(())
    }

    /// Draws the conclusions from `sign · terms ≤ limit`.
    fn at_most(
        &mut self,
        terms: &[(Column, f64)],
        sign: f64,
        limit: f64,
    ) -> Interruptible<Result<(), Conflict>> {
        if limit == f64::INFINITY {
            return Ok(Ok(()));
        }
        spend(3 + terms.len())?;
        let end =
            |range: FloatInterval, slope: f64| if slope > 0.0 { range.low() } else { range.high() };
        let (mut room, mut unbounded, mut widest) = (RoundedSum::default(), None, 0f64);
        room.add(1.0, limit);
        for &(column, coefficient) in terms {
            let (slope, range) = (sign * coefficient, self.ranges[column]);
            widest = widest.max(slope.abs() * range.width());
            if end(range, slope).is_finite() {
                room.add(-slope, end(range, slope));
            } else if unbounded.replace((column, slope)).is_some() {
                return Ok(Ok(()));
            }
        }
        let room = room.value + room.error();
        let mut limit = |column: Column, slope: f64, end: fn(FloatInterval, f64) -> f64| {
            let range = self.ranges[column];
            match outward_step(end(range, slope), room, slope) {
                new if new.is_finite() => self.narrow(column, limited(range, new, slope > 0.0)),
                _ => Ok(()),
            }
        };
        Ok(match unbounded {
            Some((column, slope)) => limit(column, slope, |_, _| 0.0),
            None if room < 0.0 => Err(Conflict),
            None if room < widest => {
                terms.iter().try_for_each(|&(at, own)| limit(at, sign * own, end))
            }
            None => Ok(()),
        })
    }

    /// Narrows the result of an operation, and then its operands.
    fn revise(&mut self, column: Column) -> Interruptible<Result<(), Conflict>> {
        spend(8)?;
        let image = self.program.range(column, self.ranges)?;
        let outcome = self.narrow(column, self.ranges[column].intersect(image));
        let own = self.ranges[column];
        if outcome.is_err() || own == image {
            return Ok(outcome);
        }
        spend(12)?;
        Ok(match self.program.operations[column] {
            Operation::Variable | Operation::Constant | Operation::Sum(_) => Ok(()),
            Operation::Product(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(a, b)| {
                self.narrow(a, self.ranges[a].with_product_in(self.ranges[b], own))
            }),
            Operation::Apply(function, a) => {
                self.narrow(a, function.preimage(self.ranges[a], own)?)
            }
            Operation::Indicator(signs, a) => truth(own).map_or(Ok(()), |truth| {
                self.narrow(a, with_signs(self.ranges[a], if truth { signs } else { !signs }))
            }),
            Operation::Choice(guard, a, b) => {
                let [then, otherwise] = [a, b].map(|case| self.ranges[case].intersect(own));
                match truth(self.ranges[guard]) {
                    Some(true) => self.narrow(a, then),
                    Some(false) => self.narrow(b, otherwise),
                    None if then.is_some() && otherwise.is_some() => Ok(()),
                    None => self.narrow(guard, Some(of_truth(Some(then.is_some())))),
                }
            }
        })
    }
}

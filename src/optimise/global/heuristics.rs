//! Finds solutions near a point: it rounds the integers under propagation, descends in the reals, and has the result proved.

use fastrand::Rng;
use itertools::Itertools;

use super::descent::{LocalOptimum, LocalProblem, Margin};
use super::feasibility::{Solution, prove};
use super::form::{Column, Form};
use super::linearisation::Linearisation;
use super::program::{Condition, Operation, Program};
use super::tuning::{MARGINS, MOST_AXES, NEARLY_FEASIBLE};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, charge};
use crate::numeric::FloatInterval;

/// A random point of a box. On an unbounded side it stays near zero.
pub fn random_point(ranges: &[FloatInterval], rng: &mut Rng) -> Vec<f64> {
    let reach = 4f64.powi(rng.i32(0..4));
    let coordinate = |range: &FloatInterval| {
        let nearest = 0f64.clamp(range.low(), range.high());
        let is_short = range.width() < 100.0 * reach * (1.0 + nearest.abs());
        let reach = if is_short { f64::INFINITY } else { reach * (1.0 + nearest.abs()) };
        let (low, high) = (range.low().max(nearest - reach), range.high().min(nearest + reach));
        low + rng.f64() * (high - low)
    };
    ranges.iter().map(coordinate).collect()
}

/// The point with its decisions rounded, if it then seems to be a solution.
pub fn as_it_stands(program: &Program, point: &[f64]) -> Option<Vec<f64>> {
    let mut values = point.to_vec();
    let decisions = program.live.iter().filter(|&&column| program.is_decision(column));
    decisions.for_each(|&column| values[column] = values[column].round());
    program.evaluate(&mut values);
    let holds = |Condition { form, signs }: &Condition| {
        charge(form.terms.len());
        let size = form.terms.iter().map(|&(at, own)| own.abs() * (values[at].abs() + 1e-3));
        let value = form.at(&values);
        let violation = if *signs == SignSet::ZERO { value.abs() } else { value };
        *signs == SignSet::NONZERO || violation <= NEARLY_FEASIBLE * size.sum::<f64>()
    };
    program.conditions.iter().all(holds).then_some(values)
}

/// A box in which each decision has one value near `point`, the surest first. `None` if propagation finds none.
pub fn fix_decisions(
    linear: &Linearisation,
    point: &[f64],
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let doubt = |&&column: &&Column| {
        let nearest = point[column].round();
        // A one decides more than a zero.
        (
            ((point[column] - nearest).abs() * 1e3) as u32 + if nearest == 0.0 { 500 } else { 0 },
            column,
        )
    };
    let mut ranges = linear.ranges.clone();
    for &column in linear.decisions.iter().sorted_by_key(doubt) {
        let range = ranges[column];
        if range.width() == 0.0 {
            continue;
        }
        let nearest = point[column].round().max(range.low()).min(range.high());
        let is_upward =
            nearest == range.low() || (nearest < range.high() && nearest < point[column]);
        let mut found = None;
        for value in [nearest, nearest + if is_upward { 1.0 } else { -1.0 }] {
            charge(ranges.len() / 4);
            let mut narrowed = ranges.clone();
            narrowed[column] = FloatInterval::point(value);
            if value.is_finite() && linear.propagate(&mut narrowed, [column], f64::NEG_INFINITY)? {
                found = Some(narrowed);
                break;
            }
        }
        let Some(narrowed) = found else { return Ok(None) };
        ranges = narrowed;
    }
    Ok(Some(ranges))
}

/// The conditions of a program, and those that its truths state at some `values`.
pub struct Case<'a> {
    program: &'a Program,
    truths: Vec<Condition>,
}

impl<'a> Case<'a> {
    pub fn new(program: &'a Program, values: &[f64]) -> Case<'a> {
        let stated = |&column: &Column| {
            let Operation::Indicator(signs, operand) = program.operations[column] else {
                return None;
            };
            let form = match program.operations[operand] {
                Operation::Sum(at) => program.sums[at].exact.clone(),
                _ => Form::column(operand),
            };
            Some(Condition::new(form, if values[column] > 0.5 { signs } else { !signs }))
        };
        Case { program, truths: program.live.iter().filter_map(stated).collect() }
    }

    fn conditions(&self) -> Vec<&Condition> {
        self.program
            .conditions
            .iter()
            .chain(&self.truths)
            .filter(|of| of.signs != SignSet::NONZERO)
            .collect()
    }

    pub fn prove(&self, values: &[f64]) -> Interruptible<Option<Solution>> {
        prove(self.program, values, &self.conditions())
    }

    /// A solution in a box whose decisions are fixed, if a descent from `start` finds one that gains more than `least`.
    pub fn improve(
        &self,
        ranges: &[FloatInterval],
        start: &[f64],
        least: f64,
    ) -> Interruptible<Option<Solution>> {
        let (program, mut conditions) = (self.program, self.conditions());
        // The box has the bounds.
        conditions.retain(|of| {
            of.is_strict()
                || !of.form.exact.sole_term().is_some_and(|term| program.is_variable(term.0))
        });
        let problem = LocalProblem { program, conditions: &conditions, ranges };
        if problem.axes().len() > MOST_AXES {
            return Ok(None);
        }
        let found = problem.descend(start, None, Margin::Curved(0.0))?;
        log::trace!("a descent gains {:?}", found.as_ref().map(|of| program.gain.at(&of.values)));
        let Some(LocalOptimum { values, multipliers }) =
            found.filter(|of| program.gain.at(&of.values) > least)
        else {
            return Ok(None);
        };
        if let Some(solution) = self.prove(&values)? {
            return Ok(Some(solution));
        }
        // Inequalities that the sides of the box make tight have no room for a margin, unless those stay.
        let mut pinned = ranges.to_vec();
        for column in problem.axes() {
            let is_near = |&end: &f64| {
                (values[column] - end).abs() <= 1e-11 * ranges[column].width().min(1e3)
            };
            let end = [ranges[column].low(), ranges[column].high()].into_iter().find(is_near);
            pinned[column] = end.map_or(ranges[column], FloatInterval::point);
        }
        for share in MARGINS {
            let tries = [
                (Margin::Curved(share), ranges),
                (Margin::All(share), &pinned),
                (Margin::All(share), ranges),
            ];
            for (margin, ranges) in tries {
                let inside = LocalProblem { ranges, ..problem }.descend(
                    &values,
                    Some(&multipliers),
                    margin,
                )?;
                if let Some(inside) = inside
                    && let Some(solution) = self.prove(&inside.values)?
                {
                    return Ok(Some(solution));
                }
            }
        }
        log::debug!("no solution is proved near the gain {}", program.gain.at(&values));
        Ok(None)
    }
}

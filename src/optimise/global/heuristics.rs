//! Finds solutions near a point: it rounds the integers under propagation, descends in the reals, and has the result proved.

use fastrand::Rng;
use itertools::Itertools;

use super::case::Case;
use super::feasibility::{Cover, Curved, Solution, prove};
use super::form::Column;
use super::interior::{Leave, step_inside};
use super::linearisation::Linearisation;
use super::local::LocalProblem;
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

/// The point with its integers rounded, if it then seems to be a solution.
pub fn as_it_stands(program: &Program, point: &[f64]) -> Option<Vec<f64>> {
    let mut values = point.to_vec();
    for &column in &program.live {
        values[column] = match program.operations[column] {
            Operation::Variable if program.is_integer[column] => values[column].round(),
            _ => program.value(column, &values),
        };
    }
    charge(program.live.len());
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

/// A solution at a point whose decisions are integral, or very near it.
pub fn prove_near(case: &Case, values: &[f64], curved: Curved) -> Interruptible<Option<Solution>> {
    let is_product =
        |&column: &Column| matches!(case.program.operations[column], Operation::Product(..));
    match prove(case, values, Cover::Smaller, curved)? {
        None if case.program.live.iter().any(is_product) => {
            prove(case, values, Cover::Larger, curved)
        }
        solution => Ok(solution),
    }
}

/// A local optimum near `start` if the integers could have fractions. Rounding it does better than rounding the
/// optimum of a linear relaxation, where that is weak.
pub fn relaxed_optimum(linear: &Linearisation, start: &[f64]) -> Interruptible<Option<Vec<f64>>> {
    descend(&Case::new(&linear.program, start), &linear.ranges, start)
}

fn descend(
    case: &Case,
    ranges: &[FloatInterval],
    start: &[f64],
) -> Interruptible<Option<Vec<f64>>> {
    let program = case.program;
    // The box has the bounds.
    let is_beyond_box = |of: &&Condition| of.is_strict() || program.limited_variable(of).is_none();
    let conditions = &case.constraints().filter(is_beyond_box).collect_vec();
    let problem = LocalProblem { program, conditions, ranges };
    if problem.axes().len() > MOST_AXES {
        return Ok(None);
    }
    let found = problem.descend(start, None, 0.0)?.map(|optimum| optimum.values);
    log::trace!("a descent gains {:?}", found.as_ref().map(|values| program.gain.at(values)));
    Ok(found)
}

/// A solution in a box whose decisions are fixed, if a descent from `start` finds one that gains more than `least`.
pub fn improve(
    program: &Program,
    ranges: &[FloatInterval],
    start: &[f64],
    least: f64,
) -> Interruptible<Option<Solution>> {
    let case = Case::new(program, &ranges.iter().map(|range| range.low()).collect_vec());
    let found = descend(&case, ranges, start)?;
    let Some(values) = found.filter(|values| program.gain.at(values) > least) else {
        return Ok(None);
    };
    if let Some(solution) = prove_near(&case, &values, Curved::Checked)? {
        return Ok(Some(solution));
    }
    let problem = LocalProblem { program, conditions: &case.constraints().collect_vec(), ranges };
    let ways = [Leave::Curved, Leave::Constraints, Leave::All];
    for (margin, leave) in MARGINS.into_iter().cartesian_product(ways) {
        if let Some(inside) = step_inside(&problem, &values, leave, margin)?
            && let Some(solution) = prove_near(&case, &inside, Curved::Solved)?
        {
            return Ok(Some(solution));
        }
    }
    log::debug!("no solution is proved near the gain {}", program.gain.at(&values));
    Ok(None)
}

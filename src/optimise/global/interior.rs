//! Moves a local optimum a little inside of its tight inequalities, so that enclosures can prove them.
//!
//! The step is so short that the conditions are linear along it, and a linear program finds it.

use std::sync::Arc;

use itertools::{Itertools, izip};

use super::derivatives::{Derivatives, Gradient};
use super::form::Affine;
use super::local::{LocalProblem, scale};
use super::program::Condition;
use super::row::Row;
use super::tuning::{LONGEST_STEP, NODE_PIVOTS, ROOM_REWARD, STEP_COST};
use crate::budget::Interruptible;
use crate::numeric::dual_simplex::{DualSimplex, Outcome, Status};

/// The inequalities to move off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leave {
    /// Those that are strict or not linear. The others can be met exactly.
    Curved,
    /// All but the bounds. A variable at a bound stays there.
    Constraints,
    All,
}

/// A point near `values` with a `margin` to as many of those inequalities as allow it, beside their steepness.
pub fn step_inside(
    problem: &LocalProblem,
    values: &[f64],
    leave: Leave,
    margin: f64,
) -> Interruptible<Option<Vec<f64>>> {
    let (&LocalProblem { program, conditions, ranges }, axes) = (problem, problem.axes());
    let unit = |&column: &usize| margin * scale(values[column], ranges[column]);
    let units = axes.iter().map(unit).collect_vec();
    // Each axis has a column for a step up and one for a step down. A column for the room of each inequality follows.
    let mut ends = Vec::new();
    for (&column, unit) in izip!(&axes, &units) {
        let (range, value) = (ranges[column], values[column]);
        let rooms = [range.high() - value, value - range.low()].map(|room| room.max(0.0) / unit);
        let stays = leave == Leave::Constraints && rooms[0].min(rooms[1]) < STEP_COST;
        ends.extend(rooms.map(|room| [0.0, if stays { 0.0 } else { room.min(LONGEST_STEP) }]));
    }
    let mut derivatives = Derivatives::new(program, &axes, values);
    // The slopes of a form along the steps, of which the steepest is one; and its value on that scale.
    let linearised = |derivatives: &mut Derivatives, form: &Affine| {
        let mut gradient = Gradient::new();
        derivatives.sum(&form.terms, &mut gradient);
        gradient.iter_mut().for_each(|(axis, slope)| *slope *= units[*axis]);
        let size = gradient.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let both = |&(axis, slope): &(usize, f64)| {
            [(2 * axis, slope / size), (2 * axis + 1, -slope / size)]
        };
        let terms = gradient.iter().flat_map(both).collect_vec();
        let is_sound = size.is_normal() && terms.iter().all(|term| term.1.is_finite());
        is_sound.then(|| (terms, form.at(values) / size))
    };
    let mut costs = (0..ends.len()).map(|step| (step, STEP_COST)).collect_vec();
    if let Some((slopes, _)) = linearised(&mut derivatives, &program.gain) {
        // A step that gains is not to pay, or it would wander along what is all but flat.
        slopes.into_iter().for_each(|(step, slope)| costs[step].1 += (-slope).max(0.0));
    }
    let mut rows = Vec::new();
    for &condition in conditions {
        let Some((mut terms, value)) = linearised(&mut derivatives, &condition.form) else {
            continue;
        };
        if condition.is_equation() {
            rows.push(Row { terms, low: 0.0, high: 0.0 });
        } else if value > -LONGEST_STEP * terms.len() as f64 {
            if is_to_leave(condition, leave, problem, &derivatives) {
                terms.push((ends.len(), 1.0));
                costs.push((ends.len(), -ROOM_REWARD));
                ends.push([0.0, 1.0 + value.clamp(0.0, LONGEST_STEP)]);
            }
            rows.push(Row { terms, low: f64::NEG_INFINITY, high: (-value).max(0.0) });
        }
    }
    let (mut simplex, pivots) = (DualSimplex::default(), NODE_PIVOTS + 4 * rows.len());
    simplex.reset(&vec![Status::AtLow; ends.len()]);
    rows.into_iter().for_each(|row| simplex.add_row(Arc::new(row), Status::Basic));
    if simplex.solve(&costs, &ends, f64::INFINITY, pivots)? != Outcome::Optimal {
        return Ok(None);
    }
    let mut inside = values.to_vec();
    for (&column, unit, steps) in izip!(&axes, &units, simplex.point().chunks(2)) {
        inside[column] += unit * (steps[0] - steps[1]);
    }
    program.evaluate(&mut inside);
    Ok(Some(inside))
}

fn is_to_leave(
    condition: &Condition,
    leave: Leave,
    problem: &LocalProblem,
    derivatives: &Derivatives,
) -> bool {
    condition.is_strict()
        || match leave {
            Leave::Curved => derivatives.is_curved(&condition.form),
            Leave::Constraints => problem.program.limited_variable(condition).is_none(),
            Leave::All => true,
        }
}

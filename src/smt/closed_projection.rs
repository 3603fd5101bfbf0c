//! Tells whether a formula keeps some of its variables from infinity.

use itertools::Itertools;

use super::Search;
use super::tuning::CLOSEDNESS_WORK;
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Formulas};
use crate::schedule::Strategy;

/// Whether `formula` is found to be closed, and to bound `vars` wherever its other variables are bounded. Then
/// its projection is closed too. A way to infinity would have a direction in which the terms of the highest degree satisfy it.
pub fn has_closed_projection(
    formulas: &mut Formulas,
    formula: Formula,
    vars: &[Var],
    strategy: Strategy,
) -> Interruptible<bool> {
    let is_weak =
        |leaf| formulas.as_constraint(leaf).is_some_and(|of| of.signs.contains(Sign::Zero));
    if !formulas.signed_leaves(formula).into_iter().all(is_weak) {
        return Ok(false);
    }
    let unit = formulas.fresh_real();
    let at_infinity = formulas
        .replace_polys(formula, |poly| Ok(poly.homogenised(vars, unit).coefficient(unit, 0)))?;
    let axes = vars
        .iter()
        .map(|&var| formulas.constraint(&Poly::var(var), SignSet::NONZERO))
        .collect_vec();
    let parts = [at_infinity, formulas.or(axes)];
    let has_no_direction = || Ok(Search::default().check(formulas, &parts, strategy)?.is_none());
    Ok(with_work_limit(CLOSEDNESS_WORK, has_no_direction)? == Some(true))
}

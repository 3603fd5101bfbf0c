//! Rewrites before search: they remove variables and atoms, and rebuild models.

mod atoms;
mod by_cases;
mod deep;
mod equations;
mod exact_interval;
mod factors;
mod facts;
mod hulls;
mod instantiate;
mod linear;
mod lookahead;
mod reduce;
mod restore;
mod scaling;
mod split;
mod symmetry;
mod test_points;
#[cfg(test)]
mod tests;
mod tuning;
mod unconstrained;
mod units;

pub use atoms::{at_solution, is_solvable, weight};
pub use by_cases::reduce_by_cases;
pub use factors::Factors;
pub use facts::sum_of_signs;
pub use linear::solve_for_bound;
pub use lookahead::Effort;
pub use reduce::reduce;
pub use restore::Reduction;
pub use scaling::{Anchor, fix_scales};
pub use units::propagated;

use lookahead::Cases;

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas};

/// Rewrites formulas of one store, and remembers the factors of their polynomials.
#[derive(Debug)]
pub struct Rewriter<'a> {
    pub formulas: &'a mut Formulas,
    pub factors: Factors,
}

impl<'a> Rewriter<'a> {
    pub fn new(formulas: &'a mut Formulas) -> Rewriter<'a> {
        Rewriter { formulas, factors: Factors::default() }
    }
}

/// An equivalent formula that has no more atoms, given that the quantifier-free `context` holds.
pub fn simplify(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
) -> Interruptible<Formula> {
    let simplified = Rewriter::new(formulas).simplify(formula, context)?;
    let grew = formulas.printed_atoms(simplified) > formulas.printed_atoms(formula);
    Ok(if grew { formula } else { simplified })
}

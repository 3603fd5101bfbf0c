//! The cheap rewrites that run before every quantifier-free check.

use super::hulls::case_hulls;
use super::linear::solve_equations;
use super::unconstrained::drop_unconstrained;
use super::units::propagate_units;
use super::{Factors, Reduction, Rewriter};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Formulas, Integers, Node};
use crate::rewrite::tuning::{
    DEEP_SIZE, DEEP_VARIABLES, DEEP_WORK, PROGRESS_DIVISOR, REDUCTION_ROUNDS,
};

/// Cheap rewrites of a quantifier-free formula that hardly ever make it harder.
pub fn reduce(
    formulas: &mut Formulas,
    formula: Formula,
    integers: &Integers,
    factors: &mut Factors,
) -> Interruptible<Reduction> {
    let mut rewriter = Rewriter { formulas, factors: std::mem::take(factors) };
    let mut reduction = Reduction::identity(formula);
    let mut old_size = size(rewriter.formulas, formula);
    let mut simplified = Formula::TRUE;
    for _ in 0..REDUCTION_ROUNDS {
        let old = reduction.formula;
        propagate_units(rewriter.formulas, &mut reduction)?;
        solve_equations(rewriter.formulas, &mut reduction, integers)?;
        drop_unconstrained(rewriter.formulas, &mut reduction, integers)?;
        let new_size = size(rewriter.formulas, reduction.formula);
        if new_size <= DEEP_SIZE
            && reduction.formula != simplified
            && rewriter.formulas.free_variables(&[reduction.formula]).reals.len() <= DEEP_VARIABLES
        {
            let task = || rewriter.simplify(reduction.formula, Formula::TRUE);
            let work = DEEP_WORK * new_size as u64;
            simplified = with_work_limit(work, task)?.unwrap_or(reduction.formula);
            reduction.formula = simplified;
        }
        // Sizes fall geometrically, so all rounds on a large formula take linear time.
        let stalled = new_size > DEEP_SIZE && new_size > old_size - old_size / PROGRESS_DIVISOR;
        if stalled || reduction.formula == old || reduction.formula.as_constant().is_some() {
            break;
        }
        old_size = new_size;
    }
    let bounds = case_hulls(rewriter.formulas, reduction.formula)?;
    if !bounds.is_empty() {
        reduction.formula = rewriter.formulas.and([reduction.formula].into_iter().chain(bounds));
    }
    *factors = rewriter.factors;
    Ok(reduction)
}

/// The number of edges and terms in the DAG.
pub(super) fn size(formulas: &Formulas, formula: Formula) -> usize {
    let sizes = formulas.descendants(&[formula]).into_iter().map(|at| match formulas.node(at) {
        Node::Atom(atom) => formulas.poly(atom.poly).terms().len(),
        node => node.children().len(),
    });
    sizes.sum()
}

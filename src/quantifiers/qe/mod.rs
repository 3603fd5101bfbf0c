//! Quantifier elimination: rewrites first, and decomposes last.

mod blocks;
mod closure;
mod generic;
mod leaves;
mod methods;
mod planner;
mod points;
mod polyhedra;
mod products;
mod prune;
mod quantifiers;
mod shorten;
mod solve_for;
#[cfg(test)]
mod tests;

pub use generic::eliminate_generic;
pub use methods::Elimination;
pub use planner::{Planner, Progress};
pub use polyhedra::Polyhedra;
pub use quantifiers::{
    Reach, drop_trivial_quantifiers, has_root, replace_nodes, strip_existentials,
};
pub use solve_for::{Root, solve_for};

use crate::budget::{self, Interruptible, spend, with_work_limit};
use crate::cad::decompose::{self, QeForm};
use crate::formula::{Binder, Formula, Formulas};
use crate::rewrite::{Effort, simplify};
use crate::schedule::Strategy;

/// The work for projecting the assertions onto the variables of a formula.
const CONTEXT_WORK: u64 = 2_000_000;

/// A quantifier-free formula over the free variables of `formula`, equivalent to it wherever `context` holds.
pub fn eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    form: QeForm,
    strategy: Strategy,
) -> Interruptible<Formula> {
    let context = project_context(formulas, context, formula, strategy)?;
    if form == QeForm::Cells {
        budget::note_decision("decomposition", 0);
        return decompose::cells(formulas, formula, context, strategy);
    }
    let has_roots = has_root(formulas, formula);
    let reduced = drop_trivial_quantifiers(formulas, formula)?;
    let reduced = simplify(formulas, reduced, context)?;
    let result =
        Elimination { context, form, is_generic: false }.run(formulas, reduced, strategy)?.formula;
    if has_roots || form != QeForm::Plain || !formulas.has_quantifier(&[formula]) {
        return simplify(formulas, result, context);
    }
    Planner::new(formulas, &mut Progress::default(), None, form, strategy)
        .finish(formula, result, context)
}

/// A plain equivalent of a formula without indexed roots, if one turn of `work` is enough to find it.
pub fn try_eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    effort: Effort,
    work: u64,
    strategy: Strategy,
) -> Interruptible<Option<Formula>> {
    let progress = &mut Progress::default();
    let mut planner = Planner::new(formulas, progress, Some(effort), QeForm::Plain, strategy);
    with_work_limit(work, || planner.eliminate(formula, Formula::TRUE))
}

/// A consequence of `context` over the free variables of `formula`, without quantifiers and indexed roots.
fn project_context(
    formulas: &mut Formulas,
    context: Formula,
    formula: Formula,
    strategy: Strategy,
) -> Interruptible<Formula> {
    let kept = formulas.free_variables(&[formula]);
    let mut usable = Vec::new();
    let project = || {
        let mut conjuncts = Vec::new();
        for conjunct in formulas.conjuncts(&[context]) {
            spend(1)?;
            if has_root(formulas, conjunct) {
                continue;
            }
            conjuncts.push(conjunct);
            let free = formulas.free_variables(&[conjunct]);
            let is_over_kept =
                free.reals.is_subset(&kept.reals) && free.bools.is_subset(&kept.bools);
            usable.extend(
                (is_over_kept && !formulas.has_quantifier(&[conjunct])).then_some(conjunct),
            );
        }
        if usable.len() == conjuncts.len() || kept.reals.is_empty() {
            return Ok(Formula::TRUE);
        }
        let free = formulas.free_variables(&conjuncts);
        let mut foreign = Binder::default();
        foreign.reals.extend(free.reals.difference(&kept.reals));
        foreign.bools.extend(free.bools.difference(&kept.bools));
        let all = formulas.and(conjuncts.iter().copied());
        let projection = formulas.exists(foreign, all);
        let projection = drop_trivial_quantifiers(formulas, projection)?;
        let projected =
            try_eliminate(formulas, projection, Effort::Equations, CONTEXT_WORK, strategy)?;
        Ok(projected.unwrap_or(Formula::TRUE))
    };
    let projected = with_work_limit(2 * CONTEXT_WORK, project)?;
    Ok(formulas.and(usable.into_iter().chain(projected)))
}

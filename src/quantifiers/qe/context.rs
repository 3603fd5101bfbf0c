//! What the assertions say about the parameters of an elimination.

use super::planner::try_eliminate;
use super::quantifiers::{drop_trivial_quantifiers, has_root};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Binder, Formula, Formulas};
use crate::quantifiers::tuning::{CONTEXT_PREPARATION_WORK, CONTEXT_WORK};
use crate::rewrite::Effort;
use crate::schedule::Strategy;

/// A consequence of `context` over the free variables of `formula`, without quantifiers and indexed roots.
pub fn project_context(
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
    let projected = with_work_limit(CONTEXT_WORK + CONTEXT_PREPARATION_WORK, project)?;
    Ok(formulas.and(usable.into_iter().chain(projected)))
}

//! Decides and eliminates: rewrites first, and decomposes last.

mod blocks;
mod instances;
mod leaves;
mod multipliers;
mod points;
mod quantifiers;
mod sentences;
mod shorten;
#[cfg(test)]
mod tests;

use blocks::Planner;
use quantifiers::{Reach, drop_trivial_quantifiers, strip_existentials};

use super::decompose::{self, QeForm};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Binder, Formula, Formulas, Model, Node};
use crate::simplify::{Effort, simplify};
use crate::smt::Search;
use crate::theory::{Engine, Strategy};

/// The work of the first turn of each method.
const FIRST_TURN: u64 = 3_000_000;

/// The work for projecting the assertions onto the variables of a formula.
const CONTEXT_WORK: u64 = 2_000_000;

/// Values for the free variables that make all `assertions` true, or `None`. Any formula is accepted;
/// the integers of `search` must be free in it.
pub fn decide(
    formulas: &mut Formulas,
    search: &mut Search,
    assertions: &[Formula],
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    if !formulas.any_node(assertions, Node::needs_cells) {
        return search.check(formulas, assertions, strategy);
    }
    let formula = formulas.and(assertions.iter().copied());
    let (_, formula) = strip_existentials(formulas, formula, Reach::Monotone)?;
    let formula = drop_trivial_quantifiers(formulas, formula)?;
    if !formulas.any_node(&[formula], Node::needs_cells) {
        return search.check(formulas, &[formula], strategy);
    }
    let integers = search.integers.within(formulas, formula);
    if strategy.engine == Engine::Auto && !has_root(formulas, formula) {
        sentences::decide(formulas, formula, &integers, strategy)
    } else if integers.is_empty() {
        decompose::decide(formulas, formula, strategy)
    } else {
        let plain =
            decompose::eliminate(formulas, formula, Formula::TRUE, QeForm::Plain, strategy)?;
        search.check(formulas, &[plain], strategy)
    }
}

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
        return decompose::eliminate(formulas, formula, context, form, strategy);
    }
    let has_roots = has_root(formulas, formula);
    let formula = drop_trivial_quantifiers(formulas, formula)?;
    let formula = simplify(formulas, formula, context)?;
    let mut planner = Planner::new(formulas, form, strategy);
    let rewrites = strategy.engine == Engine::Auto && form == QeForm::Plain && !has_roots;
    let result = match rewrites {
        true => eliminate_in_turns(&mut planner, formula, context)?,
        false => planner.eliminate(formula, context)?,
    };
    match has_roots || form != QeForm::Plain {
        true => simplify(formulas, result, context),
        false => planner.finish(formula, result, context),
    }
}

/// Virtual substitution can make a problem harder, so more and less rewriting take turns.
fn eliminate_in_turns(
    planner: &mut Planner,
    formula: Formula,
    context: Formula,
) -> Interruptible<Formula> {
    let shares = [(Effort::Equations, 1), (Effort::Everything, 2), (Effort::Substitution, 2)];
    let mut work = FIRST_TURN;
    loop {
        for (effort, divisor) in shares {
            if let Some(result) = planner.take_turn(effort, work / divisor, formula, context)? {
                return Ok(result);
            }
        }
        work = work.saturating_mul(2);
    }
}

fn has_root(formulas: &Formulas, formula: Formula) -> bool {
    formulas.any_node(&[formula], |node| matches!(node, Node::Root(_)))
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
        let mut planner = Planner::new(formulas, QeForm::Plain, strategy);
        let projected =
            planner.take_turn(Effort::Equations, CONTEXT_WORK, projection, Formula::TRUE)?;
        Ok(projected.unwrap_or(Formula::TRUE))
    };
    let projected = with_work_limit(2 * CONTEXT_WORK, project)?;
    Ok(formulas.and(usable.into_iter().chain(projected)))
}

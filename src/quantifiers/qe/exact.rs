//! Exact elimination, from the formula as it was given to its shortest equivalent.

use super::context::project_context;
use super::methods::Elimination;
use super::planner::{Planner, Progress};
use super::quantifiers::{drop_trivial_quantifiers, has_root};
use super::spot_check::{Claim, survives_spot_check};
use crate::budget::{self, Interruptible};
use crate::cad::decompose::{self, QeForm};
use crate::formula::{Formula, Formulas};
use crate::rewrite::simplify;
use crate::schedule::Strategy;

/// A quantifier-free formula over the free variables of `formula`, equivalent to it wherever `context` holds.
pub fn eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    form: QeForm,
    strategy: Strategy,
) -> Interruptible<Formula> {
    let projected = project_context(formulas, context, formula, strategy)?;
    let result = eliminate_within(formulas, formula, projected, form, strategy)?;
    debug_assert!(
        survives_spot_check(formulas, formula, |_| Claim { result, context }),
        "an eliminated formula agrees with its input"
    );
    Ok(result)
}

/// A short equivalent of a formula that has neither quantifiers nor indexed roots, wherever such a `context` holds.
pub fn shorten(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Formula> {
    Planner::new(formulas, &mut Progress::default(), None, QeForm::Plain, strategy)
        .finish(formula, formula, context)
}

/// As [`eliminate`], for a context over the free variables of `formula`, without quantifiers and indexed roots.
fn eliminate_within(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    form: QeForm,
    strategy: Strategy,
) -> Interruptible<Formula> {
    if form == QeForm::Cells {
        budget::note_decision("decomposition", 0);
        return decompose::cells(formulas, formula, context, strategy);
    }
    if !strategy.simplifies {
        budget::note_decision("decomposition", 0);
        return decompose::eliminate(formulas, formula, context, form, strategy);
    }
    let has_roots = has_root(formulas, formula);
    let reduced = drop_trivial_quantifiers(formulas, formula)?;
    let reduced = simplify(formulas, reduced, context)?;
    let result = Elimination { stated: formula, context, form, is_generic: false }
        .run(formulas, reduced, strategy)?
        .formula;
    if has_roots || form != QeForm::Plain || !formulas.has_quantifier(&[formula]) {
        return simplify(formulas, result, context);
    }
    Planner::new(formulas, &mut Progress::default(), None, form, strategy)
        .finish(formula, result, context)
}

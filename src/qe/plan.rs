//! Decides and eliminates: rewrites first, and decomposes last.

use super::decompose::{self, QeForm};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model, Node};
use crate::smt::Search;
use crate::theory::Strategy;

/// Values for the free variables that make all `assertions` true, or `None`. Any formula is accepted.
pub fn decide(
    formulas: &mut Formulas,
    search: &mut Search,
    assertions: &[Formula],
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    if !formulas.any_node(assertions, |node| matches!(node, Node::Exists(..) | Node::Root(_))) {
        return search.check(formulas, assertions, strategy);
    }
    let formula = formulas.and(assertions.iter().copied());
    decompose::decide(formulas, formula, strategy)
}

/// A quantifier-free formula over the free variables of `formula`, equivalent to it wherever `context` holds.
pub fn eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    form: QeForm,
    strategy: Strategy,
) -> Interruptible<Formula> {
    decompose::eliminate(formulas, formula, context, form, strategy)
}

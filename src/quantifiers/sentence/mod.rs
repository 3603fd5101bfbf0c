//! The truth of formulas with quantifiers.

mod cegis;
mod cubes;
mod farkas;
mod methods;
mod prefix;
mod putinar;
#[cfg(test)]
mod tests;

pub use methods::Sentence;

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model, Node};
use crate::quantifiers::qe::{Reach, drop_trivial_quantifiers, strip_existentials};
use crate::schedule::Strategy;
use crate::smt::Search;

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
    if !strategy.is_nested {
        formulas.note_size(formula);
    }
    let (_, mut formula) = strip_existentials(formulas, formula, Reach::Monotone)?;
    if strategy.simplifies {
        formula = drop_trivial_quantifiers(formulas, formula)?;
    }
    if !formulas.any_node(&[formula], Node::needs_cells) {
        return search.check(formulas, &[formula], strategy);
    }
    let integers = search.integers.within(formulas, formula);
    methods::decide(formulas, formula, integers, strategy)
}

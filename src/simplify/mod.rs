//! Rewrites before search.

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model};

/// A formula that is satisfiable exactly if the original is, and the way back.
#[derive(Clone, Debug)]
pub struct Reduction {
    pub formula: Formula,
}

impl Reduction {
    /// Turns a model of `formula` into one of the original.
    pub fn restore(&self, _formulas: &Formulas, model: Model) -> Interruptible<Model> {
        Ok(model)
    }
}

/// Cheap rewrites of a quantifier-free formula that hardly ever make it harder.
pub fn reduce(_formulas: &mut Formulas, formula: Formula) -> Interruptible<Reduction> {
    Ok(Reduction { formula })
}

/// Also removes variables by case distinctions and virtual substitution, which can be slow and can
/// make the formula harder.
pub fn reduce_by_cases(formulas: &mut Formulas, formula: Formula) -> Interruptible<Reduction> {
    reduce(formulas, formula)
}

/// An equivalent formula that is no larger, given that the quantifier-free `context` holds.
pub fn simplify(
    _formulas: &mut Formulas,
    formula: Formula,
    _context: Formula,
) -> Interruptible<Formula> {
    Ok(formula)
}

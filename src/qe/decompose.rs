//! The quantified path: a formula goes to NuCAD or CAlC as it is.

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model};
use crate::theory::Strategy;

/// The shape of a quantifier-free result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum QeForm {
    /// Standard SMT-LIB, without indexed roots.
    #[default]
    Plain,
    /// The merged cell tree, which may hold indexed roots.
    Roots,
    /// One cell per disjunct. Quantifier-free input is decomposed too.
    Cells,
}

/// Values for the free variables that make `formula` true, or `None`.
pub fn decide(
    _formulas: &mut Formulas,
    _formula: Formula,
    _strategy: Strategy,
) -> Interruptible<Option<Model>> {
    todo!()
}

/// A quantifier-free formula that is equivalent to `formula` wherever `context` holds. The context is
/// quantifier-free, over free variables of `formula`.
pub fn eliminate(
    _formulas: &mut Formulas,
    _formula: Formula,
    _context: Formula,
    _form: QeForm,
    _strategy: Strategy,
) -> Interruptible<Formula> {
    todo!()
}

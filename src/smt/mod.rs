//! Satisfiability of quantifier-free formulas.

use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model};
use crate::theory::Strategy;

/// Decides formulas of one [`Formulas`] store, and keeps what it learns for the next check.
#[derive(Debug, Default)]
pub struct Search {}

impl Search {
    /// A model of all `assertions`, or `None` if there is none. They hold no quantifier and no indexed root.
    pub fn check(
        &mut self,
        _formulas: &mut Formulas,
        _assertions: &[Formula],
        _strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        todo!()
    }

    /// The positions of `assumptions` that conflict with `assertions`, or `None` if all hold together.
    pub fn failed_assumptions(
        &mut self,
        _formulas: &mut Formulas,
        _assertions: &[Formula],
        _assumptions: &[Formula],
        _strategy: Strategy,
    ) -> Interruptible<Option<Vec<usize>>> {
        todo!()
    }
}

//! The SAT cores, each paired with the linear theory.

mod lazy;
mod online;

pub use lazy::Varisat;
pub use online::Cdcl;

use super::arithmetic::Arithmetic;
use super::literal::{Assignment, Literal};
use crate::budget::Interruptible;
use crate::theory::linear::Fraction;

/// An assignment that satisfies the clauses, and a solution of its bounds.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub assignment: Assignment,
    /// The value of each column, by its index.
    pub solution: Vec<Fraction>,
}

/// A candidate, or assumptions that allow none.
pub type Proposal = Result<Candidate, Vec<Literal>>;

/// A search for candidates. After a stop it can go on.
pub trait Core {
    fn add_clause(&mut self, clause: &[Literal]);

    /// Hears a clause that it may forget.
    fn add_lemma(&mut self, _clause: Vec<Literal>) {}

    /// The best clauses that were learnt since the last call.
    fn take_lemmas(&mut self) -> Vec<Vec<Literal>> {
        Vec::new()
    }

    fn solve(
        &mut self,
        theory: &mut Arithmetic,
        assumptions: &[Literal],
    ) -> Interruptible<Proposal>;
}

//! The SAT cores, and what they need of a theory.

mod lazy;
mod online;

pub use lazy::Varisat;
pub use online::Cdcl;

use super::literal::{Assignment, Literal};
use super::trail::Trail;
use crate::budget::Interruptible;

/// True literals that cannot hold together.
pub type Conflict = Vec<Literal>;

/// A theory that follows the trail of a core, as in DPLL(T) (Nieuwenhuis, Oliveras and Tinelli).
pub trait Theory {
    fn variable_count(&self) -> usize;

    /// Whether a candidate must give the variable a value.
    fn is_needed(&self, variable: usize) -> bool;

    /// Takes in a literal that has become true.
    fn assert(&mut self, literal: Literal) -> Result<(), Conflict>;

    /// Assigns the open literals that follow from the last one, each with the literals that explain it.
    fn explain(&mut self, trail: &mut Trail);

    /// Whether the literals so far can hold together. Unless they are complete, it may put that off.
    fn check(&mut self, is_complete: bool) -> Interruptible<Result<(), Conflict>>;

    /// Hears each clause that the core learns.
    fn hear_learnt(&mut self, _clause: &[Literal]) {}

    /// Opens a level. What was asserted before the first one holds for good.
    fn push(&mut self);

    /// Takes back the levels above `depth`.
    fn pop_to(&mut self, depth: usize);

    fn depth(&self) -> usize;

    /// Prepares to explain the new atoms too. If it says so, it must be told all literals again, from level zero.
    fn renew(&mut self) -> bool;

    /// Clauses that stand in for [`explain`](Self::explain), about the variables from `first_new` on.
    fn lemmas(&self, first_new: usize) -> Vec<[Literal; 2]>;
}

pub enum Proposal {
    /// It satisfies the clauses as far as they are needed, and the theory has checked it.
    Assignment(Assignment),
    /// Assumptions that allow none.
    Failed(Vec<Literal>),
}

/// A search for assignments. After a stop it can go on.
pub trait Core<T> {
    fn add_clause(&mut self, clause: &[Literal]);

    /// Hears a clause that it may forget.
    fn add_lemma(&mut self, _clause: Vec<Literal>) {}

    /// Hears that the theory needs a literal which it did not need before.
    fn revive(&mut self, _literal: Literal) {}

    /// The best clauses that were learnt since the last call.
    fn take_lemmas(&mut self) -> Vec<Vec<Literal>> {
        Vec::new()
    }

    fn solve(&mut self, theory: &mut T, assumptions: &[Literal]) -> Interruptible<Proposal>;
}

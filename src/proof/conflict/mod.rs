//! Proves that a conjunction of literals has no solution. The methods take turns on growing budgets.

mod combination;
mod prover;
mod squares;
mod substitution;
mod turns;

pub use prover::{Prover, Verdict, efforts};

//! Proves that a conjunction of literals has no solution. The methods take turns on growing budgets.

mod boxes;
mod branching;
mod combination;
mod propagation;
mod prover;
mod squares;
mod substitution;
mod turns;

pub use combination::farkas;
pub use prover::{Prover, Verdict, efforts};
pub use turns::Finding;

//! Proves that a conjunction of literals has no solution. The methods take turns on growing budgets.

mod boxes;
mod branching;
mod combination;
mod propagation;
mod prover;
mod remainders;
mod squares;
mod substitution;
mod turns;
mod universals;

pub use combination::farkas;
pub use prover::{Prover, Verdict, efforts};
pub use turns::Finding;

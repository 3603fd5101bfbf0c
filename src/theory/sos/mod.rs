//! Sums of squares: a semidefinite solver in floats proposes them, and exact arithmetic checks them.

mod balance;
mod basis;
mod certificate;
mod face;
mod program;
mod rounding;
mod search;
#[cfg(test)]
mod tests;

pub use balance::Units;
pub use basis::{Ansatz, Shape};
pub use certificate::{Summand, refutes};
pub use program::Block;
pub use rounding::Gram;

pub use search::Search;

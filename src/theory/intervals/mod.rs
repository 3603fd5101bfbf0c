//! Interval and sign reasoning: quick, incomplete checks of a conjunction.

mod branch;
mod charts;
mod combination;
mod explain;
mod hull;
mod network;
mod ranges;
mod subdivision;
mod taylor;

pub use branch::BranchAndPrune;
pub use explain::refute;
pub use hull::Hull;
pub use ranges::Ranges;

#[cfg(test)]
mod tests;

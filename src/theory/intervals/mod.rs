//! Interval and sign reasoning: quick, incomplete refutations of a conjunction.

mod branch;
mod explain;
mod network;
mod range;

pub use branch::branch_and_prune;
pub use explain::refute;

#[cfg(test)]
mod tests;

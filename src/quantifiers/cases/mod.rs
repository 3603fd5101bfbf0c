//! Questions about unknowns that are answered by cases on the parameters.
//!
//! All go the same way: a sample of the parameters shows one answer, and elimination finds all parameters for
//! which that answer is right. So cases that agree are one from the start.

mod bounds;
mod components;
mod count;
mod equations;
mod nested;
mod optimum;
mod parametric;
mod root;
#[cfg(test)]
mod tests;
mod witness;

pub use bounds::{Branch, Piece};
pub use components::MOST_AXES;
pub use optimum::Extremum;
pub use parametric::Parametric;
pub use root::Root;
pub use witness::{Choice, Witness};

pub use super::systems::Count;

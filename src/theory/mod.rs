//! Checks of a conjunction of constraints.

mod decomposition;
mod strategy;

pub use decomposition::{Decomposition, Feasibility};
pub use strategy::{Engine, Strategy};

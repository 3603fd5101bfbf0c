//! Checks of a conjunction of constraints.

mod components;
mod conflicts;
mod decomposition;
pub mod linear;
mod pipeline;
mod strategy;

pub use decomposition::{Decomposition, Feasibility};
pub use pipeline::Pipeline;
pub use strategy::{Engine, Strategy};

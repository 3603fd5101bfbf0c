//! Checks of a conjunction of constraints.

mod components;
mod conflicts;
mod decomposition;
pub mod intervals;
pub mod linear;
pub mod local;
mod pipeline;
#[cfg(test)]
mod planted;
mod strategy;
pub mod subtropical;

pub use decomposition::{Decomposition, Feasibility, Method, Turns};
pub use pipeline::Pipeline;
pub use strategy::{Engine, Strategy};

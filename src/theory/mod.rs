//! Checks of a conjunction of constraints.

mod components;
mod conflicts;
mod decomposition;
mod equations;
pub mod intervals;
pub mod linear;
pub mod linearisation;
pub mod local;
mod pipeline;
#[cfg(test)]
mod planted;
mod strategy;
pub mod subtropical;

pub use decomposition::{Decomposition, Feasibility, Method, Turn, Turns};
pub use pipeline::Pipeline;
pub use strategy::{Engine, Strategy};

//! Checks of a conjunction of constraints.

mod components;
mod conflicts;
mod decomposition;
mod equations;
pub mod intervals;
pub mod linear;
pub mod linearisation;

mod pipeline;

pub mod subtropical;

pub use decomposition::{Decomposition, Feasibility};
pub use pipeline::Pipeline;

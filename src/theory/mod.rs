//! Checks of a conjunction of constraints.

mod attempt;
mod bernstein;
mod border;
mod components;
mod conflicts;
mod decomposition;
mod equations;
mod feasibility;
mod fractions;
mod half_degree;
pub mod intervals;
pub mod linear;
pub mod linearisation;
pub mod local_search;
mod neighbourhood;
mod nullstellensatz;
mod pipeline;
mod positivstellensatz;
pub mod sos;
pub mod subtropical;
#[cfg(test)]
mod tests;
mod tuning;

pub use attempt::{Attempt, Attempts};
pub use bernstein::Bernstein;
pub use border::{Border, Projection};
pub use components::linked;
pub use decomposition::Decomposition;
pub use feasibility::{Feasibility, select};
pub use fractions::dense_size;
pub use half_degree::HalfDegree;
pub use nullstellensatz::{Enumeration, Nullstellensatz, is_square};
pub use pipeline::Pipeline;
pub use positivstellensatz::Positivstellensatz;

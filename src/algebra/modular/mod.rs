//! Computing modulo primes of one word, and the way back to the integers.

mod field;
mod reconstruction;
mod sparse;
mod splitting;
mod univariate;

pub use field::{Field, Residue};
pub use reconstruction::Reconstruction;
pub use sparse::{Anchor, Plane, PlaneProblem, interpolate};
pub use splitting::DegreeClass;
pub use univariate::trimmed;

//! Computing modulo primes of one word, and the way back to the integers.

mod field;
mod fractions;
mod primes;
mod reconstruction;
mod recurrence;
mod sparse;
mod splitting;
mod univariate;
mod vector;
mod workers;

pub use field::{Field, Residue};
pub use fractions::{Fractions, Size};
pub use primes::{Accumulator, Primes, ZEROS};
pub use reconstruction::Reconstruction;
pub use recurrence::Recurrence;
pub use sparse::{Anchor, Plane, PlaneProblem, interpolate};
pub use splitting::DegreeClass;
pub use univariate::trimmed;
pub use vector::{LANES, Lanes};
pub use workers::Workers;

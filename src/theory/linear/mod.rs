//! Linear real arithmetic.

mod bounds;
mod columns;
mod conjunction;
mod delta;
mod distances;
mod fraction;
mod lattice;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use bounds::{Bounds, Side};
pub use columns::{Columns, Comparison};
pub use conjunction::{Top, maximise, solve};
pub use delta::Delta;
pub use distances::{Distances, Edge, Node};
pub use fraction::Fraction;
pub use lattice::fractional_form;
pub use simplex::{Conflict, Simplex};
pub use tableau::Column;

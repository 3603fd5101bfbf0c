//! Formulas whose equations have no complex solution, or finitely many.

mod common_field;
mod conjunction;
mod enumeration;
mod tuning;

pub use conjunction::{Nullstellensatz, is_square};
pub use enumeration::Enumeration;

//! Formulas with quantifiers: their elimination, and their truth.

mod counting;
mod polyhedra;
pub mod qe;
pub mod sentence;
mod tuning;

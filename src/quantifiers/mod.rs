//! Formulas with quantifiers: their elimination, their truth, and the questions that rest on elimination.

pub mod cases;
mod counting;
mod polyhedra;
pub mod qe;
pub mod sentence;
mod systems;
mod tuning;

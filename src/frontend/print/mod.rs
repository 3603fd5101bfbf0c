//! Writes terms and numbers, in either language.

mod display;
pub mod infix;
pub mod numbers;
pub mod sexpr;
pub mod statistics;

//! Writes terms and numbers, in either language.

mod binding;
mod display;
pub mod infix;
pub mod naming;
pub mod numbers;
pub mod radicals;
pub mod sexpr;
pub mod solutions;
pub mod statistics;
pub mod sums;
pub mod wrapping;

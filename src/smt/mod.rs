//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod lazy;
mod literal;
mod sat;
mod search;
mod skeleton;

pub use search::Search;

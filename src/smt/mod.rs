//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod branch_and_bound;
mod branching;
mod domains;
mod lazy;
mod literal;
mod method;
mod plan;
mod recent;
mod refinement;
mod sat;
mod scaling;
mod schedule;
mod search;
mod skeleton;
#[cfg(test)]
mod tests;

pub use search::Search;

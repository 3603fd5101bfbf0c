//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod branch_and_bound;
mod branching;
mod cuts;
mod domains;
mod exchange;
mod features;
mod lazy;
mod literal;
mod methods;
mod proper;
mod recent;
mod refinement;
mod sat;

mod search;
mod skeleton;
#[cfg(test)]
mod tests;

pub use branch_and_bound::branch_and_bound;
pub use domains::ranges;
pub use exchange::{Exchange, Trader};
pub use lazy::{LazyLoop, Outcome};
pub use methods::Check;
pub use proper::is_proper;
pub use search::Search;

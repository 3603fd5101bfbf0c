//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod branch_and_bound;
mod branching;
mod closed_projection;
mod domains;
mod exchange;
mod features;
mod lazy;
mod literal;
mod methods;
mod recent;
mod refinement;
mod sat;
mod splitting;

mod search;
mod skeleton;
#[cfg(test)]
mod tests;
mod tuning;

pub use branch_and_bound::branch_and_bound;
pub use closed_projection::has_closed_projection;
pub use domains::ranges;
pub use exchange::{Exchange, Peer};
pub use lazy::{LazyLoop, Outcome};
pub use methods::Check;
pub use search::Search;

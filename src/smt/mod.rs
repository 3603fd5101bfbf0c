//! Satisfiability of quantifier-free formulas.

mod abstraction;
mod arithmetic;
mod branch_and_bound;
mod branching;
mod closed_projection;
mod dialogue;
mod differences;
mod domains;
mod driver;
mod embedded;
mod exchange;
mod features;
mod lazy;
mod linearisation;
mod literal;
mod live;
mod methods;
mod patch;
mod propagation;
mod recent;
mod sat;
mod search;
mod skeleton;
mod splitting;
#[cfg(test)]
mod tests;
mod trail;
mod tuning;

pub use arithmetic::Arithmetic;
pub use branch_and_bound::branch_and_bound;
pub use closed_projection::has_closed_projection;
pub use dialogue::Dialogue;
pub use domains::ranges;
pub use driver::Outcome;
pub use embedded::EmbeddedTheory;
pub use exchange::{Exchange, Peer};
pub use lazy::LazyLoop;
pub use literal::{Assignment, Literal};
pub use live::Premise;
pub use methods::Check;
pub use sat::{Cdcl, Conflict, Core, Proposal, Theory};
pub use search::Search;
pub use trail::{Cause, Trail};

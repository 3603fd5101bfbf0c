//! Proofs for people: cases, and in each a few short identities. `frontend` words them.

mod argument;
mod cases;
mod identity;
mod lemmas;
mod multiples;
mod problem;
mod squares;
mod tuning;

pub use argument::{Argument, Case, Definition, Explanation, Ground, Lemma, Unknown};
pub use cases::explain;
pub use identity::Product;

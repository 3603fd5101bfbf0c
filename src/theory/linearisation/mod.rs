//! Incremental linearisation: lemmas that cut off solutions in which a monomial has a wrong value.
//!
//! Every lemma is the rule of signs for a product `p · q`, expanded. The kinds differ in `p` and `q`.

mod cover;
mod lemmas;
mod projection;
mod relaxation;
mod repair;
mod sign_rule;
#[cfg(test)]
mod tests;

pub use cover::{Fixing, UnaryBounds, VariableBounds, cover};
pub use lemmas::{Kind, Products, square_lemma};
pub use relaxation::Relaxation;
pub use repair::{Obstacle, repair};
pub use sign_rule::Lemma;

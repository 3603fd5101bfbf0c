//! Branch and prune: narrows and splits boxes until the formula of a circuit is false on each, or the caller has
//! settled it. See `docs/boxes.md`.

mod atoms;
mod bounds;
mod curves;
mod linear;
mod models;
mod monomials;
mod relax;
mod search;
mod shave;
mod split;
mod survey;
mod taylor;
#[cfg(test)]
mod tests;
mod tuning;

pub use bounds::stated_box;
pub use search::{Aim, BoxSearch};

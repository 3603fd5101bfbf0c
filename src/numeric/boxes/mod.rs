//! Branch and prune: narrows and splits boxes until the formula of a circuit is false on each, or the caller has
//! settled it. See `docs/boxes.md`.

mod affine;
mod atoms;
mod bounds;
mod linear;
mod relax;
mod search;
mod shave;
mod split;
mod taylor;
#[cfg(test)]
mod tests;
mod tuning;

pub use search::{Aim, BoxSearch};

//! `nucad split` and `nucad join`: one problem as scripts that run anywhere, and their outputs as one answer.

mod join;
mod manifest;
mod split;

pub use join::{JoinArguments, join};
pub use split::{SplitArguments, split};

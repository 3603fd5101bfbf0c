//! Checks with `exp`, `log`, `sin` and `cos`.
//!
//! Three methods take turns: a search for a model that enclosures prove, branch and prune, and the refinement loop.
//! That gets an exact reduction if there is one, and otherwise ever better bounds from the abstraction.

mod methods;
mod prune;
mod solved_forms;
mod system;
mod witness;

pub use methods::{TranscendentalCheck, decide};

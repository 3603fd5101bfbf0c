//! Checks with `exp`, `log`, `sin` and `cos`.
//!
//! Four methods take turns: the analysis, a search for a model that enclosures prove, branch and prune, and the
//! refinement loop. That gets an exact reduction if there is one, and otherwise ever better bounds from the abstraction.

mod differences;
mod methods;
mod shared_sum;
mod solutions;
mod solved_forms;
mod system;
#[cfg(test)]
mod tests;
mod witness;

pub use methods::{TranscendentalCheck, decide};
pub use solutions::{BoxSolutions, Listed};

//! Results in the form that is easiest to read.

use super::Context;
use crate::term::{Attempt, TermId};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// For each of the `results` of a `question` an equal term, which is defined at the same points.
    pub fn readable(&mut self, _question: TermId, results: &[TermId]) -> Attempt<Vec<TermId>> {
        Ok(results.to_vec())
    }
}

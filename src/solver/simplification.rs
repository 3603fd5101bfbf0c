//! Shortens a term or a formula by what the assertions decide.

use super::Context;
use crate::term::{Attempt, Sort, TermId};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// A [readable](Self::readable) term or formula that equals `term` under the assertions.
    pub fn simplified(&mut self, term: TermId) -> Attempt<TermId> {
        match self.terms.sort(term) {
            Sort::Bool => self.eliminate(term),
            _ => Ok(self.simplify(term)?.unwrap_or(term)),
        }
    }
}

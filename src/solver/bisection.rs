//! The optimum of a problem with transcendental functions: exact if they can be removed, and otherwise within a gap.

use super::objective::Gain;
use super::optimum::Progress;
use super::tuning::DEFAULT_GAP;
use super::{Context, Optimum};
use crate::algebra::SignSet;
use crate::term::{Attempt, Op, Reason, Sort, TermId};

impl Context {
    pub(super) fn transcendental_optimum(
        &mut self,
        roots: &[TermId],
        gain: &Gain,
        progress: &mut Progress,
    ) -> Attempt<()> {
        let name =
            self.terms.constant("gain", if gain.is_integer { Sort::Int } else { Sort::Real });
        let definition = self.terms.equal(name, gain.term);
        let whole = self.terms.junction(Op::And, &[roots, &[definition]].concat());
        let Some(reduced) = self.without_functions(whole, &[name])? else {
            let gap = if gain.gap > 0.0 { gain.gap } else { DEFAULT_GAP };
            return self.search_optimum(roots, &Gain { gap, ..gain.clone() }, progress);
        };
        let mut own = Progress::from(self.decide(&[reduced])?);
        let outcome = self.optimum(&[reduced], &Gain { term: name, ..gain.clone() }, &mut own);
        progress.optimum = own.optimum;
        outcome?;
        if let Optimum::Enclosed { lower: Some(lower), .. } = &progress.optimum {
            let as_good = self.comparison(gain, lower, SignSet::NONNEGATIVE);
            progress.model =
                Some(self.decide(&[roots, &[as_good]].concat())?.ok_or(Reason::InvalidModel)?);
        }
        Ok(())
    }
}

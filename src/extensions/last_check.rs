//! The last check of a model: the assertions as they were written, by an evaluator that shares no rewriting with
//! the search.

use fixedbitset::FixedBitSet;

use super::scoped::common_prefix;
use super::tuning::SAMPLING_WORK;
use crate::budget::spend;
use crate::term::{
    Attempt, Evaluator, Reason, TermId, TermMark, Terms, Traits, Valuation, within_work,
};

/// A stack of assertions that the last model has passed.
#[derive(Debug, Default)]
pub struct LastCheck {
    passed: Vec<TermId>,
    model: Valuation,
}

impl LastCheck {
    /// Fails with [`Reason::InvalidModel`] if an assertion is false in `model`. That is certain to show unless
    /// it rests on a quantifier, which is tried at the model's own values, or on enclosures that overlap.
    pub fn confirm(
        &mut self,
        terms: &Terms,
        assertions: &[TermId],
        model: &mut Valuation,
    ) -> Attempt<()> {
        debug_assert!(model.is_settled);
        self.passed.truncate(common_prefix(self.passed.iter().copied(), assertions));
        let (mut due, new) = (self.outdated(terms, model)?, &assertions[self.passed.len()..]);
        due.extend(new);
        if !model.is_well_sorted(terms) || refutes(terms, &due, model)? {
            log::error!("the model does not satisfy the assertions");
            return Err(Reason::InvalidModel);
        }
        self.passed.extend(new);
        self.model.clone_from(model);
        Ok(())
    }

    /// The assertions that have passed, but read a value that is another in `model`.
    fn outdated(&self, terms: &Terms, model: &Valuation) -> Attempt<Vec<TermId>> {
        let Some(&newest) = self.passed.iter().max() else { return Ok(Vec::new()) };
        let (constants, have_functions_changed) = model.changes(&self.model);
        let mut is_changed = FixedBitSet::with_capacity(newest.index() + 1);
        is_changed.extend(constants.iter().map(|constant| constant.index()));
        for term in
            constants.iter().min().into_iter().flat_map(|&oldest| terms.between(oldest, newest))
        {
            spend(1)?;
            if terms.operands(term).iter().any(|operand| is_changed[operand.index()]) {
                is_changed.insert(term.index());
            }
        }
        // Operands do not show what a function reads.
        let hidden = match have_functions_changed {
            true => Traits::FUNCTION | Traits::PARTIAL,
            false if constants.is_empty() => Traits::NONE,
            false => Traits::DEFINED,
        };
        let is_outdated = |&term: &TermId| is_changed[term.index()] || terms.has(term, hidden);
        Ok(self.passed.iter().copied().filter(is_outdated).collect())
    }

    pub fn truncate(&mut self, mark: TermMark) {
        self.passed.truncate(self.passed.iter().take_while(|&&term| mark.covers(term)).count());
    }
}

/// Whether one of the `assertions` is found to be false.
fn refutes(terms: &Terms, assertions: &[TermId], model: &mut Valuation) -> Attempt<bool> {
    let (mut evaluator, mut open) = (Evaluator::new(terms, model), Vec::new());
    for &assertion in assertions {
        match evaluator.truth(assertion)? {
            Some(false) => return Ok(true),
            None if terms.has(assertion, Traits::ANY_QUANTIFIER | Traits::DEFINED) => {
                open.push(assertion)
            }
            _ => {}
        }
    }
    let mut evaluator = Evaluator::new(terms, model).sampling_quantifiers();
    for &assertion in &open {
        match within_work(SAMPLING_WORK / open.len() as u64, || evaluator.truth(assertion)) {
            Ok(Some(Some(false))) => return Ok(true),
            Err(reason) if reason.is_limit() => return Err(reason),
            _ => {}
        }
    }
    Ok(false)
}

//! The last check of a model: the assertions as they were written, by an evaluator that shares no rewriting with
//! the search.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tuning::{MOST_WATCHED_TERMS, SAMPLING_WORK};
use crate::budget::spend;
use crate::formula::Stack;
use crate::term::{
    Attempt, Evaluator, Op, Reason, TermId, TermMark, Terms, Traits, Valuation, within_work,
};

/// A stack of assertions that the last model has passed.
#[derive(Debug, Default)]
pub struct LastCheck {
    passed: Stack<TermId>,
    model: Valuation,
    /// For each constant, the positions of the assertions that read it, and perhaps some more. An assertion is
    /// listed once it has outlasted a check, as the first so many have.
    readers: FxHashMap<TermId, FxHashSet<usize>>,
    listed: usize,
    /// Those that are too large to list, and are taken to read all.
    large: BTreeSet<usize>,
    /// Those that a true literal settles, and that may be listed for no other constant.
    settled: FxHashSet<usize>,
}

impl LastCheck {
    /// Fails with [`Reason::InvalidModel`] if an assertion is false in `model`. That is certain to show unless
    /// it rests on a quantifier, which is tried at the model's own values, or on enclosures that overlap.
    pub fn confirm(
        &mut self,
        terms: &Terms,
        assertions: &Stack<TermId>,
        model: &mut Valuation,
    ) -> Attempt<()> {
        debug_assert!(model.is_settled);
        let kept = self.passed.keep_common(assertions);
        self.pop_to(kept);
        let result = self.outdated(terms, model).and_then(|mut due| {
            due.extend(&assertions[kept..]);
            Ok(!model.is_well_sorted(terms) || refutes(terms, &due, model)?)
        });
        if result != Ok(false) {
            // The lists are those for a model that has not passed.
            *self = LastCheck::default();
            result?;
            log::error!("the model does not satisfy the assertions");
            return Err(Reason::InvalidModel);
        }
        (kept..assertions.len()).for_each(|_| self.passed.adopt(assertions));
        self.model.clone_from(model);
        Ok(())
    }

    /// The assertions that have passed, but read a value that is another in `model`.
    fn outdated(&mut self, terms: &Terms, model: &Valuation) -> Attempt<Vec<TermId>> {
        if self.passed.is_empty() {
            return Ok(Vec::new());
        }
        while self.listed < self.passed.len() {
            self.list(terms, self.listed)?;
            self.listed += 1;
        }
        let (constants, have_functions_changed) = model.changes(&self.model);
        let mut due = Vec::from_iter(self.large.iter().copied().filter(|_| !constants.is_empty()));
        if have_functions_changed {
            due.extend(
                self.passed
                    .iter()
                    .positions(|&term| terms.has(term, Traits::FUNCTION | Traits::PARTIAL)),
            );
        }
        let mut settled = Vec::new();
        for constant in constants {
            let Some(readers) = self.readers.get_mut(&constant) else { continue };
            spend(2 * readers.len())?;
            readers.retain(|&at| {
                let Some(&clause) = self.passed.get(at) else { return false };
                let literal = true_literal(terms, clause, model);
                match literal {
                    Some(literal) => settled.push((literal, at)),
                    None => due.push(at),
                }
                literal.is_none()
            });
            // A table that has been large would make each walk through it long.
            readers.shrink_to(2 * readers.len());
        }
        for (literal, at) in settled {
            self.readers.entry(literal).or_default().insert(at);
            self.settled.insert(at);
        }
        due.sort_unstable();
        due.dedup();
        for &at in &due {
            if true_literal(terms, self.passed[at], model).is_none() && self.settled.remove(&at) {
                self.list(terms, at)?;
            }
        }
        Ok(due.into_iter().map(|at| self.passed[at]).collect())
    }

    fn list(&mut self, terms: &Terms, position: usize) -> Attempt<()> {
        let (mut pending, mut seen) = (vec![self.passed[position]], FxHashSet::default());
        while let Some(term) = pending.pop() {
            spend(2)?;
            if seen.len() > MOST_WATCHED_TERMS || terms.has(term, Traits::DEFINED) {
                self.large.insert(position);
                break;
            } else if terms.is_constant(term) {
                self.readers.entry(term).or_default().insert(position);
            } else if terms.has(term, Traits::UNKNOWN) && seen.insert(term) {
                pending.extend(terms.operands(term));
            }
        }
        Ok(())
    }

    fn pop_to(&mut self, height: usize) {
        self.passed.truncate(height);
        self.listed = self.listed.min(height);
        self.large.split_off(&height);
    }

    pub fn truncate(&mut self, mark: TermMark) {
        self.pop_to(self.passed.height_while(|term| mark.covers(term)));
    }
}

/// The constant of a true literal of `clause`, such as a retired activation literal. No other is read then.
fn true_literal(terms: &Terms, clause: TermId, model: &Valuation) -> Option<TermId> {
    let mut literals = terms.operands(clause).iter().filter(|_| terms.op(clause) == Op::Or);
    literals.find_map(|&literal| {
        let is_negated = terms.op(literal) == Op::Not;
        let constant = if is_negated { terms.operands(literal)[0] } else { literal };
        (terms.is_constant(constant) && model.holds(constant) != is_negated).then_some(constant)
    })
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
        let is_refuted = || Ok(evaluator.truth(assertion)? == Some(false));
        match within_work(SAMPLING_WORK / open.len() as u64, is_refuted) {
            Ok(Some(true)) => return Ok(true),
            Err(reason) if reason.is_limit() => return Err(reason),
            _ => {}
        }
    }
    Ok(false)
}

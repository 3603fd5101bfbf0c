//! Craig interpolants, by quantifier elimination.

use rustc_hash::FxHashSet;

use super::Context;
use super::elimination::Elimination;
use super::tuning::SIDE_WORK;
use crate::cad::decompose::QeForm;
use crate::term::{Attempt, Op, Reason, TermId, Terms, Traits, within_work};

/// The constants and declared functions of a term.
fn symbols(terms: &Terms, term: TermId) -> FxHashSet<Op> {
    let all = terms.dependence().all(&[term]).into_iter();
    all.filter(|&term| terms.is_constant(term) || terms.function(term).is_some())
        .map(|term| terms.op(term))
        .collect()
}

impl Context {
    /// One interpolant for each cut between `parts`, which conflict. Each follows from the one before it and the
    /// part between them. The `background` counts on both sides of every cut.
    pub fn interpolants(
        &mut self,
        parts: &[TermId],
        background: &[TermId],
    ) -> Attempt<Vec<TermId>> {
        let mut sequence: Vec<TermId> = Vec::new();
        for cut in 1..parts.len() {
            let before = [
                sequence.last().map(std::slice::from_ref).unwrap_or_default(),
                &parts[cut - 1..cut],
                background,
            ];
            let premise = self.terms.junction(Op::And, &before.concat());
            let denial = self.terms.junction(Op::And, &[&parts[cut..], background].concat());
            let conclusion = self.terms.not(denial);
            sequence.push(self.interpolant(premise, conclusion)?.ok_or(Reason::InvalidModel)?);
        }
        Ok(sequence)
    }

    /// A short formula over the shared symbols that follows from `premise` and implies `conclusion`;
    /// `None` if there is none. The strongest and the weakest are projections of the two sides.
    pub fn interpolant(&mut self, premise: TermId, conclusion: TermId) -> Attempt<Option<TermId>> {
        let denial = self.terms.not(conclusion);
        if self.decide(&[premise, denial])?.is_some() {
            return Ok(None);
        }
        let mut found = Vec::new();
        for (is_weakest, work) in
            [(false, SIDE_WORK), (true, SIDE_WORK), (false, u64::MAX), (true, u64::MAX)]
        {
            if work == SIDE_WORK || found.is_empty() {
                let project = || {
                    self.projection(premise, conclusion, is_weakest).map(|new| found.extend(new))
                };
                if let Err(reason) = within_work(work, project)
                    && reason.is_limit()
                {
                    return Err(reason);
                }
            }
        }
        for candidate in &mut found {
            *candidate = within_work(SIDE_WORK, || self.prune(*candidate, premise, conclusion))?
                .unwrap_or(*candidate);
        }
        let size = |&term: &TermId| {
            let parts = self.terms.descendants(&[term], |_| true);
            let atoms =
                parts.iter().filter(|&&part| matches!(self.terms.op(part), Op::Compare(_))).count();
            (atoms, parts.iter().map(|&part| self.terms.operands(part).len()).sum::<usize>())
        };
        let is_mixed = self.terms.any_has(&[premise, conclusion], Traits::MIXED);
        let obstacle = if self.terms.any_has(&[premise, conclusion], Traits::TRANSCENDENTAL) {
            Reason::Transcendental
        } else if is_mixed {
            Reason::NotReal
        } else {
            Reason::undefined(&self.terms, &[premise, conclusion])
        };
        found.into_iter().min_by_key(size).map(Some).ok_or(obstacle)
    }

    /// The strongest or the weakest interpolant, if it stays one with what is hidden taken for reals.
    fn projection(
        &mut self,
        premise: TermId,
        conclusion: TermId,
        is_weakest: bool,
    ) -> Attempt<Option<TermId>> {
        let denial = self.terms.not(conclusion);
        let [side, other] = if is_weakest { [denial, premise] } else { [premise, denial] };
        let shared = symbols(&self.terms, other);
        let is_local = |terms: &Terms, term| !symbols(terms, term).is_subset(&shared);
        let prepared = self.prepared_conjunction(side)?;
        let Elimination { lowering, result, .. } =
            self.eliminate_under(&[], prepared, is_local, QeForm::Plain)?;
        let projection = lowering.raise(&mut self.terms, result)?;
        if self.terms.has(side, Traits::MIXED) && !self.refutes(&[projection, other])? {
            return Ok(None);
        }
        Ok(Some(lowering.raise(&mut self.terms, result.negated_if(is_weakest))?))
    }
}

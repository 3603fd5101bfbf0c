//! A problem as a picture, and as parts to be solved apart.

use super::Context;
use super::elimination::{Bounds, Elimination};
use crate::cad::decompose::{self, QeForm};
use crate::extensions::{Reduction, prepare};
use crate::formula::Variables;
use crate::optimise::Maximum;
use crate::solver::partition;
use crate::solver::picture::{Picture, Window};
use crate::term::{Attempt, Lowering, Macros, Op, Reason, TermId, Terms, Traits, within_work};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// The conjunction of the assertions and `others`.
    pub fn assertions_with(&mut self, others: &[TermId]) -> TermId {
        self.terms.junction(Op::And, &[&self.asserted_terms(), others].concat())
    }

    /// Whether so much `work` shows that some formulas have no model.
    pub fn is_contradictory(&mut self, roots: &[TermId], work: u64) -> bool {
        !roots.is_empty()
            && self.run(|context| within_work(work, || context.refutes(roots))) == Ok(Some(true))
    }

    /// The values of one or two real constants for which the others can make `term` true.
    pub fn picture(
        &mut self,
        term: TermId,
        axes: &[TermId],
        window: Option<Window>,
        with_cells: bool,
    ) -> Attempt<Picture> {
        let term = self.prepared_conjunction(term)?;
        if self.terms.has(term, Traits::MIXED) {
            return Err(Reason::NotReal);
        }
        let term = self.without_functions(term, axes)?.ok_or(Reason::Transcendental)?;
        let is_hidden = |_: &Terms, constant| !axes.contains(&constant);
        let Elimination { mut lowering, input, result, .. } =
            self.eliminate_under(&[], term, is_hidden, QeForm::Plain)?;
        let axes = [0, 1].map(|at| {
            let known =
                axes.get(at).and_then(|&axis| lowering.variables(&[axis]).reals.pop_first());
            known.unwrap_or_else(|| lowering.formulas.fresh_real())
        });
        let mut picture = Picture::new(&lowering.formulas, result, axes, window)?;
        if with_cells {
            picture.add_outline(&decompose::outline(
                &mut lowering.formulas,
                input,
                axes,
                self.options.strategy(),
            )?)?;
        }
        Ok(picture)
    }

    /// `formula` as it is prepared. It can be true for the same values of the constants.
    pub(super) fn prepared_conjunction(&mut self, formula: TermId) -> Attempt<TermId> {
        let nothing = self.terms.truth(true);
        let conjuncts = prepare(&mut self.terms, &[formula], nothing)?.assertions;
        Ok(self.terms.junction(Op::And, &conjuncts))
    }

    /// A formula without transcendental functions that can be true for the same values of the `kept` constants as
    /// the prepared `term`.
    pub(super) fn without_functions(
        &mut self,
        term: TermId,
        kept: &[TermId],
    ) -> Attempt<Option<TermId>> {
        let is_algebraic =
            |terms: &Terms, term| !terms.dependence().has(&[term], Traits::TRANSCENDENTAL);
        if is_algebraic(&self.terms, term) {
            return Ok(Some(term));
        }
        let mut others = self.terms.constants(term);
        others.retain(|other| !kept.contains(other));
        let reduced = Reduction::new(&mut self.terms, &Macros::NONE, &others, term)?
            .map(|of| self.terms.junction(Op::And, &[of.domain, of.formula]));
        Ok(reduced.filter(|&reduced| is_algebraic(&self.terms, reduced)))
    }

    /// Whether `work` is enough to decide `term`, or to eliminate its quantifiers. It sets its own limits.
    pub fn is_easy(&mut self, term: TermId, is_elimination: bool, work: u64) -> bool {
        let solve = |context: &mut Context| match is_elimination {
            true => context.eliminate(term).map(drop),
            false => context.decide(&[term]).map(drop),
        };
        matches!(self.run(|context| within_work(work, || solve(context))), Ok(Some(())))
    }

    /// At most `count` conditions on the constants of `term`, of which exactly one holds at each point.
    pub fn partition(&mut self, term: TermId, count: usize) -> Attempt<Vec<TermId>> {
        if count == 1 {
            return Ok(vec![self.terms.junction(Op::And, &[])]);
        }
        let mut lowering = Lowering::default();
        let formula = Bounds::new(&mut lowering, &self.terms, term)?.possible;
        let visible = self.visible(&lowering, term);
        let parts = partition::partition(&mut lowering.formulas, formula, &visible, count)?;
        parts.into_iter().map(|part| lowering.raise(&mut self.terms, part)).collect()
    }

    /// Such conditions that share out the work of a linear optimisation. `None` for any other, or an easy one.
    pub fn cut_optimisation(&mut self, count: usize) -> Attempt<Option<Vec<TermId>>> {
        let Some(objective) = self.sole_objective() else { return Ok(None) };
        let (assertions, (gain, _)) = (self.assertions_with(&[]), self.gain(&objective)?);
        let roots = Vec::from_iter(self.penalties().chain([assertions]));
        if !self.is_plain(&[&roots[..], &[gain.term]].concat()) {
            return Ok(None);
        }
        let mut lowering = Lowering::default();
        let (_, var, Bounds { certain, .. }) =
            self.lower_gain(&mut lowering, &roots, &gain, true)?;
        let visible = self.visible(&lowering, assertions);
        let query = Maximum::new(gain.goal(var, lowering.integers.clone()));
        let splits = query.splits(&mut lowering.formulas, certain, self.options.strategy())?;
        let parts = partition::by_splits(&mut lowering.formulas, &splits, &visible, count);
        let parts = parts.into_iter().map(|part| lowering.raise(&mut self.terms, part));
        (parts.len() > 1).then(|| parts.collect()).transpose()
    }

    /// The variables that a condition can name.
    fn visible(&self, lowering: &Lowering, term: TermId) -> Variables {
        let mut constants = self.terms.constants(term);
        constants.retain(|&constant| !self.terms.has(constant, Traits::ELEMENT));
        lowering.variables(&constants)
    }
}

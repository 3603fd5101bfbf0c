//! A problem as a picture, and as parts to be solved apart.

use super::Context;
use super::elimination::{Bounds, Elimination};
use crate::formula::term::{Attempt, Lowering, Op, Reason, TermId, Terms, Traits};
use crate::qe::{self, Picture, QeForm, Window};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// The conjunction of the assertions and `others`.
    pub fn assertions_with(&mut self, others: &[TermId]) -> TermId {
        self.terms.junction(Op::And, &[&self.asserted_terms(), others].concat())
    }

    /// The values of one or two real constants for which the others can make `term` true.
    pub fn picture(
        &mut self,
        term: TermId,
        axes: &[TermId],
        window: Option<Window>,
        with_cells: bool,
    ) -> Attempt<Picture> {
        if self.terms.has(term, Traits::MIXED) {
            return Err(Reason::NotReal);
        }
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
            picture.add_outline(&qe::outline(
                &mut lowering.formulas,
                input,
                axes,
                self.options.strategy(),
            )?)?;
        }
        Ok(picture)
    }

    /// At most `count` conditions on the constants of `term`, of which exactly one holds at each point.
    pub fn partition(&mut self, term: TermId, count: usize) -> Attempt<Vec<TermId>> {
        let mut lowering = Lowering::default();
        let formula = Bounds::new(&mut lowering, &self.terms, term)?.possible;
        let mut constants = self.terms.constants(term);
        constants.retain(|&constant| !self.terms.has(constant, Traits::ELEMENT));
        let visible = lowering.variables(&constants);
        let parts = qe::partition(&mut lowering.formulas, formula, &visible, count)?;
        parts.into_iter().map(|part| lowering.raise(&mut self.terms, part)).collect()
    }
}

//! Questions about unknowns that are answered by cases on the other constants.

use super::Context;
use super::elimination::Elimination;
use super::parameters::{Case, keep_apart, parameters};
use crate::algebra::SignSet;
use crate::cad::decompose::QeForm;
use crate::quantifiers::qe::{self, Root};
use crate::term::{Attempt, Op, TermId};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// Disjoint conditions on the other constants, each with the bounds on the real `constant` that make
    /// `term` true. Outside them there is no solution.
    pub fn solve_for(&mut self, constant: TermId, term: TermId) -> Attempt<Vec<Case>> {
        let (assertions, term) = self.with_assertions(term)?;
        keep_apart(&self.terms, &parameters(&self.terms, &[term]), &[constant])?;
        self.by_domains(&assertions, term, &mut |context, assertions, term| {
            context.solved_form(constant, assertions, term)
        })
    }

    fn solved_form(
        &mut self,
        constant: TermId,
        assertions: &[TermId],
        term: TermId,
    ) -> Attempt<Vec<Case>> {
        let Elimination { mut lowering, context, result, .. } =
            self.eliminate_under(assertions, term, |_, _| false, QeForm::Plain)?;
        let var = lowering
            .variables(&[constant])
            .reals
            .pop_first()
            .unwrap_or_else(|| lowering.formulas.fresh_real());
        let cases =
            qe::solve_for(&mut lowering.formulas, var, result, context, self.options.strategy())?;
        let (terms, mut written) = (&mut self.terms, Vec::new());
        for case in cases {
            let mut pieces = Vec::new();
            for piece in case.pieces {
                let (mut bounds, is_interval) = (Vec::new(), piece.len() > 1);
                for (root, signs) in piece {
                    let value = match &root {
                        Root::Linear(poly) => lowering.raise_root(terms, poly, var, 0)?,
                        Root::Quadratic { poly, is_greater } => lowering.raise_root(
                            terms,
                            poly,
                            var,
                            if *is_greater { 1 } else { -1 },
                        )?,
                        Root::Indexed { .. } => {
                            let atom = root.compare(&mut lowering.formulas, var, signs);
                            bounds.push(lowering.raise(terms, atom)?);
                            continue;
                        }
                    };
                    bounds.push(match signs {
                        SignSet::POSITIVE | SignSet::NONNEGATIVE if is_interval => {
                            terms.compare(-signs, value, constant)
                        }
                        _ => terms.compare(signs, constant, value),
                    });
                }
                pieces.push(terms.junction(Op::And, &bounds));
            }
            written.push([lowering.raise(terms, case.condition)?, terms.junction(Op::Or, &pieces)]);
        }
        Ok(written)
    }
}

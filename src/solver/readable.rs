//! Results in the form that is easiest to read.

use itertools::Itertools;

use super::tuning::DECIMAL_WORK;
use super::{Context, Value};
use crate::algebra::Real;
use crate::term::{Attempt, Evaluator, Op, Sort, TermId, Traits, Valuation, within_work};

/// These run under whatever limits [`Context::run`] has set.
impl Context {
    /// For each of the `results` of a `question` an equal term, which is defined at the same points.
    pub fn readable(&mut self, question: TermId, results: &[TermId]) -> Attempt<Vec<TermId>> {
        match self.options.readable {
            true => self.terms.shortened(question, results),
            false => Ok(results.to_vec()),
        }
    }

    /// The irrational algebraic numbers among the `results` and the sides of their comparisons, with their values.
    pub fn roots_in(&mut self, results: &[TermId]) -> Attempt<Vec<(TermId, Real)>> {
        let terms = &self.terms;
        let formulas = terms.descendants(results, |term| terms.sort(term) == Sort::Bool);
        let sides = formulas.iter().flat_map(|&formula| terms.operands(formula)).chain(results);
        let is_candidate = |&side: &TermId| {
            terms.sort(side) != Sort::Bool
                && terms.has(side, Traits::ROOT | Traits::PIECEWISE)
                && !terms.has(side, Traits::TRANSCENDENTAL | Traits::BOUND)
        };
        let mut roots = Vec::new();
        for side in sides.copied().filter(is_candidate).unique().collect_vec() {
            match within_work(DECIMAL_WORK, || self.number(side)) {
                Ok(value) => roots.extend(value.flatten().map(|value| (side, value))),
                Err(reason) if reason.is_limit() => return Err(reason),
                Err(_) => {}
            }
        }
        roots.retain(|(_, value)| value.as_rational().is_none());
        Ok(roots)
    }

    /// The value of a term without constants, or of a root of a polynomial that has only its variable.
    fn number(&mut self, term: TermId) -> Attempt<Option<Real>> {
        let terms = &self.terms;
        let (Op::Root(index), &[poly, variable]) = (terms.op(term), terms.operands(term)) else {
            let Some(Value::Real(value)) = self.closed_value(term)? else { return Ok(None) };
            return Ok(Some(value));
        };
        if terms.constants(poly) != [variable] || terms.has(poly, Traits::PIECEWISE) {
            return Ok(None);
        }
        let roots = Evaluator::new(terms, &mut Valuation::default()).roots(poly, variable)?;
        Ok(roots.into_iter().nth(index as usize))
    }
}

//! The values of terms in the model of the last check.

use super::{Context, Outcome};
use crate::algebra::{Real, SignSet};
use crate::formula::term::{Attempt, Evaluator, Reason, Sort, TermId, Traits, Valuation};

#[derive(Clone, Debug)]
pub enum Value {
    Bool(bool),
    Real(Real),
}

impl Context {
    pub fn valuation(&self) -> Option<&Valuation> {
        if let Some(Outcome::Sat(valuation)) = &self.outcome { Some(valuation) } else { None }
    }

    /// `None` if there is no model. Only Boolean terms may hold quantifiers.
    pub fn values(&mut self, terms: &[TermId]) -> Attempt<Option<Vec<Value>>> {
        let Some(Outcome::Sat(valuation)) = &mut self.outcome else { return Ok(None) };
        let mut evaluator = Evaluator::new(&self.terms, valuation);
        let evaluate = |&term: &TermId| match self.terms.sort(term) {
            _ if self.terms.has(term, Traits::QUANTIFIER) => Ok(None),
            Sort::Bool => evaluator.truth(term).map(|truth| Some(Value::Bool(truth))),
            _ => evaluator.real(term).map(|number| Some(Value::Real(number))),
        };
        let values = terms.iter().map(evaluate).collect::<Attempt<Vec<_>>>()?;
        let complete = |(value, &term): (Option<Value>, _)| match value {
            None => self.decide_in_model(term).map(Value::Bool),
            Some(value) => Ok(value),
        };
        values.into_iter().zip(terms).map(complete).collect::<Attempt<_>>().map(Some)
    }

    /// The truth of a quantified term, with each constant pinned to its value.
    fn decide_in_model(&mut self, term: TermId) -> Attempt<bool> {
        if self.assertions.iter().any(|assertion| assertion.term == term) {
            return Ok(true);
        }
        let constants = self.constants(term);
        let values = self.values(&constants)?.unwrap_or_default();
        let pin = |(constant, value)| match value {
            Value::Bool(true) => constant,
            Value::Bool(false) => self.terms.not(constant),
            Value::Real(number) => {
                let number = self.terms.real(&number);
                self.terms.compare(SignSet::ZERO, constant, number)
            }
        };
        let pins: Vec<TermId> = constants.into_iter().zip(values).map(pin).collect();
        if self.decide(&[&pins, &[term][..]].concat())?.is_none() {
            return Ok(false);
        }
        let negation = self.terms.not(term);
        if self.terms.has(term, Traits::DIVISION)
            && self.decide(&[&pins, &[negation][..]].concat())?.is_some()
        {
            return Err(Reason::DivisionByZero);
        }
        Ok(true)
    }
}

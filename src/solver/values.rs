//! The values of terms in the model of the last check.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Outcome};
use crate::algebra::{Rat, Real, Sign};
use crate::budget::Interruptible;
use crate::extensions::transcendental::{self, Known};
use crate::term::{
    Attempt, Evaluator, MAX_UNFOLDINGS, Op, Reason, Sort, TermId, Terms, Traits, Valuation,
};

#[derive(Clone, Debug)]
pub enum Value {
    Bool(bool),
    /// Of any other sort. [`Elements`] names those of declared sorts.
    Real(Real),
    /// A real number that is not known exactly.
    Between(Rat, Rat),
}

impl Value {
    /// The value of a term of this sort, where a truth is zero or one.
    pub fn new(number: Real, sort: Sort) -> Interruptible<Value> {
        Ok(if sort == Sort::Bool {
            Value::Bool(number.sign()? != Sign::Zero)
        } else {
            Value::Real(number)
        })
    }
}

/// The names of the elements of declared sorts, in one model.
pub struct Elements<'a> {
    terms: &'a Terms,
    valuation: &'a Valuation,
    universes: FxHashMap<Sort, Vec<Real>>,
}

impl<'a> Elements<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a Valuation) -> Elements<'a> {
        Elements { terms, valuation, universes: FxHashMap::default() }
    }

    /// The values of an uninterpreted sort.
    pub fn universe(&mut self, sort: Sort) -> Interruptible<&[Real]> {
        if !self.universes.contains_key(&sort) {
            self.universes.insert(sort, self.valuation.universe(self.terms, sort)?);
        }
        Ok(&self.universes[&sort])
    }

    /// A constructor, or a name such as `U!val!0`.
    pub fn name(&mut self, sort: Sort, value: &Real) -> Interruptible<String> {
        let position = usize::try_from(value.floor()?).ok();
        if let Some(constructor) = position.and_then(|at| self.terms.constructors(sort).get(at)) {
            return Ok(constructor.to_string());
        }
        let is_below = |other: &Real| other.compare(value).is_ok_and(|order| order.is_lt());
        let position = self.universe(sort)?.partition_point(is_below);
        Ok(format!("{}!val!{position}", self.terms.sort_text(sort).replace('|', "")))
    }
}

/// States that the constants of `term`, but for the `free` ones, have the values of `model`.
pub(super) fn pins(
    terms: &mut Terms,
    term: TermId,
    free: &[TermId],
    model: &Valuation,
) -> Vec<TermId> {
    let constants = terms.constants(term).into_iter().filter(|constant| !free.contains(constant));
    let pin = |constant| {
        let value = terms.value(&model.get(terms, constant), terms.sort(constant));
        terms.equal(constant, value)
    };
    constants.map(pin).collect()
}

/// `term` without the calls of defined functions that its value depends on.
pub(super) fn unfold_in(
    terms: &mut Terms,
    mut term: TermId,
    model: &mut Valuation,
) -> Attempt<TermId> {
    for _ in 0..MAX_UNFOLDINGS {
        term = model.macros.expand(terms, term)?;
        if !terms.has(term, Traits::DEFINED) || terms.has(term, Traits::ANY_QUANTIFIER) {
            return Ok(term);
        }
        let mut evaluator = Evaluator::new(terms, model);
        evaluator.real(term)?;
        let mut calls = FxHashSet::from_iter(evaluator.calls);
        if calls.is_empty() {
            return Ok(term);
        }
        term = terms.rewrite(term, Traits::DEFINED, |terms, call| {
            calls.remove(&call).then(|| terms.expand_call(call)).transpose()
        })?;
    }
    Err(Reason::Recursion)
}

/// The value of a term that may have transcendental functions, or constants that are only enclosed.
pub(super) fn enclosed_value(terms: &Terms, term: TermId, model: &mut Valuation) -> Attempt<Value> {
    match transcendental::evaluate(terms, term, model)? {
        Known::Exact(value) => Ok(Value::new(value, terms.sort(term))?),
        Known::Between(interval) if terms.sort(term) != Sort::Bool => {
            Ok(Value::Between(interval.low, interval.high))
        }
        _ => Err(Reason::Inexact),
    }
}

impl Context {
    pub fn valuation(&self) -> Option<&Valuation> {
        self.outcome.as_ref()?.model()
    }

    /// `None` if there is no model. Only Boolean terms may hold quantifiers.
    pub fn values(&mut self, written: &[TermId]) -> Attempt<Option<Vec<Value>>> {
        let Some(Outcome::Sat(valuation) | Outcome::Unknown(Some(valuation))) = &mut self.outcome
        else {
            return Ok(None);
        };
        let terms = written.iter().map(|&term| unfold_in(&mut self.terms, term, valuation));
        let terms = terms.collect::<Attempt<Vec<TermId>>>()?;
        let is_inexact = |model: &Valuation, term| {
            self.terms.has(term, Traits::TRANSCENDENTAL)
                || (!model.enclosures.is_empty()
                    && self
                        .terms
                        .constants(term)
                        .iter()
                        .any(|own| model.enclosures.contains_key(own)))
        };
        let mut inexact = FxHashMap::default();
        for (&term, written) in
            terms.iter().zip(written).filter(|of| is_inexact(valuation, *of.0)).collect::<Vec<_>>()
        {
            let is_asserted = self.assertions.iter().any(|assertion| assertion.term == *written);
            inexact.insert(
                term,
                if is_asserted {
                    Value::Bool(true)
                } else {
                    enclosed_value(&self.terms, term, valuation)?
                },
            );
        }
        let mut evaluator = Evaluator::new(&self.terms, valuation);
        let evaluate = |&term: &TermId| match self.terms.sort(term) {
            _ if let Some(value) = inexact.get(&term) => Ok(Some(value.clone())),
            _ if self.terms.has(term, Traits::FOREIGN) => Err(Reason::ForeignTheory),
            Sort::Bool if self.terms.has(term, Traits::ANY_QUANTIFIER) => Ok(None),
            _ if self.terms.has(term, Traits::ANY_QUANTIFIER) => Err(Reason::Instantiation),
            sort => Ok(Some(Value::new(evaluator.real(term)?, sort)?)),
        };
        let values = terms.iter().map(evaluate).collect::<Attempt<Vec<_>>>()?;
        let complete = |(value, (&term, written)): (Option<Value>, (_, &TermId))| match value {
            None if self.assertions.iter().any(|assertion| assertion.term == *written) => {
                Ok(Value::Bool(true))
            }
            None => self.decide_in_model(term).map(Value::Bool),
            Some(value) => Ok(value),
        };
        values
            .into_iter()
            .zip(terms.iter().zip(written))
            .map(complete)
            .collect::<Attempt<_>>()
            .map(Some)
    }

    /// The value of a term in which nothing is unknown or undefined.
    pub fn closed_value(&mut self, term: TermId) -> Attempt<Option<Value>> {
        let open = Traits::ANY_QUANTIFIER | Traits::FUNCTION | Traits::ELEMENT;
        if self.terms.has(term, open) || !self.terms.constants(term).is_empty() {
            return Ok(None);
        }
        let mut nothing = Valuation::default();
        let is_defined = self.terms.is_defined(term)?;
        if let Value::Bool(false) = enclosed_value(&self.terms, is_defined, &mut nothing)? {
            return Err(Reason::undefined(&self.terms, &[term]));
        }
        let value = enclosed_value(&self.terms, term, &mut nothing)?;
        match nothing.tables.is_empty()
            || self.terms.has(term, Traits::TRANSCENDENTAL) && self.terms.sort(term) != Sort::Bool
        {
            true => Ok(Some(value)),
            false => Err(Reason::undefined(&self.terms, &[term])),
        }
    }

    /// The truth of a quantified term, with the constants and functions of the model.
    fn decide_in_model(&mut self, term: TermId) -> Attempt<bool> {
        let model = self.outcome.as_ref().and_then(Outcome::model).ok_or(Reason::InvalidModel)?;
        let term = model.tabulate(&mut self.terms, term)?;
        let pins = pins(&mut self.terms, term, &[], model);
        if self.decide(&[&pins, &[term][..]].concat())?.is_none() {
            return Ok(false);
        }
        // The pins leave these open, so the term must hold whatever they are.
        let negation = self.terms.not(term);
        if self.terms.has(term, Traits::PARTIAL | Traits::ELEMENT | Traits::DEFINED)
            && self.decide(&[&pins, &[negation][..]].concat())?.is_some()
        {
            let is_partial = self.terms.has(term, Traits::PARTIAL);
            return Err(if is_partial {
                Reason::undefined(&self.terms, &[term])
            } else {
                Reason::Instantiation
            });
        }
        Ok(true)
    }

    /// States that not all of `terms` have the values that they have in the model, if there is one.
    pub fn blocking_clause(&mut self, terms: &[TermId]) -> Attempt<Option<TermId>> {
        let Some(values) = self.values(terms)? else { return Ok(None) };
        let agrees = |(&term, value)| match value {
            Value::Between(..) => Err(Reason::Inexact),
            Value::Bool(truth) => Ok(self.terms.negated_if(term, !truth)),
            Value::Real(number) => {
                let value = self.terms.value(&number, self.terms.sort(term));
                Ok(self.terms.equal(term, value))
            }
        };
        let equations = terms.iter().zip(values).map(agrees).collect::<Attempt<Vec<TermId>>>()?;
        let all = self.terms.junction(Op::And, &equations);
        Ok(Some(self.terms.not(all)))
    }
}

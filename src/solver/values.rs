//! The values of terms in the model of the last check.

use rustc_hash::FxHashMap;

use super::{Context, Outcome};
use crate::algebra::{Rat, Real, Sign};
use crate::budget::Interruptible;
use crate::term::{
    Attempt, Evaluator, Known, Op, Reason, Sort, TermId, Terms, Traits, Valuation, enclose,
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

/// The value of a term, or an enclosure of it that is as narrow as can be had.
pub(super) fn enclosed_value(terms: &Terms, term: TermId, model: &mut Valuation) -> Attempt<Value> {
    match enclose(terms, term, model)? {
        Known::Between(interval) => Ok(Value::Between(interval.low, interval.high)),
        known => Ok(Value::new(known.exact()?, terms.sort(term))?),
    }
}

impl Context {
    pub fn valuation(&self) -> Option<&Valuation> {
        self.outcome.as_ref()?.model()
    }

    pub fn terms_and_valuation(&mut self) -> Option<(&mut Terms, &Valuation)> {
        Some((&mut self.terms, self.outcome.as_ref()?.model()?))
    }

    /// `None` if there is no model. Only Boolean terms may hold quantifiers.
    pub fn values(&mut self, terms: &[TermId]) -> Attempt<Option<Vec<Value>>> {
        let Some(model) = self.outcome.as_mut().and_then(Outcome::model_mut) else {
            return Ok(None);
        };
        if model.macros.dependence(&self.terms).has(terms, Traits::FOREIGN) {
            return Err(Reason::ForeignTheory);
        }
        let mut evaluator = Evaluator::new(&self.terms, model);
        let known = terms.iter().map(|&term| evaluator.known(term)).collect::<Attempt<Vec<_>>>()?;
        let complete = |(&term, known)| match known {
            Known::Exact(value) => Ok(Value::new(value, self.terms.sort(term))?),
            _ => self.inexact_value(term),
        };
        terms.iter().zip(known).map(complete).collect::<Attempt<_>>().map(Some)
    }

    /// The value of a term that needs more precision, or a check.
    fn inexact_value(&mut self, term: TermId) -> Attempt<Value> {
        if self.assertions.iter().any(|assertion| assertion.term == term) {
            return Ok(Value::Bool(true));
        }
        let model =
            self.outcome.as_mut().and_then(Outcome::model_mut).ok_or(Reason::InvalidModel)?;
        match enclosed_value(&self.terms, term, model) {
            Err(Reason::Instantiation) if self.terms.sort(term) == Sort::Bool => {
                self.decide_in_model(term).map(Value::Bool)
            }
            value => value,
        }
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
        nothing
            .tables
            .is_empty()
            .then_some(Some(value))
            .ok_or_else(|| Reason::undefined(&self.terms, &[term]))
    }

    /// The truth of a quantified term, with the constants and functions of the model.
    fn decide_in_model(&mut self, term: TermId) -> Attempt<bool> {
        let model = self.outcome.as_ref().and_then(Outcome::model).ok_or(Reason::InvalidModel)?;
        let term = model.tabulate(&mut self.terms, term)?;
        let pins = model.pins(&mut self.terms, term, &[])?;
        // What the pins leave open, the term must hold for whatever it is.
        let dependence = model.macros.dependence(&self.terms);
        let doubt = if dependence.has(&[term], Traits::PARTIAL) {
            Some(Reason::undefined(&self.terms, &[term]))
        } else if dependence.constants(&[term]).iter().any(|own| model.enclosures.contains_key(own))
        {
            Some(Reason::Inexact)
        } else {
            dependence
                .has(&[term], Traits::ELEMENT | Traits::DEFINED)
                .then_some(Reason::Instantiation)
        };
        let [holds, fails] =
            [term, self.terms.not(term)].map(|claim| [&pins, &[claim][..]].concat());
        match doubt {
            _ if self.decide(&holds)?.is_none() => Ok(false),
            Some(reason) if self.decide(&fails)?.is_some() => Err(reason),
            _ => Ok(true),
        }
    }

    /// States that not all of `terms` have the values that they have in the model, if there is one.
    pub fn blocking_clause(&mut self, terms: &[TermId]) -> Attempt<Option<TermId>> {
        let Some(values) = self.values(terms)? else { return Ok(None) };
        let (store, model) = self.terms_and_valuation().ok_or(Reason::InvalidModel)?;
        let agrees = |(&term, value)| match value {
            Value::Between(..) => Err(Reason::Inexact),
            Value::Bool(truth) => Ok(store.negated_if(term, !truth)),
            Value::Real(number) => Ok(model.equation(store, term, &number)?),
        };
        let equations = terms.iter().zip(values).map(agrees).collect::<Attempt<Vec<TermId>>>()?;
        let all = self.terms.junction(Op::And, &equations);
        Ok(Some(self.terms.not(all)))
    }
}

//! The extension for transcendental functions. It names each application by a constant, and tells the polynomial
//! solver what it gets wrong about them (as in MetiTarski, and in the incremental linearisation of Cimatti et al.,
//! but at any degree).

mod applications;
mod bounds;
mod refine;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use self::applications::Applications;
use super::extension::{Constraint, Environment, Extension, Judgement};
use super::interpretation::{has_value, is_free_application, redefine};
use super::scoped::Scoped;
use super::tuning::{MODEL_PRECISION, MOST_LEMMA_ROUNDS, ROUNDS_WITHOUT_IDENTITIES};
use crate::algebra::SignSet;
use crate::term::{Attempt, Evaluator, Op, Primitive, Reason, TermId, Terms, Traits, Valuation};

#[derive(Debug, Default)]
pub struct Abstraction {
    applications: Applications,
    /// The required constraints that have a function of any kind, before their applications were named.
    required: Scoped<TermId>,
    /// The constraints that the polynomial solver does not get, for a function of a variable of a real quantifier.
    dropped: Scoped<TermId>,
    /// The checks, by number, in which the addition theorems were stated.
    with_identities: Scoped<usize>,
    check: usize,
    rounds: usize,
}

impl Extension for Abstraction {
    fn push(&mut self) {
        self.applications.push();
        self.required.push();
        self.dropped.push();
        self.with_identities.push();
    }

    fn pop(&mut self) {
        self.applications.pop();
        self.required.pop();
        self.dropped.pop();
        self.with_identities.pop();
    }

    fn restart(&mut self) {
        (self.check, self.rounds) = (self.check + 1, 0);
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        constraint: Constraint,
        new: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        if let Constraint { term, is_lemma: false } = constraint
            && terms.has(term, Traits::TRANSCENDENTAL | Traits::FUNCTION)
        {
            self.required.insert(term);
        }
        if !terms.has(constraint.term, Traits::TRANSCENDENTAL) {
            return Ok(constraint.term);
        }
        let named = self.applications.named(terms, constraint.term)?;
        new.extend(self.applications.lemmas.drain(..).map(Constraint::lemma));
        let left = terms.descendants(&[named], |term| {
            terms.has(term, Traits::TRANSCENDENTAL) && !terms.is_axiom(term)
        });
        if left.iter().any(|&term| matches!(terms.op(term), Op::Primitive(_))) {
            self.dropped.insert(constraint.term);
            return Ok(terms.truth(true));
        }
        Ok(named)
    }

    fn judge(
        &mut self,
        Environment { terms, .. }: &mut Environment,
        _: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        if self.is_exact(terms, candidate)? {
            return Ok(Judgement::Accepted);
        } else if let Some(model) = self.true_model(terms, candidate)? {
            *candidate = model;
            return Ok(Judgement::Accepted);
        }
        let applications = &mut self.applications;
        if self.rounds < MOST_LEMMA_ROUNDS {
            applications.cut_off(terms, candidate)?;
            let is_due =
                self.rounds + 1 >= ROUNDS_WITHOUT_IDENTITIES || applications.lemmas.is_empty();
            if is_due && self.with_identities.insert(self.check) {
                applications.add_identities(terms)?;
            }
            self.rounds += 1;
        }
        Ok(match std::mem::take(&mut applications.lemmas) {
            lemmas if lemmas.is_empty() => Judgement::Doubtful(Reason::Transcendental, Vec::new()),
            lemmas => Judgement::Refined(lemmas.into_iter().map(Constraint::lemma).collect()),
        })
    }
}

impl Abstraction {
    /// States that all arguments are zero. The first lemmas make each value exact there, unless π is among them.
    pub fn origin(&self, terms: &mut Terms) -> Option<TermId> {
        let has_pi = self.applications.all().any(|of| of.primitive == Primitive::Pi);
        (self.dropped.is_empty() && !has_pi).then(|| {
            let zeros = self
                .applications
                .all()
                .map(|of| terms.has_sign(of.graph.t, SignSet::ZERO))
                .collect_vec();
            terms.junction(Op::And, &zeros)
        })
    }

    /// Whether `candidate` is at the origin, as it is if nothing was named.
    fn is_exact(&self, terms: &Terms, candidate: &mut Valuation) -> Attempt<bool> {
        for application in self.applications.all() {
            let argument = Evaluator::new(terms, candidate).real(application.graph.t)?;
            if argument.as_rational().is_none_or(|argument| !argument.is_zero()) {
                return Ok(false);
            }
        }
        Ok(self.dropped.is_empty())
    }

    /// `candidate`, with its functions moved to the true arguments, if enclosures show that this is a model.
    fn true_model(
        &mut self,
        terms: &mut Terms,
        candidate: &mut Valuation,
    ) -> Attempt<Option<Valuation>> {
        let (required, mut model) =
            (self.required.keys().copied().collect_vec(), candidate.clone());
        let mut has_moved = false;
        for application in terms.descendants(&required, |term| {
            terms.has(term, Traits::TRANSCENDENTAL)
                && terms.has(term, Traits::FUNCTION)
                && !terms.is_axiom(term)
        }) {
            if is_free_application(terms, application) {
                let named = self.applications.named(terms, application)?;
                let value = Evaluator::new(terms, candidate).real(named)?;
                if !has_value(terms, application, &value, &mut model)? {
                    redefine(terms, application, &value, &mut model)?;
                    has_moved = true;
                }
            }
        }
        let dependence = candidate.macros.dependence(terms);
        let mut evaluator =
            Evaluator::new(terms, &mut model).at_precision(MODEL_PRECISION).trusting_axioms();
        for constraint in required {
            let may_differ = has_moved || dependence.has(&[constraint], Traits::TRANSCENDENTAL);
            if may_differ && evaluator.truth(constraint)? != Some(true) {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }
}

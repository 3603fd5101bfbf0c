//! A quantifier that is not real arithmetic, and its instances.

use std::cell::OnceCell;

use super::Instances;
use super::triggers::{Trigger, triggers};
use crate::budget::Interruptible;
use crate::term::{Attempt, Op, Quantifier, TermId, Terms, Valuation};

/// A quantifier, read as "for all `variables`, `body`": an existential one by way of its negation.
#[derive(Debug)]
pub struct Axiom {
    pub quantifier: TermId,
    /// With those of the like quantifiers directly inside.
    pub variables: Vec<TermId>,
    pub body: TermId,
    /// Whether it is the negations of the quantifier and of `body` that are meant.
    pub is_negated: bool,
    triggers: OnceCell<Vec<Trigger>>,
}

impl Axiom {
    pub fn new(terms: &Terms, quantifier: TermId) -> Axiom {
        let (mut variables, mut body) = (Vec::new(), quantifier);
        while terms.op(body) == terms.op(quantifier) {
            let (bound, inner) = terms.quantified(body);
            variables.extend(bound);
            body = inner;
        }
        let is_negated = terms.op(quantifier) == Op::Quantified(Quantifier::Exists);
        Axiom { quantifier, variables, body, is_negated, triggers: OnceCell::new() }
    }

    /// Whether the search has proposed that the universal statement holds.
    pub fn is_claimed(&self, candidate: &Valuation) -> bool {
        candidate.holds(self.quantifier) != self.is_negated
    }

    /// The body for these `arguments`.
    pub fn at(&self, terms: &mut Terms, arguments: &[TermId]) -> Attempt<TermId> {
        let body = terms.instantiate(&self.variables, self.body, arguments)?;
        let body = terms.unfold(body)?;
        Ok(terms.negated_if(body, self.is_negated))
    }

    /// The lemma that the statement implies its body for these `arguments`, unless it was made before.
    pub(super) fn instance(
        &self,
        terms: &mut Terms,
        arguments: Vec<TermId>,
        instances: &mut Instances,
    ) -> Attempt<Option<TermId>> {
        if !instances.insert((self.quantifier, arguments.clone())) {
            return Ok(None);
        }
        let parts =
            [terms.negated_if(self.quantifier, self.is_negated), self.at(terms, &arguments)?];
        Ok(Some(terms.implies(&parts)))
    }

    /// New constants for the variables.
    pub fn constants(&self, terms: &mut Terms) -> Vec<TermId> {
        self.variables.iter().map(|&variable| terms.twin(variable, Terms::constant)).collect()
    }

    /// The lemma that if the statement fails, it does so at some new constants.
    pub(super) fn skolemise(&self, terms: &mut Terms) -> Attempt<TermId> {
        let witnesses = self.constants(terms);
        let parts =
            [self.at(terms, &witnesses)?, terms.negated_if(self.quantifier, self.is_negated)];
        Ok(terms.implies(&parts))
    }

    pub(super) fn triggers(&self, terms: &Terms) -> Interruptible<&[Trigger]> {
        if let Some(known) = self.triggers.get() {
            return Ok(known);
        }
        let found = triggers(terms, &self.variables, self.body)?;
        Ok(self.triggers.get_or_init(|| found))
    }
}

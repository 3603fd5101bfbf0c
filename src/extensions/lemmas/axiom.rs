//! A quantifier that is not real arithmetic, and its instances.

use super::triggers::{Trigger, triggers};
use crate::budget::{Interruptible, spend};
use crate::term::{Attempt, Op, Quantifier, TermId, Terms};

/// A quantifier, read as "for all `variables`, `body`": an existential one by way of its negation.
#[derive(Debug)]
pub struct Axiom {
    pub quantifier: TermId,
    /// With those of the like quantifiers directly inside.
    pub variables: Vec<TermId>,
    pub(super) body: TermId,
    /// Whether it is the negations of the quantifier and of `body` that are meant.
    pub(super) is_negated: bool,
    /// The arguments of the instances so far.
    pub(super) instances: Vec<Vec<TermId>>,
    triggers: Option<Vec<Trigger>>,
}

impl Axiom {
    pub(super) fn new(terms: &Terms, quantifier: TermId) -> Axiom {
        let (mut variables, mut body) = (Vec::new(), quantifier);
        while terms.op(body) == terms.op(quantifier) {
            let (bound, inner) = terms.quantified(body);
            variables.extend(bound);
            body = inner;
        }
        let is_negated = terms.op(quantifier) == Op::Quantified(Quantifier::Exists);
        Axiom { quantifier, variables, body, is_negated, instances: Vec::new(), triggers: None }
    }

    /// Whether the universal statement holds, given the truth of the quantifier.
    pub fn is_claimed(&self, truth: bool) -> bool {
        truth != self.is_negated
    }

    /// The body for these `arguments`.
    pub fn at(&self, terms: &mut Terms, arguments: &[TermId]) -> Attempt<TermId> {
        let body = terms.instantiate(&self.variables, self.body, arguments)?;
        let body = terms.unfold(body)?;
        Ok(terms.negated_if(body, self.is_negated))
    }

    /// The lemma that the statement implies its body for these `arguments`, unless it was made before.
    pub fn instance(
        &mut self,
        terms: &mut Terms,
        arguments: Vec<TermId>,
    ) -> Attempt<Option<TermId>> {
        spend(self.instances.len())?;
        if self.instances.contains(&arguments) {
            return Ok(None);
        }
        let parts =
            [terms.negated_if(self.quantifier, self.is_negated), self.at(terms, &arguments)?];
        self.instances.push(arguments);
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

    pub(super) fn triggers(&mut self, terms: &Terms) -> Interruptible<&[Trigger]> {
        if self.triggers.is_none() {
            self.triggers = Some(triggers(terms, &self.variables, self.body)?);
        }
        Ok(self.triggers.as_deref().unwrap_or_default())
    }
}

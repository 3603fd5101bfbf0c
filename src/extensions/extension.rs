//! What an extension of the polynomial solver is, and what it has to work with.

use super::scoped::Scoped;
use crate::schedule::Strategy;
use crate::term::{Attempt, Macros, Reason, TermId, TermMark, Terms, Valuation};

/// A formula on its way to the polynomial solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    pub term: TermId,
    /// Whether it holds wherever the functions are what they stand for, so that a refutation with it refutes the
    /// assertions. A model must satisfy any other: an assertion, an instance of an axiom, or what gives a new constant its meaning.
    pub is_lemma: bool,
}

impl Constraint {
    pub fn required(term: TermId) -> Constraint {
        Constraint { term, is_lemma: false }
    }

    pub fn lemma(term: TermId) -> Constraint {
        Constraint { term, is_lemma: true }
    }
}

/// What an extension makes of a candidate model.
pub enum Judgement {
    Accepted,
    /// The functions have no tables yet that a later extension could judge, until these lemmas hold.
    Inconsistent(Vec<TermId>),
    /// These constraints may exclude the candidate.
    Refined(Vec<Constraint>),
    /// It can neither accept the candidate nor say more, because of these terms.
    Doubtful(Reason, Vec<TermId>),
}

/// All that it keeps is in scopes. Ids of terms are used again after a `pop`, so nothing may outlive its scope.
pub trait Extension {
    fn push(&mut self);

    fn pop(&mut self);

    /// Renews its allowance of rounds, for another check.
    fn restart(&mut self) {}

    /// Takes note of what it owns in a new constraint, and adds to `new` what is needed whatever the model is.
    /// Returns the term that the polynomial solver is to get in its place.
    fn abstracted(
        &mut self,
        _terms: &mut Terms,
        constraint: Constraint,
        _new: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        Ok(constraint.term)
    }

    /// Looks at a model of the `constraints`, and completes it if it can.
    fn judge(
        &mut self,
        _environment: &mut Environment,
        _constraints: &Scoped<TermId>,
        _candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        Ok(Judgement::Accepted)
    }
}

pub struct Environment<'a> {
    pub terms: &'a mut Terms,
    pub macros: &'a Macros,
    pub strategy: Strategy,
    pub nesting: Nesting,
    /// The checker for the checks that serve this one, once there has been one.
    pub nested: &'a mut Option<Box<dyn Decide>>,
}

/// A whole check, as an extension asks for one about a candidate.
pub trait Decide {
    /// Values that make all `assertions` true, or `None`.
    fn decide(
        &mut self,
        terms: &mut Terms,
        assertions: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>>;

    /// Forgets what rests on terms that are newer than `mark`, before `terms` does.
    fn truncate(&mut self, terms: &Terms, mark: TermMark);
}

/// How many checks this one serves, and how to make one that serves it.
#[derive(Clone, Copy, Debug)]
pub struct Nesting {
    pub depth: usize,
    pub checker: fn(usize) -> Box<dyn Decide>,
}

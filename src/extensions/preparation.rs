//! The one step that prepares terms, for checks and for every other question.
//!
//! It opens the assertions into conjuncts, takes out the axioms that define a function, and spells those functions
//! out. Then it removes the transcendental functions of bound variables where that is exact.

use super::macros::macro_of;
use super::reduction::reduce_quantifiers;
use super::scoped::{Scoped, common_prefix};
use crate::budget::spend;
use crate::term::{Attempt, Built, FunctionId, Macros, Op, TermId, TermMark, Terms, Traits};

/// An equivalent of `term`, wherever the `macros` hold. A prepared term stays as it is.
pub(super) fn prepare_term(terms: &mut Terms, macros: &Macros, term: TermId) -> Built {
    let term = macros.expand(terms, term)?;
    reduce_quantifiers(terms, term)
}

/// The terms of a question that is no check.
pub struct Prepared {
    /// Together with the macros they are equivalent to the assertions. While a recursive function may still call a
    /// macro, the axioms that define them are among these, so that no dependence is lost.
    pub assertions: Vec<TermId>,
    /// What is asked about, such as a formula or an objective.
    pub subject: TermId,
    pub macros: Macros,
}

pub fn prepare(terms: &mut Terms, assertions: &[TermId], subject: TermId) -> Attempt<Prepared> {
    let mut preparation = Preparation::default();
    preparation.follow(terms, assertions)?;
    let Preparation { prepared: mut assertions, macros, definitions, .. } = preparation;
    let subject = prepare_term(terms, &macros, subject)?;
    if terms.any_has(&assertions, Traits::DEFINED) || terms.has(subject, Traits::DEFINED) {
        assertions.extend(definitions.values());
    }
    Ok(Prepared { assertions, subject, macros })
}

#[derive(Debug)]
struct Scope {
    assertion: TermId,
    /// The number of conjuncts before it.
    start: usize,
    /// No term of the scope is newer.
    newest: TermId,
}

/// A stack of assertions, and their prepared conjuncts.
#[derive(Debug, Default)]
pub(super) struct Preparation {
    scopes: Vec<Scope>,
    opened: Scoped<TermId>,
    /// The axiom that defines each macro.
    definitions: Scoped<FunctionId, TermId>,
    pub macros: Macros,
    /// How often the macros have changed. What was derived with them is out of date then.
    pub revision: u64,
    /// The other conjuncts, and as many of them as have been prepared.
    written: Vec<TermId>,
    pub prepared: Vec<TermId>,
}

impl Preparation {
    /// Makes `assertions` the stack, and prepares all of it.
    pub fn follow(&mut self, terms: &mut Terms, assertions: &[TermId]) -> Attempt<()> {
        let kept = common_prefix(self.scopes.iter().map(|scope| scope.assertion), assertions);
        (kept..self.scopes.len()).for_each(|_| self.pop(terms));
        assertions[kept..].iter().try_for_each(|&assertion| self.push(terms, assertion))?;
        while let Some(&conjunct) = self.written.get(self.prepared.len()) {
            self.prepared.push(prepare_term(terms, &self.macros, conjunct)?);
        }
        Ok(())
    }

    /// After a failure it has changed nothing.
    fn push(&mut self, terms: &mut Terms, assertion: TermId) -> Attempt<()> {
        self.scopes.push(Scope { assertion, start: self.written.len(), newest: assertion });
        self.opened.push();
        self.definitions.push();
        let newest = self.open(terms, assertion).inspect_err(|_| self.pop(terms))?;
        self.scopes.last_mut().expect("it was just pushed").newest = newest;
        Ok(())
    }

    /// Returns the newest term that it has used.
    fn open(&mut self, terms: &mut Terms, assertion: TermId) -> Attempt<TermId> {
        let (mut pending, mut newest) = (vec![assertion], assertion);
        while let Some(term) = pending.pop() {
            spend(5)?;
            newest = newest.max(term);
            if !self.opened.insert(term) {
                continue;
            } else if let Some(conjuncts) = conjuncts(terms, term) {
                pending.extend(conjuncts.into_iter().rev());
            } else if let Some((function, definition)) = macro_of(terms, term, &self.macros)? {
                newest = newest.max(definition.body);
                self.definitions.get_or_insert(function, term);
                self.macros.0.insert(function, definition);
                self.revise(terms);
            } else {
                self.written.push(term);
            }
        }
        Ok(newest)
    }

    fn pop(&mut self, terms: &Terms) {
        let Scope { start, .. } = self.scopes.pop().expect("a scope is open");
        self.written.truncate(start);
        self.prepared.truncate(start);
        let count = self.macros.0.len();
        self.definitions.newest().for_each(|function| _ = self.macros.0.remove(function));
        self.definitions.pop();
        self.opened.pop();
        if self.macros.0.len() < count {
            self.revise(terms);
        }
    }

    /// A macro bears on the conjuncts before it too.
    fn revise(&mut self, terms: &Terms) {
        let untouched = self.written.iter().take_while(|&&term| !terms.has(term, Traits::FUNCTION));
        self.prepared.truncate(untouched.take(self.prepared.len()).count());
        self.revision += 1;
    }

    /// Forgets what rests on terms that are newer than `mark`, before `terms` does.
    pub fn truncate(&mut self, terms: &Terms, mark: TermMark) {
        let kept = self.scopes.iter().take_while(|scope| mark.covers(scope.newest)).count();
        (kept..self.scopes.len()).for_each(|_| self.pop(terms));
        self.prepared.truncate(self.prepared.iter().take_while(|&&term| mark.covers(term)).count());
    }
}

/// The operands of a conjunction, or the negations of those of a negated disjunction.
pub(super) fn conjuncts(terms: &mut Terms, term: TermId) -> Option<Vec<TermId>> {
    match (terms.op(term), terms.operands(term)) {
        (Op::And, operands) => Some(operands.to_vec()),
        (Op::Not, &[inner]) if terms.op(inner) == Op::Or => {
            Some(terms.operands(inner).to_vec().into_iter().map(|part| terms.not(part)).collect())
        }
        _ => None,
    }
}

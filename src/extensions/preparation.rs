//! The one step that prepares terms, for checks and for every other question.
//!
//! It opens the assertions into conjuncts, takes out the axioms that define a function, and spells those functions
//! out. Then it removes the transcendental functions of bound variables where that is exact.

use super::macros::macro_of;
use super::reduction::reduce_quantifiers;
use super::scoped::Scoped;
use crate::budget::spend;
use crate::formula::Stack;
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
    preparation.follow(terms, &Stack::new(assertions, 0))?;
    let Preparation { prepared, macros, definitions, .. } = preparation;
    let mut assertions = prepared.to_vec();
    let subject = prepare_term(terms, &macros, subject)?;
    if terms.any_has(&assertions, Traits::DEFINED) || terms.has(subject, Traits::DEFINED) {
        assertions.extend(definitions.values());
    }
    Ok(Prepared { assertions, subject, macros })
}

#[derive(Debug)]
struct Scope {
    /// The number of conjuncts before it.
    start: usize,
    /// No term of this scope or an earlier one is newer.
    newest: TermId,
}

/// A stack of assertions, and their prepared conjuncts.
#[derive(Debug, Default)]
pub(super) struct Preparation {
    assertions: Stack<TermId>,
    /// One for each assertion.
    scopes: Vec<Scope>,
    opened: Scoped<TermId>,
    /// The axiom that defines each macro.
    definitions: Scoped<FunctionId, TermId>,
    pub macros: Macros,
    /// How often the macros have changed. What was derived with them is out of date then.
    pub revision: u64,
    /// The other conjuncts, and as many of them as have been prepared.
    written: Vec<TermId>,
    pub prepared: Stack<TermId>,
    /// The position of the first of those that has a quantifier or a transcendental function.
    first_beyond: Option<usize>,
}

impl Preparation {
    /// Makes `assertions` the stack, and prepares all of it.
    pub fn follow(&mut self, terms: &mut Terms, assertions: &Stack<TermId>) -> Attempt<()> {
        let kept = self.assertions.keep_common(assertions);
        (kept..self.scopes.len()).for_each(|_| self.pop(terms));
        for &assertion in &assertions[kept..] {
            self.push(terms, assertion)?;
            self.assertions.adopt(assertions);
        }
        while let Some(&conjunct) = self.written.get(self.prepared.len()) {
            let prepared = prepare_term(terms, &self.macros, conjunct)?;
            if self
                .macros
                .dependence(terms)
                .has(&[prepared], Traits::ANY_QUANTIFIER | Traits::TRANSCENDENTAL)
            {
                self.first_beyond.get_or_insert(self.prepared.len());
            }
            self.prepared.push(prepared);
        }
        self.prepared.lasting =
            self.scopes.get(assertions.lasting).map_or(self.written.len(), |scope| scope.start);
        Ok(())
    }

    /// Whether a conjunct has a quantifier or a transcendental function.
    pub fn goes_beyond(&self) -> bool {
        self.first_beyond.is_some()
    }

    /// The position of the assertion that the conjunct at `position` is from.
    pub fn source(&self, position: usize) -> usize {
        self.scopes.partition_point(|scope| scope.start <= position) - 1
    }

    /// After a failure it has changed nothing.
    fn push(&mut self, terms: &mut Terms, assertion: TermId) -> Attempt<()> {
        let before = self.scopes.last().map_or(assertion, |scope| scope.newest);
        self.scopes.push(Scope { start: self.written.len(), newest: before });
        self.opened.push();
        self.definitions.push();
        let newest = self.open(terms, assertion).inspect_err(|_| self.pop(terms))?;
        self.scopes.last_mut().expect("it was just pushed").newest = newest.max(before);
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
        self.assertions.truncate(self.scopes.len());
        self.unprepare(start);
        let count = self.macros.0.len();
        self.definitions.newest().for_each(|function| _ = self.macros.0.remove(function));
        self.definitions.pop();
        self.opened.pop();
        if self.macros.0.len() < count {
            self.revise(terms);
        }
    }

    fn unprepare(&mut self, start: usize) {
        self.prepared.truncate(start);
        self.first_beyond.take_if(|first| *first >= start);
    }

    /// A macro bears on the conjuncts before it too.
    fn revise(&mut self, terms: &Terms) {
        let untouched = self.written.iter().take_while(|&&term| !terms.has(term, Traits::FUNCTION));
        self.unprepare(untouched.take(self.prepared.len()).count());
        self.revision += 1;
    }

    /// Forgets what rests on terms that are newer than `mark`, before `terms` does.
    pub fn truncate(&mut self, terms: &Terms, mark: TermMark) {
        let kept = self.scopes.partition_point(|scope| mark.covers(scope.newest));
        (kept..self.scopes.len()).for_each(|_| self.pop(terms));
        self.unprepare(self.prepared.height_while(|term| mark.covers(term)));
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

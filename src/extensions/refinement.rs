//! The one refinement loop: the polynomial solver proposes a candidate, and the extensions answer with lemmas.

use super::abstraction::Abstraction;
use super::arrays::Arrays;
use super::axioms::Axioms;
use super::distinct::Distinctions;
use super::extension::{Constraint, Environment, Extension, Judgement};
use super::functions::Functions;
use super::preparation::prepare_term;
use super::scoped::Scoped;
use super::side_conditions::SideConditions;
use crate::formula::Stack;
use crate::term::{Attempt, Reason, TermId, TermMark, Terms, Traits, Valuation};

/// The scope of one assertion, or of the lemmas of one round. Those are new terms, so theirs is the innermost.
#[derive(Debug)]
struct Scope {
    /// The number of assertions before it, and of constraints.
    assertions: usize,
    constraints: usize,
    /// No term of this scope or an earlier one is newer.
    newest: TermId,
}

/// A stack of prepared assertions, with the lemmas that the checks so far have needed.
#[derive(Debug, Default)]
pub struct Refinement {
    assertions: Stack<TermId>,
    scopes: Vec<Scope>,
    /// What the polynomial solver gets: as a stack, and as a set.
    stack: Stack<Constraint>,
    constraints: Scoped<TermId>,
    /// Those of them that have an atom of another theory.
    foreign: Scoped<TermId>,
    extensions: Extensions,
    /// What the last run had to weaken, if that left it without an answer.
    pub culprit: Option<String>,
}

#[derive(Debug, Default)]
struct Extensions {
    functions: Functions,
    arrays: Arrays,
    transcendental: Abstraction,
    side_conditions: SideConditions,
    distinctions: Distinctions,
    axioms: Axioms,
}

impl Extensions {
    /// Each sees the terms and the candidate as those before it have left them.
    fn all(&mut self) -> [&mut dyn Extension; 6] {
        [
            &mut self.functions,
            &mut self.arrays,
            &mut self.transcendental,
            &mut self.side_conditions,
            &mut self.distinctions,
            &mut self.axioms,
        ]
    }
}

/// The end of one round.
enum Round {
    Accepted,
    Refined,
    Stuck(Reason, Vec<TermId>),
}

impl Refinement {
    /// Begins another check. The lemmas stay.
    pub fn restart(&mut self) {
        self.culprit = None;
        self.extensions.all().into_iter().for_each(|extension| extension.restart());
    }

    /// Makes `assertions` the stack. Lemmas stay as long as all assertions do that were there before them.
    pub fn follow(
        &mut self,
        environment: &mut Environment,
        assertions: &Stack<TermId>,
    ) -> Attempt<()> {
        let (count, kept) = (self.assertions.len(), self.assertions.keep_common(assertions));
        if kept < count {
            (self.scope_of(kept)..self.scopes.len()).for_each(|_| self.pop());
        }
        debug_assert_eq!(self.assertions.len(), kept);
        for &assertion in &assertions[kept..] {
            self.in_scope(environment, Some(assertion), |refinement, environment| {
                refinement.add(environment, vec![Constraint::required(assertion)])
            })?;
            self.assertions.adopt(assertions);
        }
        let after = assertions.lasting.checked_sub(1).map_or(0, |last| self.scope_of(last) + 1);
        self.stack.lasting =
            self.scopes.get(after).map_or(self.stack.len(), |scope| scope.constraints);
        Ok(())
    }

    /// The position of the scope of an assertion. Those of lemmas come before it.
    fn scope_of(&self, assertion: usize) -> usize {
        self.scopes.partition_point(|scope| scope.assertions <= assertion) - 1
    }

    /// The position of the assertion that the constraint at `position` is from, which is no lemma.
    pub fn source(&self, position: usize) -> usize {
        self.scopes[self.scopes.partition_point(|scope| scope.constraints <= position) - 1]
            .assertions
    }

    /// Searches, and adds lemmas, until all extensions accept a model. After a stop it can go on.
    pub fn run(
        &mut self,
        environment: &mut Environment,
        mut search: impl FnMut(&Terms, &Stack<Constraint>) -> Attempt<Option<Valuation>>,
    ) -> Attempt<Option<Valuation>> {
        loop {
            let Some(mut candidate) = search(environment.terms, &self.stack)? else {
                return Ok(None);
            };
            candidate.macros = environment.macros.clone();
            let round = self.in_scope(environment, None, |refinement, environment| {
                refinement.judge(environment, &mut candidate)
            })?;
            if let Round::Refined = round {
                continue;
            }
            self.pop();
            let terms = &*environment.terms;
            let (reason, suspects) = match round {
                _ if !self.foreign.is_empty() => {
                    (Reason::ForeignTheory, self.foreign.keys().copied().collect())
                }
                Round::Stuck(reason, suspects) => (reason, suspects),
                _ => return Ok(Some(candidate)),
            };
            self.culprit = culprit(terms, &suspects, reason);
            return Err(reason);
        }
    }

    /// States that the arguments of all transcendental functions are zero, if that makes their values exact.
    pub fn origin(&self, terms: &mut Terms) -> Option<TermId> {
        self.extensions.transcendental.origin(terms)
    }

    fn judge(
        &mut self,
        environment: &mut Environment,
        candidate: &mut Valuation,
    ) -> Attempt<Round> {
        let (mut lemmas, mut round) = (Vec::new(), Round::Accepted);
        for extension in self.extensions.all() {
            match extension.judge(environment, &self.constraints, candidate)? {
                Judgement::Accepted => {}
                Judgement::Inconsistent(new) => {
                    lemmas.extend(new.into_iter().map(Constraint::lemma));
                    break;
                }
                Judgement::Refined(new) => lemmas.extend(new),
                Judgement::Doubtful(reason, suspects) => round = Round::Stuck(reason, suspects),
            }
        }
        if lemmas.is_empty() {
            return Ok(round);
        }
        self.add(environment, lemmas)?;
        Ok(Round::Refined)
    }

    /// Takes the `new` constraints, and those that they call for, through the preparation and all extensions.
    fn add(&mut self, environment: &mut Environment, mut new: Vec<Constraint>) -> Attempt<()> {
        let (Environment { terms, macros, .. }, mut done) = (environment, 0);
        while let Some(&constraint) = new.get(done) {
            let mut term = prepare_term(terms, macros, constraint.term)?;
            for extension in self.extensions.all() {
                term = extension.abstracted(terms, Constraint { term, ..constraint }, &mut new)?;
            }
            if self.constraints.insert(term) {
                self.stack.push(Constraint { term, ..constraint });
            }
            if terms.has(term, Traits::FOREIGN) {
                self.foreign.insert(term);
            }
            done += 1;
        }
        Ok(())
    }

    /// Opens a scope for `task`. If that fails, the scope goes again, so no extension is left halfway.
    fn in_scope<T>(
        &mut self,
        environment: &mut Environment,
        assertion: Option<TermId>,
        task: impl FnOnce(&mut Refinement, &mut Environment) -> Attempt<T>,
    ) -> Attempt<T> {
        let count = self.constraints.len();
        self.constraints.push();
        self.foreign.push();
        self.extensions.all().into_iter().for_each(|extension| extension.push());
        let result = task(self, environment);
        // No extension makes a term for a plain assertion, which can so outlive the terms of this check.
        let is_plain = |term| self.constraints.newest().all(|&own| own == term);
        let newest =
            assertion.filter(|&term| is_plain(term)).unwrap_or_else(|| environment.terms.newest());
        let newest = self.scopes.last().map_or(newest, |scope| scope.newest.max(newest));
        self.scopes.push(Scope { assertions: self.assertions.len(), constraints: count, newest });
        if result.is_err() {
            self.pop();
            debug_assert_eq!(
                self.constraints.len(),
                count,
                "a stop leaves the constraints as they were"
            );
        }
        result
    }

    fn pop(&mut self) {
        let Scope { assertions, constraints, .. } = self.scopes.pop().expect("a scope is open");
        self.assertions.truncate(assertions);
        self.stack.truncate(constraints);
        self.constraints.pop();
        self.foreign.pop();
        self.extensions.all().into_iter().for_each(|extension| extension.pop());
    }

    /// Forgets the scopes from the first that has a term which is newer than `mark`.
    pub fn truncate(&mut self, mark: TermMark) {
        let kept = self.scopes.partition_point(|scope| mark.covers(scope.newest));
        (kept..self.scopes.len()).for_each(|_| self.pop());
        debug_assert_eq!(self.stack.height_while(|of| mark.covers(of.term)), self.stack.len());
    }
}

/// Names a function or a variable in `roots` that is a cause of `reason`.
fn culprit(terms: &Terms, roots: &[TermId], reason: Reason) -> Option<String> {
    let traits = match reason {
        Reason::ForeignTheory => Traits::FOREIGN,
        Reason::Recursion => Traits::DEFINED,
        _ => Traits::AXIOM,
    };
    let suspects = terms.descendants(roots, |term| terms.has(term, traits));
    let function = suspects.iter().filter_map(|&term| terms.function(term)).find(|&function| {
        reason != Reason::ForeignTheory || terms.result_sort(function).is_foreign()
    });
    let function = function.map(|function| format!("'{}'", terms.signature(function).name));
    let variable = suspects.iter().find_map(|&term| {
        Some(format!("'{}' of sort {}", terms.name(term)?, terms.sort_text(terms.sort(term))))
    });
    match (function, variable) {
        (Some(function), Some(variable)) => Some(format!("{function}, with {variable}")),
        (function, variable) => function.or(variable),
    }
}

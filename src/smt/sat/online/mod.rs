//! A clause-learning core in which the simplex checks partial assignments, and propagates.
//!
//! A conflict of the theory counts like any other: it ages the activities, and minimisation sees
//! through propagated bounds.

mod analysis;
mod clauses;
mod order;

use std::cmp::Reverse;

use itertools::Itertools;

use self::analysis::Mark;
use self::clauses::Clauses;
use self::order::Order;
use super::{Core, Proposal, Theory};
use crate::budget::{DeferredDrop, Interruptible, charge, sampled, spend};
use crate::smt::literal::{Assignment, Literal};
use crate::smt::trail::{Cause, Trail};
use crate::smt::tuning::{FIRST_FORGETTING, RESTART_UNIT, SHARED_SPAN};

#[derive(Debug, Default)]
pub struct Cdcl {
    clauses: DeferredDrop<Clauses>,
    trail: Trail,
    order: Order,
    /// The literal of each variable that was last true.
    phases: Vec<Literal>,
    /// Clauses that have come since the last search, each with the span that it is filed under.
    arrivals: Vec<(Vec<Literal>, u32)>,
    /// The literals that the theory has come to need since then, and those of them that it is still to be told are true.
    revived: Vec<Literal>,
    overdue: Vec<Literal>,
    /// The assumptions of the last search, which has decided them first.
    assumed: Vec<Literal>,
    /// How much of the trail the clauses have seen.
    propagated: usize,
    /// How much of the trail the theory has seen.
    asserted: usize,
    is_refuted: bool,

    conflicts: u64,
    restarts: u64,
    last_restart: u64,
    last_forgetting: u64,
    marks: Vec<Mark>,
    marked: Vec<Literal>,
    /// They are collected from the first request on.
    lemmas: Option<Vec<Vec<Literal>>>,
}

impl<T: Theory> Core<T> for Cdcl {
    fn add_clause(&mut self, clause: &[Literal]) {
        self.arrivals.push((clause.to_vec(), 0));
    }

    /// It counts as idle from the start, so it goes first unless it is used.
    fn add_lemma(&mut self, clause: Vec<Literal>) {
        self.arrivals.push((clause, SHARED_SPAN));
    }

    fn revive(&mut self, literal: Literal) {
        if literal.variable() < self.trail.variable_count() {
            self.revived.push(literal);
        }
    }

    fn take_lemmas(&mut self) -> Vec<Vec<Literal>> {
        self.lemmas.replace(Vec::new()).unwrap_or_default()
    }

    fn solve(&mut self, theory: &mut T, assumptions: &[Literal]) -> Interruptible<Proposal> {
        let proposal = self.search(theory, assumptions);
        match proposal {
            Err(_) => debug_assert!(self.can_resume(theory)),
            Ok(Proposal::Assignment(_)) => {
                debug_assert!(sampled(self.trail.variable_count(), || self
                    .clauses
                    .hold(&self.trail)))
            }
            Ok(Proposal::Failed(_)) => {}
        }
        proposal
    }
}

impl Cdcl {
    pub fn new(seed: u64) -> Cdcl {
        Cdcl { order: Order::new(seed), ..Cdcl::default() }
    }

    fn search(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Literal],
    ) -> Interruptible<Proposal> {
        self.take_in(theory, assumptions)?;
        while !self.is_refuted {
            if let Err(conflict) = self.propagate(theory)? {
                self.learn(conflict, theory);
                continue;
            }
            if self.conflicts - self.last_restart >= RESTART_UNIT * luby(self.restarts + 1) {
                self.restart(theory);
            }
            let decision = match assumptions.get(self.trail.depth()) {
                Some(&assumed) if self.trail.holds(!assumed) => {
                    return Ok(Proposal::Failed(self.blame(assumed)));
                }
                Some(&assumed) => assumed,
                None if let Some(decision) = self.choose(theory) => decision,
                None => match theory.check(true)? {
                    Ok(()) => return Ok(Proposal::Assignment(self.assignment())),
                    Err(conflict) => {
                        self.learn(negated(conflict), theory);
                        continue;
                    }
                },
            };
            self.trail.open_level();
            theory.push();
            if self.trail.is_open(decision) {
                self.trail.assign(decision, Cause::Decision);
            }
        }
        Ok(Proposal::Failed(Vec::new()))
    }

    /// For assertions: no analysis is under way, the simplex has the levels of the trail, and each
    /// literal above level zero has a cause whose premises are false.
    fn can_resume(&self, theory: &impl Theory) -> bool {
        let Cdcl { trail, clauses, .. } = self;
        let is_justified = |&literal: &Literal| {
            let mut premises = clauses.premises(trail.cause(literal), trail).iter();
            premises.all(|&premise| {
                trail.holds(!premise) && trail.level(premise) <= trail.level(literal)
            })
        };
        theory.depth() == trail.depth()
            && self.propagated.max(self.asserted) <= trail.literals.len()
            && self.marks.iter().all(|&mark| mark == Mark::Unseen)
            && trail.literals.iter().filter(|&&literal| trail.level(literal) > 0).all(is_justified)
    }

    /// Takes in new variables, clauses and assumptions. The levels of the assumptions that have stayed are kept. If
    /// nothing is new, the search goes on where it was.
    fn take_in(&mut self, theory: &mut impl Theory, assumptions: &[Literal]) -> Interruptible<()> {
        if self.trail.variable_count() < theory.variable_count() && theory.renew() {
            self.backtrack(0, theory);
            self.asserted = 0;
        }
        let is_new_question = self.trail.variable_count() > 0 && self.assumed != assumptions;
        for variable in self.trail.variable_count()..theory.variable_count() {
            spend(10)?;
            self.trail.add_variable();
            self.clauses.add_variable();
            self.order.add_variable();
            // If the old clauses had a model, the new ones are where a conflict is.
            if is_new_question {
                self.order.bump(variable);
            }
            self.phases.push(!Literal::positive(variable));
            self.marks.push(Mark::Unseen);
        }
        if self.arrivals.is_empty() && self.revived.is_empty() && self.assumed == assumptions {
            return Ok(());
        }
        let kept = self.assumed.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(kept, theory);
        self.assumed.truncate(kept);
        self.assumed.extend(&assumptions[kept..]);
        while let Some(literal) = self.revived.pop() {
            self.order.insert(literal.variable());
            if self.trail.holds(literal) {
                // Its bound must go when it does.
                self.backtrack(self.trail.level(literal), theory);
                self.overdue.push(literal);
            }
        }
        while !self.arrivals.is_empty() {
            spend(10)?;
            let (clause, span) = self.arrivals.pop().unwrap_or_default();
            self.attach(clause, span, theory);
        }
        Ok(())
    }

    /// Adds a clause on any level. It goes back only for a unit, or as far as the clause is false.
    fn attach(&mut self, mut clause: Vec<Literal>, span: u32, theory: &mut impl Theory) {
        let is_lasting = |trail: &Trail, literal| trail.holds(literal) && trail.level(literal) == 0;
        clause.retain(|&literal| !is_lasting(&self.trail, !literal));
        clause.sort_unstable();
        clause.dedup();
        if clause.iter().any(|&literal| is_lasting(&self.trail, literal))
            || clause.iter().tuple_windows().any(|(&a, &b)| a == !b)
        {
            return;
        }
        // The watched literals are those that are not false, or else the last to have become so.
        clause.sort_by_key(|&literal| {
            self.trail.holds(!literal).then(|| Reverse(self.trail.level(literal)))
        });
        match clause[..] {
            [] => return self.is_refuted = true,
            [_] => self.backtrack(0, theory),
            [first, ..] if self.trail.holds(!first) => {
                self.backtrack(self.trail.level(first) - 1, theory)
            }
            _ => {}
        }
        let cause = self.clauses.add(&clause, span, 0);
        if self.trail.is_open(clause[0])
            && clause.get(1).is_none_or(|&second| self.trail.holds(!second))
        {
            self.trail.assign(clause[0], cause);
        }
    }

    /// Assigns all that clauses and bounds imply and checks the bounds, or returns a false clause.
    fn propagate(&mut self, theory: &mut impl Theory) -> Interruptible<Result<(), Vec<Literal>>> {
        loop {
            spend(2)?;
            if let Some(&literal) = self.trail.literals.get(self.propagated) {
                self.propagated += 1;
                if let Err(conflict) = self.clauses.propagate(!literal, &mut self.trail) {
                    return Ok(Err(conflict));
                }
            } else if let Some(literal) = self.next_for_theory() {
                if let Err(conflict) = theory.assert(literal) {
                    return Ok(Err(negated(conflict)));
                }
                theory.explain(&mut self.trail);
            } else {
                return Ok(theory.check(false)?.map_err(negated));
            }
        }
    }

    fn next_for_theory(&mut self) -> Option<Literal> {
        while let Some(literal) = self.overdue.pop() {
            if self.trail.holds(literal) {
                return Some(literal);
            }
        }
        let literal = *self.trail.literals.get(self.asserted)?;
        self.asserted += 1;
        Some(literal)
    }

    fn learn(&mut self, conflict: Vec<Literal>, theory: &mut impl Theory) {
        let level = conflict.iter().map(|&literal| self.trail.level(literal)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return;
        }
        self.conflicts += 1;
        self.backtrack(level, theory);
        let learnt = self.analyse(conflict);
        theory.hear_learnt(&learnt);
        // The assumptions count as one level.
        let levels =
            learnt.iter().map(|&literal| self.trail.level(literal).max(self.assumed.len()));
        let span = levels.sorted_unstable().dedup().count() as u32;
        self.backtrack(learnt.get(1).map_or(0, |&second| self.trail.level(second)), theory);
        let cause = self.clauses.add(&learnt, span, self.conflicts);
        self.trail.assign(learnt[0], cause);
        self.order.decay();
        if let Some(lemmas) = self.lemmas.as_mut().filter(|_| span <= SHARED_SPAN) {
            lemmas.push(learnt);
        }
    }

    fn restart(&mut self, theory: &mut impl Theory) {
        (self.restarts, self.last_restart) = (self.restarts + 1, self.conflicts);
        self.backtrack(self.assumed.len(), theory);
        if self.conflicts - self.last_forgetting > FIRST_FORGETTING + self.conflicts / 20 {
            self.backtrack(0, theory);
            self.last_forgetting = self.conflicts;
            self.clauses.forget();
        }
    }

    fn backtrack(&mut self, depth: usize, theory: &mut impl Theory) {
        self.trail.backtrack(depth, |literal| {
            charge(3);
            self.phases[literal.variable()] = literal;
            self.order.insert(literal.variable());
        });
        theory.pop_to(depth);
        self.propagated = self.propagated.min(self.trail.literals.len());
        self.asserted = self.asserted.min(self.trail.literals.len());
    }

    fn choose(&mut self, theory: &impl Theory) -> Option<Literal> {
        let is_due = |variable| {
            self.trail.is_open(Literal::positive(variable)) && theory.is_needed(variable)
        };
        self.order.next(is_due).map(|variable| self.phases[variable])
    }

    /// A variable that is not needed and has no value is false.
    fn assignment(&self) -> Assignment {
        let variables = (0..self.trail.variable_count()).map(Literal::positive);
        Assignment(variables.map(|literal| self.trail.holds(literal)).collect())
    }
}

/// The false clause that a conflict stands for.
fn negated(conflict: Vec<Literal>) -> Vec<Literal> {
    conflict.into_iter().map(|cause| !cause).collect()
}

/// 1, 1, 2, 1, 1, 2, 4, …, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

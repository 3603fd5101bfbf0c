//! A clause-learning core in which the simplex checks partial assignments, and propagates.
//!
//! A conflict of the theory counts like any other: it ages the activities, and minimisation sees
//! through propagated bounds.

mod analysis;
mod clauses;
mod differences;
mod order;
mod trail;

use itertools::Itertools;

use self::analysis::Mark;
use self::clauses::Clauses;
use self::differences::Differences;
use self::order::Order;
use self::trail::{Cause, Trail};
use super::{Candidate, Core, Proposal};
use crate::budget::{DeferredDrop, Interruptible, charge, sampled, spend};
use crate::smt::arithmetic::{Arithmetic, Implication};
use crate::smt::literal::{Assignment, Literal};
use crate::smt::tuning::{FIRST_FORGETTING, RESTART_UNIT, SHARED_SPAN};
use crate::theory::linear::Conflict;

#[derive(Debug, Default)]
pub struct Cdcl {
    clauses: DeferredDrop<Clauses>,
    trail: Trail,
    order: Order,
    /// If there are any, they propagate in place of the simplex, which only solves complete assignments.
    differences: Option<Differences>,
    /// The literal of each variable that was last true.
    phases: Vec<Literal>,
    /// Clauses that have come since the last search, each with the span that it is filed under.
    arrivals: Vec<(Vec<Literal>, u32)>,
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
    implied: Vec<Implication>,
    /// They are collected from the first request on.
    lemmas: Option<Vec<Vec<Literal>>>,
}

impl Core for Cdcl {
    fn add_clause(&mut self, clause: &[Literal]) {
        self.arrivals.push((clause.to_vec(), 0));
    }

    /// It counts as idle from the start, so it goes first unless it is used.
    fn add_lemma(&mut self, clause: Vec<Literal>) {
        self.arrivals.push((clause, SHARED_SPAN));
    }

    fn take_lemmas(&mut self) -> Vec<Vec<Literal>> {
        self.lemmas.replace(Vec::new()).unwrap_or_default()
    }

    fn solve(
        &mut self,
        theory: &mut Arithmetic,
        assumptions: &[Literal],
    ) -> Interruptible<Proposal> {
        let proposal = self.search(theory, assumptions);
        match proposal {
            Err(_) => debug_assert!(self.can_resume(theory)),
            Ok(Ok(_)) => debug_assert!(sampled(self.trail.variable_count(), || self
                .clauses
                .hold(&self.trail))),
            Ok(Err(_)) => {}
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
        theory: &mut Arithmetic,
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
                    return Ok(Err(self.blame(assumed)));
                }
                Some(&assumed) => assumed,
                None => match self.choose() {
                    Some(decision) => decision,
                    None => return Ok(Ok(self.candidate(theory))),
                },
            };
            self.trail.open_level();
            theory.simplex.push();
            self.differences.iter_mut().for_each(|of| of.distances.push());
            if self.trail.is_open(decision) {
                self.trail.assign(decision, Cause::Decision);
            }
        }
        Ok(Err(Vec::new()))
    }

    /// For assertions: no analysis is under way, the simplex has the levels of the trail, and each
    /// literal above level zero has a cause whose premises are false.
    fn can_resume(&self, theory: &Arithmetic) -> bool {
        let Cdcl { trail, clauses, .. } = self;
        let is_justified = |&literal: &Literal| {
            let mut premises = clauses.premises(trail.cause(literal), trail).iter();
            premises.all(|&premise| {
                trail.holds(!premise) && trail.level(premise) <= trail.level(literal)
            })
        };
        theory.simplex.bounds().depth() == trail.depth()
            && self.propagated.max(self.asserted) <= trail.literals.len()
            && self.marks.iter().all(|&mark| mark == Mark::Unseen)
            && trail.literals.iter().filter(|&&literal| trail.level(literal) > 0).all(is_justified)
    }

    /// Takes in new variables, clauses and assumptions. Without any, the search goes on where it was.
    fn take_in(&mut self, theory: &mut Arithmetic, assumptions: &[Literal]) -> Interruptible<()> {
        if self.trail.variable_count() < theory.variable_count() {
            self.backtrack(0, theory);
            (self.differences, self.asserted) = (Differences::new(theory), 0);
        }
        for variable in self.trail.variable_count()..theory.variable_count() {
            spend(10)?;
            self.trail.add_variable();
            self.clauses.add_variable();
            self.order.add_variable();
            self.phases.push(!Literal::positive(variable));
            self.marks.push(Mark::Unseen);
        }
        if self.arrivals.is_empty() && self.assumed == assumptions {
            return Ok(());
        }
        self.backtrack(0, theory);
        self.assumed = assumptions.to_vec();
        // Literals that were true before may be enforced by now.
        self.asserted = 0;
        while !self.arrivals.is_empty() {
            spend(10)?;
            let (mut clause, span) = self.arrivals.pop().unwrap_or_default();
            clause.retain(|&literal| !self.trail.holds(!literal));
            clause.sort_unstable();
            clause.dedup();
            if clause.iter().any(|&literal| self.trail.holds(literal))
                || clause.iter().tuple_windows().any(|(&a, &b)| a == !b)
            {
                continue;
            }
            let cause = self.clauses.add(&clause, span, 0);
            match clause[..] {
                [] => self.is_refuted = true,
                [unit] => self.trail.assign(unit, cause),
                _ => {}
            }
        }
        Ok(())
    }

    /// Assigns all that clauses and bounds imply and checks the bounds, or returns a false clause.
    fn propagate(&mut self, theory: &mut Arithmetic) -> Interruptible<Result<(), Vec<Literal>>> {
        let negated = |conflict: Vec<Literal>| conflict.into_iter().map(|cause| !cause).collect();
        loop {
            spend(2)?;
            if let Some(&literal) = self.trail.literals.get(self.propagated) {
                self.propagated += 1;
                if let Err(conflict) = self.clauses.propagate(!literal, &mut self.trail) {
                    return Ok(Err(conflict));
                }
            } else if let Some(&literal) = self.trail.literals.get(self.asserted) {
                self.asserted += 1;
                if let Err(conflict) = self.assert(literal, theory) {
                    return Ok(Err(negated(conflict)));
                }
            } else if self.differences.is_some() && !self.trail.is_complete() {
                return Ok(Ok(()));
            } else {
                return Ok(theory.simplex.check()?.map_err(negated));
            }
        }
    }

    /// Shows the theory a true literal, and assigns what it finds to follow.
    fn assert(
        &mut self,
        literal: Literal,
        theory: &mut Arithmetic,
    ) -> Result<(), Conflict<Literal>> {
        if let Some(differences) = &mut self.differences {
            // The bounds that were news imply all others.
            if differences.assert(literal, &mut self.trail)? {
                theory.impose(literal)?;
            }
        } else if let Some(column) = theory.assert(literal)? {
            theory.implications(column, |atom| self.trail.is_open(atom), &mut self.implied);
            for Implication { literal, reasons } in self.implied.drain(..) {
                if self.trail.is_open(literal) {
                    self.trail.assign(literal, Cause::Short(reasons.map(|reason| !reason)));
                }
            }
        }
        Ok(())
    }

    fn learn(&mut self, conflict: Vec<Literal>, theory: &mut Arithmetic) {
        let level = conflict.iter().map(|&literal| self.trail.level(literal)).max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return;
        }
        self.conflicts += 1;
        self.backtrack(level, theory);
        let learnt = self.analyse(conflict);
        let levels = learnt.iter().map(|&literal| self.trail.level(literal));
        let span = levels.sorted_unstable().dedup().count() as u32;
        self.backtrack(learnt.get(1).map_or(0, |&second| self.trail.level(second)), theory);
        let cause = self.clauses.add(&learnt, span, self.conflicts);
        self.trail.assign(learnt[0], cause);
        self.order.decay();
        if let Some(lemmas) = self.lemmas.as_mut().filter(|_| span <= SHARED_SPAN) {
            lemmas.push(learnt);
        }
    }

    fn restart(&mut self, theory: &mut Arithmetic) {
        (self.restarts, self.last_restart) = (self.restarts + 1, self.conflicts);
        self.backtrack(0, theory);
        if self.conflicts - self.last_forgetting > FIRST_FORGETTING + self.conflicts / 20 {
            self.last_forgetting = self.conflicts;
            self.clauses.forget();
        }
    }

    fn backtrack(&mut self, depth: usize, theory: &mut Arithmetic) {
        self.trail.backtrack(depth, |literal| {
            charge(3);
            self.phases[literal.variable()] = literal;
            self.order.insert(literal.variable());
        });
        theory.simplex.pop_to(depth);
        self.differences.iter_mut().for_each(|of| of.distances.pop_to(depth));
        self.propagated = self.propagated.min(self.trail.literals.len());
        self.asserted = self.asserted.min(self.trail.literals.len());
    }

    fn choose(&mut self) -> Option<Literal> {
        loop {
            charge(6);
            let saved = self.phases[self.order.pop()?];
            if self.trail.is_open(saved) {
                return Some(saved);
            }
        }
    }

    fn candidate(&self, theory: &mut Arithmetic) -> Candidate {
        let variables = (0..self.trail.variable_count()).map(Literal::positive);
        let assignment = Assignment(variables.map(|literal| self.trail.holds(literal)).collect());
        Candidate { assignment, solution: theory.simplex.solution() }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, …, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

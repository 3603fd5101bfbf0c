//! Traces a conflict back to a clause worth learning, or to assumptions.

use super::Cdcl;
use crate::budget::charge;
use crate::smt::literal::Literal;
use crate::smt::trail::Cause;
use crate::smt::tuning::MINIMISATION_DEPTH;

/// What an analysis knows of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Unseen,
    /// It is in the clause, or follows from it.
    Implied,
    Independent,
}

impl Cdcl {
    /// The clause of the first unique implication point, for a false clause with a literal of the
    /// current level. The literal to assert comes first, and one of the next highest level second.
    pub(super) fn analyse(&mut self, conflict: Vec<Literal>) -> Vec<Literal> {
        let (mut learnt, mut premises) = (vec![Literal::TRUE], conflict);
        let (mut open, mut position) = (0, self.trail.literals.len());
        loop {
            charge(3 + 2 * premises.len());
            for literal in premises.drain(..) {
                if self.trail.level(literal) > 0 && self.mark(literal, Mark::Implied) {
                    self.order.bump(literal.variable());
                    match self.trail.level(literal) == self.trail.depth() {
                        true => open += 1,
                        false => learnt.push(literal),
                    }
                }
            }
            let is_marked = |literal: &Literal| self.marks[literal.variable()] == Mark::Implied;
            position =
                self.trail.literals[..position].iter().rposition(is_marked).expect("one is open");
            let literal = self.trail.literals[position];
            open -= 1;
            if open == 0 {
                learnt[0] = !literal;
                break;
            }
            self.clauses.touch(self.trail.cause(literal), self.conflicts);
            premises.extend(self.clauses.premises(self.trail.cause(literal), &self.trail));
        }
        let asserted = learnt[0];
        learnt.retain(|&literal| literal == asserted || !self.follows(literal, MINIMISATION_DEPTH));
        self.clear_marks();
        if let Some(second) = (1..learnt.len()).max_by_key(|&at| self.trail.level(learnt[at])) {
            learnt.swap(1, second);
        }
        learnt
    }

    /// Whether the cause of a literal rests on implied literals alone.
    fn follows(&mut self, literal: Literal, depth: usize) -> bool {
        let cause = *self.trail.cause(literal);
        if cause == Cause::Decision || depth == 0 {
            return false;
        }
        (0..self.clauses.premises(&cause, &self.trail).len()).all(|at| {
            charge(1);
            let premise = self.clauses.premises(&cause, &self.trail)[at];
            if self.trail.level(premise) > 0 && self.marks[premise.variable()] == Mark::Unseen {
                let follows = self.follows(premise, depth - 1);
                self.mark(premise, if follows { Mark::Implied } else { Mark::Independent });
            }
            self.marks[premise.variable()] != Mark::Independent
        })
    }

    /// A false assumption, with the earlier ones that make it false.
    pub(super) fn blame(&mut self, assumption: Literal) -> Vec<Literal> {
        let (mut failed, mut pending) = (vec![assumption], vec![assumption]);
        while let Some(literal) = pending.pop() {
            charge(2);
            if self.trail.level(literal) > 0 && self.mark(literal, Mark::Implied) {
                match self.trail.cause(literal) {
                    Cause::Decision => failed.push(!literal),
                    cause => pending.extend(self.clauses.premises(cause, &self.trail)),
                }
            }
        }
        self.clear_marks();
        failed
    }

    /// Marks a variable that is unseen, and tells whether it was.
    fn mark(&mut self, literal: Literal, mark: Mark) -> bool {
        let is_new = self.marks[literal.variable()] == Mark::Unseen;
        if is_new {
            self.marks[literal.variable()] = mark;
            self.marked.push(literal);
        }
        is_new
    }

    fn clear_marks(&mut self) {
        self.marked.drain(..).for_each(|literal| self.marks[literal.variable()] = Mark::Unseen);
    }
}

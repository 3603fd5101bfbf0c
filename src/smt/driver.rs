//! The one CDCL(T) loop. A core proposes an assignment that the simplex accepts, and final checks judge it.
//!
//! Each method that works on clauses is this driver with a list of final checks.

use super::abstraction::Abstraction;
use super::literal::{Assignment, Literal};
use super::sat::{Proposal, Theory};
use super::skeleton::Skeleton;
use crate::budget::{Interruptible, work_done};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::schedule::Strategy;
use crate::theory::linear::Fraction;

/// It owns the core, the tableau and the encoding. Clauses can be added between runs, and after a stop it can go on.
pub struct Driver {
    pub abstraction: Abstraction,
    pub skeleton: Skeleton,
}

/// An assignment that satisfies the clauses, and a solution of its bounds, with each monomial taken as a variable.
pub struct Candidate<'a> {
    pub assumptions: &'a [Literal],
    pub assignment: Assignment,
    /// The value of each column, by its index.
    pub solution: Vec<Fraction>,
    /// The work of finding it.
    pub work: u64,
}

/// What a final check makes of a candidate.
pub enum Judgement {
    /// It leaves the candidate to the next. If none is left, the solution is the model.
    Passed,
    /// Values for the reals with which the assignment satisfies the formula.
    Model(Model),
    /// It has added clauses that exclude the candidate.
    Refined,
    GaveUp,
}

pub trait FinalCheck {
    fn check(&mut self, driver: &mut Driver, candidate: &Candidate) -> Interruptible<Judgement>;
}

/// How the loop has ended.
#[derive(Debug)]
pub enum Outcome {
    Model(Model),
    /// The positions of assumptions that allow no model.
    Failed(Vec<usize>),
    /// A final check has given up.
    Undecided,
}

impl Driver {
    pub fn new(integers: &Integers, strategy: Strategy) -> Driver {
        Driver { abstraction: Abstraction::new(integers, strategy), skeleton: Skeleton::default() }
    }

    /// A driver for the conjunction of `assertions`.
    pub fn of(
        formulas: &Formulas,
        assertions: &[Formula],
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<Driver> {
        let mut driver = Driver::new(integers, strategy);
        driver.skeleton.add_clauses(
            formulas,
            &formulas.conjuncts(assertions),
            &mut driver.abstraction,
        )?;
        Ok(driver)
    }

    /// The number of variables and clauses that it has ever been given, to compare with [`Skeleton::needed`].
    pub fn size(&self) -> usize {
        self.abstraction.theory.variable_count() + self.skeleton.clause_count()
    }

    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        checks: &mut [&mut dyn FinalCheck],
    ) -> Interruptible<Outcome> {
        loop {
            let start = work_done();
            let assignment = match self.abstraction.propose(assumptions)? {
                Proposal::Assignment(assignment) => assignment,
                Proposal::Failed(failed) => {
                    return Ok(Outcome::Failed(positions(assumptions, failed)));
                }
            };
            let solution = self.abstraction.theory.simplex.solution();
            let candidate =
                Candidate { assumptions, assignment, solution, work: work_done() - start };
            let reals = match self.judge(&candidate, checks)? {
                Judgement::Refined => continue,
                Judgement::GaveUp => return Ok(Outcome::Undecided),
                Judgement::Model(reals) => reals,
                Judgement::Passed => self.abstraction.theory.columns.model(&candidate.solution),
            };
            return Ok(Outcome::Model(self.skeleton.complete(reals, &candidate.assignment)));
        }
    }

    fn judge(
        &mut self,
        candidate: &Candidate,
        checks: &mut [&mut dyn FinalCheck],
    ) -> Interruptible<Judgement> {
        for check in checks {
            match check.check(self, candidate)? {
                Judgement::Passed => {}
                judgement => return Ok(judgement),
            }
        }
        Ok(Judgement::Passed)
    }
}

/// Of two assumptions with one literal, the first stands for both.
fn positions(assumptions: &[Literal], mut failed: Vec<Literal>) -> Vec<usize> {
    failed.sort_unstable();
    failed.dedup();
    let mut is_first = vec![true; failed.len()];
    let is_failed = |&at: &usize| {
        failed.binary_search(&assumptions[at]).is_ok_and(|own| std::mem::take(&mut is_first[own]))
    };
    (0..assumptions.len()).filter(is_failed).collect()
}

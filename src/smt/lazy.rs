//! The lazy loop: a core proposes an assignment, and the theory checks the literals that matter.

use super::abstraction::{Abstraction, Coupling};
use super::literal::Literal;
use super::skeleton::Skeleton;
use crate::budget::{Counter, Interruptible, count};
use crate::formula::{Constraint, Formula, Formulas, Model};
use crate::theory::{Feasibility, Pipeline, Strategy};

/// Formulas with more nodes get the core with partial checks.
const LARGE: usize = 200;

pub struct LazyLoop {
    abstraction: Abstraction,
    skeleton: Skeleton,
}

impl LazyLoop {
    pub fn new(
        formulas: &Formulas,
        assertions: &[Formula],
        assumptions: &[Formula],
    ) -> Interruptible<LazyLoop> {
        let size = formulas.descendants(&[assertions, assumptions].concat()).len();
        let coupling = if size > LARGE { Coupling::Eager } else { Coupling::Lazy };
        let mut abstraction = Abstraction::new(coupling);
        let skeleton = Skeleton::encode(formulas, assertions, assumptions, &mut abstraction)?;
        Ok(LazyLoop { abstraction, skeleton })
    }

    /// A model, or the positions of assumptions that allow none. After a stop it can go on.
    pub fn run(
        &mut self,
        pipeline: &mut Pipeline,
        strategy: Strategy,
    ) -> Interruptible<Result<Model, Vec<usize>>> {
        let assumptions = &self.skeleton.optional;
        loop {
            let candidate = match self.abstraction.solve(assumptions)? {
                Ok(candidate) => candidate,
                Err(failed) => return Ok(Err(positions(assumptions, failed))),
            };
            let assignment = &candidate.assignment;
            let (literals, constraints) =
                self.skeleton.justify(assignment, assumptions, difficulty);
            match pipeline.check(&constraints, strategy)? {
                Feasibility::Feasible(model) => {
                    return Ok(Ok(self.skeleton.complete(model, assignment)));
                }
                Feasibility::Infeasible(core) => {
                    count(Counter::TheoryLemmas, 1);
                    let clause: Vec<Literal> = core.iter().map(|&at| !literals[at]).collect();
                    self.abstraction.add_clause(&clause);
                }
            }
        }
    }
}

pub(super) fn difficulty(constraint: &Constraint) -> u32 {
    constraint.poly.total_degree().saturating_pow(3)
}

fn positions(assumptions: &[Literal], mut failed: Vec<Literal>) -> Vec<usize> {
    failed.sort_unstable();
    (0..assumptions.len()).filter(|&at| failed.binary_search(&assumptions[at]).is_ok()).collect()
}

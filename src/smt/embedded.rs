//! The theory of the CDCL(T) loop, for a loop that is somebody else's.

use super::arithmetic::Arithmetic;
use super::literal::Literal;
use super::sat::{Conflict, Theory};
use crate::algebra::Var;
use crate::budget::Interruptible;
use crate::cad::cell::Sides;
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;
use crate::theory::{Feasibility, Pipeline};

/// A stack of constraints. The simplex follows it, as it follows a core, and a decomposition has the last word.
/// Conflicts are given by ascending positions.
#[derive(Debug)]
pub struct EmbeddedTheory {
    arithmetic: Arithmetic,
    pipeline: Pipeline,
    constraints: Vec<Constraint>,
    literals: Vec<Literal>,
    /// The number of constraints before each scope.
    scopes: Vec<usize>,
    /// The position of the first constraint that the simplex has refused, and why. It is not told the later ones.
    refusal: Option<(usize, Conflict)>,
}

impl Default for EmbeddedTheory {
    fn default() -> EmbeddedTheory {
        let (mut arithmetic, mut pipeline) = (Arithmetic::default(), Pipeline::default());
        let truth = arithmetic.add_variable();
        debug_assert_eq!(truth, Literal::TRUE);
        pipeline.decomposition.keeps_cover = true;
        let (constraints, literals, scopes, refusal) = Default::default();
        EmbeddedTheory { arithmetic, pipeline, constraints, literals, scopes, refusal }
    }
}

impl EmbeddedTheory {
    pub fn assert(&mut self, constraint: Constraint) {
        let literal = self.arithmetic.literal(&constraint);
        self.arithmetic.enforce(literal);
        if self.refusal.is_none() {
            let outcome = if literal == !Literal::TRUE {
                Err(vec![literal])
            } else {
                self.arithmetic.assert(literal)
            };
            self.refusal = outcome.err().map(|conflict| (self.literals.len(), conflict));
        }
        self.constraints.push(constraint);
        self.literals.push(literal);
    }

    pub fn push(&mut self) {
        self.scopes.push(self.constraints.len());
        self.arithmetic.push();
    }

    /// The number of constraints that are left, or `None` if no scope is open.
    pub fn pop(&mut self) -> Option<usize> {
        let height = self.scopes.pop()?;
        self.arithmetic.pop_to(self.scopes.len());
        self.constraints.truncate(height);
        self.literals.drain(height..).for_each(|literal| _ = self.arithmetic.release(literal));
        self.refusal.take_if(|(position, _)| *position >= height);
        Some(height)
    }

    /// A conflict that shows with each monomial taken as a variable, and without the disequations.
    pub fn linear_conflict(&mut self) -> Interruptible<Option<Vec<usize>>> {
        let conflict = match &self.refusal {
            Some((_, conflict)) => Some(conflict.clone()),
            None => self.arithmetic.check(false)?.err(),
        };
        Ok(conflict.map(|mut missing| {
            missing.sort_unstable();
            missing.dedup();
            let is_first = |&at: &usize| {
                missing.binary_search(&self.literals[at]).map(|own| missing.remove(own)).is_ok()
            };
            (0..self.literals.len()).filter(is_first).collect()
        }))
    }

    /// The verdict, and for a conflict the cells that cover the space.
    pub fn check(&mut self, strategy: Strategy) -> Interruptible<(Feasibility, Vec<Sides>)> {
        // The steps before the decomposition would leave no cells.
        let verdict =
            self.pipeline.check(&self.constraints, Strategy { simplifies: false, ..strategy })?;
        Ok((verdict, std::mem::take(&mut self.pipeline.decomposition.cover)))
    }

    /// See [`Decomposition::explain`](crate::theory::Decomposition::explain).
    pub fn explain(
        &mut self,
        vars: &[Var],
        point: &Model,
        strategy: Strategy,
    ) -> Interruptible<Option<(Sides, Vec<usize>)>> {
        self.pipeline.decomposition.explain(&self.constraints, vars, point, strategy)
    }
}

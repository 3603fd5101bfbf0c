//! Looks for structure in a problem before the methods for an optimum get it.

use super::composition::Composition;
use super::problem::{Problem, Restated};
use super::signs::without_evident;
use super::tuning::MOST_NESTING;
use crate::extensions::{Prepared, prepare};
use crate::solver::Context;
use crate::term::{Attempt, Reason};

impl Context {
    /// Improves a problem until its optimum is exact or within the gap.
    pub(super) fn solve_problem(&mut self, problem: &mut Problem) -> Attempt<()> {
        if !self.options.simplify {
            return self.solve_as_stated(problem);
        }
        let Prepared { assertions, subject, macros } =
            prepare(&mut self.terms, &problem.roots, problem.gain.term)?;
        // Ordinary notation asserts the domain of a root, even of a sum of squares.
        problem.roots = without_evident(&self.terms, &assertions, true)?;
        problem.gain.term = subject;
        let outcome = self.solve_nested(problem, 0);
        problem.model()?.macros.0.extend(macros.0);
        outcome
    }

    /// The same for prepared terms, which so many restatements have led to.
    fn solve_nested(&mut self, problem: &mut Problem, depth: usize) -> Attempt<()> {
        problem.optimality = None;
        match self.solve_restated(problem, depth) {
            Ok(Restated::Solved) => Ok(()),
            Err(reason) if reason.is_limit() || reason == Reason::InvalidModel => Err(reason),
            // What stands in the way of a piece, such as a division by zero, may not matter to the whole.
            Ok(Restated::Inapplicable) | Err(_) => self.solve_as_stated(problem),
        }
    }

    fn solve_restated(&mut self, problem: &mut Problem, depth: usize) -> Attempt<Restated> {
        if depth < MOST_NESTING {
            if let Some(composition) = self.decompose(problem)? {
                let solve = |own: &mut Context, part: &mut _| own.solve_nested(part, depth + 1);
                return composition.solve(self, problem, &solve).map(|()| Restated::Solved);
            }
            let solve = |own: &mut Context, inner: &mut _| own.solve_restated(inner, depth + 1);
            if self.solve_without_definitions(problem, solve)? == Restated::Solved {
                return Ok(Restated::Solved);
            }
        }
        match self.solve_by_cores(problem)? {
            Restated::Inapplicable => self.solve_by_epigraphs(problem),
            solved => Ok(solved),
        }
    }

    fn decompose(&mut self, problem: &mut Problem) -> Attempt<Option<Composition>> {
        match self.independent_parts(problem)? {
            None => self.peeled(problem),
            parts => Ok(parts),
        }
    }
}

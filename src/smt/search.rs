//! Checks of a list of assertions, and what is kept between them.

use super::lazy::LazyLoop;
use crate::budget::{Interruptible, with_work_limit, work_done};
use crate::formula::{Constraint, Formula, Formulas, Model};
use crate::simplify;
use crate::theory::{Feasibility, Pipeline, Strategy};

/// The least work that is spent on finding the assumptions that matter.
const CORE_WORK: u64 = 2_000_000;

/// Decides formulas of one [`Formulas`] store, and keeps what it learns for the next check.
#[derive(Debug, Default)]
pub struct Search {
    pipeline: Pipeline,
    last_model: Option<Model>,
}

impl Search {
    /// A model of all `assertions`, or `None` if there is none. They hold no quantifier and no indexed root.
    pub fn check(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        if let Some(model) = &self.last_model
            && model.satisfies(formulas, assertions)?
        {
            return Ok(Some(model.clone()));
        }
        let formula = formulas.and(assertions.iter().copied());
        let reduction = simplify::reduce(formulas, formula)?;
        let Some(model) = self.solve(formulas, reduction.formula, strategy)? else {
            return Ok(None);
        };
        self.last_model = Some(reduction.restore(formulas, model)?);
        Ok(self.last_model.clone())
    }

    /// The positions of `assumptions` that conflict with `assertions`, or `None` if all hold together.
    pub fn failed_assumptions(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        assumptions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Vec<usize>>> {
        // The answer comes from the full search, which may rewrite across assumptions.
        let start = work_done();
        if self.check(formulas, &[assertions, assumptions].concat(), strategy)?.is_some() {
            return Ok(None);
        }
        let traced = with_work_limit(CORE_WORK.max(2 * (work_done() - start)), || {
            LazyLoop::new(formulas, assertions, assumptions)?.run(&mut self.pipeline, strategy)
        })?;
        Ok(Some(traced.and_then(Result::err).unwrap_or_else(|| (0..assumptions.len()).collect())))
    }

    fn solve(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let conjuncts = formulas.conjuncts(&[formula]).into_iter();
        let plain: Option<Vec<Constraint>> = conjuncts.map(|c| formulas.as_constraint(c)).collect();
        match plain {
            _ if formula == Formula::FALSE => Ok(None),
            Some(constraints) => Ok(match self.pipeline.check(&constraints, strategy)? {
                Feasibility::Feasible(model) => Some(model),
                Feasibility::Infeasible(_) => None,
            }),
            None => {
                let mut lazy = LazyLoop::new(formulas, &[formula], &[])?;
                Ok(lazy.run(&mut self.pipeline, strategy)?.ok())
            }
        }
    }
}

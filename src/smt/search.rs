//! Checks of a list of assertions, and what is kept between them.

use super::features::{Class, classify};
use super::lazy::{LazyLoop, Outcome};
use super::methods::Check;
use super::recent::RecentModels;
use super::tuning::{CORE_WORK, FAVOUR, LONG_POLYNOMIAL};

use crate::budget::{Interruptible, finds_no_fault, with_work_limit, work_done};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::rewrite;
use crate::schedule::{Engine, Plan, Strategy, Workspace};
use crate::theory::{Pipeline, intervals};

/// Decides formulas of one [`Formulas`] store, and keeps what it learns for the next check.
#[derive(Debug, Default)]
pub struct Search {
    /// Variables may join them until they first occur in a check.
    pub integers: Integers,
    pipeline: Pipeline,
    models: RecentModels,
    factors: rewrite::Factors,
    /// The method that decided the last search.
    winner: Option<&'static str>,
}

impl Search {
    pub fn over(integers: Integers) -> Search {
        Search { integers, ..Search::default() }
    }
    /// A model of all `assertions`, or `None` if there is none. They hold no quantifier and no indexed root.
    pub fn check(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        if let Some(model) = self.models.find(formulas, assertions)?
            && self.integers.admit(&model)
        {
            return Ok(Some(model));
        }
        let (start, formula) = (work_done(), formulas.and(assertions.iter().copied()));
        let model = self.search(formulas, formula, strategy)?;
        debug_assert!(
            model.iter().all(|model| finds_no_fault(|| model.satisfies(formulas, assertions))),
            "a model was restored wrongly"
        );
        self.models.record(model.as_ref(), assertions, work_done() - start);
        Ok(model)
    }

    fn search(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        if strategy.engine == Engine::Auto && is_plainly_false(formulas, formula)? {
            return Ok(None);
        }
        let reduction = rewrite::reduce(formulas, formula, &self.integers, &mut self.factors)?;
        let model = match reduction.formula.as_constant() {
            Some(truth) => truth.then(Model::default),
            None => self.schedule(formulas, reduction.formula, strategy)?,
        };
        model.map(|model| reduction.restore(formulas, model)).transpose()
    }

    fn schedule(
        &mut self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let query = &Check { integers: self.integers.within(formulas, formula) };
        let (class, unit) = classify(formulas, formula, &query.integers, strategy.engine)?;
        let mut plan = Plan::new(class, unit, strategy);
        if class == Class::Small {
            plan.put_first("complete", 1);
        }
        if let Some(winner) = self.winner {
            plan.put_first(winner, FAVOUR);
        }
        let (verdict, winner) = plan.run(
            formula,
            &mut Workspace { query, store: formulas, memory: &mut self.pipeline, strategy },
        )?;
        self.winner = Some(winner);
        Ok(verdict.model())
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
            let mut lazy =
                LazyLoop::new(formulas, assertions, assumptions, &Integers::default(), strategy)?;
            lazy.run(|constraints| self.pipeline.check(constraints, strategy).map(Some))
        })?;
        Ok(Some(match traced {
            Some(Outcome::Failed(positions)) => positions,
            _ => (0..assumptions.len()).collect(),
        }))
    }
}

/// Whether intervals refute the atoms among the conjuncts. That is worth a look before long ones are factored.
fn is_plainly_false(formulas: &Formulas, formula: Formula) -> Interruptible<bool> {
    let atoms = formulas.atomic_conjuncts(&[formula]);
    let has_long = atoms.iter().any(|atom| atom.poly.terms().len() > LONG_POLYNOMIAL);
    Ok(has_long && intervals::refute(&atoms)?.is_some())
}

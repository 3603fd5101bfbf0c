//! Checks of a list of assertions, and what is kept between them.

use super::dialogue::Dialogue;
use super::features::{Class, classify, is_system};
use super::live::Premise;
use super::methods::Check;
use super::recent::RecentModels;
use super::tuning::{FAVOUR, LONG_POLYNOMIAL, SYSTEM_FAVOUR};
use crate::algebra::Point;
use crate::budget::{Interruptible, Stop, finds_no_fault, with_work_limit, work_done};
use crate::formula::{Formula, Formulas, Integers, Model, Stack};
use crate::rewrite;
use crate::schedule::{Engine, Plan, Strategy, Verdict, Workspace};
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
        match self.recent_model(formulas, assertions, strategy)? {
            None => self.race(formulas, assertions, strategy),
            model => Ok(model),
        }
    }

    /// The same for the next check of a dialogue. The live search goes first, and only then is the whole stack
    /// simplified and raced.
    pub fn continue_dialogue(
        &mut self,
        dialogue: &mut Dialogue,
        formulas: &mut Formulas,
        premises: &Stack<Premise>,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let model = self.next_check(dialogue, formulas, premises, strategy)?;
        dialogue.has_begun = true;
        Ok(model)
    }

    fn next_check(
        &mut self,
        dialogue: &mut Dialogue,
        formulas: &mut Formulas,
        premises: &Stack<Premise>,
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let all = || Vec::from_iter(premises.iter().map(|premise| premise.formula));
        let start = work_done();
        dialogue.follow(formulas, premises, &self.integers, strategy)?;
        // The simplex finds its last solution again for less than a look at each assertion.
        let assertions = (!dialogue.is_live_and_linear()).then(all);
        if let Some(assertions) = &assertions {
            if let model @ Some(_) = self.recent_model(formulas, assertions, strategy)? {
                return Ok(model);
            }
            let work = dialogue.budget().filter(|_| strategy.engine == Engine::Auto);
            let extend = || self.extended_model(formulas, assertions, strategy);
            match work
                .map_or(Ok(None), |work| with_work_limit(work / 2, extend).map(Option::flatten))
            {
                Ok(Some(model)) => {
                    self.models.record(Some(&model), assertions, work_done() - start);
                    return Ok(Some(model));
                }
                Ok(None) | Err(Stop::Size) => {}
                Err(stop) => return Err(stop),
            }
        }
        let verdict = dialogue.ask_live(formulas, &mut self.pipeline, &self.integers, strategy)?;
        if let Some(model) = verdict.map(Verdict::model) {
            assertions.inspect(|all| self.models.record(model.as_ref(), all, work_done() - start));
            return Ok(model);
        }
        let start = work_done();
        let model = self.race(formulas, &assertions.unwrap_or_else(all), strategy)?;
        dialogue.hear_race(formulas, model.as_ref(), work_done() - start);
        Ok(model)
    }

    fn recent_model(
        &mut self,
        formulas: &Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        if !strategy.simplifies {
            return Ok(None);
        }
        Ok(self.models.find(formulas, assertions)?.filter(|model| self.integers.admit(model)))
    }

    /// The latest model, with values for the variables that are new. An unrolling often has one, at the price of a step.
    fn extended_model(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let Some((model, new)) = self.models.nearly_fitting(assertions)? else { return Ok(None) };
        let reals = formulas.free_variables(new).reals;
        if reals.iter().all(|&var| model.has_real(var)) {
            return Ok(None);
        }
        let mut model = model.clone();
        let mut conjuncts = new.to_vec();
        for (var, value) in reals
            .into_iter()
            .filter(|&var| model.has_real(var))
            .map(|var| (var, model.coordinate(var)))
        {
            conjuncts.push(formulas.has_value(var, value)?);
        }
        let (step, winner) = (formulas.and(conjuncts), self.winner);
        let found = self.search(formulas, step, strategy.nested());
        self.winner = winner;
        let Some(found) = found? else { return Ok(None) };
        model.extend(found);
        // The older assertions may have a variable that has counted as zero, or a Boolean one that has changed.
        Ok((self.integers.admit(&model) && model.satisfies(formulas, assertions)?).then_some(model))
    }

    fn race(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let (start, formula) = (work_done(), formulas.and(assertions.iter().copied()));
        if !strategy.is_nested {
            formulas.note_size(formula);
        }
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
        if !strategy.simplifies {
            return match formula.as_constant() {
                Some(truth) => Ok(truth.then(Model::default)),
                None => self.schedule(formulas, formula, strategy),
            };
        }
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
        let (class, unit) = classify(formulas, formula, &query.integers, strategy)?;
        let mut plan = Plan::new(class, unit, strategy);
        if query.integers.is_empty() && is_system(formulas, formula) {
            plan.put_first("groebner", SYSTEM_FAVOUR);
        }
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
}

/// Whether intervals refute the atoms among the conjuncts. That is worth a look before long ones are factored.
fn is_plainly_false(formulas: &Formulas, formula: Formula) -> Interruptible<bool> {
    let atoms = formulas.atomic_conjuncts(&[formula]);
    let has_long = atoms.iter().any(|atom| atom.poly.terms().len() > LONG_POLYNOMIAL);
    Ok(has_long && intervals::refute(&atoms)?.is_some())
}

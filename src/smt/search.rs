//! Checks of a list of assertions, and what is kept between them.

use super::driver::Outcome;
use super::features::{Class, classify};
use super::live::{LiveSearch, Premise};
use super::methods::Check;
use super::recent::RecentModels;
use super::tuning::{
    FAVOUR, INTEGER_WORK, LINEAR_WORK, LIVE_PATIENCE, LIVE_WORK, LONG_POLYNOMIAL, MOST_SETBACKS,
    NEW_SHARE, WORK_PER_LITERAL,
};

use crate::algebra::Point;
use crate::budget::{
    self, Interruptible, MovingAverage, Stop, finds_no_fault, with_work_limit, work_done,
};
use crate::formula::{Formula, Formulas, Integers, Model, Stack};
use crate::rewrite;
use crate::schedule::{Choice, Engine, Kind, Plan, Strategy, Verdict, Workspace};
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

/// The name of the live search in the statistics.
const LIVE: &str = "live";

/// What one series of checks keeps beside a [`Search`]. It stays on one thread, as varisat must.
#[derive(Default)]
pub struct Dialogue {
    /// Whether the live search is to go first. It does from the second check on.
    pub has_begun: bool,
    /// Whether the next model is to have as few equal values as it can.
    pub spreads: bool,
    live: Option<LiveSearch>,
    /// The work of the race, on average and the last time.
    race_work: MovingAverage,
    last_race_work: u64,
    /// Each halves the budget of the live search. A failure adds one, and a success takes one away.
    setbacks: u32,
    /// The positions of the premises that the last check has needed beside the lasting ones and the lemmas, if it
    /// was the live search that refuted them.
    pub failed: Option<Vec<usize>>,
}

impl Dialogue {
    /// The work after which the race is likely to be the better way.
    fn budget(&self, live: &LiveSearch) -> u64 {
        let race = self.race_work.get().max(self.last_race_work);
        let own = match live.is_linear() {
            true if live.has_integers() => INTEGER_WORK,
            true => LINEAR_WORK,
            false => LIVE_WORK,
        };
        (own + WORK_PER_LITERAL * live.weight() as u64 + LIVE_PATIENCE * race) >> self.setbacks
    }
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
        match self.recent_model(formulas, assertions)? {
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
        let all = || Vec::from_iter(premises.iter().map(|premise| premise.formula));
        let is_wanted =
            matches!(strategy.methods.choice(Kind::Check, 0), Choice::ByTable | Choice::Omitted);
        let (mut live, start) = (dialogue.live.take(), work_done());
        let spreads = std::mem::take(&mut dialogue.spreads);
        dialogue.failed = None;
        if dialogue.has_begun && is_wanted {
            live = Some(LiveSearch::follow(live, formulas, premises, &self.integers, strategy)?);
        } else {
            live = None;
        }
        // The simplex finds its last solution again for less than a look at each assertion.
        let assertions = live.as_ref().is_none_or(|live| !live.is_linear()).then(all);
        let work = live.as_ref().map(|live| dialogue.budget(live));
        dialogue.live = live;
        if let Some(assertions) = &assertions
            && let model @ Some(_) = self.recent_model(formulas, assertions)?
        {
            dialogue.has_begun = true;
            return Ok(model);
        }
        if let Some((assertions, work)) = assertions.as_ref().zip(work)
            && strategy.engine == Engine::Auto
        {
            match with_work_limit(work / 2, || self.extended_model(formulas, assertions, strategy))
            {
                Ok(Some(Some(model))) => {
                    self.models.record(Some(&model), assertions, work_done() - start);
                    return Ok(Some(model));
                }
                Ok(_) | Err(Stop::Size) => {}
                Err(stop) => return Err(stop),
            }
        }
        if let Some((live, work)) = dialogue.live.as_mut().zip(work) {
            let mut solve = || {
                with_work_limit(work, || live.solve(&mut self.pipeline, &self.integers, spreads))
            };
            let outcome = if strategy.is_nested { solve() } else { budget::attribute(LIVE, solve) };
            let answer = match outcome {
                Ok(Some(Outcome::Model(model))) => Some(Verdict::Sat(model)),
                Ok(Some(Outcome::Failed(failed))) => {
                    dialogue.failed = Some(failed);
                    Some(Verdict::Unsat)
                }
                // Rewriting may avoid a number that was too long.
                Ok(Some(Outcome::Undecided) | None) | Err(Stop::Size) => None,
                Err(stop) => return Err(stop),
            };
            if let Some(model) = answer.map(Verdict::model) {
                dialogue.setbacks = dialogue.setbacks.saturating_sub(1);
                assertions
                    .iter()
                    .for_each(|all| self.models.record(model.as_ref(), all, work_done() - start));
                if !strategy.is_nested {
                    budget::note_decision(LIVE, work_done() - start);
                }
                return Ok(model);
            }
            dialogue.setbacks = MOST_SETBACKS.min(dialogue.setbacks + 1);
        }
        let start = work_done();
        let model = self.race(formulas, &assertions.unwrap_or_else(all), strategy)?;
        dialogue.has_begun = true;
        dialogue.last_race_work = work_done() - start;
        dialogue.race_work.add(dialogue.last_race_work);
        Ok(model)
    }

    fn recent_model(
        &mut self,
        formulas: &Formulas,
        assertions: &[Formula],
    ) -> Interruptible<Option<Model>> {
        Ok(self.models.find(formulas, assertions)?.filter(|model| self.integers.admit(model)))
    }

    /// The latest model, with values for the variables that are new. An unrolling often has one, at the price of a step.
    fn extended_model(
        &mut self,
        formulas: &mut Formulas,
        assertions: &[Formula],
        strategy: Strategy,
    ) -> Interruptible<Option<Model>> {
        let latest = self.models.latest(assertions)?;
        let Some((mut model, new)) =
            latest.filter(|(_, new)| NEW_SHARE * new.len() <= assertions.len())
        else {
            return Ok(None);
        };
        let reals = formulas.free_variables(new).reals;
        if reals.iter().all(|&var| model.has_real(var)) {
            return Ok(None);
        }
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
}

/// Whether intervals refute the atoms among the conjuncts. That is worth a look before long ones are factored.
fn is_plainly_false(formulas: &Formulas, formula: Formula) -> Interruptible<bool> {
    let atoms = formulas.atomic_conjuncts(&[formula]);
    let has_long = atoms.iter().any(|atom| atom.poly.terms().len() > LONG_POLYNOMIAL);
    Ok(has_long && intervals::refute(&atoms)?.is_some())
}

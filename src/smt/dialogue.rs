//! When the live search goes first in a series of checks, and for how long.

use super::driver::Outcome;
use super::live::{LiveSearch, Premise};
use super::tuning::{
    INTEGER_WORK, LINEAR_WORK, LIVE_PATIENCE, LIVE_WORK, MOST_SETBACKS, WORK_PER_LITERAL,
};
use crate::budget::{self, Interruptible, MovingAverage, Stop, with_work_limit, work_done};
use crate::formula::{Formulas, Integers, Model, Stack};
use crate::schedule::{Choice, Kind, Strategy, Verdict};
use crate::theory::Pipeline;

/// The name of the live search in the statistics.
const LIVE: &str = "live";

/// What one series of checks keeps beside a [`Search`](super::Search). It stays on one thread, as varisat must.
#[derive(Default)]
pub struct Dialogue {
    /// Whether the live search is to go first. Each answer sets it, and whoever keeps the dialogue may know better.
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
    /// Begins a check: brings the live search up to date, if it is to go first.
    pub(super) fn follow(
        &mut self,
        formulas: &Formulas,
        premises: &Stack<Premise>,
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<()> {
        let old = self.live.take();
        self.failed = None;
        let is_wanted =
            matches!(strategy.methods.choice(Kind::Check, 0), Choice::ByTable | Choice::Omitted);
        if self.has_begun && is_wanted && strategy.simplifies {
            self.live = Some(LiveSearch::follow(old, formulas, premises, integers, strategy)?);
        }
        Ok(())
    }

    pub(super) fn is_live_and_linear(&self) -> bool {
        self.live.as_ref().is_some_and(LiveSearch::is_linear)
    }

    /// The work after which the race is likely to be the better way, if there is a live search.
    pub(super) fn budget(&self) -> Option<u64> {
        let (live, race) = (self.live.as_ref()?, self.race_work.get().max(self.last_race_work));
        let own = match live.is_linear() {
            true if live.has_integers() => INTEGER_WORK,
            true => LINEAR_WORK,
            false => LIVE_WORK,
        };
        Some(
            (own + WORK_PER_LITERAL * live.weight() as u64 + LIVE_PATIENCE * race) >> self.setbacks,
        )
    }

    /// The answer of the live search, if it has one within its budget.
    pub(super) fn ask_live(
        &mut self,
        formulas: &Formulas,
        pipeline: &mut Pipeline,
        integers: &Integers,
        strategy: Strategy,
    ) -> Interruptible<Option<Verdict<Model>>> {
        let (start, spreads) = (work_done(), std::mem::take(&mut self.spreads));
        let Some((work, live)) = self.budget().zip(self.live.as_mut()) else { return Ok(None) };
        let mut solve = || with_work_limit(work, || live.solve(pipeline, integers, spreads));
        let verdict =
            match if strategy.is_nested { solve() } else { budget::attribute(LIVE, solve) } {
                Ok(Some(Outcome::Model(model))) => Verdict::Sat(model),
                Ok(Some(Outcome::Failed(failed))) => {
                    live.learn_refutation(formulas, Some(&failed));
                    self.failed = Some(failed);
                    Verdict::Unsat
                }
                // Rewriting may avoid a number that was too long.
                Ok(Some(Outcome::Undecided) | None) | Err(Stop::Size) => {
                    self.setbacks = MOST_SETBACKS.min(self.setbacks + 1);
                    return Ok(None);
                }
                Err(stop) => return Err(stop),
            };
        self.setbacks = self.setbacks.saturating_sub(1);
        if !strategy.is_nested {
            budget::note_decision(LIVE, work_done() - start);
        }
        Ok(Some(verdict))
    }

    /// Hears what the race has found, and for how much work.
    pub(super) fn hear_race(&mut self, formulas: &Formulas, model: Option<&Model>, work: u64) {
        if let (None, Some(live)) = (model, &mut self.live) {
            live.learn_refutation(formulas, None);
        }
        self.last_race_work = work;
        self.race_work.add(work);
    }
}

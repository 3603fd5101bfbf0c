//! Whether to sample the variables of new literals first: a bandit problem with two arms.
//!
//! The projections of the higher levels then stay the same from check to check. But the order may
//! be a poor one, so the choice follows the work that each way has taken.

use rustc_hash::FxHashMap;

use crate::budget::MovingAverage;
use crate::formula::Formula;
use crate::theory::tuning::{EXPLORATION, FAMILIAR_AFTER};

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// The work of a check.
    recent: MovingAverage,
    total: u64,
}

impl Record {
    fn add(&mut self, work: u64) {
        self.recent.add(work);
        self.total = self.total.saturating_add(work);
    }
}

#[derive(Debug, Default)]
pub struct OrderBandit {
    /// The number of checks that each literal has been in.
    uses: FxHashMap<Formula, usize>,
    /// For the usual order, and for new variables first.
    records: [Record; 2],
    /// The way of the present check, if it had a choice, and its work so far.
    present: Option<(bool, u64)>,
}

impl OrderBandit {
    /// Begins a check, and returns those of its literals that are not yet familiar.
    pub fn new_among(&mut self, literals: &[Formula]) -> Vec<Formula> {
        if let Some((was_new_first, work)) = self.present.take() {
            self.records[usize::from(was_new_first)].add(work);
        }
        let is_new = |literal: &Formula| {
            let uses = self.uses.entry(*literal).or_default();
            *uses += 1;
            *uses <= FAMILIAR_AFTER
        };
        literals.iter().copied().filter(is_new).collect()
    }

    pub fn puts_new_first(&mut self) -> bool {
        let seems_better = self.records[1].recent < self.records[0].recent;
        let [better, worse] =
            [seems_better, !seems_better].map(|way| self.records[usize::from(way)]);
        let is_time_to_explore = worse.total.saturating_mul(EXPLORATION) < better.total;
        let new_first = seems_better != is_time_to_explore;
        self.present = Some((new_first, 0));
        new_first
    }

    /// Hears of more work of the present check, which may be stopped and go on.
    pub fn record(&mut self, work: u64) {
        if let Some((_, so_far)) = &mut self.present {
            *so_far += work;
        }
    }
}

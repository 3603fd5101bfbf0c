//! Whether to sample the variables of new literals first.
//!
//! The projections of the higher levels then stay the same from check to check. But the order may
//! be a poor one, so the choice follows the work that each way has taken.

use rustc_hash::FxHashMap;

use crate::formula::Formula;

/// A literal is familiar after this many checks.
const FAMILIAR_AFTER: usize = 4;
/// The way that seems worse still gets one part of the work for so many of the other.
const EXPLORATION: u64 = 8;

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// A moving average of the work of a check.
    recent: u64,
    total: u64,
}

#[derive(Debug, Default)]
pub struct Novelty {
    /// The number of checks that each literal has been in.
    uses: FxHashMap<Formula, usize>,
    /// For the usual order, and for new variables first.
    records: [Record; 2],
}

impl Novelty {
    /// Counts a check, and returns those of its literals that are not yet familiar.
    pub fn new_among(&mut self, literals: &[Formula]) -> Vec<Formula> {
        let is_new = |literal: &Formula| {
            let uses = self.uses.entry(*literal).or_default();
            *uses += 1;
            *uses <= FAMILIAR_AFTER
        };
        literals.iter().copied().filter(is_new).collect()
    }

    pub fn puts_new_first(&self) -> bool {
        let seems_better = self.records[1].recent < self.records[0].recent;
        let [better, worse] =
            [seems_better, !seems_better].map(|way| self.records[usize::from(way)]);
        seems_better != (worse.total.saturating_mul(EXPLORATION) < better.total)
    }

    pub fn record(&mut self, was_new_first: bool, work: u64) {
        let record = &mut self.records[usize::from(was_new_first)];
        record.recent =
            if record.total == 0 { work } else { record.recent - record.recent / 8 + work / 8 };
        record.total = record.total.saturating_add(work);
    }
}

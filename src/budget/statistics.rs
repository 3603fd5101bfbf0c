//! Counters that describe a run. They never steer it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::meter::with_current;

/// A quantity that is summed over a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// Truth-invariant cells that an exploration constructed.
    Cells,
    /// Sample coordinates that were chosen in a section.
    Sections,
    /// Symbolic intervals that were constructed.
    Intervals,
    /// Atoms in the results of elimination.
    Atoms,
    RootIsolationNanoseconds,
    /// Conjunctions that the lazy loop handed to the theory.
    TheoryChecks,
    /// Clauses that the theory handed back.
    TheoryLemmas,
}

const COUNTERS: usize = Counter::TheoryLemmas as usize + 1;

/// The value of every [`Counter`].
#[derive(Debug, Default)]
pub struct Statistics([AtomicU64; COUNTERS]);

impl Statistics {
    pub fn get(&self, counter: Counter) -> u64 {
        self.0[counter as usize].load(Ordering::Relaxed)
    }
}

/// Adds to a counter of the current budget.
pub fn count(counter: Counter, amount: u64) {
    with_current(|budget| {
        budget.statistics().0[counter as usize].fetch_add(amount, Ordering::Relaxed)
    });
}

/// Adds the nanoseconds that `task` takes to a counter.
pub fn timed<T>(counter: Counter, task: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = task();
    count(counter, start.elapsed().as_nanos() as u64);
    result
}

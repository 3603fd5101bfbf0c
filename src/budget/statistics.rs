//! Counters that describe a run. They never steer it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::Mutex;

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

/// The value of every [`Counter`], and what the methods have done.
#[derive(Debug, Default)]
pub struct Statistics {
    counters: [AtomicU64; COUNTERS],
    pub methods: Mutex<MethodLog>,
}

/// Methods go by their names. The queries that a method asks itself count as its own work.
#[derive(Debug, Default)]
pub struct MethodLog {
    pub work: BTreeMap<&'static str, u64>,
    pub running: Vec<&'static str>,
    /// A command may ask several queries. This has the work of the longest, and the method that answered it.
    pub decision: Option<(u64, &'static str)>,
    /// The best value of the objective that is being optimised, and the bound on it.
    pub bounds: Option<[f64; 2]>,
}

impl Statistics {
    pub(super) fn add(&self, counter: Counter, amount: u64) {
        self.counters[counter as usize].fetch_add(amount, Ordering::Relaxed);
    }

    pub fn get(&self, counter: Counter) -> u64 {
        self.counters[counter as usize].load(Ordering::Relaxed)
    }
}

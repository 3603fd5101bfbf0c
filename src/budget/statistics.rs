//! Counters that describe a run. They never steer it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use parking_lot::Mutex;

use super::meter::{with_current, work_done};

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
    pub fn get(&self, counter: Counter) -> u64 {
        self.counters[counter as usize].load(Ordering::Relaxed)
    }
}

/// Runs a turn of a method.
pub fn attribute<T>(method: &'static str, turn: impl FnOnce() -> T) -> T {
    with_log(|log| log.running.push(method));
    let (start, result) = (work_done(), turn());
    with_log(|log| {
        *log.work.entry(method).or_default() += work_done() - start;
        if let Some(at) = log.running.iter().position(|&other| other == method) {
            log.running.remove(at);
        }
    });
    result
}

/// Hears that a method has answered a query, which took `work` in all.
pub fn note_decision(method: &'static str, work: u64) {
    with_log(|log| log.decision = log.decision.max(Some((work, method))));
}

pub fn note_bounds(bounds: [f64; 2]) {
    with_log(|log| log.bounds = Some(bounds));
}

fn with_log(write: impl FnOnce(&mut MethodLog)) {
    with_current(|budget| write(&mut budget.statistics().methods.lock()));
}

/// Adds to a counter of the current budget.
pub fn count(counter: Counter, amount: u64) {
    with_current(|budget| {
        budget.statistics().counters[counter as usize].fetch_add(amount, Ordering::Relaxed)
    });
}

/// Adds the nanoseconds that `task` takes to a counter.
pub fn timed<T>(counter: Counter, task: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = task();
    count(counter, start.elapsed().as_nanos() as u64);
    result
}

//! Counters that describe a run. They never steer it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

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
    /// Those that are no section.
    Sectors,
    /// Those sectors that have a closed bound.
    ClosedSectors,
    /// Atoms in the results of elimination.
    Atoms,
    RootIsolationNanoseconds,
    /// With the factoring.
    ProjectionNanoseconds,
    SignNanoseconds,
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
    /// The names of the variables by their indices, while somebody watches the run.
    pub legend: Mutex<BTreeMap<usize, String>>,
}

/// Methods go by their names. The queries that a method asks itself count as its own work.
#[derive(Debug, Default)]
pub struct MethodLog {
    pub work: BTreeMap<&'static str, u64>,
    pub running: Vec<&'static str>,
    /// A command may ask several queries. This has the work of the longest, and the method that answered it.
    pub decision: Option<(u64, &'static str)>,
    /// The most that one of them was given.
    pub input: InputSize,
    /// The best value of the objective that is being optimised, and the bound on it.
    pub bounds: Option<[f64; 2]>,
    /// What leads from the bounds on a piece of the objective to those, the outermost first.
    pub(super) maps: Vec<BoundsMap>,
    cleared: Option<Instant>,
}

pub(super) struct BoundsMap(pub Box<dyn Fn([f64; 2]) -> [f64; 2] + Send>);

impl std::fmt::Debug for BoundsMap {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("BoundsMap")
    }
}

/// The features of a formula that the paper's appendix reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct InputSize {
    pub nodes: usize,
    /// The greatest degree of a polynomial in one variable.
    pub degree: u32,
}

/// The statistics of a stretch of time.
#[derive(Clone, Debug, Default)]
pub struct Report {
    counters: [u64; COUNTERS],
    pub work: BTreeMap<&'static str, u64>,
    pub decided_by: Option<&'static str>,
    pub input: InputSize,
    pub time: Duration,
}

impl Statistics {
    pub(super) fn add(&self, counter: Counter, amount: u64) {
        self.counters[counter as usize].fetch_add(amount, Ordering::Relaxed);
    }

    pub fn get(&self, counter: Counter) -> u64 {
        self.counters[counter as usize].load(Ordering::Relaxed)
    }

    /// Starts the counters and the clock.
    pub fn clear(&self) {
        self.rewind(&Report::default());
        *self.methods.lock() = MethodLog { cleared: Some(Instant::now()), ..MethodLog::default() };
    }

    /// Sets the counters back to those of a report.
    pub(super) fn rewind(&self, to: &Report) {
        for (counter, &value) in self.counters.iter().zip(&to.counters) {
            counter.store(value, Ordering::Relaxed);
        }
    }

    /// All since they were cleared.
    pub fn report(&self) -> Report {
        let log = self.methods.lock();
        Report {
            counters: self.counters.each_ref().map(|counter| counter.load(Ordering::Relaxed)),
            work: log.work.clone(),
            decided_by: log.decision.map(|(_, method)| method),
            input: log.input,
            time: log.cleared.map(|start| start.elapsed()).unwrap_or_default(),
        }
    }
}

impl Report {
    pub fn get(&self, counter: Counter) -> u64 {
        self.counters[counter as usize]
    }

    /// What has been added to an `earlier` one.
    pub fn since(mut self, earlier: &Report) -> Report {
        self.counters.iter_mut().zip(earlier.counters).for_each(|(now, then)| *now -= then);
        self.work.retain(|method, work| {
            *work -= earlier.work.get(method).unwrap_or(&0);
            *work > 0
        });
        Report { time: self.time.saturating_sub(earlier.time), ..self }
    }
}

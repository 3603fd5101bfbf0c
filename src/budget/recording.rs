//! Adds to the statistics of the current budget.

use std::time::Instant;

use super::current::{with_current, work_done};
use super::statistics::{BoundsMap, Counter, InputSize, MethodLog};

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

pub fn note_input(size: InputSize) {
    with_log(|log| log.input = log.input.max(size));
}

pub fn note_bounds(bounds: [f64; 2]) {
    with_log(|log| log.bounds = Some(log.maps.iter().rev().fold(bounds, |own, map| map.0(own))));
}

/// Runs `task`, which optimises a piece of an objective. The bounds that it notes are shown as their image under `map`.
pub fn with_bounds_mapped<T>(
    map: impl Fn([f64; 2]) -> [f64; 2] + Send + 'static,
    task: impl FnOnce() -> T,
) -> T {
    with_log(|log| log.maps.push(BoundsMap(Box::new(map))));
    let result = task();
    with_log(|log| _ = log.maps.pop());
    result
}

fn with_log(write: impl FnOnce(&mut MethodLog)) {
    with_current(|budget| write(&mut budget.statistics().methods.lock()));
}

/// Adds to a counter of the current budget.
pub fn count(counter: Counter, amount: u64) {
    with_current(|budget| budget.statistics().add(counter, amount));
}

/// Adds the nanoseconds that `task` takes to a counter.
pub fn timed<T>(counter: Counter, task: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = task();
    count(counter, start.elapsed().as_nanos() as u64);
    result
}

/// Leaves the counters as they were before `task`. No other thread may be counting.
pub fn uncounted<T>(task: impl FnOnce() -> T) -> T {
    let (before, result) = (with_current(|budget| budget.statistics().report()), task());
    with_current(|budget| budget.statistics().rewind(&before));
    result
}

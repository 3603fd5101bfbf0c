//! Works through a frontier, on this thread alone or with workers that share it.

use std::ops::ControlFlow::{self, Break, Continue};

use parking_lot::{Condvar, Mutex};
use rayon::ThreadPool;

use super::frontier::{Frontier, Tag, Task};
use super::region::{Cell, Region};
use super::{SharedOracle, WorkerPool};
use crate::budget::{self, Interrupt, Interruptible, Stop};
use crate::cad::cell::{Coordinate, Enclosure, Exploration, Level, Sample};
use crate::cad::tuning::SOLO_WORK;

/// What exploring a region gives: a claim that ends the exploration, or one more cell.
pub type Step = Interruptible<ControlFlow<Enclosure, Cell>>;

/// Explores regions by `step` until one breaks or none is left. `record` takes each cell, with the
/// tag of its region, and returns a tag for each remainder.
pub fn explore<O: SharedOracle, T: Tag>(
    at: &mut Exploration<O>,
    mut frontier: Frontier<T>,
    workers: &WorkerPool,
    step: impl Fn(&mut Exploration<O>, &Region) -> Step + Sync,
    mut record: impl FnMut(T, Cell) -> Vec<T> + Send,
) -> Interruptible<Option<Enclosure>> {
    // Small blocks are over before a worker could start.
    let (start, base) = (budget::work_done(), at.sample.next_level());
    let mut last = None;
    while let Some(task) = frontier.take() {
        enter(&task.region, &mut last, &mut at.sample);
        match step(at, &task.region)? {
            Break(enclosure) => return Ok(Some(enclosure)),
            Continue(cell) => frontier.finish(task, cell, &mut record),
        }
        if budget::work_done() - start > SOLO_WORK
            && let Some(pool) = workers.pool()
        {
            let queue = WorkQueue { frontier, record, uncounted_work: 0, status: Status::Running };
            let (queue, changed, cancel) =
                (Mutex::new(queue), Condvar::new(), Interrupt::default());
            return ParallelSearch { queue, changed, cancel, workers, step }.run(at, pool, base);
        }
    }
    debug_assert!(frontier.is_done(), "no region is left unexplored");
    Ok(None)
}

/// Keeps the coordinates of the `last` region's sample that suit this one too.
fn enter(region: &Region, last: &mut Option<Region>, sample: &mut Sample) {
    sample.truncate(last.as_ref().map_or(region.start, |last| region.first_difference(last)));
    *last = Some(region.clone());
}

/// What the threads at one block share under a lock.
struct WorkQueue<T: Tag, R> {
    frontier: Frontier<T>,
    record: R,
    /// Work that the owner has yet to count, so that a limit on work means the same for any number of threads.
    uncounted_work: u64,
    status: Status,
}

/// The first break or stop of any thread ends the exploration.
enum Status {
    Running,
    Decided { enclosure: Enclosure, witness: Vec<Coordinate> },
    Stopped(Stop),
}

impl Status {
    fn is_running(&self) -> bool {
        matches!(self, Status::Running)
    }
}

/// The owner is the thread that entered the block.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Owner,
    Worker,
}

/// The exploration of one block by its owner and any workers.
struct ParallelSearch<'c, T: Tag, R, S> {
    queue: Mutex<WorkQueue<T, R>>,
    changed: Condvar,
    /// Stops the steps that are still running when the exploration has ended.
    cancel: Interrupt,
    workers: &'c WorkerPool,
    step: S,
}

impl<T: Tag, R: FnMut(T, Cell) -> Vec<T> + Send, S: Sync> ParallelSearch<'_, T, R, S> {
    /// Explores regions, and spawns a worker whenever others are left over. The block starts at `base`.
    fn run<O: SharedOracle>(
        self,
        at: &mut Exploration<O>,
        pool: &ThreadPool,
        base: Level,
    ) -> Interruptible<Option<Enclosure>>
    where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let limits = &budget::current().with_interrupt(self.cancel.clone());
        let (prefix, hints, projections) = (at.prefix, at.hints, at.sample.projections);
        let (search, below) = (&self, &at.sample.prefix(base));
        pool.in_place_scope(|scope| {
            let mut last = None;
            while let Some(task) = self.wait_for_task() {
                let has_more = self.queue.lock().frontier.has_pending();
                let work_left = budget::work_left();
                if let Some(mut cache) = has_more.then(|| self.workers.try_acquire()).flatten() {
                    let mut oracle = at.oracle.clone();
                    scope.spawn(move |_| {
                        let sample = Sample::on(below.clone(), projections, &mut cache);
                        let mut at =
                            Exploration { hints, ..Exploration::new(prefix, &mut oracle, sample) };
                        limits.enter_for(work_left, || search.work(&mut at));
                        search.workers.release(cache);
                    });
                }
                limits.enter_for(work_left, || self.perform(task, at, &mut last, Role::Owner));
            }
        });
        let WorkQueue { frontier, status, .. } = self.queue.into_inner();
        match status {
            Status::Running => {
                debug_assert!(frontier.is_done(), "no region is left unexplored");
                Ok(None)
            }
            Status::Decided { enclosure, witness } => {
                at.witness = witness;
                Ok(Some(enclosure))
            }
            // The limit that a worker used up is that of this thread.
            Status::Stopped(Stop::Work) => {
                budget::spend(budget::work_left() as usize).and(Err(Stop::Work))
            }
            Status::Stopped(stop) => Err(stop),
        }
    }

    /// Waits for a task for the owner. `None` once the block is done.
    fn wait_for_task(&self) -> Option<Task<T>> {
        let mut queue = self.queue.lock();
        loop {
            budget::charge(std::mem::take(&mut queue.uncounted_work) as usize);
            if !queue.status.is_running() {
                return None;
            } else if let Some(task) = queue.frontier.take() {
                return Some(task);
            } else if queue.frontier.is_done() {
                return None;
            }
            self.workers.while_blocked(|| self.changed.wait(&mut queue));
        }
    }

    /// Explores regions for as long as one is at hand.
    fn work<O: SharedOracle>(&self, at: &mut Exploration<O>)
    where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let take = || {
            let mut queue = self.queue.lock();
            let task = (queue.status.is_running() && !self.workers.is_oversubscribed())
                .then(|| queue.frontier.take());
            // Taking may have dropped the last sections, for which the owner is waiting.
            self.changed.notify_all();
            task.flatten()
        };
        let mut last = None;
        while let Some(task) = take() {
            self.perform(task, at, &mut last, Role::Worker);
        }
    }

    fn perform<O: SharedOracle>(
        &self,
        task: Task<T>,
        at: &mut Exploration<O>,
        last: &mut Option<Region>,
        role: Role,
    ) where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let start = budget::work_done();
        enter(&task.region, last, &mut at.sample);
        let outcome = (self.step)(at, &task.region);
        let mut queue = self.queue.lock();
        let WorkQueue { frontier, record, uncounted_work, status } = &mut *queue;
        *uncounted_work += if role == Role::Worker { budget::work_done() - start } else { 0 };
        match outcome {
            Ok(Continue(cell)) => frontier.finish(task, cell, record),
            _ if !status.is_running() => {}
            Ok(Break(enclosure)) => {
                *status = Status::Decided { enclosure, witness: at.witness.clone() }
            }
            Err(stop) => *status = Status::Stopped(stop),
        }
        if !status.is_running() {
            self.cancel.raise();
        }
        self.changed.notify_all();
    }
}

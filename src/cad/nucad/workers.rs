//! Works through a frontier, on this thread alone or with helpers.

use std::ops::ControlFlow::{self, Break, Continue};

use parking_lot::{Condvar, Mutex};

use rayon::ThreadPool;

use super::frontier::{Frontier, Tag, Task};
use super::region::{Cell, Region};
use super::{SharedOracle, WorkerPool};
use crate::budget::{self, Interrupt, Interruptible, Stop};
use crate::cad::cell::{Coordinate, Enclosure, Exploration, Level, Sample};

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
    // Small blocks are over before a helper could start.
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
            let board = Mutex::new(Board { frontier, record, helpers_work: 0, end: None });
            let shift =
                Shift { board, changed: Condvar::new(), over: Interrupt::default(), workers, step };
            return shift.lead(at, pool, base);
        }
    }
    Ok(None)
}

/// Keeps the coordinates of the `last` region's sample that suit this one too.
fn enter(region: &Region, last: &mut Option<Region>, sample: &mut Sample) {
    sample.truncate(last.as_ref().map_or(region.start, |last| region.first_difference(last)));
    *last = Some(region.clone());
}

/// The work that is done before other threads join.
const SOLO_WORK: u64 = if cfg!(test) { 0 } else { 100_000 };

/// What the threads at one block share under a lock.
struct Board<T: Tag, R> {
    frontier: Frontier<T>,
    record: R,
    /// Work that the leader has yet to count, so that a limit on work means the same for any number of threads.
    helpers_work: u64,
    /// The first break, with its witness, or the first stop.
    end: Option<Interruptible<(Enclosure, Vec<Coordinate>)>>,
}

/// The exploration of one block by its leader and any helpers.
struct Shift<'c, T: Tag, R, S> {
    board: Mutex<Board<T, R>>,
    changed: Condvar,
    /// Stops the steps that are still running when the board has its end.
    over: Interrupt,
    workers: &'c WorkerPool,
    step: S,
}

impl<T: Tag, R: FnMut(T, Cell) -> Vec<T> + Send, S: Sync> Shift<'_, T, R, S> {
    /// Explores regions, and hires a helper whenever others are left over. The block starts at `base`.
    fn lead<O: SharedOracle>(
        self,
        at: &mut Exploration<O>,
        pool: &ThreadPool,
        base: Level,
    ) -> Interruptible<Option<Enclosure>>
    where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let limits = &budget::current().with_interrupt(self.over.clone());
        let (prefix, hints, projections) = (at.prefix, at.hints, at.sample.projections);
        let (shift, foothold) = (&self, &at.sample.foothold(base));
        pool.in_place_scope(|scope| {
            let mut last = None;
            while let Some((task, has_more)) = self.next_for_leader() {
                let work_left = budget::work_left();
                if let Some(mut cache) = has_more.then(|| self.workers.hire()).flatten() {
                    let mut oracle = at.oracle.clone();
                    scope.spawn(move |_| {
                        let sample = Sample::on(foothold.clone(), projections, &mut cache);
                        let mut at =
                            Exploration { hints, ..Exploration::new(prefix, &mut oracle, sample) };
                        limits.enter_for(work_left, || shift.help(&mut at));
                        shift.workers.leave(cache);
                    });
                }
                limits.enter_for(work_left, || self.perform(task, at, &mut last, false));
            }
        });
        match self.board.into_inner().end.transpose() {
            Ok(end) => Ok(end.map(|(enclosure, witness)| {
                at.witness = witness;
                enclosure
            })),
            // The limit that a helper used up is that of this thread.
            Err(Stop::Work) => budget::spend(budget::work_left() as usize).and(Err(Stop::Work)),
            Err(stop) => Err(stop),
        }
    }

    /// Waits for a task, and tells whether more are pending. `None` once the block is done.
    fn next_for_leader(&self) -> Option<(Task<T>, bool)> {
        let mut board = self.board.lock();
        loop {
            budget::charge(std::mem::take(&mut board.helpers_work) as usize);
            if board.end.is_some() {
                return None;
            } else if let Some(task) = board.frontier.take() {
                return Some((task, board.frontier.has_pending()));
            } else if board.frontier.is_done() {
                return None;
            }
            self.workers.pause(|| self.changed.wait(&mut board));
        }
    }

    /// Explores regions for as long as one is at hand.
    fn help<O: SharedOracle>(&self, at: &mut Exploration<O>)
    where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let take = || {
            let mut board = self.board.lock();
            let task = (board.end.is_none() && !self.workers.is_overstaffed())
                .then(|| board.frontier.take());
            // Taking may have dropped the last sections, for which the leader is waiting.
            self.changed.notify_all();
            task.flatten()
        };
        let mut last = None;
        while let Some(task) = take() {
            self.perform(task, at, &mut last, true);
        }
    }

    fn perform<O: SharedOracle>(
        &self,
        task: Task<T>,
        at: &mut Exploration<O>,
        last: &mut Option<Region>,
        is_helper: bool,
    ) where
        S: Fn(&mut Exploration<O>, &Region) -> Step,
    {
        let start = budget::work_done();
        enter(&task.region, last, &mut at.sample);
        let outcome = (self.step)(at, &task.region);
        let mut board = self.board.lock();
        let Board { frontier, record, helpers_work, end } = &mut *board;
        *helpers_work += if is_helper { budget::work_done() - start } else { 0 };
        match outcome {
            Ok(Continue(cell)) => frontier.finish(task, cell, record),
            Ok(Break(enclosure)) => _ = end.get_or_insert(Ok((enclosure, at.witness.clone()))),
            Err(stop) => _ = end.get_or_insert(Err(stop)),
        }
        if end.is_some() {
            self.over.raise();
        }
        self.changed.notify_all();
    }
}

//! Works through a frontier, on this thread alone or on a pool.

use std::ops::ControlFlow::{self, Break, Continue};

use parking_lot::{Condvar, Mutex};

use super::SharedOracle;
use super::frontier::Frontier;
use super::region::{Cell, Region};
use crate::budget::{self, Interrupt, Interruptible, Stop};
use crate::cell::{Coordinate, Enclosure, Exploration, PointCache, Sample};

/// What exploring a region gives: a claim that ends the exploration, or one more cell.
pub type Step = Interruptible<ControlFlow<Enclosure, Cell>>;

/// Explores regions by `step` until one breaks or none is left. `record` takes each cell, with the
/// tag of its region, and returns a tag for each remainder.
///
/// More than one thread needs an empty sample.
pub fn explore<O: SharedOracle, T: Copy + Send>(
    at: &mut Exploration<O>,
    mut frontier: Frontier<T>,
    threads: usize,
    step: impl Fn(&mut Exploration<O>, &Region) -> Step + Sync,
    mut record: impl FnMut(T, Cell) -> Vec<T> + Send,
) -> Interruptible<Option<Enclosure>> {
    // Small problems are over before a pool has started.
    let start = budget::work_done();
    let mut last = None;
    while let Some(task) = frontier.take() {
        enter(&task.region, &mut last, &mut at.sample);
        match step(at, &task.region)? {
            Break(enclosure) => return Ok(Some(enclosure)),
            Continue(cell) => frontier.finish(task, cell, &mut record),
        }
        if threads > 1
            && budget::work_done() - start > SOLO_WORK
            && let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build()
        {
            let board = Board { frontier, record, end: None };
            return explore_together(at, &pool, board, step);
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

/// What the threads share.
struct Board<T, R> {
    frontier: Frontier<T>,
    record: R,
    /// The first break, with its witness, or the first stop.
    end: Option<Interruptible<(Enclosure, Vec<Coordinate>)>>,
}

fn explore_together<O: SharedOracle, T: Copy + Send>(
    at: &mut Exploration<O>,
    pool: &rayon::ThreadPool,
    board: Board<T, impl FnMut(T, Cell) -> Vec<T> + Send>,
    step: impl Fn(&mut Exploration<O>, &Region) -> Step + Sync,
) -> Interruptible<Option<Enclosure>> {
    let (board, changed, cancel) = (Mutex::new(board), Condvar::new(), Interrupt::default());
    let work = |at: &mut Exploration<O>| {
        let (mut board, mut last) = (board.lock(), None);
        while board.end.is_none() && !board.frontier.is_done() {
            let Some(task) = board.frontier.take() else {
                if !board.frontier.is_done() {
                    changed.wait(&mut board);
                }
                continue;
            };
            enter(&task.region, &mut last, &mut at.sample);
            let outcome = parking_lot::MutexGuard::unlocked(&mut board, || step(at, &task.region));
            let Board { frontier, record, end } = &mut *board;
            match outcome {
                Ok(Continue(cell)) => frontier.finish(task, cell, record),
                Ok(Break(enclosure)) => _ = end.get_or_insert(Ok((enclosure, at.witness.clone()))),
                Err(stop) => _ = end.get_or_insert(Err(stop)),
            }
            changed.notify_all();
        }
        cancel.raise();
        changed.notify_all();
    };
    let (shared, work_left) =
        (budget::current().with_interrupt(cancel.clone()), budget::work_left());
    let limited = |at: &mut Exploration<O>| {
        shared.enter(|| budget::with_work_limit(work_left, || Ok::<(), Stop>(work(at))))
    };
    let (prefix, hints, projections) = (at.prefix, at.hints, at.sample.projections);
    pool.in_place_scope(|scope| {
        for _ in 0..pool.current_num_threads() {
            let (mut oracle, limited) = (at.oracle.clone(), &limited);
            scope.spawn(move |_| {
                let mut cache = PointCache::default();
                let own =
                    Exploration::new(prefix, &mut oracle, Sample::new(projections, &mut cache));
                _ = limited(&mut Exploration { hints, ..own });
            });
        }
        _ = limited(at);
    });
    match board.into_inner().end.transpose() {
        Ok(end) => Ok(end.map(|(enclosure, witness)| {
            at.witness = witness;
            enclosure
        })),
        // The limit that another thread used up is that of this thread.
        Err(Stop::Work) => budget::spend(budget::work_left() as usize).and(Err(Stop::Work)),
        Err(stop) => Err(stop),
    }
}

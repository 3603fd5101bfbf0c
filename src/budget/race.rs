//! Rivals side by side, each on a thread of its own.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use parking_lot::Mutex;

use super::current::current;
use super::gate::ThreadGroup;
use super::limits::{Interrupt, Interruptible, Stop};
use super::memory::has_room_for_threads;
use super::meter::{charge, spend};
use super::tuning::{STACK_BYTES, WATCH_PERIOD};

/// A task that has the answer or gives up, and its share of the work.
pub struct Entrant<'a, T> {
    pub share: u64,
    pub task: Box<dyn FnOnce() -> Interruptible<Option<T>> + Send + 'a>,
}

/// The first answer, or `None` if all give up. At most `threads` are at work at a time, here and in
/// the races that this one is part of. Their work counts as that of the calling thread.
pub fn race<T: Send>(threads: usize, entrants: Vec<Entrant<T>>) -> Interruptible<Option<T>> {
    let over = Interrupt::default();
    let limits = &current().with_interrupt(over.clone());
    let total: f64 = entrants.iter().map(|entrant| entrant.share as f64).sum();
    let group = &ThreadGroup::new(threads);
    let answer = thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let started = entrants.into_iter().all(move |Entrant { share, task }| {
            let sender = sender.clone();
            let run =
                move || _ = sender.send(limits.enter(|| group.attend(share as f64 / total, task)));
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).is_ok()
        });
        let answer = if started { first_answer(&results, group) } else { Err(Stop::Memory) };
        over.raise();
        group.wake();
        answer
    });
    charge(group.take_work() as usize);
    answer
}

/// The results of all `jobs`, in their order. So many `threads` take them one by one.
pub fn share_out<T: Send>(
    threads: usize,
    jobs: impl Iterator<Item = impl FnOnce() -> Interruptible<T>> + Send,
) -> Interruptible<Vec<T>> {
    let count = threads.min(jobs.size_hint().1.unwrap_or(usize::MAX));
    if threads == 1 || !has_room_for_threads(count) {
        return jobs.map(|job| job()).collect();
    }
    let (jobs, results) = (Mutex::new(jobs.enumerate()), Mutex::new(BTreeMap::new()));
    let take = || jobs.lock().next();
    let work = || {
        while let Some((position, job)) = take() {
            let result = job()?;
            results.lock().insert(position, result);
        }
        Ok(None::<()>)
    };
    race(threads, (0..count).map(|_| Entrant { share: 1, task: Box::new(work) }).collect())?;
    Ok(results.into_inner().into_values().collect())
}

fn first_answer<T>(
    results: &Receiver<Interruptible<Option<T>>>,
    group: &ThreadGroup,
) -> Interruptible<Option<T>> {
    loop {
        match results.recv_timeout(WATCH_PERIOD) {
            Ok(Ok(None)) => {}
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => spend(group.take_work() as usize)?,
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
        }
    }
}

//! Counts work, and polls the limits. Schedules go by counted work, so that runs are reproducible.
//!
//! One unit stands for about ten nanoseconds.

use std::cell::Cell;

use super::current::{BUDGET, WORK, with_current};
use super::gate::{give_way, unseated};
use super::memory::is_near_system_limit;
use super::tuning::{LONGEST_NUMBER, MEMORY_PERIOD, POLL_PERIOD};
use super::{Budget, Interruptible, Stop};

thread_local! {
    static WORK_LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
    static NEXT_POLL: Cell<u64> = const { Cell::new(0) };
    static NEXT_MEMORY_POLL: Cell<u64> = const { Cell::new(0) };
    static IS_OVERSIZED: Cell<bool> = const { Cell::new(false) };
}

impl Budget {
    /// Runs `task` on this thread under this budget, with no limit on work.
    pub fn enter<T>(&self, task: impl FnOnce() -> T) -> T {
        self.enter_for(u64::MAX, task)
    }

    /// The same with a limit on work, which `task` sees as `Stop::Work`.
    pub fn enter_for<T>(&self, work: u64, task: impl FnOnce() -> T) -> T {
        let outer = BUDGET.replace(self.clone());
        let outer_limit = WORK_LIMIT.replace(WORK.get().saturating_add(work));
        NEXT_POLL.set(0);
        let result = task();
        BUDGET.set(outer);
        WORK_LIMIT.set(outer_limit);
        IS_OVERSIZED.set(false);
        NEXT_POLL.set(0);
        result
    }
}

/// The work that is left under the innermost limit.
pub fn work_left() -> u64 {
    WORK_LIMIT.get().saturating_sub(WORK.get())
}

/// Counts work where stopping is not possible; the next [`spend`] notices it.
#[inline]
pub fn charge(work: usize) {
    WORK.set(WORK.get().saturating_add(work as u64));
}

/// Counts work, and fails if a limit has been reached.
#[inline]
pub fn spend(work: usize) -> Interruptible<()> {
    charge(work);
    if WORK.get() < NEXT_POLL.get() { Ok(()) } else { poll() }
}

/// Tells that a number of so many words is about to be made. If that is too long, it says so, and the
/// next [`spend`] fails.
#[inline]
pub fn announce_number(words: usize) -> bool {
    if words > LONGEST_NUMBER {
        IS_OVERSIZED.set(true);
        NEXT_POLL.set(0);
    }
    words > LONGEST_NUMBER
}

/// Whether an announced number was too long, and no [`spend`] has failed for it yet.
pub fn has_oversized_number() -> bool {
    IS_OVERSIZED.get()
}

/// Fails if a limit has been reached.
#[cold]
fn poll() -> Interruptible<()> {
    let work = WORK.get();
    give_way();
    with_current(Budget::check_time)?;
    if IS_OVERSIZED.take() {
        return Err(Stop::Size);
    }
    if work >= NEXT_MEMORY_POLL.get() {
        with_current(Budget::check_memory)?;
        // Finding the system's limits would slow the shortest runs down.
        if work >= MEMORY_PERIOD && is_near_system_limit() {
            return Err(Stop::Memory);
        }
        NEXT_MEMORY_POLL.set(work.saturating_add(MEMORY_PERIOD));
    }
    if work >= WORK_LIMIT.get() {
        return Err(Stop::Work);
    }
    NEXT_POLL.set(WORK_LIMIT.get().min(work.saturating_add(POLL_PERIOD)));
    Ok(())
}

/// Runs `task` for at most `work` units, and returns `None` if that was not enough. Limits nest.
pub fn with_work_limit<T>(
    work: u64,
    task: impl FnOnce() -> Interruptible<T>,
) -> Interruptible<Option<T>> {
    let outer = WORK_LIMIT.get();
    WORK_LIMIT.set(outer.min(WORK.get().saturating_add(work)));
    NEXT_POLL.set(NEXT_POLL.get().min(WORK_LIMIT.get()));
    let result = task();
    WORK_LIMIT.set(outer);
    match result {
        Err(Stop::Work) if WORK.get() < outer => Ok(None),
        other => other.map(Some),
    }
}

/// Runs a check of an invariant outside the budget, so that a debug build schedules as a release build does.
pub fn unmetered<T>(check: impl FnOnce() -> T) -> T {
    let saved = (WORK.get(), NEXT_MEMORY_POLL.get(), IS_OVERSIZED.take());
    let result = unseated(|| Budget::default().enter(check));
    WORK.set(saved.0);
    NEXT_MEMORY_POLL.set(saved.1);
    IS_OVERSIZED.set(saved.2);
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::{Interrupt, work_done};

    fn endless() -> Interruptible<()> {
        loop {
            spend(1)?;
        }
    }

    #[test]
    fn an_inner_limit_ends_only_the_inner_task() {
        let result = with_work_limit(1000, || with_work_limit(10, endless));
        assert_eq!(result, Ok(Some(None)));
    }

    #[test]
    fn an_outer_limit_ends_both_tasks() {
        assert_eq!(with_work_limit(10, || with_work_limit(1000, endless)), Ok(None));
    }

    #[test]
    fn an_unmetered_check_is_neither_counted_nor_stopped() {
        let before = work_done();
        let result = with_work_limit(10, || unmetered(|| spend(1000)));
        assert_eq!((result, work_done()), (Ok(Some(())), before));
    }

    #[test]
    fn a_gate_does_not_hear_of_an_unmetered_check() {
        let group = crate::budget::gate::ThreadGroup::new(1);
        let task = || unmetered(|| spend(1_000_000)).and_then(|()| spend(7));
        assert_eq!((group.attend(1.0, task), group.take_work()), (Ok(()), 7));
    }

    #[test]
    fn an_interrupt_passes_through_work_limits() {
        let interrupt = Interrupt::default();
        interrupt.raise();
        let budget = Budget::default().with_interrupt(interrupt);
        assert_eq!(budget.enter(|| with_work_limit(10, endless)), Err(Stop::Interrupted));
    }
}

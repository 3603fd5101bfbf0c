//! Support for the assertions of a debug build.

use super::current::work_done;
use super::limits::Interruptible;
use super::meter::{unmetered, with_work_limit};
use super::tuning::{CHECK_WORK, ITEMS_PER_CHECK};

/// Whether `check`, which runs outside the budget, finds no fault in the work that it is allowed.
pub fn finds_no_fault(check: impl FnOnce() -> Interruptible<bool>) -> bool {
    unmetered(|| with_work_limit(CHECK_WORK, check)) != Ok(Some(false))
}

/// For a check of so many `items` that is too dear to run each time. The more there are, the rarer it
/// runs, at times that depend only on the work counter.
pub fn sampled(items: usize, check: impl FnOnce() -> bool) -> bool {
    // It is odd, since much work is counted in round numbers.
    let period = (items / ITEMS_PER_CHECK) as u64 | 1;
    !work_done().is_multiple_of(period) || unmetered(check)
}

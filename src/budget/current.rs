//! The budget and the work counter of a thread.

use std::cell::{Cell, RefCell};

use super::limits::Budget;

thread_local! {
    pub(super) static WORK: Cell<u64> = const { Cell::new(0) };
    pub(super) static BUDGET: RefCell<Budget> = RefCell::default();
}

/// The budget of this thread, for another thread to enter.
pub fn current() -> Budget {
    with_current(Budget::clone)
}

pub(super) fn with_current<T>(read: impl FnOnce(&Budget) -> T) -> T {
    BUDGET.with_borrow(read)
}

/// Whether the deadline has passed or an interrupt is raised. It may be called while a thread ends.
pub(super) fn is_out_of_time() -> bool {
    BUDGET.try_with(|budget| budget.borrow().check_time().is_err()).unwrap_or(false)
}

/// The work that this thread has counted so far.
pub fn work_done() -> u64 {
    WORK.get()
}

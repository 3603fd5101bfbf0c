//! What ends a computation early: a deadline, a memory cap, or another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::resident_memory;
use super::statistics::Statistics;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Interrupted,
    /// A number was about to become too long; see [`announce_number`](super::announce_number).
    Size,
    /// Every method that the user chose has given up.
    Exhausted,
    /// The innermost expired [`with_work_limit`](super::with_work_limit) turns this into `None`.
    Work,
}

/// The result of a computation that polls the budget.
pub type Interruptible<T> = Result<T, Stop>;

/// A flag by which one thread stops another.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// The flag itself, for a signal handler to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The limits of one check or elimination. Clones share their statistics.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    /// A cap on the resident memory of the process, in bytes.
    memory: Option<usize>,
    /// Any of these stops the computation.
    interrupts: Vec<Interrupt>,
    statistics: Arc<Statistics>,
}

impl Budget {
    /// Ends `timeout` from now.
    pub fn with_timeout(mut self, timeout: Option<Duration>) -> Self {
        self.deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self
    }

    pub fn with_memory(mut self, bytes: Option<usize>) -> Self {
        self.memory = bytes;
        self
    }

    /// Also ends when `interrupt` is raised.
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.interrupts.push(interrupt);
        self
    }

    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    pub(super) fn check_time(&self) -> Interruptible<()> {
        if self.interrupts.iter().any(Interrupt::is_raised) {
            return Err(Stop::Interrupted);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::Timeout),
            _ => Ok(()),
        }
    }

    /// Whether two thirds of the memory that is allowed are in use.
    pub fn is_short_of_memory(&self) -> bool {
        self.memory.is_some_and(|cap| resident_memory() > cap / 3 * 2)
    }

    pub(super) fn check_memory(&self) -> Interruptible<()> {
        match self.memory {
            Some(cap) if resident_memory() > cap => Err(Stop::Memory),
            _ => Ok(()),
        }
    }
}

//! Threads for batches of primes, which do not depend on each other.

use crate::algebra::tuning::THREADED_WORK;
use crate::budget::{Interruptible, share_out, work_done};

/// Takes as many batches at once as there are threads, where a batch is worth a thread.
pub struct Workers {
    threads: usize,
    /// The work of one batch in the last step.
    last_work: u64,
}

impl Workers {
    pub fn new(threads: usize) -> Workers {
        Workers { threads, last_work: 0 }
    }

    /// The number of batches for the next step.
    pub fn batches(&self) -> usize {
        if self.last_work >= THREADED_WORK { self.threads } else { 1 }
    }

    /// The results of one job for each batch, in their order. There is at least one.
    pub fn run<T: Send>(
        &mut self,
        jobs: impl ExactSizeIterator<Item = impl FnOnce() -> Interruptible<T>> + Send,
    ) -> Interruptible<Vec<T>> {
        let (start, count) = (work_done(), jobs.len());
        let results = share_out(count, jobs)?;
        self.last_work = (work_done() - start) / count as u64;
        Ok(results)
    }
}

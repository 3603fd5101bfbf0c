//! The threads that one NuCAD may use, at whichever block has regions to spare.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::budget::{STACK_BYTES, has_room_for_threads};
use crate::cad::cell::PointCache;

pub struct WorkerPool {
    threads: usize,
    /// Started when it is first needed.
    pool: OnceLock<Option<ThreadPool>>,
    /// A semaphore: how many more threads may run. A thread that wakes up can make it negative.
    permits: AtomicIsize,
    /// The caches of workers that have finished, for the next ones.
    caches: Mutex<Vec<PointCache>>,
}

impl WorkerPool {
    pub fn new(threads: usize) -> WorkerPool {
        let permits = AtomicIsize::new(threads.min(isize::MAX as usize / 2) as isize - 1);
        WorkerPool { threads, pool: OnceLock::new(), permits, caches: Mutex::default() }
    }

    /// `None` if this thread must work alone. The pool has spare threads, as one that waits gives up its permit.
    pub(super) fn pool(&self) -> Option<&ThreadPool> {
        let size = self.threads.saturating_mul(2);
        let start =
            || ThreadPoolBuilder::new().num_threads(size).stack_size(STACK_BYTES).build().ok();
        self.pool
            .get_or_init(|| (self.threads > 1 && has_room_for_threads(size)).then(start).flatten())
            .as_ref()
    }

    /// Takes a permit, if there is one, and returns a cache for the worker.
    pub(super) fn try_acquire(&self) -> Option<PointCache> {
        let take = |permits: isize| (permits > 0).then_some(permits - 1);
        self.permits.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).ok()?;
        Some(self.caches.lock().pop().unwrap_or_default())
    }

    pub(super) fn release(&self, cache: PointCache) {
        self.caches.lock().push(cache);
        self.permits.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn is_oversubscribed(&self) -> bool {
        self.permits.load(Ordering::Relaxed) < 0
    }

    /// Lends the permit of this thread to another while it waits.
    pub(super) fn while_blocked(&self, wait: impl FnOnce()) {
        self.permits.fetch_add(1, Ordering::Relaxed);
        wait();
        self.permits.fetch_sub(1, Ordering::Relaxed);
    }
}

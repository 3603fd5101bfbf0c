//! The threads that one NuCAD may use, at whichever block has regions to spare.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::budget::STACK_BYTES;
use crate::cad::cell::PointCache;

pub struct WorkerPool {
    threads: usize,
    /// Started when it is first needed.
    pool: OnceLock<Option<ThreadPool>>,
    /// How many more threads may be at work. A thread that wakes up can make it negative.
    vacancies: AtomicIsize,
    /// The caches of helpers that have left, for the next ones.
    caches: Mutex<Vec<PointCache>>,
}

impl WorkerPool {
    pub fn new(threads: usize) -> WorkerPool {
        let vacancies = AtomicIsize::new(threads.min(isize::MAX as usize / 2) as isize - 1);
        WorkerPool { threads, pool: OnceLock::new(), vacancies, caches: Mutex::default() }
    }

    /// `None` if this thread must work alone. The pool has spare threads, as one that waits gives up its place.
    pub(super) fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            ThreadPoolBuilder::new()
                .num_threads(self.threads.saturating_mul(2))
                .stack_size(STACK_BYTES)
                .build()
                .ok()
        };
        self.pool.get_or_init(|| (self.threads > 1).then(start).flatten()).as_ref()
    }

    /// Takes a vacancy, if there is one, and returns a cache for the helper.
    pub(super) fn hire(&self) -> Option<PointCache> {
        let take = |vacancies: isize| (vacancies > 0).then_some(vacancies - 1);
        self.vacancies.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).ok()?;
        Some(self.caches.lock().pop().unwrap_or_default())
    }

    pub(super) fn leave(&self, cache: PointCache) {
        self.caches.lock().push(cache);
        self.vacancies.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn is_overstaffed(&self) -> bool {
        self.vacancies.load(Ordering::Relaxed) < 0
    }

    /// Offers the place of this thread to another while it waits.
    pub(super) fn pause(&self, wait: impl FnOnce()) {
        self.vacancies.fetch_add(1, Ordering::Relaxed);
        wait();
        self.vacancies.fetch_sub(1, Ordering::Relaxed);
    }
}

//! Lets a stopped computation answer before its memory has been freed.

use std::ops::{Deref, DerefMut};

use super::current::{is_out_of_time, work_done};
use super::memory::has_room_for_threads;
use super::tuning::DEFERRED_DROP_WORK;

/// A value that grows with the length of a run. After a timeout or an interrupt, another thread drops it.
#[derive(Debug)]
pub struct DeferredDrop<T: Default + Send + 'static> {
    value: T,
    /// The work counter when it was made.
    born: u64,
}

impl<T: Default + Send> Default for DeferredDrop<T> {
    fn default() -> Self {
        DeferredDrop { value: T::default(), born: work_done() }
    }
}

impl<T: Default + Send> Deref for DeferredDrop<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default + Send> DerefMut for DeferredDrop<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Default + Send> Drop for DeferredDrop<T> {
    fn drop(&mut self) {
        if work_done().saturating_sub(self.born) > DEFERRED_DROP_WORK
            && is_out_of_time()
            && has_room_for_threads(1)
        {
            let value = std::mem::take(&mut self.value);
            // Without a thread, the value is dropped here after all.
            _ = std::thread::Builder::new().spawn(move || drop(value));
        }
    }
}

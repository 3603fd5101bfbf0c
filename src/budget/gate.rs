//! Lets many threads share few cores in proportion to their weights, by stride scheduling.
//!
//! A thread gives way while it polls its budget. So it pauses where it is, and loses nothing. It may
//! pause with a lock held, so no lock that is held across a poll may have more users than there are cores.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{Condvar, Mutex};

use super::current::{is_out_of_time, work_done};
use super::tuning::{LEEWAY, NAP, QUANTUM};

thread_local! {
    static SEAT: RefCell<Option<Seat>> = const { RefCell::new(None) };
}

#[derive(Debug, Default)]
struct Gate {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct Queue {
    /// Negative while stopped threads unwind out of turn.
    free_cores: isize,
    /// The pass of each waiting thread.
    waiting: Vec<u64>,
}

/// The place of one thread at a gate.
#[derive(Debug)]
struct Seat {
    gate: Arc<Gate>,
    /// The part of all work that it is entitled to.
    weight: f64,
    /// Its work so far, divided by its weight. The least goes first.
    pass: u64,
    first_pass: u64,
    has_core: bool,
    /// The value of the work counter when it last reported.
    reported: u64,
    work_of_party: Arc<AtomicU64>,
}

/// Threads that take the place of the one that made it, until it is dropped. Groups nest.
#[derive(Debug)]
pub struct ThreadGroup {
    gate: Arc<Gate>,
    weight: f64,
    pass: u64,
    work: Arc<AtomicU64>,
}

impl ThreadGroup {
    /// Shares the cores of this thread's gate, or else so many `cores`.
    pub fn new(cores: usize) -> ThreadGroup {
        let inherited = SEAT.with_borrow_mut(|seat| {
            let seat = seat.as_mut()?;
            seat.report();
            seat.release();
            Some((seat.gate.clone(), seat.weight, seat.pass))
        });
        let (gate, weight, pass) = inherited.unwrap_or_else(|| {
            let queue =
                Queue { free_cores: cores.try_into().unwrap_or(isize::MAX), ..Queue::default() };
            (Arc::new(Gate { queue: Mutex::new(queue), ..Gate::default() }), 1.0, 0)
        });
        ThreadGroup { gate, weight, pass, work: Arc::default() }
    }

    /// Runs `task` on this thread, which must be a new one, with a `fraction` of the group's weight.
    pub fn attend<T>(&self, fraction: f64, task: impl FnOnce() -> T) -> T {
        struct Leave;
        impl Drop for Leave {
            fn drop(&mut self) {
                if let Some(mut seat) = SEAT.take() {
                    seat.report();
                    seat.release();
                }
            }
        }
        let mut seat = Seat {
            gate: self.gate.clone(),
            weight: self.weight * fraction,
            pass: self.pass,
            first_pass: self.pass,
            has_core: false,
            reported: work_done(),
            work_of_party: self.work.clone(),
        };
        seat.wait_for_turn();
        SEAT.set(Some(seat));
        let _leave = Leave;
        task()
    }

    /// The work that the threads have reported since the last call.
    pub fn take_work(&self) -> u64 {
        self.work.swap(0, Ordering::Relaxed)
    }

    /// Has the stopped threads notice it at once.
    pub fn wake(&self) {
        let _queue = self.gate.queue.lock();
        self.gate.changed.notify_all();
    }
}

impl Drop for ThreadGroup {
    fn drop(&mut self) {
        SEAT.with_borrow_mut(|seat| seat.as_mut().map(Seat::wait_for_turn));
    }
}

impl Seat {
    fn report(&mut self) {
        let work = work_done() - std::mem::replace(&mut self.reported, work_done());
        self.work_of_party.fetch_add(work, Ordering::Relaxed);
        self.pass = self.pass.saturating_add((work as f64 / self.weight) as u64);
    }

    fn release(&mut self) {
        if std::mem::take(&mut self.has_core) {
            self.gate.queue.lock().free_cores += 1;
            self.gate.changed.notify_all();
        }
    }

    fn wait_for_turn(&mut self) {
        let mut queue = self.gate.queue.lock();
        queue.free_cores += isize::from(self.has_core);
        let is_behind = |queue: &Queue| {
            let ahead = queue.waiting.iter().filter(|&&pass| pass < self.pass).count();
            ahead as isize >= queue.free_cores
        };
        if is_behind(&queue) {
            queue.waiting.push(self.pass);
            self.gate.changed.notify_all();
            while is_behind(&queue) && !is_out_of_time() {
                self.gate.changed.wait_for(&mut queue, NAP);
            }
            if let Some(at) = queue.waiting.iter().position(|&pass| pass == self.pass) {
                queue.waiting.swap_remove(at);
            }
        }
        queue.free_cores -= 1;
        self.has_core = true;
    }
}

/// Whether this thread shares its cores with others.
pub fn is_seated() -> bool {
    SEAT.with_borrow(Option::is_some)
}

/// Runs `task` without reporting its work to the gate. The thread keeps its core meanwhile.
pub(super) fn unseated<T>(task: impl FnOnce() -> T) -> T {
    /// Also after a panic, so that the core is released.
    struct Restore(Option<Seat>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SEAT.set(self.0.take());
        }
    }
    let _restore = Restore(SEAT.take());
    task()
}

/// Pauses this thread while others are more entitled to its core.
pub(super) fn give_way() {
    SEAT.with_borrow_mut(|seat| {
        if let Some(seat) = seat.as_mut().filter(|seat| work_done() - seat.reported >= QUANTUM) {
            seat.report();
            let due = seat.pass - (seat.pass - seat.first_pass) / LEEWAY;
            if seat.has_core && seat.gate.queue.lock().waiting.iter().any(|&pass| pass < due) {
                seat.wait_for_turn();
            }
        }
    });
}

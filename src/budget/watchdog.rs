//! Reports a stop on time, even if the solver is in a long step or has much memory to free.

use std::sync::Arc;
use std::thread::{self, Thread};

use parking_lot::Mutex;

use super::memory::has_room_for_threads;
use super::tuning::{GRACE_TICKS, WATCHDOG_TICK};
use super::{Budget, Stop};

type Report = Box<dyn FnOnce(Stop) + Send>;

enum State {
    Idle,
    Watching { budget: Budget, late_ticks: u32, report: Report },
    Reported(Stop),
}

/// A thread that watches one task after another, and sleeps between them. It lasts as long as the process.
pub struct Watchdog {
    state: Arc<Mutex<State>>,
    thread: Thread,
}

impl Watchdog {
    /// `None` if the system has no thread to spare.
    pub fn start() -> Option<Watchdog> {
        if !has_room_for_threads(1) {
            return None;
        }
        let state = Arc::new(Mutex::new(State::Idle));
        let watched = state.clone();
        let handle = thread::Builder::new().spawn(move || patrol(&watched)).ok()?;
        Some(Watchdog { state, thread: handle.thread().clone() })
    }

    /// Runs `task`. If it overruns the deadline or an interrupt of `budget`, another thread calls
    /// `report` at once, and the result of the task is dropped when it comes.
    pub fn watch<T>(
        &self,
        budget: Budget,
        report: impl FnOnce(Stop) + Send + 'static,
        task: impl FnOnce() -> T,
    ) -> Result<T, Stop> {
        *self.state.lock() = State::Watching { budget, late_ticks: 0, report: Box::new(report) };
        self.thread.unpark();
        let result = task();
        match std::mem::replace(&mut *self.state.lock(), State::Idle) {
            State::Reported(stop) => Err(stop),
            _ => Ok(result),
        }
    }
}

fn patrol(state: &Mutex<State>) {
    loop {
        let is_watching = tick(&mut state.lock());
        if is_watching { thread::sleep(WATCHDOG_TICK) } else { thread::park() }
    }
}

/// Tells whether a task is still being watched. The caller's lock keeps the task from replying too.
fn tick(state: &mut State) -> bool {
    let State::Watching { budget, late_ticks, .. } = state else { return false };
    let Err(stop) = budget.check_time() else { return true };
    *late_ticks += 1;
    if *late_ticks > GRACE_TICKS
        && let State::Watching { report, .. } = std::mem::replace(state, State::Reported(stop))
    {
        report(stop);
    }
    true
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::time::Duration;

    use super::*;
    use crate::budget::Interrupt;

    #[test]
    fn only_a_task_that_ignores_its_limit_is_reported() {
        let (watchdog, interrupt) = (Watchdog::start().unwrap(), Interrupt::default());
        interrupt.raise();
        let expired = [
            (Budget::default().with_timeout(Some(Duration::ZERO)), Stop::Timeout),
            (Budget::default().with_interrupt(interrupt), Stop::Interrupted),
        ];
        for (budget, stop) in expired {
            let (sender, reports) = mpsc::channel();
            let report = move |stop| sender.send(stop).unwrap();
            let wait_for_report = || assert_eq!(reports.recv(), Ok(stop));
            assert_eq!(watchdog.watch(budget, report, wait_for_report), Err(stop));

            let linger = || thread::sleep(2 * GRACE_TICKS * WATCHDOG_TICK);
            assert_eq!(watchdog.watch(Budget::default(), |_| {}, linger), Ok(()));
        }
    }
}

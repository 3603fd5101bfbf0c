//! Runs a task on the calling thread without the GIL, such that a time limit and signals stop it.
//!
//! Python runs its handlers of signals only between the calls of the main thread. So while that thread is in a long
//! call, a second one listens for signals, and interrupts the task.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use nucad::{Error, InterruptHandle, Reason};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::raise;

/// How long a signal may go unnoticed.
const GLANCE: Duration = Duration::from_millis(15);
/// What the solver gives its own threads. That of a Python thread may be far smaller.
const STACK_BYTES: usize = 16 << 20;
/// This is enough for a glance, which then saves the cost of a new stack.
const GLANCE_STACK_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Its work is bounded, so a signal can wait for it.
    Brief,
    /// Most end within a glance, and to start again changes no result. So the first attempt has no listener.
    Chore,
    Search,
}

/// It stops one task at a time.
#[derive(Default)]
pub struct Limits {
    handle: InterruptHandle,
    /// Stops a task that does not heed the handle.
    stop: Option<Box<dyn Fn() + Send + Sync>>,
    /// Whether the program itself has asked for the stop.
    is_cancelled: AtomicBool,
}

type Outcome<T> = PyResult<Result<T, Error>>;

/// A chore that no solver takes part in.
pub fn chore<T: Send>(
    py: Python,
    timeout: Option<f64>,
    task: impl Fn() -> Result<T, Error> + Sync,
) -> PyResult<T> {
    Limits::default().run(py, Kind::Chore, timeout, |_| task())?.map_err(raise)
}

impl Limits {
    pub fn new(handle: InterruptHandle) -> Limits {
        Limits { handle, ..Limits::default() }
    }

    pub fn with(stop: impl Fn() + Send + Sync + 'static) -> Limits {
        Limits { stop: Some(Box::new(stop)), ..Limits::default() }
    }

    fn interrupt(&self) {
        self.handle.interrupt();
        self.stop.iter().for_each(|stop| stop());
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
        self.interrupt();
    }

    /// The `timeout` is in seconds, and `task` is told what is left of it. After a signal whose handler raises
    /// nothing, `task` starts again.
    pub fn run<T: Send>(
        &self,
        py: Python,
        kind: Kind,
        timeout: Option<f64>,
        task: impl Fn(Option<Duration>) -> Result<T, Error> + Sync,
    ) -> Outcome<T> {
        let (started, timeout) = (Instant::now(), duration(timeout)?);
        self.is_cancelled.store(false, Ordering::Relaxed);
        self.handle.withdraw();
        if kind == Kind::Brief {
            return py.detach(|| self.attempt(timeout, GLANCE_STACK_BYTES, &task));
        }
        if kind == Kind::Chore && timeout.is_none_or(|timeout| timeout > GLANCE) {
            match py.detach(|| self.attempt(Some(GLANCE), GLANCE_STACK_BYTES, &task))? {
                Err(Error::Unknown(Reason::Timeout)) => {}
                result => return Ok(result),
            }
        }
        loop {
            let spent = started.elapsed();
            let left = timeout.map(|timeout| timeout.saturating_sub(spent));
            let result = self.listening(py, spent, || self.attempt(left, STACK_BYTES, &task))?;
            if !matches!(result, Err(Error::Unknown(Reason::Interrupted)))
                || self.is_cancelled.load(Ordering::Relaxed)
            {
                return Ok(result);
            }
            self.handle.withdraw();
        }
    }

    fn attempt<T>(
        &self,
        timeout: Option<Duration>,
        stack_bytes: usize,
        task: impl FnOnce(Option<Duration>) -> Result<T, Error>,
    ) -> Outcome<T> {
        let limited = AssertUnwindSafe(|| self.handle.limit(timeout, || task(timeout)));
        stacker::maybe_grow(stack_bytes, STACK_BYTES, || catch_unwind(limited)).map_err(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message.or(panic.downcast_ref::<&str>().copied());
            crate::Error::new_err(format!("internal error: {}", message.unwrap_or("a panic")))
        })
    }

    /// Runs `task`, and then the handlers of the signals that came. Earlier attempts have `spent` so long.
    fn listening<T: Send>(
        &self,
        py: Python,
        spent: Duration,
        task: impl FnOnce() -> Outcome<T> + Send,
    ) -> Outcome<T> {
        let listener =
            py.import("nucad._signals")?.call_method1("listener", (spent.as_secs_f64(),))?;
        if listener.is_none() {
            return py.detach(task);
        }
        // No Python code runs between these two calls on this thread, so no exception can skip the second.
        let redirect = py.import("signal")?.getattr("set_wakeup_fd")?;
        let previous = redirect.call1((listener.call_method0("fileno")?,))?;
        let shared = listener.as_unbound();
        let outcome = py.check_signals().and_then(|()| py.detach(|| self.watched(shared, task)));
        redirect.call1((&previous,))?;
        let handled = py.check_signals();
        listener.call_method1("close", (previous,))?;
        handled.and(outcome)
    }

    fn watched<T>(&self, listener: &Py<PyAny>, task: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let (running, end) = mpsc::channel::<()>();
        let listen = move || {
            while end.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                let is_due =
                    Python::try_attach(|py| listener.call_method0(py, "is_due")?.is_truthy(py));
                if let Some(Ok(true)) = is_due {
                    self.interrupt();
                }
            }
        };
        thread::scope(|scope| {
            // If the system has no thread to spare, a signal waits for the task.
            let thread = thread::Builder::new().name("nucad".into()).spawn_scoped(scope, listen);
            let outcome = task();
            drop(running);
            _ = thread.map(|thread| thread.join());
            outcome
        })
    }
}

fn duration(timeout: Option<f64>) -> PyResult<Option<Duration>> {
    let finite = timeout.filter(|&seconds| seconds != f64::INFINITY);
    finite
        .map(Duration::try_from_secs_f64)
        .transpose()
        .map_err(|_| PyValueError::new_err("a timeout is a number of seconds that is not negative"))
}

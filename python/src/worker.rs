//! A solver on a thread of its own. So any Python thread can use it, and the one that waits sees Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{process, thread};

use nucad::{InterruptHandle, Solver};
use pyo3::prelude::*;

use crate::Error;

/// How often a waiting thread looks for signals.
const GLANCE: Duration = Duration::from_millis(15);
const STACK_BYTES: usize = 16 << 20;

/// It gets `None` for a solver that has panicked, whose state means nothing.
type Job = Box<dyn FnOnce(&mut Option<Solver>) + Send>;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Waiting,
    Running,
    Over,
}

pub struct Worker {
    jobs: Sender<Job>,
    pub interrupt: InterruptHandle,
    /// A forked child has no copy of the thread.
    process: u32,
}

fn lock(stage: &Mutex<Stage>) -> MutexGuard<'_, Stage> {
    stage.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Worker {
    pub fn start() -> PyResult<Worker> {
        let ((jobs, queue), (handle, started)) = (mpsc::channel::<Job>(), mpsc::channel());
        thread::Builder::new().name("nucad".into()).stack_size(STACK_BYTES).spawn(move || {
            let solver = Solver::new();
            _ = handle.send(solver.interrupt_handle());
            let mut solver = Some(solver);
            queue.into_iter().for_each(|job| job(&mut solver));
        })?;
        let interrupt = started.recv().map_err(|_| Error::new_err("the solver did not start"))?;
        Ok(Worker { jobs, interrupt, process: process::id() })
    }

    /// Waits for `task` without the GIL. After a signal it does not wait for the task to unwind.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&mut Solver) -> T + Send + 'static,
    ) -> PyResult<T> {
        if self.process != process::id() {
            return Err(Error::new_err("a solver cannot be used after a fork"));
        }
        let (stage, (reply, mut outcome)) = (Arc::new(Mutex::new(Stage::Waiting)), mpsc::channel());
        let (shared, interrupt) = (stage.clone(), self.interrupt.clone());
        _ = self.jobs.send(Box::new(move |solver| {
            {
                let mut stage = lock(&shared);
                if *stage == Stage::Over {
                    return;
                }
                interrupt.withdraw();
                *stage = Stage::Running;
            }
            let result = guarded(solver, task);
            *lock(&shared) = Stage::Over;
            _ = reply.send(result);
        }));
        loop {
            let waiting = &mut outcome;
            match py.detach(move || waiting.recv_timeout(GLANCE)) {
                Ok(result) => return result.map_err(Error::new_err),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::new_err("the solver has ended"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            py.check_signals().inspect_err(|_| {
                let mut stage = lock(&stage);
                if std::mem::replace(&mut *stage, Stage::Over) == Stage::Running {
                    self.interrupt.interrupt();
                }
            })?;
        }
    }
}

fn guarded<T>(
    solver: &mut Option<Solver>,
    task: impl FnOnce(&mut Solver) -> T,
) -> Result<T, String> {
    let sound = solver.as_mut().ok_or("this solver has had an internal error")?;
    catch_unwind(AssertUnwindSafe(|| task(sound))).map_err(|panic| {
        std::mem::forget(solver.take());
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", message.unwrap_or("a panic"))
    })
}

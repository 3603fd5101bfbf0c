//! A child process that takes its own children with it, such as the solver behind a wrapper script.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use signal_hook::consts::TERM_SIGNALS;
use wait_timeout::ChildExt;

use crate::cli::signals::is_ignored;
use crate::cli::tuning::SIGNAL_PERIOD;

/// The signal that asked this process to end, or zero. It does not reach the other groups.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Runs `task`. A signal to end makes its waits fail, and ends the process once its groups are gone.
pub fn supervise<T>(task: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    #[cfg(unix)]
    let signals = TERM_SIGNALS.iter().chain([&signal_hook::consts::SIGHUP]);
    #[cfg(not(unix))]
    let signals = TERM_SIGNALS.iter();
    for &signal in signals.filter(|&&signal| !is_ignored(signal)) {
        signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
    }
    let result = task();
    match SIGNAL.load(Ordering::Relaxed) {
        0 => result,
        signal => signal_hook::low_level::emulate_default_handler(signal as i32).and(result),
    }
}

/// Dropping it ends every process of the group.
#[derive(Debug)]
pub struct ProcessGroup(Child);

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<ProcessGroup> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        command.spawn().map(ProcessGroup)
    }

    /// The status of the first process, or `None` if the time runs out.
    pub fn wait(&mut self, limit: Option<Duration>) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        while SIGNAL.load(Ordering::Relaxed) == 0 {
            let left = limit.unwrap_or(Duration::MAX).saturating_sub(started.elapsed());
            let status = self.0.wait_timeout(left.min(SIGNAL_PERIOD))?;
            if status.is_some() || left <= SIGNAL_PERIOD {
                return Ok(status);
            }
        }
        Err(io::ErrorKind::Interrupted.into())
    }

    #[cfg(target_os = "linux")]
    pub fn limit_memory(&self, megabytes: u32) {
        use rustix::process::{Pid, Resource, Rlimit, prlimit};
        if megabytes > 0 {
            let bytes = Some(u64::from(megabytes) << 20);
            let limit = Rlimit { current: bytes, maximum: bytes };
            // This fails only if the child has ended, or has a lower limit already.
            _ = prlimit(Some(Pid::from_child(&self.0)), Resource::Data, limit);
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub fn limit_memory(&self, _: u32) {}
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

//! The values that tune the budget, with their reasons.

use std::time::Duration;

/// Work between two looks at the clock: about 50 µs, against which a look costs little.
pub const POLL_PERIOD: u64 = 5_000;
/// Work between two looks at the memory, which cost a system call.
pub const MEMORY_PERIOD: u64 = 400_000;
/// The most words of a number. One operation on numbers cannot be stopped, so this bounds its time.
pub const LONGEST_NUMBER: usize = 1 << 16;

/// The work after which a thread looks whether another is more entitled to its core.
pub const QUANTUM: u64 = if cfg!(test) { 20_000 } else { 500_000 };
/// A thread keeps its core until it is ahead by one part in so many of its work, since each change costs.
pub const LEEWAY: u64 = 16;
/// How long a thread waits at the gate between two looks at its limits, since a deadline wakes nobody.
pub const NAP: Duration = Duration::from_millis(20);

/// The time between two looks of the watchdog at the limits. It bounds how late a stop is seen.
pub const WATCHDOG_TICK: Duration = Duration::from_millis(10);
/// The ticks that a stopped task has to end by itself, with its own reply.
pub const GRACE_TICKS: u32 = 4;

/// What took less work to fill is freed in a few milliseconds.
pub const DEFERRED_DROP_WORK: u64 = 50_000_000;

/// How long the thread that has started a race waits between two looks at its own limits.
pub const WATCH_PERIOD: Duration = Duration::from_millis(3);
/// The stack of each further thread: twice what the main thread usually has.
pub const STACK_BYTES: usize = 16 << 20;

#[cfg(target_os = "linux")]
pub use system_limits::*;

/// Shares of a limit that the system sets on memory.
#[cfg(target_os = "linux")]
mod system_limits {
    /// A computation stops here. The rest is room for a table that doubles between two polls.
    pub const STOP_PERCENT: usize = 60;
    /// Each stop moves the next one up, since the allocator keeps what is freed, but not past this.
    pub const LAST_STOP_PERCENT: usize = 90;
    /// Threads are started only if the use stays below this, so that they have room to work before a stop.
    pub const THREADS_PERCENT: usize = 35;
}

/// The check of an invariant cannot be interrupted, so one that takes more work is abandoned.
pub const CHECK_WORK: u64 = 2_000_000;
/// A sampled check looks at about so many items for each time that it is reached, whatever their number.
pub const ITEMS_PER_CHECK: usize = 4;

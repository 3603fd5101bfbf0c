//! The memory that the process uses, and the limits that the system sets on it.

/// In bytes; zero where the system does not tell.
pub fn resident_memory() -> usize {
    memory_stats::memory_stats().map_or(0, |used| used.physical_mem)
}

#[cfg(target_os = "linux")]
pub use linux::{has_room_for_threads, is_near_system_limit};

#[cfg(not(target_os = "linux"))]
pub fn has_room_for_threads(_: usize) -> bool {
    true
}

#[cfg(not(target_os = "linux"))]
pub fn is_near_system_limit() -> bool {
    false
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use rustix::process::{Resource, getrlimit};

    use crate::budget::tuning::{LAST_STOP_PERCENT, STACK_BYTES, STOP_PERCENT, THREADS_PERCENT};

    /// The address space that glibc's allocator reserves for a thread, and never gives back.
    const ARENA_BYTES: usize = 64 << 20;

    struct Limit {
        /// The column of `/proc/self/statm` that it applies to.
        column: usize,
        pages: usize,
        /// What a thread reserves of it, whether or not it uses that.
        pages_per_thread: usize,
        /// The use at which a computation stops.
        threshold: AtomicUsize,
    }

    static LIMITS: LazyLock<Vec<Limit>> = LazyLock::new(|| {
        let [address_space, data] = [Resource::As, Resource::Data].map(|of| getrlimit(of).current);
        let limit = |(column, bytes, per_thread): (usize, Option<u64>, usize)| {
            let pages = bytes? as usize / rustix::param::page_size();
            let threshold = AtomicUsize::new(pages / 100 * STOP_PERCENT);
            Some(Limit {
                column,
                pages,
                pages_per_thread: per_thread / rustix::param::page_size(),
                threshold,
            })
        };
        [
            (0, address_space, STACK_BYTES + ARENA_BYTES),
            (1, control_group(), 0),
            (5, data, STACK_BYTES),
        ]
        .into_iter()
        .filter_map(limit)
        .collect()
    });

    /// The least limit of this process's control groups and those above them, of version 1 or 2.
    fn control_group() -> Option<u64> {
        let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
        let limit = |line: &str| {
            let (folder, file, group) = match line.split_once(':')?.1.split_once(":/")? {
                ("", group) => ("/sys/fs/cgroup", "memory.max", group),
                ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
                _ => return None,
            };
            let read = |group| fs::read_to_string(Path::new(folder).join(group).join(file)).ok();
            Path::new(group).ancestors().filter_map(|at| read(at)?.trim().parse().ok()).min()
        };
        groups.lines().filter_map(limit).min()
    }

    /// The pages in use now, by column.
    fn usage() -> impl Fn(usize) -> usize {
        let columns = fs::read_to_string("/proc/self/statm").unwrap_or_default();
        move |column| columns.split(' ').nth(column).and_then(|used| used.parse().ok()).unwrap_or(0)
    }

    /// Whether so many more threads can be started. What they reserve counts against the limits of the system.
    pub fn has_room_for_threads(count: usize) -> bool {
        LIMITS.iter().filter(|limit| limit.pages_per_thread > 0).all(|limit| {
            let needed =
                usage()(limit.column).saturating_add(limit.pages_per_thread.saturating_mul(count));
            needed <= limit.pages / 100 * THREADS_PERCENT
        })
    }

    /// Whether the system may soon refuse memory, which would abort the process.
    pub fn is_near_system_limit() -> bool {
        if LIMITS.is_empty() {
            return false;
        }
        let usage = usage();
        LIMITS.iter().any(|Limit { column, pages, threshold, .. }| {
            let used = usage(*column);
            let is_near = used > threshold.load(Ordering::Relaxed);
            if is_near {
                // The allocator may keep what the stop frees, and the next computation can use it.
                threshold.store(
                    (used + pages / 100).min(pages / 100 * LAST_STOP_PERCENT),
                    Ordering::Relaxed,
                );
            }
            is_near
        })
    }
}

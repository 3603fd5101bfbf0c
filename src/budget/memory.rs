//! The memory that the process uses, and the limits that the system sets on it.

/// In bytes; zero where the system does not tell.
pub fn resident_memory() -> usize {
    memory_stats::memory_stats().map_or(0, |used| used.physical_mem)
}

#[cfg(target_os = "linux")]
pub(super) use linux::is_near_system_limit;

#[cfg(not(target_os = "linux"))]
pub(super) fn is_near_system_limit() -> bool {
    false
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use rustix::process::{Resource, getrlimit};

    struct Limit {
        /// The column of `/proc/self/statm` that it applies to.
        column: usize,
        pages: usize,
        /// The use at which a computation stops.
        threshold: AtomicUsize,
    }

    static LIMITS: LazyLock<Vec<Limit>> = LazyLock::new(|| {
        let [address_space, data] = [Resource::As, Resource::Data].map(|of| getrlimit(of).current);
        let limit = |(column, bytes): (usize, Option<u64>)| {
            let pages = bytes? as usize / rustix::param::page_size();
            // The rest is room for a table that doubles between two polls.
            Some(Limit { column, pages, threshold: AtomicUsize::new(pages / 5 * 3) })
        };
        [(0, address_space), (1, control_group()), (5, data)]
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

    /// Whether the system may soon refuse memory, which would abort the process.
    pub fn is_near_system_limit() -> bool {
        if LIMITS.is_empty() {
            return false;
        }
        let columns = fs::read_to_string("/proc/self/statm").unwrap_or_default();
        LIMITS.iter().any(|Limit { column, pages, threshold }| {
            let used = columns.split(' ').nth(*column).and_then(|used| used.parse().ok());
            let used: usize = used.unwrap_or(0);
            let is_near = used > threshold.load(Ordering::Relaxed);
            if is_near {
                // The allocator may keep what the stop frees, and the next computation can use it.
                threshold.store((used + pages / 100).min(pages / 10 * 9), Ordering::Relaxed);
            }
            is_near
        })
    }
}

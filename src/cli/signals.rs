//! What the caller has decided about signals.

/// Whether the process was started with `signal` ignored, as by `nohup` or in the background of a
/// shell script. Ask before setting a handler. Only Linux tells without `unsafe`.
pub fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

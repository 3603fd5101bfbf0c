//! The values that tune elimination and the methods for sentences. No truth value depends on them, though the form
//! of a result may. Work is in the units of [`crate::budget`].

// Assertions of debug builds.

/// The result of an elimination is compared with its input at so many points.
pub const CHECKED_POINTS: usize = 8;
/// The work for one point. Nothing can stop it, so all points together take about ten milliseconds.
pub const POINT_CHECK_WORK: u64 = 100_000;
/// The comparison copies the store, and is left out for one with more nodes.
pub const CHECKED_NODES: usize = 50_000;
/// The results of earlier turns are looked at before each turn, so only this many of them are.
pub const CHECKED_RESULTS: usize = 4;

//! The values that tune the scheduler. No answer depends on them. Work is in the units of [`crate::budget`].

/// The work that one thread does alone before others are started, since most queries are over sooner than threads are
/// set up. Tests lower it, to reach the threads.
pub const SOLO_WORK: u64 = if cfg!(test) { 20_000 } else { 500_000 };
/// A method that is apart has no rival to be fair to, and would only begin again what short turns cut.
pub const APART_STRETCH: u64 = 8;
/// The most threads that run one method. Each has a copy of the store.
pub const MOST_TWINS: usize = 16;
/// A rival that a lane does not favour keeps one part in so many of its share. So every lane is complete.
pub const NEGLECT: u64 = 64;

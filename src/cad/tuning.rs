//! The values that tune the decompositions. No answer depends on them. Work is in the units of [`crate::budget`].

// Assertions of debug builds.

/// A cache is looked at whenever an exploration starts, so only this many of its entries are.
pub const CHECKED_ENTRIES: usize = 4;
/// The work for evaluating a new factorization. Nothing can stop it, so it is about a millisecond.
pub const PRODUCT_CHECK_WORK: u64 = 100_000;

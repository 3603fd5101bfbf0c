//! The values that tune the way up a polyhedron with integers. No answer depends on them.

/// One search for a higher point may take the work of so many linear programs. The SAT loop learns from its
/// branches, and is the better way beyond that.
pub const PROGRAMS_PER_SEARCH: u64 = 16;

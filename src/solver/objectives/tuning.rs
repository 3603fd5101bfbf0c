//! The values that tune the use of an objective's structure. No answer depends on them.

/// Parts within functions within parts are followed so deep. Each level takes a frame of the stack.
pub const MOST_NESTING: usize = 8;
/// The most monotone functions that are peeled off at once. Their images are computed exactly, so they must be few.
pub const MOST_LAYERS: usize = 32;
/// The work for showing that a term has one sign, or that no operation leaves its domain.
pub const SIGN_WORK: u64 = 2_000_000;
/// The work for stating the bounds after a stop, beside so much for each part or soft constraint. The reply must not be late.
pub const LATE_WORK: u64 = 3_000_000;
pub const LATE_WORK_PER_PART: u64 = 20_000;
pub const LATE_WORK_PER_SOFT: u64 = 1_000;

// Parts

/// The work that each part gets before any gets all that it needs, so that a stop finds bounds on them all.
pub const FIRST_PART_WORK: u64 = 20_000_000;
/// How often the gaps of the parts are narrowed before they must be exact.
pub const MOST_NARROWINGS: usize = 4;
/// The least and the greatest factor of one narrowing. The first is for bounds that say nothing of what is needed.
pub const NARROWING: [f64; 2] = [1e-6, 0.25];

// Cores

/// The soft constraints that the first check of a round assumes. A refutation costs about as much as it assumes.
pub const FIRST_WINDOW: usize = 16;
/// The first turn of the cores, beside so much for each soft constraint. The other methods then get as much, and turns double.
pub const FIRST_CORE_WORK: u64 = 3_000_000;
pub const CORE_WORK_PER_SOFT: u64 = 30_000;
/// The work for one try to shrink a core that the search has not traced, beside that of finding it.
pub const SHRINKING_WORK: u64 = 1_000_000;

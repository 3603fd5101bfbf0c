//! The values that tune the questions around a check. None bears on what an answer means.

/// So many terms may be left over from the assumptions of earlier checks. Freeing them drops the last model.
pub const LEFTOVER_TERMS: usize = 4096;
/// More threads than this are used only if there are as many cores.
pub const FEW_THREADS: usize = 16;

// Cores and interpolants

/// The work that minimising a core may take, beyond a multiple of what the check took: about a second.
pub const CORE_WORK: u64 = 100_000_000;
/// The least work for repeating a check to see what it has needed: enough to set the live search up.
pub const TRACING_WORK: u64 = 2_000_000;
/// The work that each side of an interpolation gets, before one is eliminated whatever it takes.
pub const SIDE_WORK: u64 = 100_000_000;
/// Beyond so many nodes, pruning does not open connectives below the outermost conjunction. Each costs a check.
pub const MOST_PRUNED_NODES: usize = 2_000;
/// The work for pruning the result of an elimination of integers, which is right without that.
pub const PRUNING_WORK: u64 = 10_000_000;

// Readable results

/// The work for the value of a root in a result, which only a comment shows.
pub const DECIMAL_WORK: u64 = 10_000_000;
/// The work for deciding one condition of a term that is simplified, and for all of them: about a second.
pub const DECISION_WORK: u64 = 10_000_000;
pub const REFINEMENT_WORK: u64 = 100_000_000;

// Optimisation

/// Nested sums are searched for a constant until they have so many summands, since shared ones can be exponentially many.
pub const MOST_SUMMANDS: usize = 10_000;
/// An irrational bound is rounded outward to so many binary places, which is more than a float has.
pub const BOUND_BITS: usize = 64;
/// The most checks of one climb, and the most bits of one of its steps. Beyond those it is likely to have no end.
pub const MOST_CLIMBS: usize = 5_000;
pub const MOST_STEP_BITS: usize = 512;
/// The work for showing that no solution leaves the domain of an operation. Without that, upper bounds come late.
pub const TOTALITY_WORK: u64 = 2_000_000;
/// The gap with transcendental functions where none is given, since the optimum need not be algebraic.
pub const DEFAULT_GAP: f64 = 1e-6;
/// The gap of a tree that only prepares an exact optimum. With integral gains, it closes all the same.
pub const EXACT_GAP: f64 = 1e-9;
/// The first turns of the tree and of the exact methods, and the factor by which they grow. The latter start anew each time.
pub const FIRST_TREE_WORK: u64 = 16_000_000;
pub const FIRST_RIVAL_WORK: u64 = 2_000_000;
pub const TREE_GROWTH: u64 = 4;
/// A tree that leaves more than this share of its gap after a turn shares its work evenly with the exact methods.
pub const FAIR_PROGRESS: f64 = 0.9;
/// The work for showing that the exact value of the best model is the optimum, where no gap was asked for.
pub const ATTAINMENT_WORK: u64 = 10_000_000;
/// The work of the first check where values are only enclosed. A level near the optimum can be too hard, and another is tried.
pub const FIRST_APPROACH_WORK: u64 = 10_000_000;
/// Enough checks to double a bound to any usual size, and then to halve the gap to the precision of a float.
pub const MOST_APPROACHES: usize = 300;
/// The parts of the interval between the bounds, in sixteenths, that are tried in turn where checks fail.
pub const WINDOWS: [[u8; 2]; 3] = [[4, 12], [12, 15], [1, 4]];

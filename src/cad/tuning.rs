//! The values that tune the decompositions. No answer depends on them. Work is in the units of [`crate::budget`].

use std::ops::Range;

// Cells.

/// A subproblem counts as heavier than most atoms, so that an implicant rests on it only if it must.
pub const SUBPROBLEM_WEIGHT: u64 = 1000;
/// The cache of signs and roots starts afresh at this many entries, which bounds its memory and the time to drop it.
pub const POINT_CACHE_ENTRIES: usize = 100_000;
/// A seeded order scales the degree sum of each variable by one of these, so that far apart ones keep their places.
pub const ORDER_NOISE: Range<u64> = 25..100;
/// The engines recurse once for each parameter or block. No decomposition this deep fits in memory.
pub const NESTING_LIMIT: usize = 400;
/// The most subproblems, counted with each use, since each use is compiled anew.
pub const SCOPE_LIMIT: usize = 200;

// Restarts and threads.

/// The work of the first turn. It is short, so that a poor order costs little.
pub const FIRST_TURN_WORK: u64 = 300_000;
/// The percentage by which turns grow. A turn that is cut short starts again, so they triple.
pub const TURN_GROWTH: u64 = 200;
/// Each round adds so many turns: one for each engine.
pub const TURNS_PER_ROUND: usize = 2;
/// Few variables have few orders, so the search for a new turn ends after so many draws for each.
pub const DRAWS_PER_TURN: usize = 8;
/// One turn in so many adds a Gröbner basis, which saves about as often as it costs.
pub const BASIS_PERIOD: usize = 3;
/// The work before the first turn gets threads of its own. Easy problems are over by then. Tests lower it, to get
/// there.
pub const WORK_BEFORE_RACE: u64 = if cfg!(test) { FIRST_TURN_WORK + 10_000 } else { 1_000_000 };
/// The work on a block before other threads join, since small blocks are over before one could start.
pub const SOLO_WORK: u64 = if cfg!(test) { 0 } else { 100_000 };

// Steps that may be left out, and so must stay cheap.

/// The work for the resultant of two equations. It is spent again in each turn.
pub const RESULTANT_WORK: u64 = 50_000;
/// The work for a Gröbner basis of the equations: a part of the first turn.
pub const BASIS_WORK: u64 = 100_000;
/// The work for cells over the variables in their declared order. They only read better than others.
pub const DECLARED_WORK: u64 = 100_000;
/// The work for describing one part of a partition without indexed roots, which other solvers do not read.
pub const PLAIN_PART_WORK: u64 = 20_000_000;

// Learning a plain formula.

/// A cover starts with fewer layers of common literals than this. Each number costs four more greedy covers.
pub const PEELINGS: usize = 3;
/// A round adds so many counterexamples, and one more for every so many points: the table grows geometrically, and the
/// rounds stay few.
pub const LEAST_COUNTEREXAMPLES: usize = 2;
pub const POINTS_PER_COUNTEREXAMPLE: usize = 6;
/// A search collects so many times more than a round takes. The rest refute later candidates without a search.
pub const SEARCH_SURPLUS: usize = 4;
/// With a smaller table, a round is over before a thread could start.
pub const SHARED_POINTS: usize = if cfg!(test) { 2 } else { 30 };
/// No polynomial is added to a wider table just to shorten the formula.
pub const MOST_COLUMNS: usize = 40;
/// Each thread checks so many slabs, far apart, which evens out the work.
pub const SLABS_PER_THREAD: usize = 6;
/// The precision of the ends of slabs. They become atoms, so their numbers should be short.
pub const SLAB_BITS: usize = 8;
/// The beam search for a decision list continues so many lists, and so many cubes, of each length. Its work goes by
/// their product.
pub const BEAM_LISTS: usize = 16;
pub const BEAM_CUBES: usize = 8;
/// A longer cube would use up most of the atoms of a short list.
pub const LONGEST_CUBE: usize = 4;

// Assertions of debug builds.

/// A cache is looked at whenever an exploration starts, so only this many of its entries are.
pub const CHECKED_ENTRIES: usize = 4;
/// The work for evaluating a new factorization. Nothing can stop it, so it is about a millisecond.
pub const PRODUCT_CHECK_WORK: u64 = 100_000;

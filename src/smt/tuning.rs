//! The values that tune the quantifier-free search. No answer depends on them. Work is in the units of [`crate::budget`].

// Classes and shares.

/// The least work of a share in the first round.
pub const FIRST_SHARE: u64 = 25_000;
/// The first round gives a share at least this much for each term, so that a method can set itself up.
pub const SHARE_PER_TERM: u64 = 100;
/// The most variables in the products of a small and of a medium problem, and the most products of one that is not long.
pub const SMALL_FACTORS: usize = 14;
pub const MEDIUM_FACTORS: usize = 30;
pub const LONG_PRODUCTS: usize = 1_000;
/// The method that decided the last formula gets so many times its share, since the next tends to be alike.
pub const FAVOUR: u64 = 4;
/// From so many equations on, a formula with one for each variable is for `groebner`. With this factor on its share, that
/// has about half of the work.
pub const SYSTEM_EQUATIONS: usize = 4;
pub const SYSTEM_FAVOUR: u64 = 12;

// Around a search.

/// A polynomial with more terms is dear to factor, so intervals get a look at it first.
pub const LONG_POLYNOMIAL: usize = 30;
/// So many models are always kept, and always tried.
pub const LATEST_MODELS: usize = 8;
/// The most models that are kept, and the most values and assertions in them all.
pub const MODEL_CAPACITY: (usize, usize) = (1024, 1 << 20);
/// Trying older models may waste one part in so many of the work of the searches.
pub const MODEL_WASTE: u64 = 16;
/// The work for showing that a projection is closed, which only opens a shortcut.
pub const CLOSEDNESS_WORK: u64 = 2_000_000;

// The live search.

/// The least work that it gets for one check. Without products the race has little to offer but a simpler formula, so it
/// gets far more; less with integers, where branching may not end.
pub const LIVE_WORK: u64 = 100_000;
pub const LINEAR_WORK: u64 = 20_000_000;
pub const INTEGER_WORK: u64 = 5_000_000;
/// And so much for each literal that is needed: a few candidates.
pub const WORK_PER_LITERAL: u64 = 200;
/// And so many times the work of a race. What it learns serves the later checks, and what the race learns does not.
pub const LIVE_PATIENCE: u64 = 2;
/// Where it keeps failing, its work is halved up to so many times.
pub const MOST_SETBACKS: u32 = 4;
/// The latest model is extended only if at most one in so many assertions is new to it. Otherwise little is saved.
pub const NEW_SHARE: usize = 4;
/// So many variables and clauses may be dead, beyond as many as are alive. Tests lower it, to reach the rebuilding.
pub const DEAD_ALLOWANCE: usize = if cfg!(test) { 10 } else { 500 };

// SAT cores.

/// Formulas with more nodes get the core with partial checks.
pub const LARGE_FORMULA: usize = 200;
/// The most conflicts that are drawn from one assignment of varisat. Each saves it a round.
pub const CONFLICTS_PER_ROUND: usize = 8;
/// The work that one byte of a proof stands for.
pub const WORK_PER_PROOF_BYTE: usize = 8;
/// Order lemmas link an atom with this many of the next ones of its column.
pub const ORDER_REACH: usize = 6;
/// Bounds propagate along sums with up to so many summands. With three it gains no more, and slows long dialogues by a third.
pub const LONGEST_PROPAGATING_SUM: usize = 2;
/// Where a column has no more atoms, a look whether any is open costs less than a bound for it.
pub const SHORT_LADDER: usize = 8;
/// The factor by which activities age at each conflict, as in MiniSat.
pub const ACTIVITY_DECAY: f64 = 0.95;
/// How many causes deep a literal is traced to see whether the rest of a clause implies it.
pub const MINIMISATION_DEPTH: usize = 30;
/// Learnt clauses that span no more levels are kept for good.
pub const LASTING_SPAN: u32 = 2;
/// The conflicts in one unit of Luby's restart sequence.
pub const RESTART_UNIT: u64 = 100;
/// The conflicts before learnt clauses are first thinned out.
pub const FIRST_FORGETTING: u64 = 4_000;

// Lemmas between threads.

/// Learnt clauses that span no more levels are worth passing on.
pub const SHARED_SPAN: u32 = 12;
/// The least work between two trades, since each restarts the core. Tests lower it, to reach the trades.
pub const TRADING_WORK: u64 = if cfg!(test) { 2_000 } else { 1_000_000 };
/// So many of the latest clauses are kept, which bounds the memory.
pub const EXCHANGE_CAPACITY: usize = 20_000;

// Integers.

/// The most variables that are split at once, since each round restarts the core.
pub const SPLITS_PER_ROUND: usize = 8;
/// One round in so many looks for a cut from a proof.
pub const CUT_PERIOD: usize = 4;
/// The prime powers up to this are tried as moduli whatever the coefficients are. Cubes show at 7 and 9, fourth powers at 16.
pub const COMMON_MODULUS: u64 = 32;
/// The largest modulus, and the most values that are listed for a sum. Each atom has a table of that length.
pub const LARGEST_MODULUS: u64 = 1 << 12;
/// The work for all residues modulo one number. After it has run out so many times, larger moduli have no better chance.
pub const MODULUS_WORK: u64 = 5_000_000;
pub const MOST_ABANDONED_MODULI: usize = 2;
/// The most ranges whose linear combinations are recognised. The elimination among them takes cubic time.
pub const MOST_COMBINED_RANGES: usize = 32;

// Lists of integer points.

/// The work for simplifying the formula, and for the resultants of one branch. Without them it still has the ranges.
pub const ALGEBRA_WORK: u64 = 2_000_000;
/// A range up to this length is gone through without a look for factors, which costs about as much.
pub const SHORT_RANGE: u32 = 16;
/// The bits of the longest range that is gone through. Each value leaves a few formulas behind.
pub const RANGE_BITS: usize = 21;
/// Trial division ends here, after some 50 ms. That is enough for any number of 14 digits.
pub const LARGEST_TRIAL_DIVISOR: u128 = 10_000_000;

// Linearisation.

/// What a failing atom adds to the cost of a justification.
pub const FAILURE_COST: u32 = 1000;
/// The first limit on the work of one complete check.
pub const FIRST_CHECK_WORK: u64 = 100_000;
/// Each dear step may waste one part in so many of the work.
pub const REFINEMENT_WASTE: u64 = 6;
/// Patching one product may move others. They are patched in turn, up to so many times.
pub const PATCHING_PASSES: usize = 4;
/// After each failure in a row, patching leaves out twice as many candidates, up to half of this.
pub const LONGEST_PAUSE: u32 = 64;
/// The sizes of the values that are tried, in order, as fractions.
pub const DOMAIN_SIZES: [(i32, u32); 11] =
    [(0, 1), (1, 1), (2, 1), (1, 2), (3, 1), (4, 1), (1, 4), (3, 2), (1, 3), (8, 1), (16, 1)];
/// The sizes that are tried for an integer go up to this.
pub const LARGEST_INTEGER: i32 = 64;
/// Once so many assigned variables, and one in so many of all, have come to the top of the heap, the others are taken
/// out in one pass. That costs about as much as those have.
pub const SHORT_RUN: usize = 32;
pub const SWEEP_SHARE: usize = 16;

//! The values that tune the analysis of functions. No answer depends on them, only whether there is one.

// Expressions.

/// Terms are read by recursion, and read again for each cell.
pub const MOST_READ_TERMS: usize = 500;
/// Functions that are nested deeper have derivatives that are too long to be of use.
pub const DEEPEST_KERNEL: usize = 12;
pub const MOST_TERMS: usize = 2000;
/// The bits of a power of a rational.
pub const LONGEST_POWER: usize = 1 << 15;
/// The work of one product of two terms with short coefficients.
pub const PRODUCT_WORK: usize = 60;
/// The primes below this are split off under a logarithm or a root.
pub const TRIAL_DIVISORS: u32 = 256;
/// Beyond this degree and length, factoring and exact roots cost more than enclosures.
pub const HIGHEST_DEGREE: u32 = 48;
pub const MOST_FACTORED_TERMS: usize = 120;

// Constants.

/// The bits at which a sign is sought after floats have failed. A zero of order 20 needs the last.
pub const PRECISIONS: [usize; 3] = [96, 384, 1280];
/// What a Newton step has beyond the bits that it is to give.
pub const GUARD_BITS: usize = 24;
/// The bits of a result: those of the evaluator's first try.
pub const CONSTANT_BITS: usize = 80;
/// Floats mostly reach so many bits of a root, and they make a false candidate for a closed form rare.
pub const GUESSING_BITS: usize = 40;
pub const SIMPLE_DENOMINATOR: u32 = 1000;
pub const SIMPLE_SLACK: f64 = 1e-14;
/// The numbers of terms of an expansion that are tried in turn.
pub const EXPANSION_LENGTHS: [usize; 5] = [2, 4, 8, 16, 32];

// Zeros.

/// An interval is halved so often, and while no more than so many are in doubt. Where enclosures gain that little,
/// there is a multiple zero, which a derivative finds sooner.
pub const MOST_HALVINGS: usize = 20;
pub const MOST_DOUBTFUL: usize = 24;
/// Beyond this, `exp` soon overflows the floats.
pub const FARTHEST_CUT: f64 = 256.0;
/// So many derivatives and changes of form may lead to a zero.
pub const DEEPEST_DERIVATIVE: usize = 48;
/// Each step about doubles a bound or halves a distance, so this spans the floats.
pub const MOST_BRACKETING_STEPS: usize = 1200;
/// The most turns of an angle whose zeros are listed.
pub const MOST_PERIODS: f64 = 2000.0;
/// A function that oscillates is tried at so many quarters on each side of a point, which is over one turn.
pub const LEVEL_SAMPLES: i32 = 16;
/// Among roots without end, an example or a pole is sought in a span so long: some turns of an angle at the usual rates.
pub const NEARBY: u32 = 32;
/// A model for a supremum that is only approached agrees with it in about so many bits.
pub const APPROACH_BITS: i64 = 30;

// Work.

/// A question that has no other method: some seconds.
pub const QUESTION_WORK: u64 = 500_000_000;
/// A check or an optimum, for which there are others: about a second.
pub const METHOD_WORK: u64 = 100_000_000;
/// The check of one step of an argument. Most that succeed are about signs, and take a tenth of it.
pub const CHECK_WORK: u64 = 1_000_000;

// Several variables.

/// With more, an argument seldom comes to an end.
pub const MOST_VARIABLES: usize = 4;
pub const MOST_CASES: usize = 32;
/// Two variables dropped, and a slope that is shown by a second derivative.
pub const DEEPEST_ARGUMENT: usize = 3;

//! The values that tune optimisation. No answer depends on them. Work is in the units of [`crate::budget`].

// Classes and shares.

/// The work of one share in the first round.
pub const FIRST_SHARE: u64 = 300_000;
/// Up to so many variables, the objective among them, decompositions get most of the work.
pub const FEW_VARIABLES: usize = 8;

// Linear problems.

/// The work of the search that shows where to cut. Parts share nothing and so need better cuts, from twice as much.
pub const SURVEY_WORK: u64 = if cfg!(test) { 100_000 } else { 10_000_000 };
/// The cuts by which threads can halve the work, and then what is left of it.
pub const MOST_CUTS: usize = 10;

// Probes.

/// The parts of the interval between the bounds, in eighths, that are probed. A probe that does not
/// end within a turn passes on to the next.
pub const PROBE_WINDOWS: [[u8; 2]; 3] = [[1, 7], [6, 7], [1, 2]];
/// An optimum is often a ceiling with a denominator up to this.
pub const SIMPLE_DENOMINATOR: u8 = 12;
/// An objective in so few variables is maximised over their box, for at most so much work.
pub const BOX_VARIABLES: usize = 3;
pub const BOX_WORK: u64 = 1_000_000;
/// It gives up after so many probes, which leave the bounds as good as equal.
pub const MOST_PROBES: usize = 400;

// The spatial search.

/// The work of a share in the first round.
pub const TASK_SHARE: u64 = 40_000;
/// The most work for rounding one minimum.
pub const ROUNDING_WORK: u64 = 100_000_000;
/// Gains that are this close, relatively or absolutely, are taken for equal.
pub const CLOSE_GAIN: f64 = 1e-8;
/// The most minima that are kept, and descents that may find none while the tree does not grow.
pub const MOST_MINIMA: usize = 32;
pub const MOST_FAILURES: usize = 100;
/// Beyond these sizes, dense matrices of floats are of no use.
pub const MOST_AXES: usize = 200;
pub const MOST_BITS: usize = 400;
pub const HIGHEST_DEGREE: u32 = 32;

// Its rounding.

/// The scaled distances from curved and strict inequalities that are tried.
pub const MARGINS: [f64; 3] = [0.0, 1e-9, 1e-5];
/// The share of the gain that is given up if those fail.
pub const CONCESSION: f64 = 1e-7;

// Its exact end.

/// A gradient is taken to depend on others if so little of it is left beside them.
pub const DEPENDENT: f64 = 1e-6;
/// A multiplier is taken for zero if its pull is this small beside the greatest.
pub const SLACK: f64 = 1e-7;
/// A value is not zero if so much is left of its terms, with each coordinate taken as at least `TINY`.
pub const CLEAR: f64 = 1e-7;
pub const TINY: f64 = 1e-3;
/// A variable with a guess is not substituted if that could raise a degree above this.
pub const SUBSTITUTION_DEGREE: u32 = 24;
/// The penalties `ρ` that are tried, beside the curvature. A large one costs where a gradient varies.
pub const PENALTIES: [f64; 4] = [0.0, 4.0, 128.0, 16384.0];

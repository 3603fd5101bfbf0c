//! The values that tune the numerical methods. No answer depends on them.

// Boxes.

/// Rounds of narrowing, forwards and backwards, for one box. Each passes a gain on to the next equation of a chain.
pub const NARROWING_ROUNDS: usize = 16;
/// The relative radii of the boxes for Krawczyk's test. The worse the condition of a zero, the wider it needs.
pub const RADII: [f64; 3] = [1e-13, 1e-10, 1e-7];
/// The most steps of Newton's method before that test. From a fair start, each doubles the digits.
pub const NEWTON_STEPS: usize = 8;
/// An equation depends on the others if elimination leaves no more than this share of its largest slope.
pub const LEAST_PIVOT: f64 = 1e-12;
/// The coordinates of a zero that are tried for exact are the multiples of this power of two.
pub const SHORT_UNIT: f64 = 1.0 / 1024.0;

// The descent on a circuit.

/// The most steps from one start, after which another start is the better bet.
pub const DESCENT_STEPS: usize = 80;
/// A cost at which the violations are down to the rounding errors of numbers near 1.
pub const CONVERGED_COST: f64 = 1e-30;
/// The descent has stalled if the cost has not fallen to this share within so many steps.
pub const FAIR_GAIN: f64 = 0.7;
pub const DESCENT_PATIENCE: usize = 6;

// Semidefinite programs.

/// The path ends when the equations are off by this fraction of what they were.
pub const ACCURACY: f64 = 1e-11;
/// Below this one, it also ends as soon as rounding has wiped out a pivot.
pub const ROUGH_ACCURACY: f64 = 1e-7;
/// A path that has not ended by then is stuck in rounding errors.
pub const MOST_ITERATIONS: usize = 60;
/// A step goes so far towards the boundary of the cones.
pub const STEP_FRACTION: f64 = 0.95;
/// A step that solves the equations is taken if it could be so many times as long.
pub const STEP_MARGIN: f64 = 1.1;
/// Smaller matrices are factored column by column.
pub const PANEL: usize = 16;

//! The values that tune branch and bound. No answer depends on them. Work is in the units of [`crate::budget`].

// The program.

/// A product of sums is multiplied out up to so many terms. Beyond, a column for each sum is cheaper.
pub const MOST_EXPANDED: usize = 40;
/// Up to this exponent, a power is taken of each factor. Beyond, a coefficient could get long.
pub const MOST_SPREAD_EXPONENT: u32 = 64;
/// A number with more bits is not multiplied on, since a few dozen products could fill the memory.
pub const LONG_NUMBER: usize = 1 << 13;
/// The greatest quadratic form that is factored, which takes cubic time in intervals.
pub const MOST_FACTORED: usize = 200;
/// This share of its diagonal is kept back, to outweigh the rounding errors of the factor.
pub const CHOLESKY_SHIFT: f64 = 1e-12;
/// A form counts as convex if it lacks only this share of its diagonal.
pub const SEMIDEFINITE: f64 = 1e-6;
/// The share of the least eigenvalue that stays with the squares of integers. All of it would make the rest singular.
pub const DIAGONAL_SHARE: f64 = 0.95;
/// An equation is multiplied by a column only up to so many terms.
pub const MOST_MULTIPLIED: usize = 100;

// Propagation and cuts.

/// Propagation can creep for ever, so it ends after so many times as many steps as there are rules.
pub const PROPAGATION_PASSES: usize = 8;
/// A sum of so few terms is also taken in intervals, which are slower but keep open ends.
pub const SHORT_SUM: usize = 3;
/// A cut must be violated by a little more than the simplex method tolerates.
pub const LEAST_EFFICACY: f64 = 3e-9;
/// A row that ties a sum to a truth is too weak beyond this coefficient, and spoils the scaling.
pub const LARGEST_BIG_M: f64 = 1e9;
/// A cut goes when it has been slack for so many rounds.
pub const CUT_LIFETIME: u8 = 3;
/// The most odd cycles of one round, and how much shorter than one they must be.
pub const MOST_CYCLES: usize = 300;
pub const CYCLE_DEPTH: f64 = 0.02;
/// What each edge adds to a length, so that cycles with few edges win ties.
pub const EDGE_TOLL: f64 = 1e-3;

// A node.

/// Cuts end after so many rounds in a row that have closed less than this share of the gap.
pub const ROOT_ROUNDS: (usize, f64) = (3, 0.01);
pub const NODE_ROUNDS: (usize, f64) = (1, 0.1);
/// The limits where no split would help.
pub const MOST_STALLS: usize = 12;
pub const MOST_ROUNDS: usize = 150;
/// The most pivots for a node, beyond a few for each row; for one end of a range; and for a probe.
pub const NODE_PIVOTS: usize = 500;
pub const TIGHTENING_PIVOTS: usize = 300;
pub const PROBE_PIVOTS: usize = 40;
/// The most passes of tightening at the root, the work that a pass may always have, and the share below the root.
pub const ROOT_TIGHTENINGS: usize = 12;
pub const TIGHTENING_WORK: u64 = 2_000_000;
pub const TIGHTENING_SHARE: f64 = 0.3;

// Splits.

/// A value this near to an integer is taken for one.
pub const INTEGRAL: f64 = 1e-6;
/// An operation that is off by this share of its value is taken to hold.
pub const LEAST_ERROR: f64 = 1e-10;
/// An error that has no price counts as if it had this share of the mean one.
pub const UNPRICED: f64 = 0.05;
/// A side that is this short, beside its scale, is not split.
pub const FINEST: f64 = 1e-9;
/// A box is given up after so many blind splits, which reach beyond 10²⁰; and a tree after so many such boxes.
pub const MOST_BLIND_SPLITS: usize = 24;
pub const MOST_STUCK: usize = 32;
/// A pseudo-cost is trusted after so many observations. Probing ends after so many splits that are no better.
pub const RELIABLE: u32 = 2;
pub const LOOKAHEAD: usize = 6;
/// The share of the work for probes, and what they get beyond it.
pub const PROBING_SHARE: f64 = 0.35;
pub const FIRST_PROBING_WORK: f64 = 5e6;
/// The share of the work for dives, which go down only if that is so much nearer.
pub const DIVING_SHARE: f64 = 0.2;
pub const UPWARD_BIAS: f64 = 0.5;
/// The memory is looked at once in so many nodes, since that takes a system call.
pub const MEMORY_PERIOD: u64 = 32;

// Solutions.

/// The share of the gap that the cutoff takes.
pub const GAP_SHARE: f64 = 0.97;
/// The share of the work that descents may waste, and what they may beyond it.
pub const DESCENT_SHARE: f64 = 0.08;
pub const FIRST_DESCENT_WORK: f64 = 1e6;
/// One descent in so many starts at random.
pub const RANDOM_PERIOD: u64 = 3;
/// Beyond so many variables, a dense Newton step takes too long.
pub const MOST_AXES: usize = 600;
/// The first and the last weight of the barrier, where gain and conditions are scaled to a slope of one. A greater one
/// would forget where the descent starts.
pub const FIRST_BARRIER: f64 = 1e-2;
pub const LAST_BARRIER: f64 = 1e-9;
/// The scaled distance from each inequality at the start, and the share of it that one step may take.
pub const FIRST_DISTANCE: f64 = 1e-2;
pub const TO_BOUNDARY: f64 = 0.99;
/// How far a condition gives way to a unit of force: a share of the weight, but no less than the factors can bear.
pub const GIVE: f64 = 0.1;
pub const LEAST_GIVE: f64 = 1e-9;
/// The most steps under one weight, and in all. Most descents need a third of that.
pub const BARRIER_PATIENCE: usize = 20;
pub const BARRIER_STEPS: usize = 150;
/// The scaled violation from which the augmented Lagrangian takes over.
pub const NEARLY_CONVERGED: f64 = 1e-5;
/// Its penalty on that scale: where no condition can move, near an optimum, and at most.
pub const FIRST_PENALTY: f64 = 30.0;
pub const WARM_PENALTY: f64 = 3e4;
pub const LAST_PENALTY: f64 = 1e8;
/// The most updates of the multipliers, and Newton steps between two. A descent that converges needs far fewer.
pub const MULTIPLIER_ROUNDS: usize = 24;
pub const NEWTON_STEPS: usize = 60;
/// The scaled violation at which a descent ends, and the greatest that it accepts.
pub const CONVERGED: f64 = 1e-14;
pub const FEASIBLE: f64 = 1e-9;
/// The optimum of a relaxation is worth a proof if it violates nothing by more than this share of its terms.
pub const NEARLY_FEASIBLE: f64 = 1e-10;
/// The scaled distances from inequalities that are tried. They cost about that share of the gain.
pub const MARGINS: [f64; 2] = [1e-9, 3e-8];
/// In margins: the longest step along an axis, whose square is still lost beside one margin.
pub const LONGEST_STEP: f64 = 1e3;
/// What a margin is worth, and what a step of that length costs, where the gain has a slope of one.
pub const ROOM_REWARD: f64 = 1e3;
pub const STEP_COST: f64 = 1e-2;

// Their proofs.

/// An inequality is tight if it has only this share of its terms to spare, which is well below a margin.
pub const TIGHT: f64 = 1e-11;
/// A gradient is taken to depend on others if so little of it is left beside them.
pub const DEPENDENT: f64 = 1e-8;
/// A variable that is not linear is solved for only if its slope is so much greater than those of the others.
pub const CURVED_PIVOT: f64 = 1e-5;
/// A value is rounded to a fraction up to this denominator that is this near, or else to so many digits.
pub const SIMPLE_DENOMINATOR: u32 = 120;
pub const SIMPLE: f64 = 1e-11;
pub const PLACES: i32 = 13;

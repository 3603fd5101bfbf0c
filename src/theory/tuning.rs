//! The values that tune the checks of a conjunction. No answer depends on them. Work is in the units of [`crate::budget`].

use std::ops::RangeInclusive;

// The pipeline.

/// The work that the complete check gets on each of many conjunctions, since most of those are easy.
pub const SCREENING_WORK: u64 = 100_000;
/// The most constraints that are kept, so that memory stays flat over any number of checks.
pub const CONFLICT_CAPACITY: usize = 20_000;
/// The most conflicts that are filed under one constraint, since a look-up tries them all.
pub const CONFLICT_SHELF: usize = 16;
/// A substitution may make a polynomial this long, or twice as long as it was.
pub const SUBSTITUTION_TERMS: usize = 120;
/// A substitution may raise a degree to this.
pub const SUBSTITUTION_DEGREE: u32 = 12;
/// The number of infeasible cells that are kept.
pub const KEPT_CELLS: usize = 256;
/// The caches start afresh once they hold this many factors or atoms.
pub const CACHE_LIMIT: usize = 100_000;
/// A literal is familiar after this many checks.
pub const FAMILIAR_AFTER: usize = 4;
/// The way that seems worse still gets one part of the work for so many of the other.
pub const EXPLORATION: u64 = 16;

// Simplex.

/// How often one column may leave the basis in one check before Bland's rule, which cannot cycle, takes over.
pub const BLAND_PATIENCE: u32 = 100;
/// A solution leaves so many hyperplanes of disequations one by one, which keeps its numbers short. For more, all its values move at once.
pub const FEW_HYPERPLANES: usize = 8;
/// Where fewer than one in so many pairs of variables has a column, the simplex beats a table of all distances.
pub const SPARSENESS: usize = 4;
/// A single edge may rewrite the whole table.
pub const DIFFERENCE_NODES: u16 = 256;
/// So many of its old entries are kept for backtracking. Tests lower it, to reach the replay.
pub const REMEMBERED_ROUTES: usize = if cfg!(test) { 20 } else { 500_000 };
/// The most equations in a Hermite form, whose cost is cubic in them.
pub const LATTICE_EQUATIONS: usize = 200;

// Linearisation.

/// Conflicts with more terms are not projected.
pub const PROJECTED_TERMS: usize = 300;
/// An integer with at most so many values has them listed.
pub const MOST_LISTED: usize = 8;
/// The most partners that one product is tried with, for one kind of lemma.
pub const LEMMA_PARTNERS: usize = 24;
/// The most lemmas of one kind for one factor of one product in one round.
pub const LEMMA_YIELD: usize = 2;

// Subtropical search.

/// Starts of the search for a direction, each with its own signs and vertices.
pub const DIRECTION_ATTEMPTS: usize = 40;
/// The work that the search may take, for each term.
pub const DIRECTION_WORK_PER_TERM: RangeInclusive<usize> = 500..=5000;
/// Corrections of the direction in one attempt.
pub const DIRECTION_CORRECTIONS: usize = 60;
/// The largest binary logarithm of a term at a point that is tried.
pub const TERM_BITS: f64 = 4096.0;

// Intervals and boxes.

/// Propagation can creep on for ever; it ends after this many revisions for each rule.
pub const REVISIONS_PER_RULE: usize = 12;
/// The work of revising one operand of a rule.
pub const OPERAND_WORK: usize = 8;
/// The most work that goes into dropping needless constraints from a conflict.
pub const SHRINK_WORK: u64 = 100_000;
/// The extent of an ellipsoid in more variables is not computed.
pub const ELLIPSOID_AXES: usize = 12;
/// A variable that can be larger counts as unbounded.
pub const FARTHEST_BOUND: f64 = 1e9;
/// Polynomials whose terms have more divisors are not expanded.
pub const TAYLOR_MONOMIALS: usize = 200_000;
/// A term that is this much smaller than the largest one that varies goes into the error.
pub const NEGLIGIBLE_TERM: f64 = 1e-7;
/// More constraints are not combined, since that is a dense elimination on each box.
pub const COMBINED_ROWS: usize = 32;
/// The search gives up at a box that it would have to split finer than this, relative to the first.
pub const FINEST_BOX: f64 = 1e-11;
/// Longer constraints are left to the Taylor forms, which say more about them at less cost.
pub const LONGEST_PROPAGATED: usize = 12;
/// A box that narrowing has shrunk so much on some side is looked at again before it is split.
pub const SHRUNK: f64 = 0.25;

// Clearing fractions.

/// The work for finding the sign of a denominator.
pub const SIGN_WORK: u64 = 200_000;
/// No substitution is made that could give more terms.
pub const CLEARED_TERMS: f64 = 200_000.0;

// Bernstein coefficients.

/// Each variable without a bound doubles the cells.
pub const MOST_SIGNED: usize = 4;
/// Forms that could have more terms are not made.
pub const FORM_TERMS: f64 = 400_000.0;
/// The first subdivisions put vertices at simple ratios, where inequalities tend to be tight. The
/// later ones put them at barycentres, so that the cells shrink (Hou and Shao).
pub const UNWEIGHTED_ROUNDS: usize = 4;
/// A cell that is open after so many subdivisions has a tight point inside, and the search gives up.
pub const MOST_SUBDIVISIONS: usize = 24;

// Border polynomials.

/// With more variables that no equation defines, the projection is too large.
pub const BORDER_DIMENSIONS: usize = 4;

// Neighbourhoods.

/// A decomposition gets a conjunction of so many variables as a whole.
pub const FEW_VARIABLES: usize = 8;
/// The work for one broken constraint in the first round: a few cells.
pub const FIRST_MENDING_WORK: u64 = 50_000;

// The ranges of a dialogue.

/// How deep into a formula cases are followed, and how many of its nodes are visited. Shared ones count each time.
pub const HULL_DEPTH: usize = 8;
pub const HULL_VISITS: usize = 200;
/// The precision of a bound that is derived. Long numbers slow the simplex.
pub const BOUND_BITS: u32 = 10;

// The half-degree principle.

/// With more distinct values, the cases are no easier for a decomposition than the whole.
pub const DISTINCT_VALUES: usize = 4;
/// Each way to deal the variables out to those values is a complete check.
pub const MULTIPLICITY_CASES: usize = 20_000;

// Sums of squares.

/// How far the degree of a certificate may exceed that of the constraints.
pub const EXTRA_DEGREES: u32 = 4;
/// Beyond this degree, Gram matrices over monomials are too ill-conditioned for floats.
pub const CERTIFICATE_DEGREE: u32 = 40;
/// With fewer variables, sparse bases are not worth a try of their own.
pub const FEWEST_SPARSE: usize = 6;
/// The most products of constraints, since each brings a Gram matrix.
pub const MOST_PRODUCTS: usize = 150;
/// A longer list of monomials is not made.
pub const BASIS_MONOMIALS: usize = 600;
/// The most entries of all Gram matrices.
pub const GRAM_ENTRIES: usize = 120_000;
/// Sweeps over the variables to balance the coefficients. Few do, since the scales are rounded to powers of two.
pub const BALANCING_SWEEPS: usize = 8;
/// A smaller power of two is not worth the longer fractions in the equations of a face.
pub const LEAST_SHIFT: f64 = 2.5;
/// One iteration on a larger program takes a good part of a second.
pub const PROGRAM_EQUATIONS: usize = 2_000;
/// Each facial reduction solves the program again.
pub const FACIAL_REDUCTIONS: usize = 6;
/// `X` counts as zero in a direction where `S` is at least this part of it.
pub const OUTWEIGHED: f64 = 1e-1;
/// The largest common denominator that is tried for one equation of the range.
pub const FACE_DENOMINATOR: i32 = 2_000;
/// The bits after the point that are kept of an entry.
pub const GRAM_PRECISION: usize = 60;
/// A pivot may have so many bits less than the largest coefficient of its equation.
pub const PIVOT_BITS: isize = 4;

// Local search.

/// The work of one share in the first round.
pub const FIRST_SHARE: u64 = 1_000;
/// Beyond these sizes a step of the search would take too long to be of use.
pub const SEARCHED_NODES: usize = 100_000;
pub const SEARCHED_FACTORS: usize = 300_000;
pub const SEARCHED_DEGREE: u32 = 64;
/// A disjunction is multiplied out up to this many clauses.
pub const DISTRIBUTION_LIMIT: usize = 48;
/// A subformula whose clauses have more literals than this is named rather than copied.
pub const COPY_LIMIT: usize = 200;
/// A sum counts as zero if it is this small beside its terms.
pub const CANCELLATION: f64 = 1e-12;
/// Roots that are relatively this close are taken for one.
pub const SAME_ROOT: f64 = 1e-10;

// Its cell jumps.

/// The axes that a step draws from its false clauses.
pub const DRAWS: usize = 10;
/// An axis with more functions than this is swept less often, in proportion.
pub const BUSY_AXIS: usize = 20;
/// Denominators up to this are plain. Such values tend to fit together.
pub const PLAIN_DENOMINATOR: f64 = 16.0;
/// The loss that is counted for each bit of a new value.
pub const LOSS_PER_BIT: f64 = 0.05;
/// The steps without a new record, for each clause, that the shortest walks may take.
pub const WALK_PATIENCE: u64 = 3;
/// In more dimensions than this, a random start is too far from any solution.
pub const FEW_DIMENSIONS: usize = 60;
/// A walk that gets this far out, or as close to zero, starts afresh.
pub const FARTHEST_WALK: f64 = 1e15;

// Its descents.

/// A value this close to zero satisfies an equation or a weak inequality.
pub const CONVERGED: f64 = 1e-13;
/// A value must be this far from zero to satisfy a strict inequality.
pub const CLEAR: f64 = 1e-9;
/// Progress counts once the cost has fallen to this share.
pub const FAIR_GAIN: f64 = 0.8;
/// The most steps of conjugate gradients for one direction. Rigid solutions need many.
pub const CONJUGATE_STEPS: usize = 100;
/// The most entries that those steps may visit in all, since they cannot be stopped.
pub const SOLVE_ENTRIES: usize = 3_000_000;
/// The steps with little gain after which a descent has stalled.
pub const DESCENT_PATIENCE: usize = 8;
/// The most disturbances between two fresh starts.
pub const MOST_HOPS: usize = 6;
/// A descent that stalls with this margin does not try a smaller one.
pub const LEAST_MARGIN: f64 = 1e-7;

// Its exact models.

/// A coordinate is recognised if it is this close to a fraction with a small denominator.
pub const RECOGNITION: f64 = 1e-10;
pub const SMALL_DENOMINATOR: f64 = 3000.0;
/// The relative errors with which other coordinates are rounded. Coarse ones give short models.
pub const ROUNDINGS: [f64; 2] = [1e-4, 1e-11];
/// The most work for one candidate, beyond what its size accounts for.
pub const CANDIDATE_WORK: u64 = 20_000_000;
/// The spacing of the values that each pass tries; the first pass tries only zero.
pub const POLISH_GRIDS: [f64; 5] = [f64::MAX, 1.0, 1.0 / 8.0, 1.0 / 256.0, 1.0 / 65536.0];
/// The most steps of a descent back to a solution.
pub const POLISH_STEPS: usize = 60;
/// The most of them in a row with little gain.
pub const POLISH_PATIENCE: usize = 3;

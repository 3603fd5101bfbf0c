//! The budgets and thresholds of the prover.

/// The work of each method in the first round: most conflicts need less.
pub const FIRST_EFFORT: u64 = 200_000;

/// Methods start again in each round, so a larger factor wastes less, and a smaller one is fairer.
pub const EFFORT_GROWTH: u64 = 3;

/// The solver's check keeps what it learns, and its cores are small.
pub const CORE_SHARE: u64 = 2;

/// Sums of squares go on where they were stopped, and decide most of what cells cannot.
pub const SQUARES_SHARE: u64 = 4;

/// A substitution may make a polynomial of about so many terms.
pub const SUBSTITUTED_TERMS: f64 = 3000.0;

/// Each substitution is a level of recursion, and looks at all pairs of atoms.
pub const SUBSTITUTED_ATOMS: usize = 400;

/// Constraints are multiplied in pairs only while all products together have so few terms.
pub const PRODUCT_TERMS: usize = 20_000;

/// Bounds that are going to conflict do so soon; the others converge for ever.
pub const PROPAGATION_ROUNDS: usize = 6;

/// A bound is rounded outwards to so many binary places.
pub const BOUND_BITS: usize = 20;

/// A longer sum seldom bounds one of its terms, and costs the square of its length.
pub const BOUNDED_TERMS: usize = 60;

/// A box is halved so often for each side. A claim that needs more is most likely tight.
pub const BISECTIONS: usize = 16;

/// The same where each part costs a linear program.
pub const BRANCHINGS: usize = 3;

/// What a decided quantifier counts for among the reasons for a truth: more than nearly any atom.
pub const QUANTIFIER_WEIGHT: usize = 10_000;

/// A violated equation is the best reason, since its sections need no other polynomial.
pub const EQUATION_DISCOUNT: usize = 16;

/// The search for a covering recurses along the formula.
pub const COVER_DEPTH: usize = 1000;

/// Without coverings the methods might never end. After so many rounds, some seconds, they give up if one would do.
pub const ROUNDS_WITHOUT_CELLS: usize = 6;

/// Branching on unbounded integers may never end, and each split slows the search down.
pub const MAX_SPLITS: usize = 2000;

/// Every so many splits, one is across tight constraints. More often, their coefficients grow too fast.
pub const CUT_PERIOD: usize = 2;

/// A remainder replaces a polynomial that has so many times as many terms.
pub const REMAINDER_GAIN: usize = 2;

/// A file for Coq repeats each shared term, and `coqc` would take hours over a longer one.
pub const MAX_COQ_BYTES: usize = 1 << 25;

//! The values that tune the rewrites. Each rewrite is sound whatever they are. Work is in the units of [`crate::budget`].

// Reduction before a search.

/// The most rounds of all passes, which keeps the time near-linear.
pub const REDUCTION_ROUNDS: usize = 8;
/// A large formula gets another round only if it lost one part in so many of its size.
pub const PROGRESS_DIVISOR: usize = 10;
/// Larger formulas are not simplified in context, which would undo their sharing.
pub const DEEP_SIZE: usize = 3_000;
/// With more variables, simplex and the searches for models gain nothing from it.
pub const DEEP_VARIABLES: usize = 64;
/// The work for simplifying in context, per unit of size. The search can do without the result.
pub const DEEP_WORK: u64 = 3_000;
/// Formulas that are larger, or have more variables, are not split into cases: each step simplifies the whole body.
pub const SPLIT_SIZE: usize = 5_000;
pub const SPLIT_VARIABLES: usize = 60;
/// After this many rewrites the open cases are left as they are. Their number can grow exponentially.
pub const CASE_REWRITES: usize = 2_000;
/// A case with no more variables is cheap to decompose.
pub const FINISHED_CASE_VARIABLES: usize = 1;

// Linear equations.

/// Up to this many variables a decomposition may follow, for which each variable less is worth some growth.
pub const DENSE_VARIABLES: usize = 12;
/// The same under a quantifier, where no method for sparse problems applies.
pub const DENSE_QUANTIFIED_VARIABLES: usize = 64;
/// The terms that one substitution may add to a problem with few variables.
pub const DENSE_GROWTH: usize = 60;
/// The terms that one substitution may add to any other problem. The simplex needs its rows sparse.
pub const SPARSE_GROWTH: usize = 2;
/// Equations with longer coefficients stay, so that a recurrence is not multiplied out.
pub const COEFFICIENT_BITS: usize = 256;
/// How many of an equation's variables are considered. Rating one visits all its occurrences.
pub const PIVOT_CANDIDATES: usize = 4;
/// How often each term of the input may be visited. This keeps the pass linear.
pub const TERM_VISITS: usize = 12;
/// So many visits come on top, so that a small system is solved in full.
pub const FREE_TERM_VISITS: usize = 100_000;

// Simplification in context.

/// Deeper subformulas are left alone. This bounds the stack.
pub const SIMPLIFIED_DEPTH: usize = 100;
/// How often a conjunction is gone through while new literals appear in it. Nested ones multiply their rounds.
pub const CONJUNCTION_ROUNDS: usize = 4;
/// How often each node may be visited on average. This keeps a DAG from being expanded into a tree.
pub const NODE_VISITS: usize = 40;
/// How many of the latest constraints are subtracted from a polynomial to find its sign. With all, the time would be
/// quadratic.
pub const COMBINED_FACTS: usize = 16;
/// Longer polynomials are not combined. Their difference seldom has a known sign.
pub const COMBINED_TERMS: usize = 24;
/// A longer polynomial hardly ever comes again with another constant, and is costly to take apart.
pub const SHIFTED_TERMS: usize = 24;
/// Of a higher power only the sign is used. Its bounds would be long numbers.
pub const BOUNDED_EXPONENT: u32 = 12;
/// A polynomial that takes more work to factor is treated as irreducible. That is sound for every rewrite.
pub const FACTOR_WORK: u64 = 5_000_000;
/// Squares are not completed in heavier polynomials. Each step squares a part.
pub const SQUARES_WEIGHT: usize = 200;

// Rewrites of a block.

/// Symmetries are not looked for among more variables. A few less would not make such a problem tractable.
pub const SYMMETRY_VARIABLES: usize = 64;
/// Longer polynomials are reduced only by univariate equations. Each step goes through all terms.
pub const REDUCED_TERMS: usize = 300;
/// How many leading terms of an equation are tried against each of those terms.
pub const REDUCTION_PIVOTS: usize = 4;
/// Longer disjunctions are split only if they are the whole body. Each case copies the other conjuncts.
pub const MAX_DISJUNCTS: usize = 12;
/// Later cases exclude a disjunct of at most this weight, which adds little to their projection.
pub const EXCLUDED_WEIGHT: usize = 6;

// Choosing a variable by trial.

/// How many candidates are carried out to compare their results. Each simplifies the whole body.
pub const TRIALS: usize = 5;
/// The work for the first trial. It halves after each failure, so all failures together take twice as much.
pub const TRIAL_WORK: u64 = 30_000_000;
/// After a success, a trial gets so many times its work, and a fixed amount. A far dearer one is seldom lighter.
pub const RIVAL_WORK_FACTOR: u64 = 4;
pub const RIVAL_WORK: u64 = 300_000;
/// Heavier results are never taken. No later step could handle them.
pub const HEAVIEST_RESULT: usize = 60_000;
/// A variable less is worth so many times the weight, and a fixed amount, if no square root comes in.
pub const RATIONAL_GROWTH_FACTOR: usize = 8;
pub const RATIONAL_GROWTH: usize = 200;
/// Cases with up to this many atoms in all stay together as one disjunction. Apart, each would copy the rest of the
/// body.
pub const MERGED_ATOMS: usize = 6;
/// Cases are solved apart, so the heaviest dominates. The weight of the others is divided by this.
pub const LIGHTER_CASES_DIVISOR: usize = 4;
/// A factor without bound variables is never substituted into, so its weight is divided by this.
pub const PARAMETER_FACTOR_DIVISOR: usize = 3;
/// A factor of degree above 2 rules out virtual substitution, so it counts with this percentage of its weight.
pub const HIGH_DEGREE_PERCENT: usize = 150;
/// A leading coefficient that may vanish comes in two more atoms, one for each case.
pub const LEADING_TERM_COST: f64 = 2.0;

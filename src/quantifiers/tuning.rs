//! The values that tune elimination and the methods for sentences. No truth value depends on them, though the form
//! of a result may. Work is in the units of [`crate::budget`].

use std::ops::RangeInclusive;

// Turns.

/// The work of one share in the first round of an elimination. Methods pace their steps by it, so it is large.
pub const ELIMINATION_SHARE: u64 = 1_500_000;
/// The same for a sentence, where more methods wait for their turn.
pub const SENTENCE_SHARE: u64 = 250_000;
/// With more free variables, searching for their values is likelier to succeed than eliminating.
pub const FEW_FREE_VARIABLES: usize = 5;

// Before an elimination.

/// The work for projecting the assertions onto the variables of a formula. A weaker context is still sound.
pub const CONTEXT_WORK: u64 = 2_000_000;
/// Going through very many assertions may take as much again.
pub const CONTEXT_PREPARATION_WORK: u64 = CONTEXT_WORK;
/// A quantifier over more Boolean variables is not expanded. Each doubles the body.
pub const EXPANDED_BOOLS: usize = 8;
/// The work for trivial quantifiers, per node and beyond that. Each takes a pass over its body, so deep nests are cut
/// short.
pub const TRIVIAL_WORK_PER_NODE: u64 = 500;
pub const TRIVIAL_BASE_WORK: u64 = 20_000_000;
/// Existential quantifiers are renamed down to this depth of nesting. Each level recurses, and takes a pass.
pub const RENAMED_NESTING: usize = 64;

// Blocks.

/// Below this depth of rewriting, the rest is decomposed as it is. This bounds the stack.
pub const REWRITING_DEPTH: usize = 400;
/// In a larger formula, the blocks get no context from its Boolean structure. Each new context is a new problem, so
/// sharing would be lost.
pub const STRUCTURED_NODES: usize = 2_000;
/// The work for finding that a case is impossible. It is spent on every case.
pub const CASE_PRUNING_WORK: u64 = 200_000;
/// A longer result is not simplified each time a part joins it. That would take quadratic time.
pub const RESIMPLIFIED_ATOMS: usize = 200;
/// The weight of the context that a decomposition gets beyond that of its formula. Context saves cells, but is
/// projected too.
pub const CONTEXT_WEIGHT: usize = 40;
/// The weight of the formula counts for that with this divisor.
pub const CONTEXT_WEIGHT_DIVISOR: usize = 2;
/// With more points than this, a projection is taken to be infinite.
pub const LISTED_POINTS: usize = 6;
/// With an equation a block may be a few points, and listing them gets the work of the turn divided by this.
pub const LISTING_DIVISOR: u64 = 4;
/// Without one it can hardly do more than refute the block, so it gets less, and at most a fixed amount.
pub const REFUTATION_DIVISOR: u64 = 8;
pub const REFUTATION_WORK: u64 = 3_000_000;
/// The most parameters of a closed block. The directions to its boundary are 3 to this power.
pub const CLOSURE_PARAMETERS: usize = 3;
/// A check of its candidate gets the work that is left divided by this, so that the whole decomposition goes on too.
pub const CLOSURE_CHECK_DIVISOR: u64 = 2;

// Generic results.

/// An exact result that comes this quickly is the better start, since it leaves fewer exceptions.
pub const EXACT_WORK: u64 = 5_000_000;
/// The work for each of the steps that only make the answer shorter or more useful.
pub const POLISH_WORK: u64 = 15_000_000;
/// In a context without interior, exact and generic turns grow by this factor. Each starts afresh, so it is large.
pub const GENERIC_TURN_GROWTH: u64 = 4;

// Shortening a result. It is right already, so all of this is bounded.

/// The work for the final result: so much for each atom, up to a limit.
pub const SHORTENING_WORK_PER_ATOM: u64 = 5_000_000;
pub const SHORTENING_WORK: u64 = 120_000_000;
/// A result with more terms will not become readable, so its work is divided.
pub const HOPELESS_TERMS: usize = 1_000;
pub const HOPELESS_DIVISOR: u64 = 5;
/// A decomposition, pruning and another decomposition share the work evenly.
pub const SHORTENING_STEPS: u64 = 3;
/// The body of a block gets the work that is left divided by this, since its elimination is still to come.
pub const INNER_SHORTENING_DIVISOR: u64 = 3;
/// A partial result in one variable with no more atoms has too little to gain from its cells.
pub const SHORT_UNIVARIATE_ATOMS: usize = 4;
/// With up to this many variables a decomposition is cheap, and is tried before anything else.
pub const DECOMPOSE_FIRST_VARIABLES: usize = 2;
/// With several variables and up to this many atoms, pruning is cheaper still, and comes first.
pub const PRUNE_FIRST_ATOMS: usize = 6;
/// A final result of this length gets a longer search for a shorter one. Below it there is little to gain, and above it
/// the search is too wide.
pub const POLISHED_ATOMS: RangeInclusive<usize> = 3..=24;
/// With more variables, or more terms in several, a decomposition would not finish, and is not tried.
pub const DECOMPOSED_VARIABLES: usize = 6;
pub const DECOMPOSED_TERMS: usize = 200;
/// The depths of the passes of pruning. Whole operands go first, since each takes many atoms with it.
pub const PRUNING_DEPTHS: [usize; 3] = [1, 2, 12];
/// The work of pruning is enough for at least so many checks, so that a hard one does not use it up.
pub const PRUNING_CHECKS: u64 = 30;
/// How many models are kept to answer checks. Each is evaluated before each search.
pub const PRUNING_WITNESSES: usize = 12;
/// A formula with more atoms is worth several threads.
pub const SCREENED_ATOMS: usize = 8;
/// The product of longer polynomials is hardly ever light.
pub const JOINED_TERMS: usize = 2;

// Counting roots.

/// A body with more conjunctions in its disjunctive normal form is not taken. Each has its own determinants.
pub const COUNTED_CUBES: usize = 32;
/// The most constraints beside the equations. Each further one doubles the sequences.
pub const COUNTED_CONSTRAINTS: usize = 3;
/// The most that the degrees of the constraints in one variable add up to. It is about the size of the determinants.
pub const COUNTED_DEGREE: u32 = 16;
/// The work for finding that a case adds nothing to the earlier ones. It is spent on every case.
pub const COUNTING_PRUNING_WORK: u64 = 300_000;
/// With more solutions the formula is too long to be of use.
pub const HERMITE_SOLUTIONS: usize = 40;
/// Critical points in more variables are not tried. They take a minor for each choice of columns.
pub const CRITICAL_VARIABLES: usize = 6;

// Systems of equations.

/// The most weak inequalities in a system. Each doubles the cases.
pub const WEAK_CONDITIONS: usize = 3;
/// With few unknowns, or where each pivot leaves a condition behind, so many are tried, and so many of the results are kept.
pub const PIVOT_CHOICES: usize = 10;
pub const PIVOT_BEAM: usize = 6;
/// A pivot that takes more work would leave a system that is too large.
pub const PIVOT_WORK: u64 = 4_000_000;
/// The same for Euclid's algorithm, to which there is no alternative.
pub const DIVISION_WORK: u64 = 40_000_000;
/// It is tried with up to so many unknowns. The degrees multiply with each that it removes.
pub const DIVIDED_UNKNOWNS: usize = 3;
/// Monomial changes are tried with up to so many unknowns. Their number is 3 to this power, halved.
pub const RESCALED_UNKNOWNS: usize = 4;
/// A system whose cases take more steps is given up. Nothing else shows that they come to an end.
pub const SPLITTING_STEPS: usize = 400;
/// The work for finding that a case is impossible. It is spent on every case.
pub const PIECE_CHECK_WORK: u64 = 300_000;
/// The work for finding that a condition is needless, which halves the Tarski queries.
pub const CONDITION_CHECK_WORK: u64 = 2_000_000;
/// The largest Jacobian. Its determinant takes twice the work with each row.
pub const JACOBIAN_UNKNOWNS: usize = 5;
/// The work for proving that no solution is multiple. Where there is a fold, the search mostly finds it long before.
pub const SINGULARITY_WORK: u64 = 150_000_000;
/// The most parameters whose open regions are sampled for a formula.
pub const REGION_PARAMETERS: usize = 3;
/// The work for those regions, and again for their plain formula. Tarski queries are the alternative.
pub const REGIONS_WORK: u64 = 60_000_000;
/// The most inequalities and the highest degree for Tarski queries. Beyond them the formula would fill the memory.
pub const QUERIED_CONDITIONS: usize = 4;
pub const QUERIED_DEGREE: u32 = 16;
/// The most polynomials in all queries of a system. The formula for their signs is built by a recursion as deep.
pub const QUERIED_SIGNS: usize = 1000;

// Polyhedra.

/// The steepest-edge rule takes the length of an edge over so many coordinates, so that choosing costs less than a
/// pivot.
pub const STEEPEST_EDGE_ROWS: usize = 40;

// Sentences.

/// A statement gets an instance along a line after every so many at points. It excludes more, but takes an elimination.
pub const LINE_PERIOD: usize = 3;
/// The work for eliminating the variable of a line. The instance at the point is enough without it.
pub const LINE_WORK: u64 = 500_000;
/// A universal statement with more steps to its disjunctive normal form gets no certificate. That form can be
/// exponentially long.
pub const NORMAL_FORM_STEPS: usize = 200;
/// The most products in one combination. Each brings an unknown multiplier.
pub const FARKAS_PRODUCTS: usize = 250;
/// Of more constraints with parameters, only the small subsets are tried. Each subset is a combination of its own.
pub const FARKAS_SUBSET: usize = 3;
pub const FARKAS_SMALL_SUBSET: usize = 2;
/// How far the degree of the certificates may exceed that of the constraints. The Gram matrices grow steeply with it.
pub const PUTINAR_EXTRA_DEGREES: u32 = 2;

// Questions with parameters.

/// The first turn of each way to count or solve a system of equations. Most solved forms take less.
pub const CENSUS_WORK: u64 = 100_000_000;
/// Solved forms start afresh in each turn, so turns grow fast.
pub const CENSUS_TURN_GROWTH: u64 = 4;
/// The work for finding that a case never occurs. Its condition may be too long for that, and then it stays.
pub const CASE_CHECK_WORK: u64 = 20_000_000;
/// The work to move a sample off the zeros of one polynomial. On a variety that often cannot be done, and is dear to refute.
pub const GENERIC_SAMPLE_WORK: u64 = 300_000;
/// The work to find all parameters for which a witness is one. Without that it holds in one cell, and there are more cases.
pub const WIDENING_WORK: u64 = 10_000_000;
/// The work to rid the conditions of all witnesses of their indexed roots, which are only harder to read.
pub const CONDITION_WORK: u64 = 30_000_000;

// Assertions of debug builds.

/// The result of an elimination is compared with its input at so many points.
pub const CHECKED_POINTS: usize = 8;
/// The work for one point. Nothing can stop it, so all points together take about ten milliseconds.
pub const POINT_CHECK_WORK: u64 = 100_000;
/// The comparison copies the store, and is left out for one with more nodes.
pub const CHECKED_NODES: usize = 50_000;
/// The results of earlier turns are looked at before each turn, so only this many of them are.
pub const CHECKED_RESULTS: usize = 4;

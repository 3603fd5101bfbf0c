//! The values that tune the extensions. None bears on what an answer means.

// Parts

/// The work of the largest part in the first round, which the others share too: a few milliseconds, in which a
/// trivial part is done and a hard one loses little by starting again.
pub const FIRST_TURN: u64 = 500_000;
/// A check of a dialogue gets so much work before it is divided, unless the one before took a quarter of that. Dividing
/// takes a look at every conjunct.
pub const UNDIVIDED_WORK: u64 = 40_000_000;
/// The work for preparing the assertions below a new scope.
pub const ABSORPTION_WORK: u64 = 10_000_000;
/// Turns grow by this factor. A part starts again in each, so together the lost ones cost a third of the last.
pub const TURN_GROWTH: u64 = 4;
/// More nonlinear parts than this are decided as one, since each search has a price that grows with the whole stack.
pub const MOST_NONLINEAR_PARTS: usize = 16;

// Preparation

/// The deepest case distinction that is read as the definition of a macro. It bounds a recursion.
pub const MOST_CASES: usize = 16;
/// The highest multiple of a common unit that an exact reduction multiplies out; it becomes a degree.
pub const HIGHEST_MULTIPLE: u32 = 64;

// The polynomial solver and the last check

/// So many formulas may be garbage, beyond as many as the first check needed. Dropping them loses what was learnt.
pub const GARBAGE_ALLOWANCE: usize = 16_384;
/// The work for replacing a model that takes a root of a negative number by one that does not. It is a courtesy.
pub const DOMAIN_WORK: u64 = 20_000_000;
/// The work for trying the quantifiers of all assertions at the values of a model, which may be of high degree.
pub const SAMPLING_WORK: u64 = 300_000;

/// The last check lists the constants of an assertion with up to so many terms. Assertions can share most of theirs,
/// so that listing all would take the square of their size.
pub const MOST_WATCHED_TERMS: usize = 500;

// Functions and axioms

/// The most rounds in which a check unfolds recursive functions by one more call.
pub const RECURSION_ROUNDS: usize = 200;
/// The most rounds of instantiation where triggers match, and at all ground terms. Either can feed itself for ever.
pub const MATCHING_ROUNDS: usize = 16;
pub const ENUMERATION_ROUNDS: usize = 2;
/// The most rounds at counterexamples, and the most for an axiom about functions, whose tables seldom come to an end.
pub const MODEL_ROUNDS: usize = 300;
pub const FUNCTION_ROUNDS: usize = 20;
/// The most new instances of one axiom in one round, and the work for finding them, so that no axiom starves the others.
pub const MOST_INSTANCES: usize = 32;
pub const MATCHING_WORK: u64 = 200_000;
/// No instance at ground terms is added to more constraints than this, since each round searches them all.
pub const MOST_CONSTRAINTS: usize = 20_000;
/// The most nodes in the terms of one trigger, written out. It bounds the recursion of matching.
pub const MOST_TRIGGER_NODES: usize = 100;
/// The most alternations of axioms that counterexamples are sought through. It bounds the recursion of checks.
pub const MOST_NESTING: usize = 6;
/// The work for a counterexample while triggers still match, and may well settle the check without one.
pub const GLANCE_WORK: u64 = 200_000;
/// An axiom gets so many rounds at counterexamples, which are often enough, before its integers are eliminated.
pub const ROUNDS_BEFORE_ELIMINATION: usize = 2;
/// The work for that. What takes more has a result that is too long to help the search.
pub const ELIMINATION_WORK: u64 = 10_000_000;

// Elimination of integers

/// The deepest nesting of formulas, of floors, and of cases. It bounds the recursions.
pub const MOST_DEPTH: usize = 150;
/// A conjunction with up to so many cases is multiplied out, since conjunctions of bounds have short projections.
pub const MOST_DISTRIBUTED: usize = 32;
/// The most cases of one step. Simplifying their disjunction takes up to cubic time.
pub const MOST_CASES_OF_STEP: usize = 1024;

// Transcendental functions

/// The work of one share in the first round: about one descent.
pub const SHARE: u64 = 60_000;
/// The starts of the search for a witness, after which it goes on only as long as another method does.
pub const MOST_STARTS: usize = 2_000;
/// How far inside its inequalities a witness is sought. Zero is for sets without an interior.
pub const MARGINS: [f64; 4] = [1e-3, 0.0, 1e-7, 1e-12];
/// The binary places to which its coordinates are rounded. Few give short models.
pub const PLACES: [i32; 6] = [0, 3, 8, 16, 32, 60];
/// The most constants that are replaced by the terms that define them. Each substitution passes over all conjuncts.
pub const MOST_DEFINITIONS: usize = 300;
/// The work for flattening sums and products, which is quadratic at worst. After it they are compiled as written.
pub const NORMAL_FORM_WORK: u64 = 5_000_000;
/// With so many unknowns, all of them bounded, a decomposition seldom finishes before the boxes do.
pub const MANY_UNKNOWNS: usize = 4;
/// A sum of fewer parts does not pay for one more unknown.
pub const SHORTEST_SHARED_SUM: usize = 4;
/// A solution is tried for rational if its enclosures hold fractions with denominators up to this. Longer ones are there
/// by chance.
pub const EXACT_DENOMINATOR: u32 = 1_000_000;
/// Equations are evaluated with so many more bits than a solution is narrowed to, for cancellation and condition.
pub const GUARD_BITS: usize = 128;
/// So many of the open boxes are offered to the search for a witness as starts.
pub const MOST_OFFERED: usize = 512;
/// The most rounds of bounds. By then a claim is tight at a point that no bound is exact at.
pub const MOST_LEMMA_ROUNDS: usize = 500;
/// The work for a model in which all arguments are zero, and so all values exact.
pub const ORIGIN_WORK: u64 = 3_000_000;
/// The highest orders of the bounds that are exact at a point, and the highest degree of one around any other.
/// Beyond these a decomposition does not finish.
pub const HIGHEST_EXP_ORDER: usize = 8;
pub const HIGHEST_SINE_ORDER: usize = 9;
pub const HIGHEST_ARCTAN_ORDER: usize = 40;
pub const HIGHEST_LOCAL_DEGREE: usize = 10;
/// Beyond this, the values of `exp` are too long for the polynomial solver.
pub const LARGEST_ARGUMENT: u32 = 2000;
/// After so many rounds the addition theorems are stated too, whose equations make decompositions dearer.
pub const ROUNDS_WITHOUT_IDENTITIES: usize = 4;
/// The most applications that are related in pairs, and the most values of `exp` that are related in triples.
pub const MOST_RELATED: usize = 24;
pub const MOST_FACTORS: usize = 6;
/// A candidate that is right to the last of these precisions is not told from a true model.
pub const ERROR_PRECISIONS: [usize; 3] = [64, 256, 1024];
/// The precision at which enclosures must show that a candidate is a model.
pub const MODEL_PRECISION: usize = 128;
/// Around an argument that is only enclosed, a function is constant between multiples of one in so many. That is
/// wider than any enclosure of a witness, and short to read.
pub const PLATEAU_GRID: u32 = 1_000_000;

//! The values that choose between methods, or end one. No result depends on them.
//!
//! Bounds on rounding errors, layouts and the prices of operations stand beside the code that relies on them.

// Products and substitution.

/// Up to this many products of terms, sorting them beats packing.
pub const FEW_PRODUCTS: usize = 12;
/// The most slots of a table that is indexed by packed monomials. This bounds its memory.
pub const TABLE_SLOTS: u64 = 1 << 22;
/// With more slots for each product of terms, going through the table costs more than hashing.
pub const SLOTS_PER_PRODUCT: u64 = 16;
/// From this many words on, the subquadratic multiplication of integers wins.
pub const SCHOOLBOOK_WORDS: usize = 32;
/// With more variables than this, one denominator serves them all. Otherwise each term would take a factor for each
/// variable.
pub const SEPARATE_DENOMINATORS: usize = 16;
/// Powers up to this degree are tabulated. A higher degree is likely to be sparse.
pub const TABLE_DEGREE: u32 = 128;

// Resultants.

/// The highest degree at which expanding a determinant by minors beats the subresultants.
pub const MINOR_DEGREE: usize = 7;
/// A sparse method first gets the known work of the grid divided by this, which bounds the loss if it fails.
pub const SPARSE_ATTEMPT_DIVISOR: u64 = 3;
/// The points of a grid grow exponentially with its axes, and all their values are held in memory.
pub const GRID_AXES: usize = 12;
pub const GRID_POINTS: f64 = 6e6;

// Factors and ideals.

/// Smaller primes divide too many discriminants.
pub const FIRST_FACTORING_PRIME: u32 = 29;
/// The search for a good prime ends after so many in a row that exclude no degree. It takes one more for every so many
/// modular factors, since recombination is exponential in them.
pub const FRUITLESS_PRIMES: usize = 2;
pub const FACTORS_PER_PRIME: usize = 8;
/// With more solutions the traces of Hermite's matrix take too long.
pub const LARGEST_DIMENSION: usize = 256;
/// With more complex solutions, a univariate representation takes hours.
pub const MOST_SOLUTIONS: usize = 8192;
/// A batch of primes seldom fails by chance. After so many failures in a row, the trace is the likelier culprit.
pub const FAILED_BATCHES: usize = 3;
/// The coefficients of a linear form double their range with each try. By then nearly every form separates the solutions.
pub const FORM_TRIES: usize = 28;
/// Rational reconstruction is tried again when the primes have grown by one part in so many.
pub const RECONSTRUCTION_GROWTH: usize = 10;
/// A guessed denominator is multiplied by the numbers up to 22, which it is most likely to lack.
pub const SMALL_FACTORS: u32 = 232_792_560;
/// So many numerators share one pass over the tables of a base extension, which do not fit into the cache together.
pub const NUMERATORS_PER_PASS: usize = 32;
/// From this work for one batch of primes on, starting a thread for it costs little. Tests lower it, to reach the threads.
pub const THREADED_WORK: u64 = if cfg!(test) { 200 } else { 50_000 };

// Real numbers.

/// The first precision of dyadic intervals: just below what an integer holds inline.
pub const FIRST_PRECISION: usize = 96;
/// The coordinates of a solution start with so many bits, which is enough to sort and print them without refinement.
pub const COORDINATE_BITS: usize = 192;
/// Up to this degree, a polynomial in the coordinates of a solution is expanded in the root that they share. A higher one
/// is likely to be sparse, and is reduced by the tower.
pub const EXPANDED_DEGREE: u32 = 64;
/// The most steps of Newton's method in floating point. Exact refinement takes over after them.
pub const NEWTON_STEPS: usize = 100;
/// Two roots that agree in so many bits are likely to be equal, and get the exact test.
pub const ZERO_TEST_ACCURACY: isize = 32;
/// A result of arithmetic with more parents than this is redefined over the rationals, so that a long computation does
/// not build a high tower.
pub const MAX_OPERAND_PARENTS: usize = 10;
/// With a shorter leading coefficient and fewer coefficients, testing each root for a rational costs less than the
/// sieve.
pub const UNSIEVED_BITS: usize = 32;
pub const UNSIEVED_LENGTH: usize = 16;
/// A rational that is this many bits simpler than a bracket makes likely is worth an exact test.
pub const SUSPICIOUS_BITS: isize = 12;
/// Up to this height, refining a root costs less than computing modulo primes.
pub const LOW_HEIGHT: usize = 2000;
/// The first prime for a tower: large enough that a leading coefficient is seldom a zero divisor by chance.
pub const FIRST_TOWER_PRIME: u32 = 1 << 16;
/// If so many primes do not exclude a rational root, there probably is one.
pub const TOWER_PRIMES: usize = 12;

//! Limits on the size of terms, and on their evaluation.

use dashu_base::BitTest;

use crate::algebra::Rat;

/// The greatest exponent, and the greatest total degree of a term.
pub const MAX_DEGREE: u32 = 65_535;
/// The greatest length of a numerator or denominator.
pub const MAX_NUMBER_BITS: usize = 1 << 18;
/// The most terms that one `distinct`, or one call of a defined function, may stand for. All of those
/// in one command may together exceed it only by a multiple of the command's length.
pub const MAX_EXPANSION: usize = 2_000_000;
/// A `distinct` of more operands is not written as its pairs. Few of those tend to matter.
pub const MOST_PAIRED: usize = 32;
/// The most calls of recursive functions that are unfolded in place of one.
pub const MAX_UNFOLDINGS: usize = 10_000;
/// The most calls of recursive functions that one evaluator follows. Termination is taken on trust.
pub const MAX_CALLS: usize = 10 * MAX_UNFOLDINGS;
/// The most instances at which the quantifiers of one term are tried, and the most values of one variable. A
/// wrong model tends to fail at once, and a right one pays for them all.
pub const MAX_INSTANCES: usize = 64;
pub const MAX_SAMPLES: usize = 8;
/// The precisions of enclosures that are tried in turn, and the bits with which one is good enough.
pub const PRECISIONS: [usize; 3] = [80, 320, 1280];
pub const ACCURACY: i64 = 60;
/// The most names in one sort, written out. It bounds the recursion over sorts.
pub const MAX_SORT_SIZE: usize = 1000;
/// The most multiplications of machine words that one product of polynomials may take.
pub const MAX_PRODUCT: usize = 20_000_000;

/// The work for the short forms of one result: a few tenths of a second at most.
pub const SHORTENING_WORK: u64 = 40_000_000;
/// The work for one step on one polynomial, and for each of its terms. A small result thus costs little.
pub const FORM_WORK: u64 = 500_000;
pub const FORM_WORK_PER_TERM: u64 = 50_000;
/// A longer coefficient seldom has factors, and they cost most to look for.
pub const MOST_FACTORED_TERMS: usize = 30;
/// So many sums of a question are tried in each polynomial of its result.
pub const MOST_KNOWN_SUMS: usize = 16;
/// The characters that a pair of parentheses counts for: `a b + a c` is easier than `a (b + c)`.
pub const NESTING_COST: usize = 5;
/// The characters that a new form must save. Fewer come from a mere change of order.
pub const LEAST_GAIN: usize = 2;
/// A polynomial of this length that several comparisons have is not spread over their two sides.
pub const SHARED_LENGTH: usize = 40;

/// The length of the numerator or denominator, whichever is longer.
pub fn bits(number: &Rat) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

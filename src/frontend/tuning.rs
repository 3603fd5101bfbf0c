//! The limits and thresholds of reading and printing, with their reasons.

/// The work that reading one algebraic number may take. No limit of a check applies there.
pub const READING_WORK: u64 = 200_000_000;

/// How many more terms a command may stand for with each byte, so that a long text is no expansion.
pub const TERMS_PER_BYTE: usize = 16;

/// A function whose body has more terms is not copied into other definitions, which could double it each time.
pub const LARGE_BODY: usize = 50_000;
/// A sort stores each of its parameters, so a mistyped arity must not pass.
pub const MOST_SORT_PARAMETERS: usize = 100;

/// With more terms, a single pass over the problem can take longer than a stop may.
pub const WATCHED_TERMS: usize = 100_000;

/// The units of work that one of z3's or cvc5's `rlimit` stands for. That takes about as long.
pub const WORK_PER_RESOURCE: u64 = 100;
/// The most decimal places that can be asked for, since each is computed exactly.
pub const MOST_PLACES: usize = 100_000;

/// A term gets `let`s if it has more nodes than this, and sharing saves more than this factor.
pub const PLAIN_NODES: u64 = 20_000;
pub const PLAIN_GROWTH: u64 = 8;
/// Smaller terms are not worth a name.
pub const NAMED_NODES: u64 = 16;

/// Nobody reads a longer comment.
pub const LONGEST_COMMENT: usize = 20_000;
/// Shared parts are written out, so a text can be far larger than its term.
pub const LONGEST_INFIX: usize = 1 << 28;

/// The depth from which the nodes of a tree are indented no further, so that its text grows linearly.
pub const MOST_INDENTATION: usize = 24;

/// In LaTeX, a longer name is taken for a word, unless each of its letters is a name too.
pub const LONGEST_PRODUCT_OF_LETTERS: usize = 3;
/// The bytes of the longest name that may be several run together.
pub const LONGEST_RUN_OF_NAMES: usize = 24;
/// More notes on one statement would hide its reply.
pub const MOST_NOTES: usize = 3;
/// The work for finding that the assumptions contradict each other: a few hundredths of a second.
pub const CONTRADICTION_WORK: u64 = 3_000_000;
/// A file that loads itself reaches this depth.
pub const DEEPEST_LOAD: usize = 16;

/// A reply of at most so many characters is read faster without names.
pub const PLAIN_LENGTH: usize = 400;
/// A shorter part is read faster than its name is looked up.
pub const NAMED_LENGTH: usize = 12;
/// The columns of a line of a reply, without its comment.
pub const LINE_WIDTH: usize = 100;
/// The places of a decimal beside a root.
pub const DECIMAL_PLACES: usize = 10;
/// A decimal with more zeros after its point, or more digits before it, is in scientific notation.
pub const MOST_LEADING_ZEROS: usize = 3;
pub const MOST_WHOLE_DIGITS: usize = 10;

/// A solution of a higher degree is enclosed. Its minimal polynomials would fill pages, and take longer than all else.
pub const HIGHEST_PRINTED_DEGREE: usize = 24;
/// The significant digits of the enclosures in a list: the first of these that keeps all solutions apart.
pub const ENCLOSURE_DIGITS: [usize; 3] = [11, 20, 36];
/// The bits of the bounds that they are rounded from, which is more than the last.
pub const ENCLOSURE_BITS: usize = 128;
/// The most solutions in the comments after `unknown`, and the work for writing them. The limit has been reached by then.
pub const MOST_COMMENTED_SOLUTIONS: usize = 1_000;
pub const COMMENTING_WORK: u64 = 30_000_000;

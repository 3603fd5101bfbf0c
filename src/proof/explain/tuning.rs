//! What counts as short, and what the search for it may cost.

/// Some seconds: the truth is known by then, and a proof that is hard to find is seldom short.
pub const WHOLE_WORK: u64 = 500_000_000;

/// For one linear program. Those that have a short solution are small.
pub const PROGRAM_WORK: u64 = 5_000_000;

/// For the sums of squares, or the prover, on one conjunction.
pub const METHOD_WORK: u64 = 30_000_000;

/// The size of an identity is about a third of its characters, so this is a dozen lines.
pub const LARGEST_IDENTITY: usize = 400;

/// A multiplier of the conclusion, and then a power of it, each make an identity so many times as hard to follow.
pub const DETOUR_COST: usize = 2;

/// Sums of squares seldom beat a direct identity with so few products.
pub const FEW_PRODUCTS: usize = 4;

/// Readers follow so many steps in a row.
pub const MOST_LEMMAS: usize = 8;

/// So many cases are looked at, those that turn out needless included.
pub const MOST_CASES: usize = 64;

/// The formulas of a larger claim are not short, and are printed by recursion.
pub const MOST_NODES: usize = 400;

/// The products that a linear program chooses from.
pub const MOST_PRODUCTS: usize = 600;

/// So many inequalities are multiplied with each other.
pub const MOST_FACTORS: usize = 3;

/// Facts outside a core can shorten its proof, but many only slow the search.
pub const MOST_FACTS: usize = 10;

/// An identity may have this much more degree than its facts.
pub const EXTRA_DEGREE: u32 = 2;

/// The coefficients in a square are rounded to multiples of their reciprocals.
pub const DENOMINATORS: [u32; 5] = [1, 2, 4, 12, 60];

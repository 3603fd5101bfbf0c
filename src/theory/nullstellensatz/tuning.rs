//! The values that tune the solving of equations. No answer depends on them.

/// A relation between two algebraic numbers is sought up to this product of their degrees, and for so much work. Their
/// resultant has that degree, and must be factored.
pub const HIGHEST_COMPOSED_DEGREE: usize = 400;
pub const RELATION_WORK: u64 = 20_000_000;
/// A relation of a higher degree would take longer to reduce than it can save.
pub const HIGHEST_RELATION_DEGREE: usize = 48;
/// The work for showing that a case with too few equations has no solution. Most are excluded by a bound.
pub const CASE_WORK: u64 = 2_000_000;

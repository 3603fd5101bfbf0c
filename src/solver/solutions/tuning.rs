//! The values that tune the listing of solutions. None bears on what a list means.

/// A share of the work in the first round. It doubles with each round.
pub const FIRST_SHARE: u64 = 1_000_000;
/// The checks get one share. Each finds one solution, and they seldom show that there is no other.
pub const CHECK_SHARES: u64 = 1;
/// With so few reals they do show it, and may be the only way that ends.
pub const FEW_REALS: usize = 4;
pub const SMALL_CHECK_SHARES: u64 = 8;
pub const INTEGER_SHARES: u64 = 4;
pub const EQUATION_SHARES: u64 = 8;
/// Once a basis has shown finitely many solutions, the kernel is sure to end, and its last steps cannot go on after a stop.
pub const FINITE_EQUATION_SHARES: u64 = 64;
/// With more complex solutions it takes many seconds, so boxes may well end first.
pub const HIGHEST_FAVOURED_DIMENSION: usize = 400;
/// Boxes are likely to end once they are bounded, and their work does not grow with the complex solutions.
pub const BOUNDED_BOX_SHARES: u64 = 16;
/// Where they are not, or enclosures will not do, they seldom give more than the comments after `unknown`.
pub const BOX_SHARES: u64 = 1;
/// The solutions of equations are proved already, so the last check takes enclosures of so many bits, which show any gross
/// fault.
pub const CHECKED_BITS: usize = 80;
/// The least work for finding that the solutions are infinitely many. It grows with that of listing them.
pub const INFINITY_WORK: u64 = 10_000_000;
/// Once all solutions are enclosed, exact values get so much work if enclosures would do. Those that take longer are seldom
/// short enough to read.
pub const EXACTNESS_WORK: u64 = 50_000_000;
/// Boxes narrow a solution to so many bits, which is more than any list prints.
pub const ENCLOSED_BITS: usize = 128;
/// For decimal places they take so many more than those have, so that an enclosure seldom leaves the last one open.
pub const SPARE_BITS: usize = 40;

//! The values that tune branch and prune. No answer depends on them.

/// A contractor has gained if it leaves no more than this share of some side. A split leaves half.
pub const FAIR_SHRINKAGE: f64 = 0.7;
/// The most rounds of Taylor models for one box. Near a simple root, each doubles the digits.
pub const MOST_ROUNDS: usize = 20;
/// The most comparisons that are combined. The work grows with the square of this.
pub const MOST_ROWS: usize = 100;
/// The passes of Gauss and Seidel over them. After these, new models gain more.
pub const SWEEPS: usize = 2;
/// Shaving cuts a side into so many slices. Twice as many save a quarter of the boxes, and cost half as much again.
pub const SLICES: usize = 4;
/// Only sides of at least this share of the size of the widest are shaved. The others mostly follow those.
pub const SHAVED_SHARE: f64 = 0.25;
/// A contractor sits out one more box for so many failures. Only so many count, since smaller boxes may suit it better.
pub const PATIENCE: usize = 4;
pub const LONGEST_PAUSE: usize = 256;
/// A side of this relative width is as good as a point.
pub const SMALL: f64 = 1e-9;
/// In the choice of a side to split, all the smear of one comparison counts so many times as much as its widest side.
pub const SMEAR_WEIGHT: f64 = 2.0;
/// No side is split beyond this distance from the origin, or below this width.
pub const FARTHEST: f64 = 1e30;
pub const NARROWEST: f64 = 1e-30;
/// With so many open boxes the search goes by depth, which bounds the memory.
pub const MOST_OPEN: usize = 8192;
/// So many boxes that cannot be split are taken for a sign of infinitely many.
pub const MOST_STUCK: usize = 256;
/// An axis that occurs only in linear constraints counts by so little of its size.
pub const LINEAR_WEIGHT: f64 = 1e-4;

// Taylor models.

/// Their order is the highest with at most so many monomials, which is the fourth for six axes that all meet. A
/// higher order allows wider boxes, but makes each product about three times as dear.
pub const MOST_MONOMIALS: usize = 210;
/// A higher order gains little even with one axis.
pub const HIGHEST_ORDER: usize = 6;
/// The models of all nodes have no more coefficients than this, even if that leaves only plain intervals.
pub const MOST_COEFFICIENTS: usize = 1 << 22;
/// Lagrange's remainder is good enough if its coefficient varies by no more than this share.
pub const SHARP_REMAINDER: f64 = 0.25;

//! The values that tune the simplex method. They refer to the scaled program, whose entries are near one.

/// A violation, or a pivot, of this size does not count.
pub const PRIMAL_TOLERANCE: f64 = 1e-9;
pub const PIVOT_TOLERANCE: f64 = 1e-9;
/// A reduced cost may have the wrong sign by so much. A safe bound loses that much for each column.
pub const DUAL_TOLERANCE: f64 = 2e-12;
/// Costs of this size are added, so that pivots do not stall. It is well above the tolerance, and well below a gap.
pub const PERTURBATION: f64 = 3e-11;
/// An unbounded range is taken to end here.
pub const FAR: f64 = 1e8;
/// A column is scaled by the width of its range, but by no less than its size over this, so that rounding
/// stays below the tolerance. Very wide ranges seldom tell the size of a value, and count that much less.
pub const SCALE_SPREAD: f64 = 1e3;
/// Smaller entries are rounding errors, and are dropped to keep vectors sparse.
pub const NEGLIGIBLE: f64 = 1e-14;
/// A basis with no greater pivot is singular.
pub const SINGULAR: f64 = 1e-11;
/// A pivot of the factors is at least this share of the greatest entry in its column.
pub const THRESHOLD: f64 = 0.1;
/// The most updates of the factors, beyond which errors pile up.
pub const MOST_UPDATES: usize = 100;

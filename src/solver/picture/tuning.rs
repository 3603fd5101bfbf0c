//! How finely a picture is traced.

/// The points of a curve that crosses the whole window, and of the shortest.
pub const COLUMNS: f64 = 360.0;
pub const FEWEST_COLUMNS: usize = 24;
/// How close a trace comes to the ends of its interval, as a share of the width.
pub const INSET: f64 = 1e-9;

/// Ends of curves count as one point within this share of the window's height.
pub const TOUCHING: f64 = 2e-3;

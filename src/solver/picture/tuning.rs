//! How finely a picture is traced.

/// The points of a curve that crosses the whole window, and of the shortest.
pub const COLUMNS: f64 = 360.0;
pub const FEWEST_COLUMNS: usize = 24;
/// How close a trace comes to the ends of its interval, as a share of the width.
pub const INSET: f64 = 1e-9;

/// Ends of curves count as one point within this share of the window's height.
pub const TOUCHING: f64 = 2e-3;
/// Pieces of an outline are joined over at most this share of the window, which is less than a pixel.
pub const JOINING: f64 = 1e-3;

/// The pixels of a PNG for one of the SVG: 300 to the inch across a page.
pub const PNG_SCALE: f32 = 3.0;

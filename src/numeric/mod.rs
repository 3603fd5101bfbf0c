//! Numerical methods, which know neither terms nor formulas.
//!
//! The intervals are rounded outward, so what is computed with them is proved. The descent and the
//! linear and semidefinite programs work in plain floats, and only propose.

pub mod boxes;
pub mod circuit;
pub mod descent;
pub mod dual_simplex;
mod echelon;
pub mod elementary;
mod error_free;
mod float_interval;
mod float_series;
mod fold;
mod hc4;
pub mod krawczyk;
mod primitive;
mod rational_interval;
pub mod sdp;
mod series;
#[cfg(test)]
mod tests;
mod tuning;

pub use echelon::Echelon;
pub use float_interval::FloatInterval;
pub use fold::fold;
pub use hc4::narrow;
pub use primitive::Primitive;
pub use rational_interval::{RationalInterval, exact, power_of_two};
pub use series::Thin;

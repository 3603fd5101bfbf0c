//! What goes beyond polynomials.

pub mod lemmas;
pub mod transcendental;

//! The integers and rationals that everything else computes with.

/// An integer. Values of up to two words are stored inline.
pub type Int = dashu_int::IBig;

/// A rational in lowest terms.
pub type Rat = dashu_ratio::RBig;

//! What the two kinds of interval arithmetic have in common.

use crate::algebra::{Int, Sign};

/// An interval that holds a real number. Every operation keeps that true.
pub trait Enclosure: Clone {
    /// Exactly zero.
    const ZERO: Self;

    /// One, with about the relative precision of this interval.
    fn unit(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;
    /// The product with `numerator / denominator`.
    fn ratio(&self, numerator: u32, denominator: u32) -> Self;
    /// The product with `2^exponent`.
    fn shift(self, exponent: isize) -> Self;
    /// The sign, if all members share it.
    fn sign(&self) -> Option<Sign>;
    /// An `e` such that all members are below `2ᵉ` in magnitude, unless the interval overflowed.
    fn upper_exponent(&self) -> Option<isize>;
    /// An `e` such that all members are at least `2ᵉ` in magnitude.
    fn lower_exponent(&self) -> Option<isize>;
    /// The work of sixteen additions.
    fn work(&self) -> usize;

    fn pow(&self, exponent: u32) -> Self {
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power);
            if exponent >> bit & 1 == 1 { square.mul(self) } else { square }
        })
    }
}

/// `2^exponent`, which may round to zero or infinity.
#[inline]
pub fn power_of_two(exponent: isize) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2047) as u64) << 52)
}

/// `value · 2^exponent` with a relative error below 2⁻⁵², or an absolute one below 2⁻⁹⁰⁰.
#[inline]
pub fn scaled_float(value: &Int, exponent: isize) -> f64 {
    let (sign, words) = value.as_sign_words();
    let magnitude = match *words {
        [] => return 0.0,
        [word] => word as f64 * power_of_two(exponent),
        [.., low, high] => {
            let zeros = high.leading_zeros();
            let top = ((u128::from(high) << 64 | u128::from(low)) << zeros >> 64) as u64;
            top as f64 * power_of_two(exponent + 64 * (words.len() as isize - 1) - zeros as isize)
        }
    };
    if sign == dashu_base::Sign::Negative { -magnitude } else { magnitude }
}

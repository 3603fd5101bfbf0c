//! The elementary functions at a float, by Taylor polynomials in plain floats with a bound on all errors. Nothing here
//! trusts the platform's `libm`.
//!
//! The bounds count in `u = 2⁻⁵³`. Horner's rule is off by at most `(2i + 2)u` times the size of each term `i`, which
//! includes the rounding of its coefficient. Each series is cut off where the rest is below `u/4` of its sum.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, SQRT_2};

use super::FloatInterval;

/// `ln 2` and `π/2`, each as a sum of two floats. The first has at most 33 bits, so that its multiples up to 2²⁰ are exact.
pub const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
pub const QUARTER_PARTS: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];

/// The reciprocals of the factorials of `first`, `first + step`, and so on. Those up to 22! are exact.
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut found, mut factorial, mut number) = ([1.0; N], 1.0, 1);
    while number < first + step * N {
        factorial *= number as f64;
        if (number - first).is_multiple_of(step) {
            found[(number - first) / step] = 1.0 / factorial;
        }
        number += 1;
    }
    found
}

/// 1, 1/3, 1/5, and so on.
const ODD: [f64; 21] = {
    let (mut found, mut at) = ([0.0; 21], 0);
    while at < found.len() {
        found[at] = 1.0 / (2 * at + 1) as f64;
        at += 1;
    }
    found
};

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Holds what is within `14u` of `value`, relatively, and `error` more. Zero is exact.
fn around(value: f64, error: f64) -> FloatInterval {
    let underflow = if value == 0.0 { 0.0 } else { f64::MIN_POSITIVE };
    let radius = 8.0 * f64::EPSILON * value.abs() + underflow + error;
    FloatInterval::between(value - radius, value + radius)
}

/// The integer `k` nearest to `x · scale`, and `x` less `k` times the sum of the `parts`.
fn reduced(x: f64, scale: f64, parts: [f64; 2]) -> (i64, f64) {
    let count = (x * scale + 0.5f64.copysign(x)) as i64;
    (count, (x - count as f64 * parts[0]) - count as f64 * parts[1])
}

/// For `|x| ≤ 700`. The rest is below 0.35 and off by `u`; the polynomial is off by `6u`, relatively.
pub fn exp(x: f64) -> FloatInterval {
    let (doublings, rest) = reduced(x, LOG2_E, LN_2_PARTS);
    let scale = f64::from_bits(((1023 + doublings) as u64) << 52);
    let value = around(scale * horner(&const { inverse_factorials::<14>(0, 1) }, rest), 0.0);
    // Near zero, the side of 1 is known better than the value.
    let [below, above] = value.split(1.0);
    if x == 0.0 { FloatInterval::ONE } else { if x < 0.0 { below } else { above }.unwrap_or(value) }
}

/// For a positive, normal `x`. The series is off by `6u`, and no larger than the result; the multiple of `ln 2` is off by
/// `2u`, and at most twice as large.
pub fn log(x: f64) -> FloatInterval {
    let doublings = (x.to_bits() >> 52) as i64 - 1023;
    let fraction = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1f64.to_bits());
    let (doublings, near_one) =
        if fraction > SQRT_2 { (doublings + 1, 0.5 * fraction) } else { (doublings, fraction) };
    let z = (near_one - 1.0) / (near_one + 1.0);
    around(doublings as f64 * LN_2 + 2.0 * z * horner(&ODD[..11], z * z), 0.0)
}

/// For `|x| ≤ 1e300`. The series is off by `8u`, and no larger than the result; the angle adds `2u`.
pub fn arctan(x: f64) -> FloatInterval {
    let (angle, z) = match x.abs() {
        size if size > SQRT_2 + 1.0 => (FRAC_PI_2, -1.0 / size),
        size if size > SQRT_2 - 1.0 => (FRAC_PI_4, (size - 1.0) / (size + 1.0)),
        size => (0.0, size),
    };
    around((angle + z * horner(&ODD, -z * z)).copysign(x), 0.0)
}

/// `sin(x + quarters · π/2)`, for `|x| ≤ 1e13`. The rest is below 0.8, and off by `2u` of itself and the `error`. The
/// polynomials are off by `6u`.
pub fn sine(x: f64, quarters: u8) -> FloatInterval {
    let (turns, rest) = reduced(x, FRAC_2_PI, QUARTER_PARTS);
    let error = if x.abs() < 1e6 { 1e-25 * turns.abs() as f64 } else { f64::EPSILON * x.abs() };
    let (quarters, factor) = (turns + i64::from(quarters), -rest * rest);
    let value = match quarters & 1 {
        0 => around(rest * horner(&const { inverse_factorials::<9>(1, 2) }, factor), error),
        _ if x == 0.0 => FloatInterval::ONE,
        _ => around(horner(&const { inverse_factorials::<10>(0, 2) }, factor), error),
    };
    if quarters & 2 == 0 { value } else { -value }
}

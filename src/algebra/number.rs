//! The integers and rationals that everything else computes with.

use dashu_base::{Abs, BitTest, Gcd, SquareRootRem, UnsignedAbs};

use crate::budget::{Interruptible, announce_number, charge, spend};

/// An integer. Values of up to two words are stored inline.
pub type Int = dashu_int::IBig;

/// A rational in lowest terms.
pub type Rat = dashu_ratio::RBig;

/// A gcd takes quadratic time, so its operands may be so many times shorter than those of a product.
const GCD_PENALTY: usize = 4;
/// A polynomial is as dear as a number with a word for every so many of its degrees.
const DEGREES_PER_WORD: usize = 64;

/// Tells that a fraction with a denominator of so many words is about to be made, as
/// [`announce_number`] does.
pub fn announce_denominator(words: usize) -> bool {
    announce_number(GCD_PENALTY.saturating_mul(words))
}

/// Fails if a polynomial of this degree is too large to write out.
pub(super) fn admit_degree(degree: usize) -> Interruptible<()> {
    announce_number(degree / DEGREES_PER_WORD);
    spend(0)
}

/// The length of the magnitude in words.
#[inline]
pub(super) fn words(value: &Int) -> usize {
    value.as_sign_words().1.len()
}

/// The length of the magnitude in bits.
#[inline]
pub(super) fn bits(value: &Int) -> usize {
    let words = value.as_sign_words().1;
    words.last().map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
}

/// The work of multiplying or dividing integers of these lengths in words. Spend it beforehand, which
/// fails if the product is too long.
#[inline]
pub(super) fn product_work(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b), a.max(b));
    if short + long <= 2 {
        return 1;
    }
    announce_number(short + long);
    4 + long * short.min(32 + short / 8).min(400) / 8
}

/// `base` to the power `exponent`, unless that is too long.
pub fn power(base: &Int, exponent: u32) -> Interruptible<Int> {
    let half = bits(base).saturating_sub(1) * exponent as usize / 128;
    spend(product_work(half, half))?;
    Ok(base.pow(exponent as usize))
}

/// The non-negative greatest common divisor.
pub(super) fn gcd(a: &Int, b: &Int) -> Int {
    if a.is_zero() || b.is_zero() {
        return (a + b).unsigned_abs().into();
    }
    let (m, n) = (words(a), words(b));
    charge(3 + 25 * (m.min(n) - 1) + m * n / 3);
    a.gcd(b).into()
}

/// The non-negative gcd of all `values`. Of oversized ones it is just a common divisor, and the next
/// `spend` fails.
pub fn content<'a>(values: impl Iterator<Item = &'a Int> + Clone) -> Int {
    let shortest = values.clone().filter(|value| !value.is_zero()).min_by_key(|value| bits(value));
    let mut content = shortest.map_or(Int::ZERO, |value| value.unsigned_abs().into());
    for value in values {
        if content.is_one() {
            break;
        }
        if words(&content) > 2
            && !value.is_zero()
            && content != value.abs()
            && announce_denominator(words(&content))
        {
            return Int::ONE;
        }
        content = gcd(&content, value);
    }
    content
}

/// The non-negative square root, if `value` is a square.
pub fn exact_square_root(value: &Int) -> Option<Int> {
    charge(3 + product_work(words(value), words(value)));
    let (root, remainder) = value.as_ubig()?.sqrt_rem();
    remainder.is_zero().then(|| root.into())
}

/// The root that is not negative, if `number` is such a power of a rational.
pub fn exact_root(number: &Rat, degree: u32) -> Option<Rat> {
    let parts = [number.numerator().as_ubig()?, number.denominator()];
    let [above, below] = parts.map(|part| part.nth_root(degree as usize));
    Some(Rat::from_parts(above.into(), below)).filter(|root| root.pow(degree as _) == *number)
}

/// An upper bound on the binary logarithm of the sum of the magnitudes.
pub(super) fn norm_bits<'a>(values: impl Iterator<Item = &'a Int>) -> usize {
    let sum = values.fold(dashu_int::UBig::ZERO, |sum, value| sum + value.unsigned_abs());
    bits(sum.as_ibig())
}

/// The float nearest to `value / 2^bits`, to within two roundings and an underflow.
pub fn scaled_float(value: &Int, bits: usize) -> f64 {
    let dropped = value.bit_len().saturating_sub(120);
    let exponent = (dropped as f64 - bits as f64).clamp(-2000.0, 2000.0) as i32;
    let power = |exponent: i32| f64::from_bits(((1023 + exponent) as u64) << 52);
    (value >> dropped).to_f64().value() * power(exponent / 2) * power(exponent - exponent / 2)
}

/// The least positive integer multiple of `values` that has no fractions.
pub fn integers(values: &[Rat]) -> Vec<Int> {
    let common = values.iter().fold(Int::ONE, |all, value| {
        let own = Int::from(value.denominator().clone());
        &own / gcd(&own, &all) * all
    });
    values.iter().map(|value| value.numerator() * (&common / value.denominator())).collect()
}

/// A number whose square divides `value`: the product of the small such factors.
pub fn square_part(mut value: Int) -> Int {
    let mut root = Int::ONE;
    for factor in 2..1000u32 {
        while !value.is_zero() && &value % (factor * factor) == 0 {
            (value, root) = (value / (factor * factor), root * factor);
        }
    }
    root
}

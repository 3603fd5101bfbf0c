//! The limits of the checker, as in `checker/nucad_check/limits.py`. No certificate is written that is past one.

use dashu_base::BitTest;

use super::Refusal;
use super::logic::RatPoly;

pub const MAX_BYTES: usize = 1 << 28;
pub const MAX_DEPTH: usize = 100_000;
pub const MAX_NESTING: usize = 50_000;
pub const MAX_DEGREE: u32 = 4096;
pub const MAX_BITS: usize = 1 << 22;
pub const MAX_PAIRS: usize = 20_000_000;
pub const MAX_COEFFICIENTS: usize = 200_000;
pub const MAX_GRAM: usize = 500;
pub const MAX_VARIABLES: usize = 256;

pub fn within(is_within: bool, limit: &'static str) -> Result<(), Refusal> {
    if is_within { Ok(()) } else { Err(Refusal::TooLarge(limit)) }
}

/// For the text of one command.
pub fn check_text(command: &str) -> Result<(), Refusal> {
    let (mut depth, mut closer) = (0, None);
    for byte in command.bytes() {
        match (closer, byte) {
            (Some(b'\n'), b'\r') => closer = None,
            (Some(end), _) => closer = (byte != end).then_some(end),
            (None, b'|' | b'"') => closer = Some(byte),
            (None, b';') => closer = Some(b'\n'),
            (None, b'(') => depth += 1,
            (None, b')') => depth -= depth.min(1),
            (None, _) => {}
        }
        within(depth <= MAX_DEPTH, "the depth of parentheses")?;
    }
    within(command.len() <= MAX_BYTES, "bytes")
}

/// At least the length of each numerator and denominator.
pub fn bits(poly: &RatPoly) -> usize {
    let lengths = poly.numerator.terms().iter().map(|term| term.coefficient.bit_len());
    lengths.fold(poly.denominator.bit_len(), usize::max)
}

/// The product, if the checker would make it.
pub fn product(a: &RatPoly, b: &RatPoly) -> Result<RatPoly, Refusal> {
    let (left, right) = (&a.numerator, &b.numerator);
    within(left.total_degree() + right.total_degree() <= MAX_DEGREE, "degrees")?;
    within(bits(a) + bits(b) <= MAX_BITS, "the length of numbers")?;
    within(left.terms().len() * right.terms().len() <= MAX_PAIRS, "the terms of a product")?;
    Ok(a.mul(b)?)
}

/// By the same products as the checker's.
pub fn power(base: &RatPoly, exponent: u32) -> Result<RatPoly, Refusal> {
    debug_assert!(exponent > 0);
    within(base.numerator.total_degree().saturating_mul(exponent) <= MAX_DEGREE, "degrees")?;
    if exponent == 1 {
        return Ok(base.clone());
    }
    let half = power(base, exponent / 2)?;
    let square = product(&half, &half)?;
    if exponent.is_multiple_of(2) { Ok(square) } else { product(&square, base) }
}

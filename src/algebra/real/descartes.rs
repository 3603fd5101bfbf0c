//! Root isolation by Descartes's rule of signs in the Bernstein basis, on interval coefficients.

use super::ball::Ball;
use super::bracket::Bracket;
use super::enclosure::Enclosure;
use crate::algebra::tuning::FIRST_PRECISION;
use crate::algebra::{Int, Sign};
use crate::budget::{Interruptible, spend};

/// Brackets for all real roots, ascending, which proves them simple. `None` if the coefficients are
/// too coarse, as they always are for a multiple real root. The polynomial does not vanish at zero.
///
/// A root at a point of bisection also gives `None`; each `attempt` has other points.
pub fn isolate<E: Enclosure>(
    coefficients: &[E],
    attempt: u32,
) -> Interruptible<Option<Vec<Bracket>>> {
    let mut brackets = Vec::new();
    let mirror = |(i, c): (usize, &E)| if i % 2 == 1 { c.neg() } else { c.clone() };
    let mirrored: Vec<E> = coefficients.iter().enumerate().map(mirror).collect();
    if !isolate_positive(&mirrored, attempt, &mut brackets)? {
        return Ok(None);
    }
    brackets = brackets.into_iter().rev().map(Bracket::mirrored).collect();
    Ok(isolate_positive(coefficients, attempt, &mut brackets)?.then_some(brackets))
}

/// Isolates at rising precision, which ends if the real roots are simple.
pub fn isolate_simple(
    coefficients: impl Fn(usize) -> Interruptible<Vec<Ball>>,
) -> Interruptible<Vec<Bracket>> {
    let mut attempt = 0;
    loop {
        if let Some(brackets) = isolate(&coefficients(FIRST_PRECISION << attempt)?, attempt + 1)? {
            return Ok(brackets);
        }
        attempt += 1;
    }
}

/// The part `[index, index + 1] / 2^depth` of the range of the roots.
struct Piece<E> {
    bernstein: Vec<E>,
    index: Int,
    depth: isize,
}

fn isolate_positive<E: Enclosure>(
    coefficients: &[E],
    attempt: u32,
    brackets: &mut Vec<Bracket>,
) -> Interruptible<bool> {
    spend(3 + coefficients.len())?;
    let count = variations(coefficients);
    if count == Some(0) {
        return Ok(true);
    }
    let (Some(lower_sign), Some(bound)) = (coefficients[0].sign(), root_bound(coefficients)) else {
        return Ok(false);
    };
    // The range is `unit · 2^exponent`, with an odd unit that is unlikely to divide a rational root.
    let (unit, exponent) = (1031 + 2 * attempt, bound - 10);
    let bracket = |index: &Int, depth: isize, lower_sign| {
        let lower = index * unit;
        let upper = &lower + unit;
        Bracket { ends: [lower, upper], exponent: exponent - depth, lower_sign }
    };
    if count == Some(1) {
        brackets.push(bracket(&Int::ZERO, 0, lower_sign));
        return Ok(true);
    }
    let bernstein = to_bernstein(coefficients, unit, exponent)?;
    let mut pending = vec![Piece { bernstein, index: Int::ZERO, depth: 0 }];
    while let Some(Piece { mut bernstein, index, depth }) = pending.pop() {
        let (Some(first), Some(_)) = (bernstein[0].sign(), bernstein[bernstein.len() - 1].sign())
        else {
            return Ok(false);
        };
        match variations(&bernstein) {
            Some(0) => {}
            Some(1) => brackets.push(bracket(&index, depth, first)),
            _ => {
                let left = bisect(&mut bernstein)?;
                let (index, depth) = (index << 1, depth + 1);
                pending.push(Piece { bernstein, index: &index + 1, depth });
                pending.push(Piece { bernstein: left, index, depth });
            }
        }
    }
    Ok(true)
}

/// The number of sign changes, if all signs are known.
fn variations<E: Enclosure>(coefficients: &[E]) -> Option<usize> {
    let (mut last, mut count) = (Sign::Zero, 0);
    for coefficient in coefficients {
        let sign = coefficient.sign()?;
        if sign != Sign::Zero {
            count += usize::from(sign == -last);
            last = sign;
        }
    }
    Some(count)
}

/// An `e` such that all positive roots are below `2ᵉ` (Kioustelidis's bound).
fn root_bound<E: Enclosure>(coefficients: &[E]) -> Option<isize> {
    let (leading, lower) = coefficients.split_last()?;
    let (size, sign) = (leading.lower_exponent()?, leading.sign()?);
    let mut bound = None;
    for (coefficient, gap) in lower.iter().rev().zip(1isize..) {
        if coefficient.sign().is_none_or(|own| own == -sign) {
            bound =
                bound.max(Some((coefficient.upper_exponent()? - size + gap - 1).div_euclid(gap)));
        }
    }
    bound.map(|bound| bound + 1)
}

/// The coefficients in the Bernstein basis of `[0, unit · 2^exponent]`.
fn to_bernstein<E: Enclosure>(
    coefficients: &[E],
    unit: u32,
    exponent: isize,
) -> Interruptible<Vec<E>> {
    let degree = coefficients.len() - 1;
    let mut weight = coefficients[degree].unit();
    let mut result = Vec::with_capacity(degree + 1);
    result.push(coefficients[0].clone());
    for (coefficient, i) in coefficients[1..].iter().zip(1..) {
        weight = weight.ratio(i, degree as u32 + 1 - i).ratio(unit, 1).shift(exponent);
        result.push(coefficient.mul(&weight));
    }
    for start in 0..degree {
        spend(1 + (degree - start) * weight.work() / 16)?;
        for i in (start..degree).rev() {
            result[i + 1] = result[i + 1].add(&result[i]);
        }
    }
    Ok(result)
}

/// De Casteljau's algorithm: leaves the right half, and returns the left one.
fn bisect<E: Enclosure>(bernstein: &mut [E]) -> Interruptible<Vec<E>> {
    let mut left = Vec::with_capacity(bernstein.len());
    for last in (0..bernstein.len()).rev() {
        spend(2 + last * bernstein[0].work() / 16)?;
        left.push(bernstein[0].clone());
        for i in 0..last {
            bernstein[i] = bernstein[i].add(&bernstein[i + 1]).shift(-1);
        }
    }
    Ok(left)
}

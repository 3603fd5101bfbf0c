//! The real roots of a polynomial with integer coefficients.

use std::sync::Arc;

use super::ball::shifted_right;
use super::bracket::Bracket;
use super::descartes::{isolate, isolate_simple};
use super::estimate::Estimate;
use super::root::{Definition, Root};
use super::{Real, Value};
use crate::algebra::dense::Dense;
use crate::algebra::number::{bits, exact_square_root};
use crate::algebra::tuning::{UNSIEVED_BITS, UNSIEVED_LENGTH};
use crate::algebra::{Int, Rat, Sign};
use crate::budget::{Interruptible, spend};

/// Coefficients are scaled down to this length for floating point.
const FLOAT_BITS: usize = 200;
/// A polynomial with a rational root has a root modulo each of these that does not divide its
/// leading coefficient.
const SIEVE_PRIMES: [u32; 12] = [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43];

/// The distinct real roots of a non-zero polynomial, ascending.
pub fn integer_roots(mut poly: Dense) -> Interruptible<Vec<Real>> {
    let at_zero = poly.remove_zero_root() > 0;
    let mut roots = match &poly[..] {
        [_] => Vec::new(),
        [b, a] => vec![quotient(-b, a.clone())],
        [c, b, a] => {
            let discriminant = b * b - a * c * 4;
            match exact_square_root(&discriminant) {
                Some(root) => rational_pair(a, b, root),
                None if discriminant < Int::ZERO => Vec::new(),
                None => isolated_roots(poly, Some(false))?,
            }
        }
        _ => isolated_roots(poly, None)?,
    };
    spend(10)?;
    if at_zero {
        insert_zero(&mut roots);
    }
    Ok(roots)
}

pub fn insert_zero(roots: &mut Vec<Real>) {
    roots.insert(roots.partition_point(|root| root.known_sign() == Sign::Negative), Real::ZERO);
}

fn quotient(numerator: Int, denominator: Int) -> Real {
    Rat::from_parts_signed(numerator, denominator).into()
}

/// The roots of a quadratic whose discriminant is the square of `root`.
fn rational_pair(a: &Int, b: &Int, root: Int) -> Vec<Real> {
    if root.is_zero() {
        return vec![quotient(-b, a * 2)];
    }
    let root = root * a.signum();
    vec![quotient(-b - &root, a * 2), quotient(root - b, a * 2)]
}

fn estimates(poly: &Dense) -> Vec<Estimate> {
    let excess = poly.max_bits().saturating_sub(FLOAT_BITS) as isize;
    poly.iter().map(|coefficient| Estimate::of_scaled(coefficient, -excess)).collect()
}

/// `maybe_rational` says whether a root can be rational, if that is known.
fn isolated_roots(mut poly: Dense, mut maybe_rational: Option<bool>) -> Interruptible<Vec<Real>> {
    let floats = estimates(&poly);
    let isolated = isolate(&floats, 0)?;
    if isolated.is_none() {
        let part = poly.clone().normalized().square_free_part()?;
        if part.len() < poly.len() {
            return integer_roots(part);
        }
    }
    if isolated.as_ref().is_some_and(Vec::is_empty) {
        return Ok(Vec::new());
    }
    // Dividing by the content must not change the signs in the brackets.
    poly = poly.primitive();
    let definition = Arc::new(Definition::Integer(poly));
    let Definition::Integer(poly) = &*definition else { unreachable!("built above") };
    let brackets = match isolated {
        Some(brackets) => brackets,
        None => isolate_simple(|precision| definition.balls(precision))?,
    };
    let real = |mut bracket: Bracket| {
        bracket.polish(&floats);
        let suspect =
            maybe_rational != Some(false) && multiples(&bracket, poly.leading()).is_some();
        let root = Root::new(definition.clone(), bracket);
        if suspect
            && *maybe_rational.get_or_insert_with(|| passes_sieve(poly))
            && let Some(value) = rational_value(&root, poly)?
        {
            return Ok(value.into());
        }
        Ok(Real(Value::Irrational(Arc::new(root))))
    };
    brackets.into_iter().map(real).collect()
}

/// The least `k` such that `k / |denominator|` is inside the bracket.
fn multiples(bracket: &Bracket, denominator: &Int) -> Option<Int> {
    let denominator = denominator * denominator.signum();
    let [lower, upper] = (bracket.ends.each_ref())
        .map(|end| shifted_right(&(end * &denominator), -bracket.exponent));
    (lower < upper).then(|| lower + 1)
}

/// The denominator of a rational root divides the leading coefficient.
fn rational_value(root: &Root, poly: &Dense) -> Interruptible<Option<Rat>> {
    let leading = poly.leading();
    let Some(numerator) = multiples(&root.narrowed(bits(leading))?, leading) else {
        return Ok(None);
    };
    let candidate = Rat::from_parts_signed(numerator, leading * leading.signum());
    Ok((poly.sign_at(&candidate)? == Sign::Zero).then_some(candidate))
}

fn passes_sieve(poly: &Dense) -> bool {
    if bits(poly.leading()) < UNSIEVED_BITS && poly.len() < UNSIEVED_LENGTH {
        return true;
    }
    SIEVE_PRIMES.into_iter().all(|prime| {
        let residue = |c: &Int| (c % prime as i32).rem_euclid(prime as i32) as u32;
        let image: Vec<u32> = poly.iter().rev().map(residue).collect();
        crate::budget::charge(poly.len() * (2 + poly.max_words() / 2 + prime as usize / 3));
        image[0] == 0 || (0..prime).any(|x| image.iter().fold(0, |y, c| (y * x + c) % prime) == 0)
    })
}

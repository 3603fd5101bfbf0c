//! Rationals that stay in machine words for as long as they fit.

use std::cmp::Ordering;
use std::num::NonZeroI64;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::BitTest;

use crate::algebra::{Int, Rat, Sign, announce_denominator};
use crate::budget::{announce_number, charge};

/// A rational in lowest terms. Each value has one representation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction(Repr);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    /// A numerator other than `i64::MIN`, and a positive denominator.
    Small(i64, NonZeroI64),
    Large(Box<Rat>),
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Fraction {
    pub const ZERO: Fraction = Fraction::integer(0);
    pub const ONE: Fraction = Fraction::integer(1);

    pub const fn integer(value: i32) -> Fraction {
        Fraction(Repr::Small(value as i64, UNIT))
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    #[inline]
    pub fn sign(&self) -> Sign {
        match &self.0 {
            Repr::Small(numerator, _) => numerator.cmp(&0).into(),
            Repr::Large(value) => Sign::of_rat(value),
        }
    }

    pub fn to_rat(&self) -> Rat {
        match &self.0 {
            Repr::Small(numerator, UNIT) => Rat::from(*numerator),
            Repr::Small(numerator, denominator) => {
                Rat::from_parts((*numerator).into(), denominator.get().unsigned_abs().into())
            }
            Repr::Large(value) => (**value).clone(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denominator) => *denominator == UNIT,
            Repr::Large(value) => value.is_int(),
        }
    }

    pub fn floor(&self) -> Fraction {
        let word = self.words().and_then(|(a, b)| small(a.div_euclid(b), 1));
        word.unwrap_or_else(|| Fraction::from(&self.to_rat().floor()))
    }

    /// The whole words of the numerator and the denominator.
    pub fn length(&self) -> usize {
        match &self.0 {
            Repr::Small(..) => 1,
            Repr::Large(value) => {
                (value.numerator().bit_len() + value.denominator().bit_len()) / 64
            }
        }
    }

    /// The reciprocal of a fraction that is not zero.
    pub fn inverse(&self) -> Fraction {
        let word = self.words().and_then(|(a, b)| small(b * a.signum(), a.abs()));
        word.unwrap_or_else(|| Fraction::from(Rat::ONE / self.to_rat()))
    }

    pub fn pow(&self, exponent: u32) -> Fraction {
        match exponent {
            0 => Fraction::ONE,
            1 => self.clone(),
            _ => &(self * self).pow(exponent / 2) * &self.pow(exponent % 2),
        }
    }

    /// Adds `a · b`.
    #[inline]
    pub fn add_product(&mut self, a: &Fraction, b: &Fraction) {
        if let (Repr::Small(sum, UNIT), Some((a, 1)), Some((b, 1))) =
            (&mut self.0, a.words(), b.words())
            && let Some(total) = a.checked_mul(b).and_then(|product| product.checked_add(*sum))
            && total != i64::MIN
        {
            *sum = total;
        } else if !b.is_zero() {
            *self = &*self + &(a * b);
        }
    }

    #[inline]
    pub fn words(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Repr::Large(_) => None,
        }
    }

    #[cold]
    fn slowly<T>(&self, other: &Fraction, operation: impl FnOnce(Rat, Rat) -> T) -> T {
        let (a, b) = (self.to_rat(), other.to_rat());
        let size = self.length() + other.length();
        announce_number(size / 2);
        announce_denominator(a.denominator().bit_len().min(b.denominator().bit_len()) / 64);
        charge(25 + 12 * size + size * size / 8);
        operation(a, b)
    }
}

#[inline]
fn small(numerator: i64, denominator: i64) -> Option<Fraction> {
    let denominator = NonZeroI64::new(denominator)?;
    (numerator != i64::MIN).then_some(Fraction(Repr::Small(numerator, denominator)))
}

/// Divides a number and a positive one by their gcd, which comes third.
#[inline]
fn cancel(number: i64, positive: i64) -> (i64, i64, i64) {
    if positive == 1 || number.unsigned_abs() == 1 {
        return (number, positive, 1);
    }
    match gcd(number.unsigned_abs(), positive as u64) as i64 {
        1 => (number, positive, 1),
        divisor => (number / divisor, positive / divisor, divisor),
    }
}

/// Stein's algorithm, for `b > 0`.
fn gcd(mut a: u64, mut b: u64) -> u64 {
    charge(2);
    if a == 0 {
        return b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    b >>= b.trailing_zeros();
    while a != b && a.min(b) != 1 {
        let difference = a.abs_diff(b);
        b = a.min(b);
        a = difference >> difference.trailing_zeros();
    }
    a.min(b) << twos
}

#[inline]
fn add_words((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<Fraction> {
    if b == d {
        let (numerator, denominator, _) = cancel(a.checked_add(c)?, b);
        return small(numerator, denominator);
    }
    let (b, d, common) = cancel(b, d);
    let sum = a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?;
    let (numerator, common, _) = cancel(sum, common);
    small(numerator, b.checked_mul(d)?.checked_mul(common)?)
}

#[inline]
fn multiply_words((a, b): (i64, i64), (c, d): (i64, i64)) -> Option<Fraction> {
    let ((a, d, _), (c, b, _)) = (cancel(a, d), cancel(c, b));
    small(a.checked_mul(c)?, b.checked_mul(d)?)
}

impl Default for Fraction {
    fn default() -> Fraction {
        Fraction::ZERO
    }
}

impl From<Rat> for Fraction {
    fn from(value: Rat) -> Fraction {
        let words = value.numerator().try_into().ok().zip(value.denominator().try_into().ok());
        let word = words.and_then(|(numerator, denominator)| small(numerator, denominator));
        word.unwrap_or_else(|| Fraction(Repr::Large(Box::new(value))))
    }
}

impl From<&Int> for Fraction {
    fn from(value: &Int) -> Fraction {
        let word = value.try_into().ok().and_then(|numerator| small(numerator, 1));
        word.unwrap_or_else(|| Rat::from(value.clone()).into())
    }
}

impl Add for &Fraction {
    type Output = Fraction;
    #[inline]
    fn add(self, other: &Fraction) -> Fraction {
        let word = self.words().zip(other.words()).and_then(|(a, b)| add_words(a, b));
        word.unwrap_or_else(|| self.slowly(other, |a, b| a + b).into())
    }
}

impl Sub for &Fraction {
    type Output = Fraction;
    fn sub(self, other: &Fraction) -> Fraction {
        self + &-other
    }
}

impl Mul for &Fraction {
    type Output = Fraction;
    #[inline]
    fn mul(self, other: &Fraction) -> Fraction {
        let word = self.words().zip(other.words()).and_then(|(a, b)| multiply_words(a, b));
        word.unwrap_or_else(|| self.slowly(other, |a, b| a * b).into())
    }
}

impl Div for &Fraction {
    type Output = Fraction;
    fn div(self, other: &Fraction) -> Fraction {
        self.mul(&other.inverse())
    }
}

impl Neg for &Fraction {
    type Output = Fraction;
    #[inline]
    fn neg(self) -> Fraction {
        match &self.0 {
            Repr::Small(numerator, denominator) => Fraction(Repr::Small(-numerator, *denominator)),
            Repr::Large(value) => Fraction(Repr::Large(Box::new(-&**value))),
        }
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Fraction) -> Ordering {
        match self.words().zip(other.words()) {
            Some(((a, b), (c, d))) => (a as i128 * d as i128).cmp(&(c as i128 * b as i128)),
            None if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            None => self.slowly(other, |a, b| a.cmp(&b)),
        }
    }
}

impl PartialOrd for Fraction {
    #[inline]
    fn partial_cmp(&self, other: &Fraction) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Often small, often at the edge of a word.
    fn random(rng: &mut fastrand::Rng) -> Rat {
        let mut part = || {
            let base = [0, 0, 1i128 << 31, 1 << 62, 1 << 63, 6_i128.pow(12)][rng.usize(..6)];
            Int::from((base + rng.i128(0..13) - 6) * [1, -1][rng.usize(..2)])
        };
        let (numerator, denominator) = (part(), part());
        Rat::from(numerator) / if denominator.is_zero() { Int::ONE } else { denominator }
    }

    #[test]
    fn arithmetic_agrees_with_big_rationals() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let [a, b, c] = [(); 3].map(|()| random(&mut rng));
            let [x, y, mut z] = [&a, &b, &c].map(|value| Fraction::from(value.clone()));
            assert_eq!(x.to_rat(), a);
            assert_eq!(&x + &y, (&a + &b).into());
            assert_eq!(&x - &y, (&a - &b).into());
            assert_eq!(&x * &y, (&a * &b).into());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            if !y.is_zero() {
                assert_eq!(&x / &y, (&a / &b).into());
            }
            z.add_product(&x, &y);
            assert_eq!(z, (c + a * b).into());
        }
    }
}

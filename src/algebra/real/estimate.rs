//! Floating-point intervals: the filter in front of all exact arithmetic.

use super::enclosure::{Enclosure, power_of_two, scaled_float};
use crate::algebra::number::bits;
use crate::algebra::{Int, Poly, Rat, Sign, Var};
use crate::budget::charge;

/// Twice the relative error of a rounded operation.
const ROUNDING: f64 = f64::EPSILON;
/// Covers the rounding of the few operations that compute a radius.
const INFLATION: f64 = 1.0 + 8.0 * f64::EPSILON;
/// Covers underflow. Its square is still normal, and subnormal operands are slow.
const TINY: f64 = 1e-150;

/// The numbers within `radius` of `middle`. After an overflow the radius is infinite or NaN, and
/// the interval decides nothing.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub middle: f64,
    pub radius: f64,
}

impl Estimate {
    pub fn exact(middle: f64) -> Estimate {
        Estimate { middle, radius: 0.0 }
    }

    #[inline]
    fn rounded(middle: f64, radius: f64) -> Estimate {
        Estimate { middle, radius: (radius + middle.abs() * ROUNDING) * INFLATION + TINY }
    }

    #[inline]
    pub fn between(lower: f64, upper: f64) -> Estimate {
        Estimate::rounded((lower + upper) / 2.0, (upper - lower) / 2.0)
    }

    /// `value · 2^exponent`.
    #[inline]
    pub fn of_scaled(value: &Int, exponent: isize) -> Estimate {
        if value.is_zero() {
            return Estimate::ZERO;
        }
        Estimate::rounded(scaled_float(value, exponent), 0.0)
    }

    #[inline]
    pub fn of_rat(value: &Rat) -> Estimate {
        if value.is_int() {
            return Estimate::of_scaled(value.numerator(), 0);
        }
        let denominator = value.denominator().as_ibig();
        let exponent = -(bits(denominator) as isize);
        let middle =
            scaled_float(value.numerator(), exponent) / scaled_float(denominator, exponent);
        Estimate::rounded(middle, middle.abs() * 2.0 * ROUNDING)
    }

    /// The value of `poly` where each variable lies in its `value`.
    #[inline]
    pub fn of_poly(poly: &Poly, value: impl Fn(Var) -> Estimate) -> Estimate {
        charge(1 + 2 * poly.terms().len());
        let mut known = [None; 16];
        poly.terms().iter().fold(Estimate::ZERO, |sum, term| {
            let mut product = Estimate::of_scaled(&term.coefficient, 0);
            for power in term.monomial.powers() {
                let base = match known.get_mut(power.var.index()) {
                    Some(slot) => *slot.get_or_insert_with(|| value(power.var)),
                    None => value(power.var),
                };
                product = product.mul(&base.pow(power.exponent));
            }
            sum.add(&product)
        })
    }

    /// The value of a polynomial at exactly `x`.
    pub fn horner(coefficients: &[Estimate], x: f64) -> Estimate {
        let x = Estimate::exact(x);
        coefficients.iter().rev().fold(Estimate::ZERO, |value, next| value.mul(&x).add(next))
    }

    /// A lower bound, or NaN.
    pub fn lower(self) -> f64 {
        (self.middle - self.radius).next_down()
    }

    /// An upper bound, or NaN.
    pub fn upper(self) -> f64 {
        (self.middle + self.radius).next_up()
    }
}

/// The `e` with `2ᵉ ≤ value < 2ᵉ⁺¹`, for a positive normal float.
fn exponent(value: f64) -> Option<isize> {
    (value.is_normal() && value > 0.0).then(|| (value.to_bits() >> 52) as isize - 1023)
}

impl Enclosure for Estimate {
    const ZERO: Estimate = Estimate { middle: 0.0, radius: 0.0 };

    fn unit(&self) -> Estimate {
        Estimate::exact(1.0)
    }

    #[inline]
    fn add(&self, other: &Estimate) -> Estimate {
        Estimate::rounded(self.middle + other.middle, self.radius + other.radius)
    }

    #[inline]
    fn mul(&self, other: &Estimate) -> Estimate {
        let spread = other.middle.abs() + other.radius;
        let radius = self.middle.abs() * other.radius + self.radius * spread;
        Estimate::rounded(self.middle * other.middle, radius)
    }

    fn neg(&self) -> Estimate {
        Estimate { middle: -self.middle, ..*self }
    }

    fn ratio(&self, numerator: u32, denominator: u32) -> Estimate {
        self.mul(&Estimate::rounded(f64::from(numerator) / f64::from(denominator), 0.0))
    }

    #[inline]
    fn shift(self, exponent: isize) -> Estimate {
        // A factor that underflows is rounded up for the radius, which then covers the middle.
        if exponent < -1000 {
            let radius = (self.middle.abs() + self.radius) * power_of_two(-1000);
            return Estimate::rounded(0.0, radius);
        }
        let factor = power_of_two(exponent);
        let middle = self.middle * factor;
        Estimate { middle, radius: self.radius * factor + TINY + middle * 0.0 }
    }

    #[inline]
    fn sign(&self) -> Option<Sign> {
        if self.middle > self.radius {
            Some(Sign::Positive)
        } else if -self.middle > self.radius {
            Some(Sign::Negative)
        } else {
            (self.middle == 0.0 && self.radius == 0.0).then_some(Sign::Zero)
        }
    }

    fn upper_exponent(&self) -> Option<isize> {
        exponent((self.middle.abs() + self.radius) * INFLATION + TINY).map(|e| e + 1)
    }

    fn lower_exponent(&self) -> Option<isize> {
        exponent((self.middle.abs() - self.radius) / INFLATION)
    }

    fn work(&self) -> usize {
        4
    }
}

//! Closed and bounded intervals of rationals, rounded outward at any precision. Short numbers stay exact.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::{Abs, BitTest};

use super::Primitive;
use super::series::{self, Thin};
use crate::algebra::{Int, Rat, Real, Sign, SignSet};
use crate::budget::{Interruptible, charge, spend};

/// No argument of `exp`, and no exponent of a number, is taken beyond this size.
const LARGEST_EXPONENT: i64 = 1 << 16;

#[derive(Clone, Debug)]
pub struct RationalInterval {
    pub low: Rat,
    pub high: Rat,
    bits: usize,
}

/// `|value| < 2^exponent`, and little is wasted.
fn exponent(value: &Rat) -> i64 {
    match value.is_zero() {
        true => i64::MIN / 2,
        false => {
            value.numerator().clone().abs().bit_len() as i64 - value.denominator().bit_len() as i64
                + 1
        }
    }
}

pub fn power_of_two(exponent: i64) -> Rat {
    let power = Rat::from(Int::ONE << exponent.unsigned_abs() as usize);
    if exponent < 0 { Rat::ONE / power } else { power }
}

/// At most `value`, with about so many significant bits.
fn rounded_down(value: Rat, bits: usize) -> Rat {
    let lengths = [value.numerator().bit_len(), value.denominator().bit_len()];
    charge(40 + (lengths[0] + lengths[1]) / 4 + lengths[0] * lengths[1] / 2000);
    if lengths[0].min(lengths[1]) <= bits {
        return value;
    }
    let unit = power_of_two(exponent(&value) - bits as i64);
    Rat::from((value / &unit).floor()) * unit
}

impl RationalInterval {
    pub fn new((low, high): (Rat, Rat), bits: usize) -> RationalInterval {
        RationalInterval { low: rounded_down(low, bits), high: -rounded_down(-high, bits), bits }
    }

    pub fn point(value: Rat, bits: usize) -> RationalInterval {
        RationalInterval { low: value.clone(), high: value, bits }
    }

    pub fn around(value: &Real, bits: usize) -> Interruptible<RationalInterval> {
        let (low, high) = value.bounds(bits)?;
        Ok(RationalInterval { low, high, bits })
    }

    pub fn signs(&self) -> SignSet {
        Sign::ALL
            .into_iter()
            .filter(|sign| (Sign::of_rat(&self.low)..=Sign::of_rat(&self.high)).contains(sign))
            .collect()
    }

    pub fn magnitude(&self) -> Rat {
        self.high.clone().max(-&self.low)
    }

    pub fn middle(&self) -> Rat {
        (&self.low + &self.high) / Rat::from(2)
    }

    /// Whether its ends are so large or so small that computing with them takes too long.
    pub fn is_unwieldy(&self) -> bool {
        [&self.low, &self.high]
            .into_iter()
            .any(|end| !end.is_zero() && exponent(end).abs() > 8 * LARGEST_EXPONENT)
    }

    pub fn hull(self, other: RationalInterval) -> RationalInterval {
        RationalInterval {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            bits: self.bits,
        }
    }

    pub fn pow(self, exponent: u32) -> Option<RationalInterval> {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.clone() * power;
            power.low = power.low.max(Rat::ZERO);
            power = if exponent >> bit & 1 == 1 { power * self.clone() } else { power };
            (!power.is_unwieldy()).then_some(())?;
        }
        Some(power)
    }

    /// Of its members that are not negative.
    pub fn root(&self, degree: u32) -> Interruptible<RationalInterval> {
        let [low, high] = [(&self.low, 0u8), (&self.high, 1)].map(|(end, upward)| {
            if *end <= Rat::ZERO {
                return Ok(Rat::ZERO);
            }
            let places = self.bits as i64 - exponent(end) / i64::from(degree);
            spend((self.bits * degree as usize).pow(2) / 64)?;
            let scaled = end * power_of_two(places * i64::from(degree));
            let root = Int::from(
                scaled
                    .floor()
                    .as_ubig()
                    .map(|whole| whole.nth_root(degree as usize))
                    .unwrap_or_default(),
            );
            let is_exact = Rat::from(root.pow(degree as usize)) == scaled;
            Ok(Rat::from(root + upward * u8::from(!is_exact)) / power_of_two(places))
        });
        Ok(RationalInterval::new((low?, high?), self.bits))
    }

    /// `None` outside the domain, or if the value is too large to write.
    pub fn apply(&self, primitive: Primitive) -> Interruptible<Option<RationalInterval>> {
        // Reducing an argument costs as many bits as it has before the point.
        let bits = self.bits
            + 16
            + self.exponent().clamp(0, LARGEST_EXPONENT) as usize
                * usize::from(primitive != Primitive::Log && primitive != Primitive::Arctan);
        let at = |end: &Rat| RationalInterval::point(end.clone(), bits);
        let rising = |function: fn(RationalInterval) -> Interruptible<RationalInterval>,
                      low: &Rat,
                      high: &Rat| {
            let first = function(at(low))?;
            Ok(if low == high { first } else { first.hull(function(at(high))?) })
        };
        let limit = Rat::from(LARGEST_EXPONENT);
        let value = match primitive {
            Primitive::Pi => self.pi()?,
            Primitive::Exp if self.high > limit => return Ok(None),
            Primitive::Exp if self.low < -&limit => {
                let top = RationalInterval::point(self.high.clone().max(-limit), self.bits)
                    .apply(primitive)?;
                return Ok(top.map(|top| top.hull(self.integer(0))));
            }
            Primitive::Exp => rising(series::exp, &self.low, &self.high)?,
            Primitive::Log if self.low <= Rat::ZERO => return Ok(None),
            Primitive::Log => rising(series::log, &self.low, &self.high)?,
            Primitive::Arctan => rising(series::arctan, &self.low, &self.high)?,
            Primitive::Sin | Primitive::Cos if self.exponent() > LARGEST_EXPONENT => {
                self.integer(1).either_sign()
            }
            Primitive::Sin | Primitive::Cos => {
                let slack = at(&(&self.high - self.middle())).either_sign();
                let RationalInterval { low, high, bits } =
                    series::sine(at(&self.middle()), u8::from(primitive == Primitive::Cos))?
                        + slack;
                RationalInterval { low: low.max(Rat::NEG_ONE), high: high.min(Rat::ONE), bits }
            }
        };
        Ok(Some(RationalInterval::new((value.low, value.high), self.bits)))
    }
}

/// The value of a finite float.
pub fn exact(value: f64) -> Rat {
    Rat::try_from(value).expect("it is finite")
}

impl Thin for RationalInterval {
    fn integer(&self, value: i64) -> RationalInterval {
        RationalInterval::point(value.into(), self.bits)
    }

    fn precision(&self) -> i64 {
        self.bits as i64
    }

    fn exponent(&self) -> i64 {
        let (size, most) = (self.magnitude(), exponent(&self.magnitude()));
        if size.is_zero() || size >= power_of_two(most - 1) { most } else { most - 1 }
    }

    fn shifted(self, exponent: i64) -> RationalInterval {
        let factor = power_of_two(exponent);
        RationalInterval { low: self.low * &factor, high: self.high * factor, bits: self.bits }
    }

    fn either_sign(self) -> RationalInterval {
        self.clone().hull(-self)
    }

    fn rounded(&self) -> (RationalInterval, u8) {
        let nearest = self.low.round();
        let remainder = u8::try_from(&nearest & Int::from(3)).unwrap_or_default();
        (RationalInterval::point(nearest.into(), self.bits), remainder)
    }

    fn estimate(&self) -> f64 {
        self.low.to_f64().value()
    }

    /// Machin's formula.
    fn pi(&self) -> Interruptible<RationalInterval> {
        let [fifth, rest] =
            [5, 239].map(|below| series::odd_series(self.integer(1) / self.integer(below), -1));
        Ok(fifth?.shifted(4) - rest?.shifted(2))
    }

    fn ln2(&self) -> Interruptible<RationalInterval> {
        Ok(series::odd_series(self.integer(1) / self.integer(3), 1)?.shifted(1))
    }
}

impl Neg for RationalInterval {
    type Output = RationalInterval;
    fn neg(self) -> RationalInterval {
        RationalInterval { low: -self.high, high: -self.low, bits: self.bits }
    }
}

impl Add for RationalInterval {
    type Output = RationalInterval;
    fn add(self, other: RationalInterval) -> RationalInterval {
        RationalInterval::new((self.low + other.low, self.high + other.high), self.bits)
    }
}

impl Sub for RationalInterval {
    type Output = RationalInterval;
    fn sub(self, other: RationalInterval) -> RationalInterval {
        self + -other
    }
}

impl Mul for RationalInterval {
    type Output = RationalInterval;
    fn mul(self, other: RationalInterval) -> RationalInterval {
        let mut products = [
            &self.low * &other.low,
            &self.low * &other.high,
            &self.high * &other.low,
            self.high * other.high,
        ];
        products.sort();
        let [low, _, _, high] = products;
        RationalInterval::new((low, high), self.bits)
    }
}

/// The divisor must not hold zero.
impl Div for RationalInterval {
    type Output = RationalInterval;
    fn div(self, other: RationalInterval) -> RationalInterval {
        assert!(!other.signs().contains(Sign::Zero), "a divisor may be zero");
        self * RationalInterval {
            low: Rat::ONE / other.high,
            high: Rat::ONE / other.low,
            bits: other.bits,
        }
    }
}

//! Dyadic intervals of any precision.

use rustc_hash::FxHashMap;

use super::enclosure::{Enclosure, power_of_two, scaled_float};
use crate::algebra::number::{bits, product_work, words};
use crate::algebra::{Int, Poly, Power, Sign, Var};
use crate::budget::{Interruptible, charge, spend};

/// Covers the rounding of the few operations that compute a radius.
const INFLATION: f64 = 1.0 + 1e-14;
/// The bits of the middle that are kept although they lie within the radius.
const GUARD_BITS: isize = 8;

/// The numbers `(middle ± radius) · 2^exponent`.
///
/// Only zero is exact. Every other ball has a radius from 1 to 2³², so the length of the middle is
/// the precision, and results inherit it from their operands.
#[derive(Clone, Debug)]
pub struct Ball {
    middle: Int,
    radius: f64,
    exponent: isize,
}

/// `value · 2^-shift`, rounded down.
pub fn shifted_right(value: &Int, shift: isize) -> Int {
    if shift >= 0 { value >> shift as usize } else { value << shift.unsigned_abs() }
}

impl Ball {
    fn new(middle: Int, radius: f64, exponent: isize) -> Ball {
        let ball = Ball { middle, radius: radius * INFLATION, exponent };
        if radius < power_of_two(32) {
            ball
        } else {
            ball.drop_bits(radius.log2() as isize - GUARD_BITS)
        }
    }

    fn drop_bits(self, count: isize) -> Ball {
        let radius = (self.radius * power_of_two(-count) + 1.0) * INFLATION;
        Ball { middle: self.middle >> count as usize, radius, exponent: self.exponent + count }
    }

    pub fn of_int(value: &Int, precision: usize) -> Ball {
        if value.is_zero() {
            return Ball::ZERO;
        }
        let exponent = bits(value) as isize - precision as isize;
        Ball { middle: shifted_right(value, exponent), radius: 1.0, exponent }
    }

    /// The interval from `lower · 2^exponent` to `upper · 2^exponent`, at no more than `precision`.
    pub fn between(lower: &Int, upper: &Int, exponent: isize, precision: usize) -> Ball {
        let width = upper - lower;
        let blurred = bits(&width) as isize - GUARD_BITS;
        let shift = blurred.max(bits(lower) as isize - precision as isize - GUARD_BITS);
        let radius = scaled_float(&width, -shift - 1) + 1.0;
        Ball::new(shifted_right(&(lower + upper), shift + 1), radius, exponent + shift)
    }

    fn is_zero(&self) -> bool {
        self.radius == 0.0
    }

    /// The product with an exact integer.
    pub fn scale(&self, factor: &Int) -> Ball {
        if self.is_zero() || factor.is_zero() {
            return Ball::ZERO;
        }
        charge(3 + product_work(words(&self.middle), words(factor)));
        let shift = bits(factor).saturating_sub(GUARD_BITS as usize);
        let radius = self.radius * scaled_float(factor, -(shift as isize)).abs() + 1.0;
        Ball::new((&self.middle * factor) >> shift, radius, self.exponent + shift as isize)
    }

    /// The quotient by a positive integer.
    fn divide(self, divisor: &Int) -> Ball {
        if self.is_zero() || divisor.is_one() {
            return self;
        }
        charge(3 + product_work(words(&self.middle), words(divisor)));
        let shift = bits(divisor) as isize;
        let radius = self.radius / scaled_float(divisor, -shift) + 1.0;
        Ball::new((self.middle << shift as usize) / divisor, radius, self.exponent - shift)
    }

    /// The value of a polynomial at exactly `mantissa · 2^exponent`, at no more than `precision`.
    pub fn horner(
        coefficients: &[Ball],
        mantissa: &Int,
        exponent: isize,
        precision: usize,
    ) -> Interruptible<Ball> {
        let (leading, lower) = coefficients.split_last().expect("the polynomial is not zero");
        let excess = bits(&leading.middle) as isize - precision as isize;
        let start = if excess > 0 { leading.clone().drop_bits(excess) } else { leading.clone() };
        lower.iter().rev().try_fold(start, |value, next| {
            spend(4)?;
            Ok(value.scale(mantissa).shift(exponent).add(next))
        })
    }

    /// The ends and the exponent of an interval around the quotient that fixes about `accuracy` bits. `None` if the two
    /// are too coarse for that.
    pub fn quotient(&self, divisor: &Ball, accuracy: usize) -> Option<([Int; 2], isize)> {
        // With radii of 32 bits, the relative errors are below 2⁻⁶ of the last place.
        let lengths = [self, divisor].map(|ball| bits(&ball.middle) as isize);
        lengths.iter().all(|&length| length >= accuracy as isize + 40).then(|| {
            charge(10 + product_work(accuracy / 64, words(&divisor.middle)));
            let shift = lengths[0] - lengths[1] - accuracy as isize;
            let middle = shifted_right(&self.middle, shift) / &divisor.middle;
            ([&middle - 2, middle + 2], self.exponent + shift - divisor.exponent)
        })
    }

    /// `2^scale · self / (self - other)`, roughly. `None` unless the middles differ in sign.
    pub fn secant(&self, other: &Ball, scale: usize) -> Option<Int> {
        let top = |ball: &Ball| bits(&ball.middle) as isize + ball.exponent;
        let exponent = top(self).max(top(other)) - scale as isize - GUARD_BITS;
        let [a, b] = [self, other].map(|x| shifted_right(&x.middle, exponent - x.exponent));
        let opposite = Sign::of_int(&self.middle) * Sign::of_int(&other.middle) == Sign::Negative;
        charge(10 + product_work(words(&a), words(&b)));
        opposite.then(|| (&a << scale) / (&a - b))
    }
}

impl Enclosure for Ball {
    const ZERO: Ball = Ball { middle: Int::ZERO, radius: 0.0, exponent: 0 };

    fn unit(&self) -> Ball {
        Ball::of_int(&Int::ONE, bits(&self.middle) + GUARD_BITS as usize)
    }

    fn add(&self, other: &Ball) -> Ball {
        let (coarse, fine) = match (self.is_zero(), other.is_zero()) {
            (true, _) => return other.clone(),
            (_, true) => return self.clone(),
            _ if self.exponent >= other.exponent => (self, other),
            _ => (other, self),
        };
        let gap = coarse.exponent - fine.exponent;
        let radius = coarse.radius + fine.radius * power_of_two(-gap) + 1.0;
        Ball::new((&fine.middle >> gap as usize) + &coarse.middle, radius, coarse.exponent)
    }

    fn mul(&self, other: &Ball) -> Ball {
        if self.is_zero() || other.is_zero() {
            return Ball::ZERO;
        }
        charge(4 + product_work(words(&self.middle), words(&other.middle)));
        let shift = (bits(&self.middle).max(bits(&other.middle)) as isize - 2).max(0);
        let size = |ball: &Ball| scaled_float(&ball.middle, -shift).abs();
        let spread = size(other) + other.radius * power_of_two(-shift);
        let radius = size(self) * other.radius + self.radius * spread + 1.0;
        let middle = (&self.middle * &other.middle) >> shift as usize;
        Ball::new(middle, radius, self.exponent + other.exponent + shift)
    }

    fn neg(&self) -> Ball {
        Ball { middle: -&self.middle, ..*self }
    }

    fn ratio(&self, numerator: u32, denominator: u32) -> Ball {
        self.scale(&numerator.into()).divide(&denominator.into())
    }

    fn shift(self, exponent: isize) -> Ball {
        Ball { exponent: self.exponent + exponent, ..self }
    }

    fn sign(&self) -> Option<Sign> {
        let clear = self.is_zero() || scaled_float(&self.middle, 0).abs() > self.radius;
        clear.then(|| Sign::of_int(&self.middle))
    }

    fn upper_exponent(&self) -> Option<isize> {
        let length = bits(&self.middle).max((self.radius as u64 + 1).ilog2() as usize + 1);
        Some(length as isize + 1 + self.exponent)
    }

    fn lower_exponent(&self) -> Option<isize> {
        let clear = scaled_float(&self.middle, -1).abs() > self.radius;
        clear.then(|| bits(&self.middle) as isize - 2 + self.exponent)
    }

    fn work(&self) -> usize {
        let words = words(&self.middle);
        if words <= 2 { 40 } else { 90 + 3 * words }
    }
}

/// Evaluates polynomials at one point and one precision, sharing the powers of the coordinates.
pub struct Evaluator<F> {
    coordinate: F,
    precision: usize,
    powers: FxHashMap<Power, Ball>,
}

impl<F: Fn(Var, usize) -> Interruptible<Ball>> Evaluator<F> {
    /// `coordinate` encloses a variable at a precision.
    pub fn new(precision: usize, coordinate: F) -> Self {
        Evaluator { coordinate, precision, powers: FxHashMap::default() }
    }

    pub fn value(&mut self, poly: &Poly) -> Interruptible<Ball> {
        let mut sum = Ball::ZERO;
        for term in poly.terms() {
            spend(6 + self.precision / 500)?;
            let powers = term.monomial.powers();
            powers.iter().try_for_each(|&power| self.prepare(power))?;
            let ball = |power| &self.powers[power];
            sum = sum.add(&match powers.split_first() {
                None => Ball::of_int(&term.coefficient, self.precision),
                Some((first, rest)) => (rest.iter())
                    .fold(ball(first).scale(&term.coefficient), |x, power| x.mul(ball(power))),
            });
        }
        Ok(sum)
    }

    pub fn values(&mut self, polys: &[Poly]) -> Interruptible<Vec<Ball>> {
        polys.iter().map(|poly| self.value(poly)).collect()
    }

    fn prepare(&mut self, power: Power) -> Interruptible<()> {
        if self.powers.contains_key(&power) {
            return Ok(());
        }
        let ball = if power.exponent == 1 {
            (self.coordinate)(power.var, self.precision)?
        } else {
            let half = power.exponent / 2;
            let [a, b] = [half, power.exponent - half].map(|exponent| Power { exponent, ..power });
            self.prepare(a)?;
            self.prepare(b)?;
            self.powers[&a].mul(&self.powers[&b])
        };
        self.powers.insert(power, ball);
        Ok(())
    }
}

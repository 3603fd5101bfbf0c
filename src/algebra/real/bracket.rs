//! Isolating intervals with dyadic ends, and their refinement.

use std::cmp::Ordering;

use super::ball::{Ball, shifted_right};
use super::enclosure::Enclosure;
use super::estimate::Estimate;
use crate::algebra::number::bits;
use crate::algebra::tuning::NEWTON_STEPS;
use crate::algebra::{Int, Rat, Sign};
use crate::budget::{Interruptible, charge};

/// An interval in which a polynomial has one root, a simple one. Its ends are not roots, and it
/// does not straddle zero.
#[derive(Clone, Debug)]
pub struct Bracket {
    /// The lower and the upper end, in units of `2^exponent`.
    pub ends: [Int; 2],
    pub exponent: isize,
    /// The sign of the polynomial at the lower end.
    pub lower_sign: Sign,
}

impl Bracket {
    /// The bracket for the polynomial with its variable negated.
    pub fn mirrored(self) -> Bracket {
        let [lower, upper] = self.ends;
        Bracket { ends: [-upper, -lower], exponent: self.exponent, lower_sign: -self.lower_sign }
    }

    /// The number of leading bits that the bracket fixes.
    pub fn accuracy(&self) -> isize {
        let [lower, upper] = &self.ends;
        bits(lower).min(bits(upper)) as isize - bits(&(upper - lower)) as isize - 1
    }

    /// An `e` such that both ends are below `2ᵉ` in magnitude.
    pub fn magnitude(&self) -> isize {
        bits(&self.ends[0]).max(bits(&self.ends[1])) as isize + self.exponent
    }

    pub fn ball(&self, precision: usize) -> Ball {
        Ball::between(&self.ends[0], &self.ends[1], self.exponent, precision)
    }

    /// The ends as numerators and denominators, not in lowest terms.
    pub fn fractions(&self) -> [(Int, Int); 2] {
        let (up, down) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        self.ends.each_ref().map(|end| (end << up, Int::ONE << down))
    }

    pub fn rationals(&self) -> [Rat; 2] {
        self.fractions()
            .map(|(numerator, denominator)| Rat::from_parts_signed(numerator, denominator))
    }

    /// Floats below and above the bracket, which may be infinite.
    pub fn float_bounds(&self) -> [f64; 2] {
        let [lower, upper] = self.estimates();
        [lower.lower().max(f64::NEG_INFINITY), upper.upper().min(f64::INFINITY)]
    }

    fn estimates(&self) -> [Estimate; 2] {
        self.ends.each_ref().map(|end| Estimate::of_scaled(end, self.exponent))
    }

    /// Whether the bracket lies wholly below `other`.
    pub fn is_below(&self, other: &Bracket) -> bool {
        let exponent = self.exponent.min(other.exponent);
        shifted_right(&self.ends[1], exponent - self.exponent)
            <= shifted_right(&other.ends[0], exponent - other.exponent)
    }

    /// The order of the root and a rational, unless that lies inside the bracket.
    pub fn order_to(&self, value: &Rat) -> Option<Ordering> {
        let order = |(top, bottom)| (top * value.denominator(), bottom * value.numerator());
        match self.fractions().map(order) {
            [(lower, value), _] if lower >= value => Some(Ordering::Greater),
            [_, (upper, value)] if upper <= value => Some(Ordering::Less),
            _ => None,
        }
    }

    /// Narrows the bracket as far as floating point can certify.
    pub fn polish(&mut self, coefficients: &[Estimate]) {
        let [lower, upper] = self.estimates();
        let (lower, upper) = (lower.upper(), upper.lower());
        let (x, slope) = self.newton(coefficients, lower, upper);
        let value = Estimate::horner(coefficients, x);
        let reach =
            2.5 * (value.middle.abs() + value.radius) / slope.abs() + x.abs() * f64::EPSILON;
        let (a, b) = (x - reach, x + reach);
        let has_sign = |x, sign| Estimate::horner(coefficients, x).sign() == Some(sign);
        let inside =
            lower < a && b < upper && reach < x.abs() / 4.0 && a.is_normal() && b.is_normal();
        if inside && has_sign(a, self.lower_sign) && has_sign(b, -self.lower_sign) {
            let [(a, a_exponent), (b, b_exponent)] = [a, b].map(decode);
            self.exponent = a_exponent.min(b_exponent);
            let ends = [a << (a_exponent - self.exponent), b << (b_exponent - self.exponent)];
            self.ends = ends.map(Int::from);
        }
    }

    /// A guess at the root, and the slope there. Steps that stray or dawdle give way to bisection.
    fn newton(&self, coefficients: &[Estimate], mut lower: f64, mut upper: f64) -> (f64, f64) {
        let (mut x, mut last_step, mut slope) = ((lower + upper) / 2.0, upper - lower, 0.0);
        for _ in 0..NEWTON_STEPS {
            charge(1 + coefficients.len() / 4);
            let step = |(value, slope): (f64, f64), c: &Estimate| {
                (value * x + c.middle, slope * x + value)
            };
            let value;
            (value, slope) = coefficients.iter().rev().fold((0.0, 0.0), step);
            if (value < 0.0) == (self.lower_sign == Sign::Negative) {
                lower = x;
            } else {
                upper = x;
            }
            let step = value / slope;
            if step.abs() <= x.abs() * 1e-11 && slope.is_finite() {
                return (x - step, slope);
            }
            let sound = lower < x - step && x - step < upper && step.abs() < last_step / 2.0;
            let next = if sound { x - step } else { (lower + upper) / 2.0 };
            if next == x {
                break;
            }
            (x, last_step) = (next, (next - x).abs());
        }
        (x, slope)
    }

    /// Drops the zero bits that both ends share.
    fn shorten(&mut self) {
        let zeros = self.ends.iter().filter_map(Int::trailing_zeros).min().unwrap_or(0);
        self.ends.iter_mut().for_each(|end| *end >>= zeros);
        self.exponent += zeros as isize;
    }
}

/// A normal float as a mantissa and an exponent.
fn decode(value: f64) -> (i64, isize) {
    let raw = value.to_bits();
    let mantissa = (raw & ((1 << 52) - 1) | 1 << 52) as i64;
    (if value < 0.0 { -mantissa } else { mantissa }, (raw >> 52 & 0x7ff) as isize - 1075)
}

/// A bracket under Abbott's quadratic interval refinement, with approximate evaluation.
#[derive(Clone, Debug)]
pub struct Refinement {
    pub bracket: Bracket,
    /// The bits that the next step tries to gain.
    stride: usize,
    /// The bits that evaluation has been seen to lose to cancellation.
    slack: usize,
}

impl Refinement {
    pub fn new(bracket: Bracket) -> Refinement {
        let stride = (bracket.accuracy() - 6).max(2) as usize;
        Refinement { bracket, stride, slack: 24 }
    }

    /// Narrows the bracket to the accuracy `target`. `coefficients` encloses the polynomial at a precision.
    pub fn run(
        &mut self,
        target: isize,
        coefficients: impl Fn(usize) -> Interruptible<Vec<Ball>>,
    ) -> Interruptible<()> {
        let mut balls = (0, Vec::new());
        let mut evaluate = |mantissa: &Int, exponent, accuracy: isize, slack: usize| {
            let precision = accuracy.max(0) as usize + slack;
            if balls.0 < precision {
                let enough = precision.max(target.max(0) as usize + 8 + slack);
                balls = (enough, coefficients(enough)?);
            }
            Ball::horner(&balls.1, mantissa, exponent, precision)
        };
        let mut values = [None, None];
        while self.bracket.accuracy() < target {
            self.step(target, &mut values, &mut evaluate)?;
        }
        Ok(())
    }

    /// Tests two points around the secant's zero. `values` holds what is known of the values at the ends.
    fn step(
        &mut self,
        target: isize,
        values: &mut [Option<Ball>; 2],
        evaluate: &mut impl FnMut(&Int, isize, isize, usize) -> Interruptible<Ball>,
    ) -> Interruptible<()> {
        let accuracy = self.bracket.accuracy();
        let stride = self.stride.min((target - accuracy + 2) as usize).max(2);
        let goal = accuracy.max(0) + stride as isize;
        for (value, end) in values.iter_mut().zip(&self.bracket.ends) {
            if value.is_none() {
                *value = Some(evaluate(end, self.bracket.exponent, goal, self.slack)?);
            }
        }
        let secant =
            values[0].as_ref().zip(values[1].as_ref()).and_then(|(a, b)| a.secant(b, stride + 2));
        // Positions are in quarters of the step, so that there is room to sidestep an exact root.
        let mut bracket = self.bracket.clone();
        let width = &bracket.ends[1] - &bracket.ends[0];
        let spare = (stride + 4).saturating_sub(bits(&width));
        let quarter = shifted_right(&width, (stride + 2) as isize - spare as isize);
        let position = secant.filter(|_| stride > 2).unwrap_or(Int::ONE << (stride + 1));
        bracket.ends.iter_mut().for_each(|end| *end <<= spare);
        bracket.exponent -= spare as isize;
        let guess = &bracket.ends[0] + (((width << spare) * position) >> (stride + 2));
        let lookahead = (goal + 2 * stride as isize).min(target + 4).max(goal);
        for offset in [-2, 2] {
            let mut point = &guess + &quarter * offset;
            let mut sidestep = quarter.clone();
            while bracket.ends[0] < point && point < bracket.ends[1] {
                let value = evaluate(&point, bracket.exponent, lookahead, self.slack)?;
                if let Some(sign) = value.sign() {
                    let side = usize::from(sign != bracket.lower_sign);
                    (bracket.ends[side], values[side]) = (point, Some(value));
                    break;
                }
                self.slack += self.slack / 2 + 16;
                *values = [None, None];
                point += &sidestep;
                sidestep = -sidestep;
            }
        }
        let hit = &bracket.ends[1] - &bracket.ends[0] <= quarter * 6;
        self.stride = if hit { self.stride.max(2 * stride) } else { (stride / 2).max(2) };
        if stride == 2 {
            self.stride = self.stride.max(3);
        }
        bracket.shorten();
        self.bracket = bracket;
        Ok(())
    }
}

//! Roots of univariate polynomials, and simple fractions, in floating point.

use smallvec::{SmallVec, smallvec};

use crate::budget::charge;

/// Coefficients, constant first, or roots, ascending.
pub type Floats = SmallVec<[f64; 4]>;

pub fn evaluate(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |value, coefficient| value * x + coefficient)
}

/// The real roots of a polynomial whose leading coefficient is not zero.
pub fn roots(coefficients: &[f64]) -> Floats {
    let mut roots = match *coefficients {
        [] | [_] => Floats::new(),
        [b, a] => smallvec![-b / a],
        [0.0, ..] => {
            let mut roots = roots(&coefficients[1..]);
            roots.push(0.0);
            roots
        }
        [c, b, a] => match b * b - 4.0 * a * c {
            discriminant if discriminant.abs() <= 1e-13 * b * b => smallvec![-b / (2.0 * a)],
            discriminant => {
                let half = -(b + discriminant.sqrt().copysign(b)) / 2.0;
                smallvec![half / a, c / half]
            }
        },
        _ => roots_between_extrema(coefficients),
    };
    roots.retain(|root| root.is_finite());
    roots.sort_unstable_by(f64::total_cmp);
    roots.dedup();
    roots
}

fn roots_between_extrema(coefficients: &[f64]) -> Floats {
    let degree = coefficients.len() - 1;
    let derivative: Floats = (1..=degree).map(|k| k as f64 * coefficients[k]).collect();
    // Fujiwara's bound.
    let ratio = |k: usize| (coefficients[degree - k] / coefficients[degree]).abs();
    let bound = 2.1 * (1..=degree).map(|k| ratio(k).powf(1.0 / k as f64)).fold(0.0, f64::max);
    charge(10 + 4 * degree);
    let mut found = Floats::new();
    let mut low = -bound;
    for high in roots(&derivative).into_iter().chain([bound]) {
        let (left, right) = (evaluate(coefficients, low), evaluate(coefficients, high));
        if right == 0.0 {
            found.push(high);
        } else if left * right < 0.0 {
            let (below, above) = if left < 0.0 { (low, high) } else { (high, low) };
            found.push(refine(coefficients, &derivative, below, above));
        }
        low = high;
    }
    found
}

/// Newton's method, kept between a point with a negative value and one with a positive value.
fn refine(coefficients: &[f64], derivative: &[f64], mut below: f64, mut above: f64) -> f64 {
    let mut x = below.midpoint(above);
    for _ in 0..100 {
        charge(2 + coefficients.len() / 3);
        let value = evaluate(coefficients, x);
        *(if value < 0.0 { &mut below } else { &mut above }) = x;
        let next = x - value / evaluate(derivative, x);
        if (next - x).abs() <= 1e-15 * x.abs() {
            break;
        }
        x = if (next - below) * (next - above) < 0.0 { next } else { below.midpoint(above) };
    }
    x
}

/// A quotient of two integers that are held in floats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fraction {
    pub numerator: f64,
    pub denominator: f64,
}

impl Fraction {
    pub fn value(self) -> f64 {
        self.numerator / self.denominator
    }

    /// The simplest fraction strictly between two numbers, by continued fractions.
    pub fn between(low: f64, high: f64) -> Fraction {
        if low < 0.0 && high > 0.0 {
            return Fraction { numerator: 0.0, denominator: 1.0 };
        }
        let sign = if high <= 0.0 { -1.0 } else { 1.0 };
        let (mut low, mut high) = (low.abs().min(high.abs()), low.abs().max(high.abs()));
        let (mut last, mut before) = ((1.0, 0.0), (0.0, 1.0));
        for _ in 0..40 {
            charge(2);
            let whole = low.floor();
            let done = whole + 1.0 < high || low >= high;
            let digit = if done && low < high { whole + 1.0 } else { whole };
            (last, before) = ((digit * last.0 + before.0, digit * last.1 + before.1), last);
            if done {
                break;
            }
            (low, high) = (1.0 / (high - whole), 1.0 / (low - whole));
        }
        Fraction { numerator: sign * last.0, denominator: last.1 }
    }

    /// The simplest fraction that is closer to `value` than `distance`.
    pub fn near(value: f64, distance: f64) -> Fraction {
        match value.round() {
            whole if (whole - value).abs() <= distance => {
                Fraction { numerator: whole, denominator: 1.0 }
            }
            _ => Fraction::between(value - distance, value + distance),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_roots_of_a_product_of_linear_factors() {
        // x (x + 3) (x - 1) (x - 2)
        let found = roots(&[0.0, 6.0, -7.0, 0.0, 1.0]);
        assert_eq!(found.len(), 4);
        assert!(found.iter().zip([-3.0, 0.0, 1.0, 2.0]).all(|(a, b)| (a - b).abs() < 1e-12));
        assert!(roots(&[1.0, 0.0, 1.0]).is_empty());
    }

    #[test]
    fn fractions_are_the_simplest() {
        let parts = |fraction: Fraction| (fraction.numerator, fraction.denominator);
        assert_eq!(parts(Fraction::between(0.0, 1.0)), (1.0, 2.0));
        assert_eq!(parts(Fraction::between(f64::NEG_INFINITY, -2.0)), (-3.0, 1.0));
        assert_eq!(parts(Fraction::near(-355.0 / 113.0, 1e-9)), (-355.0, 113.0));
    }
}

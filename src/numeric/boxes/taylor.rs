//! Taylor models (Makino and Berz): a polynomial in floats, and a bound on all that it leaves out. Those of the first
//! order are affine forms.

use super::monomials::{MonomialId, Monomials};
use super::tuning::HIGHEST_ORDER;
use crate::budget::charge;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::Axis;
use crate::numeric::error_free::TINY;

/// This factor makes up for the rounding in a sum of up to two thousand terms that are not negative, twice over.
const SLACK: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

/// Stands for a function that is within `error` of a polynomial in `e`, where the point `e` of the cube `[-1, 1]ⁿ`
/// stands for one of a box. It says nothing unless it is finite.
#[derive(Clone, Debug)]
pub struct TaylorModel {
    /// By [`MonomialId`]. Zeros at the end may be missing, but never the constant.
    pub coefficients: Vec<f64>,
    /// At least the sum of their sizes, without the constant.
    spread: f64,
    pub error: f64,
}

/// In four lanes, which the compiler turns into vector instructions.
#[inline]
fn sum_of_sizes(terms: &[f64]) -> f64 {
    let ((blocks, rest), mut sums) = (terms.as_chunks::<4>(), [0.0; 4]);
    for block in blocks {
        for lane in 0..4 {
            sums[lane] += block[lane].abs();
        }
    }
    rest.iter().fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, term| sum + term.abs())
}

#[inline]
pub fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

impl TaylorModel {
    /// Any function with values in `range`.
    pub fn within(range: FloatInterval) -> TaylorModel {
        let (centre, error) = range.as_ball();
        TaylorModel { coefficients: vec![centre], spread: 0.0, error }
    }

    /// `centre + radius · e[axis]`.
    pub fn along(axis: Axis, centre: f64, radius: f64) -> TaylorModel {
        let mut coefficients = vec![0.0; axis + 2];
        (coefficients[0], coefficients[axis + 1]) = (centre, radius);
        TaylorModel { coefficients, spread: radius, error: 0.0 }
    }

    /// Each term of a coefficient and of the `error` has been through at most so many `roundings`, and `size` is the
    /// sum of the sizes of all terms of the coefficients.
    fn rounded(coefficients: Vec<f64>, error: f64, size: f64, roundings: usize) -> TaylorModel {
        charge(4 + coefficients.len() / 24);
        let error = (error + roundings as f64 * f64::EPSILON * (size + error)) * SLACK + TINY;
        TaylorModel { spread: sum_of_sizes(&coefficients[1..]) * SLACK, coefficients, error }
    }

    /// At least the size of the polynomial on the cube.
    pub fn size(&self) -> f64 {
        self.coefficients[0].abs() + self.spread
    }

    pub fn is_finite(&self) -> bool {
        (self.size() + self.error).is_finite()
    }

    /// Holds the error and the terms from some position on, whose sizes add up to `spread`, with slack.
    fn tail(&self, from: MonomialId, spread: f64, monomials: &Monomials) -> FloatInterval {
        let (mut down, mut up) = (spread, spread);
        let squares = monomials.squares.iter().filter(|&&id| id >= from);
        for coefficient in squares.map_while(|&id| self.coefficients.get(id)) {
            (down, up) = (down - coefficient.max(0.0), up + coefficient.min(0.0));
        }
        let [down, up] = [(down + self.error) * SLACK, (up + self.error) * SLACK];
        if (down + up).is_finite() { FloatInterval::between(-down, up) } else { FloatInterval::ALL }
    }

    pub fn range(&self, monomials: &Monomials) -> FloatInterval {
        match self.is_finite() {
            true => {
                FloatInterval::point(self.coefficients[0]) + self.tail(1, self.spread, monomials)
            }
            false => FloatInterval::ALL,
        }
    }

    /// A model of the first order for the same function.
    pub fn linearised(&self, monomials: &Monomials) -> TaylorModel {
        let (linear, rest) =
            self.coefficients.split_at(monomials.ends[1].min(self.coefficients.len()));
        let rest = self.tail(linear.len(), sum_of_sizes(rest) * SLACK, monomials);
        TaylorModel { coefficients: linear.to_vec(), spread: self.spread, error: 0.0 }.plus(rest)
    }

    /// The sum with any function that has its values in `range`.
    pub fn plus(mut self, range: FloatInterval) -> TaylorModel {
        let (centre, radius) = range.as_ball();
        self.coefficients[0] += centre;
        self.error = (self.error + radius + f64::EPSILON * self.coefficients[0].abs()) * SLACK;
        self
    }

    /// The sum of some multiples.
    pub fn combination<'a>(parts: impl Iterator<Item = (f64, &'a TaylorModel)> + Clone) -> Self {
        let length = parts.clone().map(|part| part.1.coefficients.len()).fold(1, usize::max);
        let (mut coefficients, mut error, mut size, mut count) = (vec![0.0; length], 0.0, 0.0, 0);
        for (factor, model) in parts {
            charge(1 + model.coefficients.len() / 32);
            add_multiple(&mut coefficients, factor, &model.coefficients);
            error += factor.abs() * model.error;
            size += factor.abs() * model.size();
            count += 1;
        }
        TaylorModel::rounded(coefficients, error, size, count)
    }

    /// For each degree, the sum of the sizes of the coefficients.
    fn norms(&self, monomials: &Monomials) -> [f64; HIGHEST_ORDER + 1] {
        let (mut norms, mut start) = ([0.0; HIGHEST_ORDER + 1], 0);
        for (norm, &end) in norms.iter_mut().zip(&monomials.ends) {
            let end = end.min(self.coefficients.len());
            (*norm, start) = (sum_of_sizes(&self.coefficients[start..end]), end);
        }
        norms
    }

    pub fn times(&self, other: &TaylorModel, monomials: &Monomials) -> TaylorModel {
        let (a, b) = (&self.coefficients, &other.coefficients);
        if a.len() > b.len() {
            return other.times(self, monomials);
        }
        let (Monomials { ends, products, .. }, order) = (monomials, monomials.order());
        let degree = |terms: &[f64]| ends.partition_point(|&end| end < terms.len());
        let highest = degree(a) + degree(b);
        let (mut coefficients, mut work) = (vec![0.0; ends[highest.min(order)]], b.len());
        add_multiple(&mut coefficients, a[0], b);
        add_multiple(&mut coefficients[1..], b[0], &a[1..]);
        // No product is missing from the table, unless it is beyond the order, or one of its factors is zero.
        for (&factor, row) in a.iter().zip(products).filter(|of| *of.0 != 0.0) {
            for &[other, product] in row {
                let Some(term) = b.get(other) else { break };
                coefficients[product] += factor * term;
            }
            work += 4 + row.len().min(b.len());
        }
        charge(2 + work / 12);
        let mut error = self.size() * other.error + (other.size() + other.error) * self.error;
        if highest > order {
            let (own, others) = (self.norms(monomials), other.norms(monomials));
            let beyond = |degree: usize| others[order + 1 - degree..].iter().sum::<f64>();
            let mut lost: f64 = (1..=order).map(|degree| own[degree] * beyond(degree)).sum();
            // The square of a monomial lies in [0, 1], so half of its term goes to the constant.
            let mut shift = 0.0;
            for (own, other) in a.iter().zip(b).skip(ends[order / 2]) {
                let half = 0.5 * own * other;
                (shift, lost) = (shift + half, lost - half.abs());
            }
            coefficients[0] += shift;
            error += lost;
        }
        // A monomial has at most `2^order` divisors.
        TaylorModel::rounded(coefficients, error, self.size() * other.size(), 1 << order)
    }
}

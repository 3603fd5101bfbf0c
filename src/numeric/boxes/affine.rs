//! Affine arithmetic, with one term for all errors.

use std::array::from_fn;
use std::ops::{Add, Mul, Neg};

use crate::numeric::FloatInterval;
use crate::numeric::error_free::TINY;

/// This factor makes up for the rounding in a sum of some hundred terms that are not negative.
const SLACK: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

/// Stands for a function that is within `error` of `centre + slopes · e`, where the point `e` of the cube `[-1, 1]ᴺ`
/// stands for one of a box. It says nothing unless it is finite.
#[derive(Clone, Copy, Debug)]
pub struct Affine<const N: usize> {
    pub centre: f64,
    pub slopes: [f64; N],
    /// At least the sum of the sizes of the slopes.
    pub spread: f64,
    pub error: f64,
}

/// In four lanes, which the compiler turns into vector instructions.
fn total<const N: usize>(terms: [f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(4)) };
    let add = |sums: [f64; 4], next: &[f64; 4]| from_fn(|lane| sums[lane] + next[lane]);
    let [a, b, c, d] = terms.as_chunks().0.iter().fold([0.0; 4], add);
    (a + c) + (b + d)
}

impl<const N: usize> Affine<N> {
    pub const fn number(centre: f64) -> Self {
        Affine { centre, slopes: [0.0; N], spread: 0.0, error: 0.0 }
    }

    /// Any function with values in `range`.
    pub fn within(range: FloatInterval) -> Self {
        let (centre, error) = range.as_ball();
        Affine { error, ..Affine::number(centre) }
    }

    /// `centre + radius · e[axis]`.
    pub fn along(axis: usize, centre: f64, radius: f64) -> Self {
        let mut slopes = [0.0; N];
        slopes[axis] = radius;
        Affine { centre, slopes, spread: radius, error: 0.0 }
    }

    /// The centre and the slopes have been rounded at most three times, and `size` is the sum of the sizes of all the
    /// terms in them.
    #[inline]
    fn rounded(centre: f64, slopes: [f64; N], error: f64, size: f64) -> Self {
        let error = (error + 2.0 * f64::EPSILON * size) * SLACK + TINY;
        Affine { centre, slopes, spread: total::<N>(from_fn(|at| slopes[at].abs())) * SLACK, error }
    }

    /// A bound on the distance of a value from the centre.
    pub fn radius(&self) -> f64 {
        (self.spread + self.error) * SLACK
    }

    pub fn is_finite(&self) -> bool {
        (self.centre + self.spread + self.error).is_finite()
    }

    pub fn range(&self) -> FloatInterval {
        match self.is_finite() {
            true => FloatInterval::point(self.centre).widened(self.radius()),
            false => FloatInterval::ALL,
        }
    }

    /// `self + factor · other`.
    #[inline]
    pub fn plus_multiple(&self, factor: f64, other: &Self) -> Self {
        let size = self.size() + factor.abs() * other.size();
        let slopes = from_fn(|at| self.slopes[at] + factor * other.slopes[at]);
        let error = self.error + factor.abs() * other.error;
        Affine::rounded(self.centre + factor * other.centre, slopes, error, size)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Affine::number(0.0).plus_multiple(factor, self)
    }

    pub fn square(&self) -> Self {
        let (twice, half) = (2.0 * self.centre, 0.5 * self.radius() * self.radius());
        let centre = self.centre * self.centre + half;
        let slopes = from_fn(|at| twice * self.slopes[at]);
        let size = centre + twice.abs() * self.spread;
        Affine::rounded(centre, slopes, twice.abs() * self.error + half, size)
    }

    /// The mean of the function on the segment from the middle of the box to the point.
    pub fn mean_from_middle(&self) -> Self {
        Affine::rounded(self.centre, self.slopes.map(|slope| 0.5 * slope), self.error, 0.0)
    }

    fn size(&self) -> f64 {
        self.centre.abs() + self.spread
    }
}

impl<const N: usize> Neg for Affine<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Affine { centre: -self.centre, slopes: self.slopes.map(Neg::neg), ..self }
    }
}

impl<const N: usize> Add<&Self> for Affine<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: &Self) -> Self {
        self.plus_multiple(1.0, other)
    }
}

impl<const N: usize> Mul<&Self> for Affine<N> {
    type Output = Self;
    #[inline]
    fn mul(self, other: &Self) -> Self {
        let (a, b) = (self.centre, other.centre);
        // The square of a coordinate lies in [0, 1], so half of its term goes to the centre.
        let squares: [f64; N] = from_fn(|at| 0.5 * self.slopes[at] * other.slopes[at]);
        let rest = self.radius() * other.radius() - total::<N>(from_fn(|at| squares[at].abs()));
        let slopes = from_fn(|at| a * other.slopes[at] + b * self.slopes[at]);
        let error = a.abs() * other.error + b.abs() * self.error + rest;
        let size = a.abs() * other.size() + b.abs() * self.spread;
        Affine::rounded(a * b + total(squares), slopes, error, size)
    }
}

//! Linear equations between symmetric matrices, in the factored form that sums of squares have.

use std::collections::BTreeMap;
use std::fmt;

use faer::linalg::matmul::matmul;
use faer::{Accum, Col, Mat, Par};
use itertools::Itertools;

use crate::budget::{Interruptible, spend};

/// A sparse symmetric matrix, and the equations that have multiples of it as their coefficient.
pub struct Pattern {
    /// Those of both triangles, ordered by their first index.
    pub entries: Vec<(u32, u32, f64)>,
    /// Positions in [`Cone::equations`], with the factors.
    pub uses: Vec<(u32, f64)>,
}

/// One unknown positive semidefinite matrix.
pub struct Cone {
    pub size: usize,
    pub patterns: Vec<Pattern>,
    /// The equations that it occurs in, ascending.
    pub equations: Vec<usize>,
}

/// The equations in which an unknown of any sign occurs, with its factors.
pub type Column = Vec<(usize, f64)>;

/// Asks for matrices `X` and numbers `u` with `A(X) + F u = 0`.
pub struct Problem {
    pub free: Vec<Column>,
    pub cones: Vec<Cone>,
    pub equations: usize,
}

impl Pattern {
    #[inline]
    fn dot(&self, matrix: &Mat<f64>) -> f64 {
        self.entries.iter().map(|&(i, j, value)| value * matrix[(j as usize, i as usize)]).sum()
    }
}

impl Cone {
    /// Adds `A(matrix)` to `sum`.
    pub fn apply(&self, matrix: &Mat<f64>, sum: &mut Col<f64>) {
        for pattern in &self.patterns {
            let value = pattern.dot(matrix);
            pattern
                .uses
                .iter()
                .for_each(|&(at, factor)| sum[self.equations[at as usize]] += factor * value);
        }
    }

    /// `Aᵀ(weights)`.
    pub fn adjoint(&self, weights: &Col<f64>) -> Mat<f64> {
        let mut sum = Mat::zeros(self.size, self.size);
        for Pattern { entries, uses } in &self.patterns {
            let weight: f64 = uses
                .iter()
                .map(|&(at, factor)| factor * weights[self.equations[at as usize]])
                .sum();
            entries
                .iter()
                .for_each(|&(i, j, value)| sum[(j as usize, i as usize)] += weight * value);
        }
        sum
    }

    /// Adds `⟨Aᵢ, X Aⱼ W⟩` to the lower triangle of `schur`. It is found for the patterns first, which
    /// are sparse however long the polynomial is that spreads them over the equations.
    pub fn add_schur(&self, x: &Mat<f64>, w: &Mat<f64>, schur: &mut Mat<f64>) -> Interruptible<()> {
        let (products, count) = (self.pattern_products(x, w)?, self.equations.len());
        let mut half = Mat::<f64>::zeros(self.patterns.len(), count);
        self.spread(&products, |at, factor, column| {
            add_multiple(half.col_as_slice_mut(at), factor, column)
        })?;
        let mut local = Mat::<f64>::zeros(count, count);
        self.spread(&half.transpose().to_owned(), |at, factor, column| {
            add_multiple(&mut local.col_as_slice_mut(at)[at..], factor, &column[at..]);
        })?;
        spend(1 + count * (count + self.patterns.len()) / 8)?;
        for (at, &equation) in self.equations.iter().enumerate() {
            let (target, source) = (schur.col_as_slice_mut(equation), local.col_as_slice(at));
            self.equations[at..]
                .iter()
                .zip(&source[at..])
                .for_each(|(&row, value)| target[row] += value);
        }
        Ok(())
    }

    /// Visits each use of each pattern, with that pattern's column of `matrix`.
    fn spread(
        &self,
        matrix: &Mat<f64>,
        mut visit: impl FnMut(usize, f64, &[f64]),
    ) -> Interruptible<()> {
        for (column, pattern) in self.patterns.iter().enumerate() {
            spend(pattern.uses.len() * (1 + matrix.nrows() / 40))?;
            pattern
                .uses
                .iter()
                .for_each(|&(at, factor)| visit(at as usize, factor, matrix.col_as_slice(column)));
        }
        Ok(())
    }

    /// The matrix of `⟨Pᵢ, X Pⱼ W⟩` for all patterns.
    fn pattern_products(&self, x: &Mat<f64>, w: &Mat<f64>) -> Interruptible<Mat<f64>> {
        let (size, count) = (self.size, self.patterns.len());
        let mut products = Mat::zeros(count, count);
        let [mut left, mut right, mut product] = [(); 3].map(|()| Mat::<f64>::zeros(size, size));
        let mut entries: usize = self.patterns.iter().map(|pattern| pattern.entries.len()).sum();
        for (column, pattern) in self.patterns.iter().enumerate() {
            let mut rank = 0;
            for row in pattern.entries.chunk_by(|a, b| a.0 == b.0) {
                left.col_as_slice_mut(rank).copy_from_slice(x.col_as_slice(row[0].0 as usize));
                right.col_as_slice_mut(rank).fill(0.0);
                for &(_, j, value) in row {
                    add_multiple(right.col_as_slice_mut(rank), value, w.col_as_slice(j as usize));
                }
                rank += 1;
            }
            spend(8 + size * (size * (rank + 4) + 8 * pattern.entries.len()) / 200 + entries / 10)?;
            let (left, right) = (left.subcols(0, rank), right.subcols(0, rank).transpose());
            matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
            let below =
                products.col_as_slice_mut(column).iter_mut().zip(&self.patterns).skip(column);
            below.for_each(|(target, other)| *target = other.dot(&product));
            entries -= pattern.entries.len();
        }
        for column in 1..count {
            (0..column).for_each(|row| products[(row, column)] = products[(column, row)]);
        }
        Ok(products)
    }
}

#[inline]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(a, b)| *a += factor * b);
}

/// The sparse format of SDPA. A free unknown is a difference in a last, diagonal block, and a last
/// equation makes the trace of the others that of the identity.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes = || self.cones.iter().map(|cone| cone.size);
        let (blocks, diagonal) = (self.cones.len() + 1, 1.max(2 * self.free.len()));
        writeln!(f, "{}\n{blocks}\n{} -{diagonal}", self.equations + 1, sizes().format(" "))?;
        writeln!(f, "{}{}", "0 ".repeat(self.equations), sizes().sum::<usize>())?;
        for (column, at) in self.free.iter().zip((1..).step_by(2)) {
            for (&(equation, value), (at, sign)) in
                column.iter().cartesian_product([(at, 1.0), (at + 1, -1.0)])
            {
                writeln!(f, "{} {blocks} {at} {at} {:e}", equation + 1, sign * value)?;
            }
        }
        for (block, cone) in (1..).zip(&self.cones) {
            let mut sums = BTreeMap::<_, f64>::new();
            for Pattern { entries, uses } in &cone.patterns {
                for (&(at, factor), &(i, j, value)) in uses.iter().cartesian_product(entries) {
                    *sums.entry((cone.equations[at as usize], i, j)).or_default() += factor * value;
                }
            }
            sums.extend((0..cone.size as u32).map(|at| ((self.equations, at, at), 1.0)));
            for ((equation, i, j), value) in sums.into_iter().filter(|((_, i, j), _)| i <= j) {
                writeln!(f, "{} {block} {} {} {value:e}", equation + 1, i + 1, j + 1)?;
            }
        }
        Ok(())
    }
}

//! Solves the Newton equations `M y + F u = r`, `Fᵀ y = 0`, where `M` is the Schur complement and `u` is free.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Col, Mat, MatMut, Par};
use itertools::Itertools;

use super::problem::Column;
use crate::budget::{Interruptible, spend};
use crate::numeric::tuning::PANEL;

/// The pivot of an equation that the earlier ones imply. It leaves the unknown at zero.
const HUGE: f64 = 1e30;

/// Factors a positive semidefinite matrix, of which it reads the lower triangle.
struct Cholesky {
    factor: Mat<f64>,
    /// They make the diagonal one.
    scales: Vec<f64>,
}

impl Cholesky {
    /// A pivot that shrinks to the fraction `tolerance` counts as zero, and so do those that are `dependent`.
    fn new(mut matrix: Mat<f64>, tolerance: f64, dependent: &[usize]) -> Interruptible<Cholesky> {
        let size = matrix.nrows();
        let mut scales =
            (0..size).map(|at| matrix[(at, at)].max(1e-200).sqrt().recip()).collect_vec();
        dependent.iter().for_each(|&at| scales[at] = 0.0);
        for (at, scale) in scales.iter().enumerate() {
            let column = matrix.col_as_slice_mut(at)[at..].iter_mut().zip(&scales[at..]);
            column.for_each(|(value, other)| *value *= scale * other);
        }
        factor(matrix.as_mut(), tolerance)?;
        Ok(Cholesky { factor: matrix, scales })
    }

    fn dependent(&self) -> Vec<usize> {
        (0..self.scales.len()).filter(|&at| self.factor[(at, at)] == HUGE).collect()
    }

    fn scale(&self, values: MatMut<'_, f64>) {
        values
            .col_iter_mut()
            .for_each(|column| column.iter_mut().zip(&self.scales).for_each(|(a, b)| *a *= b));
    }

    fn forward(&self, mut values: MatMut<'_, f64>) {
        self.scale(values.as_mut());
        solve_lower_triangular_in_place(self.factor.as_ref(), values, Par::Seq);
    }

    fn backward(&self, mut values: MatMut<'_, f64>) {
        solve_upper_triangular_in_place(self.factor.transpose(), values.as_mut(), Par::Seq);
        self.scale(values);
    }
}

/// Recursive Cholesky factorisation in place. That of faer cannot be stopped, nor skip a pivot.
fn factor(mut matrix: MatMut<'_, f64>, tolerance: f64) -> Interruptible<()> {
    let size = matrix.nrows();
    spend(size * size * (150 + size) / 1500)?;
    if size > PANEL {
        let (mut first, _, mut below, mut rest) = matrix.split_at_mut(size / 2, size / 2);
        factor(first.rb_mut(), tolerance)?;
        solve_lower_triangular_in_place(first.rb(), below.rb_mut().transpose_mut(), Par::Seq);
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        matmul(
            rest.rb_mut(),
            lower,
            Accum::Add,
            below.rb(),
            full,
            below.rb().transpose(),
            full,
            -1.0,
            Par::Seq,
        );
        return factor(rest, tolerance);
    }
    for column in 0..size {
        for row in column..size {
            let rest = matrix[(row, column)]
                - (0..column).map(|at| matrix[(row, at)] * matrix[(column, at)]).sum::<f64>();
            matrix[(row, column)] = match row == column {
                true if rest > tolerance => rest.sqrt(),
                true => HUGE,
                false => rest / matrix[(column, column)],
            };
        }
    }
    Ok(())
}

/// The equations and the free unknowns that are combinations of the others.
#[derive(Default)]
pub struct Dependent([Vec<usize>; 2]);

impl Dependent {
    pub fn count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }
}

pub struct Schur {
    main: Cholesky,
    /// `L⁻¹ F`, and the factor of its Gram matrix.
    free: Mat<f64>,
    corner: Cholesky,
}

impl Schur {
    /// Dependences show clearly only at the start of the path, when none is `known` yet.
    pub fn new(
        mut matrix: Mat<f64>,
        columns: &[Column],
        known: Option<&Dependent>,
    ) -> Interruptible<Schur> {
        let (tolerance, Dependent([equations, unknowns])) = match known {
            Some(known) => (1e-15, known),
            None => (1e-11, &Dependent::default()),
        };
        // Since `Fᵀ y = 0`, any `F D Fᵀ` can be added. It makes the matrix regular, and must not drown it.
        let diagonal = matrix.diagonal().column_vector().to_owned();
        let mut free = Mat::zeros(matrix.nrows(), columns.len());
        for (at, column) in columns.iter().enumerate() {
            let parts = column
                .iter()
                .filter(|of| diagonal[of.0] > 0.0)
                .map(|&(row, value)| value * value / diagonal[row]);
            let weight = parts.sum1().unwrap_or(1.0);
            for (&(i, a), &(j, b)) in
                column.iter().cartesian_product(column).filter(|(a, b)| a.0 >= b.0)
            {
                matrix[(i, j)] += a * b / weight;
            }
            column.iter().for_each(|&(row, value)| free[(row, at)] = value);
        }
        let main = Cholesky::new(matrix, tolerance, equations)?;
        spend(free.nrows() * free.ncols() * (100 + free.nrows() + free.ncols()) / 400)?;
        main.forward(free.as_mut());
        let corner = Cholesky::new(free.transpose() * &free, tolerance, unknowns)?;
        Ok(Schur { main, free, corner })
    }

    pub fn dependent(&self) -> Dependent {
        Dependent([self.main.dependent(), self.corner.dependent()])
    }

    /// `y` and `u`.
    pub fn solve(&self, mut right: Col<f64>) -> (Col<f64>, Col<f64>) {
        self.main.forward(right.as_mat_mut());
        let mut free = self.free.transpose() * &right;
        self.corner.forward(free.as_mat_mut());
        self.corner.backward(free.as_mat_mut());
        right -= &self.free * &free;
        self.main.backward(right.as_mat_mut());
        (right, free)
    }
}

//! Leading minors and characteristic polynomials of symmetric matrices of polynomials.

use itertools::Itertools;

use super::product::{Product, sum_of_products};
use super::{Int, Poly, content};
use crate::budget::Interruptible;

fn dot<'a>(pairs: impl Iterator<Item = (&'a Poly, &'a Poly)>) -> Interruptible<Poly> {
    sum_of_products(&pairs.map(|(a, b)| Product::plus(a, b)).collect_vec())
}

/// Bareiss's elimination. After a stop it goes on with the pivot that it was at.
pub struct Minors {
    /// The rows of the lower triangle of a positive multiple of the Schur complement, times the last minor.
    rest: Vec<Vec<Poly>>,
    found: Vec<Poly>,
}

impl Minors {
    pub fn of(matrix: &[Vec<Poly>]) -> Minors {
        Minors {
            rest: matrix.iter().zip(1..).map(|(row, length)| row[..length].to_vec()).collect(),
            found: vec![Poly::one()],
        }
    }

    /// Positive multiples of the leading principal minors, from 1 on; `None` if one is zero.
    pub fn leading(&mut self) -> Interruptible<Option<&[Poly]>> {
        while let (Some((first, rows)), Some(divisor)) =
            (self.rest.split_first(), self.found.last())
        {
            if first[0].is_zero() {
                return Ok(None);
            }
            let entry = |row: &Vec<Poly>, column: usize| {
                sum_of_products(&[
                    Product::plus(&first[0], &row[column + 1]),
                    Product::minus(&row[0], &rows[column][0]),
                ])?
                .divide_exactly(divisor)
            };
            let rest: Vec<Vec<Poly>> = rows
                .iter()
                .map(|row| (0..row.len() - 1).map(|column| entry(row, column)).collect())
                .try_collect()?;
            let common =
                content(rest.iter().flatten().flat_map(Poly::terms).map(|term| &term.coefficient))
                    .max(Int::ONE);
            let divided =
                |poly: &Poly, by: &Int| poly.map_coefficients(|coefficient| coefficient / by);
            self.found.push(divided(&first[0], &first[0].content()));
            self.rest = rest
                .iter()
                .map(|row| row.iter().map(|poly| divided(poly, &common)).collect())
                .collect();
        }
        Ok(Some(&self.found))
    }
}

/// Berkowitz's algorithm, which needs no division. After a stop it goes on with the row that it was at.
pub struct Eigenvalues {
    matrix: Vec<Vec<Poly>>,
    /// Those of the corner that has been taken in so far.
    symmetric: Vec<Poly>,
}

impl Eigenvalues {
    pub fn of(matrix: Vec<Vec<Poly>>) -> Eigenvalues {
        Eigenvalues { matrix, symmetric: vec![Poly::one()] }
    }

    /// The elementary symmetric functions of the eigenvalues, from 1 to the determinant.
    pub fn symmetric_functions(&mut self) -> Interruptible<&[Poly]> {
        while let Some(row) = self.matrix.get(self.symmetric.len() - 1) {
            let size = self.symmetric.len() - 1;
            // For the corner `A` and the new row `r`: `1 + a t - Σ (-1)ᵏ r Aᵏ rᵀ tᵏ⁺²`.
            let (mut series, mut power) =
                (vec![Poly::one(), row[size].clone()], row[..size].to_vec());
            while series.len() < size + 2 {
                series.push(-&dot(power.iter().zip(&power))?);
                if series.len() < size + 2 {
                    let next: Vec<Poly> = self.matrix[..size]
                        .iter()
                        .map(|own| dot(own.iter().zip(&power)))
                        .try_collect()?;
                    series.push(dot(power.iter().zip(&next))?);
                    power = next;
                }
            }
            let coefficient =
                |degree: usize| dot(series[..=degree].iter().rev().zip(&self.symmetric));
            self.symmetric = (0..series.len()).map(coefficient).try_collect()?;
        }
        Ok(&self.symmetric)
    }
}

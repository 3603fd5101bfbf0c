//! Facial reduction: a tight inequality has only singular Gram matrices, which rounding would spoil.
//! So each basis is cut down to the range of its matrix, which is guessed to have simple rational equations.

use faer::{Mat, Side};
use itertools::Itertools;

use super::program::Block;
use crate::algebra::{Int, Poly};
use crate::budget::{Interruptible, spend};
use crate::theory::tuning::{FACE_DENOMINATOR, OUTWEIGHED};

/// The smaller basis for the matrices `x` and `s` at the end of the path; `None` if none is simple.
pub fn reduced_basis(
    block: &Block,
    x: &Mat<f64>,
    s: &Mat<f64>,
) -> Interruptible<Option<Vec<Poly>>> {
    let size = block.basis.len();
    spend(50 + size * size * (10 + size / 4))?;
    let Ok(eigen) = x.self_adjoint_eigen(Side::Lower) else { return Ok(None) };
    let (vectors, values) = (eigen.U(), eigen.S().column_vector());
    let is_range =
        |&at: &usize| OUTWEIGHED * values[at] > vectors.col(at).transpose() * s * vectors.col(at);
    let range = (0..size).rev().take_while(is_range).collect_vec();
    let Some(&last) = range.last().filter(|_| range.len() < size) else {
        return Ok(Some(if range.is_empty() { Vec::new() } else { block.basis.clone() }));
    };
    // The vectors are off by about the root of the ratio of the eigenvalues on either side of the gap.
    let tolerance = (10.0 * (values[last - 1].abs() / values[last]).sqrt()).clamp(1e-7, 2e-2);
    let mut rows =
        range.iter().map(|&at| vectors.col(at).iter().copied().collect_vec()).collect_vec();
    reduce_to_echelon_form(&mut rows);
    let bits = block.basis_bits();
    let top = bits.iter().copied().max().unwrap_or(0);
    let element = |row: &Vec<f64>| {
        let parts = integers(row, tolerance)?.into_iter().zip(&block.basis).zip(&bits);
        let terms = parts.flat_map(|((factor, poly), bits)| {
            poly.scale(&(factor << (top - bits))).terms().to_vec()
        });
        Some(Poly::from_terms(terms).normalized())
    };
    Ok(rows.iter().map(element).collect())
}

/// Gauss-Jordan elimination, with the first entry of a row that is nearly its largest as the pivot.
fn reduce_to_echelon_form(rows: &mut [Vec<f64>]) {
    for at in 0..rows.len() {
        let largest = rows[at].iter().fold(0.0, |most, value| value.abs().max(most));
        let column = rows[at].iter().position(|value| value.abs() >= 0.5 * largest).unwrap_or(0);
        let pivot = rows[at].iter().map(|value| value / rows[at][column]).collect_vec();
        for row in rows.iter_mut() {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(value, other)| *value -= factor * other);
        }
        rows[at] = pivot;
    }
}

/// The least multiple of `row` that is within `tolerance` of integers.
fn integers(row: &[f64], tolerance: f64) -> Option<Vec<Int>> {
    let fits = |&scale: &f64| {
        let limit = (tolerance * scale).min(0.1);
        row.iter().all(|value| (value * scale - (value * scale).round()).abs() <= limit)
    };
    let scale = (1..=FACE_DENOMINATOR).map(f64::from).find(fits)?;
    Some(row.iter().map(|value| Int::from((value * scale).round() as i64)).collect())
}

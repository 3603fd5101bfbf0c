//! Writes convex quadratic forms as sums of squares, whose tangents need no branching and bound them far
//! better than McCormick's inequalities. Floats propose Cholesky's factor, and Gershgorin's discs bound what it leaves.

use faer::{Mat, Side};
use itertools::Itertools;

use super::form::{Column, Form, enclosure};
use super::function::Function;
use super::program::{Operation, Program};
use super::tuning::{CHOLESKY_SHIFT, DIAGONAL_SHARE, MOST_FACTORED, SEMIDEFINITE};
use crate::algebra::Rat;
use crate::budget::{Interruptible, spend};
use crate::numeric::{FloatInterval, exact};
use crate::theory::linked;

/// A term of a form, and its two factors.
type Quadratic = (Column, [Column; 2]);

/// A form that is at most `form` and all but equal to it, with squares for its convex parts. `None` if there are none.
pub fn separable_minorant(program: &mut Program, form: &Form) -> Interruptible<Option<Form>> {
    let factors = |&column: &Column| match program.operations[column] {
        Operation::Product(a, b) => Some((column, [a, b])),
        Operation::Apply(Function::Power(2), a) => Some((column, [a, a])),
        _ => None,
    };
    let mut minorant = None;
    for block in blocks(form.terms.keys().filter_map(factors).collect()) {
        if let Some(squares) = as_squares(program, form, &block)? {
            let own: &mut Form = minorant.get_or_insert_with(|| form.clone());
            block.iter().for_each(|(column, _)| _ = own.terms.remove(column));
            own.add(&Rat::ONE, &squares);
        }
    }
    Ok(minorant)
}

/// Groups the terms that are connected by their factors, in the order of those.
fn blocks(terms: Vec<Quadratic>) -> Vec<Vec<Quadratic>> {
    let groups = linked(terms.iter().map(|term| term.1.into_iter()));
    let blocks =
        groups.into_iter().map(|group| group.into_iter().map(|at| terms[at]).collect_vec());
    blocks.sorted_by_cached_key(|block| block.iter().flat_map(|term| term.1).min()).collect()
}

fn as_squares(
    program: &mut Program,
    form: &Form,
    block: &[Quadratic],
) -> Interruptible<Option<Form>> {
    let axes = block.iter().flat_map(|term| term.1).sorted().dedup().collect_vec();
    let n = axes.len();
    if !(2..=MOST_FACTORED).contains(&n) {
        return Ok(None);
    }
    let mut matrix = vec![vec![FloatInterval::ZERO; n]; n];
    for (column, factors) in block {
        let [i, j] = factors.map(|factor| axes.partition_point(|&axis| axis < factor));
        let share = FloatInterval::point(if i == j { 1.0 } else { 0.5 });
        matrix[i][j] = share * enclosure(&form.terms[column]);
        matrix[j][i] = matrix[i][j];
    }
    let sizes = (0..n).map(|i| matrix[i][i].centre().sqrt()).collect_vec();
    if !sizes.iter().all(|size| size.is_normal()) {
        return Ok(None);
    }
    spend(n * n * n)?;
    let mut scaled = Mat::from_fn(n, n, |i, j| matrix[i][j].centre() / (sizes[i] * sizes[j]));
    // The square of an integer has better cuts than tangents, so as much as can be stays on the diagonal.
    let mut shift = CHOLESKY_SHIFT;
    if axes.iter().all(|&axis| program.is_integer[axis])
        && scaled.is_all_finite()
        && let Ok(eigenvalues) = scaled.self_adjoint_eigenvalues(Side::Lower)
    {
        shift = shift.max(DIAGONAL_SHARE * eigenvalues[0]);
    }
    (0..n).for_each(|i| scaled[(i, i)] -= shift);
    let mut lines = cholesky(scaled);
    lines.iter_mut().flatten().zip(sizes.iter().cycle()).for_each(|(own, size)| *own *= size);
    if !lines.iter().flatten().all(|entry| entry.is_finite()) {
        return Ok(None);
    }
    let mut diagonal = vec![FloatInterval::ZERO; n];
    for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let point = FloatInterval::point;
        let rest = matrix[i][j] - lines.iter().map(|line| point(line[i]) * point(line[j])).sum();
        if i == j {
            diagonal[i] = diagonal[i] + rest;
            continue;
        }
        // `2 |x y| ≤ r x² + y² / r`
        let ratio = point(sizes[i]) / point(sizes[j]);
        diagonal[i] = diagonal[i] - rest.abs() * ratio;
        diagonal[j] = diagonal[j] - rest.abs() / ratio;
    }
    let shares = (0..n).map(|i| diagonal[i].low() / sizes[i].powi(2)).collect_vec();
    if !shares.iter().all(|&share| share > -SEMIDEFINITE) {
        return Ok(None);
    }
    let mut squares = Form::default();
    for line in lines {
        let mut base = Form::default();
        axes.iter().zip(line).for_each(|(&axis, own)| base.add_term(axis, exact(own)));
        squares.add(&Rat::ONE, &program.power(&base, 2));
    }
    for i in (0..n).filter(|&i| !(0.0..2.0 * CHOLESKY_SHIFT).contains(&shares[i])) {
        squares.add(&exact(diagonal[i].low()), &program.power(&Form::column(axes[i]), 2));
    }
    Ok(Some(squares))
}

/// The columns of the factor, for as long as there is a clearly positive pivot. The greatest is taken first.
fn cholesky(mut matrix: Mat<f64>) -> Vec<Vec<f64>> {
    let (n, mut lines) = (matrix.nrows(), Vec::new());
    let mut left = (0..n).collect_vec();
    while let Some(at) = left.iter().map(|&i| matrix[(i, i)]).position_max_by(f64::total_cmp)
        && matrix[(left[at], left[at])] > CHOLESKY_SHIFT
    {
        let (pivot, mut line) = (left[at], vec![0.0; n]);
        left.iter().for_each(|&i| line[i] = matrix[(i, pivot)] / matrix[(pivot, pivot)].sqrt());
        left.remove(at);
        left.iter()
            .cartesian_product(&left)
            .for_each(|(&i, &j)| matrix[(i, j)] -= line[i] * line[j]);
        lines.push(line);
    }
    lines
}

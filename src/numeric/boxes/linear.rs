//! Narrows the cube `[-1, 1]ⁿ` to where some Taylor models of the first order can all be zero.

use super::taylor::{TaylorModel, add_multiple};
use super::tuning::SWEEPS;
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// The part of the cube that is left; `None` if it is empty.
pub fn common_zeros(
    rows: &[TaylorModel],
    axes: usize,
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let mut cube = Cube {
        balls: vec![(0.0, 1.0); axes],
        sides: vec![FloatInterval::between(-1.0, 1.0); axes],
    };
    let combinations = if rows.len() > 1 { eliminated(rows, axes)? } else { Vec::new() };
    for _ in 0..SWEEPS {
        for row in rows.iter().chain(&combinations) {
            spend(5 + axes / 2)?;
            if cube.cut(row).is_none() {
                return Ok(None);
            }
        }
    }
    Ok(Some(cube.sides))
}

struct Cube {
    sides: Vec<FloatInterval>,
    balls: Vec<(f64, f64)>,
}

impl Cube {
    /// A step of Gauss and Seidel for each axis. `None` if the row has no zero.
    fn cut(&mut self, row: &TaylorModel) -> Option<()> {
        let (slopes, mut centre, mut radius) =
            (&row.coefficients[1..], row.coefficients[0], row.error);
        for (slope, ball) in slopes.iter().zip(&self.balls) {
            (centre, radius) = (centre + slope * ball.0, radius + slope.abs() * ball.1);
        }
        // This exceeds the rounding errors of all sums here, since no coordinate is larger than one.
        radius += (2 * slopes.len() + 8) as f64 * f64::EPSILON * (row.size() + row.error);
        if centre.abs() > radius {
            return None;
        }
        for ((&slope, ball), side) in slopes.iter().zip(&mut self.balls).zip(&mut self.sides) {
            let own = slope.abs() * ball.1;
            if 2.0 * own > radius - centre.abs() {
                let others = FloatInterval::point(slope * ball.0 - centre).widened(radius - own);
                *side = side.with_product_in(FloatInterval::point(slope), others)?;
                *ball = side.as_ball();
            }
        }
        Some(())
    }
}

/// Combinations of the rows by Gauss and Jordan's elimination. The pivots are the slopes that most exceed the error of
/// their row, so that a row with a large error does not spoil the others.
fn eliminated(rows: &[TaylorModel], axes: usize) -> Interruptible<Vec<TaylorModel>> {
    // The floats only propose the weights. Errors that cancel would add up in forms that were carried along.
    let count = rows.len();
    let mut slopes = Vec::from_iter(rows.iter().map(|row| row.coefficients[1..].to_vec()));
    slopes.iter_mut().for_each(|row| row.resize(axes, 0.0));
    let mut weights = vec![0f64; count * count];
    (0..count).for_each(|at| weights[at * count + at] = 1.0);
    let mut unused = Vec::from_iter(0..count);
    loop {
        spend(10 + count * (count + axes) / 8)?;
        let merit = |(position, &row): (usize, &usize)| {
            let own = weights[row * count..][..count].iter().zip(rows);
            let error: f64 = own.map(|(weight, row)| weight.abs() * row.error).sum();
            let sizes = slopes[row].iter().map(|slope| slope.abs());
            let (size, axis) = sizes.zip(0..).fold((0.0, 0), |a, b| if b.0 > a.0 { b } else { a });
            (size / error, position, axis)
        };
        let best = unused.iter().enumerate().map(merit).filter(|of| of.0 > 1.0);
        let Some((_, position, axis)) = best.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        let pivot = unused.swap_remove(position);
        let (own, own_weights) =
            (slopes[pivot].clone(), weights[pivot * count..][..count].to_vec());
        for (at, (row, weights)) in slopes.iter_mut().zip(weights.chunks_mut(count)).enumerate() {
            let share = row[axis] / own[axis];
            if at != pivot && share != 0.0 {
                add_multiple(row, -share, &own);
                add_multiple(weights, -share, &own_weights);
                row[axis] = 0.0;
            }
        }
    }
    let combine = |weights: &[f64]| {
        TaylorModel::combination(weights.iter().copied().zip(rows).filter(|of| of.0 != 0.0))
    };
    Ok(weights.chunks(count).map(combine).filter(TaylorModel::is_finite).collect())
}

//! Bounds from the second-order sufficient conditions, which settle a whole box around a minimum, and
//! all of a strictly convex problem.
//!
//! At a solution `x`, the cost is at least `L(x) + Σ ρᵢ gᵢ(x)²`, where `L = cost + Σ λᵢ gᵢ`. For an
//! equation any `ρᵢ` will do, and for `gᵢ ≤ 0` one with `ρᵢ |gᵢ| ≤ λᵢ`. If that function is strictly
//! convex in the offset `d` from a point, its value and slope there bound it on the box.

use faer::{Mat, Side};
use itertools::Itertools;

use crate::optimise::tuning::PENALTIES;

use super::program::{Condition, LocalMinimum, Program};

use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// A point and multipliers, or enclosures of them.
pub struct Lagrangian {
    pub point: Vec<FloatInterval>,
    /// The positions of conditions, each with its multiplier. Those of inequalities are positive.
    multipliers: Vec<(usize, FloatInterval)>,
}

/// What convexity on a box gives.
pub struct Convexity {
    /// The offsets are measured in these.
    scales: Vec<f64>,
    /// One for each multiplier.
    penalties: Vec<f64>,
    least_eigenvalue: f64,
}

impl Lagrangian {
    pub fn near(program: &Program, minimum: &LocalMinimum) -> Option<Lagrangian> {
        let ranges = |values: &[f64]| values.iter().copied().map(FloatInterval::point).collect();
        Lagrangian::new(program, ranges(&minimum.point), ranges(&minimum.multipliers))
    }

    /// `None` if a multiplier may have the wrong sign.
    pub fn new(
        program: &Program,
        point: Vec<FloatInterval>,
        multipliers: Vec<FloatInterval>,
    ) -> Option<Lagrangian> {
        let multipliers = multipliers.into_iter().enumerate().filter(|&(at, multiplier)| {
            program.conditions[at].is_equation || multiplier != FloatInterval::ZERO
        });
        let multipliers = multipliers.collect_vec();
        let has_signs = multipliers
            .iter()
            .all(|&(at, of)| program.conditions[at].is_equation || of.low() >= 0.0);
        has_signs.then_some(Lagrangian { point, multipliers })
    }

    fn terms<'a>(
        &'a self,
        program: &'a Program,
    ) -> impl Iterator<Item = (&'a Condition, FloatInterval)> {
        self.multipliers.iter().map(|&(at, multiplier)| (&program.conditions[at], multiplier))
    }

    /// If there is such a proof for a box and the point is stationary, no solution in the box costs less.
    pub fn convexity(
        &self,
        program: &Program,
        ranges: &[FloatInterval],
    ) -> Interruptible<Option<Convexity>> {
        let (n, centre) =
            (program.dimension(), self.point.iter().map(|of| of.centre()).collect_vec());
        let hull =
            self.point.iter().zip(ranges).map(|(point, range)| point.hull(*range)).collect_vec();
        let scales = program.scales(&centre);
        spend(50 + 2 * n * n)?;
        let mut hessian = vec![vec![FloatInterval::ZERO; n]; n];
        let smooths =
            self.terms(program).map(|(condition, multiplier)| (&condition.smooth, multiplier));
        for (smooth, weight) in smooths.chain([(&program.objective, FloatInterval::ONE)]) {
            for &(i, j, ref bend) in &smooth.hessian {
                hessian[i][j] = hessian[i][j]
                    + weight * bend.over(&hull) * FloatInterval::point(scales[i] * scales[j]);
            }
        }
        let sizes = hessian.iter().flatten().map(|entry| entry.centre().abs());
        let size = sizes.fold(program.objective.steepness(&centre, &scales), f64::max);
        let is_curved =
            self.terms(program).any(|(condition, _)| !condition.smooth.hessian.is_empty());
        for level in &PENALTIES[..if is_curved { PENALTIES.len() } else { 1 }] {
            let (mut matrix, mut penalties) = (hessian.clone(), Vec::new());
            for (Condition { smooth, is_equation, .. }, multiplier) in self.terms(program) {
                let level = if smooth.hessian.is_empty() { PENALTIES[3] } else { *level };
                let wanted = level * size / smooth.steepness(&centre, &scales).powi(2);
                let allowed = match is_equation {
                    true => wanted,
                    false => (multiplier / smooth.value.over(&hull).abs()).low(),
                };
                let penalty = if wanted.is_finite() { wanted.min(allowed).max(0.0) } else { 0.0 };
                penalties.push(penalty);
                if penalty > 0.0 {
                    let slopes = smooth.gradient.iter().map(|(axis, of)| {
                        (*axis, of.over(&hull) * FloatInterval::point(scales[*axis]))
                    });
                    add_penalty(&mut matrix, FloatInterval::point(penalty), &slopes.collect_vec())?;
                }
            }
            if let Some(least_eigenvalue) = least_eigenvalue(&matrix)? {
                return Ok(Some(Convexity { scales, penalties, least_eigenvalue }));
            }
        }
        Ok(None)
    }

    /// Holds a number that no solution in the box of `convexity` costs less than.
    pub fn least_cost(&self, program: &Program, convexity: &Convexity) -> FloatInterval {
        let (point, two) = (&self.point, FloatInterval::point(2.0));
        let (mut cost, mut gradient) =
            (program.objective.value.over(point), vec![FloatInterval::ZERO; point.len()]);
        program
            .objective
            .gradient
            .iter()
            .for_each(|(axis, slope)| gradient[*axis] = slope.over(point));
        for ((Condition { smooth, .. }, multiplier), &penalty) in
            self.terms(program).zip(&convexity.penalties)
        {
            let value = smooth.value.over(point);
            cost = cost + multiplier * value - two * FloatInterval::point(penalty) * value.pow(2);
            for (axis, slope) in &smooth.gradient {
                gradient[*axis] = gradient[*axis] + multiplier * slope.over(point);
            }
        }
        let squares = gradient
            .iter()
            .zip(&convexity.scales)
            .map(|(&slope, &scale)| (slope * FloatInterval::point(scale)).pow(2));
        cost - squares.sum::<FloatInterval>()
            / (two * FloatInterval::point(convexity.least_eigenvalue))
    }
}

/// Adds what `ρ g(x)²` is worth to the Hessian. With slopes `a ± δ`, the mean value theorem gives
/// `g(x)² ≥ (a·d)² / 2 - 2 (Σ δⱼ) Σ δⱼ dⱼ² - 2 g(point)²`.
fn add_penalty(
    matrix: &mut [Vec<FloatInterval>],
    penalty: FloatInterval,
    slopes: &[(usize, FloatInterval)],
) -> Interruptible<()> {
    spend(3 * slopes.len() * slopes.len())?;
    let middle = |slope: FloatInterval| FloatInterval::point(slope.centre());
    let spread = |slope: FloatInterval| (slope - middle(slope)).abs();
    let total: FloatInterval = slopes.iter().map(|&(_, slope)| spread(slope)).sum();
    for (count, &(i, slope)) in slopes.iter().enumerate() {
        for &(j, other) in &slopes[..=count] {
            matrix[i][j] = matrix[i][j] + penalty * middle(slope) * middle(other);
        }
        matrix[i][i] = matrix[i][i] - FloatInterval::point(4.0) * penalty * total * spread(slope);
    }
    Ok(())
}

/// A positive lower bound on the eigenvalues of all symmetric matrices with this lower triangle. Floats
/// propose `L`, and Gershgorin's discs bound what is left beside `L Lᵀ`.
fn least_eigenvalue(matrix: &[Vec<FloatInterval>]) -> Interruptible<Option<f64>> {
    let n = matrix.len();
    spend(100 + 2 * n * n + n * n * n / 150)?;
    let entry = |i: usize, j: usize| matrix[i.max(j)][i.min(j)];
    let radii =
        |i: usize| (0..n).filter(|&j| j != i).map(|j| entry(i, j).width() / 2.0).sum::<f64>();
    let mut middle = Mat::from_fn(n, n, |i, j| {
        if i == j { entry(i, i).low() - radii(i) } else { entry(i, j).centre() }
    });
    if !middle.is_all_finite() || middle.llt(Side::Lower).is_err() {
        return Ok(None);
    }
    spend(n * n * n)?;
    let Ok(eigenvalues) = middle.self_adjoint_eigenvalues(Side::Lower) else { return Ok(None) };
    (0..n).for_each(|i| middle[(i, i)] -= eigenvalues[0] / 2.0);
    let Ok(factors) = middle.llt(Side::Lower) else { return Ok(None) };
    let (root, mut discs) =
        (|i, j| FloatInterval::point(factors.L()[(i, j)]), vec![FloatInterval::ZERO; n]);
    for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let rest = entry(i, j) - (0..=j).map(|k| root(i, k) * root(j, k)).sum();
        let reach = if i == j { rest } else { rest.hull(-rest) };
        [i, j].into_iter().dedup().for_each(|at| discs[at] = discs[at] + reach);
    }
    Ok(discs.iter().map(|disc| disc.low()).reduce(f64::min).filter(|&least| least > 0.0))
}

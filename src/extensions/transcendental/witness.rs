//! Proved models: a point at which enclosures decide the formula, or a box in which Krawczyk's test
//! shows a solution of its equations.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use fastrand::Rng;
use itertools::Itertools;

use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::extensions::tuning::{MARGINS, PLACES, RADII};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Axis, Circuit, Wire, truth};
use crate::numeric::descent::{Demand, Descent};

/// Starts once in a box, and returns one that holds a solution. Its sides are points, but for those that equations fix.
pub fn attempt(
    circuit: &Circuit,
    sides: &[FloatInterval],
    number: usize,
    rng: &mut Rng,
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let reach = 4f64.powi(rng.i32(0..3));
    let start = |side: &FloatInterval| {
        let nearest = 0f64.clamp(side.low(), side.high());
        let [low, high] = [
            side.low().max(nearest - reach * (1.0 + nearest.abs())),
            side.high().min(nearest + reach * (1.0 + nearest.abs())),
        ];
        if number == 0 { nearest } else { low + rng.f64() * (high - low) }
    };
    let mut point = sides.iter().map(start).collect_vec();
    let (descent, all) = (
        Descent { circuit, margin: MARGINS[number % MARGINS.len()] },
        (0..sides.len()).collect_vec(),
    );
    if !point.iter().all(|value| value.is_finite()) {
        return Ok(None);
    }
    let Some(mut demands) = descent.run(&mut point, &all)? else { return Ok(None) };
    let (integers, reals): (Vec<Axis>, Vec<Axis>) =
        all.into_iter().partition(|&axis| circuit.is_integer[axis]);
    if !integers.is_empty() {
        integers.iter().for_each(|&axis| point[axis] = point[axis].round());
        let Some(again) = descent.run(&mut point, &reals)? else { return Ok(None) };
        demands = again;
    }
    for places in PLACES {
        let rounded = point
            .iter()
            .map(|value| (value * 2f64.powi(places)).round() / 2f64.powi(places))
            .collect_vec();
        if rounded.iter().all(|value| value.is_finite())
            && let Some(proved) = prove(circuit, rounded, &demands, &reals)?
        {
            return Ok(Some(proved));
        }
    }
    Ok(None)
}

fn as_box(point: &[f64]) -> Vec<FloatInterval> {
    point.iter().copied().map(FloatInterval::point).collect()
}

fn prove(
    circuit: &Circuit,
    point: Vec<f64>,
    demands: &[Demand],
    reals: &[Axis],
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let ranges = circuit.ranges(&as_box(&point), &[])?;
    if truth(ranges[circuit.root()]) == Some(true) {
        return Ok(Some(as_box(&point)));
    }
    let equations = demands
        .iter()
        .filter(|demand| demand.1 == SignSet::ZERO)
        .map(|demand| demand.0)
        .unique()
        .collect_vec();
    // Those that hold exactly may be singular, and may well go on holding.
    let inexact =
        equations.iter().copied().filter(|&wire| ranges[wire] != FloatInterval::ZERO).collect_vec();
    for equations in
        [inexact, equations].into_iter().dedup().filter(|equations| !equations.is_empty())
    {
        if let Some(sides) = solve(circuit, point.clone(), &equations, reals)?
            && truth(circuit.ranges(&sides, &equations)?[circuit.root()]) == Some(true)
        {
            return Ok(Some(sides));
        }
    }
    Ok(None)
}

/// The slopes of the equations on a box, by rows.
fn jacobian(
    circuit: &Circuit,
    sides: &[FloatInterval],
    equations: &[Wire],
) -> Interruptible<Option<Vec<Vec<FloatInterval>>>> {
    let mut slopes = circuit.enclosures(sides)?.slopes;
    let rows: Option<Vec<_>> = equations.iter().map(|&wire| slopes[wire].take()).collect();
    Ok(rows.filter(|rows| rows.iter().flatten().all(|slope| slope.width().is_finite())))
}

/// An axis for each equation, by Gaussian elimination.
fn pivots(rows: &[Vec<FloatInterval>], reals: &[Axis]) -> Option<Vec<Axis>> {
    let mut rows =
        rows.iter().map(|row| row.iter().map(|slope| slope.centre()).collect_vec()).collect_vec();
    let mut found = Vec::new();
    while let Some(row) = rows.pop() {
        let axis = *reals.iter().max_by(|&&a, &&b| row[a].abs().total_cmp(&row[b].abs()))?;
        (row[axis].abs() > 1e-12 && !found.contains(&axis)).then_some(())?;
        for other in &mut rows {
            let share = other[axis] / row[axis];
            other.iter_mut().zip(&row).for_each(|(own, pivot)| *own -= share * pivot);
        }
        found.push(axis);
    }
    Some(found)
}

/// A box near `point` in which the `equations` have a common zero.
fn solve(
    circuit: &Circuit,
    mut point: Vec<f64>,
    equations: &[Wire],
    reals: &[Axis],
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let Some(axes) =
        jacobian(circuit, &as_box(&point), equations)?.and_then(|rows| pivots(&rows, reals))
    else {
        return Ok(None);
    };
    let (n, mut inverse, mut steps) = (axes.len(), Mat::zeros(0, 0), Vec::new());
    for _newton in 0..7 {
        spend(100 + n * n * n)?;
        axes.iter()
            .zip(&steps)
            .for_each(|(&axis, step): (_, &FloatInterval)| point[axis] += step.centre());
        let Some(rows) = jacobian(circuit, &as_box(&point), equations)? else { return Ok(None) };
        inverse = Mat::from_fn(n, n, |row, column| rows[row][axes[column]].centre())
            .partial_piv_lu()
            .inverse();
        let values = circuit.ranges(&as_box(&point), &[])?;
        if !inverse.is_all_finite() {
            return Ok(None);
        }
        steps = (0..n)
            .map(|row| {
                -(0..n)
                    .map(|at| FloatInterval::point(inverse[(row, at)]) * values[equations[at]])
                    .sum::<FloatInterval>()
            })
            .collect();
        if !steps.iter().all(|step| step.magnitude() < 1e100) {
            return Ok(None);
        }
    }
    for radius in RADII {
        let mut sides = as_box(&point);
        let around = |value: f64| {
            FloatInterval::between(
                value - radius * (1.0 + value.abs()),
                value + radius * (1.0 + value.abs()),
            )
        };
        axes.iter().for_each(|&axis| sides[axis] = around(point[axis]));
        let Some(rows) = jacobian(circuit, &sides, equations)? else { continue };
        spend(3 * n * n * n)?;
        // If `x - Y f(x)` maps the box into its interior, it has a fixed point there, and `Y` is regular.
        let image = |row: usize| {
            let spread = axes.iter().enumerate().map(|(column, &axis)| {
                let product: FloatInterval = (0..n)
                    .map(|at| FloatInterval::point(inverse[(row, at)]) * rows[at][axis])
                    .sum();
                (FloatInterval::point(f64::from(row == column)) - product)
                    * (sides[axis] - FloatInterval::point(point[axis]))
            });
            FloatInterval::point(point[axes[row]]) + (steps[row] + spread.sum())
        };
        let images = (0..n).map(image).collect_vec();
        if axes.iter().zip(&images).all(|(&axis, image)| {
            sides[axis].low() < image.low() && image.high() < sides[axis].high()
        }) {
            axes.iter().zip(images).for_each(|(&axis, image)| sides[axis] = image);
            return Ok(Some(sides));
        }
    }
    Ok(None)
}

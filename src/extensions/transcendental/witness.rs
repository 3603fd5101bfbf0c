//! Proved models: a point at which enclosures decide the formula, or a box in which Krawczyk's test
//! shows a solution of its equations.

use fastrand::Rng;
use itertools::Itertools;

use crate::algebra::SignSet;
use crate::budget::Interruptible;
use crate::extensions::tuning::{MARGINS, PLACES};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Axis, Circuit, as_box, truth};
use crate::numeric::descent::{Demand, Descent};
use crate::numeric::krawczyk::{Zero, enclose_zero};

/// Starts once in a box, and returns one that holds a solution. Its sides are points, but for those that equations fix.
pub fn attempt(
    circuit: &Circuit,
    sides: &[FloatInterval],
    number: usize,
    rng: &mut Rng,
) -> Interruptible<Option<Vec<FloatInterval>>> {
    let reach = 4f64.powi(rng.i32(-3..3));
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
        if let Some(Zero { sides, .. }) = enclose_zero(circuit, &point, &equations, reals)?
            && truth(circuit.ranges(&sides, &equations)?[circuit.root()]) == Some(true)
        {
            return Ok(Some(sides));
        }
    }
    Ok(None)
}

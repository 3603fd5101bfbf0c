//! Where to split a box.

use super::tuning::{FARTHEST, NARROWEST, SMEAR_WEIGHT};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::Axis;

/// A side that spans many orders of magnitude is split near the origin, where solutions are likelier.
fn middle(side: FloatInterval) -> f64 {
    match (side.low(), side.high()) {
        (low, high) if low < 0.0 && high > 0.0 && side.width() > 16.0 => 0.0,
        (low, high) if low >= 0.0 && high > 64.0 * (1.0 + low) => 4.0 * (1.0 + low),
        (low, high) if high <= 0.0 && low < 64.0 * (high - 1.0) => 4.0 * (high - 1.0),
        _ => side.centre(),
    }
}

/// Far from the origin a side counts by its relative width.
fn size(side: FloatInterval) -> f64 {
    let distance = 1.0 + side.abs().low();
    (side.width() / distance).min(4.0) / distance.log2().max(1.0)
}

/// The axis that is widest, or has the largest of the `smears`, and a point within its side.
pub fn split(sides: &[FloatInterval], smears: &[f64]) -> Option<(Axis, f64)> {
    let widest = sides.iter().map(|&side| size(side)).fold(0.0, f64::max);
    let choice = |(axis, &side): (Axis, &FloatInterval)| {
        let at = middle(side);
        let is_inside = side.low() < at && at < side.high();
        (is_inside && at.abs() < FARTHEST && side.width() > NARROWEST)
            .then(|| (size(side) + SMEAR_WEIGHT * widest * smears[axis], (axis, at)))
    };
    let choices = sides.iter().enumerate().filter_map(choice);
    choices.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

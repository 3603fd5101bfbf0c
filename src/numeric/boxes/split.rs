//! Where to split a box.

use super::survey::Influence;
use super::tuning::{FARTHEST, NARROWEST};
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

/// The axis with the most promise, and a point within its side.
pub fn split(sides: &[FloatInterval], influences: &[Influence]) -> Option<(Axis, f64)> {
    let can_split = |&(axis, at): &(Axis, f64)| {
        let side = sides[axis];
        side.low() < at && at < side.high() && at.abs() < FARTHEST && side.width() > NARROWEST
    };
    let choices = sides.iter().copied().map(middle).enumerate().filter(can_split);
    choices.max_by(|a, b| influences[a.0].promise.total_cmp(&influences[b.0].promise))
}

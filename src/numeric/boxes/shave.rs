//! Shaving with constructive disjunction (3BCID): HC4 narrows the slices of a side one by one, and their hull is kept.

use super::tuning::SLICES;
use crate::budget::{Interruptible, spend};
use crate::numeric::circuit::{Axis, Circuit, hull};
use crate::numeric::{FloatInterval, narrow};

/// The `ranges` hold at the solutions in the box. Returns false if there are none.
pub fn shave(
    circuit: &Circuit,
    ranges: &mut [FloatInterval],
    sides: &mut [FloatInterval],
    axis: Axis,
) -> Interruptible<bool> {
    let side = sides[axis];
    if !side.width().is_normal() {
        return Ok(true);
    }
    let (mut rest, mut kept) = (Some(side), None);
    for count in 1..=SLICES {
        let Some(own) = rest else { break };
        let end = side.low() + side.width() * (count as f64 / SLICES as f64);
        let [slice, above] = if count < SLICES { own.split(end) } else { [rest, None] };
        rest = above;
        let Some(slice) = slice else { continue };
        spend(ranges.len() / 4)?;
        let mut part = sides.to_vec();
        part[axis] = slice;
        if narrow(circuit, &mut ranges.to_vec(), &mut part)? {
            kept = Some(kept.map_or(part.clone(), |kept| hull(kept, &part)));
        }
    }
    let Some(kept) = kept else { return Ok(false) };
    sides.copy_from_slice(&kept);
    narrow(circuit, ranges, sides)
}

//! What the slopes of the open comparisons tell of each axis.

use super::atoms::Atom;
use super::tuning::{LINEAR_WEIGHT, SMALL, SMEAR_WEIGHT};
use crate::algebra::Sign;
use crate::budget::Interruptible;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{Axis, Circuit};

#[derive(Clone, Copy)]
pub struct Influence {
    /// How much a split of its side promises: the size of that, and its shares in the smear of the comparisons.
    pub promise: f64,
    /// Whether a solution stays one as it moves down, and up, within the box.
    pub may_move: [bool; 2],
}

/// Far from the origin a side counts by its relative width.
pub fn size(side: FloatInterval) -> f64 {
    let distance = 1.0 + side.abs().low();
    (side.width() / distance).min(4.0) / distance.log2().max(1.0)
}

/// An influence for each axis. The `ranges` hold on all of a convex box around the `sides`.
pub fn survey(
    circuit: &Circuit,
    ranges: &[FloatInterval],
    atoms: &[Atom],
    sides: &[FloatInterval],
) -> Interruptible<Vec<Influence>> {
    let blank = |is_integer: &bool| Influence { promise: 0.0, may_move: [!is_integer; 2] };
    let mut found = Vec::from_iter(circuit.is_integer.iter().map(blank));
    let sizes = Vec::from_iter(sides.iter().copied().map(size));
    // A split tells nothing new of an axis that is real, and occurs only in linear constraints.
    let mut is_curved = circuit.is_integer.clone();
    for atom in atoms {
        let Some(slopes) = circuit.gradient(atom.wire, ranges)? else {
            found.iter_mut().for_each(|own| own.may_move = [false; 2]);
            is_curved.fill(true);
            continue;
        };
        let [may_fall, may_rise] = [Sign::Negative, Sign::Positive]
            .map(|sign| atom.signs.contains(sign) && !atom.signs.contains(-sign));
        let is_linear = atom.is_constraint()
            && slopes.iter().all(|(_, slope)| slope.width() < SMALL * slope.magnitude());
        let smear =
            |&(axis, slope): &(Axis, FloatInterval)| slope.magnitude() * sides[axis].width();
        let total: f64 = slopes.iter().map(smear).sum();
        // A comparison whose sides are all narrow has no say, or they would be split for ever.
        let say = SMEAR_WEIGHT * slopes.iter().map(|&(axis, _)| sizes[axis]).fold(0.0, f64::max);
        for part @ &(axis, slope) in &slopes {
            let (own, rises, falls) = (&mut found[axis], slope.low() >= 0.0, slope.high() <= 0.0);
            own.may_move[0] &= (rises && may_fall) || (falls && may_rise);
            own.may_move[1] &= (rises && may_rise) || (falls && may_fall);
            is_curved[axis] |= !is_linear;
            if total.is_normal() && slopes.len() > 1 && !is_linear {
                own.promise += say * smear(part) / total;
            }
        }
    }
    for ((own, size), is_curved) in found.iter_mut().zip(sizes).zip(is_curved) {
        own.promise += if is_curved { size } else { LINEAR_WEIGHT * size };
    }
    Ok(found)
}

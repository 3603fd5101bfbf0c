//! Narrows a box by the linear parts of the Taylor models of the comparisons that must hold in it.

use super::atoms::Atom;
use super::linear::common_zeros;
use super::models::Models;
use super::monomials::Monomials;
use super::taylor::TaylorModel;
use super::tuning::MOST_ROWS;
use crate::budget::Interruptible;
use crate::numeric::FloatInterval;
use crate::numeric::circuit::with_signs;

/// Returns false if the box holds no solution.
pub fn relax(
    Models { balls, ranges, models }: &Models,
    monomials: &Monomials,
    atoms: &[Atom],
    sides: &mut [FloatInterval],
) -> Interruptible<bool> {
    let row = |atom: &Atom| {
        let allowed = with_signs(ranges[atom.wire], atom.signs)?;
        Some(models[atom.wire].linearised(monomials).plus(-allowed)).filter(TaylorModel::is_finite)
    };
    let rows = atoms.iter().filter(|atom| atom.is_constraint()).filter_map(row).take(MOST_ROWS);
    let Some(cube) = common_zeros(&Vec::from_iter(rows), sides.len())? else { return Ok(false) };
    for ((side, &(centre, radius)), part) in sides.iter_mut().zip(balls).zip(cube) {
        if radius.is_finite() && part.width() < 2.0 {
            let own = FloatInterval::point(centre) + FloatInterval::point(radius) * part;
            let Some(narrowed) = side.intersect(own) else { return Ok(false) };
            *side = narrowed;
        }
    }
    Ok(true)
}

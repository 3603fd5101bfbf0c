//! The connected components of a set in up to three dimensions: its cells, joined where one touches another.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::parametric::Parametric;
use crate::algebra::{Int, Poly, Real, Var};
use crate::budget::{Interruptible, spend};
use crate::cad::arrangement::{Arrangement, Cell};
use crate::formula::Formula;

/// In more dimensions the closure of a cell need not be a union of cells.
pub const MOST_AXES: usize = 3;

impl Parametric<'_> {
    /// Each component of `formula`, which has no variable but the `axes`, with a point in it.
    pub fn components(
        &mut self,
        axes: &[Var],
        formula: Formula,
    ) -> Interruptible<Vec<(Formula, Vec<Real>)>> {
        // A polynomial can vanish on a whole vertical line. For all but finitely many slants, none does.
        let mut slant = Int::ZERO;
        let (slanted, arrangement, inside) = loop {
            let slanted =
                self.formulas.replace_polys(formula, |poly| shear(poly, axes, &slant, 1))?;
            let arrangement = Arrangement::new(self.formulas.atom_polys(&[slanted]), axes)?;
            let mut inside = Vec::new();
            for cell in arrangement.cells()? {
                inside.extend(cell.sample.satisfies(self.formulas, &[slanted])?.then_some(cell));
            }
            if !arrangement.nullifies(&inside)? {
                break (slanted, arrangement, inside);
            }
            slant += 1;
        };
        let (groups, mut components) = (connected(&arrangement, &inside)?, Vec::new());
        for group in &groups {
            let mut part = Formula::TRUE;
            if groups.len() > 1 {
                let cells = group.iter().map(|cell| arrangement.formula(self.formulas, cell));
                let cells = cells.collect_vec();
                let union = self.formulas.or(cells);
                part = self.within(slanted).short(union)?;
                part = self.formulas.replace_polys(part, |poly| shear(poly, axes, &slant, -1))?;
            }
            let part = self.formulas.and([formula, part]);
            let widest = group.iter().min_by_key(|cell| sections(cell)).expect("no group is empty");
            let coordinate =
                |&axis: &Var| shear(&Poly::var(axis), axes, &slant, 1)?.value_at(&widest.sample);
            components.push((self.plain(part)?, axes.iter().map(coordinate).try_collect()?));
        }
        Ok(components)
    }
}

fn sections(cell: &Cell) -> usize {
    cell.index.iter().filter(|&&position| position % 2 == 1).count()
}

/// Two cells are connected if the closure of one meets the other.
fn connected<'c>(
    arrangement: &Arrangement,
    cells: &'c [Cell],
) -> Interruptible<Vec<Vec<&'c Cell>>> {
    let mut labels = (0..cells.len()).collect_vec();
    for (at, cell) in cells.iter().enumerate().filter(|(_, cell)| sections(cell) > 0) {
        for index in arrangement.cells_around(cell)? {
            if let Ok(other) = cells.binary_search_by(|cell| cell.index.cmp(&index))
                && labels[at] != labels[other]
            {
                spend(labels.len())?;
                let (kept, dropped) =
                    (labels[at].min(labels[other]), labels[at].max(labels[other]));
                labels
                    .iter_mut()
                    .filter(|label| **label == dropped)
                    .for_each(|label| *label = kept);
            }
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Cell>> = BTreeMap::new();
    labels
        .into_iter()
        .zip(cells)
        .for_each(|(label, cell)| groups.entry(label).or_default().push(cell));
    Ok(groups.into_values().collect())
}

/// `poly` at `(x + s z, y + s² z, z)` for the `slant` `s`. With a `sign` of -1 it is the inverse.
fn shear(poly: &Poly, axes: &[Var], slant: &Int, sign: i8) -> Interruptible<Poly> {
    let &[x, y, z] = axes else { return Ok(poly.clone()) };
    [(x, slant * sign), (y, slant * slant * sign)].iter().try_fold(
        poly.clone(),
        |poly, (var, step)| {
            poly.substitute(*var, &(&Poly::var(*var) + &Poly::var(z).scale(step)), &Poly::one())
        },
    )
}

//! The sign-invariant cylindrical decomposition of Collins, in up to three variables, and which of its cells touch.
//!
//! The engines need far fewer cells. But only here is each boundary a union of cells, as pictures and adjacency need.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};
use std::rc::Rc;

use itertools::Itertools;

use crate::algebra::{
    NamedRoot, Point, Poly, Rat, Real, Sign, SignSet, Var, distinct_roots, gaps, search_sorted,
    simplest_between,
};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Model};
use crate::numeric::{RationalInterval, power_of_two};

/// McCallum's projection of some polynomials.
pub struct Arrangement {
    /// Each variable from the lowest, with the irreducible polynomials in which it is the highest.
    levels: Vec<(Var, Vec<Poly>)>,
    /// The roots on the lowest level.
    base: Vec<NamedRoot>,
}

/// The position of a cell in each of its stacks, which start with a sector. So odd positions are sections.
pub type CellIndex = Vec<usize>;

#[derive(Clone, Default)]
pub struct Cell {
    pub index: CellIndex,
    pub sample: Model,
    /// For each level, the roots in its stack.
    stacks: Vec<Rc<[NamedRoot]>>,
}

/// The roots, with a rational before, between and after them.
pub fn samples(roots: &[NamedRoot]) -> Interruptible<Vec<Real>> {
    let values = roots.iter().map(|root| root.value.clone()).collect_vec();
    Ok(gaps(&values)?.into_iter().interleave(values).collect())
}

impl Arrangement {
    pub fn new(mut polys: Vec<Poly>, vars: &[Var]) -> Interruptible<Arrangement> {
        debug_assert!((1..=3).contains(&vars.len()), "only the top level can be nullified");
        let mut levels = Vec::new();
        for (level, &var) in vars.iter().enumerate().rev() {
            let mut factors = BTreeSet::new();
            for poly in polys.iter().filter(|poly| !poly.is_constant()) {
                factors.extend(poly.factor()?.factors.into_iter().map(|(factor, _)| factor));
            }
            let own: Vec<Poly>;
            (own, polys) = factors.into_iter().partition(|poly| poly.contains(var));
            for (at, poly) in own.iter().enumerate().filter(|_| level > 0) {
                // Over a line, an irreducible polynomial is nullified nowhere.
                let coefficients =
                    poly.coefficients(var).into_iter().rev().filter(|own| !own.is_zero());
                let needed = coefficients.take_while(|own| !own.is_constant());
                polys.extend(needed.take(if level == 1 { 1 } else { usize::MAX }));
                polys.push(poly.discriminant(var)?);
                for other in &own[..at] {
                    polys.push(poly.resultant(other, var)?);
                }
            }
            levels.insert(0, (var, own));
        }
        let base = distinct_roots(&levels[0].1, vars[0], &Model::default())?;
        Ok(Arrangement { levels, base })
    }

    /// The sections of a `level` over the lower coordinates of `point`.
    pub fn roots(&self, level: usize, point: &Model) -> Interruptible<Vec<NamedRoot>> {
        let (var, polys) = &self.levels[level];
        if level == 0 { Ok(self.base.clone()) } else { distinct_roots(polys, *var, point) }
    }

    /// All cells in ascending order.
    pub fn cells(&self) -> Interruptible<Vec<Cell>> {
        let mut cells = vec![Cell::default()];
        for (level, (var, _)) in self.levels.iter().enumerate() {
            for below in std::mem::take(&mut cells) {
                let roots: Rc<[NamedRoot]> = Rc::from(self.roots(level, &below.sample)?);
                for (position, value) in samples(&roots)?.into_iter().enumerate() {
                    spend(50)?;
                    let mut cell = below.clone();
                    cell.index.push(position);
                    cell.sample.set_real(*var, value);
                    cell.stacks.push(Rc::clone(&roots));
                    cells.push(cell);
                }
            }
        }
        Ok(cells)
    }

    /// Whether a polynomial vanishes on the whole stack of one of the `cells`.
    pub fn nullifies(&self, cells: &[Cell]) -> Interruptible<bool> {
        let [_, _, (var, polys)] = &self.levels[..] else { return Ok(false) };
        for (poly, cell) in polys.iter().cartesian_product(cells) {
            let mut signs =
                poly.coefficients(*var).into_iter().map(|own| own.sign_at(&cell.sample));
            if signs.find(|sign| *sign != Ok(Sign::Zero)).transpose()?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// States that a point lies in `cell`.
    pub fn formula(&self, formulas: &mut Formulas, cell: &Cell) -> Formula {
        let mut sides = Vec::new();
        for ((&position, roots), (var, _)) in cell.index.iter().zip(&cell.stacks).zip(&self.levels)
        {
            let [lower, upper] = neighbours(roots, position);
            let ends = match position % 2 {
                1 => [(roots.get(position / 2), SignSet::ZERO), (None, SignSet::ANY)],
                _ => [(lower, SignSet::POSITIVE), (upper, SignSet::NEGATIVE)],
            };
            for (root, signs) in ends {
                sides.extend(root.map(|root| formulas.root(*var, &root.poly, root.index, signs)));
            }
        }
        formulas.and(sides)
    }

    /// The cells whose closure holds `cell`, which are those that meet its [`isolating_box`](Self::isolating_box).
    ///
    /// Nothing may be nullified there. Then `cell` lies in each closure that it meets (Schwartz and Sharir), so its sample will do.
    pub fn cells_around(&self, cell: &Cell) -> Interruptible<Vec<CellIndex>> {
        let mut found = vec![(CellIndex::new(), Model::default())];
        for (level, side) in self.isolating_box(cell)?.into_iter().enumerate() {
            let ends = [side.0, side.1].map(Real::from);
            for (index, point) in std::mem::take(&mut found) {
                let roots = self.roots(level, &point)?;
                let [first, last] = ends.each_ref().map(|end| {
                    let place = search_sorted(&roots, |root| root.value.compare(end))?;
                    Interruptible::Ok(place.expect_err("no root lies on a face of the box"))
                });
                let (first, last) = (first?, last?);
                let inner = roots[first..last].iter().map(|root| root.value.clone());
                let values = inner.collect_vec();
                let cuts = [&ends[..1], &values, &ends[1..]].concat();
                let between = gaps(&cuts)?.into_iter().skip(1).take(values.len() + 1);
                for (offset, value) in between.interleave(values).enumerate() {
                    let (mut index, mut point) = (index.clone(), point.clone());
                    index.push(2 * first + offset);
                    point.set_real(self.levels[level].0, value);
                    found.push((index, point));
                }
            }
        }
        Ok(found.into_iter().map(|(index, _)| index).collect())
    }

    /// A box around the sample. On each level it holds no other root over the sample, and no root leaves it by the
    /// two faces of that level. So whatever is in the box tends to the sample as the lower coordinates do.
    fn isolating_box(&self, cell: &Cell) -> Interruptible<Vec<(Rat, Rat)>> {
        let center = |level: usize| cell.sample.coordinate(self.levels[level].0);
        let (mut sides, mut bits) = (Vec::new(), 4);
        for (level, (&position, roots)) in cell.index.iter().zip(&cell.stacks).enumerate() {
            let [below, above] = neighbours(roots, position)
                .map(|root| root.map_or(Unbounded, |root| Excluded(&root.value)));
            let own = Excluded(center(level));
            sides.push((simplest_between(below, own)?, simplest_between(own, above)?));
        }
        for level in (1..sides.len()).rev() {
            let ((var, polys), (low, high)) = (&self.levels[level], sides[level].clone());
            for (poly, end) in polys.iter().cartesian_product([&low, &high]) {
                let face = poly.specialize(|own| (own == *var).then_some(end))?;
                while self.may_vanish(&face, &sides, bits)? {
                    bits *= 2;
                    let margin = power_of_two(-(bits as i64));
                    for (lower, side) in sides[..level].iter_mut().enumerate() {
                        let (low, high) = center(lower).bounds(bits)?;
                        *side =
                            (side.0.clone().max(low - &margin), side.1.clone().min(high + &margin));
                    }
                }
            }
        }
        Ok(sides)
    }

    fn may_vanish(&self, poly: &Poly, sides: &[(Rat, Rat)], bits: usize) -> Interruptible<bool> {
        let number = |value: Rat| RationalInterval::point(value, 2 * bits);
        let mut sum = number(Rat::ZERO);
        for term in poly.terms() {
            spend(1)?;
            let mut product = number(term.coefficient.clone().into());
            for ((var, _), side) in self.levels.iter().zip(sides) {
                for _ in 0..term.monomial.degree(*var) {
                    product = product * RationalInterval::new(side.clone(), 2 * bits);
                }
            }
            sum = sum + product;
        }
        Ok(sum.signs().contains(Sign::Zero))
    }
}

/// The nearest roots below and above the cell at `position` of a stack.
fn neighbours(roots: &[NamedRoot], position: usize) -> [Option<&NamedRoot>; 2] {
    [(position / 2).checked_sub(1).map(|below| &roots[below]), roots.get(position.div_ceil(2))]
}

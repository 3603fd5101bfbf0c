//! The discriminant variety (Lazard and Rouillier), and the count at one sample of each region that it leaves.

use itertools::Itertools;

use super::pieces::{Piece, Roots, Solutions};
use super::system::Condition;
use crate::algebra::{Poly, SignSet, Var, distinct_roots};
use crate::budget::{Interruptible, Stop, spend};
use crate::cad::arrangement::samples;
use crate::formula::{Formula, Formulas, Model};
use crate::theory::Projection;

/// The parameters for which the count must be right.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// All values of the only one.
    Line,
    /// Those off the zeros of the polynomials.
    Generic,
    /// Those off the zeros of the polynomials, of which the discriminant is none. So no solution escapes within a cell,
    /// but two may meet and go.
    Proper,
}

/// A cylindrical decomposition of the parameters, with the number of solutions over each cell.
pub struct Regions {
    cells: Vec<Cell>,
    /// The polynomials of the discriminant variety.
    pub variety: Vec<Poly>,
    /// The cells fill the space but for the zeros of these.
    pub polys: Vec<Poly>,
}

struct Cell {
    /// It is described by indexed roots.
    formula: Formula,
    sample: Model,
    /// `usize::MAX` for infinitely many.
    count: usize,
}

impl Regions {
    pub fn new(
        formulas: &mut Formulas,
        pieces: &[Piece],
        parameters: &[Var],
        extent: Extent,
    ) -> Interruptible<Regions> {
        let mut variety = Vec::new();
        for piece in pieces {
            variety.extend(formulas.atom_polys(&[piece.guard]));
            if let (Solutions::Roots(roots), false) = (&piece.solutions, piece.is_thin) {
                variety.extend(roots.border(extent)?);
            }
        }
        let mut projection = Projection::new(Vec::new(), parameters.to_vec(), variety.clone());
        if !projection.complete()? {
            return Err(Stop::Exhausted);
        }
        let mut cells = vec![(Formula::TRUE, Model::default())];
        for level in projection.levels.iter().rev() {
            for (below, point) in std::mem::take(&mut cells) {
                let roots = distinct_roots(&level.polys, level.var, &point)?;
                let step = if extent == Extent::Line { 1 } else { 2 };
                for (at, value) in samples(&roots)?.into_iter().enumerate().step_by(step) {
                    spend(50)?;
                    let ends = match at % 2 {
                        0 => [
                            (roots[..at / 2].last(), SignSet::POSITIVE),
                            (roots.get(at / 2), SignSet::NEGATIVE),
                        ],
                        _ => [(roots.get(at / 2), SignSet::ZERO); 2],
                    };
                    let bounds = ends.map(|(end, signs)| {
                        end.map_or(below, |end| {
                            formulas.root(level.var, &end.poly, end.index, signs)
                        })
                    });
                    let mut point = point.clone();
                    point.set_real(level.var, value);
                    cells.push((formulas.and(bounds.into_iter().chain([below])), point));
                }
            }
        }
        let counted = |(formula, sample): (Formula, Model)| {
            let counts = pieces.iter().map(|piece| piece.count(formulas, &sample));
            let count = counts.process_results(|all| all.fold(0, usize::saturating_add))?;
            Ok(Cell { formula, sample, count })
        };
        let cells = cells.into_iter().map(counted).collect::<Interruptible<_>>()?;
        Ok(Regions {
            cells,
            variety,
            polys: projection.levels.into_iter().flat_map(|of| of.polys).collect(),
        })
    }

    /// The union of the cells with at least so many solutions.
    pub fn at_least(&self, formulas: &mut Formulas, least: usize) -> Formula {
        formulas.or(self.cells.iter().filter(|cell| cell.count >= least).map(|cell| cell.formula))
    }

    pub fn greatest_count(&self) -> usize {
        self.cells.iter().map(|cell| cell.count).max().unwrap_or(0)
    }

    /// Whether each sample in `region` has an odd number of solutions in the `pieces`, all of them simple.
    pub fn are_odd_in(
        &self,
        formulas: &Formulas,
        region: Formula,
        pieces: &[Piece],
    ) -> Interruptible<bool> {
        for Cell { sample, count, .. } in &self.cells {
            if !sample.satisfies(formulas, &[region])? {
                continue;
            }
            let simple = pieces.iter().map(|piece| piece.simple_part().count(formulas, sample));
            if count % 2 == 0
                || simple.process_results(|all| all.fold(0, usize::saturating_add))? != *count
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Roots {
    /// Under the guard, the count changes only where two roots meet or a condition changes at one.
    fn border(&self, extent: Extent) -> Interruptible<Vec<Poly>> {
        let factors = self.conditions.iter().flat_map(|of| &of.factors);
        let mut border: Vec<Poly> =
            factors.map(|of| self.poly.resultant(of, self.var)).try_collect()?;
        if extent != Extent::Proper {
            border.push(self.poly.discriminant(self.var)?);
        }
        Ok(border)
    }
}

impl Piece {
    fn simple_part(&self) -> Piece {
        let mut part = self.clone();
        if let Solutions::Roots(Roots { var, poly, conditions, .. }) = &mut part.solutions {
            conditions.push(Condition::new(poly.derivative(*var), SignSet::NONZERO));
        }
        part
    }

    fn count(&self, formulas: &Formulas, point: &Model) -> Interruptible<usize> {
        let Roots { var, poly, conditions, .. } = match &self.solutions {
            _ if !point.satisfies(formulas, &[self.guard])? => return Ok(0),
            Solutions::One => return Ok(1),
            Solutions::Infinite => return Ok(usize::MAX),
            Solutions::Roots(roots) => roots,
        };
        let (mut point, mut count) = (point.clone(), 0);
        for root in poly.roots_at(*var, &point)?.expect("the guard keeps the degree") {
            point.set_real(*var, root);
            let failures =
                conditions.iter().map(|of| of.holds_at(&point)).filter_ok(|holds| !holds);
            count += usize::from({ failures }.next().transpose()?.is_none());
        }
        Ok(count)
    }
}

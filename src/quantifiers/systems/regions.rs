//! The discriminant variety (Lazard and Rouillier), and the count at one sample of each region that it leaves.

use itertools::Itertools;

use super::count::Count;
use super::pieces::{Piece, Roots, Solutions};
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
    pub cells: Vec<Cell>,
    /// The polynomials of the discriminant variety.
    pub variety: Vec<Poly>,
    /// The cells fill the space but for the zeros of these.
    pub polys: Vec<Poly>,
}

pub struct Cell {
    /// It is described by indexed roots.
    pub formula: Formula,
    pub sample: Model,
    pub count: Count,
}

impl Regions {
    /// The `variety` may start with further polynomials.
    pub fn new(
        formulas: &mut Formulas,
        pieces: &[Piece],
        mut variety: Vec<Poly>,
        parameters: &[Var],
        extent: Extent,
    ) -> Interruptible<Regions> {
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
            Ok(Cell { formula, count: count_at(formulas, pieces, &sample)?, sample })
        };
        let cells = cells.into_iter().map(counted).collect::<Interruptible<_>>()?;
        Ok(Regions {
            cells,
            variety,
            polys: projection.levels.into_iter().flat_map(|of| of.polys).collect(),
        })
    }

    /// The union of the cells with at least so many solutions.
    pub fn at_least(&self, formulas: &mut Formulas, least: Count) -> Formula {
        formulas.or(self.cells.iter().filter(|cell| cell.count >= least).map(|cell| cell.formula))
    }
}

pub fn count_at(formulas: &Formulas, pieces: &[Piece], sample: &Model) -> Interruptible<Count> {
    let count =
        |points: Option<Vec<_>>| points.map_or(Count::Infinite, |of| Count::Finite(of.len()));
    let mut counts = pieces.iter().map(|piece| piece.points(formulas, sample).map(count));
    counts.fold_ok(Count::Finite(0), Count::plus)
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

//! Names the solutions of a system with one parameter: each coordinate is a root of its minimal polynomial.

use itertools::Itertools;

use super::count::Count;
use super::pieces::{Piece, Solutions};
use super::queries::query;
use super::question::Question;
use super::regions::{Cell, Extent, Regions};
use super::system::Coordinate;
use crate::algebra::{Poly, Rat, Real, Sign, gaps};
use crate::budget::{Interruptible, Stop};
use crate::formula::{Formula, Formulas, Model};

/// The solutions over one cell.
pub struct Listing {
    pub condition: Formula,
    pub sample: Model,
    /// For each solution and unknown, a polynomial in that and the parameter, with the index of a root. Throughout the
    /// cell the polynomial has one degree, and its roots keep their multiplicities.
    pub solutions: Vec<Vec<(Poly, usize)>>,
}

/// Gives up with [`Stop::Exhausted`] if there may be infinitely many.
pub fn list(
    formulas: &mut Formulas,
    pieces: &[Piece],
    question: &Question,
) -> Interruptible<Vec<Listing>> {
    let (mut minimal, mut crossings) = (Vec::new(), Vec::new());
    for piece in pieces {
        let own = piece.coordinates.iter().map(|of| Minimal::new(of, &piece.solutions));
        let own: Vec<Minimal> = own.try_collect()?;
        for Minimal { of, poly, discriminant } in own.iter().filter(|_| !piece.is_thin) {
            crossings.extend([poly.leading_coefficient(of.unknown), discriminant.clone()]);
        }
        minimal.push(own);
    }
    let regions = Regions::new(formulas, pieces, crossings, &question.parameters, Extent::Line)?;
    let mut listings = Vec::new();
    for Cell { formula, sample, count } in regions.cells {
        if count == Count::Finite(0) {
            continue;
        }
        let mut solutions = Vec::new();
        for (piece, minimal) in pieces.iter().zip(&minimal) {
            for point in piece.points(formulas, &sample)?.ok_or(Stop::Exhausted)? {
                let root = |own: &Minimal| Ok((own.poly.clone(), own.index_at(&point)?));
                solutions.push(minimal.iter().map(root).collect::<Interruptible<_>>()?);
            }
        }
        solutions
            .sort_by_key(|roots: &Vec<(Poly, usize)>| roots.iter().map(|of| of.1).collect_vec());
        let condition = formulas.and([question.outside, formula]);
        listings.push(Listing { condition, sample, solutions });
    }
    Ok(listings)
}

/// The irreducible polynomial in an unknown and the parameter that is zero at the solutions of a piece. Having no
/// content, it is nullified nowhere on the line.
struct Minimal<'a> {
    of: &'a Coordinate,
    poly: Poly,
    discriminant: Poly,
}

impl Minimal<'_> {
    fn new<'a>(of: &'a Coordinate, solutions: &Solutions) -> Interruptible<Minimal<'a>> {
        // The polynomial of the piece is irreducible, so the resultant is a power of that one, times its content.
        let multiple = match solutions {
            Solutions::Roots(roots) if of.relation.contains(roots.var) => {
                roots.poly.resultant(&of.relation, roots.var)?
            }
            Solutions::Infinite => return Err(Stop::Exhausted),
            _ => of.relation.clone(),
        };
        let factors = multiple.factor()?.factors.into_iter().map(|(factor, _)| factor);
        let poly = factors.filter(|factor| factor.contains(of.name)).exactly_one();
        let poly = poly.map_err(|_| Stop::Exhausted)?;
        let poly = poly.substitute(of.name, &Poly::var(of.unknown), &Poly::one())?;
        Ok(Minimal { of, discriminant: poly.discriminant(of.unknown)?, poly })
    }

    /// Which of the distinct roots is the coordinate of the solution at `point`.
    fn index_at(&self, point: &Model) -> Interruptible<usize> {
        if self.discriminant.sign_at(point)? == Sign::Zero {
            return self.index_by_bisection(point);
        }
        let roots = self.poly.roots_at(self.of.unknown, point)?.expect("there is no content");
        let between = gaps(&roots)?.into_iter().take(roots.len()).skip(1);
        let mut sides = between.map(|gap| self.side(&self.with_name(point, gap)));
        sides.fold_ok(0, |index, side| index + usize::from(side == Sign::Negative))
    }

    /// The same by Tarski queries. To isolate a multiple root would take a gcd over the field of the parameter.
    fn index_by_bisection(&self, point: &Model) -> Interruptible<usize> {
        let Coordinate { unknown, name, .. } = *self.of;
        let mut coefficients = self.poly.coefficients(unknown);
        while coefficients[coefficients.len() - 1].sign_at(point)? == Sign::Zero {
            coefficients.pop();
        }
        let poly = Poly::from_coefficients(unknown, &coefficients);
        let all = query(&poly, &Poly::one(), unknown)?.value_at(point)?;
        let balance = query(&poly, &(&Poly::var(name) - &Poly::var(unknown)), unknown)?;
        let at = |value: &Rat| self.with_name(point, value.clone().into());
        // Twice the number of roots below the value, and one for a root at it.
        let rank = |value: &Rat| Ok((all + balance.value_at(&at(value))?) as usize);
        let (mut low, mut high) = (-Rat::ONE, Rat::ONE);
        while self.side(&at(&low))? != Sign::Negative || self.side(&at(&high))? != Sign::Positive {
            (low, high) = (&low + &low, &high + &high);
        }
        let mut ranks = [rank(&low)?, rank(&high)?];
        while ranks[1] - ranks[0] > 2 {
            let middle = (&low + &high) / Rat::from(2);
            match self.side(&at(&middle))? {
                Sign::Zero => return Ok(rank(&middle)? / 2),
                Sign::Negative => (ranks[0], low) = (rank(&middle)?, middle),
                Sign::Positive => (ranks[1], high) = (rank(&middle)?, middle),
            }
        }
        Ok(ranks[0] / 2)
    }

    fn with_name(&self, point: &Model, value: Real) -> Model {
        let mut point = point.clone();
        point.set_real(self.of.name, value);
        point
    }

    /// The sign of the value that `point` has for the name, less the coordinate.
    fn side(&self, point: &Model) -> Interruptible<Sign> {
        let Coordinate { name, relation, .. } = self.of;
        Ok(relation.sign_at(point)? * relation.coefficient(*name, 1).sign_at(point)?)
    }
}

//! Cells and samples in terms of the variables of a formula, and not of levels.

use itertools::Itertools;

use super::{Bound, Factor, Level, Sample, SymbolicInterval};
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::unmetered;
use crate::formula::commentary::{Names, conjunction, relation};
use crate::formula::{Constraint, Formula, Formulas};

/// States that `var`, less the real root of `poly` at `index`, has a sign in `signs`.
#[derive(Clone, Debug)]
pub struct Side {
    pub var: Var,
    pub poly: Poly,
    pub index: usize,
    pub signs: SignSet,
}

/// The sides of a cell, lowest level first.
pub type Sides = Vec<Side>;

impl Side {
    /// The same without a root, if the polynomial is linear with a constant slope.
    fn as_constraint(&self) -> Option<Constraint> {
        let slope = self.poly.leading_coefficient(self.var);
        let poly =
            if slope.leading_sign() == Sign::Negative { -&self.poly } else { self.poly.clone() };
        (self.poly.degree(self.var) == 1 && slope.is_constant())
            .then_some(Constraint { poly, signs: self.signs })
    }

    pub fn formula(&self, formulas: &mut Formulas) -> Formula {
        match self.as_constraint() {
            Some(Constraint { poly, signs }) => formulas.constraint(&poly, signs),
            None => formulas.root(self.var, &self.poly, self.index, self.signs),
        }
    }

    pub fn describe(&self, names: &Names) -> String {
        if let Some(constraint) = self.as_constraint() {
            return names.constraint(&constraint);
        }
        let (var, poly) = (names.var(self.var), names.poly(&self.poly));
        format!("{var} {} root({poly}, {}, {var})", relation(self.signs), self.index + 1)
    }
}

pub fn describe_cell(sides: &[Side], names: &Names) -> String {
    conjunction(sides.iter().map(|side| side.describe(names)))
}

impl Sample<'_> {
    pub fn poly_of(&self, factor: Factor) -> Poly {
        self.projections.data(factor).poly.rename(|level| self.manner.var(level.index()))
    }

    /// It counts no work, so that keeping a cover changes no turn.
    pub fn sides(&self, intervals: impl IntoIterator<Item = SymbolicInterval>) -> Sides {
        let side = |Bound { root, closed }: Bound, open: SignSet| Side {
            var: self.manner.var(root.factor.level.index()),
            poly: self.poly_of(root.factor),
            index: root.index,
            signs: if closed { open | SignSet::ZERO } else { open },
        };
        let both = |interval: SymbolicInterval| match interval.is_section() {
            true => [interval.lower.map(|root| side(root, SignSet::EMPTY)), None],
            false => [
                interval.lower.map(|lower| side(lower, SignSet::POSITIVE)),
                interval.upper.map(|upper| side(upper, SignSet::NEGATIVE)),
            ],
        };
        unmetered(|| intervals.into_iter().flat_map(both).flatten().collect())
    }

    pub fn describe(&self, names: &Names) -> String {
        let values = self.coordinates().iter().enumerate();
        names.point(values.map(|(level, at)| (self.manner.var(level), &at.value)))
    }

    pub fn describe_level(&self, level: Level, names: &Names) -> String {
        names.var(self.manner.var(level.index()))
    }

    pub fn describe_factors(&self, factors: impl Iterator<Item = Factor>, names: &Names) -> String {
        format!("{{{}}}", factors.map(|factor| names.poly(&self.poly_of(factor))).join(", "))
    }
}

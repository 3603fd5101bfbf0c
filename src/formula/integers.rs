//! The variables that range over the integers.

use fixedbitset::FixedBitSet;

use super::{Formula, Formulas, Model};
use crate::algebra::{Monomial, Point, Poly, Var};

/// A set of variables. Formulas know nothing of it: only a search that is given it respects it.
#[derive(Clone, Debug, Default)]
pub struct Integers(FixedBitSet);

impl Integers {
    pub fn insert(&mut self, var: Var) {
        self.0.grow_and_insert(var.index());
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.contains(var.index())
    }

    pub fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.ones().map(Var::new)
    }

    /// Whether a monomial takes only integer values.
    pub fn cover_monomial(&self, monomial: &Monomial) -> bool {
        monomial.powers().iter().all(|power| self.contains(power.var))
    }

    /// The same for a polynomial.
    pub fn cover(&self, poly: &Poly) -> bool {
        poly.terms().iter().all(|term| self.cover_monomial(&term.monomial))
    }

    /// Those that are free in `formula`.
    pub fn within(&self, formulas: &Formulas, formula: Formula) -> Integers {
        let mut found = Integers::default();
        if !self.is_empty() {
            let free = formulas.free_variables(&[formula]).reals;
            free.into_iter().filter(|&var| self.contains(var)).for_each(|var| found.insert(var));
        }
        found
    }

    /// Whether `model` gives each of them an integer.
    pub fn admit(&self, model: &Model) -> bool {
        self.iter().all(|var| model.coordinate(var).is_integer())
    }
}

//! Signs, values and roots of polynomials at points with algebraic coordinates.

use std::sync::Arc;

use super::enclosure::Enclosure;
use super::estimate::Estimate;
use super::integer_roots::integer_roots;
use super::root::Root;
use super::tower::Tower;
use super::{Real, Value};
use crate::algebra::{Monomial, Poly, Rat, Sign, Term, Var};
use crate::budget::{Interruptible, spend};

/// Values for variables.
pub trait Point {
    fn coordinate(&self, var: Var) -> &Real;
}

impl Point for [Real] {
    fn coordinate(&self, var: Var) -> &Real {
        &self[var.index()]
    }
}

impl Poly {
    /// The exact sign at a point.
    pub fn sign_at(&self, point: &(impl Point + ?Sized)) -> Interruptible<Sign> {
        spend(1)?;
        if let Some(sign) = Estimate::of_poly(self, |var| point.coordinate(var).estimate()).sign() {
            return Ok(sign);
        }
        if self.is_rational_at(None, point) {
            let value =
                self.specialize_to_dense(None, |var| point.coordinate(var).as_rational())?;
            return Ok(value.first().map_or(Sign::Zero, Sign::of_int));
        }
        let (mut tower, poly) = self.over_tower(None, point)?;
        tower.sign(&poly)
    }

    /// The exact value at a point.
    pub fn value_at(&self, point: &(impl Point + ?Sized)) -> Interruptible<Real> {
        if self.is_rational_at(None, point) {
            return self.rational_value_at(point).map(Real::from);
        }
        let value = Var::new(self.main_var().map_or(0, |var| var.index() + 1));
        let roots = (&Poly::var(value) - self).roots_at(value, point)?;
        Ok(roots.and_then(|mut roots| roots.pop()).expect("a monic linear polynomial has a root"))
    }

    /// The distinct real roots in `var`, ascending, with the other variables taken from `point`;
    /// `None` if the polynomial is nullified there. The coordinate of `var` is not read.
    pub fn roots_at(
        &self,
        var: Var,
        point: &(impl Point + ?Sized),
    ) -> Interruptible<Option<Vec<Real>>> {
        if self.is_rational_at(Some(var), point) {
            let value = |var| point.coordinate(var).as_rational();
            let poly = self.specialize_to_dense(Some(var), value)?;
            return if poly.is_empty() { Ok(None) } else { integer_roots(poly).map(Some) };
        }
        let (mut tower, poly) = self.over_tower(Some(var), point)?;
        tower.roots_of(poly)
    }

    fn is_rational_at(&self, free: Option<Var>, point: &(impl Point + ?Sized)) -> bool {
        let mut powers = self.terms().iter().flat_map(|term| term.monomial.powers());
        powers.all(|p| Some(p.var) == free || point.coordinate(p.var).as_rational().is_some())
    }

    fn rational_value_at(&self, point: &(impl Point + ?Sized)) -> Interruptible<Rat> {
        // One more variable, which stays free, reveals the factor that clears the denominators.
        let unit = Var::new(self.main_var().map_or(0, |var| var.index() + 1));
        let marker = Term { monomial: Monomial::power(unit, 1), coefficient: 1.into() };
        let marked = Poly::from_sorted([marker].into_iter().chain(self.terms().iter().cloned()));
        let line =
            marked.specialize_to_dense(Some(unit), |var| point.coordinate(var).as_rational())?;
        Ok(Rat::from_parts_signed(line[0].clone(), line[1].clone()))
    }

    /// The tower of the irrational coordinates, and a positive multiple of this polynomial over it.
    fn over_tower(
        &self,
        free: Option<Var>,
        point: &(impl Point + ?Sized),
    ) -> Interruptible<(Tower, Poly)> {
        let fixed = |var| (Some(var) != free).then(|| point.coordinate(var));
        let root = |var| -> Option<&Arc<Root>> {
            match &fixed(var)?.0 {
                Value::Irrational(root) => Some(root),
                Value::Rational(_) => None,
            }
        };
        let poly = self.specialize(|var| fixed(var)?.as_rational())?;
        let tower = Tower::new(poly.vars().into_iter().filter_map(root));
        let poly = poly.rename(|var| root(var).map_or(tower.free_var(), |root| tower.var(root)));
        Ok((tower, poly))
    }
}

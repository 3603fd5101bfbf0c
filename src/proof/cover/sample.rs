//! A point that grows and shrinks by one coordinate, with the signs and roots that are known there.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::factors::{Factor, Factors, Product};
use super::halt::{Checkable, within_degree};
use crate::algebra::{Point, Real, Sign, Var};
use crate::budget::spend;

/// Distinct and ascending. `None` for a factor that is nullified.
pub type Roots = Option<Rc<[Real]>>;

/// The root of a factor at a position, from 0, and its value over the sample.
#[derive(Clone)]
pub struct End {
    pub factor: Factor,
    pub index: usize,
    pub value: Real,
}

/// What depends on the coordinates up to one level.
#[derive(Default)]
struct Known {
    signs: FxHashMap<Factor, Sign>,
    roots: FxHashMap<(Factor, Var), Roots>,
}

struct Coordinates(Vec<(Var, Real)>);

impl Point for Coordinates {
    fn coordinate(&self, var: Var) -> &Real {
        &self.0.iter().find(|(other, _)| *other == var).expect("the variable has a value").1
    }
}

pub struct Sample<'a> {
    pub factors: &'a mut Factors,
    coordinates: Coordinates,
    /// For each coordinate that may be irrational, the factor of which it is a root.
    origins: Vec<Option<Factor>>,
    /// One more than there are coordinates.
    known: Vec<Known>,
    /// So many of the first coordinates are sections, which leave a single point.
    isolated: usize,
}

impl<'a> Sample<'a> {
    pub fn new(factors: &'a mut Factors) -> Self {
        let (coordinates, known) = (Coordinates(Vec::new()), vec![Known::default()]);
        Sample { factors, coordinates, origins: Vec::new(), known, isolated: 0 }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.coordinates.0.iter().map(|&(var, _)| var)
    }

    /// How many coordinates it takes to have all of `vars`, if there are so many.
    pub fn level(&self, vars: &[Var]) -> Option<usize> {
        let position = |&var: &Var| self.vars().position(|other| other == var);
        vars.iter().try_fold(0, |level, var| Some(level.max(position(var)? + 1)))
    }

    /// Whether its cell is the point alone, so that nothing needs to be projected.
    pub fn is_isolated(&self) -> bool {
        self.isolated == self.coordinates.0.len()
    }

    pub fn push(&mut self, var: Var, value: Real, origin: Option<Factor>, is_section: bool) {
        self.origins.push(origin.filter(|_| value.as_rational().is_none()));
        self.isolated += usize::from(is_section && self.is_isolated());
        self.coordinates.0.push((var, value));
        self.known.push(Known::default());
    }

    pub fn pop(&mut self) {
        self.coordinates.0.pop();
        self.origins.pop();
        self.known.pop();
        self.isolated = self.isolated.min(self.coordinates.0.len());
    }

    /// The level of the last variable of `factor`, other than `free`.
    fn last_level(&self, factor: Factor, free: Option<Var>) -> usize {
        let is_used = |&(var, _): &(Var, Real)| Some(var) != free && self.factors.has(factor, var);
        self.coordinates.0.iter().rposition(is_used).map_or(0, |position| position + 1)
    }

    /// The degree of `factor`, times those of the irrational coordinates on which it rests.
    fn norm_degree(&self, factor: Factor, var: Var) -> u32 {
        let (mut degree, mut used) = (self.factors.poly(factor).degree(var), vec![factor]);
        for (&(other, _), &origin) in self.coordinates.0.iter().zip(&self.origins).rev() {
            if let Some(origin) = origin
                && used.iter().any(|&user| self.factors.has(user, other))
            {
                degree = degree.saturating_mul(self.factors.poly(origin).degree(other));
                used.push(origin);
            }
        }
        degree
    }

    pub fn roots(&mut self, factor: Factor, var: Var) -> Checkable<Roots> {
        spend(5)?;
        let level = self.last_level(factor, Some(var));
        if let Some(known) = self.known[level].roots.get(&(factor, var)) {
            return Ok(known.clone());
        }
        within_degree(self.norm_degree(factor, var))?;
        let roots: Roots =
            self.factors.poly(factor).roots_at(var, &self.coordinates)?.map(Rc::from);
        self.known[level].roots.insert((factor, var), roots.clone());
        Ok(roots)
    }

    /// The same, each with its factor and its position.
    pub fn ends(&mut self, factor: Factor, var: Var) -> Checkable<Option<Vec<End>>> {
        let end = |(index, root): (usize, &Real)| End { factor, index, value: root.clone() };
        Ok(self.roots(factor, var)?.map(|roots| roots.iter().enumerate().map(end).collect()))
    }

    pub fn sign(&mut self, product: &Product) -> Checkable<Sign> {
        let mut sign = product.sign;
        for &(factor, exponent) in &product.powers {
            sign = sign * self.sign_of_factor(factor)?.pow(exponent);
        }
        Ok(sign)
    }

    fn sign_of_factor(&mut self, factor: Factor) -> Checkable<Sign> {
        spend(3)?;
        let level = self.last_level(factor, None);
        if let Some(&known) = self.known[level].signs.get(&factor) {
            return Ok(known);
        }
        let (var, value) = &self.coordinates.0[level - 1];
        let roots = self.known[self.last_level(factor, Some(*var))].roots.get(&(factor, *var));
        let is_root = |roots: &Rc<[Real]>| roots.iter().any(|root| root.is_identical(value));
        let sign = match roots.is_some_and(|roots| roots.as_ref().is_none_or(is_root)) {
            true => Sign::Zero,
            false => self.factors.poly(factor).sign_at(&self.coordinates)?,
        };
        self.known[level].signs.insert(factor, sign);
        Ok(sign)
    }
}

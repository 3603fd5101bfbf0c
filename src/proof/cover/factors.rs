//! Irreducible polynomials, and what has been computed of them. It serves all orders, and outlives a stop.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::halt::{Checkable, within_degree};
use crate::algebra::{Poly, Sign, Var};
use crate::budget::spend;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Factor(usize);

/// A polynomial, up to a positive number.
pub struct Product {
    pub sign: Sign,
    pub powers: Vec<(Factor, u32)>,
}

#[derive(Default)]
pub struct Factors {
    polys: IndexSet<Poly, FxBuildHasher>,
    vars: Vec<Vec<Var>>,
    products: FxHashMap<Poly, Rc<Product>>,
    eliminants: FxHashMap<(Factor, Factor, Var), Rc<Product>>,
}

impl Factors {
    pub fn poly(&self, factor: Factor) -> &Poly {
        &self.polys[factor.0]
    }

    pub fn vars(&self, factor: Factor) -> &[Var] {
        &self.vars[factor.0]
    }

    pub fn has(&self, factor: Factor, var: Var) -> bool {
        self.vars(factor).contains(&var)
    }

    /// The cheaper of two factors is the better end of a cell.
    pub fn cost(&self, factor: Factor, var: Var) -> (u32, u32, usize) {
        let poly = self.poly(factor);
        (poly.degree(var), poly.total_degree(), poly.terms().len())
    }

    pub fn factorize(&mut self, poly: &Poly) -> Checkable<Rc<Product>> {
        spend(5 + 2 * poly.terms().len())?;
        if let Some(known) = self.products.get(poly) {
            return Ok(known.clone());
        }
        let (found, mut powers) = (poly.factor()?, Vec::new());
        for (factor, exponent) in found.factors {
            let (index, is_new) = self.polys.insert_full(factor);
            self.vars.extend(is_new.then(|| self.polys[index].vars()));
            powers.push((Factor(index), exponent));
        }
        let product = Rc::new(Product { sign: Sign::of_int(&found.unit), powers });
        self.products.insert(poly.clone(), product.clone());
        Ok(product)
    }

    pub fn coefficient(&mut self, of: Factor, var: Var, power: u32) -> Checkable<Rc<Product>> {
        self.factorize(&self.poly(of).coefficient(var, power))
    }

    /// The resultant of two factors, or the discriminant of one.
    pub fn eliminant(&mut self, a: Factor, b: Factor, var: Var) -> Checkable<Rc<Product>> {
        let key = (a.min(b), a.max(b), var);
        if let Some(known) = self.eliminants.get(&key) {
            return Ok(known.clone());
        }
        let (f, g) = (self.poly(a), self.poly(b));
        for &kept in self.vars(a).iter().chain(self.vars(b)).filter(|&&kept| kept != var) {
            within_degree(f.degree(var) * g.degree(kept) + g.degree(var) * f.degree(kept))?;
        }
        let poly = if a == b { f.discriminant(var)? } else { f.resultant(g, var)? };
        let product = self.factorize(&poly)?;
        self.eliminants.insert(key, product.clone());
        Ok(product)
    }
}

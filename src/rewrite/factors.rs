//! Remembers how polynomials split into factors, and into sums of squares.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atoms::weight;
use crate::algebra::{Int, Poly, Sign};
use crate::budget::{Interruptible, charge, with_work_limit};
use crate::rewrite::tuning::{FACTOR_WORK, SQUARES_WEIGHT};

/// Normalized polynomials, with their exponents.
pub type Product = Arc<[(Poly, u32)]>;

#[derive(Debug, Default)]
pub struct Factors {
    products: FxHashMap<Poly, Product>,
    squares: FxHashMap<Poly, Option<Arc<[Poly]>>>,
}

impl Factors {
    /// The factors of a polynomial that is not zero, up to a constant with its leading sign.
    pub fn of(&mut self, poly: &Poly) -> Interruptible<Product> {
        charge(10 + 4 * poly.terms().len());
        if poly.is_constant() {
            return Ok(Product::default());
        }
        let poly = poly.normalized();
        if poly.is_linear() {
            return Ok([(poly, 1)].into());
        }
        if let Some(product) = self.products.get(&poly) {
            return Ok(product.clone());
        }
        let found = with_work_limit(FACTOR_WORK, || poly.factor())?;
        let product: Product = found.map_or_else(|| vec![(poly.clone(), 1)], |f| f.factors).into();
        for (factor, _) in product.iter() {
            self.products.insert(factor.clone(), [(factor.clone(), 1)].into());
        }
        self.products.insert(poly, product.clone());
        Ok(product)
    }

    /// The product of `polys`, which will not have to be factored again.
    pub fn multiply(&mut self, polys: &[Poly]) -> Interruptible<Poly> {
        let product = polys.iter().try_fold(Poly::one(), |product, poly| product.mul(poly))?;
        if !product.is_constant() {
            let mut exponents: BTreeMap<Poly, u32> = BTreeMap::new();
            for poly in polys {
                for (factor, exponent) in self.of(poly)?.iter() {
                    *exponents.entry(factor.clone()).or_default() += exponent;
                }
            }
            self.products.entry(product.normalized()).or_insert(exponents.into_iter().collect());
        }
        Ok(product)
    }

    /// Polynomials whose squares, with positive weights, sum to the normalized `poly`, if some are found.
    pub fn squares(&mut self, poly: &Poly) -> Interruptible<Option<Arc<[Poly]>>> {
        let lead = poly.terms()[0].monomial.powers();
        if lead.iter().any(|power| power.exponent % 2 == 1) || weight(poly) > SQUARES_WEIGHT {
            return Ok(None);
        }
        if !self.squares.contains_key(poly) {
            self.squares.insert(poly.clone(), complete_squares(poly)?.map(Arc::from));
        }
        Ok(self.squares[poly].clone())
    }
}

/// Applies `4a(ax² + bx + c) = (2ax + b)² + (4ac - b²)` for constants `a > 0`, until only even terms are left.
/// Of such a term it gives the monomial, which has the same zeros as its root.
fn complete_squares(poly: &Poly) -> Interruptible<Option<Vec<Poly>>> {
    let mut squares = Vec::new();
    let mut rest = poly.clone();
    while weight(&rest) <= SQUARES_WEIGHT {
        let is_even = rest.terms().iter().all(|term| {
            Sign::of_int(&term.coefficient) == Sign::Positive
                && term.monomial.powers().iter().all(|power| power.exponent % 2 == 0)
        });
        if is_even {
            squares.extend(rest.terms().iter().map(|at| Poly::term(Int::ONE, at.monomial.clone())));
            return Ok(Some(squares));
        }
        let is_pivot = |&var: &_| rest.degree(var) == 2 && rest.coefficient(var, 2).is_constant();
        let Some(var) = rest.vars().into_iter().find(is_pivot) else { break };
        let [c, b, a] = [0, 1, 2].map(|exponent| rest.coefficient(var, exponent));
        if a.leading_sign() == Sign::Negative {
            break;
        }
        squares.push(rest.derivative(var));
        let scaled = &c.scale(&(a.constant_term() * 4)) - &b.mul(&b)?;
        let content = scaled.content();
        rest = scaled.map_coefficients(|coefficient| coefficient / &content);
    }
    Ok(None)
}

//! From polynomials to their real roots, and back.

use std::cmp::Ordering;

use crate::algebra::{Poly, Rat, Real, Var};
use crate::budget::Interruptible;
use crate::formula::Model;

/// A root, with a polynomial that has it and its position among the roots of that one.
#[derive(Clone, Debug)]
pub struct Root {
    pub value: Real,
    pub poly: Poly,
    pub index: usize,
}

/// The distinct roots in `var`, with the other variables taken from `point`.
pub fn distinct_roots(polys: &[Poly], var: Var, point: &Model) -> Interruptible<Vec<Root>> {
    let mut sorted: Vec<Root> = Vec::new();
    for poly in polys {
        let mut at = 0;
        for (index, value) in poly.roots_at(var, point)?.into_iter().flatten().enumerate() {
            let mut order = Ordering::Less;
            while at < sorted.len() && order.is_lt() {
                order = sorted[at].value.compare(&value)?;
                at += usize::from(order.is_lt());
            }
            if order.is_ne() {
                sorted.insert(at, Root { value, poly: poly.clone(), index });
            }
        }
    }
    Ok(sorted)
}

/// A positive multiple of `var - value`.
pub fn offset(var: Var, value: &Rat) -> Poly {
    Poly::from_coefficients(
        var,
        &[Poly::constant(-value.numerator()), Poly::constant(value.denominator().clone())],
    )
}

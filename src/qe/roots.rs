//! The real roots of several polynomials, in order.

use crate::algebra::{Poly, Real, Var, insert_distinct};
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
        for (index, value) in poly.roots_at(var, point)?.into_iter().flatten().enumerate() {
            let root = Root { value, poly: poly.clone(), index };
            insert_distinct(&mut sorted, root, |a, b| a.value.compare(&b.value))?;
        }
    }
    Ok(sorted)
}

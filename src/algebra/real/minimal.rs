//! Minimal polynomials over the rationals, which are computed only on demand.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::field_element::minimal_polynomial;
use super::integer_roots::integer_roots;
use super::root::{Conjugates, Root, parametrisation};
use super::tower::Tower;
use super::{MinimalRoot, Value};
use crate::algebra::dense::Dense;
use crate::algebra::resultant::pseudo_divide;
use crate::algebra::tuning::EXPANDED_DEGREE;
use crate::algebra::{Poly, Var};
use crate::budget::Interruptible;

/// The root must be irrational.
pub fn minimal_root(root: &Arc<Root>) -> Interruptible<&MinimalRoot> {
    if let Some(minimal) = root.minimal.get() {
        return Ok(minimal);
    }
    let factors = factors(root)?;
    let mut candidates = Vec::new();
    for Conjugates { poly, roots } in &factors {
        candidates.extend(roots.iter().enumerate().map(|(index, root)| (poly, index, root)));
    }
    let mut accuracy = 0;
    while candidates.len() > 1 {
        let own = root.refined(accuracy)?;
        let mut remaining = Vec::new();
        for candidate in candidates {
            let bracket = candidate.2.refined(accuracy)?;
            if !bracket.is_below(&own) && !own.is_below(&bracket) {
                remaining.push(candidate);
            }
        }
        (candidates, accuracy) = (remaining, 2 * accuracy + 20);
    }
    let (factor, index, _) = candidates.pop().expect("the eliminant has the root");
    if root.parents().is_empty() {
        root.record_divisor(factor.iter().cloned().map(Poly::constant).collect());
    }
    Ok(root.minimal.get_or_init(|| MinimalRoot { coefficients: factor.to_vec(), index }))
}

/// Irreducible polynomials, one of which has the root.
fn factors(root: &Arc<Root>) -> Interruptible<Vec<Conjugates>> {
    let shared = root.as_coordinate().and_then(|coordinate| coordinate.conjugates.as_deref());
    if let Some(known) = shared.and_then(OnceLock::get) {
        return Ok(vec![known.clone()]);
    }
    let Some(minimal) = in_field_of_solution(root)? else {
        let factors = eliminant(root)?.normalized().factor()?.into_iter().map(|(factor, _)| factor);
        return factors.filter(|factor| factor.degree() > 1).map(conjugates).collect();
    };
    let found = conjugates(minimal)?;
    if let Some(shared) = shared {
        _ = shared.set(found.clone());
    }
    Ok(vec![found])
}

/// The minimal polynomial, if the root is a rational function of the coordinates of one solution.
fn in_field_of_solution(root: &Arc<Root>) -> Interruptible<Option<Dense>> {
    if root.as_coordinate().is_none()
        && root.parents().iter().all(|parent| parent.as_coordinate().is_none())
    {
        return Ok(None);
    }
    let mut tower = Tower::new([root]);
    let own = tower.var(root);
    // It vanishes where the free variable is the root.
    let mut poly = &Poly::var(tower.free_var()) - &Poly::var(own);
    for var in (0..=own.index()).rev().map(Var::new) {
        let parts = [0, 1].map(|exponent| poly.coefficient(tower.free_var(), exponent));
        let vars = parts.iter().flat_map(Poly::vars).sorted().dedup().collect_vec();
        let degree = parts[0].total_degree().max(parts[1].total_degree());
        if degree <= EXPANDED_DEGREE
            && let Some(points) = parametrisation(tower.roots(), &vars)
        {
            let [a, b] = parts.map(|part| points.numerator_of(&part, degree));
            return minimal_polynomial(&a?, &b?, &points.eliminant).map(Some);
        } else if poly.contains(var) && tower.definition(var).degree(var) > 1 {
            break;
        }
        poly = tower.reduce_by(poly, var)?;
    }
    Ok(None)
}

fn conjugates(poly: Dense) -> Interruptible<Conjugates> {
    let roots = integer_roots(poly.clone())?.into_iter().filter_map(|real| match real.0 {
        Value::Irrational(root) => Some(root),
        Value::Rational(_) => None,
    });
    Ok(Conjugates { poly, roots: roots.collect() })
}

/// A non-zero integer polynomial that has the root.
fn eliminant(root: &Arc<Root>) -> Interruptible<Dense> {
    let mut tower = Tower::new([root]);
    let own = tower.var(root);
    let mut poly = tower.definition(own);
    for var in (0..own.index()).rev().map(Var::new) {
        poly = tower.reduce_below(poly, Var::new(var.index() + 1))?;
        if poly.contains(var) {
            poly = tower.eliminate(&poly, var, own)?;
        }
    }
    Ok(Dense::from_poly(&poly))
}

impl Tower {
    /// Eliminates `var` from `poly`, keeping its roots in `kept`. The leading coefficient in `kept`
    /// does not vanish here, neither before nor after.
    fn eliminate(&mut self, poly: &Poly, var: Var, kept: Var) -> Interruptible<Poly> {
        loop {
            let definition = self.definition(var);
            let norm = self.trimmed(poly.resultant(&definition, var)?.coefficients(kept))?;
            if !norm.is_empty() {
                let norm = Poly::from_coefficients(kept, &norm).primitive_in(kept)?;
                return self.without_repeated_factors(&norm, kept);
            }
            // The polynomial is nullified at a conjugate point. There its leading coefficient
            // vanishes, so the definition can shed that conjugate.
            let leading = self.trimmed(poly.leading_coefficient(kept).coefficients(var))?;
            let definition = definition.coefficients(var);
            let conjugates = self.gcd(&definition, &leading)?;
            self.lower_definition(var, &pseudo_divide(&definition, &conjugates)?)?;
        }
    }

    fn without_repeated_factors(&self, poly: &Poly, var: Var) -> Interruptible<Poly> {
        poly.divide_exactly(&poly.gcd(&poly.derivative(var))?)
    }
}

//! Rescales the variables, so that the terms of each constraint have like coefficients. The path of
//! the semidefinite solver starts as if all variables were about one.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use itertools::Itertools;

use crate::algebra::{Poly, Term, Var};
use crate::budget::{Interruptible, spend};
use crate::theory::tuning::{BALANCING_SWEEPS, LEAST_SHIFT};

/// For each variable, the power of two that is its new unit.
pub struct Units(BTreeMap<Var, i64>);

impl Units {
    /// Least squares over the lengths of the coefficients, by the method of Gauss and Seidel.
    pub fn balancing(polys: &[&Poly]) -> Interruptible<Units> {
        let mut shifts: BTreeMap<Var, f64> =
            polys.iter().flat_map(|poly| poly.vars()).map(|var| (var, 0.0)).collect();
        for (_, var) in
            (0..BALANCING_SWEEPS).cartesian_product(shifts.keys().copied().collect_vec())
        {
            let (mut slope, mut curvature) = (0.0, 0.0);
            for poly in polys.iter().filter(|poly| poly.contains(var)) {
                spend(4 * poly.terms().len())?;
                let size = |term: &Term| {
                    let shift = term
                        .monomial
                        .powers()
                        .iter()
                        .map(|of| f64::from(of.exponent) * shifts[&of.var]);
                    term.coefficient.bit_len() as f64 + shift.sum::<f64>()
                };
                let count = poly.terms().len() as f64;
                let mean = poly
                    .terms()
                    .iter()
                    .map(|term| f64::from(term.monomial.degree(var)))
                    .sum::<f64>()
                    / count;
                for term in poly.terms() {
                    let offset = f64::from(term.monomial.degree(var)) - mean;
                    (slope, curvature) =
                        (slope + offset * size(term) / count, curvature + offset * offset / count);
                }
            }
            shifts.entry(var).and_modify(|shift| *shift -= slope / curvature.max(1e-9));
        }
        let rounded = |shift: f64| {
            if shift.abs() < LEAST_SHIFT { 0 } else { shift.clamp(-200.0, 200.0).round() as i64 }
        };
        Ok(Units(shifts.into_iter().map(|(var, shift)| (var, rounded(shift))).collect()))
    }

    pub fn shift(&self, var: Var) -> i64 {
        self.0.get(&var).copied().unwrap_or(0)
    }

    /// A positive multiple of `poly` in the new units.
    pub fn apply(&self, poly: &Poly) -> Poly {
        let shift = |term: &Term| {
            let powers = term.monomial.powers().iter();
            powers.map(|of| i64::from(of.exponent) * self.shift(of.var)).sum::<i64>()
        };
        let least = poly.terms().iter().map(shift).min().unwrap_or(0);
        Poly::from_terms(poly.terms().iter().map(|term| Term {
            monomial: term.monomial.clone(),
            coefficient: &term.coefficient << (shift(term) - least) as usize,
        }))
    }
}

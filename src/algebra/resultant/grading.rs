//! Weights under which both polynomials are homogeneous. So is their resultant, whose exponent of
//! one variable then follows from the others.

use super::bounds::gcd;
use crate::algebra::{Monomial, Poly, Power, Var};

/// Larger weights are given up, so that no sum overflows.
const MAX_WEIGHT: i128 = 1 << 20;

pub struct Grading {
    /// The variable that follows from the others. No other grading of the same list weighs it.
    pub dependent: Var,
    weights: Vec<(Var, i128)>,
    /// The weight of every monomial of the resultant.
    total: i128,
}

impl Grading {
    /// The power of the dependent variable that goes with `others` in the resultant.
    pub fn complete(&self, others: &Monomial) -> Power {
        let (mut rest, mut own) = (self.total, 1);
        for &(var, weight) in &self.weights {
            if var == self.dependent {
                own = weight;
            } else {
                rest -= weight * i128::from(others.degree(var));
            }
        }
        Power { var: self.dependent, exponent: (rest / own) as u32 }
    }
}

/// Independent gradings over `vars`, of which the later ones are the first to become dependent.
pub fn gradings(f: &[Poly], g: &[Poly], vars: &[Var]) -> Vec<Grading> {
    // Weights for the eliminated variable and for `vars`, each list with a position that only it weighs.
    let unit = |own: usize| (own, (0..=vars.len()).map(|i| i128::from(i == own)).collect());
    let mut basis: Vec<(usize, Vec<i128>)> = (0..=vars.len()).map(unit).collect();
    let weigh = |weights: &[i128], (power, monomial): (usize, &Monomial)| {
        let parts =
            vars.iter().zip(&weights[1..]).map(|(&v, w)| w * i128::from(monomial.degree(v)));
        weights[0] * power as i128 + parts.sum::<i128>()
    };
    for poly in [f, g] {
        let Some(first) = monomials(poly).next() else { return Vec::new() };
        for monomial in monomials(poly) {
            let defect = |weights: &[i128]| weigh(weights, monomial) - weigh(weights, first);
            let Some(broken) = basis.iter().position(|(_, weights)| defect(weights) != 0) else {
                continue;
            };
            let (_, pivot) = basis.remove(broken);
            for (_, weights) in &mut basis {
                let (own, other) = (defect(weights), defect(&pivot));
                weights.iter_mut().zip(&pivot).for_each(|(w, p)| *w = *w * other - p * own);
                if weights.iter().any(|weight| weight.abs() > MAX_WEIGHT) {
                    return Vec::new();
                }
                let common = weights.iter().fold(0, |c, w| gcd(c, w.unsigned_abs() as usize));
                weights.iter_mut().for_each(|weight| *weight /= common as i128);
            }
        }
    }
    let (m, n) = (f.len() as i128 - 1, g.len() as i128 - 1);
    let grading = |(own, weights): (usize, Vec<i128>)| {
        let weight = |poly| monomials(poly).next().map_or(0, |first| weigh(&weights, first));
        Grading {
            dependent: vars[own - 1],
            total: n * weight(f) + m * weight(g) - m * n * weights[0],
            weights: vars.iter().copied().zip(weights[1..].iter().copied()).collect(),
        }
    };
    basis.into_iter().filter(|(own, _)| *own > 0).map(grading).collect()
}

/// The monomials, each with the exponent of the eliminated variable.
fn monomials(poly: &[Poly]) -> impl Iterator<Item = (usize, &Monomial)> {
    poly.iter().enumerate().flat_map(|(i, c)| c.terms().iter().map(move |term| (i, &term.monomial)))
}

//! Positivstellensatz certificates, and their exact check. Nothing else in `sos` has to be trusted.

use dashu_base::BitTest;
use faer::{Mat, Side};
use itertools::Itertools;

use super::rounding::Gram;
use crate::algebra::{Int, Poly, Sign, SignSet, Term, scaled_float};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;

/// `cofactor · Π constraints · bᵀ Q b`.
#[derive(Clone, Debug)]
pub struct Summand {
    /// Positions of constraints.
    pub factors: Vec<usize>,
    /// Any polynomial if a factor is an equation, and otherwise a constant.
    pub cofactor: Poly,
    pub basis: Vec<Poly>,
    pub gram: Gram,
}

/// Whether the summands add up to zero, although at a solution none is negative and one is positive.
pub fn refutes(summands: &[Summand], constraints: &[Constraint]) -> Interruptible<bool> {
    let (mut terms, mut has_positive) = (Vec::new(), false);
    for Summand { factors, cofactor, basis, gram } in summands {
        if !gram.iter().map(Vec::len).eq(1..=basis.len()) {
            return Ok(false);
        }
        let (multiplier, signs) = product(factors, cofactor, constraints)?;
        if signs != SignSet::ZERO
            && (signs.contains(Sign::Negative) || !is_positive_definite(gram)?)
        {
            return Ok(false);
        }
        has_positive |= signs == SignSet::POSITIVE && has_no_zero_off(basis, &multiplier);
        terms.extend_from_slice(multiplier.mul(&quadratic_form(gram, basis)?)?.terms());
    }
    Ok(has_positive && Poly::from_terms(terms).is_zero())
}

/// The product of `cofactor` and some constraints, and the signs that it can have at a solution.
pub fn product(
    factors: &[usize],
    cofactor: &Poly,
    constraints: &[Constraint],
) -> Interruptible<(Poly, SignSet)> {
    let own = if cofactor.is_constant() { cofactor.leading_sign().into() } else { SignSet::ANY };
    factors.iter().try_fold((cofactor.clone(), own), |(poly, signs), &at| {
        Ok((poly.mul(&constraints[at].poly)?, signs * constraints[at].signs))
    })
}

/// Whether it is plain that `multiplier` vanishes wherever all of `basis` does.
pub fn has_no_zero_off(basis: &[Poly], multiplier: &Poly) -> bool {
    let monomials = basis.iter().filter_map(|poly| poly.terms().iter().exactly_one().ok());
    let divides = |own: &Term, term: &Term| {
        own.monomial.powers().iter().all(|of| term.monomial.degree(of.var) > 0)
    };
    !basis.is_empty()
        && multiplier.terms().iter().all(|term| monomials.clone().any(|own| divides(own, term)))
}

fn quadratic_form(gram: &Gram, basis: &[Poly]) -> Interruptible<Poly> {
    let mut terms = Vec::new();
    for (j, (row, left)) in gram.iter().zip(basis).enumerate() {
        spend(20 * row.len())?;
        let parts = row.iter().zip(basis).enumerate();
        let right = parts.flat_map(|(i, (entry, poly))| {
            poly.scale(&(entry << usize::from(i != j))).terms().to_vec()
        });
        terms.extend_from_slice(left.mul(&Poly::from_terms(right))?.terms());
    }
    Ok(Poly::from_terms(terms))
}

/// Floats propose a factor `L`, and `Q - L Lᵀ` must have a dominant diagonal (Gershgorin).
fn is_positive_definite(gram: &Gram) -> Interruptible<bool> {
    const BITS: usize = 56;
    let size = gram.len();
    spend(30 + size * size * (15 + size / 30))?;
    // The congruence by these powers of two brings the diagonal near to one.
    let halves = gram.iter().map(|row| row.last().map_or(0, Int::bit_len) / 2).collect_vec();
    let floats = Mat::from_fn(size, size, |i, j| {
        scaled_float(&gram[i.max(j)][i.min(j)], halves[i] + halves[j])
    });
    let least =
        floats.is_all_finite().then(|| floats.self_adjoint_eigenvalues(Side::Lower).ok()).flatten();
    let Some(&least) = least.as_ref().and_then(|values| values.first()) else { return Ok(false) };
    let shifted =
        Mat::from_fn(size, size, |i, j| floats[(i, j)] - if i == j { least / 2.0 } else { 0.0 });
    let Ok(cholesky) = shifted.llt(Side::Lower) else { return Ok(false) };
    let entry = |i, j| (cholesky.L()[(i, j)].clamp(-4.0, 4.0) * (1u64 << BITS) as f64) as i128;
    let factor = (0..size).map(|i| (0..=i).map(|j| entry(i, j)).collect_vec()).collect_vec();
    let mut margins = vec![Int::ZERO; size];
    for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let products = factor[i].iter().zip(&factor[j]).map(|(a, b)| a * b);
        let Some(square) = products.into_iter().try_fold(0, i128::checked_add) else {
            return Ok(false);
        };
        // The shift rounds down by less than one.
        let rest = ((&gram[i][j] << (2 * BITS)) >> (halves[i] + halves[j])) - square;
        if i == j {
            margins[i] += rest;
        } else {
            let size = rest.clone().max(-rest) + 1;
            margins[i] -= &size;
            margins[j] -= size;
        }
    }
    Ok(margins.iter().all(|margin| *margin > Int::ZERO))
}

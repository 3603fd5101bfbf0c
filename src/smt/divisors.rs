//! Equations of integers that say that a product is a constant, and so have a case for each of its divisors.

use dashu_base::UnsignedAbs;
use itertools::Itertools;

use super::tuning::LARGEST_TRIAL_DIVISOR;
use crate::algebra::{Int, Monomial, Poly, Var, content};
use crate::budget::{Interruptible, spend};

/// Systems of equations of lower degree, which together have the integer zeros of `poly`.
pub fn cases_by_divisors(poly: &Poly) -> Interruptible<Option<Vec<Vec<Poly>>>> {
    for factor in possible_factors(poly)? {
        let Some((multiple, constant)) = constant_remainder(poly, &factor)? else { continue };
        let Some(cofactor) = multiple.divide(&factor)?.filter(|own| !own.is_constant()) else {
            continue;
        };
        if constant.is_zero() {
            return Ok(Some(vec![vec![factor], vec![cofactor]]));
        }
        let Some(divisors) = divisors(&constant)? else { continue };
        let case = |divisor: Int| {
            vec![
                &cofactor + &Poly::constant(&constant / &divisor),
                &factor - &Poly::constant(divisor),
            ]
        };
        return Ok(Some(divisors.into_iter().flat_map(|own| [-&own, own]).map(case).collect()));
    }
    Ok(None)
}

fn factors(poly: &Poly) -> Interruptible<Vec<Poly>> {
    Ok(poly.factor()?.factors.into_iter().map(|(factor, _)| factor).collect())
}

/// Polynomials that may divide `poly` plus a constant: the factors of `poly` with and without its own constant, and
/// polynomials in a linear factor of its highest terms.
fn possible_factors(poly: &Poly) -> Interruptible<Vec<Poly>> {
    let mut found =
        [factors(poly)?, factors(&(poly - &Poly::constant(poly.constant_term())))?].concat();
    let (vars, degree) = (poly.vars(), poly.total_degree());
    let level = Var::new(vars.last().map_or(0, |var| var.index() + 1));
    let highest = poly.terms().iter().filter(|term| term.monomial.total_degree() == degree);
    for line in factors(&Poly::from_terms(highest.cloned()))?.into_iter().filter(Poly::is_linear) {
        // The levels of the line along which `poly` is constant.
        let var = line.main_var().expect("a factor is not constant");
        let numerator = &Poly::var(level) - &line.coefficient(var, 0);
        let along = poly.substitute(var, &numerator, &line.coefficient(var, 1))?;
        let mut coefficients =
            along.terms().iter().into_group_map_by(|term| term.monomial.without(level));
        coefficients.remove(&Monomial::one());
        let mut levels = Poly::zero();
        for (_, terms) in coefficients.into_iter().sorted() {
            let powers = terms.into_iter().map(|term| {
                Poly::term(
                    term.coefficient.clone(),
                    Monomial::power(level, term.monomial.degree(level)),
                )
            });
            levels = levels.gcd(&powers.fold(Poly::zero(), |sum, power| &sum + &power))?;
        }
        for own in factors(&levels)? {
            found.push(own.substitute(level, &line, &Poly::one())?.normalized());
        }
    }
    found.retain(|factor| factor.total_degree() < degree);
    Ok(found)
}

/// A multiple of `factor` and a constant whose sum is a multiple of `poly` by a number.
fn constant_remainder(poly: &Poly, factor: &Poly) -> Interruptible<Option<(Poly, Int)>> {
    let (lead, mut scaled, mut rest) = (&factor.terms()[0], poly.clone(), poly.clone());
    while !rest.is_constant() {
        spend(10)?;
        let first = &rest.terms()[0];
        let Some(monomial) = first.monomial.divide(&lead.monomial) else { return Ok(None) };
        let multiple = factor.mul(&Poly::term(first.coefficient.clone(), monomial))?;
        (scaled, rest) =
            (scaled.scale(&lead.coefficient), &rest.scale(&lead.coefficient) - &multiple);
    }
    let multiple = &scaled - &rest;
    let (size, constant) = (multiple.content(), rest.constant_term());
    let common = content([&size, &constant].into_iter());
    Ok(Some((multiple.map_coefficients(|own| own / &common), constant / common)))
}

/// The positive ones, if trial division finds them.
fn divisors(number: &Int) -> Interruptible<Option<Vec<Int>>> {
    let Ok(mut rest) = u128::try_from(number.unsigned_abs()) else { return Ok(None) };
    let (mut found, mut trial) = (vec![1], 2);
    while rest > 1 {
        spend(1)?;
        if trial * trial > rest {
            trial = rest;
        } else if trial > LARGEST_TRIAL_DIVISOR {
            return Ok(None);
        }
        let count = found.len();
        while rest % trial == 0 {
            spend(count)?;
            rest /= trial;
            found.extend(found[found.len() - count..].iter().map(|own| own * trial).collect_vec());
        }
        trial += 1 + trial % 2;
    }
    Ok(Some(found.into_iter().map(Int::from).collect()))
}

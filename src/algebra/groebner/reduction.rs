//! Division by several polynomials over the integers, without fractions.

use itertools::Itertools;

use super::element::{ByElement, ElementId};
use super::order::{Exponents, PackedPoly, PackedTerm};
use super::pairs::Pairs;
use crate::algebra::Int;
use crate::algebra::number::{gcd, words};
use crate::budget::{Interruptible, Stop, spend};

/// Cancels the term of `own` at `position` by a multiple of `by`, and returns what `own` was scaled by.
fn eliminate(own: &mut PackedPoly, position: usize, by: &PackedPoly) -> Interruptible<Int> {
    let (shift, common) = (
        own[position].monomial.over(by[0].monomial),
        gcd(&own[position].coefficient, &by[0].coefficient),
    );
    let (scale, factor) = (&by[0].coefficient / &common, -&own[position].coefficient / common);
    let length = words(&factor).saturating_sub(1);
    spend(5 + (4 + length * (4 + length / 8)) * (own.len() + 2 * by.len()) / 2)?;
    // With parameters, a later term can have a higher degree than the first.
    if by.iter().any(|term| term.monomial.degree() + shift.degree() > 2 * Exponents::HIGHEST_DEGREE)
    {
        return Err(Stop::Exhausted);
    }
    if !scale.is_one() {
        own.iter_mut().for_each(|term| term.coefficient *= &scale);
    }
    let added = by[1..].iter().map(|term| PackedTerm {
        monomial: term.monomial.times(shift),
        coefficient: &term.coefficient * &factor,
    });
    let tail = own.split_off(position).into_iter().skip(1);
    let merged = tail.merge_join_by(added, |a, b| b.monomial.cmp(&a.monomial));
    let sums = merged.map(|terms| {
        terms.reduce(|a, b| PackedTerm { coefficient: a.coefficient + b.coefficient, ..a })
    });
    own.extend(sums.filter(|term| !term.coefficient.is_zero()));
    Ok(scale)
}

/// Reduces all terms by divisors with positive leading coefficients, and returns what `own` was scaled by.
pub fn reduce(own: &mut PackedPoly, divisors: &[PackedPoly]) -> Interruptible<Int> {
    let (mut position, mut scale) = (0, Int::ONE);
    while let Some(&PackedTerm { monomial, .. }) = own.get(position) {
        spend(1 + divisors.len() / 4)?;
        match divisors.iter().find(|divisor| divisor[0].monomial.divides(monomial)) {
            Some(divisor) => scale *= eliminate(own, position, divisor)?,
            None => position += 1,
        }
    }
    Ok(scale)
}

/// The `generators` and the S-polynomials of `basis` that Buchberger's criterion asks for. If all reduce to zero, members of
/// the ideal are a Gröbner basis of it. No leading monomial divides another.
pub fn obligations(
    basis: &[PackedPoly],
    generators: &[PackedPoly],
) -> Interruptible<Vec<PackedPoly>> {
    let mut pairs = Pairs::default();
    for (at, terms) in basis.iter().enumerate() {
        pairs.insert(ElementId::new(at), terms[0].monomial, 0);
    }
    let (mut all, basis) = (generators.to_vec(), ByElement::from_iter(basis));
    for pair in pairs.pending {
        let [first, second] = pair.elements.map(|element| basis[element]);
        let shift = pair.lcm.over(first[0].monomial);
        let mut terms = first
            .iter()
            .map(|term| PackedTerm { monomial: term.monomial.times(shift), ..term.clone() })
            .collect();
        eliminate(&mut terms, 0, second)?;
        all.push(terms);
    }
    Ok(all)
}

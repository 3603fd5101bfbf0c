//! Division by several polynomials over the integers, without fractions.

use itertools::{EitherOrBoth, Itertools};

use super::order::{Exponents, Terms};
use super::pairs::Pairs;
use crate::algebra::Int;
use crate::algebra::number::{gcd, words};
use crate::budget::{Interruptible, Stop, spend};

/// Cancels the term of `own` at `position` by a multiple of `by`, and returns what `own` was scaled by.
fn eliminate(own: &mut Terms, position: usize, by: &Terms) -> Interruptible<Int> {
    let (shift, common) = (own[position].0.over(by[0].0), gcd(&own[position].1, &by[0].1));
    let (scale, factor) = (&by[0].1 / &common, -&own[position].1 / common);
    let length = words(&factor).saturating_sub(1);
    spend(5 + (4 + length * (4 + length / 8)) * (own.len() + 2 * by.len()) / 2)?;
    // With parameters, a later term can have a higher degree than the first.
    if by.iter().any(|term| term.0.degree() + shift.degree() > 2 * Exponents::HIGHEST_DEGREE) {
        return Err(Stop::Exhausted);
    }
    if !scale.is_one() {
        own.iter_mut().for_each(|term| term.1 *= &scale);
    }
    let added = by[1..].iter().map(|(at, value)| (at.times(shift), value * &factor));
    let tail = own.split_off(position).into_iter().skip(1);
    own.extend(tail.merge_join_by(added, |a, b| b.0.cmp(&a.0)).filter_map(|terms| match terms {
        EitherOrBoth::Both(a, b) => Some((a.0, a.1 + b.1)).filter(|sum| !sum.1.is_zero()),
        EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => Some(term),
    }));
    Ok(scale)
}

/// Reduces all terms by divisors with positive leading coefficients, and returns what `own` was scaled by.
pub fn reduce(own: &mut Terms, divisors: &[Terms]) -> Interruptible<Int> {
    let (mut position, mut scale) = (0, Int::ONE);
    while let Some(&(monomial, _)) = own.get(position) {
        spend(1 + divisors.len() / 4)?;
        match divisors.iter().find(|divisor| divisor[0].0.divides(monomial)) {
            Some(divisor) => scale *= eliminate(own, position, divisor)?,
            None => position += 1,
        }
    }
    Ok(scale)
}

/// The `generators` and the S-polynomials of `basis` that Buchberger's criterion asks for. If all reduce to zero, members of
/// the ideal are a Gröbner basis of it. No leading monomial divides another.
pub fn obligations(basis: &[Terms], generators: &[Terms]) -> Interruptible<Vec<Terms>> {
    let mut pairs = Pairs::default();
    basis.iter().enumerate().for_each(|(at, terms)| pairs.insert(at, terms[0].0, 0));
    let mut all = generators.to_vec();
    for pair in pairs.pending {
        let [first, second] = pair.elements.map(|at| &basis[at]);
        let shift = pair.lcm.over(first[0].0);
        let mut terms = first.iter().map(|(at, value)| (at.times(shift), value.clone())).collect();
        eliminate(&mut terms, 0, second)?;
        all.push(terms);
    }
    Ok(all)
}

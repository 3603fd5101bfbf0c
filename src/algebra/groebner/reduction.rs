//! Division by several polynomials, modulo a prime or without fractions over the integers.

use dashu_base::BitTest;
use itertools::{EitherOrBoth, Itertools};

use super::order::{Exponents, Variables};
use crate::algebra::modular::{Field, Residue};
use crate::algebra::number::{content, gcd};
use crate::algebra::{Int, Poly};
use crate::budget::{Interruptible, Stop, spend};

/// Terms that are not zero, in descending order.
pub type Terms<R> = Vec<(Exponents, <R as Ring>::Value)>;

pub trait Ring: Copy {
    type Value: Clone + PartialEq + Default;

    fn of_int(self, value: &Int) -> Self::Value;
    /// `(u, v)` with `u · own + v · lead = 0`, where `lead` leads a normalised polynomial. `u = 1` is `None`.
    fn cancel(self, own: &Self::Value, lead: &Self::Value) -> (Option<Self::Value>, Self::Value);
    fn times(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn sum(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn normalise(self, terms: &mut Terms<Self>);
    /// The work of one term that is multiplied by `factor`.
    fn work(self, factor: &Self::Value) -> usize;

    fn terms(self, poly: &Poly, vars: &Variables) -> Terms<Self> {
        let terms =
            poly.terms().iter().map(|of| (vars.pack(&of.monomial), self.of_int(&of.coefficient)));
        terms
            .filter(|term| term.1 != Self::Value::default())
            .sorted_by(|a, b| b.0.cmp(&a.0))
            .collect()
    }

    /// Cancels the term of `own` at `position` by a multiple of `by`, and returns what `own` was scaled by.
    fn eliminate(
        self,
        own: &mut Terms<Self>,
        position: usize,
        by: &Terms<Self>,
    ) -> Interruptible<Option<Self::Value>> {
        let (shift, (scale, factor)) =
            (own[position].0.over(by[0].0), self.cancel(&own[position].1, &by[0].1));
        spend(5 + self.work(&factor) * (own.len() + 2 * by.len()) / 2)?;
        // With parameters, a later term can have a higher degree than the first.
        if by.iter().any(|term| term.0.degree() + shift.degree() > 2 * Exponents::HIGHEST_DEGREE) {
            return Err(Stop::Exhausted);
        }
        if let Some(scale) = &scale {
            own.iter_mut().for_each(|term| term.1 = self.times(&term.1, scale));
        }
        let added = by[1..].iter().map(|(at, value)| (at.times(shift), self.times(value, &factor)));
        let tail = own.split_off(position).into_iter().skip(1);
        own.extend(tail.merge_join_by(added, |a, b| b.0.cmp(&a.0)).filter_map(
            |terms| match terms {
                EitherOrBoth::Both(a, b) => {
                    Some((a.0, self.sum(a.1, b.1))).filter(|sum| sum.1 != Self::Value::default())
                }
                EitherOrBoth::Left(term) | EitherOrBoth::Right(term) => Some(term),
            },
        ));
        Ok(scale)
    }

    /// Reduces all terms. `note` is told the position of each divisor that is used, and of any scaling.
    fn reduce(
        self,
        own: &mut Terms<Self>,
        divisors: &[&Terms<Self>],
        mut note: impl FnMut(usize, Option<Self::Value>),
    ) -> Interruptible<()> {
        let mut position = 0;
        while let Some(&(monomial, _)) = own.get(position) {
            spend(1 + divisors.len() / 4)?;
            match divisors.iter().position(|divisor| divisor[0].0.divides(monomial)) {
                Some(at) => note(at, self.eliminate(own, position, divisors[at])?),
                None => position += 1,
            }
        }
        Ok(())
    }

    fn s_polynomial(self, first: &Terms<Self>, second: &Terms<Self>) -> Interruptible<Terms<Self>> {
        let shift = first[0].0.lcm(second[0].0).over(first[0].0);
        let mut terms = first.iter().map(|(at, value)| (at.times(shift), value.clone())).collect();
        self.eliminate(&mut terms, 0, second)?;
        Ok(terms)
    }
}

impl Ring for Field {
    type Value = Residue;

    fn of_int(self, value: &Int) -> Residue {
        self.reduce_int(value)
    }

    fn cancel(self, own: &Residue, _: &Residue) -> (Option<Residue>, Residue) {
        (None, self.neg(*own))
    }

    fn times(self, a: &Residue, b: &Residue) -> Residue {
        self.mul(*a, *b)
    }

    fn sum(self, a: Residue, b: Residue) -> Residue {
        self.add(a, b)
    }

    fn normalise(self, terms: &mut Terms<Self>) {
        let inverse = terms.first().map_or(0, |lead| self.invert(lead.1));
        terms.iter_mut().for_each(|term| term.1 = self.mul(term.1, inverse));
    }

    fn work(self, _: &Residue) -> usize {
        2
    }
}

#[derive(Clone, Copy)]
pub struct Integers;

impl Ring for Integers {
    type Value = Int;

    fn of_int(self, value: &Int) -> Int {
        value.clone()
    }

    fn cancel(self, own: &Int, lead: &Int) -> (Option<Int>, Int) {
        let common = gcd(own, lead);
        (Some(lead / &common).filter(|scale| !scale.is_one()), -own / common)
    }

    fn times(self, a: &Int, b: &Int) -> Int {
        a * b
    }

    fn sum(self, a: Int, b: Int) -> Int {
        a + b
    }

    fn normalise(self, terms: &mut Terms<Self>) {
        let content = content(terms.iter().map(|term| &term.1))
            * terms.first().map_or(Int::ONE, |lead| lead.1.signum());
        terms.iter_mut().for_each(|term| term.1 /= &content);
    }

    fn work(self, factor: &Int) -> usize {
        let words = factor.bit_len() / 64;
        4 + words * (4 + words / 8)
    }
}

//! Quotients of polynomials, multiplied out within the limits on size.

use dashu_base::{BitTest, Gcd};
use itertools::Itertools;

use super::limits::{MAX_DEGREE, MAX_NUMBER_BITS, MAX_PRODUCT, bits};
use super::{Attempt, Reason};
use crate::algebra::{Int, Monomial, Poly, Rat, Term, Var};
use crate::budget::spend;

/// `scale · numerator / denominator`, not in lowest terms.
#[derive(Clone, Debug)]
pub struct Fraction {
    pub scale: Rat,
    pub numerator: Poly,
    /// Not constant; `None` stands for one.
    pub denominator: Option<Poly>,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Fraction {
        Fraction { scale: Rat::ONE, numerator, denominator: None }
    }
}

impl From<Var> for Fraction {
    fn from(var: Var) -> Fraction {
        Poly::var(var).into()
    }
}

impl Fraction {
    pub fn monomial(scale: Rat, monomial: Monomial) -> Fraction {
        Fraction { scale, numerator: Poly::term(Int::ONE, monomial), denominator: None }
    }

    pub fn is_zero(&self) -> bool {
        self.scale.is_zero() || self.numerator.is_zero()
    }

    /// The sum of rational multiples of monomials, in any order.
    pub fn from_monomials(monomials: Vec<(Rat, Monomial)>) -> Attempt<Fraction> {
        let mut common = Int::ONE;
        for (coefficient, _) in monomials.iter().filter(|(c, _)| !c.denominator().is_one()) {
            spend(5 + common.bit_len() / 16)?;
            let denominator = coefficient.denominator();
            common *= denominator / (&common).gcd(denominator);
            check(common.bit_len() <= MAX_NUMBER_BITS)?;
        }
        let mut terms = Vec::with_capacity(monomials.len());
        for (coefficient, monomial) in monomials {
            spend(2 + common.bit_len() / 64)?;
            let (mut coefficient, denominator) = coefficient.into_parts();
            if !common.is_one() {
                coefficient *= &common / denominator;
            }
            terms.push(Term { monomial, coefficient });
        }
        let scale =
            if common.is_one() { Rat::ONE } else { Rat::from_parts_signed(Int::ONE, common) };
        Ok(Fraction { scale, numerator: Poly::from_terms(terms), denominator: None })
    }

    /// The scaled terms of the numerator.
    pub fn monomials(&self) -> impl Iterator<Item = (Rat, Monomial)> {
        let terms = self.numerator.terms().iter();
        terms.map(|term| (&self.scale * &term.coefficient, term.monomial.clone()))
    }

    /// Adds the polynomials in one pass, and the proper fractions one by one.
    pub fn sum(summands: Vec<Fraction>) -> Attempt<Fraction> {
        let summands = match summands.into_iter().exactly_one() {
            Ok(only) => return Ok(only),
            Err(summands) => summands,
        };
        let (polynomials, proper): (Vec<_>, Vec<_>) =
            summands.partition(|f| f.denominator.is_none());
        let sum =
            Fraction::from_monomials(polynomials.iter().flat_map(Fraction::monomials).collect())?;
        proper.iter().try_fold(sum, |sum, summand| sum.add(summand))
    }

    pub fn add(&self, other: &Fraction) -> Attempt<Fraction> {
        if self.denominator == other.denominator {
            let sum =
                Fraction::from_monomials(self.monomials().chain(other.monomials()).collect())?;
            return Ok(Fraction { denominator: self.denominator.clone(), ..sum });
        }
        self.extend(&other.denominator)?.add(&other.extend(&self.denominator)?)
    }

    /// The same value, with the numerator and the denominator multiplied by `factor`.
    fn extend(&self, factor: &Option<Poly>) -> Attempt<Fraction> {
        let numerator = factor.clone().unwrap_or_else(Poly::one);
        self.multiply(&Fraction { scale: Rat::ONE, numerator, denominator: factor.clone() })
    }

    pub fn multiply(&self, other: &Fraction) -> Attempt<Fraction> {
        let denominator = match (&self.denominator, &other.denominator) {
            (Some(a), Some(b)) => Some(product(a, b)?),
            (a, b) => a.as_ref().or(b.as_ref()).cloned(),
        };
        let scale = scaled(self.scale.clone(), &other.scale)?;
        Ok(Fraction { scale, numerator: product(&self.numerator, &other.numerator)?, denominator })
    }

    /// `None` if this is zero everywhere.
    pub fn inverse(&self) -> Option<Fraction> {
        if self.is_zero() {
            return None;
        }
        let numerator = self.denominator.clone().unwrap_or_else(Poly::one);
        let (scale, denominator) = match self.numerator.is_constant() {
            true => (&self.scale * self.numerator.constant_term(), None),
            false => (self.scale.clone(), Some(self.numerator.clone())),
        };
        Some(Fraction { scale: Rat::ONE / scale, numerator, denominator })
    }

    /// The exponent is positive.
    pub fn power(&self, exponent: u32) -> Attempt<Fraction> {
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.multiply(&power)?;
            if exponent >> bit & 1 == 1 { square.multiply(self) } else { Ok(square) }
        })
    }
}

/// The product of two rationals, within the limit on numbers.
pub fn scaled(number: Rat, factor: &Rat) -> Attempt<Rat> {
    let product = if number.is_one() { factor.clone() } else { number * factor };
    let bits = bits(&product);
    spend(3 + bits / 16)?;
    check(bits <= MAX_NUMBER_BITS).map(|()| product)
}

fn product(a: &Poly, b: &Poly) -> Attempt<Poly> {
    let words = |poly: &Poly| -> usize {
        poly.terms().iter().map(|term| 1 + term.coefficient.bit_len() / 64).sum()
    };
    check(a.total_degree() + b.total_degree() <= MAX_DEGREE)?;
    check(words(a).saturating_mul(words(b)) <= MAX_PRODUCT)?;
    Ok(a.mul(b)?)
}

fn check(is_within_limit: bool) -> Attempt<()> {
    if is_within_limit { Ok(()) } else { Err(Reason::TooLarge) }
}

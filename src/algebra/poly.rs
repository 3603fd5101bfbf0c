//! Sparse multivariate polynomials over the integers.

use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use itertools::{EitherOrBoth, Itertools};

use super::number::{self, words};
use super::{Int, Monomial, Power, Rat, Sign, Var};
use crate::budget::charge;

/// The work of handling one term.
const TERM_WORK: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub monomial: Monomial,
    pub coefficient: Int,
}

/// Non-zero terms in descending lexicographic order. Cloning is cheap.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Poly(Arc<[Term]>);

impl Poly {
    pub fn zero() -> Poly {
        Poly::default()
    }

    pub fn one() -> Poly {
        Poly::constant(1)
    }

    pub fn constant(value: impl Into<Int>) -> Poly {
        Poly::term(value.into(), Monomial::one())
    }

    pub fn var(var: Var) -> Poly {
        Poly::term(Int::ONE, Monomial::power(var, 1))
    }

    /// A positive multiple of `monomial - value`.
    pub fn offset(monomial: impl Into<Monomial>, value: &Rat) -> Poly {
        &Poly::term(value.denominator().clone().into(), monomial.into())
            - &Poly::constant(value.numerator().clone())
    }

    pub fn term(coefficient: Int, monomial: Monomial) -> Poly {
        Poly::from_sorted([Term { monomial, coefficient }])
    }

    /// The sum of terms in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = Term>) -> Poly {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        charge(terms.len() * 2 * TERM_WORK);
        terms.sort_by(|a, b| b.monomial.cmp(&a.monomial));
        terms.dedup_by(|next, kept| {
            let same = next.monomial == kept.monomial;
            if same {
                kept.coefficient += &next.coefficient;
            }
            same
        });
        Poly::from_sorted(terms)
    }

    /// The sum of terms whose monomials descend strictly.
    pub(super) fn from_sorted(terms: impl IntoIterator<Item = Term>) -> Poly {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.retain(|term| !term.coefficient.is_zero());
        charge((terms.len() + 1) * TERM_WORK);
        if terms.is_empty() { Poly::zero() } else { Poly(terms.into()) }
    }

    /// The polynomial with these coefficients in `var`, constant first.
    pub fn from_coefficients(var: Var, coefficients: &[Poly]) -> Poly {
        Poly::from_terms(coefficients.iter().zip(0..).flat_map(|(coefficient, exponent)| {
            let power = Monomial::power(var, exponent);
            coefficient.terms().iter().map(move |term| Term {
                monomial: &term.monomial * &power,
                coefficient: term.coefficient.clone(),
            })
        }))
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.main_var().is_none()
    }

    pub fn is_linear(&self) -> bool {
        self.total_degree() <= 1
    }

    pub fn constant_term(&self) -> Int {
        let last = self.0.last().filter(|term| term.monomial.is_one());
        last.map_or(Int::ZERO, |term| term.coefficient.clone())
    }

    /// The sign of the leading term's coefficient; for a constant, its sign.
    pub fn leading_sign(&self) -> Sign {
        self.0.first().map_or(Sign::Zero, |term| Sign::of_int(&term.coefficient))
    }

    pub fn main_var(&self) -> Option<Var> {
        Some(self.0.first()?.monomial.powers().first()?.var)
    }

    /// The variables, in ascending order.
    pub fn vars(&self) -> Vec<Var> {
        self.degrees().powers().iter().rev().map(|power| power.var).collect()
    }

    /// Each variable to the power of its degree.
    pub(super) fn degrees(&self) -> Monomial {
        charge(1 + self.0.len() / 2);
        Monomial::lcm_of_all(self.0.iter().map(|term| &term.monomial))
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.iter().any(|term| term.monomial.degree(var) > 0)
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.0.iter().map(|term| term.monomial.degree(var)).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> u32 {
        self.0.iter().map(|term| term.monomial.total_degree()).max().unwrap_or(0)
    }

    /// The coefficient of `var` to the power `exponent`.
    pub fn coefficient(&self, var: Var, exponent: u32) -> Poly {
        let matching = self.0.iter().filter(|term| term.monomial.degree(var) == exponent);
        Poly::from_sorted(matching.map(|term| term.without(var)))
    }

    pub fn leading_coefficient(&self, var: Var) -> Poly {
        self.coefficient(var, self.degree(var))
    }

    /// All coefficients in `var`, constant first.
    pub fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut parts = vec![Vec::new(); self.degree(var) as usize + 1];
        for term in self.terms() {
            parts[term.monomial.degree(var) as usize].push(term.without(var));
        }
        parts.into_iter().map(Poly::from_sorted).collect()
    }

    /// The non-negative gcd of the coefficients.
    pub fn content(&self) -> Int {
        number::content(self.0.iter().map(|term| &term.coefficient))
    }

    /// The mean length of the coefficients in words, rounded up.
    pub(super) fn mean_words(&self) -> usize {
        let total: usize = self.0.iter().map(|term| words(&term.coefficient)).sum();
        total.div_ceil(self.0.len().max(1))
    }

    /// The multiple of this polynomial with coprime coefficients and a positive leading one.
    pub fn normalized(&self) -> Poly {
        let content = self.content();
        let divisor = if self.leading_sign() == Sign::Negative { -content } else { content };
        if divisor.is_one() { self.clone() } else { self.map_coefficients(|c| c / &divisor) }
    }

    pub fn scale(&self, factor: &Int) -> Poly {
        self.map_coefficients(|coefficient| coefficient * factor)
    }

    pub fn map_coefficients(&self, mut map: impl FnMut(&Int) -> Int) -> Poly {
        Poly::from_sorted(self.0.iter().map(|term| Term {
            monomial: term.monomial.clone(),
            coefficient: map(&term.coefficient),
        }))
    }

    pub fn rename(&self, mut rename: impl FnMut(Var) -> Var) -> Poly {
        Poly::from_terms(self.0.iter().map(|term| {
            let powers = term.monomial.powers().iter();
            let renamed = powers.map(|&power| Power { var: rename(power.var), ..power });
            Term { monomial: Monomial::from_powers(renamed), coefficient: term.coefficient.clone() }
        }))
    }

    /// This polynomial with powers of `unit` that give all terms the same degree in it and `vars`.
    pub fn homogenised(&self, vars: &[Var], unit: Var) -> Poly {
        let degree = |term: &Term| {
            let powers = term.monomial.powers().iter().filter(|power| vars.contains(&power.var));
            powers.map(|power| power.exponent).sum::<u32>()
        };
        let (least, top) = self.terms().iter().map(degree).minmax().into_option().unwrap_or((0, 0));
        if least == top {
            return self.clone();
        }
        Poly::from_terms(self.terms().iter().map(|term| Term {
            monomial: &term.monomial * &Monomial::power(unit, top - degree(term)),
            coefficient: term.coefficient.clone(),
        }))
    }

    pub fn is_homogeneous(&self) -> bool {
        self.terms().iter().map(|term| term.monomial.total_degree()).all_equal()
    }

    pub fn derivative(&self, var: Var) -> Poly {
        let divisor = Monomial::power(var, 1);
        Poly::from_sorted(self.0.iter().filter_map(|term| {
            let monomial = term.monomial.divide(&divisor)?;
            Some(Term { monomial, coefficient: &term.coefficient * term.monomial.degree(var) })
        }))
    }

    /// The sum with `other`, after `map` has been applied to its coefficients.
    fn merge(&self, other: &Poly, map: impl Fn(&Int) -> Int) -> Poly {
        let pairs = self.0.iter().merge_join_by(other.terms(), |a, b| b.monomial.cmp(&a.monomial));
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        terms.extend(pairs.map(|pair| match pair {
            EitherOrBoth::Left(a) => a.clone(),
            EitherOrBoth::Right(b) => b.with_coefficient(map(&b.coefficient)),
            EitherOrBoth::Both(a, b) => a.with_coefficient(map(&b.coefficient) + &a.coefficient),
        }));
        Poly::from_sorted(terms)
    }
}

impl Term {
    fn with_coefficient(&self, coefficient: Int) -> Term {
        Term { monomial: self.monomial.clone(), coefficient }
    }

    fn without(&self, var: Var) -> Term {
        Term { monomial: self.monomial.without(var), coefficient: self.coefficient.clone() }
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self.merge(other, |coefficient| -coefficient)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.map_coefficients(|coefficient| -coefficient)
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return write!(f, "0");
        }
        for term in self.terms() {
            write!(f, "{:+}", term.coefficient)?;
            for power in term.monomial.powers() {
                write!(f, "*{:?}", power.var)?;
                if power.exponent > 1 {
                    write!(f, "^{}", power.exponent)?;
                }
            }
        }
        Ok(())
    }
}

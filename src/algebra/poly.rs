//! Sparse multivariate polynomials over the integers.

use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use dashu_base::{Gcd, UnsignedAbs};
use itertools::Itertools;

use super::{Int, Monomial, Power, Rat, Sign, Var};
use crate::budget::{Interruptible, charge, spend};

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
        let poly = Poly(terms.into_iter().filter(|term| !term.coefficient.is_zero()).collect());
        charge((poly.0.len() + 1) * TERM_WORK);
        poly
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
        let powers = self.0.iter().flat_map(|term| term.monomial.powers());
        powers.map(|power| power.var).sorted_unstable().dedup().collect()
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
        let mut coefficients = self.0.iter().map(|term| &term.coefficient);
        let mut gcd = coefficients.next().map(|first| first.unsigned_abs()).unwrap_or_default();
        for coefficient in coefficients {
            if gcd.is_one() {
                break;
            }
            gcd = gcd.gcd(coefficient);
        }
        gcd.into()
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

    pub fn derivative(&self, var: Var) -> Poly {
        let divisor = Monomial::power(var, 1);
        Poly::from_sorted(self.0.iter().filter_map(|term| {
            let monomial = term.monomial.divide(&divisor)?;
            Some(Term { monomial, coefficient: &term.coefficient * term.monomial.degree(var) })
        }))
    }

    pub fn mul(&self, other: &Poly) -> Interruptible<Poly> {
        let mut products = Vec::new();
        for a in self.terms() {
            spend(other.0.len() * TERM_WORK)?;
            products.extend(other.terms().iter().map(|b| Term {
                monomial: &a.monomial * &b.monomial,
                coefficient: &a.coefficient * &b.coefficient,
            }));
        }
        Ok(Poly::from_terms(products))
    }

    pub fn pow(&self, exponent: u32) -> Interruptible<Poly> {
        (0..exponent).try_fold(Poly::one(), |power, _| power.mul(self))
    }

    /// `denominatorᵈ · self(var := numerator / denominator)`, where `d` is the degree in `var`.
    pub fn substitute(
        &self,
        var: Var,
        numerator: &Poly,
        denominator: &Poly,
    ) -> Interruptible<Poly> {
        let mut coefficients = self.coefficients(var);
        let mut result = coefficients.pop().unwrap_or_default();
        let mut scale = Poly::one();
        for coefficient in coefficients.iter().rev() {
            scale = scale.mul(denominator)?;
            result = &result.mul(numerator)? + &coefficient.mul(&scale)?;
        }
        Ok(result)
    }

    /// A positive multiple of this polynomial with each variable that has a `value` replaced by it.
    pub fn specialize<'a>(&self, value: impl Fn(Var) -> Option<&'a Rat>) -> Interruptible<Poly> {
        self.vars().into_iter().try_fold(self.clone(), |poly, var| match value(var) {
            None => Ok(poly),
            Some(value) => {
                let numerator = Poly::constant(value.numerator().clone());
                poly.substitute(var, &numerator, &Poly::constant(value.denominator().clone()))
            }
        })
    }
}

impl Term {
    fn without(&self, var: Var) -> Term {
        Term { monomial: self.monomial.without(var), coefficient: self.coefficient.clone() }
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        Poly::from_terms(self.terms().iter().chain(other.terms()).cloned())
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self + &-other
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

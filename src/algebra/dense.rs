//! Dense polynomials in one variable over the integers.

use std::ops::Deref;

use dashu_base::DivRem;

use super::modular::{Field, Reconstruction};
use super::number::{self, bits, product_work, words};
use super::sum::Sum;
use super::{Int, Monomial, Poly, Rat, Sign, Term, Var};
use crate::budget::{Interruptible, announce_number, charge, spend};

/// Coefficients, constant first. The last one is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dense(Vec<Int>);

impl Deref for Dense {
    type Target = [Int];
    fn deref(&self) -> &[Int] {
        &self.0
    }
}

impl Dense {
    pub fn new(mut coefficients: Vec<Int>) -> Dense {
        while coefficients.last().is_some_and(Int::is_zero) {
            coefficients.pop();
        }
        Dense(coefficients)
    }

    pub fn one() -> Dense {
        Dense(vec![Int::ONE])
    }

    /// Converts a polynomial with at most one variable.
    pub fn from_poly(poly: &Poly) -> Dense {
        let degree = |term: &Term| term.monomial.total_degree() as usize;
        let mut coefficients = vec![Int::ZERO; poly.terms().first().map_or(0, |t| degree(t) + 1)];
        for term in poly.terms() {
            coefficients[degree(term)] = term.coefficient.clone();
        }
        charge(2 * coefficients.len());
        Dense(coefficients)
    }

    pub fn to_poly(&self, var: Var) -> Poly {
        Poly::from_sorted(self.iter().enumerate().rev().map(|(exponent, coefficient)| Term {
            monomial: Monomial::power(var, exponent as u32),
            coefficient: coefficient.clone(),
        }))
    }

    pub fn degree(&self) -> usize {
        self.len().saturating_sub(1)
    }

    pub fn leading(&self) -> &Int {
        &self[self.degree()]
    }

    pub fn max_bits(&self) -> usize {
        self.iter().map(bits).max().unwrap_or(0)
    }

    pub fn max_words(&self) -> usize {
        self.max_bits().div_ceil(64)
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn normalized(mut self) -> Dense {
        if self.last().is_some_and(|leading| *leading < Int::ZERO) {
            self.0.iter_mut().for_each(|coefficient| *coefficient = -std::mem::take(coefficient));
        }
        self.primitive()
    }

    /// The positive multiple with coprime coefficients.
    pub fn primitive(mut self) -> Dense {
        let content = number::content(self.iter());
        if !content.is_one() {
            charge(self.len() * product_work(self.max_words(), words(&content)));
            self.0.iter_mut().for_each(|coefficient| *coefficient /= &content);
        }
        self
    }

    /// Divides by the highest possible power of the variable, and returns its exponent.
    pub fn remove_zero_root(&mut self) -> usize {
        let order = self.iter().take_while(|coefficient| coefficient.is_zero()).count();
        self.0.drain(..order);
        order
    }

    pub fn derivative(&self) -> Dense {
        charge(3 * self.len());
        Dense(self.iter().enumerate().skip(1).map(|(i, coefficient)| coefficient * i).collect())
    }

    pub fn times_variable(&self) -> Dense {
        [Int::ZERO].iter().chain(self.iter()).cloned().collect()
    }

    pub fn sub(&self, other: &Dense) -> Dense {
        let mut difference = self.0.clone();
        difference.resize(self.len().max(other.len()), Int::ZERO);
        difference.iter_mut().zip(other.iter()).for_each(|(a, b)| *a -= b);
        charge(3 * difference.len());
        Dense::new(difference)
    }

    pub fn mul(&self, other: &Dense) -> Interruptible<Dense> {
        let work = product_work(self.max_words(), other.max_words());
        let mut sum = Sum::default();
        let product = (0..(self.len() + other.len()).saturating_sub(1)).map(|k| {
            let pairs = diagonal(self, other, k);
            spend(3 + pairs.len() * work)?;
            pairs.for_each(|(a, b)| sum.add_product(a, b));
            Ok(sum.take())
        });
        product.collect::<Interruptible<_>>().map(Dense::new)
    }

    /// The quotient, if the non-zero `divisor` divides this polynomial over the integers.
    pub fn divide(&self, divisor: &Dense) -> Interruptible<Option<Dense>> {
        if self.len() < divisor.len() {
            return Ok(self.is_empty().then(Dense::default));
        }
        let degree = divisor.degree();
        // Mignotte's bound stops a quotient that only grows.
        let limit = self.max_bits() + 2 * self.len();
        let work = product_work(self.max_words().div_ceil(2), divisor.max_words());
        let mut quotient = vec![Int::ZERO; self.len() - degree];
        let mut sum = Sum::default();
        for k in (0..self.len()).rev() {
            let pairs = diagonal(&quotient, divisor, k);
            spend(5 + pairs.len() * work)?;
            pairs.for_each(|(a, b)| sum.sub_product(a, b));
            let mut rest = sum.take() + &self[k];
            if k >= degree {
                (quotient[k - degree], rest) = rest.div_rem(divisor.leading());
            }
            if !rest.is_zero() || bits(&quotient[k.saturating_sub(degree)]) > limit {
                return Ok(None);
            }
        }
        Ok(Some(Dense(quotient)))
    }

    pub fn sign_at(&self, point: &Rat) -> Interruptible<Sign> {
        let (mut value, mut scale) = (Int::ZERO, Int::ONE);
        for coefficient in self.iter().rev() {
            announce_number(words(&scale));
            spend(2 + 3 * product_work(words(&value), words(point.numerator())))?;
            value = value * point.numerator() + coefficient * &scale;
            scale *= point.denominator();
        }
        Ok(Sign::of_int(&value))
    }

    /// The normalized gcd of two non-zero polynomials.
    pub fn gcd(&self, other: &Dense) -> Interruptible<Dense> {
        Ok(self.gcd_with_cofactors(other)?.map_or_else(Dense::one, |[gcd, ..]| gcd))
    }

    /// The normalized gcd and both quotients by it, or `None` if it is one.
    fn gcd_with_cofactors(&self, other: &Dense) -> Interruptible<Option<[Dense; 3]>> {
        let shorter = if self.len() < other.len() { self } else { other };
        let mut scale = None;
        let mut length = shorter.len() + 1;
        let mut lifted = Reconstruction::default();
        for field in Field::large_primes(0) {
            let (a, b) = (field.reduce_all(self), field.reduce_all(other));
            if a.len() < self.len() || b.len() < other.len() {
                continue;
            }
            let mut image = field.gcd(a, b)?;
            if image.len() == 1 {
                break;
            } else if image.len() > length {
                continue;
            } else if image.len() < length {
                (length, lifted) = (image.len(), Reconstruction::default());
                if length == shorter.len()
                    && let Some(found) = self.cofactors(other, shorter.clone())?
                {
                    return Ok(Some(found));
                }
            }
            let scale = scale.get_or_insert_with(|| number::gcd(self.leading(), other.leading()));
            field.scale(&mut image, field.reduce_int(scale));
            lifted.include(field, &image)?;
            if lifted.looks_complete()
                && let Some(found) = self.cofactors(other, Dense::new(lifted.values().to_vec()))?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn cofactors(&self, other: &Dense, candidate: Dense) -> Interruptible<Option<[Dense; 3]>> {
        let gcd = candidate.normalized();
        let Some(second) = other.divide(&gcd)? else { return Ok(None) };
        Ok(self.divide(&gcd)?.map(|first| [gcd, first, second]))
    }

    /// Yun's decomposition of a normalized polynomial of positive degree into coprime square-free
    /// parts, each with its multiplicity.
    pub fn square_free_parts(self) -> Interruptible<Vec<(Dense, u32)>> {
        let Some([_, mut rest, mut slope]) = self.gcd_with_cofactors(&self.derivative())? else {
            return Ok(vec![(self, 1)]);
        };
        let mut parts = Vec::new();
        for multiplicity in 1.. {
            slope = slope.sub(&rest.derivative());
            if slope.is_empty() {
                parts.push((rest, multiplicity));
                break;
            }
            if let Some([part, new_rest, new_slope]) = rest.gcd_with_cofactors(&slope)? {
                parts.push((part, multiplicity));
                (rest, slope) = (new_rest, new_slope);
            }
        }
        Ok(parts)
    }

    /// The product of the distinct factors of a normalized polynomial of positive degree.
    pub fn square_free_part(self) -> Interruptible<Dense> {
        Ok(self.gcd_with_cofactors(&self.derivative())?.map_or(self, |[_, part, _]| part))
    }
}

impl FromIterator<Int> for Dense {
    fn from_iter<I: IntoIterator<Item = Int>>(coefficients: I) -> Dense {
        Dense::new(coefficients.into_iter().collect())
    }
}

/// The pairs `(a[i], b[j])` with `i + j = k`.
pub fn diagonal<'a, T>(
    a: &'a [T],
    b: &'a [T],
    k: usize,
) -> impl ExactSizeIterator<Item = (&'a T, &'a T)> {
    let (a, b) = diagonal_slices(a, b, k);
    a.iter().zip(b.iter().rev())
}

/// The parts of `a` and `b` that contribute to coefficient `k` of their product.
#[inline]
pub fn diagonal_slices<'a, T>(a: &'a [T], b: &'a [T], k: usize) -> (&'a [T], &'a [T]) {
    let (start, end) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
    if start >= end { (&[], &[]) } else { (&a[start..end], &b[k + 1 - end..k + 1 - start]) }
}

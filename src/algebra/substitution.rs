//! Replacing variables by rationals or by polynomials.

use smallvec::SmallVec;

use super::dense::Dense;
use super::number::{admit_degree, announce_denominator, bits, gcd, power, product_work, words};
use super::product::{Product, sum_of_products};
use super::{Int, Monomial, Poly, Power, Rat, Term, Var};
use crate::algebra::tuning::{SEPARATE_DENOMINATORS, TABLE_DEGREE};
use crate::budget::{Interruptible, spend};

impl Poly {
    /// `denominatorᵈ · self(var := numerator / denominator)`, where `d` is the degree in `var`.
    pub fn substitute(
        &self,
        var: Var,
        numerator: &Poly,
        denominator: &Poly,
    ) -> Interruptible<Poly> {
        if !self.contains(var) {
            return Ok(self.clone());
        }
        homogeneous_value(&self.coefficients(var), numerator, denominator)
    }

    /// A positive multiple of this polynomial with each variable that has a `value` replaced by it.
    pub fn specialize<'a>(&self, value: impl Fn(Var) -> Option<&'a Rat>) -> Interruptible<Poly> {
        let mut terms = Vec::with_capacity(self.terms().len());
        self.specialize_terms(&value, |monomial, coefficient| {
            let kept = monomial.powers().iter().filter(|power| value(power.var).is_none());
            terms.push(Term { monomial: Monomial::from_descending(kept.copied()), coefficient });
        })?;
        Ok(Poly::from_terms(terms))
    }

    /// A positive multiple of this polynomial with every variable but `kept` replaced by its `value`.
    /// For integer values the multiple is the polynomial itself.
    pub(super) fn specialize_to_dense<'a>(
        &self,
        kept: Option<Var>,
        value: impl Fn(Var) -> Option<&'a Rat>,
    ) -> Interruptible<Dense> {
        let mut coefficients = Vec::new();
        let value = |var| if Some(var) == kept { None } else { value(var) };
        self.specialize_terms(&value, |monomial, coefficient| {
            let degree = kept.map_or(0, |var| monomial.degree(var)) as usize;
            if coefficients.len() <= degree {
                coefficients.resize(degree + 1, Int::ZERO);
            }
            coefficients[degree] += coefficient;
        })?;
        Ok(Dense::new(coefficients))
    }

    /// Visits each monomial with its coefficient after the replacement.
    fn specialize_terms<'a>(
        &self,
        value: &impl Fn(Var) -> Option<&'a Rat>,
        mut visit: impl FnMut(&Monomial, Int),
    ) -> Interruptible<()> {
        let degrees = self.degrees();
        let replaced = degrees.powers().iter().filter_map(|&top| Some((top, value(top.var)?)));
        let replaced: SmallVec<[(Power, &Rat); 8]> = replaced.collect();
        let below = replaced
            .iter()
            .map(|(top, value)| (bits(value.denominator().as_ibig()) - 1) * top.exponent as usize);
        if announce_denominator(below.max().unwrap_or(0) / 64) {
            spend(0)?;
        }
        if replaced.len() > SEPARATE_DENOMINATORS {
            return self.specialize_terms_at_once(&replaced, value, visit);
        }
        let mut table: SmallVec<[Int; 24]> = SmallVec::new();
        for &(top, value) in replaced.iter().filter(|(top, _)| top.exponent <= TABLE_DEGREE) {
            tabulate(value, top.exponent as usize, &mut table)?;
        }
        for term in self.terms() {
            let mut coefficient = term.coefficient.clone();
            let mut powers = term.monomial.powers();
            let mut row = table.as_slice();
            let mut work = 1;
            for &(top, value) in &replaced {
                while powers.first().is_some_and(|power| power.var > top.var) {
                    powers = &powers[1..];
                }
                let own = powers.first().filter(|power| power.var == top.var);
                let exponent = own.map_or(0, |power| power.exponent) as usize;
                let untabulated;
                let weight = if top.exponent <= TABLE_DEGREE {
                    let weight = &row[exponent];
                    row = &row[top.exponent as usize + 1..];
                    weight
                } else {
                    let above = power(value.numerator(), exponent as u32)?;
                    untabulated = above
                        * power(value.denominator().as_ibig(), top.exponent - exponent as u32)?;
                    work += 10;
                    &untabulated
                };
                if !weight.is_one() {
                    spend(product_work(words(&coefficient), words(weight)))?;
                    coefficient *= weight;
                }
            }
            spend(work)?;
            visit(&term.monomial, coefficient);
        }
        Ok(())
    }

    fn specialize_terms_at_once<'a>(
        &self,
        replaced: &[(Power, &Rat)],
        value: &impl Fn(Var) -> Option<&'a Rat>,
        mut visit: impl FnMut(&Monomial, Int),
    ) -> Interruptible<()> {
        let mut common = Int::ONE;
        for (_, value) in replaced.iter().filter(|(_, value)| !value.is_int()) {
            let denominator = value.denominator().as_ibig();
            common *= denominator / gcd(&common, denominator);
            spend(1)?;
        }
        let degree = self.total_degree();
        for term in self.terms() {
            let mut coefficient = term.coefficient.clone();
            let mut missing = degree;
            for &Power { var, exponent } in term.monomial.powers() {
                if let Some(value) = value(var) {
                    let scaled = &common / value.denominator() * value.numerator();
                    coefficient *= power(&scaled, exponent)?;
                    missing -= exponent;
                    spend(3 + product_work(words(&coefficient), words(&scaled)))?;
                }
            }
            visit(&term.monomial, coefficient * power(&common, missing)?);
        }
        Ok(())
    }
}

/// Appends `numeratorᵉ · denominator^(degree - e)` for each `e` up to `degree`.
fn tabulate(value: &Rat, degree: usize, table: &mut SmallVec<[Int; 24]>) -> Interruptible<()> {
    let start = table.len();

    table.push(Int::ONE);
    for exponent in 0..degree {
        spend(product_work(words(&table[start + exponent]), words(value.numerator())))?;
        table.push(&table[start + exponent] * value.numerator());
    }
    if !value.is_int() {
        let mut below = Int::ONE;
        for entry in table[start..start + degree].iter_mut().rev() {
            below *= value.denominator();
            spend(product_work(words(entry), words(&below)))?;
            *entry *= &below;
        }
    }
    Ok(())
}

/// `∑ coefficients[i] · numeratorⁱ · denominator^(degree - i)`.
pub(super) fn homogeneous_value(
    coefficients: &[Poly],
    numerator: &Poly,
    denominator: &Poly,
) -> Interruptible<Poly> {
    admit_degree(
        coefficients.len() * numerator.total_degree().max(denominator.total_degree()) as usize,
    )?;
    let mut result = coefficients.last().cloned().unwrap_or_default();
    let mut scale = Poly::one();
    for coefficient in coefficients.iter().rev().skip(1) {
        scale = scale.mul(denominator)?;
        let products = [Product::plus(&result, numerator), Product::plus(coefficient, &scale)];
        result = sum_of_products(&products)?;
    }
    Ok(result)
}

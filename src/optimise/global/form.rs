//! Affine forms over the columns of a program.

use std::collections::BTreeMap;

use dashu_base::BitTest;

use super::tuning::LONG_NUMBER;
use crate::algebra::Rat;
use crate::budget::charge;
use crate::numeric::FloatInterval;

/// The position of a variable, or of the result of an operation. Operands come first.
pub type Column = usize;

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form {
    pub terms: BTreeMap<Column, Rat>,
    pub constant: Rat,
}

/// A form, with the floats that are nearest to its numbers.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    pub exact: Form,
    pub terms: Vec<(Column, f64)>,
    pub constant: f64,
}

pub fn enclosure(number: &Rat) -> FloatInterval {
    FloatInterval::around(&(number.clone(), number.clone()))
}

/// Whether a power of a number is short enough to compute with.
pub fn has_short_power(number: &Rat, exponent: u32) -> bool {
    let bits = number.numerator().bit_len().max(number.denominator().bit_len());
    bits.saturating_sub(1).saturating_mul(exponent as usize) <= LONG_NUMBER
}

impl Form {
    pub fn number(constant: impl Into<Rat>) -> Form {
        Form { terms: BTreeMap::new(), constant: constant.into() }
    }

    pub fn column(column: Column) -> Form {
        Form { terms: [(column, Rat::ONE)].into(), constant: Rat::ZERO }
    }

    pub fn as_number(&self) -> Option<&Rat> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn is_short(&self) -> bool {
        self.terms.values().chain([&self.constant]).all(|number| has_short_power(number, 1))
    }

    /// Its term, if it has just one beside the constant.
    pub fn sole_term(&self) -> Option<(Column, &Rat)> {
        let (&column, coefficient) = self.terms.first_key_value()?;
        (self.terms.len() == 1).then_some((column, coefficient))
    }

    pub fn add_term(&mut self, column: Column, coefficient: Rat) {
        charge(20);
        let sum = self.terms.entry(column).or_default();
        *sum += coefficient;
        if sum.is_zero() {
            self.terms.remove(&column);
        }
    }

    /// Adds a multiple of another.
    pub fn add(&mut self, factor: &Rat, other: &Form) {
        other.terms.iter().for_each(|(&column, own)| self.add_term(column, factor * own));
        if !other.constant.is_zero() {
            charge(40);
            self.constant += factor * &other.constant;
        }
    }

    pub fn scaled(&self, factor: &Rat) -> Form {
        let mut result = Form::default();
        result.add(factor, self);
        result
    }

    pub fn minus(mut self, other: &Form) -> Form {
        self.add(&Rat::NEG_ONE, other);
        self
    }

    /// Its first coefficient, and itself divided by that.
    pub fn monic(&self) -> (Rat, Form) {
        let leading = self.terms.values().next().cloned().unwrap_or(Rat::ONE);
        let monic = self.scaled(&(Rat::ONE / &leading));
        (leading, monic)
    }

    /// The value of one of its columns at which it is zero.
    pub fn solved_for(&self, column: Column) -> Form {
        let mut rest = self.scaled(&(Rat::NEG_ONE / &self.terms[&column]));
        rest.terms.remove(&column);
        rest
    }

    pub fn substitute(&mut self, column: Column, value: &Form) {
        if let Some(factor) = self.terms.remove(&column) {
            self.add(&factor, value);
        }
    }

    pub fn over(&self, ranges: &[FloatInterval]) -> FloatInterval {
        charge(20 * self.terms.len());
        let terms = self.terms.iter().map(|(&column, own)| enclosure(own) * ranges[column]);
        enclosure(&self.constant) + terms.sum()
    }
}

impl From<Form> for Affine {
    fn from(exact: Form) -> Affine {
        let terms = exact.terms.iter().map(|(&column, own)| (column, own.to_f64().value()));
        Affine { terms: terms.collect(), constant: exact.constant.to_f64().value(), exact }
    }
}

impl Affine {
    pub fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|&(column, own)| own * values[column]).sum::<f64>()
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.terms.iter().map(|term| term.0)
    }
}

//! Polynomials in one unknown, evaluated exactly in a quotient ring without parameters.

use itertools::Itertools;

use super::quotient::{Quotient, common_denominator};
use crate::algebra::dense::Dense;
use crate::algebra::number::{content, product_work, words};
use crate::algebra::sum::Sum;
use crate::algebra::{Int, Poly, Var};
use crate::budget::{Interruptible, spend};

/// The multiplication by one unknown, over the rationals.
pub struct ExactMultiplication {
    /// For each coordinate of a product, the coordinates of the factor that it depends on, and how.
    rows: Vec<Vec<(usize, Int)>>,
    denominator: Int,
}

impl ExactMultiplication {
    pub fn new(ring: &mut Quotient, var: Var) -> Interruptible<ExactMultiplication> {
        let products = ring.multiples(&Poly::var(var))?;
        let (denominator, extensions) = common_denominator(products.iter());
        let mut rows = vec![Vec::new(); products.len()];
        for (at, (product, extension)) in products.iter().zip(&extensions).enumerate() {
            for (row, value) in
                rows.iter_mut().zip(&product.values).filter(|(_, value)| !value.is_zero())
            {
                spend(product_work(value.mean_words(), words(extension)))?;
                row.push((at, value.constant_term() * extension));
            }
        }
        Ok(ExactMultiplication { rows, denominator })
    }

    /// The coordinates of a positive multiple of `poly`. By Horner's rule they stay short for a divisor of the
    /// characteristic polynomial, as those of the powers would not.
    pub fn value(&self, poly: &Dense) -> Interruptible<Vec<Int>> {
        let (mut values, mut denominator) = (vec![Int::ZERO; self.rows.len()], Int::ONE);
        let mut sum = Sum::default();
        for coefficient in poly.iter().rev() {
            let entry = |row: &Vec<(usize, Int)>| {
                for (at, factor) in row {
                    spend(1 + product_work(words(factor), words(&values[*at])))?;
                    sum.add_product(factor, &values[*at]);
                }
                Ok(sum.take())
            };
            values = self.rows.iter().map(entry).collect::<Interruptible<_>>()?;
            denominator *= &self.denominator;
            values[0] += coefficient * &denominator;
            let common = content(values.iter().chain([&denominator]));
            values = values.into_iter().map(|value| value / &common).collect_vec();
            denominator /= common;
        }
        Ok(values)
    }
}

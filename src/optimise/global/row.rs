//! Rows in floats that are proved: each holds for some coefficients within [`COEFFICIENT_ERROR`] of its own.

use itertools::Itertools;

use super::form::{Column, Form, enclosure};
use crate::algebra::SignSet;
use crate::budget::charge;
use crate::numeric::FloatInterval;
pub use crate::numeric::dual_simplex::Row;

/// A relative error. It has room for the enclosures of the elementary functions.
pub const COEFFICIENT_ERROR: f64 = 64.0 * f64::EPSILON;
/// A smaller product may have underflowed.
const TINY: f64 = 1e-280;

/// A sum in floats of products with the coefficients of rows, and what bounds its error.
#[derive(Clone, Copy, Default)]
pub struct RoundedSum {
    pub value: f64,
    size: f64,
    count: f64,
}

impl RoundedSum {
    pub fn add(&mut self, a: f64, b: f64) {
        if a != 0.0 && b != 0.0 {
            self.value += a * b;
            self.size += (a * b).abs() + TINY;
            self.count += 1.0;
        }
    }

    pub fn error(&self) -> f64 {
        self.size * (COEFFICIENT_ERROR + (self.count + 8.0) * f64::EPSILON)
    }
}

/// The row for a sum that has one of the `values`. A coefficient that floats cannot hold goes into the ends.
pub fn enclosing(
    terms: impl IntoIterator<Item = (Column, FloatInterval)>,
    mut values: FloatInterval,
    ranges: &[FloatInterval],
) -> Row {
    let sorted = terms.into_iter().sorted_by_key(|term| term.0);
    let merged =
        sorted.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
    let mut terms = Vec::new();
    for (column, coefficient) in merged.filter(|term| term.1 != FloatInterval::ZERO) {
        charge(8);
        let is_moderate = (1e-100..1e100).contains(&coefficient.centre().abs());
        let centre = if is_moderate { coefficient.centre() } else { 0.0 };
        if !is_moderate || coefficient.width() > COEFFICIENT_ERROR * centre.abs() {
            values = values - (coefficient - FloatInterval::point(centre)) * ranges[column];
        }
        terms.extend(is_moderate.then_some((column, centre)));
    }
    Row { terms, low: values.low(), high: values.high() }
}

/// The row for a form that has one of these signs.
pub fn of_form(form: &Form, signs: SignSet, ranges: &[FloatInterval]) -> Row {
    let values = FloatInterval::of_signs(signs).unwrap_or(FloatInterval::ALL);
    let terms = form.terms.iter().map(|(&column, own)| (column, enclosure(own)));
    enclosing(terms, values - enclosure(&form.constant), ranges)
}

//! Reads numerals, decimals and algebraic numbers.

use std::cmp::Ordering;

use itertools::Itertools;

use super::tuning::READING_WORK;
use crate::algebra::{Int, Rat, Real};
use crate::term::{
    Evaluator, Function, MAX_NUMBER_BITS, Sort, TermError, TermId, Terms, Traits, Valuation,
    checked_number, within_work,
};

/// The value of a numeral or decimal, perhaps with a minus sign and an exponent.
pub fn parse_number(word: &str) -> Result<Rat, TermError> {
    if let Ok(small) = word.parse::<i64>() {
        return Ok(small.into());
    }
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let exponent =
        exponent.parse::<i32>().map_err(|_| TermError::Number)? as isize - fraction.len() as isize;
    let digits = [whole, fraction].concat();
    // Each digit adds a bit to the numerator or the denominator, in lowest terms too.
    if digits.trim_start_matches(['-', '0']).len().max(exponent.unsigned_abs())
        > 2 * MAX_NUMBER_BITS
    {
        return Err(TermError::Number);
    }
    let digits: Int = digits.parse().map_err(|_| TermError::Number)?;
    let scale = Int::from(10).pow(exponent.unsigned_abs());
    checked_number(if exponent < 0 {
        Rat::from_parts_signed(digits, scale)
    } else {
        (digits * scale).into()
    })
}

/// `(root-obj POLYNOMIAL POSITION)`, from its variable and those two.
pub fn root_object(terms: &mut Terms, operands: &[TermId]) -> Result<TermId, String> {
    let (variable, poly, position) = (operands[0], operands[1], operands[2]);
    let is_other_variable = |term| term != variable && terms.name(term).is_some();
    if !terms.sort(poly).is_arithmetic()
        || terms.has(poly, Traits::PIECEWISE)
        || terms.descendants(&[poly], |_| true).into_iter().any(is_other_variable)
    {
        return Err("root-obj needs a polynomial in x alone".into());
    }
    let roots = real_roots(terms, poly, variable)?;
    root_at(terms, &roots, position, 1)
}

/// `(root-of-with-ordering (coeffs COEFFICIENTS) POSITION)`, from those in order.
pub fn root_in_order(terms: &mut Terms, operands: &[TermId]) -> Result<TermId, String> {
    let (&position, coefficients) = operands.split_last().ok_or("a position is needed")?;
    let roots = roots_by_coefficients(terms, coefficients)?;
    root_at(terms, &roots, position, 0)
}

/// The root at `position`, if the least is at `first`.
fn root_at(
    terms: &mut Terms,
    roots: &[Real],
    position: TermId,
    first: usize,
) -> Result<TermId, String> {
    let found =
        roots.iter().zip(first..).find(|&(_, at)| terms.as_number(position) == Some(&at.into()));
    let root = terms.real(found.ok_or("the polynomial has no real root at that position")?.0);
    Ok(terms.coerce(root, Sort::Real).unwrap_or(root))
}

/// `(root-of-with-interval (coeffs COEFFICIENTS) LOWER UPPER)`, from those in order.
pub fn root_in_interval(terms: &mut Terms, operands: &[TermId]) -> Result<TermId, String> {
    let (coefficients, bounds) = operands.split_at(operands.len() - 2);
    let bounds = bounds.iter().filter_map(|&term| terms.as_number(term).cloned().map(Real::from));
    let (lower, upper) = bounds.collect_tuple().ok_or("the bounds must be rational constants")?;
    let roots = roots_by_coefficients(terms, coefficients)?;
    let is_inside = |root: &&Real| {
        lower.compare(root) != Ok(Ordering::Greater) && upper.compare(root) != Ok(Ordering::Less)
    };
    let root = roots.iter().filter(is_inside).exactly_one();
    Ok(terms.real(root.map_err(|_| "the interval must hold exactly one root")?))
}

fn roots_by_coefficients(terms: &mut Terms, coefficients: &[TermId]) -> Result<Vec<Real>, String> {
    if coefficients.iter().any(|&term| terms.as_number(term).is_none()) {
        return Err("the coefficients must be rational constants".into());
    }
    let variable = terms.bound_variable("x", Sort::Real);
    let poly = coefficients.iter().rev().try_fold(terms.number(Rat::ZERO), |rest, &coefficient| {
        let product = terms.apply(Function::Multiply, &[variable, rest])?;
        terms.apply(Function::Add, &[coefficient, product])
    });
    real_roots(terms, poly.map_err(|fault| fault.to_string())?, variable)
}

fn real_roots(terms: &Terms, poly: TermId, variable: TermId) -> Result<Vec<Real>, String> {
    let roots = within_work(READING_WORK, || {
        Evaluator::new(terms, &mut Valuation::default()).roots(poly, variable)
    });
    roots.ok().flatten().ok_or_else(|| "the polynomial is too large to find its roots".into())
}

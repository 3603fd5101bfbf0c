//! The notations for numbers, read and written.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Notation;
use crate::algebra::{Int, Poly, Rat, Real, Sign, Var};
use crate::budget::Interruptible;
use crate::term::{
    Evaluator, Function, MAX_NUMBER_BITS, Sort, TermError, TermId, Terms, Traits, Valuation,
    checked_number, within_work,
};

/// The work that reading one number may take.
const READING_WORK: u64 = 200_000_000;
/// The significant digits of an approximation.
const DIGITS: usize = 20;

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

pub fn write_rational(number: &Rat) -> String {
    let numerator = signed(number.numerator(), ".0");
    match number.denominator() {
        denominator if denominator.is_one() => numerator,
        denominator => format!("(/ {numerator} {denominator}.0)"),
    }
}

pub fn write_integer(number: &Int) -> String {
    signed(number, "")
}

fn signed(number: &Int, suffix: &str) -> String {
    if *number < Int::ZERO {
        format!("(- {}{suffix})", -number)
    } else {
        format!("{number}{suffix}")
    }
}

pub fn write_real(number: &Real, notation: Notation) -> Interruptible<String> {
    let Some(root) = number.minimal_root()? else {
        return Ok(number.as_rational().map(write_rational).unwrap_or_default());
    };
    Ok(match notation {
        Notation::Interval => {
            let coefficients = root.coefficients.iter().map(|number| signed(number, "")).join(" ");
            let [lower, upper] =
                short_interval(number, &root.coefficients)?.each_ref().map(write_rational);
            format!("(root-of-with-interval (coeffs {coefficients}) {lower} {upper})")
        }
        Notation::RootObject => {
            let terms =
                root.coefficients.iter().enumerate().rev().filter(|(_, number)| !number.is_zero());
            format!("(root-obj (+ {}) {})", terms.map(write_monomial).join(" "), root.index + 1)
        }
        Notation::Decimal => {
            let decimal = write_decimal(number)?;
            decimal.strip_prefix('-').map(|magnitude| format!("(- {magnitude})")).unwrap_or(decimal)
        }
    })
}

fn write_monomial((exponent, coefficient): (usize, &Int)) -> String {
    let power = match exponent {
        0 => return signed(coefficient, ""),
        1 => "x".into(),
        _ => format!("(^ x {exponent})"),
    };
    if coefficient.is_one() { power } else { format!("(* {} {power})", signed(coefficient, "")) }
}

/// The greatest integer below `scale` times a number, or at it.
fn scaled_floor(number: &Real, scale: &Int) -> Interruptible<Int> {
    let mut bits = 16;
    loop {
        let (lower, upper) = number.enclosure(bits)?;
        let floor = (lower * scale).floor();
        if floor == (upper * scale).floor() {
            return Ok(floor);
        }
        bits *= 2;
    }
}

/// The widest interval on a decimal grid that holds `number` and no other root of its minimal polynomial.
fn short_interval(number: &Real, coefficients: &[Int]) -> Interruptible<[Rat; 2]> {
    let var = Var::new(0);
    let poly = Poly::from_coefficients(
        var,
        &coefficients.iter().cloned().map(Poly::constant).collect_vec(),
    );
    let roots = poly.roots_at(var, &[Real::ZERO][..])?.unwrap_or_default();
    let mut scale = Int::ONE;
    loop {
        let floor = scaled_floor(number, &scale)?;
        let floors: Vec<Int> = roots.iter().map(|root| scaled_floor(root, &scale)).try_collect()?;
        if floors.iter().filter(|&other| *other == floor).count() == 1 {
            return Ok([0, 1].map(|step| Rat::from_parts_signed(&floor + step, scale.clone())));
        }
        scale *= 10;
    }
}

/// As z3 writes under `:pp.decimal`: cut off after so many `places`, with a question mark if more follow.
pub fn write_places(number: &Real, places: usize) -> Interruptible<String> {
    let is_negative = number.sign()? == Sign::Negative;
    let magnitude = if is_negative { number.neg()? } else { number.clone() };
    let scale = Int::from(10).pow(places);
    let digits = scaled_floor(&magnitude, &scale)?.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let text = match (
        magnitude.as_rational().is_some_and(|exact| (exact * &scale).is_int()),
        fraction.trim_end_matches('0'),
    ) {
        (true, "") => format!("{whole}.0"),
        (true, needed) => format!("{whole}.{needed}"),
        (false, _) => format!("{whole}.{fraction}?"),
    };
    Ok(if is_negative { format!("(- {text})") } else { text })
}

/// An irrational number, cut off after at least `DIGITS` significant digits.
pub fn write_decimal(number: &Real) -> Interruptible<String> {
    let mut places = DIGITS;
    loop {
        let floor = scaled_floor(number, &Int::from(10).pow(places))?;
        let (sign, digits) = if floor < Int::ZERO {
            ("-", (-floor - Int::ONE).to_string())
        } else {
            ("", floor.to_string())
        };
        if digits.len() >= DIGITS {
            let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
            let (whole, fraction) = digits.split_at(digits.len() - places);
            return Ok(format!("{sign}{whole}.{fraction}"));
        }
        places += DIGITS - digits.len();
    }
}

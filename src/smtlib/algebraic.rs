//! The notations for real algebraic numbers, read and written.

use std::cmp::Ordering;

use itertools::Itertools;

use super::Notation;
use crate::algebra::{Int, Poly, Rat, Real, Var};
use crate::budget::Interruptible;
use crate::formula::term::{Evaluator, Function, Sort, TermId, Terms, Traits, Valuation};
use crate::solver::within_work;

/// The work that reading one number may take.
const READING_WORK: u64 = 200_000_000;
/// The significant digits of an approximation.
const DIGITS: usize = 20;

/// `(root-obj POLYNOMIAL POSITION)`, from its variable and those two.
pub fn root_object(terms: &mut Terms, operands: &[TermId]) -> Result<TermId, String> {
    let (variable, poly, position) = (operands[0], operands[1], operands[2]);
    let is_other_variable = |term| term != variable && terms.name(term).is_some();
    if terms.sort(poly) != Sort::Real
        || terms.has(poly, Traits::PIECEWISE)
        || terms.descendants(&[poly], |_| true).into_iter().any(is_other_variable)
    {
        return Err("root-obj needs a polynomial in x alone".into());
    }
    let roots = real_roots(terms, poly, variable)?;
    let is_wanted = |index: &usize| terms.as_number(position) == Some(&Rat::from(index + 1));
    let index = (0..roots.len())
        .find(is_wanted)
        .ok_or("the polynomial has no real root at that position")?;
    Ok(terms.real(&roots[index]))
}

/// `(root-of-with-interval (coeffs COEFFICIENTS) LOWER UPPER)`, from those in order.
pub fn root_in_interval(terms: &mut Terms, operands: &[TermId]) -> Result<TermId, String> {
    let numbers: Option<Vec<Rat>> =
        operands.iter().map(|&term| terms.as_number(term).cloned()).collect();
    let numbers = numbers.ok_or("the coefficients and bounds must be rational constants")?;
    let (upper, lower) =
        numbers.into_iter().rev().map(Real::from).next_tuple().ok_or("two bounds are needed")?;
    let variable = terms.bound_variable("x", Sort::Real);
    let mut highest_first = operands.iter().rev().skip(2);
    let poly = highest_first.try_fold(terms.number(Rat::ZERO), |rest, &coefficient| {
        let product = terms.apply(Function::Multiply, &[variable, rest])?;
        terms.apply(Function::Add, &[coefficient, product])
    });
    let roots = real_roots(terms, poly.map_err(|fault| fault.to_string())?, variable)?;
    let is_inside = |root: &&Real| {
        lower.compare(root) != Ok(Ordering::Greater) && upper.compare(root) != Ok(Ordering::Less)
    };
    let root = roots.iter().filter(is_inside).exactly_one();
    Ok(terms.real(root.map_err(|_| "the interval must hold exactly one root")?))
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

/// The greatest integer below `scale` times an irrational number.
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

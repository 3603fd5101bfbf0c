//! Writes numbers as SMT-LIB.

use itertools::Itertools;

use crate::algebra::{Int, Poly, Rat, Real, Sign, Var};
use crate::budget::Interruptible;
use crate::frontend::tuning::{DECIMAL_PLACES, MOST_LEADING_ZEROS, MOST_WHOLE_DIGITS};

/// The significant digits of an approximation.
const DIGITS: usize = 20;

/// How irrational values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AlgebraicForm {
    #[default]
    Interval,
    RootObject,
    Decimal,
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

pub fn write_real(number: &Real, form: AlgebraicForm) -> Interruptible<String> {
    let Some(root) = number.minimal_root()? else {
        return Ok(number.as_rational().map(write_rational).unwrap_or_default());
    };
    Ok(match form {
        AlgebraicForm::Interval => {
            let coefficients = root.coefficients.iter().map(|number| signed(number, "")).join(" ");
            let [lower, upper] =
                short_interval(number, &root.coefficients)?.each_ref().map(write_rational);
            format!("(root-of-with-interval (coeffs {coefficients}) {lower} {upper})")
        }
        AlgebraicForm::RootObject => {
            let terms =
                root.coefficients.iter().enumerate().rev().filter(|(_, number)| !number.is_zero());
            format!("(root-obj (+ {}) {})", terms.map(write_monomial).join(" "), root.index + 1)
        }
        AlgebraicForm::Decimal => {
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
        let (lower, upper) = number.bounds(bits)?;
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
    let scale = Int::from(10).pow(places);
    let is_exact = number.as_rational().is_some_and(|exact| (exact * &scale).is_int());
    let floor = scaled_floor(number, &scale)?;
    let digits = if is_negative { -floor - Int::from(!is_exact) } else { floor }.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let text = match (is_exact, fraction.trim_end_matches('0')) {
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

/// An irrational number for a comment, cut off. It is in scientific notation if it is tiny or huge.
pub fn approximation(number: &Real) -> Interruptible<String> {
    let decimal = write_decimal(number)?;
    let (sign, magnitude) = decimal.split_at(usize::from(decimal.starts_with('-')));
    let (whole, fraction) = magnitude.split_once('.').expect("a decimal has a point");
    let digits = [whole, fraction].concat();
    let significant = digits.trim_start_matches('0');
    let zeros = digits.len() - significant.len();
    if zeros <= MOST_LEADING_ZEROS + 1 && whole.len() <= MOST_WHOLE_DIGITS {
        return Ok(format!("{sign}{whole}.{}", &fraction[..DECIMAL_PLACES]));
    }
    let exponent = whole.len() as isize - 1 - zeros as isize;
    Ok(format!("{sign}{}.{}e{exponent}", &significant[..1], &significant[1..=DECIMAL_PLACES]))
}

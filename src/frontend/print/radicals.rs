//! Writes algebraic numbers in ordinary notation.

use super::binding::Binding;
use super::sums::{multiple, sum};
use crate::algebra::{Int, MinimalRoot, Rat, Real, content, square_part};
use crate::budget::Interruptible;

/// The radicals that are written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Radicals {
    #[default]
    Square,
    /// Also a higher root of a rational, as in `1 + 2^(1/3)`.
    Any,
}

/// What has no form in radicals is a root of a polynomial in `variable`.
pub fn number(value: &Real, radicals: Radicals, variable: &str) -> Interruptible<String> {
    Ok(written(value, radicals, variable)?.0)
}

pub(super) fn written(
    value: &Real,
    radicals: Radicals,
    variable: &str,
) -> Interruptible<(String, Binding)> {
    let Some(root) = value.minimal_root()? else {
        return Ok(rational(value.as_rational().expect("it has no minimal polynomial")));
    };
    Ok(in_radicals(&root, radicals).unwrap_or_else(|| (indexed(&root, variable), Binding::Atom)))
}

/// An irrational number, if it can be written without `root`.
pub(super) fn closed_form(
    value: &Real,
    radicals: Radicals,
) -> Interruptible<Option<(String, Binding)>> {
    Ok(value.minimal_root()?.and_then(|root| in_radicals(&root, radicals)))
}

fn rational(number: &Rat) -> (String, Binding) {
    let text = number.to_string();
    let binding = if text.contains(['-', '/']) { Binding::Product } else { Binding::Atom };
    (text, binding)
}

fn indexed(MinimalRoot { coefficients, index }: &MinimalRoot, variable: &str) -> String {
    let power = |exponent| {
        ["".into(), variable.into()]
            .get(exponent)
            .cloned()
            .unwrap_or(format!("{variable}^{exponent}"))
    };
    let terms =
        coefficients.iter().enumerate().rev().map(|(exponent, factor)| (factor, power(exponent)));
    format!("root({}, {})", combination(terms), index + 1)
}

fn in_radicals(root: &MinimalRoot, radicals: Radicals) -> Option<(String, Binding)> {
    let [c, b, a] = &root.coefficients[..] else {
        return shifted_radical(root).filter(|_| radicals == Radicals::Any);
    };
    let discriminant = b * b - 4 * a * c;
    let square = square_part(Int::clone(&discriminant));
    let radical = format!("sqrt({})", discriminant / (&square * &square));
    let parts = [-b, if root.index == 0 { -square } else { square }, 2 * a];
    let common = content(parts.iter());
    let [whole, factor, divisor] = parts.map(|part| part / &common);
    let above = combination([(&whole, String::new()), (&factor, radical)].into_iter());
    Some(match (whole.is_zero(), divisor.is_one()) {
        (true, true) => (above, if factor.is_one() { Binding::Atom } else { Binding::Product }),
        (false, true) => (above, Binding::Sum),
        (true, false) => (format!("{above}/{divisor}"), Binding::Product),
        (false, false) => (format!("({above})/{divisor}"), Binding::Product),
    })
}

/// A root of `(x + shift)^n - radicand`.
fn shifted_radical(MinimalRoot { coefficients, index }: &MinimalRoot) -> Option<(String, Binding)> {
    let degree = coefficients.len() - 1;
    let monic =
        |at: usize| Rat::from_parts_signed(coefficients[at].clone(), coefficients[degree].clone());
    let (shift, mut binomial) = (monic(degree - 1) / Rat::from(degree), Rat::ONE);
    for at in (0..degree).rev() {
        binomial = binomial * &shift * Rat::from(at + 1) / Rat::from(degree - at);
        if at > 0 && binomial != monic(at) {
            return None;
        }
    }
    let radicand = binomial - monic(0);
    let is_negative = radicand < Rat::ZERO || (degree.is_multiple_of(2) && *index == 0);
    let radical = match rational(&if radicand < Rat::ZERO { -radicand } else { radicand }) {
        (base, Binding::Atom) => format!("{base}^(1/{degree})"),
        (base, _) => format!("({base})^(1/{degree})"),
    };
    let signed = if is_negative { format!("-{radical}") } else { radical };
    Some(match (shift.is_zero(), is_negative) {
        (true, true) => (signed, Binding::Product),
        (true, false) => (signed, Binding::Power),
        (false, _) => (sum([(-shift).to_string(), signed]), Binding::Sum),
    })
}

fn combination<'a>(terms: impl Iterator<Item = (&'a Int, String)>) -> String {
    sum(terms.filter(|term| !term.0.is_zero()).map(|(weight, rest)| multiple(weight, &rest)))
}

//! Joins texts to sums and products in ordinary notation.

use std::fmt::Display;

use crate::frontend::names::spelling::is_infix_word;

/// A number times some factors.
pub fn multiple(weight: &impl Display, factors: &str) -> String {
    match weight.to_string() {
        digits if factors.is_empty() => digits,
        digits if digits == "1" => factors.into(),
        digits if digits == "-1" => format!("-{factors}"),
        digits => format!("{digits} {factors}"),
    }
}

pub fn sum(summands: impl IntoIterator<Item = String>) -> String {
    let add = |all: String, summand: String| match summand.strip_prefix('-') {
        Some(rest) => all + " - " + rest,
        None => all + " + " + &summand,
    };
    summands.into_iter().reduce(add).unwrap_or("0".into())
}

pub fn juxtaposed(factors: impl Iterator<Item = String>) -> String {
    factors.fold(String::new(), |all, factor| match all.rsplit(' ').next() {
        Some("") | None => factor,
        Some(last) if is_infix_word(last, true) => format!("{all} * {factor}"),
        Some(_) => format!("{all} {factor}"),
    })
}

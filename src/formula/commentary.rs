//! Tells the steps of the paper's algorithms to the log, in the user's names and in ordinary notation.

use std::collections::BTreeMap;

use itertools::Itertools;
use log::Level;

use super::{Constraint, Model};
use crate::algebra::{Int, Poly, Real, Sign, SignSet, Term, Var};
use crate::budget::{current, unmetered};

/// The target of these records.
pub const TARGET: &str = "nucad::paper";

pub fn is_watched() -> bool {
    log::log_enabled!(target: TARGET, Level::Debug)
}

/// Logs a line, if it is wanted. Writing it is no work, so a run that is watched takes the same turns.
#[inline]
pub fn tell(level: Level, line: impl FnOnce(&Names) -> String) {
    if log::log_enabled!(target: TARGET, level) {
        let budget = current();
        let line = unmetered(|| line(&Names(&budget.statistics().legend.lock())));
        log::log!(target: TARGET, level, "{line}");
    }
}

/// Names the variables of the store that is about to be worked on.
pub fn introduce<'a>(names: impl Iterator<Item = (Var, &'a str)>) {
    if is_watched() {
        let legend = names.map(|(var, name)| (var.index(), name.into())).collect();
        *current().statistics().legend.lock() = legend;
    }
}

/// Gives a new variable the name of the one that it stands for.
pub fn introduce_copy(copy: Var, original: Var) {
    if is_watched() {
        let budget = current();
        let mut legend = budget.statistics().legend.lock();
        let name = Names(&legend).var(original);
        legend.insert(copy.index(), name);
    }
}

pub struct Names<'a>(&'a BTreeMap<usize, String>);

impl Names<'_> {
    pub fn var(&self, var: Var) -> String {
        self.0.get(&var.index()).cloned().unwrap_or_else(|| format!("aux_{}", var.index()))
    }

    /// Higher degrees come first, and then earlier variables.
    pub fn poly(&self, poly: &Poly) -> String {
        let terms = poly.terms().iter().rev();
        let terms = terms.sorted_by_key(|term| std::cmp::Reverse(term.monomial.total_degree()));
        let sum = terms.map(|term| self.summand(term)).join(" ");
        match sum.split_once(' ') {
            Some(("-", rest)) => format!("-{rest}"),
            Some((_, rest)) => rest.into(),
            None => "0".into(),
        }
    }

    fn summand(&self, Term { monomial, coefficient }: &Term) -> String {
        let size: Int = coefficient * coefficient.signum();
        let number = (!size.is_one() || monomial.is_one()).then(|| size.to_string());
        let powers = monomial.powers().iter().rev().map(|power| match power.exponent {
            1 => self.var(power.var),
            exponent => format!("{}^{exponent}", self.var(power.var)),
        });
        let sign = if Sign::of_int(coefficient) == Sign::Negative { '-' } else { '+' };
        format!("{sign} {}", number.into_iter().chain(powers).join(" "))
    }

    pub fn constraint(&self, Constraint { poly, signs }: &Constraint) -> String {
        format!("{} {} 0", self.poly(poly), relation(*signs))
    }

    pub fn point<'a>(&self, values: impl Iterator<Item = (Var, &'a Real)>) -> String {
        let value = |(var, value): (Var, &Real)| match value.as_rational() {
            Some(exact) => format!("{} = {exact}", self.var(var)),
            None => format!("{} ≈ {}", self.var(var), value.known_approximation()),
        };
        values.map(value).join(", ")
    }

    pub fn model(&self, model: &Model) -> String {
        self.point(model.reals().sorted_by_key(|&(var, _)| var))
    }
}

pub fn relation(signs: SignSet) -> &'static str {
    match signs {
        SignSet::NEGATIVE => "<",
        SignSet::NONPOSITIVE => "≤",
        SignSet::ZERO => "=",
        SignSet::NONNEGATIVE => "≥",
        SignSet::POSITIVE => ">",
        _ => "≠",
    }
}

pub fn conjunction(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().reduce(|all, part| all + " ∧ " + &part).unwrap_or_else(|| "true".into())
}

//! Model-based quantifier instantiation (Ge and de Moura): decides the negation of an axiom, with the functions and
//! the constants of a candidate put in.

use super::axiom::Axiom;
use crate::algebra::Real;
use crate::extensions::extension::Environment;
use crate::extensions::tuning::MOST_NESTING;
use crate::term::{Attempt, Sort, TermId, Terms, Traits, Valuation, within_work};

/// What is known of an axiom in one model.
pub enum Verdict {
    Holds,
    FailsAt(Vec<Real>),
    Open,
}

/// An element of a declared sort has no term to instantiate with, so an axiom over such a sort stays open, as does
/// one over arrays.
pub fn seek_counterexample(
    Environment { terms, strategy, nesting, nested, .. }: &mut Environment,
    axiom: &Axiom,
    model: &Valuation,
    work: u64,
) -> Attempt<Verdict> {
    let has_name = |&variable: &TermId| {
        !matches!(terms.sort(variable), Sort::Uninterpreted(_) | Sort::Array(_))
    };
    if nesting.depth == MOST_NESTING
        || model.macros.dependence(terms).has(&[axiom.quantifier], Traits::FOREIGN)
        || !axiom.variables.iter().all(has_name)
    {
        return Ok(Verdict::Open);
    }
    let (checker, mark) =
        (nested.get_or_insert_with(|| (nesting.checker)(nesting.depth + 1)), terms.mark());
    let verdict = within_work(work, || {
        let unknowns = axiom.constants(terms);
        let body = axiom.at(terms, &unknowns)?;
        let body = model.tabulate(terms, body)?;
        let mut roots = model.pins(terms, body, &unknowns)?;
        roots.push(terms.not(body));
        Ok(match checker.decide(terms, &roots, *strategy)? {
            Some(found) => {
                Verdict::FailsAt(unknowns.iter().map(|&term| found.get(terms, term)).collect())
            }
            None => Verdict::Holds,
        })
    });
    checker.truncate(terms, mark);
    terms.truncate(mark);
    match verdict {
        Err(reason) if reason.is_limit() => Err(reason),
        verdict => Ok(verdict.ok().flatten().unwrap_or(Verdict::Open)),
    }
}

/// The `values` as terms; and again with the axiom's own constants that have them, which may refute
/// every model at once.
pub fn arguments(
    terms: &mut Terms,
    axiom: &Axiom,
    values: &[Real],
    model: &Valuation,
) -> Attempt<[Vec<TermId>; 2]> {
    let constants = terms.constants(axiom.quantifier);
    let (mut numbers, mut names) = (Vec::new(), Vec::new());
    for (&variable, value) in axiom.variables.iter().zip(values) {
        let number = terms.value(value, terms.sort(variable));
        let mut name = number;
        for &constant in
            constants.iter().filter(|&&constant| terms.sort(constant) == terms.sort(variable))
        {
            if model.get(terms, constant).compare(value)?.is_eq() {
                name = constant;
            }
        }
        numbers.push(number);
        names.push(name);
    }
    Ok([numbers, names])
}

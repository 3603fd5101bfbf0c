//! Gives values to constants and functions where a transcendental function keeps them from being exact.

use super::tuning::PLATEAU_GRID;
use crate::algebra::{Rat, Real};
use crate::numeric::RationalInterval;
use crate::term::{
    Attempt, Definition, Known, Op, Reason, Sort, TermId, Terms, Traits, Valuation, enclose,
};

/// Gives each constant the value of its term, the last first.
pub fn define_constants(
    terms: &Terms,
    definitions: &[(TermId, TermId)],
    model: &mut Valuation,
) -> Attempt<()> {
    for &(constant, term) in definitions.iter().rev() {
        match enclose(terms, term, model)? {
            Known::Exact(value) => model.set(terms, constant, value),
            Known::Between(RationalInterval { low, high, .. }) => {
                _ = model.enclosures.insert(constant, (low, high))
            }
            Known::Nothing(_) => return Err(Reason::Transcendental),
        }
    }
    Ok(())
}

/// Whether `term` applies a function over numbers and truths that a model is free to choose, with no bound variable.
pub fn is_free_application(terms: &Terms, term: TermId) -> bool {
    terms.function(term).is_some_and(|function| {
        let mut sorts =
            terms.signature(function).parameters.iter().copied().chain([terms.sort(term)]);
        terms.definition(function).is_none()
            && !terms.has(term, Traits::BOUND)
            && sorts.all(|sort| sort == Sort::Bool || sort.is_arithmetic())
    })
}

/// Whether `term` has exactly this value.
pub fn has_value(
    terms: &Terms,
    term: TermId,
    value: &Real,
    model: &mut Valuation,
) -> Attempt<bool> {
    Ok(match enclose(terms, term, model)? {
        Known::Exact(own) => own.compare(value)?.is_eq(),
        _ => false,
    })
}

/// Changes the function of a free application so that this has `value`. A table cannot list an argument that is
/// only enclosed, so the function becomes constant on a short interval around it. That may change other applications.
pub fn redefine(
    terms: &mut Terms,
    application: TermId,
    value: &Real,
    model: &mut Valuation,
) -> Attempt<()> {
    let function = terms.function(application).expect("the term is an application");
    let (parameters, call) = terms.generic_call(function)?;
    let (grid, mut conditions) = (Rat::from(PLATEAU_GRID), Vec::new());
    for (&parameter, argument) in parameters.iter().zip(terms.operands(application).to_vec()) {
        conditions.push(match enclose(terms, argument, model)? {
            Known::Exact(argument) => terms.has_value(parameter, &argument),
            Known::Between(RationalInterval { low, high, .. }) => {
                let (low, high) = ((low * &grid).floor() - 1, (high * &grid).ceil() + 1);
                terms.is_between(parameter, Rat::from(low) / &grid, Rat::from(high) / &grid)
            }
            Known::Nothing(_) => return Ok(()),
        });
    }
    let (is_near, near) =
        (terms.junction(Op::And, &conditions), terms.value(value, terms.sort(call)));
    let elsewhere = model.tabulate(terms, call)?;
    let body = terms.ite(is_near, near, elsewhere);
    model
        .macros
        .0
        .insert(function, Definition { parameters: parameters.into(), body, is_recursive: false });
    Ok(())
}

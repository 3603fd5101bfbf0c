//! The analysis of elementary functions: in one variable by isolating zeros, and in a few by dropping variables.
//!
//! Functions are kept in a normal form over kernels such as `exp(x)` and `log(x + 1)`, and points are constants in the
//! same form. That a value is zero is shown by its form, and that it is not by an enclosure. If neither succeeds,
//! there is no answer.

mod algebraic;
mod asymptotics;
mod cells;
mod closed_forms;
mod elementary;
mod enclosure;
mod expression;
mod field;
mod line;
mod periods;
mod ranges;
mod reading;
mod refutation;
mod sets;
mod sign;
mod span;
mod tuning;
mod writing;
mod zeros;

pub use enclosure::optional;
use field::UNDECIDED;
pub use line::{Extremum, Piece, Solutions};
use line::{Line, is_readable};
pub use ranges::{eliminate_ranges, is_under_function};
use refutation::Refutation;
use tuning::{METHOD_WORK, MOST_VARIABLES, QUESTION_WORK};
pub use writing::Constant;

use super::extension::Nesting;
use crate::algebra::Sign;
use crate::schedule::Strategy;
use crate::term::{Attempt, Op, Sort, TermId, Terms, Valuation, within_work};

/// Values that make all `conjuncts` true, or `None`. With several variables it only refutes.
pub(super) fn decide(
    terms: &mut Terms,
    conjuncts: &[TermId],
    nesting: Nesting,
    strategy: Strategy,
) -> Attempt<Option<Valuation>> {
    let whole = terms.junction(Op::And, conjuncts);
    let whole = eliminate_ranges(terms, whole)?;
    let variables = terms.constants(whole);
    let attempt = || match variables[..] {
        [variable] if terms.sort(variable) == Sort::Int => {
            let point = Line::integer_example(terms, variable, whole)?;
            Ok(point.map(|point| point.model(terms, variable)))
        }
        [] | [_] => {
            let variable =
                variables.first().copied().unwrap_or_else(|| terms.constant("x", Sort::Real));
            let point = Line::new(terms, variable, &[whole])?.example(whole)?;
            Ok(point.map(|point| point.model(terms, variable)))
        }
        _ if nesting.depth == 0
            && variables.len() <= MOST_VARIABLES
            && is_readable(terms, &[whole], Sort::Real) =>
        {
            let checker = (nesting.checker)(nesting.depth + 1);
            let mut refutation = Refutation::new(terms, &variables, checker, strategy.nested());
            refutation.refutes_formula(whole)?.then_some(None).ok_or(UNDECIDED)
        }
        _ => Err(UNDECIDED),
    };
    within_work(METHOD_WORK, attempt)?.ok_or(UNDECIDED)
}

/// The values of `variable` that make `formula` true, whatever an operation yields outside its domain.
pub fn solutions(terms: &mut Terms, variable: TermId, formula: TermId) -> Attempt<Solutions> {
    within_work(QUESTION_WORK, || Line::new(terms, variable, &[formula])?.solutions(formula))?
        .ok_or(UNDECIDED)
}

/// One of those values, of the simplest kind.
pub fn example(terms: &mut Terms, variable: TermId, formula: TermId) -> Attempt<Option<Constant>> {
    within_work(METHOD_WORK, || Line::new(terms, variable, &[formula])?.example(formula))?
        .ok_or(UNDECIDED)
}

/// The optimum over the solutions of an objective, which comes with the sign of a change for the better.
pub fn optimum(
    terms: &mut Terms,
    variable: TermId,
    objective: (TermId, Sign),
    formula: TermId,
) -> Attempt<Extremum> {
    let attempt =
        || Line::new(terms, variable, &[objective.0, formula])?.optimum(objective, formula);
    within_work(METHOD_WORK, attempt)?.ok_or(UNDECIDED)
}

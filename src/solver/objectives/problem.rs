//! One gain under its constraints, and what is known of its optimum.

use crate::algebra::{Rat, SignSet};
use crate::solver::objective::Gain;
use crate::solver::optimum::Progress;
use crate::solver::tuning::BOUND_BITS;
use crate::solver::values::enclosed_value;
use crate::solver::{Context, Optimum, Value};
use crate::term::{Attempt, Reason, TermId, Terms, Valuation};

pub struct Problem {
    pub roots: Vec<TermId>,
    pub gain: Gain,
    /// It always has a model of the roots. Once it is solved, that has the optimum if any model has.
    pub progress: Progress,
    /// If the optimum is attained, the models that have it are those of these formulas. They say it in the terms in
    /// which it was found, so later objectives have the same structure to work with.
    pub optimality: Vec<TermId>,
}

/// Whether a way to restate a problem has solved it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restated {
    Solved,
    Inapplicable,
}

impl Problem {
    pub fn new(roots: Vec<TermId>, gain: Gain, model: Valuation) -> Problem {
        Problem { roots, gain, progress: Progress::from(Some(model)), optimality: Vec::new() }
    }

    pub fn model(&mut self) -> Attempt<&mut Valuation> {
        self.progress.model.as_mut().ok_or(Reason::InvalidModel)
    }

    /// The roots and the gain.
    pub fn terms(&self) -> Vec<TermId> {
        [&self.roots[..], &[self.gain.term]].concat()
    }

    /// Rational bounds on the optimum, where `None` is infinite. The lower one is the gain of the model, or better.
    pub fn bounds(&mut self, terms: &Terms) -> Attempt<[Option<Rat>; 2]> {
        let term = self.gain.term;
        let modelled = match enclosed_value(terms, term, self.model()?) {
            Ok(value) => Some(enclosure(value)?.0),
            Err(reason) if reason.is_limit() => return Err(reason),
            Err(_) => None,
        };
        let [lower, upper] = match &self.progress.optimum {
            Optimum::Attained(value) | Optimum::Approached(value) => [None, Some(value)],
            Optimum::Enclosed { lower, upper } => [lower.as_ref(), upper.as_ref()],
            Optimum::Unbounded | Optimum::Undefined => [None, None],
        }
        .map(|end| end.map(|end| end.bounds(BOUND_BITS)).transpose());
        Ok([modelled.max(lower?.map(|ends| ends.0)), upper?.map(|ends| ends.1)])
    }
}

/// Rationals around the value of a number.
pub fn enclosure(value: Value) -> Attempt<(Rat, Rat)> {
    match value {
        Value::Real(value) => Ok(value.bounds(BOUND_BITS)?),
        Value::Between(low, high) => Ok((low, high)),
        Value::Bool(_) => unreachable!("a gain is a number"),
    }
}

impl Context {
    /// Hands the problem to the methods as it is.
    pub(super) fn solve_as_stated(&mut self, problem: &mut Problem) -> Attempt<()> {
        let Problem { roots, gain, progress, optimality } = problem;
        *progress = Progress::from(progress.model.take());
        self.optimum(roots, gain, progress)?;
        if let Optimum::Attained(value) = &progress.optimum {
            *optimality = vec![self.comparison(gain, value, SignSet::ZERO)];
            if !progress.is_at_model {
                let best = self.decide(&[&roots[..], optimality].concat())?;
                progress.model = Some(best.ok_or(Reason::InvalidModel)?);
            }
        }
        Ok(())
    }
}

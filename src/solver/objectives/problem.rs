//! One gain under its constraints, and what is known of its optimum.

use crate::algebra::{Rat, Real, SignSet};
use crate::budget::unmetered;
use crate::solver::objective::Gain;
use crate::solver::optimum::Progress;
use crate::solver::tuning::BOUND_BITS;
use crate::solver::values::enclosed_value;
use crate::solver::{Context, Optimum, Value};
use crate::term::{Attempt, Reason, TermId, Terms, Valuation, within_work};

/// A lower and an upper bound. `None` is infinite.
pub type Bounds = [Option<Rat>; 2];

pub struct Problem {
    pub roots: Vec<TermId>,
    pub gain: Gain,
    /// It always has a model of the roots. Once it is solved, that has the optimum if any model has.
    pub progress: Progress,
    /// Once the optimum is known to be attained: what a model of the roots must satisfy to have it. That is said in
    /// the terms in which it was found, so later objectives have the same structure, and its value need not be algebraic.
    pub optimality: Option<Vec<TermId>>,
}

/// Whether a way to restate a problem has solved it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restated {
    Solved,
    Inapplicable,
}

impl Problem {
    pub fn new(roots: Vec<TermId>, gain: Gain, model: Valuation) -> Problem {
        Problem { roots, gain, progress: Progress::from(Some(model)), optimality: None }
    }

    pub fn model(&mut self) -> Attempt<&mut Valuation> {
        self.progress.model.as_mut().ok_or(Reason::InvalidModel)
    }

    /// The roots and the gain.
    pub fn terms(&self) -> Vec<TermId> {
        [&self.roots[..], &[self.gain.term]].concat()
    }

    /// The gain of the model, rounded down, if it can be evaluated.
    pub fn modelled(&mut self, terms: &Terms) -> Attempt<Option<Rat>> {
        match enclosed_value(terms, self.gain.term, self.model()?) {
            Ok(value) => Ok(Some(enclosure(value)?.0)),
            Err(reason) if reason.is_limit() => Err(reason),
            Err(_) => Ok(None),
        }
    }

    /// Rational bounds on the optimum. The model has the lower one.
    pub fn bounds(&mut self, terms: &Terms) -> Attempt<Bounds> {
        let [lower, upper] = match &self.progress.optimum {
            Optimum::Attained(value) | Optimum::Approached(value) => [None, Some(value)],
            Optimum::Enclosed { lower, upper } => [lower.as_ref(), upper.as_ref()],
            Optimum::Unbounded | Optimum::Undefined => [None, None],
        }
        .map(|end| end.map(|end| end.bounds(BOUND_BITS)).transpose());
        let lower = match lower? {
            Some(ends) => Some(ends.0),
            None => self.modelled(terms)?,
        };
        Ok([lower, upper?.map(|ends| ends.1)])
    }
}

pub fn enclosed([lower, upper]: Bounds) -> Optimum<Real> {
    Optimum::Enclosed { lower: lower.map(Real::from), upper: upper.map(Real::from) }
}

/// Runs `task` even after a stop, but only for so much `work`, since the reply must not be late.
pub fn even_if_stopped<T>(work: u64, task: impl FnOnce() -> Attempt<T>) -> Option<T> {
    unmetered(|| within_work(work, task)).ok().flatten()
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
        (*progress, *optimality) = (Progress::from(progress.model.take()), None);
        self.optimum(roots, gain, progress)?;
        if let Optimum::Attained(value) = &progress.optimum {
            let is_optimal = self.comparison(gain, value, SignSet::ZERO);
            if !progress.is_at_model {
                let best = self.decide(&[&roots[..], &[is_optimal]].concat())?;
                progress.model = Some(best.ok_or(Reason::InvalidModel)?);
            }
            *optimality = Some(vec![is_optimal]);
        }
        Ok(())
    }
}

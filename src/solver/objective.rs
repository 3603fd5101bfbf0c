//! An objective, and what can be known of its optimum.

use std::rc::Rc;

use crate::algebra::{Rat, Real, Var};
use crate::budget;
use crate::formula::Integers;
use crate::optimise::Goal;
use crate::term::{Sort, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub term: TermId,
    pub direction: Direction,
    /// What replies call it. Soft constraints of one label add up to one objective.
    pub label: Rc<str>,
    /// The sort that its optimum is written in.
    pub sort: Sort,
    /// For a soft constraint: defines the Boolean constant by which `term` chooses between zero and the weight.
    pub(super) penalty: Option<TermId>,
}

/// The best value of an objective, among the models in which all earlier ones are at their best.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum<N> {
    /// Some model has this value, and none has a better one.
    Attained(N),
    /// Models come arbitrarily close to this value, but none has it or a better one.
    Approached(N),
    /// Every value is bettered by some model.
    Unbounded,
    /// An earlier objective does not attain its optimum, so no model is left to choose from.
    Undefined,
    /// The search ended at a limit, or within the gap. It has proved these bounds on the optimum, which
    /// are rational. If it has found a model, that has the worse one, up to rounding.
    Enclosed {
        /// `None` stands for minus infinity.
        lower: Option<N>,
        /// `None` stands for infinity.
        upper: Option<N>,
    },
}

/// An objective as a term to maximise. It has no constant summand, which could only steer the search.
#[derive(Clone, Debug)]
pub(super) struct Gain {
    pub term: TermId,
    pub is_integer: bool,
    /// Whether it stays the same when only reals move a little.
    pub is_discrete: bool,
    /// The objective is about `sign · term + offset`.
    pub sign: f64,
    pub offset: f64,
    pub gap: f64,
}

impl Gain {
    /// The gain of a summand of this one, or of its argument. Its gap is still to be chosen.
    pub fn piece(&self, terms: &Terms, term: TermId) -> Gain {
        let is_integer = matches!(terms.sort(term), Sort::Int | Sort::Numeral);
        let is_discrete = is_integer || self.is_discrete;
        Gain { term, is_integer, is_discrete, sign: 1.0, offset: 0.0, gap: 0.0 }
    }

    pub fn goal(&self, var: Var, integers: Integers) -> Goal {
        Goal { var, integers, gap: self.gap, sign: self.sign, offset: self.offset }
    }

    /// Shows the bounds to whoever watches, and tells whether they are within the gap.
    pub fn report(&self, low: f64, high: f64) -> bool {
        let [low, high] = [low, high].map(|end| self.sign * end + self.offset);
        budget::note_bounds([low, high]);
        // Floats only choose when to stop, and their errors count against the gap.
        (high - low).abs() + 1e-15 * (low.abs() + self.offset.abs())
            < self.gap * low.abs().min(high.abs()).max(1.0)
    }
}

pub type Optima = Vec<(Objective, Optimum<Real>)>;

/// An objective, its constant summand, and what is known of its gain.
#[derive(Debug)]
pub(super) struct Finding(pub Objective, pub Rat, pub Optimum<Real>);

impl<N> Optimum<N> {
    pub(crate) fn try_map<M, E>(self, map: impl Fn(N) -> Result<M, E>) -> Result<Optimum<M>, E> {
        Ok(match self {
            Optimum::Attained(value) => Optimum::Attained(map(value)?),
            Optimum::Approached(value) => Optimum::Approached(map(value)?),
            Optimum::Unbounded => Optimum::Unbounded,
            Optimum::Undefined => Optimum::Undefined,
            Optimum::Enclosed { lower, upper } => Optimum::Enclosed {
                lower: lower.map(&map).transpose()?,
                upper: upper.map(&map).transpose()?,
            },
        })
    }
}

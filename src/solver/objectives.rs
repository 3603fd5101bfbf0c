//! Several objectives and soft constraints, and the ways to rank them.

use std::rc::Rc;

use itertools::Itertools;

use super::optimum::Progress;
use super::{Context, Outcome};
use crate::algebra::{Rat, Real, SignSet, Var};
use crate::budget;
use crate::formula::Integers;
use crate::optimise::Goal;
use crate::term::{Attempt, Function, Op, Reason, Sort, TermId, Valuation};

/// Nested sums are searched for a constant until they have so many summands.
const MOST_SUMMANDS: usize = 10_000;
/// An irrational bound is rounded outward to so many binary places.
const BOUND_BITS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// How several objectives bear on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimised among the models in which the earlier ones are at their best.
    #[default]
    Lexicographic,
    /// Each is optimised alone.
    Box,
    /// Each check finds another point at which none can be improved without loss to another.
    Pareto,
}

#[derive(Clone, Debug)]
pub struct Objective {
    pub term: TermId,
    pub direction: Direction,
    /// What replies call it. Soft constraints of one label add up to one objective.
    pub label: Rc<str>,
    /// The sort that its optimum is written in.
    pub sort: Sort,
    /// For a soft constraint: states that `term` is its weight where it fails, and zero elsewhere.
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
pub(super) struct Finding(Objective, Rat, Optimum<Real>);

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

impl Context {
    pub fn seek(&mut self, direction: Direction, term: TermId, label: &str) {
        let sort = self.terms.sort(term);
        self.add_objective(Objective { term, direction, label: label.into(), sort, penalty: None });
    }

    /// Makes checks minimise the weight of the false formulas of a group.
    pub fn assert_soft(&mut self, formula: TermId, weight: Rat, group: &str) {
        let terms = &mut self.terms;
        let (term, sort) = (
            terms.constant("penalty", Sort::Real),
            if weight.is_int() { Sort::Int } else { Sort::Real },
        );
        // The bounds let the simplex see the least penalty before the formula has a truth.
        let comparisons = [
            (SignSet::NONNEGATIVE, weight.clone().min(Rat::ZERO)),
            (SignSet::NONPOSITIVE, weight.clone().max(Rat::ZERO)),
            (SignSet::ZERO, Rat::ZERO),
            (SignSet::ZERO, weight),
        ];
        let [above, below, free, paid] = comparisons.map(|(signs, value)| {
            let value = terms.number(value);
            terms.compare(signs, term, value)
        });
        let cases = terms.ite(formula, free, paid);
        let penalty = Some(terms.junction(Op::And, &[above, below, cases]));
        self.add_objective(Objective {
            term,
            direction: Direction::Minimize,
            label: group.into(),
            sort,
            penalty,
        });
    }

    /// The objectives, with each group of soft constraints in the place of its first.
    fn grouped_objectives(&mut self) -> Attempt<Vec<Objective>> {
        let mut groups: Vec<(Objective, Vec<TermId>)> = Vec::new();
        for (_, next) in &self.objectives {
            let is_group = |first: &Objective| {
                first.penalty.and(next.penalty).is_some() && first.label == next.label
            };
            match groups.iter_mut().find(|(first, _)| is_group(first)) {
                Some((first, summands)) => {
                    first.sort = if first.sort == next.sort { first.sort } else { Sort::Real };
                    summands.push(next.term);
                }
                None => groups.push((next.clone(), vec![next.term])),
            }
        }
        let sum = |(first, summands): (Objective, Vec<TermId>)| {
            Ok(Objective { term: self.terms.apply(Function::Add, &summands)?, ..first })
        };
        groups.into_iter().map(sum).collect()
    }

    /// The objective or group of soft constraints, if there is just one.
    pub fn sole_objective(&mut self) -> Option<Objective> {
        self.grouped_objectives().ok()?.into_iter().exactly_one().ok()
    }

    /// What gives the objectives of soft constraints their meaning.
    pub(super) fn penalties(&self) -> impl Iterator<Item = TermId> {
        self.objectives.iter().filter_map(|(_, objective)| objective.penalty)
    }

    /// The gain of an objective, and its constant summand.
    pub(super) fn gain(&mut self, objective: &Objective) -> Attempt<(Gain, Rat)> {
        let (mut pending, mut summands, mut offset) = (vec![objective.term], Vec::new(), Rat::ZERO);
        while let Some(term) = pending.pop() {
            match self.terms.as_number(term) {
                Some(number) => offset += number,
                None if self.terms.op(term) == Op::Add
                    && summands.len() + pending.len() < MOST_SUMMANDS =>
                {
                    pending.extend(self.terms.operands(term).iter().rev())
                }
                None => summands.push(term),
            }
        }
        let mut term = objective.term;
        if !offset.is_zero() {
            summands.extend(summands.is_empty().then(|| self.terms.number(Rat::ZERO)));
            term = self.terms.apply(Function::Add, &summands)?;
        }
        let is_integer = matches!(objective.sort, Sort::Int | Sort::Numeral);
        let is_discrete = is_integer || objective.penalty.is_some();
        let (term, sign) = match objective.direction {
            Direction::Maximize => (term, 1.0),
            Direction::Minimize => (self.terms.negate(term), -1.0),
        };
        Ok((
            Gain { term, is_integer, is_discrete, sign, offset: offset.to_f64().value(), gap: 0.0 },
            offset,
        ))
    }

    /// Finds the optima over `roots`, and leaves in `model` one that has those which are attained
    /// together. After a failure it holds the best so far.
    pub(super) fn optimize(
        &mut self,
        mut roots: Vec<TermId>,
        model: &mut Option<Valuation>,
    ) -> Attempt<()> {
        roots.extend(self.penalties());
        let (objectives, mut gains) = (self.grouped_objectives()?, Vec::new());
        let priority =
            if objectives.len() > 1 { self.options.priority } else { Priority::Lexicographic };
        for (at, objective) in objectives.iter().enumerate() {
            let (gain, offset) = self.gain(objective)?;
            // What later objectives depend on must be exact.
            let is_free = priority == Priority::Box
                || (priority != Priority::Pareto && at + 1 == objectives.len());
            gains.push(Gain { gap: if is_free { self.options.gap() } else { 0.0 }, ..gain });
            self.findings.push(Finding(objective.clone(), offset, Progress::from(None).optimum));
        }
        if priority != Priority::Pareto {
            self.front.clear();
        }
        for point in self.front.clone() {
            let better = self.comparisons(&gains, &point, SignSet::POSITIVE);
            roots.push(self.terms.junction(Op::Or, &better));
        }
        *model = self.decide(&roots)?;
        let Some(first) = model else { return Ok(()) };
        if priority == Priority::Pareto {
            // No earlier point dominates what is as good as this model, and the first of that is optimal.
            let values = gains.iter().map(|gain| self.value_in(gain.term, first));
            let values = values.collect::<Attempt<Vec<Real>>>()?;
            roots.extend(self.comparisons(&gains, &values, SignSet::NONNEGATIVE));
        }

        let (common, mut point) = (roots.len(), Vec::new());
        for (at, gain) in gains.iter().enumerate() {
            if priority != Priority::Box && point.len() < at {
                self.findings[at].2 = Optimum::Undefined;
                continue;
            }
            let mut progress = Progress::from(model.clone());
            let outcome = self.optimum(&roots, gain, &mut progress);
            self.findings[at].2 = progress.optimum.clone();
            let is_without_best =
                matches!(progress.optimum, Optimum::Approached(_) | Optimum::Unbounded);
            if !is_without_best || at == 0 {
                *model = progress.model;
            }
            outcome?;
            if let Optimum::Attained(value) = progress.optimum {
                roots.push(self.comparison(gain, &value, SignSet::ZERO));
                if !progress.is_at_model {
                    *model = Some(self.decide(&roots)?.ok_or(Reason::InvalidModel)?);
                }
                point.push(value);
            }
            if priority == Priority::Box {
                roots.truncate(common);
            }
        }
        match priority {
            Priority::Pareto if point.len() < gains.len() => return Err(Reason::NoOptimum),
            Priority::Pareto => self.front.push(point),
            _ => {}
        }
        Ok(())
    }

    /// What the last check found of each objective or group of soft constraints; `None` if it has no model and no bounds.
    pub fn optima(&self) -> Attempt<Option<Optima>> {
        let is_stopped =
            matches!(self.outcome, Some(Outcome::Unknown(_))) && !self.findings.is_empty();
        let optimum = |Finding(objective, offset, of_gain): &Finding| {
            let mut optimum = of_gain.clone();
            let is_mirrored = objective.direction == Direction::Minimize;
            if let Optimum::Enclosed { lower, upper } = &mut optimum {
                *lower = lower
                    .as_ref()
                    .map(|end| end.bounds(BOUND_BITS))
                    .transpose()?
                    .map(|ends| ends.0.into());
                *upper = upper
                    .as_ref()
                    .map(|end| end.bounds(BOUND_BITS))
                    .transpose()?
                    .map(|ends| ends.1.into());
                if is_mirrored {
                    std::mem::swap(lower, upper);
                }
            }
            let value = |gain: Real| {
                if is_mirrored { gain.neg()? } else { gain }.add(&offset.clone().into())
            };
            Ok((objective.clone(), optimum.try_map(value)?))
        };
        (is_stopped || self.valuation().is_some())
            .then(|| self.findings.iter().map(optimum).collect())
            .transpose()
    }

    fn comparisons(&mut self, gains: &[Gain], values: &[Real], signs: SignSet) -> Vec<TermId> {
        gains.iter().zip(values).map(|(gain, value)| self.comparison(gain, value, signs)).collect()
    }

    /// States that `gain - value` has a sign in `signs`.
    pub(super) fn comparison(&mut self, gain: &Gain, value: &Real, signs: SignSet) -> TermId {
        let value = self.terms.real(value);
        self.terms.compare(signs, gain.term, value)
    }
}

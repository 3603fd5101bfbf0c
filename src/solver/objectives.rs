//! Several objectives and soft constraints, and the ways to rank them.

mod composition;
mod definitions;
mod epigraphs;
mod excerpt;
mod layers;
mod monotone;
mod parts;
mod problem;
mod refuter;
mod signs;
mod soft;
mod structure;
mod tuning;

use itertools::Itertools;

use self::problem::Problem;
use super::objective::{Direction, Finding, Gain, Objective, Optima, Optimum};
use super::optimum::Progress;
use super::tuning::{BOUND_BITS, MOST_SUMMANDS};
use super::{Context, Outcome, Priority};
use crate::algebra::{Rat, Real, SignSet};
use crate::term::{Attempt, Function, Op, Reason, Sort, TermId, Valuation};

impl Context {
    pub fn seek(&mut self, direction: Direction, term: TermId, label: &str) {
        let sort = self.terms.sort(term);
        self.add_objective(Objective { term, direction, label: label.into(), sort, penalty: None });
    }

    /// Makes checks minimise the weight of the false formulas of a group.
    pub fn assert_soft(&mut self, formula: TermId, weight: Rat, group: &str) {
        let terms = &mut self.terms;
        let sort = if weight.is_int() { Sort::Int } else { Sort::Real };
        // A model gives this a truth even where the formula cannot be evaluated, as with a quantifier.
        let holds = terms.constant("soft", Sort::Bool);
        let [free, paid] = [Rat::ZERO, weight].map(|cost| terms.number(cost));
        let (term, penalty) = (terms.ite(holds, free, paid), Some(terms.equal(holds, formula)));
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

    /// Finds the optima under `assumptions`, and leaves in `model` one that has those which are attained
    /// together. After a failure it holds the best so far.
    pub(super) fn optimize(
        &mut self,
        assumptions: &[TermId],
        model: &mut Option<Valuation>,
    ) -> Attempt<()> {
        let mut roots = [&self.asserted_terms(), assumptions].concat();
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
        if priority != Priority::Pareto || !self.continues_front(assumptions)? {
            self.front.points.clear();
        }
        self.front.assumptions = assumptions.to_vec();
        for point in self.front.points.clone() {
            let better = self.comparisons(&gains, &point, SignSet::POSITIVE);
            roots.push(self.terms.junction(Op::Or, &better));
        }
        *model = self.first_model(&roots, &gains)?;
        let Some(first) = model else { return Ok(()) };
        if priority == Priority::Pareto {
            // No earlier point dominates what is as good as this model, and the first of that is optimal.
            let values = gains.iter().map(|gain| self.value_in(gain.term, first));
            let values = values.collect::<Attempt<Vec<Real>>>()?;
            roots.extend(self.comparisons(&gains, &values, SignSet::NONNEGATIVE));
        }

        // The last check is told the optima as they will be printed. Only `optimality` is exact, since that is far cheaper.
        let (common, mut point, mut claims) = (roots.len(), Vec::new(), Vec::new());
        let mut are_all_attained = true;
        for (at, gain) in gains.iter().enumerate() {
            if priority != Priority::Box && !are_all_attained {
                self.findings[at].2 = Optimum::Undefined;
                continue;
            }
            let start = model.clone().ok_or(Reason::InvalidModel)?;
            let mut problem = Problem::new(roots.clone(), gain.clone(), start);
            let outcome = self.solve_problem(&mut problem);
            let Problem { progress, optimality, .. } = problem;
            self.findings[at].2 = progress.optimum.clone();
            let is_without_best =
                matches!(progress.optimum, Optimum::Approached(_) | Optimum::Unbounded);
            if !is_without_best || at == 0 {
                *model = progress.model;
            }
            outcome?;
            are_all_attained &= optimality.is_some();
            roots.extend(optimality.into_iter().flatten());
            if let Optimum::Attained(value) = progress.optimum {
                let (low, high) = value.bounds(BOUND_BITS)?;
                claims.push(self.terms.is_between(gain.term, low, high));
                point.push(value);
            }
            let all = [&roots[..], &claims].concat();
            let confirmed =
                model.as_mut().map_or(Ok(()), |own| self.checker.confirm(&self.terms, &all, own));
            if confirmed == Err(Reason::InvalidModel) {
                (*model, self.findings[at].2) = (None, Progress::from(None).optimum);
            }
            confirmed?;
            if priority == Priority::Box {
                roots.truncate(common);
                claims.clear();
            }
        }
        match priority {
            Priority::Pareto if point.len() < gains.len() => return Err(Reason::NoOptimum),
            Priority::Pareto => self.front.points.push(point),
            _ => {}
        }
        Ok(())
    }

    /// Whether the Pareto points so far are those of a check under `assumptions`. The same text can give other
    /// terms, if it has a quantifier or an algebraic number.
    fn continues_front(&mut self, assumptions: &[TermId]) -> Attempt<bool> {
        if self.front.points.is_empty() || self.front.assumptions == assumptions {
            return Ok(true);
        }
        let [old, new] =
            [&self.front.assumptions, assumptions].map(|all| self.terms.junction(Op::And, all));
        let are_equal = self.terms.equal(old, new);
        let roots = [self.asserted_terms(), vec![self.terms.not(are_equal)]].concat();
        self.refutes(&roots)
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

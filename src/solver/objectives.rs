//! Several objectives and soft constraints, and the ways to rank them.

use std::rc::Rc;

use super::Context;
use crate::algebra::{Rat, Real, SignSet};
use crate::formula::term::{Attempt, Function, Op, Reason, Sort, TermId, Valuation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// How several objectives bear on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

    /// Finds the optima over `roots`, and returns a model that has those which are attained together.
    pub(super) fn optimize(&mut self, mut roots: Vec<TermId>) -> Attempt<Option<Valuation>> {
        roots.extend(self.objectives.iter().filter_map(|(_, objective)| objective.penalty));
        let objectives = self.grouped_objectives()?;
        let priority =
            if objectives.len() > 1 { self.options.priority } else { Priority::Lexicographic };
        if priority != Priority::Pareto {
            self.front.clear();
        }
        for point in self.front.clone() {
            let gains = self.comparisons(&objectives, &point, SignSet::POSITIVE);
            roots.push(self.terms.junction(Op::Or, &gains));
        }
        let Some(mut model) = self.decide(&roots)? else { return Ok(None) };
        if priority == Priority::Pareto {
            // No earlier point dominates what is as good as this model, and the first of that is optimal.
            let values =
                objectives.iter().map(|objective| self.value_in(objective.term, &mut model));
            let values = values.collect::<Attempt<Vec<Real>>>()?;
            roots.extend(self.comparisons(&objectives, &values, SignSet::NONNEGATIVE));
        }

        let (common, mut point) = (roots.len(), Vec::new());
        for objective in objectives {
            let optimum = match priority == Priority::Box || point.len() == self.optima.len() {
                true => self.optimum(&roots, &objective, &model)?,
                false => Optimum::Undefined,
            };
            if let Optimum::Attained(value) = &optimum {
                roots.push(self.comparison(&objective, value, SignSet::ZERO));
                model = self.decide(&roots)?.ok_or(Reason::InvalidModel)?;
                point.push(value.clone());
            }
            if priority == Priority::Box {
                roots.truncate(common);
            }
            self.optima.push((objective, optimum));
        }
        match priority {
            Priority::Pareto if point.len() < self.optima.len() => return Err(Reason::NoOptimum),
            Priority::Pareto => self.front.push(point),
            _ => {}
        }
        Ok(Some(model))
    }

    fn comparisons(
        &mut self,
        objectives: &[Objective],
        values: &[Real],
        signs: SignSet,
    ) -> Vec<TermId> {
        objectives
            .iter()
            .zip(values)
            .map(|(objective, value)| self.comparison(objective, value, signs))
            .collect()
    }

    /// States that what the objective gains over `value` has a sign in `signs`.
    pub(super) fn comparison(
        &mut self,
        objective: &Objective,
        value: &Real,
        signs: SignSet,
    ) -> TermId {
        let value = self.terms.real(value);
        let signs = if objective.direction == Direction::Maximize { signs } else { -signs };
        self.terms.compare(signs, objective.term, value)
    }
}

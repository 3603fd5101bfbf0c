//! Lists finitely many points among which are the values of some integers in all models of a formula.
//!
//! It branches on the roots of an equation, on the divisors of a constant, on a disjunction of equations, or on the
//! values in a bounded range.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::divisors::cases_by_divisors;
use super::search::Search;
use super::tuning::{ALGEBRA_WORK, RANGE_BITS, SHORT_RANGE};
use crate::algebra::{Int, Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::rewrite;
use crate::schedule::Strategy;
use crate::theory::intervals::Hull;

/// Some variables have values, and are no longer in the formula.
#[derive(Clone)]
struct Branch {
    formula: Formula,
    values: BTreeMap<Var, Rat>,
    /// A variable that is to take each value from the first to the last.
    range: Option<(Var, [Int; 2])>,
}

/// What the next step has found.
pub enum Progress {
    /// The values of the wanted variables. They need not be those of a model, and may come again.
    Candidate(Vec<Rat>),
    Finished,
    /// It cannot show that the points are finitely many.
    GaveUp,
}

pub struct IntegerPoints {
    formulas: Formulas,
    integers: Integers,
    wanted: Vec<Var>,
    strategy: Strategy,
    /// The next one last.
    open: Vec<Branch>,
}

impl IntegerPoints {
    /// The `formula` has no quantifier and no indexed root.
    pub fn new(
        mut formulas: Formulas,
        formula: Formula,
        integers: Integers,
        wanted: Vec<Var>,
        strategy: Strategy,
    ) -> Interruptible<IntegerPoints> {
        let simpler = with_work_limit(ALGEBRA_WORK, || {
            rewrite::simplify(&mut formulas, formula, Formula::TRUE)
        })?;
        let root =
            Branch { formula: simpler.unwrap_or(formula), values: BTreeMap::new(), range: None };
        Ok(IntegerPoints {
            formulas,
            integers,
            wanted,
            strategy: strategy.nested(),
            open: vec![root],
        })
    }

    /// A candidate comes again until it is [dismissed](Self::dismiss). After a stop it can go on.
    pub fn advance(&mut self) -> Interruptible<Progress> {
        while let Some(branch) = self.open.last().cloned() {
            spend(20 + 10 * branch.values.len())?;
            let point = self.wanted.iter().map(|var| branch.values.get(var).cloned()).collect();
            let children = match (&branch.range, point) {
                _ if branch.formula == Formula::FALSE => Vec::new(),
                (Some((_, [first, last])), _) if first > last => Vec::new(),
                (Some((var, [first, last])), _) => vec![
                    Branch { range: Some((*var, [first + 1, last.clone()])), ..branch.clone() },
                    self.with_value(&branch, *var, first.clone().into())?,
                ],
                (None, Some(point)) => return Ok(Progress::Candidate(point)),
                (None, None) => match self.children(&branch)? {
                    Some(children) => children,
                    None => return Ok(Progress::GaveUp),
                },
            };
            self.open.pop();
            self.open.extend(children);
        }
        Ok(Progress::Finished)
    }

    pub fn dismiss(&mut self) {
        self.open.pop();
    }

    fn with_value(&mut self, branch: &Branch, var: Var, value: Rat) -> Interruptible<Branch> {
        let at_value = |poly: &Poly| poly.specialize(|own| (own == var).then_some(&value));
        let formula = self.formulas.replace_polys(branch.formula, at_value)?;
        let mut values = branch.values.clone();
        values.insert(var, value);
        Ok(Branch { formula, values, range: None })
    }

    fn children(&mut self, branch: &Branch) -> Interruptible<Option<Vec<Branch>>> {
        let conjuncts = self.formulas.conjuncts(&[branch.formula]);
        let equations =
            conjuncts.iter().filter_map(|&part| self.formulas.as_equation(part)).collect_vec();
        if let Some(eliminant) =
            with_work_limit(ALGEBRA_WORK, || self.eliminant(equations.clone()))?.flatten()
        {
            let Some(var) = eliminant.main_var() else { return Ok(Some(Vec::new())) };
            let roots = eliminant.roots_at(var, &Model::default())?.unwrap_or_default();
            let roots =
                roots.iter().filter_map(|root| root.as_rational().filter(|own| own.is_int()));
            return roots
                .map(|root| self.with_value(branch, var, root.clone()))
                .try_collect()
                .map(Some);
        }
        let Some(hull) = Hull::of(&self.formulas.atomic_conjuncts(&conjuncts))?.ranges else {
            return Ok(Some(Vec::new()));
        };
        let unknown = self
            .wanted
            .iter()
            .copied()
            .filter(|var| !branch.values.contains_key(var))
            .collect_vec();
        let ranges = unknown.iter().filter_map(|var| {
            let [low, high] =
                hull.get(var).map(|range| [range.low(), range.high()].map(Rat::try_from))?;
            Some((*var, [low.ok()?.ceil(), high.ok()?.floor()]))
        });
        let width = |(_, [low, high]): &(Var, [Int; 2])| high - low;
        let range =
            ranges.min_by_key(width).filter(|range| width(range) <= Int::from(2) << RANGE_BITS);
        if range.as_ref().is_none_or(|range| width(range) > Int::from(SHORT_RANGE))
            && let Some(cases) = self.cases(&conjuncts)?
        {
            return Ok(Some(
                cases.into_iter().map(|formula| Branch { formula, ..branch.clone() }).collect(),
            ));
        }
        Ok(match range {
            Some(_) => Some(vec![Branch { range, ..branch.clone() }]),
            None => self
                .bounded(branch.formula, &unknown)?
                .map(|formula| vec![Branch { formula, ..branch.clone() }]),
        })
    }

    /// A consequence of the `equations` in one integer or in none, by resultants.
    fn eliminant(&self, mut equations: Vec<Poly>) -> Interruptible<Option<Poly>> {
        loop {
            equations.retain(|poly| !poly.is_zero());
            let is_wanted = |poly: &&Poly| poly.vars().len() <= 1 && self.integers.cover(poly);
            if let Some(found) =
                equations.iter().filter(is_wanted).min_by_key(|poly| poly.total_degree())
            {
                return Ok(Some(found.clone()));
            }
            let pivots = equations
                .iter()
                .enumerate()
                .flat_map(|(at, poly)| poly.vars().into_iter().map(move |var| (at, var)));
            let cost = |&(at, var): &(usize, Var)| {
                (
                    self.integers.contains(var),
                    equations[at].degree(var),
                    equations[at].total_degree(),
                )
            };
            let is_shared = |&(_, var): &(usize, Var)| {
                equations.iter().filter(|poly| poly.contains(var)).count() > 1
            };
            let Some((at, var)) = pivots.filter(is_shared).min_by_key(cost) else {
                return Ok(None);
            };
            let pivot = equations.swap_remove(at);
            for poly in equations.iter_mut().filter(|poly| poly.contains(var)) {
                *poly = poly.resultant(&pivot, var)?;
            }
        }
    }

    /// The conjunction with each case of one conjunct in its place: an equation that factors, or a choice of equations.
    fn cases(&mut self, conjuncts: &[Formula]) -> Interruptible<Option<Vec<Formula>>> {
        let formulas = &mut self.formulas;
        for (at, &conjunct) in conjuncts.iter().enumerate() {
            let cases = match formulas.as_equation(conjunct) {
                Some(poly) if poly.is_linear() || !self.integers.cover(&poly) => continue,
                Some(poly) => {
                    let Some(systems) = cases_by_divisors(&poly)? else { continue };
                    let system = |polys: Vec<Poly>| {
                        let equations = polys
                            .iter()
                            .map(|poly| formulas.constraint(poly, SignSet::ZERO))
                            .collect_vec();
                        formulas.and(equations)
                    };
                    systems.into_iter().map(system).collect_vec()
                }
                None => {
                    let cases = formulas.disjuncts(conjunct);
                    let has_equation = |&case: &Formula| {
                        formulas
                            .conjuncts(&[case])
                            .into_iter()
                            .any(|part| formulas.as_equation(part).is_some())
                    };
                    if cases.len() < 2 || !cases.iter().all(has_equation) {
                        continue;
                    }
                    cases
                }
            };
            let others = formulas.and([&conjuncts[..at], &conjuncts[at + 1..]].concat());
            return Ok(Some(cases.into_iter().map(|case| formulas.and([others, case])).collect()));
        }
        Ok(None)
    }

    /// `formula` with bounds on those of the `variables` that its real solutions bound, if there are any.
    fn bounded(&mut self, formula: Formula, variables: &[Var]) -> Interruptible<Option<Formula>> {
        let (formulas, mut search, mut bounds) =
            (&mut self.formulas, Search::default(), Vec::new());
        for &var in variables {
            let mut within = |bits: usize| -> Interruptible<Option<Formula>> {
                let size = Rat::from(Int::ONE << bits);
                let ends = [(-&size, SignSet::NONNEGATIVE), (size, SignSet::NONPOSITIVE)]
                    .map(|(end, signs)| formulas.constraint(&Poly::offset(var, &end), signs));
                let bound = formulas.and(ends);
                Ok(search
                    .check(formulas, &[formula, !bound], self.strategy)?
                    .is_none()
                    .then_some(bound))
            };
            let (mut low, mut high, mut best) = (0, RANGE_BITS - 1, within(RANGE_BITS - 1)?);
            while best.is_some() && low < high {
                let middle = low.midpoint(high);
                match within(middle)? {
                    Some(bound) => (high, best) = (middle, Some(bound)),
                    None => low = middle + 1,
                }
            }
            bounds.extend(best);
        }
        let narrower = formulas.and(bounds.into_iter().chain([formula]));
        Ok(Some(narrower).filter(|&narrower| narrower != formula))
    }
}

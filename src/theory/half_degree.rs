//! The half-degree principle (Timofte; Riener): a symmetric problem has a solution with few distinct values.
//!
//! Fix the first `k ≥ 2` power sums of the symmetric variables. That fixes every symmetric polynomial of
//! degree up to `k`, and makes one of degree up to `2k + 1` affine in the other elementary ones. So that
//! one is least, and greatest, at a point with at most `k` distinct coordinates between the bounds.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tuning::{DISTINCT_VALUES, MULTIPLICITY_CASES};
use super::{Attempt, Feasibility, Pipeline};
use crate::algebra::{Monomial, Point, Poly, Power, Rat, SignSet, Term, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;

pub struct HalfDegree {
    constraints: Vec<Constraint>,
    vars: Vec<Var>,
    /// The values at which a bound is tight.
    ends: Vec<Rat>,
    /// How many variables take each of the ends, and then each of the other values; the next case is last.
    cases: Vec<Vec<usize>>,
    pipeline: Pipeline,
    strategy: Strategy,
}

impl Attempt for HalfDegree {
    fn new(constraints: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>> {
        let vars = symmetric_variables(constraints)?;
        let (bounds, shared): (Vec<_>, Vec<_>) =
            constraints.iter().partition(|of| bounded(&of.poly, &vars).is_some());
        let degree = |of: &&Constraint| {
            let degrees = of
                .poly
                .terms()
                .iter()
                .map(|term| vars.iter().map(|&var| term.monomial.degree(var)).sum());
            (degrees.max().unwrap_or(0u32) as usize, of.signs == SignSet::ZERO)
        };
        let mut degrees = shared.iter().map(degree).sorted().rev();
        let highest = degrees
            .next()
            .map_or(0, |(degree, is_equation)| if is_equation { degree } else { degree / 2 });
        let values = highest.max(degrees.next().map_or(0, |(degree, _)| degree)).max(2);
        // Each variable must have the same bounds.
        let shapes = bounds.iter().map(|of| (of.poly.rename(|_| Var::new(0)), of.signs));
        let shapes = shapes
            .zip(&bounds)
            .map(|(shape, of)| (shape, of.poly.main_var()))
            .sorted()
            .dedup()
            .collect_vec();
        let shapes = shapes.into_iter().map(|(shape, _)| shape).dedup_with_count().collect_vec();
        if values > DISTINCT_VALUES
            || values >= vars.len()
            || shapes.iter().any(|(count, _)| *count != vars.len())
        {
            return Ok(None);
        }
        let root = |(_, (poly, _)): (usize, (Poly, SignSet))| {
            Rat::from_parts_signed(-poly.constant_term(), poly.terms()[0].coefficient.clone())
        };
        let ends = shapes.into_iter().map(root).sorted().dedup().collect_vec();
        let Some(cases) = multiplicities(vars.len(), ends.len(), values)? else { return Ok(None) };
        Ok(Some(Self {
            constraints: constraints.to_vec(),
            vars,
            ends,
            cases,
            pipeline: Pipeline::default(),
            strategy,
        }))
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        while let Some(case) = self.cases.last() {
            // The first variable with each value stands for all of them.
            let groups = case
                .iter()
                .enumerate()
                .flat_map(|(group, &count)| vec![group; count])
                .collect_vec();
            let group = |var| self.vars.binary_search(&var).ok().map(|at| groups[at]);
            let leader = |var| {
                group(var)
                    .map_or(var, |own| self.vars[groups.partition_point(|&other| other < own)])
            };
            let end = |var| self.ends.get(group(var)?);
            let mut reduced = Vec::new();
            for Constraint { poly, signs } in &self.constraints {
                // The extreme point lies in the closure of the bounds.
                if bounded(poly, &self.vars).and_then(end).is_none() {
                    reduced.push(Constraint {
                        poly: merged(&poly.specialize(end)?, leader)?,
                        signs: *signs,
                    });
                }
            }
            let reduced = reduced.into_iter().unique().collect_vec();
            if let Feasibility::Feasible(point) = self.pipeline.check(&reduced, self.strategy)? {
                let mut model = Model::default();
                for var in self.constraints.iter().flat_map(|of| of.poly.vars()).unique() {
                    model.set_real(
                        var,
                        end(var).map_or(point.coordinate(leader(var)).clone(), |end| {
                            end.clone().into()
                        }),
                    );
                }
                return Ok(model
                    .satisfies_constraints(&self.constraints)?
                    .then_some(Feasibility::Feasible(model)));
            }
            self.cases.pop();
        }
        Ok(Some(Feasibility::Infeasible((0..self.constraints.len()).collect())))
    }
}

/// The one of `vars` that a linear polynomial has as its only variable.
fn bounded(poly: &Poly, vars: &[Var]) -> Option<Var> {
    poly.main_var().filter(|var| poly.is_linear() && vars.contains(var) && poly.vars().len() == 1)
}

/// `poly` with each variable replaced by its `leader`.
fn merged(poly: &Poly, leader: impl Fn(Var) -> Var) -> Interruptible<Poly> {
    spend(20 * poly.terms().len())?;
    Ok(Poly::from_terms(poly.terms().iter().map(|Term { monomial, coefficient }| {
        let powers = monomial.powers().iter().map(|of| Power { var: leader(of.var), ..*of });
        Term { monomial: Monomial::from_powers(powers), coefficient: coefficient.clone() }
    })))
}

/// The largest class of variables, ascending, that can be exchanged in each constraint other than the bounds.
fn symmetric_variables(constraints: &[Constraint]) -> Interruptible<Vec<Var>> {
    let mut uses: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
    for (at, Constraint { poly, .. }) in constraints.iter().enumerate() {
        let vars = poly.vars();
        if !poly.is_linear() || vars.len() > 1 {
            vars.into_iter().for_each(|var| uses.entry(var).or_default().push(at));
        }
    }
    let (mut left, mut largest) = (uses.keys().copied().collect_vec(), Vec::new());
    while left.len() > largest.len() {
        let (mut class, own) = (vec![left[0]], &uses[&left[0]]);
        for &other in &left[1..] {
            let swap = |var| {
                if var == class[0] {
                    other
                } else if var == other {
                    class[0]
                } else {
                    var
                }
            };
            let is_kept = |poly: &Poly, Term { monomial, coefficient }: &Term| {
                charge(15);
                let image = Monomial::from_powers(
                    monomial.powers().iter().map(|of| Power { var: swap(of.var), ..*of }),
                );
                let found = poly.terms().binary_search_by(|term| image.cmp(&term.monomial));
                found.is_ok_and(|at| poly.terms()[at].coefficient == *coefficient)
            };
            spend(1)?;
            let mut polys = own.iter().map(|&at| &constraints[at].poly);
            if uses[&other] == *own
                && polys.all(|poly| poly.terms().iter().all(|term| is_kept(poly, term)))
            {
                class.push(other);
            }
        }
        left.retain(|var| !class.contains(var));
        largest = if class.len() > largest.len() { class } else { largest };
    }
    Ok(largest)
}

/// The ways to deal out `total` variables to so many `ends`, and to so many `values` in descending numbers.
fn multiplicities(
    total: usize,
    ends: usize,
    values: usize,
) -> Interruptible<Option<Vec<Vec<usize>>>> {
    let mut cases = vec![Vec::new()];
    for place in 0..ends + values {
        let extend = |case: Vec<usize>| {
            let left = total - case.iter().sum::<usize>();
            let least = if place < ends { 0 } else { left.div_ceil(ends + values - place) };
            // Values may agree, so none needs to stay unused while there are variables for it.
            let most = if place < ends {
                left
            } else {
                left.saturating_sub(ends + values - place - 1).max(least)
            };
            let most = if place > ends { most.min(case[place - 1]) } else { most };
            (least..=most).map(move |count| [&case[..], &[count]].concat())
        };
        cases = cases.into_iter().flat_map(extend).take(MULTIPLICITY_CASES + 1).collect();
        spend(10 * cases.len())?;
        if cases.len() > MULTIPLICITY_CASES {
            return Ok(None);
        }
    }
    cases.reverse();
    Ok(Some(cases))
}

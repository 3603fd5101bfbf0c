//! Decides conjunctions whose equations have no complex solution, or finitely many.

use itertools::Itertools;

use super::components::components;
use super::{Attempt, Feasibility};
use crate::algebra::{Point, Poly, Real, SignSet, System, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;

pub struct Nullstellensatz {
    constraints: Vec<Constraint>,
    /// Sets of constraints that are still to be tried, as positions with their equations; the next is last.
    stages: Vec<(Vec<usize>, System)>,
}

enum Solutions {
    Found(Vec<Model>),
    /// The positions of constraints that have none.
    Conflict(Vec<usize>),
    /// There may be infinitely many complex ones.
    Unknown,
}

impl Attempt for Nullstellensatz {
    fn new(constraints: &[Constraint], _: Strategy) -> Interruptible<Option<Self>> {
        has_curved_equation(constraints).then(|| Self::of(constraints.to_vec())).transpose()
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        Ok(match self.search(&[])? {
            Solutions::Found(models) => models.into_iter().next().map(Feasibility::Feasible),
            Solutions::Conflict(core) => Some(Feasibility::Infeasible(core)),
            Solutions::Unknown => None,
        })
    }
}

fn has_curved_equation(constraints: &[Constraint]) -> bool {
    constraints.iter().any(|of| of.signs == SignSet::ZERO && !of.poly.is_linear())
}

impl Nullstellensatz {
    fn of(constraints: Vec<Constraint>) -> Interruptible<Self> {
        let last = constraints.iter().filter_map(|of| of.poly.main_var()).max();
        let fresh = last.map_or(0, |last| last.index() + 1);
        // Over the complex numbers `p > 0` says only `p ≠ 0`, which is seldom worth its variable.
        let with = |wanted: &[SignSet]| {
            constraints.iter().positions(|of| wanted.contains(&of.signs)).collect_vec()
        };
        let kinds = [SignSet::ZERO, SignSet::NONZERO, SignSet::POSITIVE, SignSet::NEGATIVE];
        let mut stages = Vec::new();
        for positions in [with(&kinds), with(&kinds[..2])].into_iter().dedup() {
            // Rabinowitsch: `p ≠ 0` just if `p` has an inverse.
            let equation = |&at: &usize| match &constraints[at] {
                Constraint { poly, signs: SignSet::ZERO } => Ok(poly.clone()),
                Constraint { poly, .. } => {
                    Ok(&poly.mul(&Poly::var(Var::new(fresh + at)))? - &Poly::one())
                }
            };
            let equations = positions.iter().map(equation).collect::<Interruptible<Vec<_>>>()?;
            stages.extend(System::new(&equations)?.map(|system| (positions, system)));
        }
        Ok(Self { constraints, stages })
    }

    /// All real solutions, which are cheap to sort by the variables in `order`. `None` if it gives up.
    pub fn all_solutions(
        constraints: &[Constraint],
        order: &[Var],
    ) -> Interruptible<Option<Vec<Model>>> {
        if !has_curved_equation(constraints) {
            return Ok(None);
        }
        // The numbers of complex solutions of independent parts would multiply.
        let mut parts = Vec::new();
        for positions in components(constraints) {
            let own = positions.into_iter().map(|at| constraints[at].clone()).collect();
            parts.push(match Self::of(own)?.search(order)? {
                Solutions::Found(models) => Some(models),
                Solutions::Conflict(_) => return Ok(Some(Vec::new())),
                Solutions::Unknown => None,
            });
        }
        let Some(parts) = parts.iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let join = |models: Vec<&Model>| {
            let mut whole = Model::default();
            models.into_iter().for_each(|model| whole.extend(model.clone()));
            spend(20 * whole.size()).map(|()| whole)
        };
        parts.into_iter().multi_cartesian_product().map(join).try_collect().map(Some)
    }

    fn search(&mut self, order: &[Var]) -> Interruptible<Solutions> {
        let vars =
            self.constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup().collect_vec();
        while let Some((positions, system)) = self.stages.last_mut() {
            let unknowns = system.unknowns().to_vec();
            let mut points = match system.refutation()? {
                Some(core) => {
                    return Ok(Solutions::Conflict(
                        core.into_iter().map(|at| positions[at]).collect(),
                    ));
                }
                None if unknowns.starts_with(&vars) => system.real_solutions()?,
                None => None,
            };
            let Some(points) = &mut points else {
                self.stages.pop();
                continue;
            };
            let model = |values: &Vec<Real>| {
                let mut model = Model::default();
                vars.iter()
                    .zip(values)
                    .for_each(|(&var, value)| model.set_real(var, value.clone()));
                model
            };
            for Constraint { poly, signs } in
                self.constraints.iter().filter(|of| of.signs != SignSet::ZERO)
            {
                let found: Vec<_> = points
                    .iter()
                    .map(|values| poly.sign_at(&Solution { vars: &vars, values }))
                    .try_collect()?;
                let mut found = found.into_iter();
                points.retain(|_| found.next().is_some_and(|sign| signs.contains(sign)));
            }
            system.settle_ties(points, order)?;
            return Ok(match points.is_empty() {
                true => Solutions::Conflict((0..self.constraints.len()).collect()),
                false => Solutions::Found(points.iter().map(model).collect()),
            });
        }
        Ok(Solutions::Unknown)
    }
}

/// The values of ascending variables.
struct Solution<'a> {
    vars: &'a [Var],
    values: &'a [Real],
}

impl Point for Solution<'_> {
    fn coordinate(&self, var: Var) -> &Real {
        &self.values[self.vars.partition_point(|&other| other < var)]
    }
}

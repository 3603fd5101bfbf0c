//! Decides inequalities between algebraic functions, such as roots, from open cells alone (Yang and Xia).
//!
//! If each equation defines a variable of its own, a solution at which all inequalities are strict and
//! no equation is singular has an open set of solutions around it, by the implicit function theorem.
//! So rational samples of the other variables find one. The solutions that are not of this kind
//! satisfy a further equation, and are left to the complete check.

mod projection;

use std::cmp::Reverse;

use itertools::Itertools;

pub use self::projection::Projection;
use super::tuning::BORDER_DIMENSIONS;
use super::{Attempt, Feasibility, Pipeline};
use crate::algebra::{Point, Poly, Rat, Sign, SignSet, Var, distinct_roots, gaps};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;

pub struct Border {
    constraints: Vec<Constraint>,
    /// The variable that made the constraints homogeneous, if one did.
    unit: Option<Var>,
    /// The constraints other than equations, all strict.
    inequalities: Vec<Constraint>,
    projection: Projection,
    /// Points that give values to so many of the last levels, and are still to be extended.
    samples: Vec<(Model, usize)>,
    boundaries: Vec<Vec<Constraint>>,
    pipeline: Pipeline,
    strategy: Strategy,
}

impl Attempt for Border {
    fn new(constraints: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>> {
        spend(20 * constraints.iter().map(|of| of.poly.terms().len()).sum::<usize>())?;
        let vars = constraints.iter().flat_map(|of| of.poly.vars()).sorted().dedup().collect_vec();
        let is_equation = |of: &Constraint| of.signs == SignSet::ZERO;
        if vars.len() > BORDER_DIMENSIONS + constraints.iter().filter(|of| is_equation(of)).count()
        {
            return Ok(None);
        }
        let (equations, mut inequalities): (Vec<_>, Vec<_>) =
            constraints.iter().cloned().partition(is_equation);
        let mut boundaries = Vec::new();
        for at in inequalities.iter().positions(|of| of.signs.contains(Sign::Zero)).collect_vec() {
            let signs = std::mem::replace(&mut inequalities[at].signs, SignSet::ZERO);
            boundaries.push([&equations[..], &inequalities].concat());
            inequalities[at].signs = signs & SignSet::NONZERO;
        }
        let mut equations = equations.into_iter().map(|of| of.poly).collect_vec();
        let is_scaled = constraints.iter().any(|of| fixes_scale(&of.poly));
        let unit = vars.last().filter(|_| is_scaled).map(|last| Var::new(last.index() + 1));
        if let Some(unit) = unit {
            let polys = inequalities.iter_mut().map(|of| &mut of.poly).chain(&mut equations);
            polys.for_each(|poly| *poly = poly.homogenised(&vars, unit));
            inequalities.push(Constraint { poly: Poly::var(unit), signs: SignSet::POSITIVE });
        }
        let Some(definitions) = triangular(equations) else { return Ok(None) };
        for (var, equation) in &definitions {
            let (slope, one) = (equation.derivative(*var), Rat::ONE);
            let poly = slope.specialize(|var| (Some(var) == unit).then_some(&one))?;
            let singular = Constraint { poly, signs: SignSet::ZERO };
            let strict = constraints.iter().map(|of| match is_equation(of) {
                true => of.clone(),
                false => Constraint { signs: of.signs & SignSet::NONZERO, ..of.clone() },
            });
            boundaries.push(strict.chain([singular]).collect());
        }
        let is_free = |var: &Var| definitions.iter().all(|(defined, _)| defined != var);
        let base = vars.into_iter().chain(unit).filter(is_free).collect();
        let polys = inequalities.iter().map(|of| of.poly.clone()).collect();
        Ok(Some(Border {
            constraints: constraints.to_vec(),
            unit,
            inequalities,
            projection: Projection::new(definitions, base, polys),
            samples: vec![(Model::default(), 0)],
            boundaries,
            pipeline: Pipeline::default(),
            strategy,
        }))
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        if !self.projection.complete()? {
            return Ok(None);
        }
        while let Some((point, depth)) = self.samples.last() {
            if *depth == self.projection.levels.len() {
                return Ok(self.model(point)?.map(Feasibility::Feasible));
            }
            let extensions = self.extensions(point, *depth)?;
            self.samples.pop();
            self.samples.extend(extensions);
        }
        while let Some(boundary) = self.boundaries.last() {
            if let found @ Feasibility::Feasible(_) =
                self.pipeline.check(boundary, self.strategy)?
            {
                return Ok(Some(found));
            }
            self.boundaries.pop();
        }
        Ok(Some(Feasibility::Infeasible((0..self.constraints.len()).collect())))
    }
}

impl Border {
    /// The samples of the next level above `point` that break no inequality yet.
    fn extensions(&self, point: &Model, depth: usize) -> Interruptible<Vec<(Model, usize)>> {
        let (higher, [level, ..]) =
            self.projection.levels.split_at(self.projection.levels.len() - depth - 1)
        else {
            return Ok(Vec::new());
        };
        let roots =
            distinct_roots(&level.polys, level.var, point)?.into_iter().map(|root| root.value);
        let values = if level.is_section { roots.collect() } else { gaps(&roots.collect_vec())? };
        let is_due = |of: &&Constraint| {
            of.poly.contains(level.var) && higher.iter().all(|above| !of.poly.contains(above.var))
        };
        let due = self.inequalities.iter().filter(is_due).cloned().collect_vec();
        let mut extensions = Vec::new();
        for value in values {
            spend(20)?;
            let mut point = point.clone();
            point.set_real(level.var, value);
            if point.satisfies_constraints(&due)? {
                extensions.push((point, depth + 1));
            }
        }
        Ok(extensions)
    }

    /// The solution of the original constraints that a full sample stands for.
    fn model(&self, point: &Model) -> Interruptible<Option<Model>> {
        let scale = self.unit.map(|unit| point.coordinate(unit).inverse()).transpose()?.flatten();
        let mut model = Model::default();
        for level in self.projection.levels.iter().filter(|level| Some(level.var) != self.unit) {
            let value = point.coordinate(level.var);
            model
                .set_real(level.var, scale.as_ref().map_or(Ok(value.clone()), |by| value.mul(by))?);
        }
        Ok(model.satisfies_constraints(&self.constraints)?.then_some(model))
    }
}

/// Whether `poly` compares a nonlinear form with a constant. In homogeneous coordinates it then has
/// only one power of the new variable, which makes that the cheapest to eliminate.
fn fixes_scale(poly: &Poly) -> bool {
    let form = poly - &Poly::constant(poly.constant_term());
    form != *poly && form.is_homogeneous() && !form.is_linear() && form.vars().len() > 1
}

/// A variable for each equation that occurs in none before it, with few and low powers if possible.
fn triangular(mut equations: Vec<Poly>) -> Option<Vec<(Var, Poly)>> {
    let mut definitions = Vec::new();
    while !equations.is_empty() {
        let pairs = equations
            .iter()
            .enumerate()
            .flat_map(|(at, of)| of.vars().into_iter().map(move |var| (at, var)));
        let own =
            pairs.filter(|&(_, var)| equations.iter().filter(|of| of.contains(var)).count() == 1);
        let (at, var) = own.min_by_key(|&(at, var)| {
            let users = equations[at]
                .terms()
                .iter()
                .map(|term| term.monomial.degree(var))
                .filter(|&degree| degree > 0);
            (
                users.clone().unique().count(),
                users.count().min(2),
                equations[at].degree(var),
                Reverse(var),
            )
        })?;
        definitions.push((var, equations.remove(at)));
    }
    definitions.reverse();
    Some(definitions)
}

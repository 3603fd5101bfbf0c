//! Decides a conjunction whose equations have no complex solution, or finitely many.

use std::collections::VecDeque;

use itertools::Itertools;

use super::common_field::{CommonField, is_curved_equation};
use crate::algebra::{Point, Poly, Real, SignSet, System, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;
use crate::theory::{Attempt, Feasibility};

pub struct Nullstellensatz {
    /// They have no alias of an algebraic number.
    constraints: Vec<Constraint>,
    /// Their variables, ascending.
    vars: Vec<Var>,
    field: CommonField,
    /// The present one is first.
    stages: VecDeque<Stage>,
    /// The solutions of all constraints, once that stage has found them.
    points: Option<Vec<Vec<Real>>>,
}

/// Some of the constraints as equations.
struct Stage {
    positions: Vec<usize>,
    /// It has their equations, and then the relations of the field.
    system: System,
    /// Whether it gets a second prime if the first shows infinitely many solutions.
    has_second_try: bool,
}

pub(super) enum Solutions {
    Found(Vec<Model>),
    /// The positions of constraints that have none.
    Conflict(Vec<usize>),
    /// There may be infinitely many complex ones.
    Unknown,
}

impl Attempt for Nullstellensatz {
    fn new(constraints: &[Constraint], strategy: Strategy) -> Interruptible<Option<Self>> {
        let applies = constraints.iter().any(is_curved_equation);
        applies.then(|| Self::of(constraints.to_vec(), strategy.threads)).transpose()
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        let irrationals = |model: &Model| {
            model.reals().filter(|(_, value)| value.as_rational().is_none()).count()
        };
        Ok(match self.solve(&[])? {
            Solutions::Found(models) => {
                models.into_iter().min_by_key(irrationals).map(Feasibility::Feasible)
            }
            Solutions::Conflict(core) => Some(Feasibility::Infeasible(core)),
            Solutions::Unknown => None,
        })
    }
}

/// Whether the equations have all variables, and are at least as many. Otherwise they have no complex solution, or
/// infinitely many.
pub fn is_square(constraints: &[Constraint]) -> bool {
    let equations = constraints.iter().filter(|own| own.signs == SignSet::ZERO).collect_vec();
    let count = variables(constraints).len();
    equations.len() >= count && variables(equations).len() == count
}

pub(super) fn variables<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Vec<Var> {
    constraints.into_iter().flat_map(|own| own.poly.vars()).sorted().dedup().collect()
}

impl Nullstellensatz {
    pub(super) fn of(mut constraints: Vec<Constraint>, threads: usize) -> Interruptible<Self> {
        let (field, is_square) = (CommonField::of(&constraints)?, is_square(&constraints));
        for Constraint { poly, .. } in constraints.iter_mut().filter(|_| !field.aliases.is_empty())
        {
            *poly = poly.rename(|var| *field.aliases.get(&var).unwrap_or(&var));
        }
        let vars = variables(&constraints);
        let fresh = vars.last().map_or(0, |last| last.index() + 1);
        // Rabinowitsch: `p ≠ 0` just if `p` has an inverse.
        let equation = |&at: &usize| match &constraints[at] {
            Constraint { poly, signs: SignSet::ZERO } => Ok(poly.clone()),
            Constraint { poly, .. } => {
                Ok(&poly.mul(&Poly::var(Var::new(fresh + at)))? - &Poly::one())
            }
        };
        // Each inverse costs a variable, so the equations go alone if they may be enough. And over the complex numbers
        // `p > 0` says only `p ≠ 0`, so it comes last.
        let kinds = [SignSet::ZERO, SignSet::NONZERO, SignSet::POSITIVE, SignSet::NEGATIVE];
        let selections =
            [&kinds[..1], &kinds[..2], &kinds].into_iter().skip(usize::from(!is_square));
        let selected = |wanted: &[SignSet]| {
            constraints.iter().positions(|own| wanted.contains(&own.signs)).collect_vec()
        };
        let mut stages = VecDeque::new();
        for positions in selections.map(selected).dedup() {
            let mut equations =
                positions.iter().map(equation).collect::<Interruptible<Vec<_>>>()?;
            equations.extend_from_slice(&field.relations);
            let system = System::new(&equations, threads)?;
            stages.extend(system.map(|system| Stage {
                positions,
                system,
                has_second_try: is_square,
            }));
        }
        Ok(Self { constraints, vars, field, stages, points: None })
    }

    /// The number of complex solutions, once a prime has shown it.
    pub(super) fn dimension(&self) -> Option<usize> {
        self.stages.front()?.system.dimension()
    }

    /// All real solutions, which are cheap to sort by the variables in `order`. After a stop it can go on.
    pub(super) fn solve(&mut self, order: &[Var]) -> Interruptible<Solutions> {
        while let Some(Stage { positions, system, .. }) = self.stages.front_mut() {
            if let Some(points) = &mut self.points {
                system.settle_ties(points, order)?;
                let models =
                    self.points.iter().flatten().map(|values| self.model(values)).collect_vec();
                return Ok(match models.is_empty() {
                    true => Solutions::Conflict((0..self.constraints.len()).collect()),
                    false => Solutions::Found(models),
                });
            } else if let Some(core) = system.refutation()? {
                let core =
                    core.into_iter().filter_map(|at| positions.get(at)).chain(&self.field.sources);
                return Ok(Solutions::Conflict(core.copied().sorted().dedup().collect()));
            } else if system.unknowns().starts_with(&self.vars)
                && let Some(points) = system.real_solutions()?
            {
                self.points = Some(self.admitted(points)?);
            } else if let Some(stage) = self.stages.pop_front().filter(|stage| stage.has_second_try)
            {
                self.stages.push_back(Stage { has_second_try: false, ..stage });
            }
        }
        Ok(Solutions::Unknown)
    }

    /// The solutions of the equations that satisfy the other constraints too.
    fn admitted(&self, mut points: Vec<Vec<Real>>) -> Interruptible<Vec<Vec<Real>>> {
        for Constraint { poly, signs } in
            self.constraints.iter().filter(|own| own.signs != SignSet::ZERO)
        {
            let mut kept = Vec::new();
            for values in points {
                let sign = poly.sign_at(&Solution { vars: &self.vars, values: &values })?;
                kept.extend(signs.contains(sign).then_some(values));
            }
            points = kept;
        }
        Ok(points)
    }

    fn model(&self, values: &[Real]) -> Model {
        let mut model = Model::default();
        self.vars.iter().zip(values).for_each(|(&var, value)| model.set_real(var, value.clone()));
        for (&alias, &var) in &self.field.aliases {
            model.set_real(alias, model.coordinate(var).clone());
        }
        model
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

//! Decides conjunctions whose equations have no complex solution, or finitely many.

use itertools::Itertools;

use super::{Attempt, Feasibility};
use crate::algebra::{Ideal, Poly, Quotient, Representation, Sign, SignSet, Var, Variety};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Model};
use crate::schedule::Strategy;

pub struct Nullstellensatz {
    constraints: Vec<Constraint>,
    /// A variable above those of the constraints.
    fresh: Var,
    /// Sets of constraints that are still to be tried, as positions with their ideal; the next is last.
    stages: Vec<(Vec<usize>, Ideal)>,
    finite: Option<(Quotient, Option<Representation>)>,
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
        let is_curved = |of: &Constraint| of.signs == SignSet::ZERO && !of.poly.is_linear();
        let last = constraints.iter().filter_map(|of| of.poly.main_var()).max();
        let Some(last) = last.filter(|_| constraints.iter().any(is_curved)) else {
            return Ok(None);
        };
        let fresh = Var::new(last.index() + 1);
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
                    Ok(&poly.mul(&Poly::var(Var::new(fresh.index() + 1 + at)))? - &Poly::one())
                }
            };
            let equations = positions.iter().map(equation).collect::<Interruptible<Vec<_>>>()?;
            stages.extend(Ideal::new(&equations, |_| true)?.map(|ideal| (positions, ideal)));
        }
        Ok(Some(Self { constraints: constraints.to_vec(), fresh, stages, finite: None }))
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        Ok(match self.search(1)? {
            Solutions::Found(models) => models.into_iter().next().map(Feasibility::Feasible),
            Solutions::Conflict(core) => Some(Feasibility::Infeasible(core)),
            Solutions::Unknown => None,
        })
    }
}

impl Nullstellensatz {
    /// The real solutions, up to the number `wanted`. `None` if it gives up.
    pub fn solutions(&mut self, wanted: usize) -> Interruptible<Option<Vec<Model>>> {
        Ok(match self.search(wanted)? {
            Solutions::Found(models) => Some(models),
            Solutions::Conflict(_) => Some(Vec::new()),
            Solutions::Unknown => None,
        })
    }

    fn search(&mut self, wanted: usize) -> Interruptible<Solutions> {
        while let (None, Some((positions, ideal))) = (&self.finite, self.stages.last_mut()) {
            let mut vars = self.constraints.iter().flat_map(|of| of.poly.vars());
            match ideal.variety()? {
                Variety::Empty(core) => {
                    return Ok(Solutions::Conflict(
                        core.into_iter().map(|at| positions[at]).collect(),
                    ));
                }
                Variety::Finite(ring) if vars.all(|var| ring.unknowns().contains(&var)) => {
                    self.finite = Some((ring, None))
                }
                _ => drop(self.stages.pop()),
            }
        }
        let Some((ring, solutions)) = &mut self.finite else { return Ok(Solutions::Unknown) };
        let solutions = match solutions {
            Some(solutions) => solutions,
            empty => empty.insert(Representation::of(ring)?),
        };
        let models = real_solutions(&self.constraints, ring, solutions, self.fresh, wanted)?;
        Ok(if models.is_empty() {
            Solutions::Conflict((0..self.constraints.len()).collect())
        } else {
            Solutions::Found(models)
        })
    }
}

/// Real solutions of the equations at which the other constraints hold too.
fn real_solutions(
    constraints: &[Constraint],
    ring: &mut Quotient,
    solutions: &Representation,
    parameter: Var,
    wanted: usize,
) -> Interruptible<Vec<Model>> {
    let roots =
        solutions.eliminant(parameter).roots_at(parameter, &Model::default())?.unwrap_or_default();
    let mut points = vec![Model::default(); roots.len()];
    points.iter_mut().zip(roots).for_each(|(point, root)| point.set_real(parameter, root));
    for Constraint { poly, signs } in constraints.iter().filter(|of| of.signs != SignSet::ZERO) {
        let [above, below] = solutions.fraction(ring, poly, parameter)?;
        let sign = |point: &Model| Ok(above.sign_at(point)? * below.sign_at(point)?);
        let mut found = points.iter().map(sign).collect::<Interruptible<Vec<Sign>>>()?.into_iter();
        points.retain(|_| found.next().is_some_and(|sign| signs.contains(sign)));
    }
    let mut models = vec![Model::default(); points.len().min(wanted)];
    for var in constraints
        .iter()
        .flat_map(|of| of.poly.vars())
        .sorted()
        .dedup()
        .filter(|_| !points.is_empty())
    {
        let [above, below] = solutions.fraction(ring, &Poly::var(var), parameter)?;
        let equation = &below.mul(&Poly::var(var))? - &above;
        for (model, point) in models.iter_mut().zip(&points) {
            let value = equation.roots_at(var, point)?.and_then(|mut values| values.pop());
            model.set_real(var, value.expect("a denominator is not zero"));
        }
    }
    Ok(models)
}

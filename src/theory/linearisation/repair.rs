//! Looks for a model near a relaxation, by fixing enough variables to make the rest linear.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::projection::project;
use super::{Fixing, Lemma, Relaxation, UnaryBounds, cover};
use crate::algebra::{Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::theory::components::components;
use crate::theory::feasibility::select;
use crate::theory::{Feasibility, linear};

/// Why some values cannot be repaired: the constraints at `premises` imply a disjunction that they break.
#[derive(Debug)]
pub struct Obstacle {
    pub premises: Vec<usize>,
    pub conclusion: Lemma,
}

/// A model of `constraints` with some values of `relaxation`, which solves them as linear forms.
pub fn repair(
    constraints: &[Constraint],
    relaxation: Relaxation,
    fixing: Fixing,
) -> Interruptible<Result<Model, Vec<Obstacle>>> {
    let value = |var| (var, relaxation.variable(var).to_rat());
    let pins = pins(constraints);
    let unpinned = specialize(constraints, &pins.keys().copied().map(value).collect())?;
    let mut ranges = UnaryBounds::default();
    unpinned.chunks(1).for_each(|unit| ranges.add(unit));
    ranges.forget_lists();
    let terms = unpinned.iter().flat_map(|constraint| constraint.poly.terms());
    let fixed = cover(terms.map(|term| &term.monomial), &ranges, fixing);
    let fixed: FxHashMap<Var, Rat> = fixed.into_iter().map(value).collect();
    let linear = specialize(&unpinned, &fixed)?;

    let mut model = Some(relaxation.columns.model(relaxation.solution));
    let mut obstacles = Vec::new();
    for positions in components(&linear) {
        let part = select(&linear, &positions);
        if part.iter().all(|constraint| relaxation.satisfies(constraint)) {
            continue;
        }
        let mut premises = match linear::solve(&part)? {
            Feasibility::Infeasible(core) => select(&positions, &core),
            Feasibility::Feasible(found) => {
                model.iter_mut().for_each(|model| model.extend(found.clone()));
                continue;
            }
        };
        model = None;
        let is_fixed = |var| fixed.contains_key(&var);
        if let Some(conclusion) = project(&select(&unpinned, &premises), is_fixed, relaxation)? {
            let vars = premises.iter().flat_map(|&at| constraints[at].poly.vars()).unique();
            premises.extend(vars.filter_map(|var| pins.get(&var)).collect_vec());
            obstacles.push(Obstacle { premises, conclusion });
        }
    }
    Ok(model.ok_or(obstacles))
}

/// The variables that have an equation of their own, with its position.
fn pins(constraints: &[Constraint]) -> FxHashMap<Var, usize> {
    let equations = constraints.iter().zip(0..).filter(|(c, _)| c.signs == SignSet::ZERO);
    let pins = equations.filter(|(c, _)| c.poly.is_linear() && c.poly.vars().len() == 1);
    pins.filter_map(|(c, position)| Some((c.poly.main_var()?, position))).collect()
}

fn specialize(
    constraints: &[Constraint],
    values: &FxHashMap<Var, Rat>,
) -> Interruptible<Vec<Constraint>> {
    let specialized = constraints.iter().map(|Constraint { poly, signs }| {
        spend(3 * poly.terms().len())?;
        let mut powers = poly.terms().iter().flat_map(|term| term.monomial.powers());
        let poly = match powers.any(|power| values.contains_key(&power.var)) {
            true => poly.specialize(|var| values.get(&var))?,
            false => poly.clone(),
        };
        Ok(Constraint { poly, signs: *signs })
    });
    specialized.collect()
}

//! Turns a minimum in floats into a model that is nearly as good.

use std::ops::Bound::Excluded;

use itertools::Itertools;

use super::factorable::Factorable;
use super::program::{LocalMinimum, Program};
use crate::algebra::{Poly, Rat, Real, SignSet, Var, simplest_between};
use crate::budget::Interruptible;
use crate::formula::{Formula, Model};
use crate::numeric::FloatInterval;
use crate::optimise::Maximum;
use crate::optimise::tuning::{CONCESSION, MARGINS};
use crate::schedule::Workspace;
use crate::theory::local_search::{model_near, point_near};

/// Offers a point of the program. The Boolean variables keep the values that they have in the best model.
pub fn offer(
    workspace: &Workspace<Maximum>,
    formula: Formula,
    program: &Program,
    point: &Model,
) -> Interruptible<bool> {
    let mut model = workspace.query.incumbent().model.as_deref().cloned().unwrap_or_default();
    model.extend(program.lift(point)?);
    workspace.query.offer(workspace.store, formula, model)
}

pub fn round(
    workspace: &mut Workspace<Maximum>,
    formula: Formula,
    program: &Program,
    factorable: &Factorable,
    minimum: &LocalMinimum,
) -> Interruptible<()> {
    let gain = program.gain(FloatInterval::point(minimum.cost)).centre();
    let (best, concession) =
        (workspace.query.incumbent().modelled.to_f64()?, CONCESSION * gain.abs().max(1.0));
    if gain - 1e-5 * concession <= best {
        return Ok(());
    }
    for margin in MARGINS {
        let Some(inside) =
            factorable.descend(&minimum.point, Some(&minimum.multipliers), margin)?
        else {
            continue;
        };
        let scales = program.scales(&inside.point);
        let tight = program.conditions.iter().filter(|of| {
            let distance =
                -of.smooth.value.at(&inside.point) / of.smooth.steepness(&inside.point, &scales);
            of.is_equation || (of.poly.is_linear() && !of.is_strict && distance < 1e-10)
        });
        if let Some(point) =
            point_near(&inside.point, &tight.map(|of| of.poly.clone()).collect_vec())?
            && offer(workspace, formula, program, &point)?
        {
            return Ok(());
        }
    }
    // Local search can also move along a set of solutions that has no interior, to a simple one.
    let exact = |value: f64| Real::from(Rat::try_from(value).unwrap_or_default());
    let mut guess = Model::default();
    minimum
        .point
        .iter()
        .enumerate()
        .for_each(|(axis, &value)| guess.set_real(Var::new(axis), exact(value)));
    let [low, high] = [gain - concession, gain + 1e-4 * concession].map(exact);
    if gain - 2.0 * concession > best && low.compare(&high)?.is_lt() {
        let level = Poly::offset(
            workspace.query.goal.var,
            &simplest_between(Excluded(&low), Excluded(&high))?,
        );
        let as_good = workspace.store.constraint(&level, SignSet::NONNEGATIVE);
        let both = workspace.store.and([formula, as_good]);
        if let Some(model) = model_near(workspace.store, both, &program.lift(&guess)?)? {
            workspace.query.offer(workspace.store, formula, model)?;
        }
    }
    Ok(())
}

//! Looks for a model near a relaxation, by fixing enough variables to make the rest linear.

use rustc_hash::FxHashMap;

use super::{Fixing, Ranges, Relaxation, cover};
use crate::algebra::{Rat, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Model};
use crate::theory::{Feasibility, linear};

/// A model of `constraints`, or the positions of some that the fixed values make infeasible.
pub fn repair(
    constraints: &[Constraint],
    relaxation: Relaxation,
    fixing: Fixing,
) -> Interruptible<Result<Model, Vec<usize>>> {
    let mut ranges = Ranges::default();
    constraints.chunks(1).for_each(|unit| ranges.add(unit));
    let terms = constraints.iter().flat_map(|constraint| constraint.poly.terms());
    let fixed = cover(terms.map(|term| &term.monomial), &ranges, fixing).into_iter();
    let values: FxHashMap<Var, Rat> =
        fixed.map(|var| (var, relaxation.variable(var).to_rat())).collect();
    let specialized = constraints.iter().map(|Constraint { poly, signs }| {
        Ok(Constraint { poly: poly.specialize(|var| values.get(&var))?, signs: *signs })
    });
    Ok(match linear::solve(&specialized.collect::<Interruptible<Vec<_>>>()?)? {
        Feasibility::Feasible(mut model) => {
            values.into_iter().for_each(|(var, value)| model.set_real(var, value.into()));
            Ok(model)
        }
        Feasibility::Infeasible(core) => Err(core),
    })
}

//! For assertions: compares the result of an elimination with its input at a few points.

use crate::algebra::{Point, Rat};
use crate::budget::{Interruptible, unmetered, with_work_limit};
use crate::cad::decompose;
use crate::formula::{Formula, Formulas, Model, Variables};
use crate::quantifiers::tuning::{CHECKED_NODES, CHECKED_POINTS, POINT_CHECK_WORK};
use crate::schedule::Engine;

/// A quantifier-free `result`, and the `context` in which it must be equivalent to the input.
pub struct Claim {
    pub result: Formula,
    pub context: Formula,
}

/// False if the claim is found wrong at a point. The claim is made in a copy of the store, and checked outside the budget.
pub fn survives_spot_check(
    formulas: &Formulas,
    input: Formula,
    claim: impl FnOnce(&mut Formulas) -> Claim,
) -> bool {
    formulas.node_count() > CHECKED_NODES
        || unmetered(|| {
            let formulas = &mut formulas.clone();
            let claim = claim(formulas);
            let free = formulas.free_variables(&[input, claim.result]);
            let mut random = fastrand::Rng::with_seed(formulas.node_count() as u64);
            (0..CHECKED_POINTS).all(|_| {
                let point = small_point(&free, &mut random);
                let check = || is_wrong_at(formulas, input, &claim, &free, &point);
                with_work_limit(POINT_CHECK_WORK, check) != Ok(Some(true))
            })
        })
}

/// Its coordinates are small, so that it often lies on a boundary.
fn small_point(free: &Variables, random: &mut fastrand::Rng) -> Model {
    const HALVES: [i32; 10] = [0, 0, 2, 2, -2, 4, -4, 1, -1, 6];
    let mut point = Model::default();
    for &var in &free.reals {
        let halves = Rat::from(HALVES[random.usize(..HALVES.len())]);
        point.set_real(var, (halves / Rat::from(2)).into());
    }
    free.bools.iter().for_each(|&var| point.set_bool(var, random.bool()));
    point
}

/// Decides the sentence that is left at the `point` by CAlC alone, which shares no rewriting with elimination.
fn is_wrong_at(
    formulas: &mut Formulas,
    input: Formula,
    claim: &Claim,
    free: &Variables,
    point: &Model,
) -> Interruptible<bool> {
    let denial = input.negated_if(point.satisfies(formulas, &[claim.result])?);
    let denial = formulas.and([claim.context, denial]);
    let mut parts = vec![formulas.instantiate(denial, free, point)?];
    // Nothing is substituted into an indexed root.
    for &var in formulas.root_variables(denial).intersection(&free.reals) {
        parts.push(formulas.has_value(var, point.coordinate(var))?);
    }
    let sentence = formulas.and(parts);
    Ok(decompose::decide(formulas, sentence, Engine::Calc.into())?.is_some())
}

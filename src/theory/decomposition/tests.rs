//! Both engines against each other, and against evaluation at points.

use itertools::Itertools;

use super::*;
use crate::algebra::SignSet;
use crate::cad::cell::testing::{Generator, poly, seeds};
use crate::schedule::Engine;

fn holds(constraints: &[Constraint], model: &Model) -> bool {
    constraints
        .iter()
        .all(|constraint| constraint.signs.contains(constraint.poly.sign_at(model).unwrap()))
}

/// The core of an infeasible conjunction. A model is checked.
fn core(
    decomposition: &mut Decomposition,
    constraints: &[Constraint],
    strategy: Strategy,
) -> Option<Vec<Constraint>> {
    match decomposition.check(constraints, &Model::default(), strategy).unwrap() {
        Feasibility::Feasible(model) => {
            assert!(holds(constraints, &model), "{constraints:?}");
            None
        }
        Feasibility::Infeasible(core) => {
            Some(core.into_iter().map(|at| constraints[at].clone()).collect())
        }
    }
}

fn grid(var_count: usize) -> impl Iterator<Item = Model> {
    (0..var_count).map(|_| -2..=2).multi_cartesian_product().map(|values| {
        let mut model = Model::default();
        for (index, value) in values.into_iter().enumerate() {
            model.set_real(Var::new(index), Rat::from(value).into());
        }
        model
    })
}

#[test]
fn the_engines_agree_and_their_cores_are_infeasible() {
    let mut infeasible = 0;
    for seed in seeds(300) {
        let var_count = 2 + seed as usize % 3;
        let mut generator = Generator::new(seed, var_count);
        let mut constraints: Vec<Constraint> = (0..3).map(|_| generator.constraint()).collect();
        // One instance for each engine, so that cells carry over as the conjunction changes.
        let [mut calc, mut nucad] = [(); 2].map(|()| Decomposition::default());
        for round in 0..4 {
            constraints.truncate(3 + round / 2);
            constraints.push(generator.constraint());
            let threads = 1 + usize::from(seed % 10 == 0);
            let by_calc = core(&mut calc, &constraints, Engine::Calc.into());
            let by_nucad =
                core(&mut nucad, &constraints, Strategy { threads, ..Engine::Nucad.into() });
            assert_eq!(by_calc.is_some(), by_nucad.is_some(), "seed {seed}");
            for (found, other) in [(by_calc, Engine::Nucad), (by_nucad, Engine::Calc)] {
                let Some(found) = found else { continue };
                infeasible += 1;
                assert!(
                    core(&mut Decomposition::default(), &found, other.into()).is_some(),
                    "seed {seed}"
                );
                assert!(grid(var_count).all(|point| !holds(&found, &point)), "seed {seed}");
            }
        }
    }
    assert!(infeasible > 200);
}

#[test]
fn a_core_leaves_out_what_does_not_conflict() {
    let constraints = [
        ("c - a", SignSet::POSITIVE),
        ("a a + b b - 4", SignSet::NEGATIVE),
        ("a b - 3", SignSet::POSITIVE),
    ]
    .map(|(text, signs)| Constraint { poly: poly(text), signs });
    for engine in [Engine::Calc, Engine::Nucad] {
        let found = core(&mut Decomposition::default(), &constraints, engine.into());
        assert_eq!(found.as_deref(), Some(&constraints[1..]));
    }
}

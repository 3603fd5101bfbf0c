//! Each method alone against plain decomposition.

use itertools::Itertools;

use super::{Sentence, methods};
use crate::algebra::{Poly, SignSet, Var};
use crate::formula::{Formula, Integers};
use crate::schedule::{Engine, Strategy};
use crate::testing::formulas::Generator;
use crate::testing::reference::{Verdicts, binder, is_satisfiable, projected_polyhedron, truth_at};
use crate::testing::{credited, each_alone};

/// A sentence of a kind that the method with this name takes.
fn sentence(generator: &mut Generator, name: &str) -> Formula {
    match name {
        "game" => alternation(generator),
        "polyhedra" => {
            let [inner, outer] = [(); 2].map(|()| projected_polyhedron(generator, 2));
            generator.formulas.and([inner, !outer])
        }
        "putinar" => template(generator),
        _ => {
            let [premise, conclusion] = [generator.formula(1), generator.atom()];
            let body = generator.formulas.implies(premise, conclusion);
            generator.formulas.forall(binder(&generator.vars[2..]), body)
        }
    }
}

/// Three linear blocks, each under a connective.
fn alternation(generator: &mut Generator) -> Formula {
    generator.is_linear = true;
    let mut formula = generator.formula(2);
    while generator.vars.len() > 1 {
        let bound = generator.vars.split_off(generator.vars.len() - 1);
        generator.forget_polys();
        let (block, side) = (generator.formulas.forall(binder(&bound), formula), generator.atom());
        formula = match generator.rng.u8(..3) {
            0 => generator.formulas.xor(block, side),
            kind => generator.formulas.and([block.negated_if(kind == 1), side]),
        };
    }
    formula
}

/// Two claims, in which the first two variables are coefficients.
fn template(generator: &mut Generator) -> Formula {
    let parameters: Vec<Var> = generator.vars.drain(..2).collect();
    let claims = [SignSet::NONNEGATIVE, SignSet::NEGATIVE].map(|signs| {
        let parts = parameters.iter().map(|&var| Poly::var(var).mul(&generator.poly()).unwrap());
        let claim = &parts.fold(Poly::zero(), |sum, part| &sum + &part) + &generator.poly();
        let premises = [generator.atom(), generator.atom()];
        let formulas = &mut generator.formulas;
        let claim = formulas.constraint(&claim, signs);
        let body = formulas.or([!premises[0], !premises[1], claim]);
        formulas.forall(binder(&generator.vars), body)
    });
    generator.formulas.and(claims)
}

#[test]
fn each_method_alone_and_all_on_threads_agree_with_the_coverings() {
    let together = ("threads", Strategy { threads: 3, ..Engine::Auto.into() });
    for (name, strategy) in each_alone::<Sentence>().chain([together]) {
        let (mut models, mut refutations) = (Verdicts::default(), Verdicts::default());
        let answers = (0..100).filter_map(|seed| {
            let mut generator = Generator::new(seed, 4);
            let formula = sentence(&mut generator, name);
            let formulas = &mut generator.formulas;
            let (found, is_own) = credited(name, || {
                methods::decide(formulas, formula, Integers::default(), strategy)
            })?;
            match &found {
                Some(model) => {
                    let truth = models.record(truth_at(formulas, formula, model));
                    assert_ne!(truth, Some(false), "{name} {seed}")
                }
                None => {
                    let has_model = refutations.record(is_satisfiable(formulas, formula));
                    assert_ne!(has_model, Some(true), "{name} {seed}")
                }
            }
            is_own.then_some(found.is_some())
        });
        let counts = answers.counts();
        assert!(counts[&true] > 10, "{name} {counts:?}");
        let refutes = !name.starts_with("farkas") && name != "putinar";
        assert_eq!(counts.contains_key(&false), refutes, "{name} {counts:?}");
        models.assert_mostly_decided();
        if refutes {
            refutations.assert_mostly_decided();
        }
    }
}

#[test]
fn the_game_answers_for_integers_where_the_reals_settle_it() {
    let (_, strategy) = each_alone::<Sentence>().find(|(name, _)| *name == "game").unwrap();
    // `∀t. t ≤ 0 ∨ (t + 2n > low ∧ 2n < t + high)` means `low ≤ 2n ≤ high`.
    for (low, high, expected) in [(2, 2, Some(true)), (3, 2, Some(false)), (1, 1, None)] {
        let Generator { mut formulas, vars, .. } = Generator::new(0, 2);
        let (twice, t) = (Poly::var(vars[0]).scale(&2.into()), Poly::var(vars[1]));
        let [above, below] = [&twice - &Poly::constant(low), &Poly::constant(high) - &twice]
            .map(|slack| formulas.constraint(&(&t + &slack), SignSet::POSITIVE));
        let premise = formulas.constraint(&t, SignSet::POSITIVE);
        let between = formulas.and([above, below]);
        let body = formulas.implies(premise, between);
        let formula = formulas.forall(binder(&vars[1..]), body);
        let mut integers = Integers::default();
        integers.insert(vars[0]);
        let answer =
            credited("game", || methods::decide(&mut formulas, formula, integers, strategy));
        assert_eq!(answer.map(|(model, _)| model.is_some()), expected, "{low} {high}");
    }
}

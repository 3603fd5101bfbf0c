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

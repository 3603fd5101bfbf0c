//! Each method alone against plain decomposition.

use itertools::Itertools;

use super::{Sentence, methods};
use crate::formula::{Formula, Integers};
use crate::schedule::{Engine, Strategy};
use crate::testing::formulas::Generator;
use crate::testing::reference::{binder, is_satisfiable, truth_at};
use crate::testing::{each_alone, limited};

/// An implication for all values of two variables.
fn sentence(generator: &mut Generator) -> Formula {
    let [premise, conclusion] = [generator.formula(1), generator.atom()];
    let body = generator.formulas.implies(premise, conclusion);
    generator.formulas.forall(binder(&generator.vars[2..]), body)
}

#[test]
fn each_method_alone_and_all_on_threads_agree_with_the_coverings() {
    let together = ("threads", Strategy { threads: 3, ..Engine::Auto.into() });
    for (name, strategy) in each_alone::<Sentence>().chain([together]) {
        let answers = (0..100).filter_map(|seed| {
            let mut generator = Generator::new(seed, 4);
            let formula = sentence(&mut generator);
            let formulas = &mut generator.formulas;
            let found =
                limited(|| methods::decide(formulas, formula, Integers::default(), strategy))?;
            match &found {
                Some(model) => {
                    assert_ne!(truth_at(formulas, formula, model), Some(false), "{name} {seed}")
                }
                None => assert_ne!(is_satisfiable(formulas, formula), Some(true), "{name} {seed}"),
            }
            Some(found.is_some())
        });
        let counts = answers.counts();
        assert!(counts[&true] > 20, "{name} {counts:?}");
        assert_eq!(counts.contains_key(&false), !name.starts_with("farkas"), "{name} {counts:?}");
    }
}

//! Compares solved forms and witnesses with their input. The library has more tests.

use itertools::Itertools;

use super::Parametric;
use super::nested::solved_form;
use super::witness::is_chosen;
use crate::formula::Formula;
use crate::schedule::Engine;
use crate::testing::formulas::Generator;
use crate::testing::limited;
use crate::testing::reference::{Verdicts, binder};

#[test]
fn solving_gives_disjoint_cases_that_are_equivalent() {
    let mut with_cases = 0;
    let (mut disjoint, mut equivalent) = (Verdicts::default(), Verdicts::default());
    for seed in 0..200 {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let formula = generator.formula(1 + seed as usize % 2);
        let (unknowns, formulas) =
            (&generator.vars[..1 + usize::from(seed >= 150)], &mut generator.formulas);
        let Some(cases) = limited(|| {
            let (mut parametric, limits) =
                Parametric::new(formulas, unknowns, formula, Formula::TRUE, Engine::Auto.into())?;
            parametric.solve(unknowns, formula, limits)
        }) else {
            continue;
        };
        let conditions = cases.iter().map(|case| case.0).collect_vec();
        let free = formulas.free_variables(&conditions).reals;
        assert!(unknowns.iter().all(|unknown| !free.contains(unknown)), "seed {seed}");
        for [&a, &b] in conditions.iter().array_combinations() {
            let both = formulas.and([a, b]);
            disjoint.assert_unsatisfiable(formulas, both, seed);
        }
        let solved = solved_form(formulas, unknowns, &cases);
        let differs = formulas.xor(formula, solved);
        equivalent.assert_unsatisfiable(formulas, differs, seed);
        with_cases += usize::from(cases.len() > 1);
    }
    disjoint.assert_mostly_decided();
    equivalent.assert_mostly_decided();
    assert!(with_cases > 30, "{with_cases}");
}

#[test]
fn a_witness_holds_in_its_whole_cell() {
    let (mut with_cases, mut verdicts) = (0, Verdicts::default());
    for seed in 0..150 {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let formula = generator.formula(1 + seed as usize % 2);
        let unknowns = generator.vars[..1 + usize::from(seed % 4 == 1)].to_vec();
        let formulas = &mut generator.formulas;
        let Some(cases) = limited(|| {
            let (parametric, _) =
                Parametric::new(formulas, &unknowns, formula, Formula::TRUE, Engine::Auto.into())?;
            Parametric { widening_work: 0, ..parametric }.find(&unknowns, formula)
        }) else {
            continue;
        };
        with_cases += usize::from(cases.len() > 1);
        let mut wrong = Vec::new();
        for (condition, witness) in &cases {
            let is_chosen = is_chosen(formulas, witness).unwrap();
            let works = formulas.and([is_chosen, formula]);
            let works = formulas.exists(binder(&unknowns), works);
            wrong.push(formulas.and([*condition, !works]));
        }
        wrong.extend(cases.iter().array_combinations().map(|[a, b]| formulas.and([a.0, b.0])));
        wrong.push(formulas.and(cases.iter().map(|case| !case.0).chain([formula])));
        wrong.into_iter().for_each(|own| verdicts.assert_unsatisfiable(formulas, own, seed));
    }
    verdicts.assert_mostly_decided();
    assert!(with_cases > 30, "{with_cases}");
}

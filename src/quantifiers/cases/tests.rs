//! Compares solved forms and witnesses with their input. The library has more tests.

use itertools::Itertools;

use super::Parametric;
use super::nested::solved_form;
use super::witness::is_chosen;
use crate::algebra::Var;
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::formula::{Formula, Node};
use crate::quantifiers::systems::{Census, Question};
use crate::schedule::Engine;
use crate::testing::formulas::Generator;
use crate::testing::limited;
use crate::testing::reference::{Verdicts, binder, solvable_system};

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

/// A random system in so many variables, with its unknowns and what `ask` says of it, unless that gives up.
fn of_system<T>(
    generator: &mut Generator,
    parameters: usize,
    ask: impl FnOnce(&mut Parametric, &[Var], Formula, Question) -> Interruptible<T>,
) -> Option<(Vec<Var>, Formula, T)> {
    let unknowns = generator.vars[parameters..].to_vec();
    let block = solvable_system(generator, unknowns.len(), 1);
    let formulas = &mut generator.formulas;
    let &Node::Exists(_, body) = formulas.node(block) else { return None };
    let (mut parametric, _) =
        Parametric::new(formulas, &unknowns, body, Formula::TRUE, Engine::Auto.into()).unwrap();
    let question = parametric.as_system(&unknowns, body).unwrap()?;
    match with_work_limit(3_000_000, || ask(&mut parametric, &unknowns, body, question)) {
        Err(Stop::Exhausted) => None,
        answer => Some((unknowns, body, answer.unwrap()?)),
    }
}

#[test]
fn a_census_has_the_counts_of_the_solved_form_for_all_parameters() {
    let (mut compared, mut verdicts) = (0, Verdicts::default());
    for seed in 0..120 {
        let parameters = 1 + usize::from(seed % 3 == 0);
        let mut generator = Generator::new(seed, 3);
        let Some((.., [found, expected])) =
            of_system(&mut generator, parameters, |own, unknowns, body, question| {
                let census = &mut Census::of_all_counts(question, own.strategy);
                Ok([own.count_by_census(census)?, own.count_by_branches(unknowns, body)?])
            })
        else {
            continue;
        };
        let formulas = &mut generator.formulas;
        let mut wrong = vec![formulas.and(found.iter().map(|case| !case.0))];
        for (a, b) in found.iter().cartesian_product(&expected).filter(|(a, b)| a.1 != b.1) {
            wrong.push(formulas.and([a.0, b.0]));
        }
        wrong.into_iter().for_each(|own| verdicts.assert_unsatisfiable(formulas, own, seed));
        compared += usize::from(expected.len() > 1);
    }
    verdicts.assert_mostly_decided();
    assert!(compared > 40, "{compared}");
}

#[test]
fn a_census_lists_the_solutions_over_the_whole_line() {
    let (mut with_cases, mut verdicts) = (0, Verdicts::default());
    for seed in 0..120 {
        let mut generator = Generator::new(seed, 3);
        let Some((unknowns, body, cases)) =
            of_system(&mut generator, 1, |own, unknowns, _, question| {
                let census = Census::of_solutions(own.formulas, question, unknowns, own.strategy);
                own.solve_by_census(unknowns, &mut census.expect("there is one parameter"))
            })
        else {
            continue;
        };
        let formulas = &mut generator.formulas;
        let solved = solved_form(formulas, &unknowns, &cases);
        let differs = formulas.xor(body, solved);
        verdicts.assert_unsatisfiable(formulas, differs, seed);
        with_cases += usize::from(cases.len() > 1);
    }
    verdicts.assert_mostly_decided();
    assert!(with_cases > 25, "{with_cases}");
}

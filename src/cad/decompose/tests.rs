//! Seeded properties of the quantified path.

use super::encode::Encoder;
use super::*;
use crate::algebra::{Rat, Real, SignSet};
use crate::budget::with_work_limit;
use crate::cad::cell::testing::{Generator, poly, seeds, store};
use crate::cad::cell::{Quantifier, VariableOrder};
use crate::formula::Binder;
use crate::schedule::Engine;
use crate::testing::limited;

const ENGINES: [Engine; 2] = [Engine::Calc, Engine::Nucad];
const FORMS: [QeForm; 3] = [QeForm::Plain, QeForm::Roots, QeForm::Cells];

fn bind(formulas: &mut Formulas, exists: bool, var: usize, body: Formula) -> Formula {
    let binder = Binder { reals: vec![Var::new(var)], bools: Vec::new() };
    if exists { formulas.exists(binder, body) } else { formulas.forall(binder, body) }
}

/// A formula with some parameters, and up to three alternations.
fn generate(seed: u64) -> (Formulas, Formula, usize) {
    let (parameters, bound) =
        [(1, 1), (2, 1), (1, 2), (2, 2), (1, 3), (1, 4), (3, 1)][seed as usize % 7];
    let (mut generator, mut formulas) =
        (Generator::new(seed, parameters + bound), store(parameters + bound));
    let mut formula = generator.formula(&mut formulas, 2 + seed as usize % 3);
    let mut exists = generator.random.bool();
    for var in (parameters..parameters + bound).rev() {
        formula = bind(&mut formulas, exists, var, formula);
        exists ^= generator.random.u8(..4) > 0;
    }
    (formulas, formula, parameters)
}

fn model_of(values: impl IntoIterator<Item = (Var, Real)>) -> Model {
    let mut model = Model::default();
    values.into_iter().for_each(|(var, value)| model.set_real(var, value));
    model
}

/// The samples of a decomposition, which include points on the boundaries of its cells.
fn samples(task: &Task) -> Vec<Model> {
    let Some(Decomposed { tree, instance, .. }) = &task.decomposed else { return Vec::new() };
    let model = |point: &crate::cad::cell::LabelledPoint| {
        model_of(
            instance
                .order
                .vars()
                .iter()
                .copied()
                .zip(point.coordinates.iter().map(|at| at.value.clone())),
        )
    };
    tree.points.iter().map(model).collect()
}

/// Decides the input with its parameters tied to the values of a model.
fn holds_at(
    formulas: &mut Formulas,
    formula: Formula,
    parameters: usize,
    model: &Model,
    engine: Engine,
) -> bool {
    let mut parts = vec![formula];
    for var in (0..parameters).map(Var::new) {
        let value = model.coordinate(var);
        let (coefficients, index) = match (value.as_rational(), value.minimal_root().unwrap()) {
            (Some(value), _) => (vec![-value.numerator(), value.denominator().clone().into()], 0),
            (_, root) => root.map(|root| (root.coefficients, root.index)).unwrap(),
        };
        let coefficients: Vec<_> =
            coefficients.into_iter().map(crate::algebra::Poly::constant).collect();
        let poly = crate::algebra::Poly::from_coefficients(var, &coefficients);
        parts.push(formulas.root(var, &poly, index, SignSet::ZERO));
    }
    let tied = formulas.and(parts);
    decide(formulas, tied, engine.into()).unwrap().is_some()
}

fn are_equivalent(
    formulas: &mut Formulas,
    a: Formula,
    b: Formula,
    engine: Engine,
) -> Interruptible<bool> {
    let difference = formulas.xor(a, b);
    Ok(decide(formulas, difference, engine.into())?.is_none())
}

#[test]
fn engines_and_forms_agree_with_each_other_and_with_the_input() {
    let mut finished = 0;
    for seed in seeds(140) {
        let (mut formulas, formula, parameters) = generate(seed);
        let (mut results, mut points) = (Vec::new(), Vec::new());
        let outcome = with_work_limit(10_000_000, || {
            for (engine, threads) in [(Engine::Calc, 1), (Engine::Nucad, 1), (Engine::Nucad, 2)] {
                let mut task = Task::new(&mut formulas, formula, Formula::TRUE)?;
                for form in FORMS {
                    results.push(task.eliminate(
                        &mut formulas,
                        form,
                        Strategy { threads, ..engine.into() },
                    )?);
                }
                points.extend(samples(&task).into_iter().filter(|_| threads == 1));
            }
            for (at, &result) in results.iter().enumerate() {
                assert!(
                    are_equivalent(&mut formulas, results[0], result, ENGINES[at % 2])?,
                    "seed {seed}, result {at}"
                );
            }
            Ok(())
        });
        if outcome.unwrap().is_none() {
            continue;
        }
        finished += 1;
        assert!(!formulas.any_node(&results[..1], Node::needs_cells));
        let mut random = fastrand::Rng::with_seed(seed);
        random.shuffle(&mut points);
        points.truncate(8);
        points.extend((0..4).map(|_| {
            model_of(
                (0..parameters).map(|var| (Var::new(var), Rat::from(random.i32(-2..=2)).into())),
            )
        }));
        for (at, point) in points.iter().enumerate() {
            let expected = holds_at(&mut formulas, formula, parameters, point, ENGINES[at % 2]);
            assert!(
                results.iter().all(|&result| point.satisfies(&formulas, &[result]) == Ok(expected)),
                "seed {seed}"
            );
        }
    }
    assert!(finished > 100);
}

#[test]
fn the_cells_of_a_nucad_are_disjoint_and_cover_the_space() {
    for seed in seeds(60) {
        let var_count = 2 + seed as usize % 2;
        let (mut generator, mut formulas) = (Generator::new(seed, var_count), store(var_count));
        let formula = generator.formula(&mut formulas, 3);
        let prenex = Prenex::new(&mut formulas, formula).unwrap();
        let (projections, mut cache) = (Projections::default(), PointCache::default());
        let order = VariableOrder::new(prenex.parameters.clone());
        let turn =
            Turn::new(0, order.clone(), Explorer::Nucad { threads: 1 }, Engine::Nucad.into());
        let mut instance = Instance::new(
            &mut formulas,
            &Shape::Prenex(prenex),
            Formula::TRUE,
            &turn,
            &projections,
        )
        .unwrap();
        let mut at = instance.exploration(&projections, &mut cache);
        let tree = turn.explorer.decompose(&mut at).unwrap();
        let cells = Encoder { formulas: &mut formulas, order: &order, projections: &projections }
            .cells(&tree, |_| true)
            .unwrap();
        let sampled = tree
            .points
            .iter()
            .rev()
            .take(15)
            .map(|point| point.coordinates.iter().map(|at| at.value.clone()).collect());
        let integer = (0..15).map(|_| {
            (0..var_count).map(|_| Rat::from(generator.random.i32(-2..=2)).into()).collect()
        });
        for values in sampled.chain(integer).collect::<Vec<Vec<Real>>>() {
            let point = model_of(order.vars().iter().copied().zip(values));
            let holding =
                cells.iter().filter(|(_, cell)| point.satisfies(&formulas, &[*cell]).unwrap());
            let labels: Vec<_> = holding.map(|&(label, _)| label).collect();
            assert_eq!(labels, [point.satisfies(&formulas, &[formula]).ok()], "seed {seed}");
        }
    }
}

#[test]
fn regions_partition_the_space_wherever_their_search_stops() {
    let mut split = 0;
    for seed in seeds(60) {
        let (mut generator, mut formulas) = (Generator::new(seed, 2), store(2));
        let formula = generator.formula(&mut formulas, 4);
        let parts = regions(&mut formulas, formula, 4, 200 * (seed % 60)).unwrap();
        for _ in 0..10 {
            let value = |var| (Var::new(var), Rat::from(generator.random.i32(-2..=2)).into());
            let point = model_of((0..2).map(value));
            let holding =
                parts.iter().filter(|&&part| point.satisfies(&formulas, &[part]).unwrap());
            assert_eq!(holding.count(), 1, "seed {seed} at {point:?}");
        }
        split += u64::from(parts.len() > 1);
    }
    assert!(split > seeds(60).end / 3, "{split}");
}

#[test]
fn a_monic_quadratic_has_a_root_by_its_discriminant_alone() {
    for engine in ENGINES {
        let mut formulas = store(3);
        let equation = formulas.constraint(&poly("c c + a c + b"), SignSet::ZERO);
        let formula = bind(&mut formulas, true, 2, equation);
        let result = eliminate(&mut formulas, formula, Formula::TRUE, QeForm::Plain, engine.into());
        assert_eq!(result, Ok(formulas.constraint(&poly("a a - 4 b"), SignSet::NONNEGATIVE)));
    }
}

#[test]
fn a_context_shortens_the_result() {
    for engine in ENGINES {
        let mut formulas = store(3);
        let equation = formulas.constraint(&poly("a c c - b"), SignSet::ZERO);
        let (formula, context) = (
            bind(&mut formulas, true, 2, equation),
            formulas.constraint(&poly("a"), SignSet::POSITIVE),
        );
        let result = eliminate(&mut formulas, formula, context, QeForm::Plain, engine.into());
        assert_eq!(result, Ok(formulas.constraint(&poly("b"), SignSet::NONNEGATIVE)));
    }
}

#[test]
fn prenex_form_interleaves_independent_prefixes() {
    let mut formulas = store(4);
    let [first, second] =
        ["a b - 1", "c d - 1"].map(|text| formulas.constraint(&poly(text), SignSet::POSITIVE));
    let (first, second) =
        (bind(&mut formulas, true, 1, first), bind(&mut formulas, true, 3, second));
    let parts = [bind(&mut formulas, false, 0, first), bind(&mut formulas, false, 2, second)];
    let formula = formulas.or(parts);
    let blocks = Prenex::new(&mut formulas, formula).unwrap().blocks;
    let shape: Vec<_> = blocks.iter().map(|(quantifier, vars)| (*quantifier, vars.len())).collect();
    assert_eq!(shape, [(Quantifier::Forall, 2), (Quantifier::Exists, 2)]);
}

#[test]
fn free_boolean_variables_stay_in_the_result() {
    let mut formulas = store(2);
    let var = formulas.fresh_bool();
    let flag = formulas.bool(var);
    let [square, sign] = [("b b - a", SignSet::ZERO), ("b", SignSet::NONZERO)]
        .map(|(text, signs)| formulas.constraint(&poly(text), signs));
    let guarded = formulas.implies(flag, sign);
    let body = formulas.and([square, guarded]);
    let formula = bind(&mut formulas, true, 1, body);
    let [strict, weak] = [SignSet::POSITIVE, SignSet::NONNEGATIVE]
        .map(|signs| formulas.constraint(&poly("a"), signs));
    let expected = formulas.ite(flag, strict, weak);
    for form in FORMS {
        let result =
            eliminate(&mut formulas, formula, Formula::TRUE, form, Engine::Nucad.into()).unwrap();
        assert_eq!(formulas.free_variables(&[result]), formulas.free_variables(&[formula]));
        assert_eq!(are_equivalent(&mut formulas, result, expected, Engine::Calc), Ok(true));
    }
}

#[test]
fn quantifiers_in_place_agree_with_prenex_form() {
    let mut compared = 0;
    for seed in seeds(80) {
        let (mut generator, mut formulas) = (Generator::new(seed, 3), store(3));
        let [a, b] = [0, 1].map(|_| {
            let body = generator.formula(&mut formulas, 2);
            bind(&mut formulas, generator.random.bool(), 2, body)
        });
        let joined = if seed % 3 == 0 { formulas.xor(a, b) } else { formulas.or([a, b]) };
        let formula = bind(&mut formulas, seed % 2 == 0, 1, joined);
        let Some(scopes) = Scopes::new(&mut formulas, formula).unwrap() else { continue };
        let mut in_place = Task::new(&mut formulas, formula, Formula::TRUE).unwrap();
        in_place.shapes = vec![Shape::Scopes { scopes, formula, is_closed: false }];
        let agree = with_work_limit(5_000_000, || {
            let engine = ENGINES[seed as usize / 2 % 2];
            let result = in_place.eliminate(&mut formulas, QeForm::Plain, engine.into())?;
            let expected = eliminate(
                &mut formulas,
                formula,
                Formula::TRUE,
                QeForm::Plain,
                Engine::Calc.into(),
            )?;
            are_equivalent(&mut formulas, result, expected, engine)
        });
        assert_ne!(agree, Ok(Some(false)), "seed {seed}");
        compared += usize::from(agree == Ok(Some(true)));
    }
    assert!(compared > 50);
}

#[test]
fn a_groebner_basis_keeps_the_solutions() {
    let mut extended = 0;
    for seed in 0..300 {
        let mut generator = crate::testing::formulas::Generator::new(seed, 3);
        let parts = [generator.equation(), generator.equation(), generator.atom()];
        let formulas = &mut generator.formulas;
        let matrix = formulas.and(parts).negated_if(seed % 2 == 1);
        let with_basis = equations::precondition(formulas, matrix, &generator.vars[..1]).unwrap();
        if let Some(agree) = limited(|| are_equivalent(formulas, matrix, with_basis, Engine::Calc))
        {
            assert!(agree, "seed {seed}");
            extended += usize::from(with_basis != matrix);
        }
    }
    assert!(extended > 50, "{extended}");
}

#[test]
fn a_decision_list_is_shorter_than_asked_and_equivalent() {
    let mut found = 0;
    for seed in 0..150 {
        let mut generator = crate::testing::formulas::Generator::new(seed, 2);
        let formula = generator.formula(2);
        let (formulas, atoms) = (&mut generator.formulas, 3 + seed as usize % 4);
        let mut task = Task::new(formulas, formula, Formula::TRUE).unwrap();
        let shorter = limited(|| {
            task.eliminate(formulas, QeForm::Plain, Engine::Auto.into())?;
            task.shorter(formulas, atoms, 1 + atoms % 2)
        });
        if let Some(shorter) = shorter.flatten() {
            assert!(formulas.printed_atoms(shorter) < atoms, "seed {seed}");
            assert_eq!(
                are_equivalent(formulas, formula, shorter, Engine::Calc),
                Ok(true),
                "seed {seed}"
            );
            found += usize::from(formulas.printed_atoms(shorter) > 1);
        }
    }
    assert!(found > 20, "{found}");
}

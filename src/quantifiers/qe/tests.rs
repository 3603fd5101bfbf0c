//! Compares each way of planning with plain decomposition.

use itertools::Itertools;

use super::generic::eliminate_generic_after;
use super::spot_check::{Claim, survives_spot_check};
use super::strict::none_vanishes;
use super::*;
use crate::algebra::{Poly, Rat, SignSet};
use crate::cad::cell::testing::seeds;
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas};
use crate::rewrite::{Factors, reduce, reduce_by_cases};
use crate::schedule::{Engine, Strategy};
use crate::testing::formulas::Generator;
use crate::testing::reference::{
    Verdicts, binder, is_satisfiable, projected_polyhedron, quantified, solvable_system, truth_at,
};
use crate::testing::{credited, each_alone, limited};

fn assert_equivalent(
    verdicts: &mut Verdicts,
    generator: &mut Generator,
    formula: Formula,
    result: Formula,
    context: Formula,
    seed: u64,
) {
    assert!(!generator.formulas.has_quantifier(&[result]));
    for _ in 0..6 {
        let point = generator.point();
        if let Some(truth) = verdicts.record(truth_at(&mut generator.formulas, formula, &point)) {
            let agrees = generator.holds(result, &point) == truth;
            assert!(agrees || !generator.holds(context, &point), "seed {seed} at {point:?}");
        }
    }
}

#[test]
fn each_method_alone_gives_an_equivalent_formula() {
    let together = ("threads", Strategy { threads: 2, ..Engine::Auto.into() });
    for (name, strategy) in each_alone::<Elimination>().chain([together]) {
        let (mut finished, mut verdicts) = (0, Verdicts::default());
        for seed in 0..120 {
            let mut generator = Generator::new(seed, 3 + seed as usize % 2);
            let formula = match name {
                "polyhedra" => projected_polyhedron(&mut generator, 2),
                "copies" => solvable_system(&mut generator, 1, 2),
                "system" => solvable_system(&mut generator, 2, 1),
                _ => quantified(&mut generator),
            };
            let query = Elimination {
                stated: formula,
                context: Formula::TRUE,
                form: QeForm::Plain,
                is_generic: false,
            };
            if let Some((result, is_own)) =
                credited(name, || query.run(&mut generator.formulas, formula, strategy))
            {
                assert_equivalent(
                    &mut verdicts,
                    &mut generator,
                    formula,
                    result.formula,
                    Formula::TRUE,
                    seed,
                );
                finished += usize::from(is_own);
            }
        }
        assert!(finished > 10, "{name} finished only {finished} by steps of its own");
        verdicts.assert_mostly_decided();
    }
}

#[test]
fn the_convex_hull_method_agrees_with_virtual_substitution() {
    let alone = |wanted| each_alone::<Elimination>().find(|(name, _)| *name == wanted).unwrap().1;
    let (mut proper, mut verdicts) = (0, Verdicts::default());
    for seed in 0..400 {
        let mut generator = Generator::new(seed, 3 + seed as usize % 4);
        let formula = projected_polyhedron(&mut generator, 1 + seed as usize % 3);
        let (formulas, query) = (
            &mut generator.formulas,
            Elimination {
                stated: formula,
                context: Formula::TRUE,
                form: QeForm::Plain,
                is_generic: false,
            },
        );
        let [hull, expected] = ["polyhedra", "virtual"]
            .map(|name| query.run(formulas, formula, alone(name)).unwrap().formula);
        let differ = formulas.xor(hull, expected);
        verdicts.assert_unsatisfiable(formulas, differ, seed);
        proper += usize::from(expected.as_constant().is_none());
    }
    assert!(proper > 100, "{proper}");
    verdicts.assert_mostly_decided();
}

#[test]
fn results_are_equivalent_where_the_context_holds() {
    let (mut finished, mut verdicts) = (0, Verdicts::default());
    for seed in 0..120 {
        let mut generator = Generator::new(seed, 4);
        let formula = quantified(&mut generator);
        generator.vars.truncate(2);
        generator.vars.push(generator.formulas.fresh_real());
        generator.forget_polys();
        let context = generator.formula(1);
        let formulas = &mut generator.formulas;
        let engine = [Engine::Auto, Engine::Auto, Engine::Nucad][seed as usize % 3];
        if let Some(result) =
            limited(|| eliminate(formulas, formula, context, QeForm::Plain, engine.into()))
        {
            let [before, after] = [formula, result].map(|of| formulas.free_variables(&[of]));
            assert!(after.reals.is_subset(&before.reals), "seed {seed}");
            assert_equivalent(&mut verdicts, &mut generator, formula, result, context, seed);
            finished += 1;
        }
    }
    assert!(finished > 60, "only {finished} finished");
    verdicts.assert_mostly_decided();
}

#[test]
fn generic_results_are_equivalent_off_their_exceptions() {
    let (mut finished, mut exceptional, mut verdicts) = (0, 0, Verdicts::default());
    for seed in 0..240 {
        let mut generator = Generator::new(seed, 4);
        let formula = quantified(&mut generator);
        let (formulas, strategy) = (
            &mut generator.formulas,
            [Engine::Auto, Engine::Calc, Engine::Nucad][seed as usize % 3].into(),
        );
        // The whole procedure would start from an exact result for problems this small.
        let query = Elimination {
            stated: formula,
            context: Formula::TRUE,
            form: QeForm::Plain,
            is_generic: true,
        };
        let found = limited(|| match seed % 4 {
            0 => eliminate_generic(formulas, formula, Formula::TRUE, strategy),
            _ => query.run(formulas, formula, strategy),
        });
        let Some(found) = found else { continue };
        let context = none_vanishes(formulas, &found.exceptions);
        assert_equivalent(&mut verdicts, &mut generator, formula, found.formula, context, seed);
        (finished, exceptional) =
            (finished + 1, exceptional + usize::from(context != Formula::TRUE));
    }
    assert!(finished > 120 && exceptional > 40, "{finished} {exceptional}");
    verdicts.assert_mostly_decided();
}

/// A context over the first two variables that is a curve, two curves, a point, or a curve beside a half-plane.
fn thin_context(generator: &mut Generator) -> Formula {
    let [a, b] = [0, 1].map(|at| Poly::var(generator.vars[at]));
    let square = |poly: &Poly| poly.pow(2).unwrap();
    let sides = [&a + &b, &a - &b, a.mul(&b).unwrap(), &square(&a) - &b, a.clone(), b];
    let (rng, formulas) = (&mut generator.rng, &mut generator.formulas);
    let [first, second] =
        [(); 2].map(|()| &sides[rng.usize(..sides.len())] - &Poly::constant(rng.i32(-1..=1)));
    let [curve, other] = [&first, &second].map(|poly| formulas.constraint(poly, SignSet::ZERO));
    let half_plane = formulas.constraint(&(&a - &Poly::one()), SignSet::POSITIVE);
    match rng.u8(..6) {
        0 => curve,
        1 => formulas.constraint(&square(&first), SignSet::NONPOSITIVE),
        2 => formulas.or([curve, other]),
        3 => formulas.and([curve, other]),
        _ => formulas.or([curve, half_plane]),
    }
}

#[test]
fn generic_results_hold_on_the_thin_parts_of_a_context_and_spare_a_point_of_it() {
    let (mut at_points, mut useful) = (Verdicts::default(), Verdicts::default());
    let mut truths = [0; 2];
    for seed in 0..300 {
        let mut generator = Generator::new(seed, 3);
        let (context, body) = (thin_context(&mut generator), generator.formula(1));
        let formula = generator.formulas.exists(binder(&generator.vars[2..]), body);
        let strategy = [Engine::Auto, Engine::Calc, Engine::Nucad][seed as usize % 3].into();
        // Without work for an exact result, it starts from the open cells.
        let (exact_work, formulas) = (seed % 2 * 1_000_000, &mut generator.formulas);
        let Some(found) =
            limited(|| eliminate_generic_after(exact_work, formulas, formula, context, strategy))
        else {
            continue;
        };
        let is_regular = none_vanishes(formulas, &found.exceptions);
        let spared = formulas.and([context, is_regular]);
        let [before, after] = [context, spared].map(|of| is_satisfiable(formulas, of));
        if let Some((before, after)) = useful.record(before.zip(after)) {
            assert_eq!(before, after, "seed {seed}");
        }
        for (a, b) in (-2..=2).cartesian_product(-2..=2) {
            let mut point = generator.point();
            point.set_real(generator.vars[0], Rat::from(a).into());
            point.set_real(generator.vars[1], Rat::from(b).into());
            if generator.holds(spared, &point)
                && let Some(truth) =
                    at_points.record(truth_at(&mut generator.formulas, formula, &point))
            {
                assert_eq!(generator.holds(found.formula, &point), truth, "seed {seed} {point:?}");
                truths[usize::from(truth)] += usize::from(a <= 1);
            }
        }
    }
    assert!(truths.iter().all(|&count| count > 100), "{truths:?}");
    at_points.assert_mostly_decided();
    useful.assert_mostly_decided();
}

#[test]
fn a_spot_check_finds_a_wrong_result_and_leaves_no_trace() {
    let (mut proper, mut found) = (0, 0);
    for seed in 0..100 {
        let mut generator = Generator::new(seed, 3);
        let formula = quantified(&mut generator);
        let (formulas, context) = (&mut generator.formulas, Formula::TRUE);
        let exact = || eliminate(formulas, formula, context, QeForm::Roots, Engine::Auto.into());
        let Some(result) = limited(exact) else { continue };
        let work = crate::budget::work_done();
        assert!(survives_spot_check(formulas, formula, |_| Claim { result, context }));
        let wrong = |_: &mut Formulas| Claim { result: !result, context };
        found += usize::from(!survives_spot_check(formulas, formula, wrong));
        proper += 1;
        assert_eq!(crate::budget::work_done(), work);
    }
    assert!(proper > 60 && 10 * found > 9 * proper, "{found} of {proper}");
}

#[test]
fn open_cells_name_the_thin_parts_of_their_context() {
    let mut verdicts = Verdicts::default();
    for seed in seeds(2000) {
        let mut generator = Generator::new(seed, 2);
        generator.is_linear = seed < 1500 || seed % 4 < 2;
        let (formula, thick, thin) =
            (generator.formula(2), generator.formula(1), generator.equation());
        let (formulas, engine) =
            (&mut generator.formulas, [Engine::Calc, Engine::Nucad][seed as usize % 2]);
        let context = formulas.or([thick, thin]);
        let mut task = Task::new(formulas, formula, context).unwrap().generic();
        let result = task.eliminate(formulas, QeForm::Plain, engine.into()).unwrap();
        let exceptions = [task.exceptions(formulas), formulas.atom_polys(&[result])].concat();
        let parts = [context, none_vanishes(formulas, &exceptions), formulas.xor(formula, result)];
        let wrong = formulas.and(parts);
        verdicts.assert_unsatisfiable(formulas, wrong, seed);
    }
    verdicts.assert_mostly_decided();
}

#[test]
fn a_closed_projection_follows_from_its_open_cells_or_is_left_alone() {
    let (mut closed, mut refused, mut verdicts) = (0, 0, Verdicts::default());
    for seed in 0..200 {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let (var, polys) = (generator.vars[0], [generator.poly(), generator.poly()]);
        let (formulas, strategy) = (&mut generator.formulas, Engine::Auto.into());
        let bounded = &Poly::var(var).pow(4).unwrap() - &polys[0];
        let relation =
            [SignSet::NONNEGATIVE, SignSet::NONNEGATIVE, SignSet::ZERO, SignSet::POSITIVE];
        let parts = [
            formulas.constraint(&bounded, SignSet::NONPOSITIVE),
            formulas.constraint(&polys[1], relation[seed as usize / 2 % 4]),
        ];
        let body = formulas.and(parts);
        let block = formulas.exists(binder(&[var]), body);
        let mut task = Task::new(formulas, block, Formula::TRUE).unwrap();
        let mut closure = closure::Closure::default();
        let found =
            limited(|| closure.eliminate(formulas, &mut task, block, Formula::TRUE, strategy));
        match found.flatten() {
            Some(result) => {
                let differ = formulas.xor(block, result);
                verdicts.assert_unsatisfiable(formulas, differ, seed);
                closed += usize::from(result.as_constant().is_none());
            }
            None => refused += 1,
        }
    }
    assert!(closed > 20 && refused > 20, "{closed} {refused}");
    verdicts.assert_mostly_decided();
}

#[test]
fn pruning_keeps_the_truth_also_with_threads() {
    let mut shortened = 0;
    for seed in 0..120 {
        let mut generator = Generator::new(seed, 2);
        generator.is_linear = true;
        let (formula, context) = (generator.formula(4), generator.atom());
        let (formulas, strategy) = (
            &mut generator.formulas,
            Strategy { threads: 1 + seed as usize % 3, ..Engine::Auto.into() },
        );
        let pruned = prune::prune(formulas, formula, context, strategy, 10_000_000).unwrap();
        let differ = formulas.xor(formula, pruned);
        let differ = formulas.and([context, differ]);
        assert_eq!(is_satisfiable(formulas, differ), Some(false), "seed {seed}");
        let [before, after] = [formula, pruned].map(|of| formulas.printed_atoms(of));
        shortened += usize::from(strategy.threads > 1 && before > 8 && after < before);
    }
    assert!(shortened > 15, "{shortened}");
}

#[test]
fn joining_factors_keeps_the_truth() {
    let mut shortened = 0;
    for seed in 0..400 {
        let mut generator = Generator::new(seed, 2);
        let [x, y] = [0, 1].map(|at| Poly::var(generator.vars[at]));
        let polys = [&x - &y, &x + &y, x, y];
        let (side, rng, formulas) = (generator.atom(), &mut generator.rng, &mut generator.formulas);
        let [first, second] = [(); 2].map(|()| {
            let atoms = polys[seed as usize % 2 * 2..][..2].iter().map(|poly| {
                let signs = [SignSet::NEGATIVE, SignSet::ZERO, SignSet::POSITIVE][rng.usize(..3)];
                formulas.constraint(poly, signs).negated_if(rng.bool())
            });
            let atoms = atoms.collect_vec();
            formulas.and(atoms)
        });
        let formula = formulas.or([first, second]);
        let context = if seed % 3 == 0 { side } else { Formula::TRUE };
        let joined =
            products::join_factors(formulas, formula, context, Engine::Auto.into()).unwrap();
        let differ = formulas.xor(formula, joined);
        let differ = formulas.and([context, differ]);
        assert_eq!(is_satisfiable(formulas, differ), Some(false), "seed {seed}");
        shortened += usize::from(formulas.printed_atoms(joined) < formulas.printed_atoms(formula));
    }
    assert!(shortened > 20, "{shortened}");
}

#[test]
fn reductions_keep_satisfiability() {
    let cheaply = |formulas: &mut _, formula| {
        reduce(formulas, formula, &Default::default(), &mut Factors::default())
    };
    let mut verdicts = Verdicts::default();
    for (seed, reduce) in (0..300).cartesian_product([cheaply, reduce_by_cases]) {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let formula = generator.system(2);
        let formulas = &mut generator.formulas;
        let reduced = reduce(formulas, formula).unwrap().formula;
        let [before, after] = [formula, reduced].map(|of| is_satisfiable(formulas, of));
        if let Some((before, after)) = verdicts.record(before.zip(after)) {
            assert_eq!(before, after, "seed {seed}");
        }
    }
    verdicts.assert_mostly_decided();
}

#[test]
fn the_sides_of_a_triangle_anywhere_in_the_plane_obey_the_inequality() {
    let mut formulas = Formulas::default();
    let vars = [(); 7].map(|()| formulas.fresh_real());
    let [side, ax, ay, bx, by, cx, cy] = vars.map(Poly::var);
    let square = |of: Poly| of.pow(2).unwrap();
    let lengths = [
        &(&square(&ax - &bx) + &square(&ay - &by)) - &Poly::constant(9),
        &(&square(&bx - &cx) + &square(&by - &cy)) - &Poly::constant(4),
        &(&square(&cx - &ax) + &square(&cy - &ay)) - &side,
    ];
    let equations = lengths.map(|poly| formulas.constraint(&poly, SignSet::ZERO));
    let body = formulas.and(equations);
    let formula = formulas.exists(binder(&vars[1..]), body);
    let result =
        eliminate(&mut formulas, formula, Formula::TRUE, QeForm::Plain, Engine::Auto.into())
            .unwrap();
    let range = (&side - &Poly::one()).mul(&(&side - &Poly::constant(25))).unwrap();
    let expected = formulas.constraint(&range, SignSet::NONPOSITIVE);
    let differ = formulas.xor(result, expected);
    assert_eq!(is_satisfiable(&mut formulas, differ), Some(false));
}

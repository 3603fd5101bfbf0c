//! Compares each way of planning with plain decomposition.

use itertools::Itertools;

use super::instances::{Instances, Places, Prefix};
use super::multipliers::{Certificates, Multipliers};
use super::*;
use crate::algebra::{Poly, SignSet, Var};
use crate::simplify::random::Generator;
use crate::simplify::{Factors, reduce, reduce_by_cases};

/// Problems that take more work are skipped.
const WORK: u64 = 1_000_000;

fn binder(vars: &[Var]) -> Binder {
    Binder { reals: vars.to_vec(), bools: Vec::new() }
}

fn limited<T>(task: impl FnOnce() -> Interruptible<T>) -> Option<T> {
    with_work_limit(WORK, task).unwrap()
}

fn is_satisfiable(formulas: &mut Formulas, formula: Formula) -> Option<bool> {
    limited(|| decompose::decide(formulas, formula, Engine::Calc.into()))
        .map(|model| model.is_some())
}

/// The truth of a quantified formula at a point with rational coordinates.
fn truth_at(formulas: &mut Formulas, formula: Formula, point: &Model) -> Option<bool> {
    let free = formulas.free_variables(&[formula]);
    let sentence = instances::instantiate(formulas, formula, &free, point).unwrap();
    is_satisfiable(formulas, sentence)
}

/// One or two blocks over the last two variables.
fn quantified(generator: &mut Generator) -> Formula {
    let (body, side) = (generator.system(1), generator.atom());
    let [.., x, y] = generator.vars[..] else { unreachable!("there are two variables") };
    let formulas = &mut generator.formulas;
    if generator.rng.bool() {
        let body = formulas.and([body, side]);
        return formulas.exists(binder(&[x, y]), body);
    }
    let body = formulas.implies(body, side);
    let inner = formulas.forall(binder(&[y]), body);
    formulas.exists(binder(&[x]), inner)
}

fn assert_equivalent(
    generator: &mut Generator,
    formula: Formula,
    result: Formula,
    context: Formula,
    seed: u64,
) {
    assert!(!generator.formulas.has_quantifier(&[result]));
    for _ in 0..6 {
        let point = generator.point();
        if let Some(truth) = truth_at(&mut generator.formulas, formula, &point) {
            let agrees = generator.holds(result, &point) == truth;
            assert!(agrees || !generator.holds(context, &point), "seed {seed} at {point:?}");
        }
    }
}

#[test]
fn every_effort_gives_an_equivalent_formula() {
    let mut finished = 0;
    for (seed, effort) in
        (0..150).cartesian_product([Effort::Substitution, Effort::Equations, Effort::Everything])
    {
        let mut generator = Generator::new(seed, 3 + seed as usize % 2);
        let formula = quantified(&mut generator);
        let mut planner = Planner::new(&mut generator.formulas, QeForm::Plain, Engine::Auto.into());
        if let Some(result) = planner.take_turn(effort, WORK, formula, Formula::TRUE).unwrap() {
            assert_equivalent(&mut generator, formula, result, Formula::TRUE, seed);
            finished += 1;
        }
    }
    assert!(finished > 300, "only {finished} finished");
}

#[test]
fn results_are_equivalent_where_the_context_holds() {
    let mut finished = 0;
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
            assert_equivalent(&mut generator, formula, result, context, seed);
            finished += 1;
        }
    }
    assert!(finished > 60, "only {finished} finished");
}

#[test]
fn reductions_keep_satisfiability() {
    let cheaply = |formulas: &mut _, formula| {
        reduce(formulas, formula, &Default::default(), &mut Factors::default())
    };
    for (seed, reduce) in (0..300).cartesian_product([cheaply, reduce_by_cases]) {
        let mut generator = Generator::new(seed, 2 + seed as usize % 2);
        let formula = generator.system(2);
        let formulas = &mut generator.formulas;
        let reduced = reduce(formulas, formula).unwrap().formula;
        if let [Some(before), Some(after)] =
            [formula, reduced].map(|of| is_satisfiable(formulas, of))
        {
            assert_eq!(before, after, "seed {seed}");
        }
    }
}

#[test]
fn instances_and_certificates_give_true_models() {
    let (strategy, mut certified) = (Engine::Auto.into(), 0);
    for seed in 0..150 {
        let mut generator = Generator::new(seed, 4);
        let [premise, conclusion] = [generator.formula(1), generator.atom()];
        let formulas = &mut generator.formulas;
        let body = formulas.implies(premise, conclusion);
        let formula = formulas.forall(binder(&generator.vars[2..]), body);
        let prefix = Prefix::of(formulas, formula).unwrap().expect("there is one alternation");
        let find = |kind| {
            limited(|| {
                Certificates::new(prefix.clone(), kind, &Default::default())
                    .find(formulas, strategy)
            })
        };
        let mut models = Multipliers::ALL.map(find).into_iter().flatten().flatten().collect_vec();
        certified += models.len();
        match limited(|| {
            Instances::new(prefix, Places::Lines, &Default::default()).decide(formulas, strategy)
        }) {
            Some(None) => assert_ne!(is_satisfiable(formulas, formula), Some(true), "seed {seed}"),
            found => models.extend(found.flatten()),
        }
        for model in models {
            assert_ne!(truth_at(formulas, formula, &model), Some(false), "seed {seed}");
        }
    }
    assert!(certified > 100, "only {certified} certificates");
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

use fastrand::Rng;
use itertools::Itertools;

use super::{Goal, Maximum, Supremum};
use crate::algebra::{Point, Poly, Rat, SignSet, Var};
use crate::budget::with_work_limit;
use crate::formula::{Formula, Formulas, Integers};
use crate::numeric::FloatInterval;
use crate::schedule::{Engine, SatCore, Strategy};
use crate::testing::formulas::Generator;
use crate::testing::reference::is_satisfiable;
use crate::testing::{each_alone, limited};

struct Problem {
    formulas: Formulas,
    formula: Formula,
    var: Var,
}

impl Problem {
    fn query(&self, gap: f64) -> Maximum {
        Maximum::new(Goal {
            var: self.var,
            integers: Integers::default(),
            gap,
            sign: 1.0,
            offset: 0.0,
        })
    }

    fn by_projection(&mut self) -> Option<Supremum> {
        let (_, strategy) = each_alone::<Maximum>().find(|(name, _)| *name == "project")?;
        let query = self.query(0.0);
        limited(|| query.close(&mut self.formulas, self.formula, strategy))?;
        query.incumbent().exact().unwrap().cloned()
    }
}

fn any_formula(seed: u64) -> Problem {
    let mut generator = Generator::new(seed, 2);
    let (formula, var) = (generator.system(1), generator.vars[0]);
    Problem { formulas: generator.formulas, formula, var }
}

/// An objective of one degree and constraints of another, in two variables, often within a box.
fn program(seed: u64, [objective, constraints]: [u32; 2], has_choices: bool) -> Problem {
    let (mut rng, mut formulas) = (Rng::with_seed(seed), Formulas::default());
    let [x, y, var] = [(); 3].map(|()| formulas.fresh_real());
    let poly = |rng: &mut Rng, degree: u32| {
        let exponents = (0..=degree).cartesian_product(0..=degree).filter(|(a, b)| a + b <= degree);
        exponents.fold(Poly::zero(), |sum, (a, b)| {
            let monomial = Poly::var(x).pow(a).unwrap().mul(&Poly::var(y).pow(b).unwrap()).unwrap();
            &sum + &monomial.scale(&(rng.i32(-4..=4) * i32::from(rng.u8(..4) > 0)).into())
        })
    };
    let mut parts =
        vec![formulas.constraint(&(&poly(&mut rng, objective) - &Poly::var(var)), SignSet::ZERO)];
    for _ in 0..rng.usize(1..4) {
        let signs = [
            SignSet::NONPOSITIVE,
            SignSet::NONPOSITIVE,
            SignSet::NONNEGATIVE,
            SignSet::ZERO,
            SignSet::POSITIVE,
            SignSet::NONZERO,
        ];
        let atoms = (0..1 + usize::from(has_choices))
            .map(|_| formulas.constraint(&poly(&mut rng, constraints), rng.choice(signs).unwrap()));
        let atoms = atoms.collect_vec();
        parts.push(formulas.or(atoms));
    }
    for (axis, (end, signs)) in [x, y]
        .into_iter()
        .cartesian_product([(-2, SignSet::NONNEGATIVE), (3, SignSet::NONPOSITIVE)])
    {
        if rng.u8(..8) > 0 {
            parts.push(formulas.constraint(&Poly::offset(axis, &Rat::from(end)), signs));
        }
    }
    Problem { formula: formulas.and(parts), formulas, var }
}

fn problems(seed: u64) -> [Problem; 5] {
    let kinds = [([1, 1], true), ([2, 1], false), ([2, 2], false), ([3, 1], false)];
    let [a, b, c, d] = kinds.map(|(degrees, has_choices)| program(seed, degrees, has_choices));
    [a, b, c, d, any_formula(seed)]
}

#[test]
fn projection_finds_a_bound_that_is_tight() {
    let mut finite = 0;
    for mut problem in (0..120).map(any_formula) {
        let Some(found) = problem.by_projection() else { continue };
        let Problem { formulas, formula, var } = &mut problem;
        let mut is_exceeded = |bound: &Supremum| {
            let above = bound.exceeded_by(*var, formulas).unwrap();
            let both = formulas.and([*formula, above]);
            is_satisfiable(formulas, both)
        };
        assert_ne!(is_exceeded(&found), Some(true));
        let lower = match found {
            Supremum::Empty => continue,
            Supremum::Infinite => Rat::from(1 << 30).into(),
            Supremum::Attained(value) => value,
            Supremum::Approached(value) => {
                value.add(&(Rat::NEG_ONE / Rat::from(1 << 30)).into()).unwrap()
            }
        };
        finite += usize::from(lower.to_f64().unwrap() < 1e9);
        assert_ne!(is_exceeded(&Supremum::Approached(lower)), Some(false));
    }
    assert!(finite > 10, "{finite}");
}

/// Wherever a method is stopped, its bounds enclose what projection finds, and its model is one.
#[test]
fn each_method_alone_agrees_with_projection() {
    let together = ("threads", Strategy { threads: 2, ..Engine::Auto.into() });
    let strategies = each_alone::<Maximum>().chain([together]).collect_vec();
    // How often each has closed on an optimum that is attained, approached and unbounded.
    let mut closed = vec![[0; 3]; strategies.len()];
    for (seed, mut problem) in
        (0..70).flat_map(|seed| problems(seed).map(|problem| (seed, problem)))
    {
        let Some(expected) = problem.by_projection() else { continue };
        for ((name, strategy), counts) in strategies.iter().zip(&mut closed) {
            let (query, work) = (problem.query(0.0), if seed % 4 == 0 { 20_000 } else { 600_000 });
            let ending = with_work_limit(work, || {
                query.close(&mut problem.formulas, problem.formula, *strategy)
            });
            let incumbent = query.incumbent();
            assert_eq!(expected.is_below(&incumbent.reached), Ok(false), "{name} {seed}");
            assert_eq!(incumbent.ceiling.is_below(&expected), Ok(false), "{name} {seed}");
            if let Some(model) = &incumbent.model {
                assert_eq!(model.satisfies(&problem.formulas, &[problem.formula]), Ok(true));
                assert!(
                    model
                        .coordinate(problem.var)
                        .compare(incumbent.modelled.value().unwrap())
                        .unwrap()
                        .is_eq()
                );
            }
            match (ending, incumbent.exact().unwrap()) {
                (Ok(Some(())), None) => panic!("{name} {seed} ends with its bounds apart"),
                (_, Some(Supremum::Attained(_))) => counts[0] += 1,
                (_, Some(Supremum::Approached(_))) => counts[1] += 1,
                (_, Some(Supremum::Infinite)) => counts[2] += 1,
                _ => {}
            }
        }
    }
    for ((name, _), [attained, approached, unbounded]) in strategies.iter().zip(closed) {
        let is_complete = ["simplex", "climb", "project", "threads"].contains(name);
        // Few of the problems have finitely many solutions.
        assert!(attained > if *name == "solutions" { 2 } else { 10 }, "{name} {attained}");
        assert!(
            !is_complete || (approached > 0 && unbounded > 0),
            "{name} {approached} {unbounded}"
        );
    }
}

#[test]
fn a_gap_ends_the_search_with_bounds_that_close() {
    let mut enclosed = 0;
    for (seed, (name, strategy)) in (0..40).cartesian_product(each_alone::<Maximum>().collect_vec())
    {
        let mut problem = program(seed, [2, 2], false);
        let (Some(expected), query) = (problem.by_projection(), problem.query(0.01)) else {
            continue;
        };
        let Some(()) = limited(|| query.close(&mut problem.formulas, problem.formula, strategy))
        else {
            continue;
        };
        let incumbent = query.incumbent();
        assert_eq!(incumbent.ceiling.is_below(&expected), Ok(false), "{name} {seed}");
        if incumbent.exact().unwrap().is_none() {
            let [low, high] =
                [&incumbent.modelled, &incumbent.ceiling].map(|end| end.to_f64().unwrap());
            assert!(high - low <= 0.01 * low.abs().min(high.abs()).max(1.0), "{name} {seed}");
            enclosed += 1;
        }
    }
    assert!(enclosed > 10, "{enclosed}");
}

/// Jobs of random lengths must not overlap on a machine, and all end by `-var`.
fn job_shop(seed: u64) -> Problem {
    let (mut rng, mut formulas) = (Rng::with_seed(seed), Formulas::default());
    let var = formulas.fresh_real();
    let jobs = [(); 9].map(|()| {
        let start = Poly::var(formulas.fresh_real());
        (&start + &Poly::constant(rng.i32(1..30)), start)
    });
    let mut parts = Vec::new();
    for (end, start) in &jobs {
        parts.push(
            formulas.constraint(&(start - &Poly::constant(rng.i32(0..40))), SignSet::NONNEGATIVE),
        );
        parts.push(formulas.constraint(&(end + &Poly::var(var)), SignSet::NONPOSITIVE));
    }
    for [a, b] in jobs.iter().array_combinations().filter(|_| rng.u8(..8) > 0) {
        let orders =
            [&a.0 - &b.1, &b.0 - &a.1].map(|gap| formulas.constraint(&gap, SignSet::NONPOSITIVE));
        parts.push(formulas.or(orders));
    }
    Problem { formula: formulas.and(parts), formulas, var }
}

/// varisat searches without cuts.
#[test]
fn cubes_and_traded_lemmas_change_no_optimum() {
    let mut cut = 0;
    for seed in 0..25 {
        let mut problem = job_shop(seed);
        let cuts =
            problem.query(0.0).splits(&mut problem.formulas, problem.formula, Engine::Auto.into());
        cut += usize::from(cuts.unwrap().len() > 2);
        let runs = [
            (SatCore::Varisat, 1, 0.0),
            (SatCore::Auto, 1, 0.0),
            (SatCore::Auto, 3, 0.0),
            (SatCore::Auto, 2, 0.05),
        ];
        let [plain, alone, together, rough] = runs.map(|(sat_core, threads, gap)| {
            let query = problem.query(gap);
            let strategy = Strategy { threads, sat_core, ..Engine::Auto.into() };
            query.close(&mut problem.formulas, problem.formula, strategy).unwrap();
            query.incumbent()
        });
        let [plain, alone, together] =
            [plain, alone, together].map(|of| of.exact().unwrap().unwrap().to_f64().unwrap());
        assert_eq!([alone, together], [plain; 2], "seed {seed}");
        let [low, high] = [&rough.modelled, &rough.ceiling].map(|end| end.to_f64().unwrap());
        assert!(low <= alone && alone <= high, "seed {seed}");
    }
    assert!(cut > 15, "{cut}");
}

#[test]
fn a_box_on_a_grid_keeps_its_tiniest_members() {
    let ends = |low, high| FloatInterval::between(low, high).ends_on(4.0).map(|end| end.0);
    assert_eq!(ends(-5.0, 8.0), [-8.0, 8.0]);
    assert_eq!(ends(0f64.next_down(), 0f64.next_up()), [-4.0, 4.0]);
}

//! Soft constraints, against enumeration.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BigRational, BoolTerm, Number, Optimum, RealTerm, Reason, Solver};

const SWITCHES: usize = 9;

/// Each literal is a switch and the truth that it asks for.
struct Clause(Vec<(usize, bool)>);

impl Clause {
    fn random(random: &mut Rng, lengths: std::ops::Range<usize>) -> Clause {
        Clause(
            (0..random.usize(lengths)).map(|_| (random.usize(..SWITCHES), random.bool())).collect(),
        )
    }

    fn holds(&self, setting: usize) -> bool {
        self.0.iter().any(|&(switch, truth)| (setting >> switch & 1 == 1) == truth)
    }

    fn formula(&self, switches: &[BoolTerm]) -> BoolTerm {
        let literal = |&(at, truth): &(usize, bool)| {
            if truth { switches[at].clone() } else { !switches[at].clone() }
        };
        self.0.iter().map(literal).reduce(|a, b| a | b).unwrap()
    }
}

/// Formulas that can have any truths together: Boolean, linear, nonlinear or quantified.
fn switches(kind: u64) -> Vec<BoolTerm> {
    let real = |at: usize| RealTerm::constant(&format!("r{at}"));
    let switch = |at| match kind {
        0 | 1 => BoolTerm::constant(&format!("p{at}")),
        2 => (real(at) + real(at + 1)).gt(1),
        3 => (real(at) * real(SWITCHES)).gt(1),
        _ if at == 0 => BoolTerm::forall(&["t"], RealTerm::constant("t").pow(2).gt(real(at))),
        _ => real(at).gt(0),
    };
    (0..SWITCHES).map(switch).collect()
}

fn sixths(count: i64) -> BigRational {
    BigRational::new(count.into(), 6.into())
}

#[test]
fn groups_of_any_weights_cost_what_enumeration_finds() {
    let mut solved = 0;
    for seed in 0..40 {
        let (random, mut solver) = (&mut Rng::with_seed(seed), Solver::new());
        let switches = switches(seed % 5);
        let hard = (0..6).map(|_| Clause::random(random, 2..4)).collect_vec();
        hard.iter().for_each(|clause| solver.assert(&clause.formula(&switches)).unwrap());
        for _ in 0..2 {
            solver.push();
            let mut settings = (0..1 << SWITCHES).collect_vec();
            let assumed = Clause::random(random, 1..3);
            settings.retain(|&setting| hard.iter().chain([&assumed]).all(|own| own.holds(setting)));
            let mut expected = Vec::new();
            for group in ["first", "second"] {
                let count = random.usize(1..if seed % 5 < 3 { 50 } else { 12 });
                let heaviest = [1, 7, 1000][random.usize(..3)];
                let softs = (0..count)
                    .map(|_| (Clause::random(random, 1..3), random.i64(-heaviest / 3..=heaviest)));
                let softs = softs.collect_vec();
                for (clause, weight) in &softs {
                    solver.assert_soft(&clause.formula(&switches), sixths(*weight), group).unwrap();
                }
                let cost = |&setting: &usize| -> i64 {
                    softs
                        .iter()
                        .filter(|(clause, _)| !clause.holds(setting))
                        .map(|soft| soft.1)
                        .sum()
                };
                settings = settings.into_iter().min_set_by_key(cost);
                expected.extend(
                    settings
                        .first()
                        .map(|best| Optimum::Attained(Number::Rational(sixths(cost(best))))),
                );
            }
            let answer = solver.check_assuming(&[assumed.formula(&switches)]).unwrap();
            assert_eq!(
                answer,
                if settings.is_empty() { Answer::Unsat } else { Answer::Sat },
                "{seed}"
            );
            if answer == Answer::Sat {
                assert_eq!(solver.optima().unwrap(), expected, "{seed}");
                let is_on = |switch: &BoolTerm| usize::from(solver.holds(switch).unwrap());
                let setting = switches.iter().rev().map(is_on).fold(0, |high, low| 2 * high + low);
                assert!(settings.contains(&setting), "{seed}");
                solved += 1;
            }
            solver.pop().unwrap();
        }
    }
    assert!(solved > 70, "{solved}");
}

/// In a ring no two neighbours may both be large, and each would like to be.
fn ring(length: usize) -> (Solver, Vec<BoolTerm>) {
    let sizes = (0..length).map(|at| RealTerm::constant(&format!("s{at}"))).collect_vec();
    let (mut solver, wishes) = (Solver::new(), sizes.iter().map(|size| size.ge(4)).collect_vec());
    for (own, next) in sizes.iter().circular_tuple_windows() {
        solver.assert(&(own + next).lt(7)).unwrap();
        solver.assert(&own.ge(0)).unwrap();
    }
    wishes.iter().for_each(|wish| solver.assert_soft(wish, sixths(6), "").unwrap());
    (solver, wishes)
}

#[test]
fn the_work_for_a_ring_grows_about_as_its_length() {
    for length in [61, 601] {
        let (mut solver, _) = ring(length);
        solver.options_mut().work_limit = Some(30_000 * length as u64);
        assert_eq!(solver.check(), Answer::Sat, "{length}");
        let cost = sixths(6 * length.div_ceil(2) as i64);
        assert_eq!(solver.optima().unwrap(), [Optimum::Attained(Number::Rational(cost))]);
    }
}

#[test]
fn any_stop_leaves_bounds_and_a_model_with_the_upper_one() {
    let mut raised_bounds = 0;
    for step in 0..80 {
        let (mut solver, wishes) = ring(41);
        solver.options_mut().work_limit = Some((20_000.0 * 1.04f64.powi(step)) as u64);
        let answer = solver.check();
        solver.options_mut().work_limit = None;
        if let Ok([Optimum::Enclosed { lower: Some(lower), upper: Some(upper) }]) =
            solver.optima().as_deref()
        {
            assert_eq!(answer, Answer::Unknown(Reason::WorkLimit));
            let failures = wishes.iter().filter(|wish| !solver.holds(wish).unwrap()).count();
            assert!(lower.to_f64() <= 21.0 && upper.to_f64() == failures as f64, "{step}");
            raised_bounds += usize::from(lower.to_f64() > 0.0);
        }
    }
    assert!(raised_bounds > 2, "{raised_bounds}");
}

//! Checks and eliminations with transcendental functions, against floats.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BoolTerm, RealTerm, Solver};

use crate::support::run_input;

/// A term over `x` and `y`, and roughly its value at a point.
fn generated(rng: &mut Rng, depth: usize, point: [f64; 2]) -> (RealTerm, f64) {
    if depth == 0 {
        let (axis, number) = (rng.usize(..2), rng.i64(-3..4));
        return match rng.u8(..8) {
            0 => (number.into(), number as f64),
            1 => (RealTerm::pi(), std::f64::consts::PI),
            _ => (RealTerm::constant(["x", "y"][axis]), point[axis]),
        };
    }
    let shallower = rng.usize(..depth);
    let ((a, u), (b, v)) = (generated(rng, depth - 1, point), generated(rng, shallower, point));
    match rng.u8(..15) {
        0 | 1 => (a + b, u + v),
        2 => (a - b, u - v),
        3 => (a * b, u * v),
        4 if v.abs() > 0.1 => (a / b, u / v),
        5 | 6 => (a.sin(), u.sin()),
        7 if u < 5.0 => (a.exp(), u.exp()),
        8 if u > 0.1 => (a.ln(), u.ln()),
        9 => (a.atan(), u.atan()),
        10 if u.abs() < 0.9 => (a.acos(), u.acos()),
        11 if u.cos().abs() > 0.1 => (a.tan(), u.tan()),
        12 => (a.abs().sqrt() + b.tanh(), u.abs().sqrt() + v.tanh()),
        _ => (a.cos(), u.cos()),
    }
}

#[test]
fn a_planted_point_is_never_refuted_and_a_false_claim_at_it_never_proved() {
    let (mut found, mut refuted) = (0, 0);
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let point = [(); 2].map(|()| f64::from(rng.i32(-24..24)) / 8.0);
        let exact =
            |value: f64| RealTerm::from(num_rational::BigRational::from_float(value).unwrap());
        let [(a, u), (b, v)] = [(); 2].map(|()| generated(&mut rng, 3, point));
        let near = |term: &RealTerm, value: f64| {
            term.gt(exact(value - 1e-5 * (1.0 + value.abs())))
                & term.lt(exact(value + 1e-5 * (1.0 + value.abs())))
        };
        let distances = ["x", "y"]
            .into_iter()
            .zip(point)
            .map(|(name, value)| (RealTerm::constant(name) - exact(value)).abs())
            .collect_vec();
        let within = |radius: f64| {
            BoolTerm::all(distances.iter().map(|distance| distance.le(exact(radius))))
        };
        let mut solver = Solver::new();
        solver.options_mut().work_limit = Some(1_000_000);
        let claim = near(&a, u) & (near(&b, v) | b.lt(&b));
        let answer = solver
            .check_assuming(&[claim.clone(), within(if seed % 2 == 0 { 1e-3 } else { 50.0 })])
            .unwrap();
        assert_ne!(answer, Answer::Unsat, "{claim}");
        if answer == Answer::Sat {
            assert_ne!(solver.holds(&claim), Ok(false), "{claim}");
            found += 1;
        }
        let answer = solver.check_assuming(&[!claim.clone(), within(0.0)]).unwrap();
        assert_ne!(answer, Answer::Sat, "{claim}");
        refuted += usize::from(answer == Answer::Unsat);
    }
    assert!(found > 120 && refuted > 150, "{found} {refuted}");
}

#[test]
fn a_reduced_quantifier_gives_the_range_of_its_term() {
    let [t, level] = ["t", "level"].map(RealTerm::constant);
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let ([a, b, m, n], is_growth) =
            ([(); 4].map(|()| rng.choice([-2, -1, 1, 2]).unwrap()), seed % 3 == 0);
        let (first, second) = (m * &t, n * &t / 2 + RealTerm::pi() * i64::from(!is_growth) / 2);
        let term = if is_growth {
            a * first.exp() + b * second.exp()
        } else {
            a * first.sin() + b * second.cos()
        };
        let [a, b, m, n] = [a, b, m, n].map(|number| number as f64);
        let values = (-2000..2000).map(|at| f64::from(at) / 200.0).map(|t| match is_growth {
            true => a * (m * t).exp() + b * (n * t / 2.0).exp(),
            false => a * (m * t).sin() - b * (n * t / 2.0).sin(),
        });
        let (least, most) = values.minmax().into_option().unwrap();
        let mut solver = Solver::new();
        let range = solver.eliminate(&BoolTerm::exists(&["t"], term.equals(&level))).unwrap();
        for tenths in (-45..45).filter(|&tenths| {
            [least, most].iter().all(|end| (end - tenths as f64 / 10.0).abs() > 0.02)
        }) {
            let answer =
                solver.check_assuming(&[range.clone(), (10 * &level).equals(tenths)]).unwrap();
            assert_eq!(
                answer == Answer::Sat,
                (least..most).contains(&(tenths as f64 / 10.0)),
                "{term} at {tenths}"
            );
        }
    }
}

#[test]
fn krawczyks_test_needs_a_true_zero() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut solver = Solver::new();
    solver.options_mut().work_limit = Some(2_000_000);
    let system = [(x.sin() + &y * &y).equals(&x), (x.exp() * &y).equals(3 - y.cos())];
    assert_eq!(solver.check_assuming(&system), Ok(Answer::Sat));
    for residual in [x.sin() + &y * &y - &x, x.exp() * &y - 3 + y.cos()] {
        let bounds = solver.enclosure(&(residual * 1_000_000_000)).unwrap();
        assert_eq!(
            [bounds.lower, bounds.upper].map(|end| end.floor().to_integer()),
            [(-1).into(), 0.into()]
        );
    }
    // In floats this has a double zero.
    let almost = (x.cos() - &x).pow(2) + RealTerm::from(10).pow(-40) * (x.sin() + 2);
    assert_ne!(solver.check_assuming(&[almost.equals(0)]), Ok(Answer::Sat));
}

#[test]
fn each_transcendental_method_answers_alone_and_only_what_it_can() {
    let script =
        |assertion: &str| format!("(declare-const x Real) (assert {assertion}) (check-sat)");
    let [fixed_point, above_one, tight] =
        ["(= (cos x) x)", "(and (< 0 x 1) (> (* x (sin x)) 1))", "(< (exp x) (+ 1 x))"].map(script);
    for (method, script, reply) in [
        ("witness", &fixed_point, "sat"),
        ("witness", &above_one, "unknown"),
        ("prune", &above_one, "unsat"),
        ("prune", &fixed_point, "unknown"),
        ("lemmas", &tight, "unsat"),
    ] {
        assert_eq!(
            run_input(&["--methods", method], script).output.trim(),
            reply,
            "{method}: {script}"
        );
    }
}

#[test]
fn threads_race_the_transcendental_methods_in_a_dialogue() {
    let script = "(declare-const x Real) (declare-const y Real) (declare-fun f (Real) Real)
        (assert (and (< 0 x 1.5) (< 0 y 1.5) (= (f x) y)))
        (check-sat-assuming ((> (* (sin x) (sin y)) (* x y))))
        (check-sat-assuming ((= (cos x) x) (> (f (sin y)) 2)))
        (push) (assert (> (+ (sin x) (exp (* x (f x)))) (+ x (exp (* 1.5 y))))) (check-sat) (pop)
        (check-sat-assuming ((> (exp y) (+ 3 x))))";
    for threads in ["1", "2", "5"] {
        assert_eq!(
            run_input(&["--threads", threads], script).output,
            "unsat\nsat\nunsat\nsat\n",
            "{threads}"
        );
    }
}

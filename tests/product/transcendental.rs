//! Questions with transcendental functions, against known results and floats.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BoolTerm, Optimum, RealTerm, Solver, Term};
use num_traits::ToPrimitive;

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
        ("analysis", &fixed_point, "sat"),
        ("analysis", &tight, "unsat"),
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

/// The lines of the reply to each statement, without their comments.
fn assert_replies(cases: &[(&str, &str)]) {
    for (statement, expected) in cases {
        let output = run_input(&["--syntax", "infix", "--timeout", "60"], statement).output;
        let lines = output.lines().map(|line| line.split("  #").next().unwrap()).join("; ");
        assert_eq!(lines, *expected, "{statement}");
    }
}

#[test]
fn roots_have_closed_forms() {
    assert_replies(&[
        ("solve exp(x) = 2", "x = log(2)"),
        ("solve 2^x = 8", "x = 3"),
        ("solve 3^x = 2^(x + 1)", "x = log(2)/log(3/2)"),
        ("solve 3^x + 4^x = 5^x", "x = 2"),
        ("solve exp(2x) - 4 exp(x) + 3 = 0", "x = 0 or x = log(3)"),
        ("solve log(x) < 1", "0 < x < exp(1)"),
        ("solve log(x - 1) + log(x + 1) < log(8)", "1 < x < 3"),
        ("solve log(x)/log(x) = 1", "0 < x < 1 or x > 1"),
        ("solve arccos(x) = 1", "x = cos(1)"),
        ("solve arctan(x) + arctan(2x) = pi/4", "x = (-3 + sqrt(17))/4"),
        ("solve arctan(x) + arctan(1/x) = pi/2", "x > 0"),
        ("solve 2 cos(x) < 1 and 0 <= x <= 2 pi", "pi/3 < x < 5 pi/3"),
        (
            "solve sin(2x) = cos(x) and 0 <= x < 2 pi",
            "x = pi/6 or x = pi/2 or x = 5 pi/6 or x = 3 pi/2",
        ),
        ("assume x > 0\nsolve 2^x = x^2", "x = 2 or x = 4"),
        ("solve x^3 - x = pi", "x = root(-x^3 + x + pi, 1)"),
        ("solve n in Z and 2^n = 1024", "n = 10"),
        ("find sin(x) = 1 and x > 5", "x = 5 pi/2"),
    ]);
}

#[test]
fn other_roots_are_enclosed_and_counted() {
    assert_replies(&[
        ("solve x exp(x) = 1", "0.567143290409783 ≤ x ≤ 0.567143290409784"),
        ("solve 2^x = x^2", "-0.766664695962124 ≤ x ≤ -0.766664695962123; x = 2; x = 4"),
        ("count sin(x) = x/10", "7"),
        ("count sin(x) = 0 and 0 <= x <= 100", "32"),
        ("count (cos(x) - x)^2 = 0", "1"),
        ("count n in Z and 2^n < n^3", "8"),
        // No decimals of the usual length part these two.
        ("count (x exp(x) - 1)^2 = 10^(-36)", "2"),
        ("solve (x exp(x) - 1)^2 = 10^(-36)", "unknown"),
    ]);
}

#[test]
fn periodic_roots_have_an_integer_parameter_or_need_a_range() {
    assert_replies(&[
        ("solve sin(3x) = 1/2", "exists k in Z: x = pi/18 + 2 pi k/3 or x = 5 pi/18 + 2 pi k/3"),
        ("solve cos(x) > 1/2", "exists k in Z: -pi/3 + 2 pi k < x < pi/3 + 2 pi k"),
        ("solve sin(x + 1) = cos(x)", "exists k in Z: x = pi/4 - 1/2 + pi k"),
        ("solve sin(k) = 0", "exists k_ in Z: k = pi k_"),
        ("count sin(x) = 0", "oo"),
        ("solve sin(x) = 2", "false"),
    ]);
    let refusal = run_input(&["--syntax", "infix"], "solve tan(x) = x").output;
    assert!(refusal.starts_with("unknown") && refusal.contains("bound the range"), "{refusal}");
}

#[test]
fn an_unknown_comes_out_of_exp_and_log_beside_parameters() {
    assert_replies(&[
        ("solve y = 2^x for x", "if y > 0: x = log(y)/log(2)"),
        ("solve exp(x) > a for x", "if a ≤ 0: any x; if a > 0: x > log(a)"),
        ("solve a exp(x) = b for x", "if a b > 0: x = log(b/a); if a = 0 and b = 0: any x"),
        ("solve log(x) < y for x", "0 < x < exp(y)"),
        ("solve log(log(x)) = a for x", "x = exp(exp(a))"),
        ("solve x exp(x) = a for x", "unknown"),
    ]);
}

#[test]
fn optima_and_ranges_have_closed_forms() {
    assert_replies(&[
        ("maximize x exp(-x)", "exp(-1); x = 1"),
        ("minimize x^x", "exp(-exp(-1)); x = exp(-1)"),
        ("maximize x where x <= pi", "pi; x = pi"),
        ("maximize (1 + 1/x)^x where x > 0", "exp(1)"),
        ("maximize exp(-x) sin(x) where x >= 0", "sqrt(2) exp(-pi/4)/2; x = pi/4"),
        ("minimize 3 sin(x) + 4 cos(x) where x > 1", "-5; x = arctan(3/4) + pi"),
        ("maximize x sin(x)", "unbounded"),
        ("maximize (x - 1)/sin(3x)", "unbounded"),
        (
            "maximize x where 0 <= x <= 3, sin x >= x/2",
            "1.89549426703398 ≤ optimum ≤ 1.895494267033981; 1.89549426703398 ≤ x ≤ 1.895494267033981",
        ),
        ("eliminate exists t >= 0: y = t^2 exp(-t)", "y ≥ 0 and y ≤ 4 exp(-2)"),
        ("eliminate forall x: exp(x) >= 1 + a x", "a = 1"),
        ("eliminate exists x: y = arctan(x)", "y > -pi/2 and y < pi/2"),
    ]);
}

#[test]
fn tight_claims_and_lemmas_of_analysis_are_proved() {
    let claims = [
        "x exp(-x) <= exp(-1)",
        "x > 0 => x^x >= x",
        "0 <= x <= pi/2 => sin(x) >= 2 x/pi",
        "0 < x < pi/2 => (sin(x)/x)^3 > cos(x)",
        "x > 0 => (1 + 1/x)^x < exp(1)",
        "x > 5 => sin(x) + cos(x) <= sqrt(2)",
        "n in Z and n >= 10 => 2^n > n^3",
        "exists x: forall y: y exp(-y) <= x",
        "x > 0 and y > 0 => log((x + y)/2) >= (log(x) + log(y))/2",
        "x > 0 => x y <= x log(x) - x + exp(y)",
        "0 < x < y => (y - x)/(log(y) - log(x)) < (x + y)/2",
        "x > 0 and y > 0 => x^x y^y >= x^y y^x",
        "a > 0 and b > 0 and a + b = 1 => a log(a) + b log(b) >= -log(2)",
        "exp(x) (y^2 + 1) + exp(-x) (z^2 + 1) > 2 y sin(x) + 2 z cos(x)",
    ];
    for claim in claims {
        assert_replies(&[(&format!("prove {claim}"), "true")]);
    }
}

#[test]
fn claims_that_just_fail_are_not_proved() {
    for claim in [
        "x exp(-x) < exp(-1)",
        "x > 0 => (1 + 1/x)^x < exp(1) - 10^(-20)",
        "n in Z and n >= 9 => 2^n > n^3",
        "x > 0 => x y < x log(x) - x + exp(y)",
        "x > 0 and y > 0 => x^x y^y > x^y y^x",
        "x < y and x y != 0 => arctan(1/x) > arctan(1/y)",
        "x y > 0 => x log(x/y) >= x - y",
    ] {
        let mut solver = Solver::new();
        solver.options_mut().set_methods("analysis").unwrap();
        let denial = !Term::from_infix(claim).unwrap().formula();
        assert_ne!(solver.check_assuming(&[denial]), Ok(Answer::Unsat), "{claim}");
    }
}

/// A function of one variable, which the same seed gives for any argument. Where it is undefined, its value is `NaN`.
fn function(rng: &mut Rng, depth: usize, argument: (&str, f64)) -> (String, f64) {
    if depth == 0 {
        let (rate, shift) = (rng.choice([-1, 1, 1, 2]).unwrap(), rng.i8(-1..=1));
        let value = f64::from(rate) * argument.1 + f64::from(shift);
        return (format!("({rate} * ({}) + {shift})", argument.0), value);
    }
    let ((a, u), (b, v)) = (function(rng, depth - 1, argument), function(rng, 0, argument));
    match rng.u8(..10) {
        0 => (format!("({a} + exp({b}))"), u + v.exp()),
        1 => (format!("({a} * {b})"), u * v),
        2 => (format!("({a} - cos({b}))"), u - v.cos()),
        3 => (format!("({a} / {b})"), u / v),
        4 => (format!("exp({a})"), u.exp()),
        5 | 6 => (format!("log({a})"), u.ln()),
        7 => (format!("arctan({a})"), u.atan()),
        8 => (format!("sqrt({a})"), u.sqrt()),
        _ => (format!("sin({a})"), u.sin()),
    }
}

fn limited_solver() -> Solver {
    let mut solver = Solver::new();
    solver.options_mut().work_limit = Some(5_000_000);
    solver
}

/// Points between -3 and 3 that are no simple fractions.
fn grid(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |at| 6.0 * (f64::from(at) + 0.3719) / f64::from(count) - 3.0)
}

#[test]
fn the_roots_are_the_changes_of_sign() {
    let mut total = 0;
    for seed in 0..120 {
        let at = |x: f64| function(&mut Rng::with_seed(seed), 2, ("x", x));
        let equation = format!("{} = 1/3 and -3 < x < 3", at(0.0).0);
        let formula = Term::from_infix(&equation).unwrap().formula();
        let Ok(roots) = limited_solver().roots(&RealTerm::constant("x"), &formula) else {
            continue;
        };
        let roots = roots.iter().map(|root| root.enclosure.lower.to_f64().unwrap()).collect_vec();
        let excess = |x: f64| at(x).1 - 1.0 / 3.0;
        assert!(roots.iter().all(|&root| excess(root).abs() < 1e-6), "{equation}: {roots:?}");
        for (low, high) in grid(400).tuple_windows() {
            let [before, after] = [low, high].map(excess);
            let is_crossing = before * after < 0.0 && (before - after).abs() < 0.1;
            let has_root = roots.iter().any(|root| (low..high).contains(root));
            assert!(has_root || !is_crossing, "{equation} after {low}");
        }
        total += roots.len();
    }
    assert!(total > 100, "{total}");
}

#[test]
fn a_maximum_is_the_greatest_value() {
    let mut found = 0;
    for seed in 0..80 {
        let at = |x: f64| function(&mut Rng::with_seed(seed), 2, ("x", x));
        let (text, mut solver) = (at(0.0).0, limited_solver());
        let domain = format!("-3 <= x <= 3 and {text} = {text}");
        solver.assert(&Term::from_infix(&domain).unwrap().formula()).unwrap();
        solver.maximize(&Term::from_infix(&text).unwrap().real()).unwrap();
        if solver.check() != Answer::Sat {
            continue;
        }
        let (best, has_point) = match solver.optima().unwrap().remove(0) {
            Optimum::Attained(value) => (value.to_f64(), true),
            Optimum::Approached(value) => (value.to_f64(), false),
            Optimum::Enclosed { upper: Some(value), .. } => (value.to_f64(), true),
            _ => continue,
        };
        let slack = 1e-5 * (1.0 + best.abs());
        assert!(!grid(400).any(|x| at(x).1 > best + slack), "{text}");
        if has_point {
            let x = solver.enclosure(&RealTerm::constant("x")).unwrap().lower.to_f64().unwrap();
            assert!(at(x).1.is_nan() || at(x).1 > best - slack, "{text} at {x}");
        }
        found += 1;
    }
    assert!(found > 40, "{found}");
}

#[test]
fn no_claim_of_convexity_or_growth_is_proved_against_a_sample() {
    let mut proved = 0;
    for seed in 0..90 {
        let depth = 1 + usize::from(seed % 4 == 0);
        let f = |argument| function(&mut Rng::with_seed(seed), depth, argument);
        let excess = |x: f64, y: f64| {
            let [(a, u), (b, v), (c, w)] =
                [("x", x), ("y", y), ("(x + y)/2", x.midpoint(y))].map(f);
            match seed % 3 {
                0 => (format!("{a} + {b} - 2 * {c}"), u + v - 2.0 * w),
                1 => (format!("{b} - {a}"), v - u),
                _ => (format!("y - x - {b} + {a}"), y - x - v + u),
            }
        };
        let (least, mut solver) = ([-3.0, 0.0][seed as usize % 2], limited_solver());
        let denial = format!("{least} < x < y and {} < 0", excess(0.0, 0.0).0);
        solver.options_mut().set_methods("analysis").unwrap();
        if solver.check_assuming(&[Term::from_infix(&denial).unwrap().formula()])
            == Ok(Answer::Unsat)
        {
            let mut pairs = grid(40).filter(|&x| x > least).array_combinations();
            assert!(!pairs.any(|[x, y]| excess(x, y).1 < -1e-9), "{denial}");
            proved += 1;
        }
    }
    assert!(proved > 15, "{proved}");
}

//! Optima by branch and bound.

use fastrand::Rng;
use itertools::Itertools;
use nucad::{Answer, BoolTerm, Engine, Number, Optimum, RealTerm, Reason, Solver};

use crate::support::run_input;

const GAP: f64 = 1e-6;

/// The tree does the work, since the other methods for an optimum are off.
fn minimiser(set: &BoolTerm, cost: &RealTerm, gap: f64) -> Solver {
    let mut solver = Solver::new();
    solver.options_mut().set_methods("spatial").unwrap();
    solver.options_mut().set_gap(gap);
    solver.options_mut().work_limit = Some(10_000_000);
    solver.assert(set).unwrap();
    solver.minimize(cost).unwrap();
    solver
}

fn bounds(solver: &mut Solver) -> [Option<Number>; 2] {
    match solver.optima().unwrap().remove(0) {
        Optimum::Attained(value) | Optimum::Approached(value) => [Some(value.clone()), Some(value)],
        Optimum::Enclosed { lower, upper } => [lower, upper],
        other => panic!("{other:?}"),
    }
}

/// Checks that the bounds hold the `least` cost, and tells whether they have closed.
fn closes_around(solver: &mut Solver, least: &RealTerm, seed: u64) -> bool {
    let answer = solver.check();
    assert!(
        matches!(answer, Answer::Sat | Answer::Unknown(Reason::WorkLimit)),
        "{seed}: {answer:?}"
    );
    let [lower, upper] = bounds(solver);
    let claims = [lower.clone().map(|end| least.ge(end)), upper.clone().map(|end| least.le(end))];
    let claim = BoolTerm::all(claims.into_iter().flatten());
    assert_eq!(Solver::new().check_assuming(&[claim]).unwrap(), Answer::Sat, "seed {seed}");
    if answer == Answer::Sat {
        let [lower, upper] = [lower, upper].map(|end| end.unwrap().to_f64());
        assert!(upper - lower <= GAP * lower.abs().max(1.0), "seed {seed}: {lower} to {upper}");
    }
    answer == Answer::Sat
}

/// A few terms of degree up to two, by their coefficients and factors.
fn random_terms(rng: &mut Rng, count: usize) -> Vec<(i64, Vec<usize>)> {
    let term = |_| (rng.i64(-4..=4), (0..rng.usize(1..=2)).map(|_| rng.usize(..count)).collect());
    (0..4).map(term).collect()
}

fn written(terms: &[(i64, Vec<usize>)], axes: &[RealTerm]) -> RealTerm {
    RealTerm::sum(
        terms.iter().map(|(factor, at)| {
            at.iter().fold(RealTerm::from(*factor), |all, &at| all * &axes[at])
        }),
    )
}

fn value(terms: &[(i64, Vec<usize>)], point: &[i64]) -> i64 {
    terms.iter().map(|(factor, at)| at.iter().fold(*factor, |all, &at| all * point[at])).sum()
}

/// The cost is a constant, plus squares and slacks that vanish at the planted point.
#[test]
fn planted_optima_lie_within_the_bounds_at_any_scale() {
    let mut closed = 0;
    for seed in 0..40 {
        let (rng, count) = (&mut Rng::with_seed(seed), 3 + seed as usize % 2);
        let point = (0..count).map(|_| rng.i64(-2..=2)).collect_vec();
        let unit =
            |rng: &mut Rng| RealTerm::from(10).pow(rng.i32(-5..=5) * (seed % 3).min(1) as i32);
        let axis = |at| match rng.u8(..4) {
            0 => RealTerm::integer(&format!("n{at}")),
            _ => RealTerm::constant(&format!("x{at}")) * unit(rng),
        };
        let axes = (0..count).map(axis).collect_vec();
        let mut set = axes.iter().map(|axis| axis.ge(-3) & axis.le(4)).collect_vec();
        let vanishing = |rng: &mut Rng| {
            let terms = random_terms(rng, count);
            written(&terms, &axes) - value(&terms, &point)
        };
        let (slack, least) = (vanishing(rng), rng.i64(-50..50) * unit(rng) / 7);
        set.extend([(&slack * unit(rng)).ge(0), (vanishing(rng) * unit(rng)).equals(0)]);
        let cost = &least + vanishing(rng).pow(2) + vanishing(rng).abs() + 2 * slack;
        let solver = &mut minimiser(&BoolTerm::all(set), &cost, GAP);
        solver.options_mut().threads = 1 + seed as usize % 4 / 3;
        closed += usize::from(closes_around(solver, &least, seed));
    }
    assert!(closed >= 32, "{closed}");
}

#[test]
fn bounds_hold_the_optimum_that_coverings_find() {
    let (axes, mut closed) = (["x", "y"].map(RealTerm::constant), 0);
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c, cost] =
            [(); 4].map(|()| written(&random_terms(rng, 2), &axes) + rng.i64(-3..=3));
        let shape = match seed % 4 {
            0 => a.le(0) & b.le(0),
            1 => a.equals(0) & b.le(0),
            2 => (a.le(0) | b.equals(1)) & c.ge(-2),
            _ => (a / (axes[0].pow(2) + 1)).max(b).le(1),
        };
        let set = BoolTerm::all(axes.iter().map(|axis| axis.ge(-2) & axis.le(3))) & shape;
        let mut exact = Solver::new();
        exact.options_mut().engine = Engine::Calc;
        exact.options_mut().work_limit = Some(10_000_000);
        exact.assert(&set).unwrap();
        exact.minimize(&cost).unwrap();
        match exact.check() {
            Answer::Sat => {
                let least = RealTerm::from(bounds(&mut exact)[0].clone().unwrap());
                closed +=
                    usize::from(closes_around(&mut minimiser(&set, &cost, GAP), &least, seed));
            }
            Answer::Unsat => assert_eq!(minimiser(&set, &cost, GAP).check(), Answer::Unsat),
            Answer::Unknown(_) => {}
        }
    }
    assert!(closed >= 28, "{closed}");
}

#[test]
fn optima_over_integers_are_those_of_enumeration() {
    let (axes, mut solved) = (["a", "b", "c", "d", "e"].map(RealTerm::integer), 0);
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (low, high) = if seed % 2 == 0 { (0, 1) } else { (-2, 3) };
        let [limit, equation, left, right] = [(); 4].map(|()| random_terms(rng, 5));
        let [most, target] = [rng.i64(0..4), rng.i64(0..2)];
        let points = std::iter::repeat_n(low..=high, 5).multi_cartesian_product();
        let feasible =
            points.filter(|at| value(&limit, at) <= most && value(&equation, at) == target);
        let least = feasible.map(|at| value(&left, &at) * (value(&right, &at) + 1)).min();
        let set = BoolTerm::all(axes.iter().map(|axis| axis.ge(low) & axis.le(high)))
            & written(&limit, &axes).le(most)
            & written(&equation, &axes).equals(target);
        let cost = written(&left, &axes) * (written(&right, &axes) + 1);
        let solver = &mut minimiser(&set, &cost, if seed % 3 == 0 { GAP } else { 0.0 });
        solver.options_mut().threads = 1 + seed as usize % 5 / 4;
        match least {
            None => assert_eq!(solver.check(), Answer::Unsat, "seed {seed}"),
            Some(least) if closes_around(solver, &least.into(), seed) => {
                assert_eq!(solver.value(&cost).unwrap().to_f64(), least as f64, "seed {seed}");
                solved += 1;
            }
            Some(_) => {}
        }
    }
    assert!(solved >= 30, "{solved}");
}

/// The first and the last number in the first line of the reply to a question in ordinary notation.
fn enclosure(question: &str) -> [f64; 2] {
    let output = run_input(&["--syntax", "infix"], question).output;
    let words = output.lines().next().unwrap().split_whitespace();
    let numbers = words.filter_map(|word| word.parse::<f64>().ok()).collect_vec();
    assert!(!numbers.is_empty() && !output.contains("unknown"), "{question}: {output}");
    [numbers[0], numbers[numbers.len() - 1]]
}

#[test]
fn transcendental_optima_are_enclosed() {
    let third = 1f64 / 3.0;
    for (question, optimum) in [
        ("maximize x + y where x <= pi, y <= pi - x^2, x >= 0", std::f64::consts::PI + 0.25),
        ("maximize x + y where 0 <= x <= 3, 0 <= y <= 1, sin x >= x/2 + y", 1.895_494_267_033_981),
        ("minimize x log(x) + y log(y) + z log(z) where x + y + z = 1", third.ln()),
        ("minimize exp(x) + exp(y) where x + y = 2, -5 <= x <= 5", 2.0 * 1f64.exp()),
        ("minimize x^4 - 2x^2 + (y - x)^2 - cos(x - y)", -2.0),
        (
            "integer n\nminimize (n - x)^2 + cos(x) where 0 <= n <= 5, x = pi",
            (3.0 - std::f64::consts::PI).powi(2) - 1.0,
        ),
    ] {
        let [low, high] = enclosure(question);
        assert!(low - 1e-10 <= optimum && optimum <= high + 1e-10, "{question}: {low} to {high}");
        assert!(high - low <= 1.1 * GAP * optimum.abs().max(1.0), "{question}: {low} to {high}");
    }
}

/// Integers whose products weigh against each other, and a real of degree five over them.
fn with_irrational_part() -> String {
    let mut rng = Rng::with_seed(5);
    let names = (0..9).map(|at| format!("n{at}")).collect_vec();
    let declare = |name| format!("(declare-const {name} Int)(assert (<= (- 4) {name} 4))");
    let products =
        names.iter().array_combinations().map(|[a, b]| format!("(* {} {a} {b})", rng.i32(-9..=9)));
    format!(
        "{}(declare-const r Real)(assert (= (+ (* r r r r r) r) (+ 0.5 {})))(maximize (+ {}))(check-sat)",
        names.iter().map(declare).join(""),
        names.join(" "),
        products.collect_vec().join(" ").replace("(* -", "(* (- 1) "),
    )
}

#[test]
fn without_a_gap_the_model_is_exact() {
    let script = with_irrational_part() + "(get-objectives)(get-value (r))";
    let [exact, enclosed] =
        [&[][..], &["--gap", "1e-6"]].map(|flags| run_input(flags, &script).output);
    assert!(exact.starts_with("sat") && exact.contains("((r (root-of-with-interval"), "{exact}");
    assert_eq!(exact.lines().nth(2), enclosed.lines().nth(2));
}

#[test]
fn a_stop_leaves_the_best_point_and_a_bound() {
    let axes = (0..30).map(|at| RealTerm::integer(&format!("n{at}"))).collect_vec();
    let mut rng = Rng::with_seed(1);
    let cost =
        RealTerm::sum(axes.iter().array_combinations().map(|[a, b]| rng.i64(-9..=9) * a * b));
    let set = BoolTerm::all(axes.iter().map(|axis| axis.ge(-4) & axis.le(4)));
    let solver = &mut minimiser(&set, &cost, GAP);
    solver.options_mut().work_limit = Some(8_000_000);
    assert_eq!(solver.check(), Answer::Unknown(Reason::WorkLimit));
    let [lower, upper] = bounds(solver).map(|end| end.unwrap().to_f64());
    assert!(solver.holds(&set).unwrap());
    assert_eq!(solver.value(&cost).unwrap().to_f64(), upper);
    assert!(lower < upper && upper < -2_000.0, "{lower} to {upper}");
}

#[test]
fn powers_of_powers_keep_their_exponents() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let set = x.ge(0) & x.le(1) & y.ge(1) & y.le(2);
    let cost = &y - (x.pow(20) * x.pow(3)).pow(20) * &x;
    assert!(closes_around(&mut minimiser(&set, &cost, GAP), &0.into(), 0));
}

#[test]
fn a_value_outside_a_domain_is_never_bounded() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let set = x.ge(0) & x.le(1) & y.ge(1) & y.le(2);
    let solver = &mut minimiser(&set, &(&y / &x + &x * &y), GAP);
    assert!(matches!(solver.check(), Answer::Unknown(_)));
    assert_eq!(bounds(solver)[0], None);
    assert!(closes_around(
        &mut minimiser(&(set & x.gt(0)), &(&y / &x + &x * &y), GAP),
        &2.into(),
        0
    ));
}

//! Each optimum is proved: nothing is better, and it is reached or approached.

mod soft;
mod structure;

use nucad::{Answer, BoolTerm, Optimum, RealTerm, Solver};

use crate::support::run_input;

fn holds_somewhere(formula: BoolTerm) -> bool {
    match Solver::new().check_assuming(&[formula]).unwrap() {
        Answer::Unknown(reason) => panic!("{reason}"),
        answer => answer == Answer::Sat,
    }
}

/// Maximises over constants among `x` and `y`, proves the result, and returns its kind.
fn proved_maximum(set: &BoolTerm, objective: &RealTerm) -> &'static str {
    let mut solver = Solver::new();
    solver.assert(set).unwrap();
    solver.maximize(objective).unwrap();
    if solver.check() == Answer::Unsat {
        assert!(!holds_somewhere(set.clone()));
        return "empty";
    }
    let bound = RealTerm::constant("bound");
    let is_upper_bound = BoolTerm::forall(&["x", "y"], set.implies(objective.le(&bound)));
    match solver.optima().unwrap().remove(0) {
        Optimum::Attained(value) => {
            assert!(!holds_somewhere(set.clone() & objective.gt(value.clone())), "{set}");
            assert!(solver.holds(set).unwrap());
            assert_eq!(solver.value(objective).unwrap(), value);
            "attained"
        }
        Optimum::Approached(value) => {
            assert!(!holds_somewhere(set.clone() & objective.ge(value.clone())), "{set}");
            assert!(!holds_somewhere(is_upper_bound & bound.lt(value)), "{set}");
            "approached"
        }
        other => {
            assert_eq!(other, Optimum::Unbounded);
            assert!(!holds_somewhere(is_upper_bound), "{set}");
            "unbounded"
        }
    }
}

#[test]
fn textbook_optima() {
    let [x, y, t] = ["x", "y", "t"].map(RealTerm::constant);
    assert_eq!(proved_maximum(&(x.pow(2) + y.pow(2)).le(3), &(&x + &y)), "attained");
    assert_eq!(proved_maximum(&(x.pow(2) + y.pow(2)).lt(3), &(&x + &y)), "approached");
    assert_eq!(proved_maximum(&((&x * &y).equals(1) & x.gt(0)), &-&y), "approached");
    assert_eq!(proved_maximum(&(&x * &y).equals(1), &y), "unbounded");
    assert_eq!(proved_maximum(&(x.lt(0) | x.pow(3).equals(2)), &x), "attained");
    assert_eq!(
        proved_maximum(&BoolTerm::forall(&["t"], (t.pow(2) + &x * &t + 2).ge(0)), &x),
        "attained"
    );
    assert_eq!(proved_maximum(&(x.ge(1) & x.le(2) & y.equals(3)), &(&y / &x)), "attained");
}

#[test]
fn generated_optima() {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let mut kinds = std::collections::BTreeSet::new();
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let monomials = [x.clone(), y.clone(), &x * &y, x.pow(2), y.pow(2), x.pow(2) + y.pow(2)];
        let mut poly = || {
            RealTerm::sum((0..2).map(|_| random.i64(-2..=3) * &monomials[random.usize(..6)]))
                + random.i64(-3..=1)
        };
        let (a, b, objective) = (poly(), poly(), poly());
        let set = [a.le(0) & b.le(0), a.lt(0) & b.le(0), a.equals(0) & b.lt(0)][seed as usize % 3]
            .clone();
        kinds.insert(proved_maximum(&set, &objective));
    }
    assert_eq!(kinds.len(), 4);
}

#[test]
fn objectives_go_with_their_scope_and_must_be_real() {
    let script = "(declare-const x Real)(assert (<= 1 x 2))(push)(maximize x)(pop)(minimize x)(maximize true)\
        (get-objectives)(check-sat)(get-objectives)";
    let output = run_input(&[], script).output;
    let lines: Vec<&str> = output.lines().collect();
    assert!(
        lines[0].contains("an objective must be of sort Real")
            && lines[1].contains("there is no optimum"),
        "{output}"
    );
    assert_eq!(lines[2..], ["sat", "(objectives", " (x 1.0)", ")"]);
}

/// The least of a dense quartic on a sphere in eight variables, whose exact value has a huge degree.
fn out_of_reach() -> (Solver, BoolTerm, RealTerm) {
    let mut random = fastrand::Rng::with_seed(3);
    let axes = (0..8).map(|at| RealTerm::constant(&format!("x{at}"))).collect::<Vec<_>>();
    let sphere = RealTerm::sum(axes.iter().map(|axis| axis.pow(2))).equals(3);
    let mut monomial = |degree: usize| {
        (0..degree)
            .fold(RealTerm::from(random.i64(1..9)), |product, _| product * &axes[random.usize(..8)])
    };
    let cost = RealTerm::sum((0..40).map(|at| monomial(1 + at % 4))) + 100;
    let mut solver = Solver::new();
    solver.assert(&sphere).unwrap();
    solver.minimize(&cost).unwrap();
    (solver, sphere, cost)
}

#[test]
fn a_limit_leaves_bounds_and_the_best_point() {
    let (mut solver, sphere, cost) = out_of_reach();
    let mut widths = Vec::new();
    for work in [3_000_000, 30_000_000] {
        solver.options_mut().work_limit = Some(work);
        assert_eq!(solver.check(), Answer::Unknown(nucad::Reason::WorkLimit));
        let [Optimum::Enclosed { lower: Some(lower), upper: Some(upper) }] =
            &solver.optima().unwrap()[..]
        else {
            panic!("{:?}", solver.optima())
        };
        assert!(
            solver
                .holds(&(sphere.clone() & cost.ge(lower.clone()) & cost.le(upper.clone())))
                .unwrap()
        );
        assert!((solver.value(&cost).unwrap().to_f64() - upper.to_f64()).abs() < 1e-9);
        widths.push(upper.to_f64() - lower.to_f64());
    }
    assert!(0.0 < widths[1] && widths[1] < widths[0], "{widths:?}");
}

#[test]
fn a_gap_gives_an_interval_but_earlier_objectives_stay_exact() {
    let script = "(declare-const x Real)(declare-const y Real)(assert (< (* x x x) 20))(assert (<= (* y y) 2))
        (set-option :opt.gap 1e-2)(get-option :opt.gap)(maximize y)(minimize (- 10 x))(check-sat)(get-objectives)";
    let output = run_input(&["--methods", "probe,complete", "opt.priority=box"], script).output;
    assert!(
        output.starts_with("0.01\nsat\n") && output.matches("(interval ").count() == 2,
        "{output}"
    );
    let output = run_input(&["--algebraic", "root-obj"], script).output;
    assert!(output.contains("(y (root-obj (+ (^ x 2) (- 2)) 2))"), "{output}");
}

#[test]
fn linear_problems_with_integers_can_be_unbounded() {
    let script = "(declare-const m Int)(declare-const n Int)(declare-const r Real)(assert (= (* 3 m) (+ (* 5 n) 1)))
        (push)(maximize (+ m n))(check-sat)(get-objectives)(pop)
        (assert (< (+ m r) 1000000.5))(assert (> r 0))(maximize (+ m n 7))(maximize r)(check-sat)(get-objectives)";
    let expected = "sat\n(objectives\n ((+ m n) oo)\n)\nsat\n(objectives\n ((+ m n 7) 1600002)\n (r (+ (/ 7.0 2.0) (* (- 1.0) epsilon)))\n)\n";
    assert_eq!(run_input(&[], script).output, expected);
}

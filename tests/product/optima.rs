//! Each optimum is proved: nothing is better, and it is reached or approached.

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

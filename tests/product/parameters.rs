//! Systems of equations with parameters: at values of those, each reply must agree with the list of solutions.

use itertools::Itertools;
use nucad::{Answer, BoolTerm, Count, RealTerm, Solver};

use crate::support::run_input;

/// The steady states of a substrate with two sites, which one enzyme fills and another empties.
struct Network {
    species: Vec<RealTerm>,
    is_steady: BoolTerm,
}

impl Network {
    /// With a `bias` of 8 it can be bistable, and with 1 it cannot.
    fn new(prefix: &str, bias: i64, substrate: &RealTerm, enzyme: &RealTerm) -> Network {
        let names = ["s0", "s1", "s2", "c1", "c2", "d1", "d2", "u", "v"];
        let species = names.map(|name| RealTerm::constant(&format!("{prefix}{name}")));
        let [s0, s1, s2, c1, c2, d1, d2, u, v] = &species;
        let equations = [
            c1.equals(s0 * u),
            c2.equals(s1 * u),
            d2.equals(s2 * v),
            d1.equals(s1 * v),
            c1.equals(d1 * bias),
            d2.equals(c2 * bias),
            (u + c1 + c2).equals(enzyme),
            (v + d1 + d2).equals(1),
            (s0 + s1 + s2 + c1 + c2 + d1 + d2).equals(substrate),
        ];
        let parts = equations.into_iter().chain(species.iter().map(|of| of.gt(0)));
        Network { is_steady: parts.reduce(|a, b| a & b).unwrap(), species: species.to_vec() }
    }

    fn count_at(&self, point: &BoolTerm) -> usize {
        let mut solver = Solver::new();
        solver.assert(&(point & &self.is_steady)).unwrap();
        solver.solutions(&self.species).unwrap().len()
    }
}

fn exists(constants: &[RealTerm], body: &BoolTerm) -> BoolTerm {
    let names = constants.iter().map(RealTerm::to_string).collect_vec();
    BoolTerm::exists(&names.iter().map(String::as_str).collect_vec(), body)
}

fn has_two_states(bias: i64, substrate: &RealTerm, enzyme: &RealTerm) -> BoolTerm {
    let [first, second] = ["x", "y"].map(|prefix| Network::new(prefix, bias, substrate, enzyme));
    let differences = first.species.iter().zip(&second.species).map(|(a, b)| a.lt(b));
    let body = differences.reduce(|a, b| a | b).unwrap() & first.is_steady & second.is_steady;
    exists(&[first.species, second.species].concat(), &body)
}

fn parameters() -> [RealTerm; 2] {
    ["a", "b"].map(RealTerm::constant)
}

fn solver(methods: &str) -> Solver {
    let mut solver = Solver::new();
    solver.options_mut().set_methods(methods).unwrap();
    solver
}

fn is_possible(formula: BoolTerm) -> bool {
    match Solver::new().check_assuming(&[formula]).unwrap() {
        Answer::Unknown(reason) => panic!("{reason}"),
        answer => answer == Answer::Sat,
    }
}

/// With `b = 1`, two more states branch off at `a = 199/56`, where all three are one.
fn points() -> Vec<BoolTerm> {
    let [a, b] = parameters();
    let values = [-56, 0, 56, 198, 199, 200, 560].into_iter().cartesian_product([0, 20, 21]);
    values.map(|(first, second)| (&a * 56).equals(first) & (&b * 20).equals(second)).collect()
}

#[test]
fn two_copies_ask_where_a_network_is_bistable() {
    let ([a, _], one) = (parameters(), RealTerm::from(1));
    let result = solver("auto").eliminate(&has_two_states(8, &a, &one)).unwrap();
    assert!(!is_possible(&result ^ &(&a * 56).gt(199)), "{result}");
}

#[test]
fn a_network_without_a_fold_is_never_bistable() {
    let [a, b] = parameters();
    assert_eq!(
        solver("copies").eliminate(&has_two_states(1, &a, &b)).unwrap().to_string(),
        "false"
    );
}

#[test]
fn a_result_in_two_parameters_holds_on_the_discriminant_variety_too() {
    let [a, b] = parameters();
    let (network, question) = (Network::new("", 8, &a, &b), has_two_states(8, &a, &b));
    let exact = solver("copies").eliminate(&question).unwrap();
    let generic = solver("copies").eliminate_generic(&question).unwrap();
    let mut compared = [0; 2];
    for point in points() {
        let is_bistable = network.count_at(&point) > 1;
        assert_eq!(is_possible(&point & &exact), is_bistable, "{point}");
        if generic.exceptions.iter().all(|poly| is_possible(&point & &!poly.equals(0))) {
            assert_eq!(is_possible(&point & &generic.formula), is_bistable, "{point}");
            compared[usize::from(is_bistable)] += 1;
        }
    }
    assert!(compared.iter().all(|&count| count > 0), "{compared:?}");
}

#[test]
fn an_odd_count_shows_that_a_steady_state_exists() {
    let [a, b] = parameters();
    let Network { species, is_steady } = Network::new("", 8, &a, &b);
    let result = solver("system").eliminate(&exists(&species, &is_steady)).unwrap();
    assert!(!is_possible(&result ^ &(a.gt(0) & b.gt(0))), "{result}");
    assert!(result.to_string().len() < 50, "{result}");
}

#[test]
fn counts_and_solutions_change_at_the_branching_point() {
    let ([a, b], mut solver) = (parameters(), Solver::new());
    let network = Network::new("", 8, &a, &RealTerm::from(1));
    let counts = solver.count_for(&network.species, &network.is_steady).unwrap();
    let solved = solver.solve_for_all(&network.species, &network.is_steady).unwrap();
    for point in points().into_iter().filter(|point| is_possible(point & &b.equals(1))) {
        let expected = network.count_at(&point);
        let holding = counts.iter().filter(|case| is_possible(&point & &case.0));
        assert_eq!(holding.map(|case| case.1).collect_vec(), [Count::Finite(expected)], "{point}");
        let holding = solved.iter().filter(|case| is_possible(&point & &case.condition));
        assert_eq!(holding.count(), expected.min(1), "{point}");
    }
}

#[test]
fn copies_work_beside_assumptions_negation_integers_and_threads() {
    let cubic = |x| format!("(= (- (* {x} {x} {x}) (* 3 {x})) k)");
    let (x, y) = (cubic("x"), cubic("y"));
    let two = format!("(exists ((x Real) (y Real)) (and {x} {y} (distinct x y)))");
    let unique = format!("(forall ((x Real) (y Real)) (=> (and {x} {y}) (= x y)))");
    for (head, formula, expected) in [
        ("(declare-const k Real)", &two, "(<= (* k k) 4.0)"),
        ("(declare-const k Real)", &unique, "(> (* k k) 4.0)"),
        ("(declare-const k Real)(assert (> k 0))", &two, "(<= k 2.0)"),
        ("(declare-const n Int)(define-fun k () Real (to_real n))", &two, "(<= (* n n) 4)"),
    ] {
        for threads in ["1", "3"] {
            let arguments = ["--methods", "copies", "--threads", threads];
            let result = run_input(&arguments, format!("{head}(get-qe {formula})")).output;
            let check = format!("{head}(assert (distinct {expected} {result}))(check-sat)");
            assert_eq!(run_input(&[], check).output, "unsat\n", "{head}{formula}: {result}");
        }
    }
}

#[test]
fn copies_that_differ_in_some_unknowns_only_are_no_question_of_counting() {
    // For a positive `k` there are two solutions, which share their `x`.
    let script = "(declare-const k Real)
        (get-qe (exists ((x Real) (y Real) (u Real) (v Real))
          (and (= (* x x x) k) (= (* y y) x) (= (* u u u) k) (= (* v v) u) (< x u))))";
    assert_eq!(run_input(&["--methods", "copies"], script).output, "unknown\n");
    assert_eq!(run_input(&["--methods", "system"], script).output, "false\n");
}

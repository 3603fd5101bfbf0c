//! Choosing methods and the SAT core, and hearing which one decided.

use crate::support::{command, finish, run_input};

const PLANE: &str =
    "(declare-const x Real)(declare-const y Real)(assert (< (+ (* x x) (* y y)) 3))";
const SATISFIABLE: &str = "(assert (> (+ (* x x x y) (* y y y)) 2))(check-sat)";

#[test]
fn the_chosen_method_decides_and_no_other_works() {
    let sentence = "(assert (forall ((t Real)) (> (+ (* t t t t) (* x t) y) 0)))(check-sat)";
    let elimination = "(get-qe (exists ((t Real)) (= (* x t t) y)))";
    for (method, query) in [
        ("local", SATISFIABLE),
        ("boxes", SATISFIABLE),
        ("cegis", sentence),
        ("virtual", elimination),
    ] {
        let output = run_input(&["--stats", "--methods", method], format!("{PLANE}{query}")).output;
        assert!(output.contains(&format!(":decided-by {method}\n :work-{method} ")), "{output}");
        assert_eq!(output.matches(":work-").count(), 1, "{output}");
    }
}

#[test]
fn every_listed_method_can_be_chosen_and_no_other() {
    let listing = finish(&mut command(&["methods"])).output;
    assert!(listing.contains("complete") && listing.contains("climb"), "{listing}");
    for name in listing.lines().filter_map(|line| line.split(' ').next()) {
        let output =
            run_input(&[], format!("(set-option :methods {name})(get-option :methods)")).output;
        assert_eq!(output, format!("\"{name}\"\n"));
    }
    let wrong = run_input(&["--methods", "local,magic"], "");
    assert!(
        wrong.status == Some(2) && wrong.diagnostics.contains("refinement, local"),
        "{}",
        wrong.diagnostics
    );
    assert!(
        run_input(&[], "(set-option :methods \"\")").output.starts_with("(error \"line 1 column")
    );
}

#[test]
fn methods_that_give_up_leave_an_unknown() {
    let script = format!(
        "{PLANE}{SATISFIABLE}(get-info :reason-unknown)(set-option :methods auto)(check-sat)"
    );
    let output = run_input(&["--methods", "bounded,scaled"], script).output;
    assert_eq!(output, "unknown\n(:reason-unknown \"the chosen methods do not decide it\")\nsat\n");
}

#[test]
fn both_cores_and_all_processors_can_be_asked_for() {
    let script = format!(
        "{PLANE}(assert (or (> (* x y) 2) (< (* x x x) (- 6))))(check-sat)(get-option :sat-core)"
    );
    for core in ["varisat", "eager"] {
        let output =
            run_input(&["--engine", "nucad", "--sat-core", core, "--threads", "0"], &script).output;
        assert_eq!(output, format!("unsat\n{core}\n"));
    }
}

fn decider(methods: &str, script: &str) -> (String, String) {
    let output = run_input(&["--stats", "--methods", methods], script).output;
    let name = output.lines().find_map(|line| line.strip_prefix(" :decided-by "));
    (output.lines().next().unwrap_or_default().into(), name.unwrap_or_default().into())
}

#[test]
fn an_answer_is_credited_to_the_method_whose_steps_found_it() {
    let discs = "(declare-const x Real)(declare-const y Real)
        (assert (or (< (+ (* x x) (* y y)) 1) (< (+ (* (- x 5) (- x 5)) (* y y)) 1)))
        (assert (or (> (* x y) 1) (> y (+ (* x x) 2))))(check-sat)";
    assert_eq!(decider("sos", discs), ("sat".into(), "complete".into()));
    // Virtual substitution stops at degree two, and counting at one variable without equations.
    let quartic = "(+ (* t t t t) (* x t) y)";
    for (method, query, expected) in [
        ("virtual", format!("(get-qe (forall ((t Real)) (> {quartic} 0)))"), "decomposition"),
        (
            "virtual",
            format!("(assert (forall ((t Real)) (> {quartic} 0)))(check-sat)"),
            "decomposition",
        ),
        ("counting", format!("(get-qe (exists ((t Real)) (= {quartic} 0)))"), "counting"),
        ("polyhedra", "(get-qe (> (* x y) 1))".into(), "simplification"),
    ] {
        assert_eq!(decider(method, &format!("{PLANE}{query}")).1, expected, "{query}");
    }
}

#[test]
fn a_refutation_over_the_reals_holds_for_integers_and_a_fraction_is_no_model() {
    let declarations = "(declare-const a Real)(declare-const b Real)(declare-const n Int)";
    let nesbitt = format!(
        "{declarations}(assert (and (> a 0) (> b 0) (> n 0)))
        (assert (< (+ (/ a (+ b n)) (/ b (+ n a)) (/ n (+ a b))) 1.5))(check-sat)"
    );
    assert_eq!(decider("bernstein", &nesbitt), ("unsat".into(), "bernstein".into()));
    // Both systems have real solutions, in which `n²` is the product.
    for (product, answer) in [(2, "unknown"), (4, "sat")] {
        let script = format!(
            "{declarations}(assert (= (+ (* a a) (* n n)) (* 2 {product})))(assert (= (* a n) {product}))(check-sat)"
        );
        assert_eq!(decider("groebner", &script).0, answer, "{product}");
    }
}

#[test]
fn a_method_can_be_left_out() {
    let script = format!("{PLANE}(get-option :methods){SATISFIABLE}");
    assert_eq!(decider("auto", &script).1, "complete");
    let output = run_input(&["--stats", "--methods", "no-complete"], script).output;
    assert!(output.starts_with("\"no-complete\"\nsat\n"), "{output}");
    assert!(!output.contains(":work-complete"), "{output}");
}

#[test]
fn an_alias_chooses_the_methods_that_stand_for_it() {
    for (alias, meant) in [("game", "virtual"), ("farkas", "farkas-binary,farkas-free")] {
        let output = run_input(&["--methods", alias], "(get-option :methods)").output;
        assert_eq!(output, format!("\"{meant}\"\n"));
    }
}

#[test]
fn nucad_alone_takes_many_variables_a_few_at_a_time() {
    let each = |pattern: &str| {
        (1..=14)
            .map(|at| pattern.replace('@', &at.to_string()).replace('#', &(at - 1).to_string()))
            .collect::<String>()
    };
    let points = each(
        "(declare-const x@ Real)(declare-const y@ Real)(assert (< 1 (+ (* x@ x@) (* y@ y@)) 4))
        (assert (< (+ (* x@ x#) (* y@ y#)) (- 1)))",
    );
    let script = format!(
        "(set-option :reproducible-resource-limit 50000000)(declare-const x0 Real)(declare-const y0 Real){points}(check-sat)
        (assert (> (* x9 y9) 2))(check-sat)"
    );
    for engine in ["nucad", "calc"] {
        assert_eq!(
            run_input(&["--engine", engine, "--sat-core", "varisat"], &script).output,
            "sat\nunsat\n"
        );
    }
}

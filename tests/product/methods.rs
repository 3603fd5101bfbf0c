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

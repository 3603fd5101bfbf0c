//! The scripts of `regress/`, and the runner itself.

use std::fs;

use serde_json::Value;

use crate::support::{NUCAD, command, finish, hard_problem};

fn all_pass_under(engine: &str) {
    let run = finish(&mut command(&["regress", "regress", "--engine", engine]));
    assert_eq!(run.status, Some(0), "{}{}", run.output, run.diagnostics);
}

#[test]
fn all_pass_under_auto() {
    all_pass_under("auto");
}

#[test]
fn all_pass_under_calc() {
    all_pass_under("calc");
}

#[test]
fn all_pass_under_nucad() {
    all_pass_under("nucad");
}

/// Runs the runner on these scripts, and returns its status, its JSON results and its XML.
fn report(flags: &[&str], scripts: &[(&str, &str)]) -> (Option<i32>, Vec<Value>, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in scripts {
        fs::write(folder.path().join(format!("{name}.smt2")), script).unwrap();
    }
    let mut runner = command(&["regress", ".", "--json", "json", "--junit", "xml"]);
    let status = finish(runner.args(flags).current_dir(&folder)).status;
    let [json, xml] =
        ["json", "xml"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    (
        status,
        serde_json::from_str::<Value>(&json).unwrap()["results"].as_array().unwrap().clone(),
        xml,
    )
}

fn statuses(results: &[Value]) -> Vec<&str> {
    results.iter().map(|result| result["status"].as_str().unwrap()).collect()
}

#[test]
fn each_kind_of_mismatch_fails() {
    let square = "(get-qe (exists ((x Real)) (= (* x x) a)))";
    let (status, results, xml) = report(
        &[],
        &[
            ("a", "(set-info :status sat)(check-sat)"),
            ("b", "(set-info :status unsat)(check-sat)"),
            ("c", "(set-info :expect \"<a>\")(echo \"b & \u{1}\")"),
            ("d", "(set-info :expect-error \"unknown\")(assert true)"),
            ("e", "(set-info :status unsat)(assert x)(check-sat)"),
            ("f", &format!("(declare-const a Real)(set-info :expect-equivalent (> a 0)){square}")),
            (
                "g",
                "(declare-const a Real)(assert (> a 0))(set-info :expect-equivalent true)(apply qe)",
            ),
            ("h", "(set-info :expect-eror \"x\")(check-sat)"),
            ("i", "(check-sat)(set-info :expect sat)"),
        ],
    );
    assert_eq!(status, Some(1));
    assert_eq!(
        statuses(&results),
        ["solved", "wrong", "wrong", "wrong", "error", "wrong", "wrong", "wrong", "wrong"]
    );
    assert!(xml.contains("tests=\"9\" failures=\"8\""), "{xml}");
    assert!(
        xml.contains("expected &#34;&#60;a&#62;&#34;, got &#34;b &#38; \u{FFFD}&#34;"),
        "{xml}"
    );
}

#[test]
fn a_timeout_fails_unless_it_is_allowed() {
    let scripts = [("hard", &*(hard_problem() + "(check-sat)"))];
    assert_eq!(report(&["--timeout", "0.2"], &scripts).0, Some(1));
    let (status, results, xml) = report(&["--timeout", "0.2", "--allow-unsolved"], &scripts);
    assert_eq!((status, statuses(&results)), (Some(0), vec!["timeout"]));
    assert!(xml.contains("<skipped "), "{xml}");
}

#[cfg(unix)]
#[test]
fn other_solvers_are_judged_but_do_not_decide_the_status() {
    let twin = format!("twin='{NUCAD}' --engine calc");
    let flags = [
        "--solver",
        &twin,
        "--solver",
        "liar=sh -c 'echo unsat'",
        "--solver",
        "broken=sh -c 'exit 3'",
    ];
    let (status, results, _) = report(&flags, &[("a", "(set-info :status sat)(check-sat)")]);
    assert_eq!((status, statuses(&results)), (Some(0), vec!["solved", "solved", "wrong", "crash"]));
}

#[test]
fn a_timeout_of_zero_is_none() {
    let (status, results, _) =
        report(&["--timeout", "0"], &[("a", "(set-info :status sat)(check-sat)")]);
    assert_eq!((status, statuses(&results)), (Some(0), vec!["solved"]));
}

/// The wrapper's child holds a pipe open, whose end shows that it is gone.
#[cfg(unix)]
#[test]
fn a_timeout_ends_the_child_of_a_wrapper() {
    use crate::support::{in_background, program};

    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert_eq!(finish(program("mkfifo").arg(&pipe)).status, Some(0));
    let wrapper = format!("wrapper=sh -c '(sleep 60; echo survived) > {} & wait'", pipe.display());
    let reader = in_background(move || fs::read_to_string(pipe).unwrap());
    let (_, results, _) =
        report(&["--timeout", "2", "--solver", &wrapper], &[("a", "(check-sat)")]);
    assert_eq!((statuses(&results)[1], reader().as_str()), ("timeout", ""));
}

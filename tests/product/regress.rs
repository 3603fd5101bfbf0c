//! The scripts of `regress/`, and the runner itself.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Finished, NUCAD, command, finish, hard_problem};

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

/// Runs the runner on these files, and returns how it finished, its JSON and its XML.
fn run(flags: &[&str], files: &[(impl AsRef<Path>, &str)]) -> (Finished, Value, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in files {
        fs::write(folder.path().join(name), script).unwrap();
    }
    let mut runner = command(&["regress", ".", "--json", "json", "--junit", "xml"]);
    let done = finish(runner.args(flags).current_dir(&folder));
    let [json, xml] =
        ["json", "xml"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    (done, serde_json::from_str(&json).unwrap(), xml)
}

/// The same for SMT-LIB scripts, with the exit status and the results.
fn report(flags: &[&str], scripts: &[(&str, &str)]) -> (Option<i32>, Vec<Value>, String) {
    let files = scripts.iter().map(|&(name, script)| (format!("{name}.smt2"), script));
    let (done, json, xml) = run(flags, &Vec::from_iter(files));
    (done.status, json["results"].as_array().unwrap().clone(), xml)
}

/// Each script must get its status.
fn assert_statuses(extension: &str, cases: &[(&str, impl AsRef<str>)]) {
    let files = (100..).zip(cases).map(|(at, case)| (format!("{at}.{extension}"), case.1.as_ref()));
    let (_, json, _) = run(&[], &Vec::from_iter(files));
    assert_eq!(json["results"].as_array().unwrap().len(), cases.len());
    for (at, (status, script)) in cases.iter().enumerate() {
        let (result, script) = (&json["results"][at], script.as_ref());
        assert_eq!(result["status"], *status, "{script}\n{}", result["detail"]);
        assert_eq!(result["detail"] == "", *status == "solved", "{script}\n{}", result["detail"]);
    }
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

#[test]
fn an_expectation_that_is_not_reached_fails() {
    assert_statuses(
        "smt2",
        &[
            ("wrong", "(set-info :status sat)(assert true)"),
            ("wrong", "(check-sat)(set-info :status sat)"),
            ("wrong", "(set-info :status sat)(exit)(check-sat)"),
            ("wrong", "(check-sat)(exit)(set-info :expect sat)(check-sat)"),
            ("wrong", "(set-info :status unsat)(set-info :status sat)(check-sat)"),
            ("wrong", "(assert x)(check-sat)(set-info :expect sat)"),
            ("wrong", "(set-info :expect-error \"other\")(set-info :expect-error \"pop\")(pop)"),
            ("solved", "(set-info :status sat)(set-info :status sat)(check-sat)(exit)(check-sat)"),
            ("solved", "(check-sat)(set-info :status unknown)"),
        ],
    );
}

#[test]
fn a_file_with_nothing_to_check_is_listed_and_does_not_fail() {
    let files = [
        ("a.smt2", ""),
        ("b.SMT2", "(declare-const x Real)(assert (> x 0))(echo \"done\")"),
        ("c.nucad", "prove x > 0 # not => true\nprove ("),
        ("d.smt2", "(check-sat)"),
    ];
    let (done, json, xml) = run(&[], &files);
    assert_eq!(done.status, Some(0));
    assert_eq!(done.output.lines().filter(|line| line.starts_with("unchecked ")).count(), 3);
    assert_eq!([&json["passed"], &json["unsolved"], &json["failed"]], [1, 3, 0]);
    assert_eq!(xml.matches("<skipped message=\"unchecked").count(), 3);
}

#[test]
fn statements_are_compared_with_their_comments() {
    let roots = "solve x^2 = 1, y = 0 for x, y\n";
    let [first, second] = ["# => x = -1, y = 0\n", "# => x = 1, y = 0\n"];
    assert_statuses(
        "nucad",
        &[
            ("solved", "1 + 1 # => 2"),
            ("wrong", "1 + 1 # => 3"),
            ("solved", "1 + 1; 2 + 2 #=>4\n\n3 + 3\n# why\n\n  # => 6"),
            ("wrong", "1 + 1 # a sum # => 3"),
            ("wrong", "(1 + # => 3\n1)"),
            ("solved", "1 + 1 # => 2\n# 2 + 2 # => 5"),
            ("solved", "find `a # => b` = 1 # => `a # => b` = 1"),
            ("wrong", "find `a # b` = 1 # => `a # b` = 2"),
            ("solved", &format!("{roots}{first}{second}")),
            ("wrong", &format!("{roots}{second}{first}")),
            ("wrong", &format!("{roots}{first}")),
            ("wrong", &format!("{roots}{first}{second}{second}")),
            ("solved", "prove x^2 > 0 # => false"),
            ("solved", "prove x^2 > 0 # => false # at  x = 0"),
            ("wrong", "prove x^2 > 0 # => false # at x = 1"),
            ("wrong", "prove x^2 >= 0 # => true # surely"),
            ("wrong", "assume x > 0 # => true"),
            ("wrong", "1 + 1 # =>"),
            ("solved", "\n  pop # => error: line 2 column 3: cannot pop\npop # => error\n1 # => 1"),
            ("wrong", "pop # => error: syntax"),
            ("wrong", "1 + 1 # => error"),
            ("error", "prove ) # => true"),
            ("error", "assume x > )\nprove x > 0 # => true"),
            ("wrong", "# => 2\n1 + 1"),
            ("wrong", "1 # => 1\nexit\n2 # => 2"),
            ("solved", "1 # => 1\nexit\n2"),
        ],
    );
}

#[test]
fn interpolants_and_generic_results_are_judged_by_what_they_promise() {
    let square = "(assert (= a (* x x)))";
    let chain = "(assert (! (> x 1) :named A))(assert (! (> a x) :named |B|))(assert (! (> b a) :named C))\
        (check-sat-assuming ((< b 0)))";
    let linear = "(get-qe-generic (exists ((t Real)) (= (* a t) 1)))";
    let cases = [
        ("solved", square, "(not (< a 0))", "(get-interpolant I (>= a 0))"),
        ("wrong", square, "true", "(get-interpolant I (>= a 0))"),
        ("wrong", square, "(>= a 0)", "(get-interpolant I (> a 0))"),
        ("solved", square, "", "(get-interpolant I (> a 0))"),
        ("solved", "(assert false)", "(>= a 0)", "(get-interpolant (= a (* x x)) (< a 0))"),
        ("wrong", "(assert false)", "(> a 0)", "(get-interpolant (= a (* x x)) (< a 0))"),
        ("solved", "(assert false)", "", "(get-interpolant (> a 0) (> x 0))"),
        ("solved", chain, "", "(get-interpolants A B C)"),
        ("solved", chain, "", "(get-interpolants (and A C) B)"),
        ("wrong", chain, "(true true)", "(get-interpolants A B C)"),
        ("solved", "", "(distinct a 0)", linear),
        ("solved", "", "true", linear),
        ("wrong", "", "(> a 0)", linear),
        ("solved", "(assert (>= a 0))", "(> a 0)", linear),
    ];
    let scripts = cases.map(|(status, before, expected, query)| {
        let names = "(declare-const a Real)(declare-const b Real)(declare-const x Real)";
        let info =
            (!expected.is_empty()).then(|| format!("(set-info :expect-equivalent {expected})"));
        (status, format!("{names}{before}{}{query}", info.unwrap_or_default()))
    });
    assert_statuses("smt2", &scripts);
}

#[cfg(unix)]
#[test]
fn a_disagreement_fails_unless_the_script_settles_it() {
    let flags =
        ["--solver", "other=sh -c 'echo sat; echo unsat'", "--solver", "shy=sh -c 'echo unknown'"];
    let (done, json, xml) =
        run(&flags, &[("a.smt2", "(check-sat)\n(check-sat)"), ("b.nucad", "1 # => 1")]);
    assert_eq!(done.status, Some(1));
    assert!(
        done.output.contains("DISAGREEMENT ./a.smt2: line 2: nucad says sat, other says unsat\n")
    );
    let results = json["results"].as_array().unwrap();
    assert_eq!(
        statuses(results),
        ["disputed", "disputed", "error", "solved", "unchecked", "unchecked"]
    );
    let answers = json!([{"line": 1, "answer": "sat"}, {"line": 2, "answer": "unsat"}]);
    assert_eq!(results[1]["answers"], answers);
    assert_eq!(results[3]["answers"], json!([{"line": 1, "answer": "1"}]));
    assert_eq!([&json["passed"], &json["failed"], &json["disagreements"][0]["line"]], [1, 1, 2]);
    assert!(xml.contains("<failure message=\"disputed"), "{xml}");

    let (done, json, _) =
        run(&flags, &[("a.smt2", "(check-sat)(set-info :status sat)(check-sat)")]);
    assert_eq!((done.status, &json["disagreements"][0]["expected"]), (Some(0), &json!("sat")));
    assert!(done.output.contains("DISAGREEMENT") && done.output.contains("WRONG other"));
}

/// The checker is a stand-in, whose verdict is the first line of the script. `.ci/run` uses the real one.
#[cfg(unix)]
#[test]
fn certificates_are_valid_missing_or_invalid() {
    let checker = r#"test "$1" = --help && exit; grep -q '(claim unsat)' "$2" && sed -n '1s/^; //p' "$1" | tr / '\n'"#;
    let flags = ["--proofs", "--checker", "sh checker", "--solver", "other=echo unsat"];
    let cases = [
        ("valid/unsat", "Real", "certified", ""),
        ("valid/unsat", "Real) (declare-const s String", "uncertified", "sorts other than"),
        ("Traceback", "Real", "uncertified", "no verdict"),
        ("invalid: step c2", "Real", "invalid", "step c2"),
        ("valid/sat", "Real", "invalid", "it proves sat"),
    ];
    for (verdict, sort, status, reason) in cases {
        let script = format!("; {verdict}\n(declare-const x {sort}) (assert (< x x)) (check-sat)");
        let files = [("checker", checker), ("a.smt2", &script)];
        let (done, json, xml) = run(&flags, &files);
        let (own, is_invalid) = (&json["results"][0], status == "invalid");
        assert_eq!((&own["certificate"]["status"], &json[status]), (&json!(status), &json!(1)));
        assert!(own["certificate"]["detail"].as_str().unwrap().contains(reason), "{own}");
        assert!(done.output.contains(reason) && done.output.contains(&format!("1 {status}")));
        assert_eq!(own["status"], if is_invalid { "wrong" } else { "solved" });
        assert_eq!((done.status, xml.contains("<failure")), (Some(is_invalid.into()), is_invalid));
        assert!(json["results"][1]["certificate"].is_null());
        assert!(run(&[], &files).1["certified"].is_null());
    }
    let missing = finish(&mut command(&["regress", "regress", "--proofs", "--checker", "./none"]));
    assert!(missing.status == Some(2) && missing.diagnostics.contains("cannot run './none'"));
}

//! Flags, exit statuses and channels.

use std::process::Stdio;

use crate::support::{command, finish, hard_problem, run_file, run_input};

#[test]
fn a_dropped_assertion_ends_a_file_but_not_a_dialogue() {
    let script = "(assert (> x 0))\n(check-sat)";
    let error = "(error \"line 1 column 12: unknown constant 'x'\")\n";
    let (file, input) = (run_file(&[], script), run_input(&[], script));
    assert_eq!((file.status, file.output.as_str()), (Some(1), error));
    assert_eq!((input.status, input.output), (Some(0), format!("{error}sat\n")));
    assert_eq!(file.diagnostics + &input.diagnostics, "");
}

#[test]
fn a_failed_query_does_not_end_a_file() {
    let run = run_file(&[], "(assert false)(check-sat)(get-model)(echo \"on\")");
    assert_eq!(run.status, Some(1));
    assert!(run.output.ends_with("the last answer was unsat\")\n\"on\"\n"), "{}", run.output);
}

#[test]
fn a_wrong_call_has_status_2() {
    for arguments in [
        &["--engine", "fast"][..],
        &["--timeout", "soon"],
        &["no such file"],
        &["regress"],
        &["--lang=cvc"],
    ] {
        let run = finish(&mut command(arguments));
        assert_eq!((run.status, run.output.as_str()), (Some(2), ""), "{arguments:?}");
        assert!(!run.diagnostics.is_empty());
    }
}

#[test]
fn the_flags_of_other_solvers_are_understood() {
    let script = "(get-option :timeout)(get-option :print-success)";
    assert_eq!(run_input(&["smtlib2_compliant=true", "-in"], script).output, "0\ntrue\n");
    assert_eq!(run_file(&["--tlimit-per=1500"], script).output, "1500\nfalse\n");
    let why3 = run_file(&["-smt2", "-T:600", "-st", "sat.random_seed=42"], script).output;
    assert!(
        why3.starts_with("0\nfalse\n(:cells 0\n") && why3.contains(":root-isolation-seconds"),
        "{why3}"
    );
}

#[test]
fn the_limit_on_the_whole_run_prints_timeout() {
    let run = run_file(&["-T:0.2"], hard_problem() + "(check-sat)");
    assert_eq!((run.status, run.output.as_str()), (Some(0), "timeout\n"));
}

#[test]
fn replies_can_go_to_a_file_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("replies");
    let channel =
        |name: &str| format!("(set-option :regular-output-channel \"{name}\")(check-sat)");
    let script =
        [path.to_str().unwrap(), "stderr", "stdout", folder.path().to_str().unwrap()].map(channel);
    let run = run_input(&[], script.concat());
    assert_eq!(std::fs::read_to_string(path).unwrap(), "sat\n");
    assert_eq!(run.diagnostics, "sat\n");
    assert!(
        run.output.starts_with("sat\n(error ") && run.output.ends_with(")\nsat\n"),
        "{}",
        run.output
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = finish(command(&["regress/cases/assumptions.smt2"]).stdout(Stdio::from(writer)));
    assert_eq!((run.status, run.diagnostics.as_str()), (Some(0), ""));
}

#[test]
fn help_completions_and_the_manual_know_the_flags() {
    for arguments in [&["--help"][..], &["completions", "bash"], &["man"]] {
        let run = finish(&mut command(arguments));
        assert!(
            run.output.contains("algebraic") && run.output.contains("regress"),
            "{arguments:?}"
        );
    }
}

#[test]
fn threads_give_an_equivalent_elimination() {
    let declarations = "(declare-const p Real)(declare-const q Real)(declare-const r Real)";
    let script = format!(
        "{declarations}(get-qe (forall ((x Real) (y Real)) (=> (<= (+ (* x x) (* y y)) 1) (> (+ (* p x x) (* q y) (* x y) r) 0))))"
    );
    let result =
        |threads: &str| run_input(&["--engine", "nucad", "--threads", threads], &script).output;
    let alone = result("1");
    for threads in ["2", "3", "5"] {
        let comparison =
            format!("{declarations}(assert (xor {alone} {}))(check-sat)", result(threads));
        assert_eq!(run_input(&[], comparison).output, "unsat\n");
    }
}

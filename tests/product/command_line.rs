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
    let remark = "nucad: interrupted by timeout\n";
    for (flag, remark) in
        [("--total-timeout=0.2", ""), ("-T:0.2", remark), ("--tlimit=200", remark)]
    {
        let run = run_file(&[flag], hard_problem() + "(check-sat)");
        assert_eq!((run.status, &*run.output, &*run.diagnostics), (Some(0), "timeout\n", remark));
    }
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

/// A folder with scripts that pass and fail, and a split of which no part has run.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, script) in [
        ("good.smt2", "(declare-const t Real)(assert (< 0 t 1))(check-sat)".into()),
        ("wrong.smt2", "(set-info :status unsat)(check-sat)".into()),
        ("broken.smt2", "(assert t)".into()),
        ("hard.smt2", hard_problem() + "(check-sat)"),
    ] {
        std::fs::write(folder.path().join(name), script).unwrap();
    }
    let split = finish(
        command(&["split", "good.smt2", "--parts", "2", "-o", "parts"]).current_dir(&folder),
    );
    assert_eq!(split.status, Some(0));
    folder
}

/// Calls that write to standard output, with their statuses.
const CALLS: [(&str, i32); 11] = [
    ("good.smt2", 0),
    ("broken.smt2", 1),
    ("-e 1+1", 0),
    ("hard.smt2 --total-timeout 0.05", 0),
    ("hard.smt2 --timeout 0.05", 0),
    ("regress good.smt2", 0),
    ("regress wrong.smt2", 1),
    ("split good.smt2 --parts 2 -o more", 0),
    ("join parts", 1),
    ("methods", 0),
    ("--help", 0),
];

#[test]
fn a_closed_pipe_ends_the_run_quietly_and_keeps_its_status() {
    let folder = workplace();
    for (call, status) in CALLS {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = finish(
            command(&[]).args(call.split(' ')).current_dir(&folder).stdout(Stdio::from(writer)),
        );
        assert_eq!((run.status, run.diagnostics.as_str()), (Some(status), ""), "{call}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_names_the_output() {
    let folder = workplace();
    for (call, _) in CALLS {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let run = finish(command(&[]).args(call.split(' ')).current_dir(&folder).stdout(full));
        assert!(
            run.status == Some(2) && run.diagnostics.starts_with("nucad: standard output: "),
            "{call}: {}",
            run.diagnostics
        );
    }
    let run = run_file(&[], "(set-option :regular-output-channel \"/dev/full\")(check-sat)");
    assert!(
        run.status == Some(2) && run.diagnostics.starts_with("nucad: /dev/full: "),
        "{}",
        run.diagnostics
    );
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

#[test]
fn the_command_lines_of_clients_are_accepted() {
    for line in [
        "-smt2 -T:500 sat.random_seed=42 nlsat.randomize=false smt.random_seed=42",
        "-smt2 smt.refine_inj_axioms=false model=true some_future_key=7 rlimit=100000000",
        "--lang smt --incremental --nl-cov --model-witness-value --mbqi --dag-thresh=0",
        "-L smt2 --tlimit 500000 --seed 1 --rlimit=100000000 --nl-ext full --no-interactive --strings-exp",
    ] {
        let run = run_file(
            &line.split(' ').collect::<Vec<_>>(),
            "(declare-const x Real)(assert (< (* x x) 0))(check-sat)",
        );
        assert_eq!(
            (run.status, run.output + &run.diagnostics),
            (Some(0), "unsat\n".into()),
            "{line}"
        );
    }
}

#[test]
fn limits_and_meanings_among_them_are_obeyed() {
    let script = hard_problem() + "(check-sat)(get-info :reason-unknown)";
    for (flags, reason) in [
        (&["timeout=50"][..], "timeout"),
        (&["--tlimit-per", "50"], "timeout"),
        (&["rlimit=50"], "resource"),
        (&["--rlimit", "50"], "resource"),
    ] {
        let output = run_file(flags, &script).output;
        assert!(output.starts_with("unknown\n") && output.contains(reason), "{flags:?}: {output}");
    }
    assert_eq!(run_file(&["--tlimit", "100"], &script).output, "timeout\n");
    assert_eq!(
        run_file(&["-model"], "(declare-const n Int)(check-sat)").output,
        "sat\n(\n  (define-fun n () Int 0)\n)\n"
    );
    assert_eq!(
        run_file(&["opt.priority=box"], "(reset)(get-option :opt.priority)").output,
        "box\n"
    );
    for flag in ["--solve-real-as-int", "opt.priority=any", "--timout=5"] {
        assert_eq!(run_file(&[flag], "(check-sat)").status, Some(2), "{flag}");
    }
}

#[test]
fn an_existing_file_is_a_file_whatever_its_name() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["run.seed", "timeout=5", "-in", "plot"] {
        std::fs::write(folder.path().join(name), "(assert false)(check-sat)").unwrap();
        assert_eq!(finish(command(&[name]).current_dir(&folder)).output, "unsat\n", "{name}");
    }
}

#[cfg(unix)]
#[test]
fn under_the_name_of_z3_it_writes_root_objects() {
    use std::os::unix::process::CommandExt;

    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, b"(check-sat)(eval (sqrt 2))").unwrap();
    let run = |flags| finish(command(flags).arg0("/bin/z3").arg(file.path())).output;
    assert_eq!(run(&[]), "sat\n(root-obj (+ (^ x 2) (- 2)) 2)\n");
    assert!(run(&["--algebraic=interval"]).contains("root-of-with-interval"));
}

#[test]
fn the_error_behaviour_is_as_it_is_told() {
    let script = "(get-info :error-behavior)(get-model)(echo \"on\")";
    let (file, input) = (run_file(&[], script).output, run_input(&[], script).output);
    assert!(file.contains("immediate-exit") && !file.contains("\"on\""), "{file}");
    assert!(input.contains("continued-execution") && input.contains("\"on\""), "{input}");
}

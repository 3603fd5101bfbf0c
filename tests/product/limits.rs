//! A check that is stopped answers `unknown`, and the next command works.

use crate::support::{Dialogue, hard_problem, run_file, run_input};
#[cfg(target_os = "linux")]
use crate::support::{Finished, NUCAD};
#[cfg(unix)]
use crate::support::{command, finish, lines, shell};

fn start_hard_problem(arguments: &[&str]) -> Dialogue {
    let mut solver = Dialogue::start(arguments);
    solver.send(&format!("(push){}", hard_problem()));
    solver
}

fn assert_recovers(mut solver: Dialogue, reason: &str) {
    assert_eq!(solver.ask("(get-info :reason-unknown)"), format!("(:reason-unknown {reason})"));
    assert!(solver.ask("(get-unsat-core)").starts_with("(error "));
    solver.send("(pop)(set-option :timeout 0)(declare-const x Real)(assert (= (* x x) 2))");
    assert_eq!(solver.ask("(check-sat)"), "sat");
}

#[test]
fn a_timeout_stops_checks_and_eliminations() {
    for engine in ["auto", "calc", "nucad"] {
        let mut solver = start_hard_problem(&["--timeout", "0.1", "--engine", engine]);
        assert_eq!(solver.ask("(check-sat)"), "unknown");
        solver.send("(set-option :qe-form cells)");
        assert_eq!(solver.ask("(apply qe)"), "unknown");
        assert_recovers(solver, "timeout");
    }
}

#[test]
fn a_memory_limit_stops_a_check_without_an_abort() {
    let mut solver = Dialogue::start(&["--memory", "30"]);
    let names: Vec<String> = (0..400).map(|index| format!("v{index}")).collect();
    names.iter().for_each(|name| solver.send(&format!("(declare-const {name} Real)")));
    solver.send("(push)");
    for constant in 0..100 {
        solver.send(&format!("(assert (= (^ (+ {constant} {}) 2) 7))", names.join(" ")));
    }
    assert_eq!(solver.ask("(check-sat)"), "unknown");
    assert_recovers(solver, "memout");
}

#[cfg(unix)]
fn press_ctrl_c(solver: &Dialogue) {
    assert_eq!(finish(&mut shell(&format!("kill -INT {}", solver.process.0.id()))).status, Some(0));
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_only_the_running_check() {
    let mut solver = Dialogue::with(command(&[]).env("RUST_LOG", "nucad=debug"));
    let mut log = lines(solver.process.0.stderr.take().unwrap());
    solver.send(&format!("(push){}(check-sat)", hard_problem()));
    // The first line of the log says that the search has begun.
    log();
    press_ctrl_c(&solver);
    assert_eq!(solver.receive(), "unknown");
    assert_recovers(solver, "interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_many_rounds() {
    let mut solver = Dialogue::start(&[]);
    solver.send("(declare-const x Real)(assert (> (* x x) 2))");
    let mut peak_after = |rounds: std::ops::Range<u32>| -> u32 {
        for round in rounds {
            let script = format!(
                "(push)(declare-const y{round} Real)(assert (< {round} x y{round}))(check-sat)(pop)"
            );
            assert_eq!(solver.ask(&script), "sat");
        }
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", solver.process.0.id())).unwrap();
        let kilobytes = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
        kilobytes.unwrap().parse().unwrap()
    };
    let (early, late) = (peak_after(0..10_000), peak_after(10_000..25_000));
    assert!(late < early + 1500, "{early} kB, then {late} kB");
}

/// Runs the program after a command of the shell, on `script` as its standard input.
#[cfg(target_os = "linux")]
fn after_shell(line: &str, flags: &str, script: &str) -> Finished {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, script.as_bytes()).unwrap();
    finish(&mut shell(&format!("{line}; exec '{NUCAD}' {flags} < '{}'", file.path().display())))
}

#[cfg(target_os = "linux")]
#[test]
fn threads_fit_under_a_limit_of_the_system() {
    let points: String =
        (0..500).map(|at| format!("(and (= u {at}) (= v {}))", 3 * at * at)).collect();
    let check = format!(
        "(declare-const u Real)(declare-const v Real)(assert (or {points}))(assert (< (* u v) 0))(check-sat)"
    );
    let elimination = "(declare-const p Real)(declare-const q Real)
        (get-qe (forall ((x Real) (y Real)) (=> (<= (+ (* x x) (* y y)) 1) (> (+ (* p x x) (* q y) (* x y) 1) 0))))";
    for limit in ["-v 400000", "-v 1000000", "-v 4000000", "-d 300000"] {
        let limit = format!("ulimit {limit}");
        let run = after_shell(&limit, "--threads 16", &format!("{check}(check-sat)(echo \"on\")"));
        assert_eq!(run.output + &run.diagnostics, "unsat\nunsat\n\"on\"\n", "{limit}");
        let run = after_shell(&limit, "--threads 16 --engine nucad", elimination);
        assert!(run.status == Some(0) && run.output.contains(" q"), "{limit}: {}", run.output);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_statement_too_large_for_the_system_is_refused() {
    let sum = format!("prove {}x > 0\n1 + 1", "x+".repeat(1_500_000));
    let run = after_shell("ulimit -v 200000", "--syntax infix", &sum);
    assert!(
        run.output.ends_with("could not be read: memout\n2\n"),
        "{}{}",
        run.output,
        run.diagnostics
    );
    for call in [
        "--syntax infix",
        "--syntax infix --memory 5",
        "plot --syntax infix -o /dev/null",
        "plot --memory 5 -o /dev/null",
    ] {
        let run = after_shell("ulimit -v 200000", &format!("{call} /dev/zero"), "");
        assert!(
            run.status == Some(1) && (run.output + &run.diagnostics).contains("too large"),
            "{call}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_of_the_system_gives_unknown_and_no_abort() {
    let names: Vec<String> = (0..400).map(|index| format!("v{index}")).collect();
    let mut script: String =
        names.iter().map(|name| format!("(declare-const {name} Real)")).collect();
    script += "(push)";
    script.extend(
        (0..100).map(|constant| format!("(assert (= (^ (+ {constant} {}) 2) 7))", names.join(" "))),
    );
    script += "(check-sat)(get-info :reason-unknown)(pop)(check-sat)";
    for limit in ["ulimit -v 200000", "ulimit -d 120000"] {
        let run = after_shell(limit, "", &script);
        assert_eq!(
            run.output + &run.diagnostics,
            "unknown\n(:reason-unknown memout)\nsat\n",
            "{limit}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_ctrl_c_stays_ignored() {
    let mut solver = Dialogue::with(&mut shell(&format!("trap '' INT; exec '{NUCAD}'")));
    assert_eq!(solver.ask("(check-sat)"), "sat");
    press_ctrl_c(&solver);
    assert_eq!(solver.ask("(declare-const x Real)(assert (= (* x x) 2))(check-sat)"), "sat");
}

#[test]
fn an_oversized_command_is_refused_before_it_ends() {
    let mut solver = Dialogue::start(&["--memory", "1"]);
    solver.send("(assert false)\n(assert (and");
    let refusal = solver.ask(&" true".repeat(300_000));
    assert!(refusal.starts_with("(error \"line 2 column 1: the command is too large"), "{refusal}");
    assert_eq!(solver.ask("))(get-assertions)"), "(false)");
}

#[test]
fn the_limit_on_memory_bounds_a_statement_and_not_a_script() {
    let flags = ["--syntax", "infix", "--memory", "1"];
    let comments = format!("# {}\n", "-".repeat(1000)).repeat(2000);
    let script = format!("{comments}help\nassume (1 +\n{comments}1) > 0\nhelp");
    for run in [run_file(&flags, &script), run_input(&flags, &script)] {
        let error = "at the prompt\nerror: line 2002 column 1: the command is too large for the limit of 4 GB, or of memory\n";
        assert!(run.status == Some(1) && run.output.ends_with(error), "{}", run.output);
    }
}

#[test]
fn doubling_definitions_cost_nothing_until_they_are_used() {
    let mut script = String::from("(declare-const y Real)(define-fun f0 ((x Real)) Real (+ x 1))");
    script.extend(
        (0..30).map(|at| format!("(define-fun f{} ((x Real)) Real (f{at} (f{at} x)))", at + 1)),
    );
    let output =
        run_input(&[], script + "(assert (= (f18 y) 0))(check-sat)(eval y)(assert (> (f30 y) 0))")
            .output;
    assert!(
        output.starts_with("sat\n(- 262144.0)\n(error ")
            && output.contains("the expansion exceeds"),
        "{output}"
    );
}

#[test]
fn the_longest_numeral_is_read() {
    let numeral = |bits: usize| (num_bigint::BigInt::from(1) << bits) - 1;
    let script = |bits| format!("(assert (> {} 0))(check-sat)", numeral(bits));
    assert_eq!(run_input(&[], script(262_144)).output, "sat\n");
    assert!(run_input(&[], script(262_145)).output.contains("a number exceeds"));
}

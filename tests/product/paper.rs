//! Watching the paper's algorithm, running it alone, and measuring it, on the command line.

use itertools::Itertools;

use crate::support::{Dialogue, command, finish, hard_problem, run_input};

const ALONE: [&str; 5] = ["--engine", "nucad", "--sat-core", "varisat", "--no-simplify"];
const PLANE: &str = "(declare-const u Real)(declare-const v Real)";
const APART: &str = "(assert (< (+ (* u u) (* v v)) 1))(assert (> (* u v) 1))";

/// The values of a key, in each list of statistics.
fn values(output: &str, key: &str) -> Vec<f64> {
    let words = output.split([' ', '\n', '(', ')']).tuple_windows();
    words.filter(|&(word, _)| word == key).map(|(_, value)| value.parse().unwrap()).collect()
}

#[test]
fn the_log_tells_each_assignment_in_the_names_of_the_user_and_changes_no_reply() {
    let script = format!(
        "{PLANE}(assert (or (< (* u u) 1) (< (* u u u) (- 9))))(assert (or (> (* u v) (+ (* v v) (* u u))) (< (* v v) (- 1))))
        (check-sat)(get-info :last-statistics)"
    );
    let runs = ["0", "1", "2"]
        .map(|level| run_input(&ALONE, format!("(set-option :verbosity {level}){script}")));
    let [silent, debug, trace] = &runs;
    assert_eq!(silent.diagnostics, "");
    let checks = values(&silent.output, ":theory-checks")[0] as usize;
    for start in ["; assignment ", "; theory: infeasible", "; conflict clause "] {
        assert_eq!(debug.diagnostics.matches(start).count(), checks, "{}", debug.diagnostics);
    }
    assert!(
        checks > 1
            && debug.diagnostics.contains("; infeasible cell")
            && !debug.diagnostics.contains("sample")
    );
    for word in ["sample", "implicant", "interval of v", "projection of v", "cell", "split off"] {
        assert!(trace.diagnostics.contains(&format!("; {word}")), "{word}");
    }
    assert!(!trace.diagnostics.contains("aux_"), "{}", trace.diagnostics);
    assert!(runs.iter().map(|run| values(&run.output, ":work-complete")).all_equal());
}

#[test]
fn without_the_simplifier_even_a_linear_problem_and_its_repetition_get_cells() {
    let query = "(check-sat)(get-info :last-statistics)";
    let script =
        format!("{PLANE}(assert (= u (+ v 1)))(assert (or (< u v) (< u 0 v))){query}{query}");
    assert_eq!(values(&run_input(&ALONE[..4], &script).output, ":cells"), [0.0, 0.0]);
    let cells = values(&run_input(&ALONE, &script).output, ":cells");
    assert!(cells[0] > 0.0 && cells[0] == cells[1], "{cells:?}");
}

#[test]
fn a_change_of_engine_forgets_and_the_last_statistics_count_one_query() {
    let query =
        |engine| format!("(set-option :engine {engine})(check-sat)(get-info :last-statistics)");
    let script = format!(
        "{PLANE}{APART}{}{}{}(get-info :all-statistics)",
        query("calc"),
        query("nucad"),
        query("calc")
    );
    let output = run_input(&[], script).output;
    let [first, second, third, all] = values(&output, ":cells")[..] else { panic!("{output}") };
    assert!(
        first > 0.0 && second > 0.0 && first == third && all == first + second + third,
        "{output}"
    );
    assert_eq!((values(&output, ":max-degree")[0], values(&output, ":nodes")[0]), (2.0, 3.0));
}

#[test]
fn plain_splitting_closes_no_sector() {
    let script = format!("{PLANE}{APART}(check-sat)");
    for engine in ["nucad", "calc"] {
        let share = |splitting| {
            let output =
                run_input(&["--engine", engine, "--splitting", splitting, "--stats"], &script)
                    .output;
            values(&output, ":closed-share")[0]
        };
        assert!(share("plain") == 0.0 && share("improved") > 0.0);
    }
}

#[test]
fn a_fixed_order_is_the_only_one_and_keeps_the_blocks() {
    let script = format!(
        "(set-option :verbosity 1){PLANE}(get-qe (exists ((a Real) (b Real)) (< (+ (* a a u) (* b b b v) (* a b)) 1)))"
    );
    for (order, expected) in
        [("b,v,a,u", "v, u, b, a"), ("declared", "u, v, a, b"), ("brown", "v, u, b, a")]
    {
        let log = run_input(&["--no-simplify", "--order", order], &script).diagnostics;
        let orders = log
            .lines()
            .filter_map(|line| line.strip_prefix("; NuCAD under the order "))
            .collect_vec();
        assert_eq!(orders, [expected], "{order}");
    }
    for names in ["v,u", "(v u)", "\"v, u\""] {
        let output =
            run_input(&[], format!("(set-option :order {names})(get-option :order)")).output;
        assert_eq!(output, "\"v,u\"\n");
    }
    assert_eq!(run_input(&["--order", "browne"], "").status, Some(2));
}

#[test]
fn every_way_to_run_it_alone_passes_the_regression_scripts_of_the_paper() {
    for (engine, splitting) in itertools::iproduct!(["nucad", "calc"], ["plain", "improved"]) {
        let flags = [
            "--engine",
            engine,
            "--splitting",
            splitting,
            "--no-simplify",
            "--order",
            "pickering",
            "--seed",
            "7",
        ];
        let done = finish(command(&["regress", "regress/paper", "--timeout", "0"]).args(flags));
        assert_eq!(done.status, Some(0), "{}", done.output);
    }
}

#[test]
fn statistics_follow_a_total_timeout_also_after_a_reset() {
    let mut solver = Dialogue::start(&["--stats", "--total-timeout", "1"]);
    assert_eq!(solver.ask(&format!("(reset){}(check-sat)", hard_problem())), "timeout");
    assert!(solver.receive().starts_with("(:cells "));
}

#[test]
fn the_json_of_regress_has_statistics() {
    let json = tempfile::NamedTempFile::new().unwrap();
    finish(
        command(&["regress", "examples/scripts/five-polynomials.smt2", "--no-simplify", "--json"])
            .arg(json.path()),
    );
    let document: serde_json::Value = serde_json::from_reader(json.reopen().unwrap()).unwrap();
    let result = &document["results"][0];
    assert!(
        result["statistics"]["intervals"].as_u64() > Some(0)
            && result["statistics"]["decided-by"] == "complete",
        "{result}"
    );
    assert_eq!(result["cpu_seconds"].is_f64(), cfg!(unix));
}

//! `nucad split` and `nucad join`.

use std::fs;
use std::path::PathBuf;

use itertools::Itertools;

use crate::support::{Finished, command, finish, hard_problem, run_input};

const SPACE: &str =
    "(declare-const x Real)(declare-const y Real)(declare-const p Bool)(declare-const q Bool)";

struct Split {
    folder: tempfile::TempDir,
    parts: Vec<PathBuf>,
}

impl Split {
    /// Splits a script and runs its parts.
    fn run(script: &str, count: usize) -> Split {
        Split::by("auto", script, count)
    }

    fn by(division: &str, script: &str, count: usize) -> Split {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("whole.smt2");
        fs::write(&input, format!("{SPACE}{script}")).unwrap();
        let done = finish(
            command(&["split", "--by", division, "--parts", &count.to_string(), "-o"])
                .arg(folder.path())
                .arg(input),
        );
        let written: usize = done.output.trim().parse().expect(&done.diagnostics);
        let parts = (1..=written)
            .map(|number| folder.path().join(format!("part-{number}.smt2")))
            .collect_vec();
        let split = Split { folder, parts };
        (0..written).for_each(|at| split.run_part(at, &[]));
        split
    }

    fn run_part(&self, at: usize, flags: &[&str]) {
        let output = finish(command(flags).arg(&self.parts[at])).output;
        fs::write(self.parts[at].with_extension("smt2.out"), output).unwrap();
    }

    fn join(&self) -> Finished {
        finish(command(&["join"]).arg(self.folder.path()))
    }
}

fn is_unsat(script: &str) -> bool {
    run_input(&[], format!("{SPACE}{script}(check-sat)")).output == "unsat\n"
}

#[test]
fn the_parts_are_disjoint_and_cover_everything() {
    let by_cells = "(assert (< (+ (* x x) (* y y)) 3))(assert (> (* x y) 1))(assert (> (* x x x) y))(check-sat)";
    let by_cubes =
        "(assert (or p (> x 1) (and q (< y 0))))(assert (or q (> (abs x) y) (not p)))(check-sat)";
    let by_boxes =
        "(assert (<= 0 x 4))(assert (< (- 1) y 1))(assert (> (* x x y) (+ x y)))(check-sat)";
    for (script, count) in [by_cells, by_cubes, by_boxes].into_iter().cartesian_product([2, 5]) {
        let condition = |part: &PathBuf| {
            let text = fs::read_to_string(part).unwrap();
            let last = text.lines().rfind(|line| line.starts_with("(assert ")).unwrap();
            format!("(ite {} 1 0)", &last["(assert ".len()..last.len() - 1])
        };
        let split = Split::run(script, count);
        assert_eq!(split.parts.len(), count);
        assert!(is_unsat(&format!(
            "(assert (distinct 1 (+ {})))",
            split.parts.iter().map(condition).join(" ")
        )));
    }
}

#[test]
fn a_model_comes_from_the_part_that_has_one() {
    let joined =
        Split::run("(assert (= (* x x x) 8))(assert (= (* y y y) x x 2))(check-sat)", 3).join();
    assert!(
        joined.output.starts_with("sat\n") && joined.output.contains("(define-fun x () Real 2.0)"),
        "{}",
        joined.output
    );
}

#[test]
fn eliminated_parts_add_up_to_the_whole() {
    let joined = Split::run("(get-qe (exists ((t Real)) (= (+ (* t t) (* x t) y) 0)))", 3).join();
    assert!(
        is_unsat(&format!("(assert (xor {} (>= (* x x) (* 4 y))))", joined.output)),
        "{}",
        joined.output
    );
}

#[test]
fn a_part_that_did_not_finish_is_named() {
    let split =
        Split::run("(assert (< (+ (* x x) (* y y)) 1))(assert (> (* x y) 1))(check-sat)", 3);
    assert_eq!(split.join().output, "unsat\n");
    let output = split.parts[1].with_extension("smt2.out");
    let complete = fs::read_to_string(&output).unwrap();
    let of_another_part = fs::read_to_string(split.parts[0].with_extension("smt2.out")).unwrap();
    for damaged in ["", "unsat\n", &complete.replace("unsat", "unknown"), &of_another_part] {
        fs::write(&output, damaged).unwrap();
        let joined = split.join();
        assert!(
            joined.output.starts_with("unknown\n; part-2.smt2: ") && joined.status == Some(1),
            "{}",
            joined.output
        );
    }
    fs::remove_file(output).unwrap();
    assert_eq!(split.join().output, "unknown\n; part-2.smt2: it has no output\n");
}

#[test]
fn the_rest_of_a_killed_run_is_no_part_of_an_answer() {
    for script in [
        "(assert (= x 2))(check-sat)",
        "(assert (<= 0 x 1))(maximize x)(check-sat)",
        "(get-qe (exists ((t Real)) (= (* t t) x)))",
        "(get-qe (exists ((t Real)) (> t x)))",
    ] {
        let split = Split::by("lanes", script, 1);
        let path = split.parts[0].with_extension("smt2.out");
        let (whole, answer) = (fs::read_to_string(&path).unwrap(), split.join().output);
        for length in (1..answer.len()).step_by(answer.len().div_ceil(25)) {
            fs::write(&path, format!("{}{whole}", &whole[..length])).unwrap();
            let joined = split.join();
            assert!(
                joined.status == Some(1) && joined.output.starts_with("unknown\n"),
                "{}",
                joined.output
            );
        }
    }
}

#[test]
fn one_model_settles_it_though_other_parts_are_missing() {
    let split =
        Split::run("(assert (< (+ (* x x) (* y y)) 3))(assert (> (* x y) 1))(check-sat)", 3);
    let outputs = split.parts.iter().map(|part| part.with_extension("smt2.out")).collect_vec();
    let kept = outputs.iter().find(|output| fs::read_to_string(output).unwrap().starts_with("sat"));
    outputs
        .iter()
        .filter(|&output| Some(output) != kept)
        .for_each(|output| fs::remove_file(output).unwrap());
    let joined = split.join();
    assert!(joined.output.starts_with("sat\n(") && joined.status == Some(0), "{}", joined.output);
}

#[test]
fn a_problem_with_integers_and_sorts_can_be_split() {
    let script = "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const n Int)(declare-fun f (U) Int)
        (assert (and (= a b) (< (f a) (* n x x) (f b))))(check-sat)";
    assert_eq!(Split::run(script, 3).join().output, "unsat\n");
}

#[test]
fn any_one_lane_settles_the_problem() {
    let disc = "(assert (<= (+ (* x x) (* y y)) 25))";
    let problems = [
        (format!("{disc}(assert (> (* x y) 13))(check-sat)"), "unsat\n"),
        (format!("{disc}(maximize (+ (* 3 x) (* 4 y)))(check-sat)"), "((+ (* 3 x) (* 4 y)) 25"),
        (format!("{disc}(assert (> x 6))(minimize y)(check-sat)"), "unsat\n"),
        ("(get-qe (exists ((t Real)) (= (* t t) x)))".into(), "(>= x 0.0)\n"),
    ];
    for (script, expected) in problems {
        let split = Split::by("lanes", &script, 4);
        for part in &split.parts {
            let joined = split.join();
            assert!(
                joined.output.contains(expected) && joined.status == Some(0),
                "{}",
                joined.output
            );
            fs::remove_file(part.with_extension("smt2.out")).unwrap();
        }
        assert_eq!(split.join().output.matches("it has no output").count(), 4);
    }
}

#[test]
fn the_best_region_has_the_optimum() {
    let square = "(assert (<= (- 2) x 2))(assert (<= (- 2) y 2))";
    let problems = [
        ("(assert (<= (+ (* x x) (* y y)) 1))(maximize (+ (* 3 x) (* 4 y)))", " 5.0)"),
        ("(assert (< (* x y) 1))(minimize (+ x (* x y)))", " (- 6.0))"),
        ("(assert (< (* x x) 1))(maximize (* x y))", " (+ 2.0 (* (- 1.0) epsilon)))"),
        // Rounded, the optima of both signs of y would look the same.
        (
            "(set-option :algebraic decimal)(assert (distinct (* y y) 0))(maximize x)
             (assert (= (* x x) (ite (< y 0) 2.0000000000000000000000000000001 2)))",
            "(define-fun y () Real (- ",
        ),
        // The regions left of zero only approach it.
        ("(assert (or (> x 0) (> y 0)))(assert (>= (* x x y) 0))(minimize y)", "(y 0.0)"),
        ("(assert (= (* x x) (+ 2 (* y y))))(minimize (* x x x))", " (- 8.0))"),
        (
            "(assert (= (* x x) 2))(assert (> (* y y) 1))(maximize x)",
            "(x (root-obj (+ (^ x 2) (- 2)) 2))",
        ),
        (
            "(declare-const t Real)(assert (or (> (* x y) 1) (> t 0)))(minimize t)",
            "(t (* (- 1) oo))",
        ),
        (
            "(set-option :pp.decimal true)(assert (<= (* 3 x) 1))(assert (> (* x y) 0))(maximize x)",
            "(x (/ 1.0 3.0))",
        ),
        ("(assert-soft (> (* x y) 1) :weight 2)(assert-soft (< (* x y) 0) :weight 3)", " 2)"),
        ("(assert (> (* x y) 5))(minimize x)", "unsat\n"),
    ];
    for (script, expected) in problems {
        let split = Split::by("regions", &format!("{square}{script}(check-sat)"), 4);
        let joined = split.join();
        assert!(
            split.parts.len() == 4 && joined.output.contains(expected),
            "{script}\n{}",
            joined.output
        );
        fs::remove_file(split.parts[3].with_extension("smt2.out")).unwrap();
        assert_eq!(split.join().output, "unknown\n; part-4.smt2: it has no output\n");
    }
}

#[test]
fn optima_within_a_gap_join_to_an_interval() {
    let split = Split::by(
        "regions",
        "(assert (<= 0 x 9))(assert (<= 0 (* x x) 9))(minimize x)(check-sat)",
        2,
    );
    for (optima, expected) in [
        (["(interval 1.0 3.0)", "(+ 2.0 epsilon)"], "(interval 1.0 2.0)"),
        (["(interval 2.0 3.0)", "(+ 2.0 epsilon)"], "(interval 2.0 2.0)"),
        (["(interval 1.0 3.0)", "(interval (- 1.0) 4.0)"], "(interval (- 1.0) 3.0)"),
        (["(interval 1.0 3.0)", "epsilon"], "epsilon"),
    ] {
        for (at, optimum) in optima.into_iter().enumerate() {
            split.run_part(at, &[]);
            let path = split.parts[at].with_extension("smt2.out");
            let output = fs::read_to_string(&path).unwrap();
            let mark = output.lines().last().unwrap();
            fs::write(path, format!("sat\n()\n(objectives\n (x {optimum})\n)\n{mark}\n")).unwrap();
        }
        assert_eq!(split.join().output, format!("sat\n()\n(objectives\n (x {expected})\n)\n"));
    }
}

/// Jobs of the lengths 11 to 18 on one machine take 116 in any order.
#[test]
fn a_hard_linear_optimisation_is_cut_into_regions() {
    let jobs =
        (11..=18).map(|n| format!("(declare-const s{n} Real)(assert (<= 0 s{n} (- x {n})))"));
    let apart = (11..=18)
        .array_combinations()
        .map(|[a, b]| format!("(assert (or (<= (+ s{a} {a}) s{b}) (<= (+ s{b} {b}) s{a})))"));
    let split = Split::run(&format!("{}(minimize x)(check-sat)", jobs.chain(apart).join("")), 3);
    let manifest = fs::read_to_string(split.folder.path().join("manifest.json")).unwrap();
    assert!(manifest.contains("\"format\": 2") && manifest.contains("\"lanes\": 1"), "{manifest}");
    assert!(split.parts.len() == 3 && split.join().output.contains("(x 116.0)"));
}

#[test]
fn a_hard_problem_gets_lanes_in_each_region() {
    let bounds = (0..6).map(|index| format!("(assert (< (- 9) h{index} 9))")).join("");
    let script = format!(
        "(set-option :reproducible-resource-limit 200000){}{bounds}(check-sat)",
        hard_problem()
    );
    let split = Split::run(&script, 16);
    let settle = |part: &PathBuf| {
        let output = part.with_extension("smt2.out");
        fs::write(&output, fs::read_to_string(&output).unwrap().replace("unknown", "unsat"))
            .unwrap();
    };
    settle(&split.parts[2]);
    let joined = split.join().output;
    assert!(
        joined.starts_with("unknown\n; part-9.smt2: it answered") && joined.lines().count() == 9,
        "{joined}"
    );
    settle(&split.parts[15]);
    assert_eq!(split.join().output, "unsat\n");
}

#[test]
fn a_manifest_without_lanes_needs_every_part() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write(
        "manifest.json",
        r#"{"elimination": null, "format": 1, "id": "0f", "parts": ["part-1.smt2", "part-2.smt2"]}"#,
    );
    write("part-1.smt2.out", "unsat\n\"end of part-1.smt2 of 0f\"\n");
    let join = || finish(command(&["join"]).arg(folder.path())).output;
    assert_eq!(join(), "unknown\n; part-2.smt2: it has no output\n");
    write("part-2.smt2.out", "unsat\n\"end of part-2.smt2 of 0f\"\n");
    assert_eq!(join(), "unsat\n");
}

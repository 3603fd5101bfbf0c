//! How certificates are asked for and refused. That they are valid is tested in `checker/tests`.

use std::fs;

use nucad::{Answer, BoolTerm, Error, RealTerm, Refusal, Solver};

use crate::support::{Finished, command, finish, hard_problem, run_input};

const UNSAT: &str = "(declare-const x Real) (assert (< (* x x) 0)) (check-sat)";

/// The run, and what the file of `--proof` has afterwards.
fn with_proof(before: Option<&str>, script: &str) -> (Finished, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof");
    before.inspect(|text| fs::write(&path, text).unwrap());
    (run_input(&["--proof", path.to_str().unwrap()], script), fs::read_to_string(path).ok())
}

#[test]
fn the_flag_and_the_command_give_one_certificate() {
    let (finished, file) = with_proof(None, UNSAT);
    assert_eq!(
        (finished.status, &*finished.output, &*finished.diagnostics),
        (Some(0), "unsat\n", "")
    );
    let printed = run_input(&[], format!("(set-option :produce-proofs true) {UNSAT} (get-proof)"));
    assert_eq!(printed.output, format!("unsat\n{}", file.unwrap()));
    assert!(run_input(&[], format!("{UNSAT} (get-proof)")).output.contains("set :produce-proofs"));
}

#[test]
fn the_last_answer_is_certified_after_its_scope_has_gone() {
    let script = "(declare-const x Real) (check-sat) (push) (assert (> x 1))
        (get-qe (exists ((y Real)) (= (* y y) x))) (pop)";
    let (finished, file) = with_proof(None, script);
    let result = finished.output.lines().last().unwrap();
    assert_eq!(file.unwrap().lines().nth(1).unwrap(), format!("(claim qe {result})"));
}

#[test]
fn without_a_certificate_the_answer_stands_and_no_old_one_is_left() {
    let old = with_proof(None, UNSAT).1.unwrap();
    let stopped = format!("(set-option :reproducible-resource-limit 9999) {}", hard_problem());
    let refusals = [
        ("(declare-const n Int) (assert (< 0 n 2))", "sat", "sat with integers"),
        ("(assert (exists ((n Int)) (< 0 n 1)))", "unsat", "quantifiers over integers"),
        ("(push) (assert (exists ((n Int)) (> n 0))) (pop)", "sat", "quantifiers over integers"),
        ("(declare-const a (Array Int Int))", "sat", "sorts other than Real, Int and Bool"),
        ("(declare-const x Real) (assert (> (sin x) 2))", "unsat", "the function 'sin'"),
        ("(assert (< (^ 4 (+ 1 1)) 1))", "unsat", "an exponent"),
        ("(assert (< pi 3))", "unsat", "transcendental functions"),
        ("(assert (< (^ pi 0) 1))", "unsat", "transcendental functions"),
        ("(declare-fun f (Real) Real) (assert (< (f 1) (f 1)))", "unsat", "declared and recursive"),
        ("(assert (forall ((x Real)) (< (abs x) 1)))", "unsat", "of a quantified variable"),
        ("(assert (= (/ 1 0) 2))", "sat", "sat with a division"),
        ("(assert false) (assert (< 1 true))", "unsat", "a script with an error"),
        (&format!("(check-sat) {stopped}"), "unknown", "no answer"),
    ];
    for (start, answer, reason) in refusals {
        let (finished, file) = with_proof(Some(&old), &format!("{start} (check-sat)"));
        assert_eq!(
            (finished.status, finished.output.lines().last(), file),
            (Some(0), Some(answer), None)
        );
        assert!(finished.diagnostics.contains(reason), "{start}: {}", finished.diagnostics);
    }
}

#[test]
fn the_limits_of_the_options_hold_for_the_proof() {
    let (finished, file) =
        with_proof(None, &format!("{UNSAT} (set-option :reproducible-resource-limit 1)"));
    assert!(finished.diagnostics.contains("was stopped: resource limit") && file.is_none());
}

#[test]
fn no_other_format_is_promised() {
    let finished = run_input(&["--proof-format=alethe", "--proof=no/such/proof"], UNSAT);
    assert_eq!((finished.status, &*finished.output), (Some(2), ""));
}

#[test]
fn the_switch_of_other_solvers_is_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.smt2", "plain"] {
        fs::write(folder.path().join(name), UNSAT).unwrap();
    }
    let run = |call: &str| {
        let input = fs::File::open(folder.path().join("plain")).unwrap();
        let mut nucad = command(&Vec::from_iter(call.split(' ')));
        finish(nucad.current_dir(&folder).stdin(input))
    };
    let calls = [
        "--proof a.smt2",
        "--proof plain",
        "--proof plain --timeout 99",
        "a.smt2 --proof",
        "--proof=true a.smt2",
        "--proof=false",
        "--proof",
        "--proof -in",
        "--proof -",
        "--proof model=true a.smt2",
        "--proofs a.smt2",
        "--proof-format a.smt2",
        "--proof-format=coq a.smt2",
        "--proof-format=alethe --proof a.smt2",
    ];
    for call in calls {
        let Finished { status, output, diagnostics } = run(call);
        assert_eq!((status, &*output, &*diagnostics), (Some(0), "unsat\n", ""), "{call}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2, "{call}");
    }
    assert_eq!(run("regress --proof a.smt2").status, Some(0));
    assert_eq!(run("--proof missing.smt2").status, Some(2));
    for call in ["--proof out a.smt2", "a.smt2 --proof out", "--proof=out plain", "--proof out"] {
        assert_eq!(run(call).output, "unsat\n");
        let proof = fs::read_to_string(folder.path().join("out")).unwrap();
        assert!(proof.starts_with("(nucad-certificate 1)"), "{call}");
    }
    let refused = run("--proof plain a.smt2");
    assert!(refused.status == Some(2) && refused.diagnostics.contains("is no certificate"));
    assert_eq!(fs::read_to_string(folder.path().join("plain")).unwrap(), UNSAT);
}

/// `tests/tools/coq.sh` has `coqc` check such files.
#[test]
fn a_theorem_for_coq_has_the_assertions_or_is_refused() {
    let reply = |assertion: &str| {
        let start = "(set-option :produce-proofs true) (declare-const x Real)";
        let script = format!("{start} (assert {assertion}) (check-sat) (get-proof)");
        run_input(&["--proof-format", "coq"], script).output
    };
    assert!(reply("(< (* x x) 0)").contains("forall (x : R),\n  x * x < 0 ->\n  False."));
    for beyond in ["(< (sqrt (* x x)) 0)", "(> (to_int x) x)", "(< (sqrt (- x x)) 0)"] {
        assert!(reply(beyond).contains("roots and integers in a file for Coq"), "{beyond}");
    }
    assert!(reply("(forall ((y Real)) (> y x))").contains("no proof without a decomposition"));
}

#[test]
fn the_library_certifies_a_right_elimination_and_finds_a_wrong_one_out() -> Result<(), Error> {
    let [x, y] = ["x", "y"].map(RealTerm::constant);
    let (formula, mut solver) = (BoolTerm::exists(&["y"], y.pow(2).equals(&x)), Solver::new());
    assert_eq!(solver.proof(), Err(Error::NoProof(Refusal::NoAnswer)));
    assert!(solver.elimination_proof(&formula, &x.ge(0))?.contains("(claim qe (>= x 0"));
    let wrong = solver.elimination_proof(&formula, &x.gt(0));
    assert_eq!(wrong, Err(Error::NoProof(Refusal::Contradicted)));
    assert_eq!(solver.check_assuming(&[x.gt(1)])?, Answer::Sat);
    assert!(solver.proof()?.contains("(claim sat x)"));
    Ok(())
}

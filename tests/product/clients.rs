//! Client libraries, and the dialogue of a competition's runner.

use easy_smt::{ContextBuilder, Response};
use rsmt2::parse::{IdentParser, ModelParser};
use rsmt2::{SmtConf, SmtRes};

use crate::support::{Dialogue, NUCAD, hard_problem, in_background, run_input};

#[test]
fn easy_smt_drives_it_in_place_of_z3_and_cvc5() {
    in_background(|| drive_by_easy_smt().unwrap())();
}

fn drive_by_easy_smt() -> std::io::Result<()> {
    for defaults in [ContextBuilder::with_z3_defaults, ContextBuilder::with_cvc5_defaults] {
        let mut smt = defaults(&mut ContextBuilder::new()).solver(NUCAD).build()?;
        smt.set_logic("QF_NRA")?;
        let x = smt.declare_const("x", smt.atom("Real"))?;
        smt.assert(smt.named("square", smt.eq(smt.times(x, x), smt.numeral(9))))?;
        smt.assert(smt.lt(x, smt.numeral(0)))?;
        smt.push()?;
        smt.assert(smt.named("close", smt.gt(x, smt.negate(smt.numeral(1)))))?;
        assert_eq!(smt.check()?, Response::Unsat);
        let core = smt.get_unsat_core()?;
        assert_eq!(smt.display(core).to_string(), "(square close)");
        smt.pop()?;
        assert_eq!(smt.check()?, Response::Sat);
        let values = smt.get_value(vec![x])?;
        assert_eq!(smt.display(values[0].1).to_string(), "(- 3.0)");
        let model = smt.get_model()?;
        assert_eq!(smt.display(model).to_string(), "((define-fun x () Real (- 3.0)))");
        smt.exit()?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Verbatim;

impl IdentParser<String, String, &str> for Verbatim {
    fn parse_ident(self, text: &str) -> SmtRes<String> {
        Ok(text.into())
    }

    fn parse_type(self, text: &str) -> SmtRes<String> {
        Ok(text.into())
    }
}

impl ModelParser<String, String, String, &str> for Verbatim {
    fn parse_value(
        self,
        text: &str,
        _: &String,
        _: &[(String, String)],
        _: &String,
    ) -> SmtRes<String> {
        Ok(text.into())
    }
}

#[test]
fn rsmt2_drives_it_in_place_of_z3_and_cvc4() {
    in_background(|| drive_by_rsmt2().unwrap())();
}

fn drive_by_rsmt2() -> SmtRes<()> {
    for mut configuration in [SmtConf::z3(NUCAD), SmtConf::cvc4(NUCAD)] {
        configuration.models();
        configuration.incremental();
        configuration.check_success();
        let mut solver = configuration.spawn(Verbatim)?;
        solver.declare_const("x", "Real")?;
        solver.assert("(= (* 8 x x x) 1)")?;
        solver.push(1)?;
        solver.assert("(> x 1)")?;
        assert!(!solver.check_sat()?);
        solver.pop(1)?;
        assert!(solver.check_sat()?);
        assert_eq!(
            solver.get_model_const()?,
            [("x".into(), "Real".into(), "(/ 1.0 2.0)".to_string())]
        );
        solver.kill()?;
    }
    Ok(())
}

#[test]
fn each_command_is_answered_as_soon_as_it_is_closed() {
    let mut solver = Dialogue::start(&[]);
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(set-option :diagnostic-output-channel \"stdout\")", "success"),
        ("\n(set-logic QF_NRA)", "success"),
        ("(declare-fun x () Real)", "success"),
        ("(push 1)", "success"),
        ("(assert (< (* x x) ; )\n 0))", "success"),
        ("(check-sat)", "unsat"),
        ("(pop 1)", "success"),
        ("\n(assert y)", "(error \"line 4 column 9: unknown constant 'y'\")"),
        ("(check-sat)", "sat"),
        ("(exit)", "success"),
    ] {
        assert_eq!(solver.ask(command), reply, "{command}");
    }
    assert_eq!(solver.process.wait(), Some(0));
}

/// What SBV 8.17 sends for a proof and then for an irrational model, and the replies that it accepts.
#[test]
fn the_dialogues_of_sbv_go_through() {
    let start = || {
        let mut solver = Dialogue::start(&["-nw", "-in", "-smt2"]);
        for option in [
            ":print-success true",
            ":global-declarations true",
            ":smtlib2_compliant true",
            ":diagnostic-output-channel \"stdout\"",
            ":produce-models true",
        ] {
            assert_eq!(solver.ask(&format!("(set-option {option})\n")), "success");
        }
        assert_eq!(
            solver.ask("(set-logic ALL) ; has algebraic reals, using catch-all.\n"),
            "success"
        );
        assert_eq!(solver.ask("(declare-fun s0 () Real)\n"), "success");
        solver
    };
    let proof = [
        ("(define-fun s5 () Real (/ 2.0 1.0))", "success"),
        ("(declare-fun s1 () Real)", "success"),
        ("(define-fun s2 () Real (* s0 s0))", "success"),
        ("(define-fun s3 () Real (* s1 s1))", "success"),
        ("(define-fun s4 () Real (+ s2 s3))", "success"),
        ("(define-fun s6 () Real (* s0 s5))", "success"),
        ("(define-fun s7 () Real (* s1 s6))", "success"),
        ("(define-fun s8 () Bool (>= s4 s7))", "success"),
        ("(assert (not s8))", "success"),
        ("(check-sat)", "unsat"),
    ];
    let model = [
        ("(define-fun s2 () Real (/ 2.0 1.0))", "success"),
        ("(define-fun s4 () Real 0.0)", "success"),
        ("(define-fun s1 () Real (* s0 s0))", "success"),
        ("(define-fun s3 () Bool (= s1 s2))", "success"),
        ("(define-fun s5 () Bool (> s0 s4))", "success"),
        ("(define-fun s6 () Bool (and s3 s5))", "success"),
        ("(assert s6)", "success"),
        ("(check-sat)", "sat"),
        ("(set-option :pp.decimal false)", "success"),
        ("(get-value (s0))", "((s0 (root-obj (+ (^ x 2) (- 2)) 2)))"),
        ("(set-option :pp.decimal true)", "success"),
        ("(set-option :pp.decimal_precision 16)", "success"),
        ("(get-value (s0))", "((s0 1.4142135623730950?))"),
    ];
    for dialogue in [&proof[..], &model] {
        let mut solver = start();
        for (command, reply) in dialogue {
            assert_eq!(solver.ask(&format!("{command}\n")), *reply, "{command}");
        }
    }
}

#[test]
fn decimals_are_written_as_by_z3() {
    let script = "(set-option :pp.decimal true)(check-sat)(eval (/ 1 3))(eval (- 0.25))(eval 2.0)(eval (- (^ 5 (/ 1 3))))(eval (div 9 2))";
    assert_eq!(
        run_input(&[], script).output,
        "sat\n0.3333333333?\n(- 0.25)\n2.0\n(- 1.7099759466?)\n4\n"
    );
}

#[test]
fn a_tactic_is_limited_by_its_try_for() {
    let mut solver = Dialogue::start(&[]);
    solver.send(&hard_problem());
    assert_eq!(
        solver
            .ask("(check-sat-using (or-else (try-for smt 20) (then simplify (try-for nlsat 30))))"),
        "unknown"
    );
    assert_eq!(solver.ask("(get-info :reason-unknown)"), "(:reason-unknown timeout)");
}

#[test]
fn a_failed_check_keeps_the_model() {
    let many: String = (0..5000).map(|bound| format!("(> x (- {bound}))")).collect();
    let script = format!(
        "(declare-const x Real)(check-sat-assuming ((= x 2) {many}))(check-sat-assuming (y))(get-value (x))(check-sat-assuming ((= x 3)))(get-value (x))"
    );
    let output = run_input(&[], script).output;
    assert!(output.ends_with("unknown constant 'y'\")\n((x 2.0))\nsat\n((x 3.0))\n"), "{output}");
}

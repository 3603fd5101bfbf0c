//! Client libraries, and the dialogue of a competition's runner.

use easy_smt::{ContextBuilder, Response};
use rsmt2::parse::{IdentParser, ModelParser};
use rsmt2::{SmtConf, SmtRes};

use crate::support::{Dialogue, NUCAD};

#[test]
fn easy_smt_drives_it_in_place_of_z3_and_cvc5() -> std::io::Result<()> {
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
fn rsmt2_drives_it_in_place_of_z3_and_cvc4() -> SmtRes<()> {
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
    assert!(solver.child.wait().unwrap().success());
}

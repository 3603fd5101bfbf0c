//! Has a second nucad prove the obligations of a reply.

use std::io::{self, Seek, Write};

use super::contract::{Claim, Obligation, Side, obligations};
use super::expectation::Step;
use super::finding::{Fault, Finding, Status};
use super::process::{Contestant, Input, Limits};
use crate::cli::flags::REPLY_MARK;
use crate::frontend::Problem;
use crate::solver::Options;
use crate::term::{Op, TermId};

enum Outcome {
    Proved,
    Refuted,
    Open,
    /// With the error.
    Unreadable(String),
    Crash(String),
}

/// The worst fault of the `reply` to `step`. What cannot be settled is only a remark, unless the script asks for a proof.
pub fn prove(
    earlier: &[Step],
    step: &Step,
    reply: &str,
    nucad: &Contestant,
    limits: Limits,
) -> io::Result<Option<Fault>> {
    let obligations = match obligations(earlier, step, reply) {
        Ok(obligations) => obligations,
        Err(flaw) => return Ok(Some((Status::Wrong, flaw))),
    };
    let is_asked = !step.expectation.equivalents.is_empty();
    let if_asked = |status| if is_asked { status } else { Status::Solved };
    // What these assert depends on a model, so it cannot be stated again.
    let has_blocked = earlier.iter().any(|step| step.name().starts_with("block-model"));
    let mut faults = Vec::new();
    for Obligation { claim, meaning } in obligations {
        let outcome = match &claim {
            Claim::Unsatisfiable(side) => decide(side, "unsat", nucad, limits)?,
            Claim::Satisfiable(side) => decide(side, "sat", nucad, limits)?,
            Claim::Within(formula, side) => within(formula, side).unwrap_or(Outcome::Open),
        };
        faults.push(match outcome {
            Outcome::Proved => continue,
            Outcome::Refuted if !has_blocked => {
                (Status::Wrong, format!("{reply} is not {meaning}"))
            }
            Outcome::Open | Outcome::Refuted => {
                (if_asked(Status::Unknown), format!("{reply} was not proved {meaning}"))
            }
            Outcome::Unreadable(error) => {
                (if_asked(Status::Wrong), format!("{reply} cannot be proved {meaning}: {error}"))
            }
            Outcome::Crash(how) => (Status::Crash, format!("{how}, proving {reply} {meaning}")),
        });
    }
    Ok(faults.into_iter().rev().max_by_key(|fault| fault.0))
}

fn decide(side: &Side, wanted: &str, nucad: &Contestant, limits: Limits) -> io::Result<Outcome> {
    let mut file = tempfile::tempfile()?;
    write!(file, "{}\n(check-sat-assuming ({}))", side.commands, side.formula)?;
    file.rewind()?;
    let run = nucad.run(Input::Standard(file), limits)?;
    let last = run.replies().last().unwrap_or_default().trim_end_matches(REPLY_MARK).trim();
    Ok(match Finding::of(&run) {
        Finding { status: Status::Crash, detail, .. } => Outcome::Crash(detail),
        _ if last == wanted => Outcome::Proved,
        _ if matches!(last, "sat" | "unsat") => Outcome::Refuted,
        _ if last.starts_with("(error") => Outcome::Unreadable(last.into()),
        _ => Outcome::Open,
    })
}

/// Definitions hide symbols, so this needs the terms. `None` if they cannot be read.
fn within(formula: &str, side: &Side) -> Option<Outcome> {
    let mut problem = Problem::read(side.commands.as_bytes(), Options::default()).ok()?;
    let [inner, outer] = [formula, &side.formula].map(|text| problem.formula(text, true).ok());
    let (inner, mut outer) = (inner?.0, vec![outer?.0]);
    outer.extend(problem.context().asserted_terms());
    let terms = &problem.context().terms;
    let symbols = |roots: &[TermId]| -> rustc_hash::FxHashSet<Op> {
        let all = terms.dependence().all(roots).into_iter();
        all.filter(|&term| terms.is_constant(term) || terms.function(term).is_some())
            .map(|term| terms.op(term))
            .collect()
    };
    let is_within = symbols(&[inner]).is_subset(&symbols(&outer));
    Some(if is_within { Outcome::Proved } else { Outcome::Refuted })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::regress::expectation::Expectation;

    fn holds(claim: &Claim) -> bool {
        let answer = |Side { commands, formula }: &Side| {
            let (script, mut replies) =
                (format!("{commands}(check-sat-assuming ({formula}))"), Vec::new());
            crate::frontend::smtlib::run_script(
                script.as_bytes(),
                &mut replies,
                Options::default(),
            )
            .unwrap();
            assert!(matches!(&replies[..], b"sat\n" | b"unsat\n"), "{script}");
            replies == b"sat\n"
        };
        match claim {
            Claim::Unsatisfiable(side) => !answer(side),
            Claim::Satisfiable(side) => answer(side),
            Claim::Within(formula, side) => {
                matches!(within(formula, side).unwrap(), Outcome::Proved)
            }
        }
    }

    /// nucad gives no such replies, so they are made up.
    #[test]
    fn a_reply_that_breaks_its_contract_is_refuted() {
        let step =
            |text: &str| Step { text: text.into(), line: 1, expectation: Expectation::default() };
        let earlier = [
            "(declare-const x Real)",
            "(declare-const y Real)",
            "(declare-const z Real)",
            "(assert (! (> x 2) :named A))",
            "(assert (! (> y x) :named B))",
        ]
        .map(step);
        let (named, pair) = ("(get-interpolant I (> y 0))", "(get-interpolant (and A B) (< y 0))");
        let (sequence, generic) = ("(get-interpolants A B (< y 0))", "(get-qe-generic (= z 0))");
        let cases = [
            (named, "(define-fun I () Bool (> y 1))", true),
            (named, "(define-fun I () Bool (> y 3))", false),
            (named, "(define-fun I () Bool (> y (- 1)))", false),
            (named, "(define-fun I () Bool (and (> y 1) (> x 0)))", false),
            (named, "fail", false),
            (pair, "(> y 1)", true),
            (pair, "true", false),
            (pair, "sat", false),
            (sequence, "((> x 1) (> y 0))", true),
            (sequence, "((> x 1) (> y 2))", false),
            (sequence, "((> x 1) true)", false),
            (sequence, "((> x 1) (and (> y 0) (> x 0)))", false),
            (sequence, "((> x 1))", false),
            (generic, "(false (z))", true),
            (generic, "(false ())", false),
            (generic, "(true ((- z z)))", false),
        ];
        for (query, reply, is_right) in cases {
            let all = obligations(&earlier, &step(query), reply);
            assert_eq!(
                all.is_ok_and(|all| all.iter().all(|own| holds(&own.claim))),
                is_right,
                "{reply}"
            );
        }
    }
}

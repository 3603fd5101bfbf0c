//! Compares a solver's replies with what an SMT-LIB script expects.

use std::fs::File;
use std::io;
use std::path::Path;

use super::contract::{has_contract, has_quantifier};
use super::expectation::{Script, Step};
use super::finding::{Answer, Fault, Finding, Status, unreached};
use super::process::{Contestant, Input, Limits};
use super::proof::prove;
use crate::cli::flags::REPLY_MARK;
use crate::frontend::smtlib::commands::{is_query, is_search};
use crate::frontend::smtlib::lexer::normalize;

fn unchecked() -> Fault {
    (Status::Unchecked, "it has no query".into())
}

fn is_error(reply: &str) -> bool {
    reply.starts_with("(error \"")
}

/// The script goes to standard input, so that it can go on after an expected error.
pub fn judge_nucad(
    path: &Path,
    script: &Script,
    nucad: &Contestant,
    limits: Limits,
) -> io::Result<Finding> {
    let run = nucad.run(Input::Standard(File::open(path)?), limits)?;
    let (mut finding, mut replies) = (Finding::of(&run), run.replies());
    for (at, step) in script.steps.iter().enumerate() {
        let Some(reply) = replies.next() else {
            if run.has_ended_itself() {
                let lost = (Status::Error, "the run ended before this command".into());
                finding
                    .note(step.line, if step.expectation.is_empty() { lost } else { unreached() });
            }
            continue;
        };
        let reply = normalize(reply.trim_end_matches(REPLY_MARK));
        let needs_proof = (has_contract(step) && !reply.is_empty()
            || !step.expectation.equivalents.is_empty())
            && !is_error(&reply)
            && reply != "unknown";
        let fault = match compare(step, &reply) {
            None if needs_proof => prove(&script.steps[..at], step, &reply, nucad, limits)?,
            fault => fault,
        };
        if is_search(step.name()) {
            finding.answers.push(Answer { step: at, line: step.line, text: reply });
        }
        if let Some(fault) = fault {
            // Answers mean nothing once an assertion or a declaration has been dropped.
            let is_fatal = fault.0 == Status::Error && !is_query(step.name());
            finding.note(step.line, fault);
            if is_fatal {
                break;
            }
        }
    }
    for (line, mistake) in &script.mistakes {
        finding.note(*line, (Status::Wrong, mistake.clone()));
    }
    if finding.status == Status::Solved && !script.checks_something() {
        (finding.status, finding.detail) = unchecked();
    }
    Ok(finding)
}

/// Of another solver only the answers to checks are compared. Any other script counts as solved if it
/// gets a reply without an error, an `unknown` or a quantifier.
pub fn judge_other(
    path: &Path,
    script: &Script,
    solver: &Contestant,
    limits: Limits,
) -> io::Result<Finding> {
    if !script.checks_something() {
        return Ok(Finding::without_run(unchecked()));
    }
    let run = solver.run(Input::Argument(path), limits)?;
    let mut finding = Finding::of(&run);
    let mut answers = run
        .output
        .lines()
        .map(str::trim)
        .filter(|line| matches!(*line, "sat" | "unsat" | "unknown"));
    for (at, step) in script.steps.iter().enumerate().filter(|(_, step)| step.is_check()) {
        match answers.next() {
            Some(answer) => {
                compare(step, answer).into_iter().for_each(|fault| finding.note(step.line, fault));
                finding.answers.push(Answer { step: at, line: step.line, text: answer.into() });
            }
            None if run.status.is_some() => {
                finding.note(step.line, (Status::Error, "no answer".into()))
            }
            None => {}
        }
    }
    let is_refusal =
        |line: &str| line.starts_with("(error") || matches!(line, "unknown" | "unsupported");
    if !script.steps.iter().any(Step::is_check)
        && (run.output.trim().is_empty()
            || run.output.lines().any(is_refusal)
            || has_quantifier(&run.output))
        && let Some(last) = script.steps.last()
    {
        finding.note(last.line, (Status::Unknown, "no result".into()));
    }
    Ok(finding)
}

fn compare(step: &Step, reply: &str) -> Option<Fault> {
    let expectation = &step.expectation;
    let shown = if reply.is_empty() { "no reply" } else { reply };
    if !expectation.errors.is_empty() {
        let message = reply.replace("\"\"", "\"");
        let missing =
            expectation.errors.iter().find(|&part| !is_error(reply) || !message.contains(part));
        return missing.map(|part| {
            (Status::Wrong, format!("expected an error with \"{part}\", got {shown}"))
        });
    }
    let status = match reply {
        _ if expectation.replies.iter().any(|expected| expected == reply) => return None,
        _ if is_error(reply) => Status::Error,
        "unknown" => Status::Unknown,
        _ if expectation.replies.is_empty() => return None,
        _ => Status::Wrong,
    };
    Some(match &expectation.replies[..] {
        [] => (status, format!("got {shown}")),
        replies => (status, format!("expected {}, got {shown}", replies.join(" or "))),
    })
}

//! Compares a solver's replies with what a script expects.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use std::time::Duration;

use super::expectation::{Script, Step};
use super::process::{Contestant, Input, Limits, Run};
use crate::cli::flags::REPLY_MARK;
use crate::frontend::smtlib::commands::is_query;
use crate::frontend::smtlib::lexer::{Lexer, normalize};

/// What became of a script, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Solved,
    Unknown,
    Timeout,
    /// An error that the script does not expect.
    Error,
    Crash,
    Wrong,
}

impl Status {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The result of one solver on one script.
#[derive(Debug)]
pub struct Finding {
    pub status: Status,
    pub detail: String,
    pub time: Duration,
    pub statistics: Vec<(String, String)>,
}

type Fault = (Status, String);

impl Finding {
    /// Keeps the first of the worst faults.
    fn note(&mut self, step: &Step, (status, detail): Fault) {
        if status > self.status {
            (self.status, self.detail) = (status, format!("line {}: {detail}", step.line));
        }
    }
}

/// The finding for a run whose replies are all right.
fn ending(run: &Run) -> Finding {
    let (status, detail) = match run.status {
        None => (Status::Timeout, format!("stopped after {:.1?}", run.time)),
        // Solvers exit with 1 after an error, which the replies show.
        Some(status) if matches!(status.code(), Some(0 | 1)) => (Status::Solved, String::new()),
        Some(status) => (Status::Crash, status.to_string()),
    };
    Finding { status, detail, time: run.time, statistics: run.statistics.clone() }
}

/// The script goes to standard input, so that it can go on after an expected error.
pub fn judge_nucad(
    path: &Path,
    script: &Script,
    nucad: &Contestant,
    limits: Limits,
) -> io::Result<Finding> {
    let run = nucad.run(Input::Standard(File::open(path)?), limits)?;
    let mut finding = ending(&run);
    let replies =
        run.output.split_inclusive(REPLY_MARK).filter(|reply| reply.ends_with([REPLY_MARK, '\n']));
    for (position, (step, reply)) in script.steps.iter().zip(replies).enumerate() {
        let reply = normalize(reply.trim_end_matches(REPLY_MARK));
        let fault = match (compare(step, &reply), &step.expectation.equivalent) {
            (None, Some(formula)) => {
                compare_formulas(&script.steps[..=position], &reply, formula, nucad, limits)?
            }
            (fault, _) => fault,
        };
        if let Some(fault) = fault {
            // Answers mean nothing once an assertion or a declaration has been dropped.
            let is_fatal = fault.0 == Status::Error && !is_query(step.name());
            finding.note(step, fault);
            if is_fatal {
                break;
            }
        }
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
    let run = solver.run(Input::Argument(path), limits)?;
    let mut finding = ending(&run);
    let mut answers = run
        .output
        .lines()
        .map(str::trim)
        .filter(|line| matches!(*line, "sat" | "unsat" | "unknown"));
    for step in script.steps.iter().filter(|step| step.is_check()) {
        match answers.next() {
            Some(answer) => {
                compare(step, answer).into_iter().for_each(|fault| finding.note(step, fault))
            }
            None if run.status.is_some() => finding.note(step, (Status::Error, "no answer".into())),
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
        finding.note(last, (Status::Unknown, "no result".into()));
    }
    Ok(finding)
}

fn compare(step: &Step, reply: &str) -> Option<Fault> {
    let expectation = &step.expectation;
    let is_error = reply.starts_with("(error \"");
    let shown = if reply.is_empty() { "no reply" } else { reply };
    if let Some(mistake) = &expectation.mistake {
        return Some((Status::Wrong, mistake.clone()));
    }
    if let Some(part) = &expectation.error {
        let is_met = is_error && reply.replace("\"\"", "\"").contains(part);
        return (!is_met)
            .then(|| (Status::Wrong, format!("expected an error with \"{part}\", got {shown}")));
    }
    let status = match reply {
        _ if expectation.replies.iter().any(|expected| expected == reply) => return None,
        _ if is_error => Status::Error,
        "unknown" => Status::Unknown,
        _ if expectation.replies.is_empty() => return None,
        _ => Status::Wrong,
    };
    Some(match &expectation.replies[..] {
        [] => (status, format!("got {shown}")),
        replies => (status, format!("expected {}, got {shown}", replies.join(" or "))),
    })
}

/// Has the solver prove that the reply to the last of `steps` is equivalent to `expected`: under the
/// assertions, unless they are what was eliminated.
fn compare_formulas(
    steps: &[Step],
    reply: &str,
    expected: &str,
    nucad: &Contestant,
    limits: Limits,
) -> io::Result<Option<Fault>> {
    let goal = reply
        .strip_prefix("(goals (goal ")
        .and_then(|rest| Some(rest.rsplit_once(":precision")?.0));
    if has_quantifier(reply) {
        return Ok(Some((Status::Wrong, format!("a quantifier remains in {reply}"))));
    }
    let is_needed = |step: &&Step| match step.name() {
        "assert" => goal.is_none(),
        "set-option" => step.text.contains(":global-decl"),
        name => !is_query(name),
    };
    let mut text: String =
        steps.iter().filter(is_needed).map(|step| step.text.clone() + "\n").collect();
    text += &format!("(check-sat-assuming ((xor (and {}) {expected})))", goal.unwrap_or(reply));
    let mut file = tempfile::tempfile()?;
    file.write_all(text.as_bytes())?;
    file.rewind()?;
    let run = nucad.run(Input::Standard(file), limits)?;
    if let Finding { status: Status::Crash, detail, .. } = ending(&run) {
        return Ok(Some((Status::Crash, format!("{detail}, comparing {reply} with {expected}"))));
    }
    let output = run.output;
    Ok(
        match output
            .trim_end_matches(REPLY_MARK)
            .rsplit(REPLY_MARK)
            .next()
            .unwrap_or_default()
            .trim()
        {
            "unsat" => None,
            "sat" => Some((Status::Wrong, format!("{reply} is not equivalent to {expected}"))),
            other if other.starts_with("(error") => Some((
                Status::Wrong,
                format!("{reply} cannot be compared with {expected}: {other}"),
            )),
            _ => {
                Some((Status::Unknown, format!("{reply} was not proved equivalent to {expected}")))
            }
        },
    )
}

fn has_quantifier(text: &str) -> bool {
    Lexer::new(text).spans().any(|(_, span)| matches!(span.of(text), "exists" | "forall"))
}

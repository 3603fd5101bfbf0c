//! Compares the replies to statements in ordinary notation with their `# =>` comments.

use std::fs::File;
use std::io;
use std::path::Path;

use itertools::Itertools;

use super::finding::{Answer, Fault, Finding, Status, unreached};
use super::process::{Contestant, Input, Limits};
use crate::cli::flags::REPLY_MARK;
use crate::cli::marked::read_error;
use crate::frontend::notation::{Passage, Reader};
use crate::frontend::session::Mode;
use crate::frontend::span::Position;

/// The signs that nucad prints, as they are on a keyboard.
const SIGNS: [(&str, &str); 3] = [("≤", "<="), ("≥", ">="), ("≠", "!=")];

struct Statement {
    text: String,
    position: Position,
    /// One for each line of the reply.
    expected: Vec<String>,
}

#[derive(Default)]
struct Script {
    statements: Vec<Statement>,
    /// The line of an expectation that stands before all statements.
    stray: Option<usize>,
}

impl Script {
    fn read(path: &Path) -> io::Result<Script> {
        let (mut reader, mut script) =
            (Reader::new(File::open(path)?, Mode::File), Script::default());
        while let Some(Passage { text, mut position, statements, .. }) = reader.next(usize::MAX)? {
            let mut done = 0;
            for range in statements {
                script.take_comments(&text[done..range.start], position, done > 0);
                position = position.after(&text[done..range.start]);
                let own = &text[range.clone()];
                script.statements.push(Statement {
                    text: own.into(),
                    position,
                    expected: Vec::new(),
                });
                script.take_comments(own, position, true);
                (position, done) = (position.after(own), range.end);
            }
            script.take_comments(&text[done..], position, done > 0);
        }
        Ok(script)
    }

    /// Gives the expectations in `text` to the last statement. Beside it, one may follow another comment.
    fn take_comments(&mut self, text: &str, position: Position, is_beside: bool) {
        for (at, line) in text.lines().enumerate() {
            let Some(comment) = split_comment(line).1 else { continue };
            let later = comment.match_indices('#').map(|(start, _)| &comment[start + 1..]);
            let mut comments = [comment].into_iter().chain(later.filter(|_| is_beside && at == 0));
            let Some(reply) = comments.find_map(|own| own.trim_start().strip_prefix("=>")) else {
                continue;
            };
            match self.statements.last_mut() {
                Some(statement) => statement.expected.push(reply.trim().into()),
                None => self.stray = self.stray.or(Some(position.line + at)),
            }
        }
    }
}

/// A line before and after its first `#` that is in no name.
fn split_comment(line: &str) -> (&str, Option<&str>) {
    let mut at = 0;
    while let Some(step) = line[at..].find(['#', '`']) {
        at += step + 1;
        if line[..at].ends_with('#') {
            return (&line[..at - 1], Some(&line[at..]));
        }
        at += line[at..].find('`').map_or(0, |length| length + 1);
    }
    (line, None)
}

/// A script without expectations is not run, so it cannot fail.
pub fn judge(path: &Path, nucad: &Contestant, limits: Limits) -> io::Result<Finding> {
    let script = Script::read(path)?;
    if let Some(line) = script.stray {
        let detail = format!("line {line}: no statement comes before this expectation");
        return Ok(Finding::without_run((Status::Wrong, detail)));
    }
    if script.statements.iter().all(|statement| statement.expected.is_empty()) {
        let detail = "no statement has its reply in a '# =>' comment";
        return Ok(Finding::without_run((Status::Unchecked, detail.into())));
    }
    let nucad = nucad.with("--syntax=infix");
    let run = nucad.run(Input::Standard(File::open(path)?), limits)?;
    let mut plain_run = None;
    let (mut finding, mut replies) = (Finding::of(&run), run.replies());
    for (step, statement) in script.statements.iter().enumerate() {
        let line = statement.position.line;
        let Some(reply) = replies.next().map(unmarked) else {
            if run.has_ended_itself() && !statement.expected.is_empty() {
                finding.note(line, unreached());
            }
            continue;
        };
        let error = read_error(reply, &statement.text, statement.position);
        let text = error.as_ref().map_or_else(|| reply.into(), |error| format!("error: {error}"));
        let mut fault = compare(&statement.expected, &text, error.as_deref());
        // An expectation may also be the reply in its plain form, which no search for a short one changes.
        if error.is_none() && matches!(fault, Some((Status::Wrong, _))) {
            if plain_run.is_none() {
                let plain = nucad.with("--option=readable=false");
                plain_run = Some(plain.run(Input::Standard(File::open(path)?), limits)?);
            }
            let plain = plain_run.as_ref().and_then(|run| run.replies().nth(step)).map(unmarked);
            fault = fault.filter(|_| !plain.is_some_and(|it| agrees(&statement.expected, it)));
        }
        finding.answers.extend((!text.is_empty()).then_some(Answer { step, line, text }));
        if let Some(fault) = fault {
            // Replies mean nothing once an assumption or a definition has been dropped.
            let is_fatal = fault.0 == Status::Error && statement.expected.concat().is_empty();
            finding.note(line, fault);
            if is_fatal {
                break;
            }
        }
    }
    Ok(finding)
}

fn unmarked(reply: &str) -> &str {
    reply.trim_end_matches([REPLY_MARK, '\n'])
}

fn compare(expected: &[String], reply: &str, error: Option<&str>) -> Option<Fault> {
    let is_in = |message: &str, line: &str| {
        let part = line.strip_prefix("error:").or((line == "error").then_some(""));
        part.is_some_and(|part| plain(message).contains(&plain(part)))
    };
    let is_met = match error {
        Some(message) => expected.iter().all(|line| is_in(message, line)),
        None => agrees(expected, reply),
    };
    let expects_error = expected.iter().any(|line| line == "error" || line.starts_with("error:"));
    let status = match error {
        _ if is_met && !expected.is_empty() => return None,
        _ if expects_error => Status::Wrong,
        Some(_) => Status::Error,
        None if split_comment(reply).0.trim() == "unknown" => Status::Unknown,
        None if expected.is_empty() => return None,
        None => Status::Wrong,
    };
    let shown =
        |text: &str| if text.is_empty() { "no reply".into() } else { text.replace('\n', " ⏎ ") };
    Some(match expected {
        [] => (status, format!("got {}", shown(reply))),
        _ => (status, format!("expected {}, got {}", shown(&expected.join("\n")), shown(reply))),
    })
}

/// A comment of the reply counts only where the expectation has one.
fn agrees(expected: &[String], reply: &str) -> bool {
    let parts = |line: &str| {
        let (body, comment) = split_comment(line);
        (plain(body), comment.map(plain))
    };
    let mut wanted =
        expected.iter().filter(|line| !line.is_empty()).map(|line| parts(line)).peekable();
    let is_met = |(body, comment): (String, Option<String>)| {
        let own = wanted.next_if(|own| own.0 == body && (own.1.is_none() || own.1 == comment));
        own.is_some() || body.is_empty()
    };
    reply.lines().map(parts).all(is_met) && wanted.next().is_none()
}

/// With single spaces, and one spelling of each sign.
fn plain(text: &str) -> String {
    let spaced = text.split_whitespace().join(" ");
    SIGNS.iter().fold(spaced, |text, (sign, typed)| text.replace(sign, typed))
}

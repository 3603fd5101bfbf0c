//! Reads the commands of a script, and what its `set-info`s expect of their replies.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::frontend::names::spelling::unquote;
use crate::frontend::smtlib::ast::Command;
use crate::frontend::smtlib::commands::is_query;
use crate::frontend::smtlib::lexer::{head, normalize};
use crate::frontend::smtlib::{Reader, parse};

/// What must be true of the reply to a command.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Expectation {
    /// From `:expect` and `:status`. The reply must be one of these, if there are any.
    pub replies: Vec<String>,
    /// From `:expect-error`: parts of the message.
    pub errors: Vec<String>,
    /// From `:expect-equivalent`: formulas.
    pub equivalents: Vec<String>,
}

impl Expectation {
    pub fn is_empty(&self) -> bool {
        *self == Expectation::default()
    }
}

#[derive(Debug)]
pub struct Step {
    pub text: String,
    pub line: usize,
    pub expectation: Expectation,
}

impl Step {
    pub fn name(&self) -> &str {
        head(&self.text).of(&self.text)
    }

    pub fn is_check(&self) -> bool {
        self.name().starts_with("check-sat")
    }
}

#[derive(Debug, Default)]
pub struct Script {
    /// The commands up to the first `exit`.
    pub steps: Vec<Step>,
    /// What is wrong with the expectations themselves, by line.
    pub mistakes: Vec<(usize, String)>,
}

impl Script {
    /// `:status` concerns the next check, and the other attributes the next command that is no `set-info`.
    pub fn read(path: &Path) -> io::Result<Script> {
        let mut reader = Reader::new(File::open(path)?);
        let Script { mut steps, mut mistakes } = Script::default();
        let (mut next, mut status, mut has_exited) = (Expectation::default(), None, false);
        let unchecked = |(line, _)| (line, "no check is reached under this :status".to_string());
        let mut last_attribute = 0;
        while let Some((text, position)) = reader.next()? {
            let line = position.line;
            let mut step = Step { text: text.into(), line, expectation: Expectation::default() };
            let attribute = attribute(&step);
            if attribute.as_ref().is_some_and(|(keyword, _)| keyword.starts_with(":expect")) {
                last_attribute = line;
            }
            match attribute {
                Some((":status", value)) => {
                    let replaced = status.take().filter(|(_, old)| *old != value);
                    mistakes.extend(replaced.map(unchecked));
                    status = (value != "unknown").then_some((line, value));
                }
                Some((":expect", value)) => next.replies.push(value),
                Some((":expect-error", value)) => {
                    next.errors.push(unquote(&value).unwrap_or(value))
                }
                Some((":expect-equivalent", value)) => next.equivalents.push(value),
                Some((other, _)) if other.starts_with(":expect-") => {
                    mistakes.push((line, format!("{other} is not an expectation")))
                }
                None if !has_exited => step.expectation = std::mem::take(&mut next),
                _ => {}
            }
            if has_exited {
                continue;
            }
            if step.is_check() {
                step.expectation.replies.extend(status.take().map(|(_, value)| value));
            }
            has_exited = step.name() == "exit";
            steps.push(step);
        }
        mistakes.extend(status.map(unchecked));
        if !next.is_empty() {
            mistakes.push((last_attribute, "no command is reached after this expectation".into()));
        }
        Ok(Script { steps, mistakes })
    }

    /// Whether it asks something about its formulas, or expects a reply.
    pub fn checks_something(&self) -> bool {
        let asks =
            |name| is_query(name) && !matches!(name, "echo" | "help" | "get-info" | "get-option");
        self.steps.iter().any(|step| asks(step.name()) || !step.expectation.is_empty())
    }
}

/// The keyword and the value of a `set-info`.
fn attribute(step: &Step) -> Option<(&str, String)> {
    if step.name() != "set-info" {
        return None;
    }
    let (Command::SetInfo(attribute), _) = parse(&step.text).ok()? else { return None };
    let value = attribute.value.map_or("", |value| value.of(&step.text));
    Some((attribute.keyword.of(&step.text), normalize(value)))
}

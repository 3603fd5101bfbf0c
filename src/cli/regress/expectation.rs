//! Reads the commands of a script, and what its `set-info`s expect of their replies.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::frontend::names::spelling::unquote;
use crate::frontend::smtlib::ast::Command;
use crate::frontend::smtlib::lexer::{head, normalize};
use crate::frontend::smtlib::{Reader, parse};

/// What must be true of the reply to a command.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Expectation {
    /// From `:expect` and `:status`. The reply must be one of these, if there are any.
    pub replies: Vec<String>,
    /// From `:expect-error`: a part of the message.
    pub error: Option<String>,
    /// From `:expect-equivalent`: a formula.
    pub equivalent: Option<String>,
    /// What is wrong with the expectations themselves.
    pub mistake: Option<String>,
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

/// The commands up to the first `exit`.
#[derive(Debug)]
pub struct Script {
    pub steps: Vec<Step>,
}

impl Script {
    /// `:status` concerns the next check, and the other attributes the next command that is no `set-info`.
    pub fn read(path: &Path) -> io::Result<Script> {
        let mut reader = Reader::new(File::open(path)?);
        let mut steps: Vec<Step> = Vec::new();
        let (mut next, mut status) = (Expectation::default(), None);
        while steps.last().is_none_or(|step| step.name() != "exit")
            && let Some((text, position)) = reader.next()?
        {
            let mut step = Step {
                text: text.into(),
                line: position.line,
                expectation: Expectation::default(),
            };
            match attribute(&step) {
                Some((":status", value)) => status = Some(value).filter(|value| value != "unknown"),
                Some((":expect", value)) => next.replies.push(value),
                Some((":expect-error", value)) => {
                    next.error = Some(unquote(&value).unwrap_or(value))
                }
                Some((":expect-equivalent", value)) => next.equivalent = Some(value),
                Some((other, _)) if other.starts_with(":expect-") => {
                    step.expectation.mistake = Some(format!("{other} is not an expectation"))
                }
                Some(_) => {}
                None => step.expectation = std::mem::take(&mut next),
            }
            if step.is_check() {
                step.expectation.replies.extend(status.take());
            }
            steps.push(step);
        }
        if let Some(last) = steps.last_mut().filter(|_| next != Expectation::default()) {
            last.expectation.mistake = Some("no command follows this expectation".into());
        }
        Ok(Script { steps })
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

//! Runs the statements of a stream, and reports their errors.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::lines::is_question;
use super::reader::{Passage, Reader};
use crate::frontend::session::input::{Oversized, capacity};
use crate::frontend::session::{Interpreter, Mode, Reply, Session};
use crate::frontend::span::{Error, Position};
use crate::solver::Options;

impl<W: Write> Session<W> {
    /// Runs the statements of `input`, which is in ordinary notation, each by a call of `execute`.
    pub fn run_statements(
        &mut self,
        input: impl Read,
        mut execute: impl FnMut(&mut Interpreter, &str) -> Result<Reply, Error>,
    ) -> io::Result<()> {
        let mut reader = Reader::new(input, self.interpreter.mode);
        while !self.has_ended {
            let passage = reader.next(capacity(&self.interpreter.context.options));
            let Passage { text, position, statements } =
                match passage.map_err(io::Error::downcast::<Oversized>) {
                    Ok(Some(passage)) => passage,
                    Ok(None) => break,
                    Err(oversized) => return self.refuse(oversized?),
                };
            for range in statements {
                match execute(&mut self.interpreter, &text[range.clone()]) {
                    Ok(reply) => self.answer(reply)?,
                    Err(error) => self.complain_of_statement(&error, &text, range, position)?,
                }
                if self.has_ended {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Nothing tells where that statement ends, so a dialogue cannot go on either, and fails.
    fn refuse(&mut self, oversized: Oversized) -> io::Result<()> {
        (self.has_failed, self.has_ended) = (true, true);
        self.write_line(format!("error: {oversized}"))?;
        if self.interpreter.mode == Mode::File { Ok(()) } else { Err(oversized.into()) }
    }

    /// Reports an error in the statement at `range` of `text`, which starts at `position`. A file ends with it,
    /// unless the statement is plainly a question.
    pub fn complain_of_statement(
        &mut self,
        error: &Error,
        text: &str,
        range: Range<usize>,
        position: Position,
    ) -> io::Result<()> {
        let Position { line, column } =
            position.after(&text[..range.start + error.span.start as usize]);
        self.has_failed = true;
        self.has_ended |= self.interpreter.mode == Mode::File && !is_question(&text[range.clone()]);
        let message = error.message.replace(char::is_control, " ");
        self.write_line(format!(
            "{}\nerror: line {line} column {column}: {message}",
            error.span.marked(text, range.start)
        ))
    }
}

/// The same as [`run_script`](crate::run_script) for statements in ordinary notation, as in a file named `*.nucad`.
///
/// ```
/// let mut replies = Vec::new();
/// nucad::run_infix("eliminate exists x: x^2 = a".as_bytes(), &mut replies, nucad::Options::default())?;
/// assert_eq!(replies, "a ≥ 0\n".as_bytes());
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn run_infix(script: impl Read, replies: impl Write, options: Options) -> io::Result<()> {
    Session::new(Interpreter::embedded(options), replies)
        .run_statements(script, Interpreter::execute_statement)
}

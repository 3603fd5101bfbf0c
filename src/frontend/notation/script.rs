//! Runs the statements of a stream, and reports their errors.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;

use super::lines::{is_question, is_unfinished, statements};
use crate::frontend::session::{Interpreter, Mode, Reply, Session};
use crate::frontend::span::{Error, Position};
use crate::solver::Options;

impl<W: Write> Session<W> {
    /// Runs the statements of `input`, which is in ordinary notation, each by a call of `execute`.
    pub fn run_statements(
        &mut self,
        input: impl BufRead,
        mut execute: impl FnMut(&mut Interpreter, &str) -> Result<Reply, Error>,
    ) -> io::Result<()> {
        let (mut lines, mut text, mut position) =
            (input.split(b'\n'), String::new(), Position::START);
        while !self.has_ended {
            let line = lines.next().transpose()?;
            text.extend(line.iter().flat_map(|line| [String::from_utf8_lossy(line), "\n".into()]));
            // A pipe gets each reply as soon as it can be given. Of a file, one pass is enough.
            if line.is_some() && (self.interpreter.mode == Mode::File || is_unfinished(&text)) {
                continue;
            }
            let whole = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
            for range in statements(whole) {
                match execute(&mut self.interpreter, &whole[range.clone()]) {
                    Ok(reply) => self.answer(reply)?,
                    Err(error) => self.complain_of_statement(&error, whole, range, position)?,
                }
                if self.has_ended {
                    break;
                }
            }
            position = position.after(&std::mem::take(&mut text));
            self.has_ended |= line.is_none();
        }
        Ok(())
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
        .run_statements(BufReader::new(script), Interpreter::execute_statement)
}

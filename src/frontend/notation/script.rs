//! Runs the statements of a stream, and reports their errors.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::lines::{Layout, is_question};
use super::reader::{Passage, Reader, with_positions};
use crate::frontend::session::input::{Oversized, capacity};
use crate::frontend::session::{Interpreter, Mode, Reply, Session};
use crate::frontend::span::{Error, Note, Position};

impl<W: Write> Session<W> {
    /// Runs the statements of `input`, which is in ordinary notation, each by a call of `execute`. That gets an
    /// error in place of a line that was meant to go on with the one above.
    pub fn run_statements(
        &mut self,
        input: impl Read,
        mut execute: impl FnMut(&mut Interpreter, Result<&str, Error>) -> Result<Reply, Error>,
    ) -> io::Result<()> {
        let (mut reader, mut layout) =
            (Reader::new(input, self.interpreter.mode), Layout::default());
        while !self.has_ended {
            let passage = reader.next(capacity(&self.interpreter.context.options));
            let Passage { text, position, statements } =
                match passage.map_err(io::Error::downcast::<Oversized>) {
                    Ok(Some(passage)) => passage,
                    Ok(None) => break,
                    Err(oversized) => return self.refuse(oversized?),
                };
            for (range, position) in with_positions(&text, position, statements) {
                let reply = execute(&mut self.interpreter, layout.take(&text, range.clone()));
                self.conclude_statement(reply, &text, range, position)?;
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

    /// Shows the notes on the statement at `range` of `text`, which starts at `position`, and then its reply. A file
    /// ends with an error, unless the statement is plainly a question.
    pub fn conclude_statement(
        &mut self,
        reply: Result<Reply, Error>,
        text: &str,
        range: Range<usize>,
        position: Position,
    ) -> io::Result<()> {
        let placed = |error: &Error| {
            error.placed(&text[range.clone()], position).replace(char::is_control, " ")
        };
        for Note(note) in std::mem::take(&mut self.interpreter.notes) {
            match self.interpreter.owns_standard_output {
                // Nothing depends on a note.
                true => _ = writeln!(io::stderr(), "note: {}", placed(&note)),
                false => log::warn!("{}", placed(&note)),
            }
        }
        let error = match reply {
            Ok(reply) => return self.answer(reply),
            Err(error) => error,
        };
        self.has_failed = true;
        self.has_ended |= self.interpreter.mode == Mode::File && !is_question(&text[range.clone()]);
        self.write_line(format!(
            "{}\nerror: {}",
            error.span.marked(text, range.start),
            placed(&error)
        ))
    }
}

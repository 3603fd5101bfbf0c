//! Runs the commands of a stream, and reports their errors.

mod library;

use std::io::{self, Read, Write};

use super::commands::is_query;
use super::lexer::head;
use super::reader::Reader;
use crate::frontend::print::sexpr;
use crate::frontend::session::input::{Oversized, capacity};
use crate::frontend::session::{Interpreter, Mode, Reply, Session};
use crate::frontend::span::{Error, Position};
use crate::solver::Options;

impl<W: Write> Session<W> {
    /// Runs the commands of `input`, each by a call of `step`, until one ends the session.
    pub fn run_commands(
        &mut self,
        input: impl Read,
        mut step: impl FnMut(&mut Self, &str, Position) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut reader = Reader::new(input);
        while !self.has_ended {
            reader.capacity = capacity(&self.interpreter.context.options);
            match reader.next().map_err(io::Error::downcast::<Oversized>) {
                Ok(Some((text, position))) => step(self, text, position)?,
                Ok(None) => break,
                Err(oversized) => self.fail(&oversized?.to_string(), false)?,
            }
        }
        Ok(())
    }

    /// Executes the command `text`, which starts at `position`, and answers it.
    pub fn step(&mut self, text: &str, position: Position) -> io::Result<()> {
        match self.execute(text) {
            Ok(reply) => self.answer(reply),
            Err(error) => self.complain(&error, text, position),
        }
    }

    pub fn execute(&mut self, text: &str) -> Result<Reply, Error> {
        let reply = self.interpreter.execute_command(text)?;
        self.switch_channel().map_err(|fault| head(text).error(fault))?;
        Ok(reply)
    }

    pub fn complain(&mut self, error: &Error, text: &str, position: Position) -> io::Result<()> {
        self.fail(&error.placed(text, position), is_query(head(text).of(text)))
    }

    fn fail(&mut self, message: &str, is_query: bool) -> io::Result<()> {
        self.has_failed = true;
        self.has_ended |= self.interpreter.mode == Mode::File
            && (!is_query || self.interpreter.has_promised_exit);
        // Clients read an error as one line.
        self.write_line(format!(
            "(error {})",
            sexpr::string(&message.replace(char::is_control, " "))
        ))
    }
}

/// Runs an SMT-LIB script as `nucad FILE` does, except that it cannot redirect its output.
///
/// Mistakes in the script are replies like any other; only reading and writing can fail.
///
/// ```
/// let script = "(declare-const x Real) (assert (< (* x x) 0)) (check-sat)";
/// let mut replies = Vec::new();
/// nucad::run_script(script.as_bytes(), &mut replies, nucad::Options::default())?;
/// assert_eq!(replies, b"unsat\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn run_script(script: impl Read, replies: impl Write, options: Options) -> io::Result<()> {
    Session::new(Interpreter::embedded(options), replies).run_commands(script, Session::step)
}

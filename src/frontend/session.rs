//! Feeds commands to an interpreter, and writes the replies to the chosen channel.

use std::fs::OpenOptions;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;

use super::lexer::head;
use super::span::Error;
use super::vocabulary::is_query;
use super::{Interpreter, Mode, Oversized, Position, Reader, Reply, Settings, infix, print};
use crate::budget::Interrupt;
use crate::solver::Options;

/// An interpreter with its output.
pub struct Session<W> {
    pub interpreter: Interpreter,
    standard_output: W,
    /// The name of the regular channel, and its writer unless that is `standard_output`.
    channel: (String, Option<Box<dyn Write>>),
    pub has_failed: bool,
    pub has_ended: bool,
}

impl<W: Write> Session<W> {
    pub fn new(interpreter: Interpreter, standard_output: W) -> Session<W> {
        let channel = (interpreter.settings.regular_channel.clone(), None);
        Session { interpreter, standard_output, channel, has_failed: false, has_ended: false }
    }

    /// Runs the commands of `input`, each by a call of `step`, until one ends the session.
    pub fn run(
        &mut self,
        input: impl Read,
        mut step: impl FnMut(&mut Self, &str, Position) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut reader = Reader::new(input);
        while !self.has_ended {
            reader.capacity = self.interpreter.context().options.memory.unwrap_or(usize::MAX);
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
        let reply = self.interpreter.execute(text)?;
        self.switch_channel().map_err(|fault| head(text).error(fault))?;
        Ok(reply)
    }

    /// Runs the statements of `input`, which is in ordinary notation, each by a call of `execute`.
    pub fn run_infix(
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
            if line.is_some()
                && (self.interpreter.mode == Mode::File || infix::is_unfinished(&text))
            {
                continue;
            }
            let whole = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
            for range in infix::statements(whole) {
                match execute(&mut self.interpreter, &whole[range.clone()]) {
                    Ok(reply) => self.answer(reply)?,
                    Err(error) => self.complain_infix(&error, whole, range, position)?,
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
    pub fn complain_infix(
        &mut self,
        error: &Error,
        text: &str,
        range: Range<usize>,
        position: Position,
    ) -> io::Result<()> {
        let Position { line, column } =
            position.after(&text[..range.start + error.span.start as usize]);
        self.has_failed = true;
        self.has_ended |=
            self.interpreter.mode == Mode::File && !infix::is_question(&text[range.clone()]);
        let message = error.message.replace(char::is_control, " ");
        self.write_line(format!(
            "{}\nerror: line {line} column {column}: {message}",
            error.span.marked(text, range.start)
        ))
    }

    pub fn answer(&mut self, reply: Reply) -> io::Result<()> {
        self.has_ended |= reply == Reply::Exit;
        match reply {
            Reply::Text(text) => self.write_line(text),
            Reply::Sent => Ok(()),
            _ if self.interpreter.settings.print_success => self.write_line("success".into()),
            _ => Ok(()),
        }
    }

    pub fn complain(&mut self, error: &Error, text: &str, position: Position) -> io::Result<()> {
        let Position { line, column } = position.after(&text[..error.span.start as usize]);
        self.fail(
            &format!("line {line} column {column}: {}", error.message),
            is_query(head(text).of(text)),
        )
    }

    fn fail(&mut self, message: &str, is_query: bool) -> io::Result<()> {
        self.has_failed = true;
        self.has_ended |= self.interpreter.mode == Mode::File
            && (!is_query || self.interpreter.has_promised_exit);
        // Clients read an error as one line.
        self.write_line(format!(
            "(error {})",
            print::string(&message.replace(char::is_control, " "))
        ))
    }

    pub fn write_line(&mut self, mut line: String) -> io::Result<()> {
        line.push('\n');
        let writer: &mut dyn Write = match &mut self.channel.1 {
            Some(writer) => writer,
            None => &mut self.standard_output,
        };
        writer.write_all(line.as_bytes())?;
        writer.flush()
    }

    /// Follows a change of `:regular-output-channel`, or undoes it.
    fn switch_channel(&mut self) -> Result<(), String> {
        let name = &mut self.interpreter.settings.regular_channel;
        if *name == self.channel.0 {
            return Ok(());
        }
        let name = std::mem::replace(name, self.channel.0.clone());
        let writer: Option<Box<dyn Write>> = match name.as_str() {
            "stdout" => None,
            _ if !self.interpreter.owns_standard_output => {
                return Err("the output of this script cannot be redirected".into());
            }
            "stderr" => Some(Box::new(io::stderr())),
            path => {
                let file = OpenOptions::new().append(true).create(true).open(path);
                Some(Box::new(file.map_err(|error| format!("cannot open {path}: {error}"))?))
            }
        };
        self.interpreter.settings.regular_channel = name.clone();
        self.channel = (name, writer);
        Ok(())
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
    let interpreter =
        Interpreter::new(options, Settings::default(), Mode::File, Interrupt::default());
    Session::new(interpreter, replies).run(script, Session::step)
}

/// The same for statements in ordinary notation, as in a file named `*.nucad`.
///
/// ```
/// let mut replies = Vec::new();
/// nucad::run_infix("eliminate exists x: x^2 = a".as_bytes(), &mut replies, nucad::Options::default())?;
/// assert_eq!(replies, "a ≥ 0\n".as_bytes());
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn run_infix(script: impl Read, replies: impl Write, options: Options) -> io::Result<()> {
    let interpreter =
        Interpreter::new(options, Settings::default(), Mode::File, Interrupt::default());
    Session::new(interpreter, replies).run_infix(BufReader::new(script), Interpreter::execute_infix)
}

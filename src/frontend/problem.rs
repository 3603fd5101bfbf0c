//! A script up to its first question, for the subcommands that do something other than answer it.

use std::io::{self, Read};

use super::notation::{self, Layout, Passage};
use super::print::{infix, sexpr};
use super::session::input::capacity;
use super::session::{Interpreter, Mode};
use super::smtlib::ast::Command;
use super::smtlib::commands::{is_query, is_search};
use super::smtlib::lexer::{head, normalize};
use super::smtlib::{Reader, parse};
use super::span::{Error, Position};
use crate::solver::{Context, Options};
use crate::term::TermId;

/// Options that concern only the replies of one run.
const OUTPUT_OPTIONS: [&str; 3] = [":print-success", ":regular-output-channel", ":dump-models"];

pub struct Problem {
    interpreter: Interpreter,
    /// The commands that state it, one on each line.
    pub statement: String,
    /// The formula of a `get-qe`, and its text. Otherwise the problem is that of the assertions.
    pub goal: Option<(TermId, String)>,
    /// The name of the command that asks the question, if there is one.
    pub question: Option<String>,
    /// Those on its statements in ordinary notation, each with its place.
    pub notes: Vec<String>,
}

impl Problem {
    /// Executes the commands before the first `check-sat`, `get-qe` or `apply`, except for other queries.
    pub fn read(input: impl Read, options: Options) -> io::Result<Problem> {
        let mut problem = Problem::new(options);
        let mut reader = Reader::new(input);
        reader.capacity = problem.capacity();
        while problem.question.is_none()
            && let Some((text, position)) = reader.next()?
            && head(text).of(text) != "exit"
        {
            problem.take(text).map_err(|error| placed(&error, text, position))?;
        }
        Ok(problem)
    }

    /// The same for a text in ordinary notation. The goal is the formula of its first question.
    pub fn read_notation(input: impl Read, options: Options) -> io::Result<Problem> {
        let mut problem = Problem::new(options);
        let (mut reader, mut layout) =
            (notation::Reader::new(input, Mode::File), Layout::default());
        while let Some(Passage { text, position, statements }) = reader.next(problem.capacity())? {
            for range in statements {
                let (before, own) = (&text[..range.start], &text[range.clone()]);
                let placed = |error| placed(&error, own, position.after(before));
                // The line after the question may have been meant as a part of it.
                let statement = layout.take(&text, range).map_err(placed)?;
                if problem.goal.is_some() {
                    return Ok(problem);
                }
                let subject = match problem.interpreter.errand(statement) {
                    Some(_) => problem.interpreter.execute_entry(statement).map(|_| None),
                    None => problem.interpreter.subject(statement),
                };
                problem.goal = subject.map_err(placed)?.map(|term| (term, statement.into()));
                let notes = problem.interpreter.notes.drain(..);
                problem.notes.extend(notes.map(|note| note.0.placed(own, position.after(before))));
            }
        }
        Ok(problem)
    }

    fn new(options: Options) -> Problem {
        let interpreter = Interpreter::embedded(options);
        Problem {
            interpreter,
            statement: String::new(),
            goal: None,
            question: None,
            notes: Vec::new(),
        }
    }

    fn capacity(&self) -> usize {
        capacity(&self.interpreter.context.options)
    }

    fn take(&mut self, text: &str) -> Result<(), Error> {
        let name = head(text).of(text);
        if is_search(name) {
            self.question = Some(name.into());
            self.goal = self.argument(text)?;
        } else if !is_query(name) && name != "set-info" {
            self.interpreter.execute_command(text)?;
            if name != "set-option" || !OUTPUT_OPTIONS.iter().any(|option| text.contains(option)) {
                self.statement.extend([&normalize(text), "\n"]);
            }
        }
        Ok(())
    }

    /// The formula of a `get-qe` command.
    fn argument(&mut self, text: &str) -> Result<Option<(TermId, String)>, Error> {
        let (Command::GetQe(formula), source) = parse(text)? else { return Ok(None) };
        let term = self.interpreter.elaborator(&source).formula(&formula)?;
        Ok(Some((term, normalize(formula.span.of(text)))))
    }

    /// A further formula over the same names: in ordinary notation, or an SMT-LIB term if `may_be_smtlib`.
    /// It comes with its text in ordinary notation.
    pub fn formula(&mut self, text: &str, may_be_smtlib: bool) -> Result<(TermId, String), String> {
        let command = format!("(get-qe {text}\n)");
        if may_be_smtlib && parse(&command).is_ok() {
            let term = self.goal_of(&command)?;
            return Ok((term, self.infix(term)));
        }
        let [range] = &notation::statements(text)[..] else {
            return Err("expected one formula".into());
        };
        let (before, statement) = (&text[..range.start], &text[range.clone()]);
        let subject = self.interpreter.subject(statement);
        let subject =
            subject.map_err(|error| error.placed(statement, Position::START.after(before)))?;
        self.notes.extend(self.interpreter.notes.drain(..).map(|note| note.0.message));
        Ok((subject.ok_or("expected a formula")?, statement.into()))
    }

    /// Nothing if the text would be too long.
    pub fn infix(&self, term: TermId) -> String {
        infix::term(&self.interpreter.context.terms, term).unwrap_or_default()
    }

    /// The formula that gives a constant the value of an SMT-LIB term.
    pub fn equation(&mut self, name: &str, value: &str) -> Result<TermId, String> {
        self.goal_of(&format!("(get-qe (= {} {value}))", sexpr::symbol(name)))
    }

    fn goal_of(&mut self, command: &str) -> Result<TermId, String> {
        let found = self.argument(command).map_err(|error| error.message)?;
        found.map(|(term, _)| term).ok_or_else(|| "expected a term".into())
    }

    pub fn context(&mut self) -> &mut Context {
        &mut self.interpreter.context
    }
}

/// An error in `text`, which starts at `position`.
fn placed(error: &Error, text: &str, position: Position) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, error.placed(text, position))
}

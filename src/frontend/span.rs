//! Places in the text of a command, and errors at them.

use std::fmt::Display;

use crate::budget::spend;
use crate::term::Reason;

/// A range of bytes in the text of a command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    /// The symbol at this place, without its bars.
    pub fn symbol(self, text: &str) -> &str {
        let written = self.of(text);
        written.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(written)
    }

    /// Whether the S-expression at this place is a symbol.
    pub fn is_symbol(self, text: &str) -> bool {
        !self.of(text).starts_with(|first| matches!(first, '(' | '"' | '#' | ':' | '0'..='9'))
    }

    /// The text at this place in quotes, cut short to suit a message.
    pub fn excerpt(self, text: &str) -> String {
        const LONGEST: usize = 60;
        let written = self.of(text);
        match written.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("'{}...'", &written[..end]),
            None => format!("'{written}'"),
        }
    }

    /// The line of `text` that holds this place, which counts from `offset`, with carets beneath it. A long line is cut.
    pub fn marked(self, text: &str, offset: usize) -> String {
        const CONTEXT: usize = 100;
        let (before, after) = text.split_at(offset + self.start as usize);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let before = &before[before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at)..];
        let after: String =
            after.lines().next().unwrap_or_default().chars().take(CONTEXT).collect();
        let length = self.of(&text[offset..]).chars().count().min(after.chars().count());
        let indent = before.replace(|character| character != '\t', " ");
        format!("  {before}{after}\n  {indent}{}", "^".repeat(length.max(1)))
    }

    pub fn error(self, message: impl Display) -> Error {
        Error { span: self, message: message.to_string(), is_unsupported: false }
    }

    pub fn note(self, message: impl Display) -> Note {
        Note(self.error(message))
    }

    /// From this place to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    /// Counts `work` for reading the text at this place, which may run out of memory.
    pub fn spend(self, work: usize) -> Result<(), Error> {
        spend(work).map_err(|stop| {
            self.error(format!("the command could not be read: {}", Reason::from(stop)))
        })
    }

    /// An error for what is well-formed, but beyond the solver.
    pub fn unsupported(self, message: impl Display) -> Error {
        Error { is_unsupported: true, ..self.error(message) }
    }
}

/// What is wrong with a command, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub span: Span,
    pub message: String,
    pub is_unsupported: bool,
}

/// A doubt whether a statement was read as it was meant. It changes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note(pub Error);

/// A place in the input. Both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// The place after `text`, if that starts here.
    pub fn after(self, text: &str) -> Position {
        match text.rsplit_once('\n') {
            None => Position { column: self.column + text.chars().count(), ..self },
            Some((lines, last)) => {
                let line = self.line + 1 + lines.bytes().filter(|&byte| byte == b'\n').count();
                Position { line, column: 1 + last.chars().count() }
            }
        }
    }
}

impl Error {
    /// The message after its line and column, for an error in a `text` that starts at `position`.
    pub fn placed(&self, text: &str, position: Position) -> String {
        let Position { line, column } = position.after(&text[..self.span.start as usize]);
        format!("line {line} column {column}: {}", self.message)
    }
}

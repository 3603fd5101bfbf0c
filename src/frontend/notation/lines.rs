//! Cuts a text into statements.

use std::ops::Range;

use super::lexer::{STATEMENTS, Token, first_token, gap};
use super::phrasing::{QUESTIONS, continues_a_line};
use crate::frontend::names::spelling::look_up;
use crate::frontend::span::{Error, Span};

/// Finds the statements in a text that grows by whole lines. A statement ends at a semicolon, or with a line
/// unless that leaves a parenthesis open or ends in an operator.
#[derive(Debug, Default)]
pub struct Splitter {
    offset: usize,
    depth: usize,
    goes_on: bool,
    current: Option<Range<usize>>,
    found: Vec<Range<usize>>,
}

/// Whether a later line may still close a name in backticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenName {
    Waits,
    IsError,
}

impl Splitter {
    pub fn scan(&mut self, text: &str, open_name: OpenName) {
        self.scan_for(usize::MAX, text, open_name);
    }

    /// Stops once it has found `count` statements.
    fn scan_for(&mut self, count: usize, text: &str, open_name: OpenName) {
        self.offset += gap(&text[self.offset..]);
        while let Some(first) =
            text[self.offset..].chars().next().filter(|_| self.found.len() < count)
        {
            let at = self.offset;
            let (token, length) = match first_token(&text[at..]) {
                None if first == '`' && open_name == OpenName::Waits => return,
                token => token.unwrap_or((Token::Name, first.len_utf8())),
            };
            self.depth = (self.depth + usize::from(token == Token::Open))
                .saturating_sub(usize::from(token == Token::Close));
            if token != Token::Skip {
                let is_mark = matches!(token, Token::Dot | Token::Percent | Token::Bang);
                self.goes_on = self.depth > 0 || !(token.ends_operand() || is_mark);
            }
            if first != ';' {
                self.current.get_or_insert(at..at).end = at + length;
            }
            let between = &text[at + length..][..gap(&text[at + length..])];
            if first == ';' || (between.contains('\n') && !self.goes_on) {
                self.found.extend(self.current.take());
                (self.depth, self.goes_on) = (0, false);
            }
            self.offset += length + between.len();
        }
    }

    /// Whether the scan of `text` has stopped at a backtick that is not closed.
    pub fn is_in_name(&self, text: &str) -> bool {
        self.offset < text.len()
    }

    /// Whether the last statement would go on in another line.
    pub fn goes_on(&self) -> bool {
        self.goes_on
    }

    pub fn finish(mut self) -> Vec<Range<usize>> {
        self.found.extend(self.current);
        self.found
    }

    fn over(text: &str) -> Splitter {
        let mut splitter = Splitter::default();
        splitter.scan(text, OpenName::IsError);
        splitter
    }
}

pub fn statements(text: &str) -> Vec<Range<usize>> {
    Splitter::over(text).finish()
}

pub fn first_statement(text: &str) -> Option<Range<usize>> {
    let mut splitter = Splitter::default();
    splitter.scan_for(1, text, OpenName::IsError);
    splitter.finish().pop()
}

pub fn is_unfinished(text: &str) -> bool {
    Splitter::over(text).goes_on()
}

/// Whether a statement starts with a word that asks something, so that a script may go on without it.
pub fn is_question(statement: &str) -> bool {
    let word = statement[..first_token(statement).map_or(0, |token| token.1)].to_lowercase();
    matches!(
        look_up(STATEMENTS, &word),
        Some(
            Token::Eliminate
                | Token::Simplify
                | Token::Find
                | Token::Optimize(_)
                | Token::Prove
                | Token::Solve
        )
    ) || look_up(QUESTIONS, &word).is_some()
}

/// Finds lines that were meant to go on with the statement above, which has ended with its line.
#[derive(Debug, Default)]
pub struct Layout {
    /// The indentation of the line above, if its statement could go on.
    above: Option<usize>,
}

impl Layout {
    /// The next statement, which is at `range` of a `text` of whole lines.
    pub fn take<'s>(&mut self, text: &'s str, range: Range<usize>) -> Result<&'s str, Error> {
        let (before, statement, after) =
            (&text[..range.start], &text[range.clone()], &text[range.end..]);
        let margin = before.trim_end_matches([' ', '\t']);
        let indentation = before.len() - margin.len();
        let is_first = margin.is_empty() || margin.ends_with('\n');
        let (first, length) = first_token(statement).unwrap_or((Token::Name, 0));
        let has_term = !matches!(
            look_up(STATEMENTS, &statement[..length]),
            Some(Token::Declare(_) | Token::Command(_))
        );
        let is_open = has_term && !after[gap(after)..].starts_with(';');
        let own = if is_first { indentation } else { self.above.unwrap_or(0) };
        match std::mem::replace(&mut self.above, is_open.then_some(own)) {
            Some(above)
                if is_first
                    && (continues_a_line(statement)
                        || (first == Token::Minus && indentation > above)) =>
            {
                let span = Span { start: 0, end: length as u32 };
                Err(span.error(format!(
                    "the statement above has ended with its line; to go on, end that line with {}, or open a parenthesis",
                    span.excerpt(statement)
                )))
            }
            _ => Ok(statement),
        }
    }
}

//! Cuts a text into statements.

use std::ops::Range;

use super::lexer::{STATEMENTS, Token, ends_operand, first_token, gap, look_up};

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
        self.offset += gap(&text[self.offset..]);
        while let Some(first) = text[self.offset..].chars().next() {
            let at = self.offset;
            let (token, length) = match first_token(&text[at..]) {
                None if first == '`' && open_name == OpenName::Waits => return,
                token => token.unwrap_or((Token::Name, first.len_utf8())),
            };
            self.depth = (self.depth + usize::from(token == Token::Open))
                .saturating_sub(usize::from(token == Token::Close));
            self.goes_on = self.depth > 0 || !(ends_operand(token) || token == Token::OpenBar);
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

pub fn is_unfinished(text: &str) -> bool {
    Splitter::over(text).goes_on()
}

/// Whether a statement starts with a word that asks something, so that a script may go on without it.
pub fn is_question(statement: &str) -> bool {
    let word = &statement[..first_token(statement).map_or(0, |token| token.1)];
    matches!(
        look_up(STATEMENTS, word),
        Some(Token::Eliminate | Token::Find | Token::Optimize(_) | Token::Prove | Token::Solve)
    )
}

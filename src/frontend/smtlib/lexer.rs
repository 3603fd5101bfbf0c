//! Cuts the text of a command into tokens.

use super::commands::{COMMANDS, find_command, special_form};
use super::token::{CommandName, Token};
use crate::frontend::names::spelling::{is_number, is_symbol_byte};
use crate::frontend::names::suggestion;
use crate::frontend::span::{Error, Span};

/// Yields each token between its two offsets. The text is shorter than 4 GB.
#[derive(Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    /// How many tokens there have been, and whether the last one was an opening parenthesis.
    count: usize,
    is_head: bool,
    /// Whether a colon ends a symbol, and `match` and `lambda` are reserved, as the standard has it.
    is_strict: bool,
    /// Whether the command sets an option. Its value may have commas, as that of a flag has.
    sets_option: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, offset: 0, count: 0, is_head: false, is_strict: false, sets_option: false }
    }

    /// Reads a part of a command.
    pub fn within(text: &'a str, span: Span) -> Lexer<'a> {
        Lexer { offset: span.start as usize, count: 2, ..Lexer::new(&text[..span.end as usize]) }
    }

    pub fn strict(self) -> Lexer<'a> {
        Lexer { is_strict: true, ..self }
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.offset +=
            self.text.as_bytes()[self.offset..].iter().take_while(|&&byte| test(byte)).count();
    }

    /// Moves past the next `delimiter`, if there is one.
    fn skip_past(&mut self, delimiter: u8) -> bool {
        self.skip_while(|byte| byte != delimiter);
        let is_found = self.offset < self.text.len();
        self.offset += usize::from(is_found);
        is_found
    }

    /// The token whose first byte, at `start`, has been passed.
    fn token(&mut self, start: usize, first: u8) -> Result<Token, &'static str> {
        match first {
            b'(' => Ok(Token::Open),
            b')' => Ok(Token::Close),
            b'|' if self.skip_past(b'|') => Ok(Token::Symbol),
            b'|' => Err("this quoted symbol has no closing bar"),
            b'"' => self.string(),
            _ if is_symbol_byte(first) => {
                let takes_colon = !self.is_strict && self.count != 1;
                let takes_comma = self.sets_option && self.count == 3;
                self.skip_while(|byte| match byte {
                    b':' => takes_colon,
                    b',' => takes_comma,
                    _ => is_symbol_byte(byte),
                });
                self.word(&self.text[start..self.offset], first)
            }
            _ => Err("this character cannot stand outside quotes and comments"),
        }
    }

    fn string(&mut self) -> Result<Token, &'static str> {
        while self.skip_past(b'"') {
            if !self.text[self.offset..].starts_with('"') {
                return Ok(Token::String);
            }
            self.offset += 1;
        }
        Err("this string has no closing quote")
    }

    fn word(&self, word: &str, first: u8) -> Result<Token, &'static str> {
        Ok(match first {
            b'0'..=b'9' if is_number(word) => Token::Number,
            b'0'..=b'9' => {
                return Err(
                    "a number is written like 12, 0.5 or 1e-3, and no symbol starts with a digit",
                );
            }
            b':' => Token::Keyword,
            b'#' => Token::BitLiteral,
            _ if !self.is_head => Token::Symbol,
            _ if self.count == 1 => find_command(word).map_or(Token::Symbol, |entry| entry.token),
            _ if self.is_strict && matches!(word, "match" | "lambda") => Token::ForeignBinder,
            _ => special_form(word).unwrap_or(Token::Symbol),
        })
    }

    /// The tokens up to the first fault, with their places.
    pub fn spans(self) -> impl Iterator<Item = (Token, Span)> {
        self.map_while(Result::ok).map(|(start, token, end)| (token, Span { start, end }))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<(u32, Token, u32), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.skip_while(|byte| byte.is_ascii_whitespace());
            let start = self.offset;
            let first = *self.text.as_bytes().get(start)?;
            self.offset += 1;
            if first == b';' {
                self.skip_past(b'\n');
                continue;
            }
            let token = self.token(start, first);
            self.sets_option |= token == Ok(Token::Command(CommandName::SetOption));
            self.count += 1;
            self.is_head = first == b'(';
            let span = Span { start: start as u32, end: self.offset as u32 };
            return Some(
                token.map(|token| (span.start, token, span.end)).map_err(|fault| span.error(fault)),
            );
        }
    }
}

/// The first word of a command, and its place.
pub fn head(text: &str) -> Span {
    Lexer::new(text).spans().nth(1).map(|(_, span)| span).unwrap_or_default()
}

/// The elements of the list at this place, or `None` if it is no list.
pub fn items(text: &str, list: Span) -> Option<Vec<Span>> {
    let mut tokens = Lexer::within(text, list).spans();
    tokens.next().filter(|(token, _)| *token == Token::Open)?;
    let (mut items, mut depth) = (Vec::<Span>::new(), 0_usize);
    for (token, span) in tokens {
        match items.last_mut() {
            Some(last) if depth > 0 => last.end = span.end,
            _ if token == Token::Close => break,
            _ => items.push(span),
        }
        depth = depth + usize::from(token == Token::Open) - usize::from(token == Token::Close);
    }
    Some(items)
}

/// The same tokens on one line, without comments.
pub fn normalize(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    let mut previous = Token::Open;
    for (token, span) in Lexer::new(text).spans() {
        if previous != Token::Open && token != Token::Close {
            line.push(' ');
        }
        line.push_str(span.of(text));
        previous = token;
    }
    line
}

/// Whether an entry at the prompt starts with a comment or a command of SMT-LIB, be it misspelt.
pub fn is_smtlib(entry: &str) -> bool {
    let entry = entry.trim_start();
    let is_command = |word: &str| {
        find_command(word).is_some()
            || ["get-", "set-", "declare-", "define-", "check-"]
                .iter()
                .any(|start| word.starts_with(start))
            || (word.len() > 3
                && !suggestion(word, COMMANDS.iter().map(|entry| entry.name)).is_empty())
    };
    entry.starts_with(';') || (entry.starts_with('(') && is_command(head(entry).of(entry)))
}

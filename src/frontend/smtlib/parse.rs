//! Runs the generated parser on one command, and words its errors.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::ast::{Command, Node, Source};
use super::commands::find_command;
use super::lexer::{Lexer, head};
use super::token::Token;
use crate::frontend::span::{Error, Span};

lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/smtlib.rs"
);

/// Parses a text that holds exactly one command.
pub fn parse(text: &str) -> Result<(Command, Source<'_>), Error> {
    if u32::try_from(text.len()).is_err() {
        return Err(Span::default().error("a command exceeds the limit of 4 GB"));
    }
    // Scripts have names like `a:b` and `lambda`, so the standard's reading is only the second try.
    let (command, arena) = command(text, Lexer::new(text))
        .or_else(|error| command(text, Lexer::new(text).strict()).map_err(|_| error))?;
    Ok((command, Source { text, arena }))
}

fn command(text: &str, lexer: Lexer) -> Result<(Command, Vec<Node>), Error> {
    let mut arena = Vec::new();
    let name = head(text);
    let tokens = lexer.map(|token| name.spend(5).and(token));
    match grammar::ScriptParser::new().parse(&mut arena, tokens) {
        Ok(command) => Ok((*command, arena)),
        Err(error) => Err(explain(text, error)),
    }
}

/// Parses the terms at this place of a command, and counts them.
pub(super) fn parse_terms(text: &str, span: Span) -> Option<(Vec<Node>, u32)> {
    let mut arena = Vec::new();
    let count = grammar::TermsParser::new().parse(&mut arena, Lexer::within(text, span)).ok()?;
    Some((arena, count))
}

fn explain(text: &str, error: ParseError<u32, Token, Error>) -> Error {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span { start, end }, expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (Span { start, end }, Vec::new()),
        ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. } => {
            return Span { start: 0, end: 1 }
                .error("the input ends before this parenthesis is closed");
        }
    };
    let usage = match find_command(head(text).of(text)) {
        Some(entry) => format!("; the form is {}", entry.usage()),
        None => String::new(),
    };
    let expected =
        if span.start == 0 { "'(' to start a command".into() } else { describe(&expected) };
    span.error(format!("expected {expected}, but found {}{usage}", span.excerpt(text)))
}

/// Names the terminals that the parser was ready for.
fn describe(terminals: &[String]) -> String {
    let accepts = |name: &str| terminals.iter().any(|terminal| terminal.trim_matches('"') == name);
    let mut names = match () {
        () if accepts("assert") => vec!["a command"],
        () if accepts("let") => vec!["a function"],
        () if accepts("literal") => vec!["a term"],
        () => {
            let kinds = [
                ("symbol", "a symbol"),
                ("keyword", "a keyword"),
                ("number", "a numeral"),
                ("string", "a string"),
                ("(", "'('"),
            ];
            kinds
                .into_iter()
                .filter(|(terminal, _)| accepts(terminal))
                .map(|(_, name)| name)
                .collect()
        }
    };
    if accepts(")") {
        names.push("')'");
    }
    if names.is_empty() { "nothing more".into() } else { names.join(" or ") }
}

//! Runs the generated parser, and words its errors.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::languages::refuse_foreign;
use super::lexer::{STATEMENTS, Token};
use super::phrasing::{Lexeme, Phrased, phrase};
use super::style::Style;
use super::syntax::{Arena, NodeId, Statement};
use crate::frontend::names::suggestion;
use crate::frontend::names::symbols::Symbols;
use crate::frontend::span::{Error, Note, Span};
use crate::term::Terms;

lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/infix.rs"
);

type Tokens<'a> = &'a mut dyn Iterator<Item = Result<(u32, Token, u32), Error>>;

/// The nodes of a text, and what else reading it has shown.
pub struct Parsed<'s> {
    pub text: &'s str,
    pub arena: Arena,
    pub style: Style,
    pub notes: Vec<Note>,
}

pub fn statement<'s>(
    text: &'s str,
    symbols: &Symbols,
    terms: &Terms,
) -> Result<(Statement, Parsed<'s>), Error> {
    parse(text, symbols, terms, true, |arena, tokens| {
        grammar::StatementParser::new().parse(arena, tokens)
    })
}

pub fn term<'s>(
    text: &'s str,
    symbols: &Symbols,
    terms: &Terms,
) -> Result<(NodeId, Parsed<'s>), Error> {
    parse(text, symbols, terms, false, |arena, tokens| {
        grammar::PrintedParser::new().parse(arena, tokens)
    })
}

fn parse<'s, T>(
    text: &'s str,
    symbols: &Symbols,
    terms: &Terms,
    is_statement: bool,
    parser: impl FnOnce(&mut Arena, Tokens) -> Result<T, ParseError<u32, Token, Error>>,
) -> Result<(T, Parsed<'s>), Error> {
    if u32::try_from(text.len()).is_err() {
        return Err(Span::default().error("a statement exceeds the limit of 4 GB"));
    }
    refuse_foreign(text, symbols)?;
    let Phrased { tokens, style, notes } = phrase(text, symbols, terms, is_statement)?;
    let mut arena = Arena::default();
    // A misspelt first word would be read as a factor.
    if let [(Token::Name, first), (Token::Name | Token::Quantifier(_) | Token::Number, _), ..] =
        tokens[..]
        && is_statement
        && first.of(text).len() > 3
        && symbols.terms.get(first.of(text)).is_none()
    {
        let hint = suggestion(first.of(text), STATEMENTS.iter().flat_map(|row| row.0.split(' ')));
        if !hint.is_empty() {
            return Err(first.error(format!("unknown statement {}{hint}", first.excerpt(text))));
        }
    }
    let locate = |&(token, span): &Lexeme| span.spend(5).map(|()| (span.start, token, span.end));
    match parser(&mut arena, &mut tokens.iter().map(locate)) {
        Ok(root) => Ok((root, Parsed { text, arena, style, notes })),
        Err(error) => Err(explain(text, &tokens, error)),
    }
}

fn explain(text: &str, tokens: &[Lexeme], error: ParseError<u32, Token, Error>) -> Error {
    let ((start, token, end), expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. } => {
            let mut open = Vec::new();
            for &(token, span) in tokens {
                match token {
                    Token::Open | Token::OpenBar | Token::Interval(_) | Token::Members => {
                        open.push(span)
                    }
                    Token::Close | Token::CloseBar => _ = open.pop(),
                    _ => {}
                }
            }
            return match (open.last(), tokens.last()) {
                (Some(span), _) => span.error(format!("this {} is not closed", span.excerpt(text))),
                (_, Some((_, last))) => {
                    last.error(format!("something must follow {}", last.excerpt(text)))
                }
                _ => Span::default().error("expected a term"),
            };
        }
    };
    let (span, expects) = (Span { start, end }, |what: &str| {
        expected.iter().any(|one| one.trim_matches('"') == what)
    });
    let hint = match token {
        Token::Infinity => "; infinity can only end an interval, as in 'x in [0, ∞)'",
        Token::Percent => "; it is the last result if there is one, or a remainder as in 'n % 2'",
        Token::Bang => "; there is no factorial, and '≠' is written '!='",
        _ if expects("number") => "; expected a term",
        Token::Define => "; only 'let NAME := …' defines a name",
        Token::For => {
            "; unknowns are named after 'solve', 'count', 'find', 'components' or an optimum"
        }
        Token::Where => {
            "; one condition may follow a question, or bound names as in 'forall x where x > 0: …'"
        }
        _ if expects("define") => "; expected '='",
        _ if expects(":") && !expects("+") => "; expected a name or ':'",
        Token::Number => "; write '*' before a number",
        Token::Implies | Token::Iff | Token::Comma
            if tokens.iter().any(|of| of.0 == Token::Comma) =>
        {
            "; beside an arrow, write 'and' for a comma"
        }
        _ => "",
    };
    span.error(format!("unexpected {}{hint}", span.excerpt(text)))
}

//! Runs the generated parser, and words its errors.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::lexer::{STATEMENTS, Token, tokens};
use super::syntax::{Arena, NodeId, Statement};
use crate::frontend::names::suggestion;
use crate::frontend::names::symbols::Symbols;
use crate::frontend::span::{Error, Span};

lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/infix.rs"
);

type Tokens<'a> = &'a mut dyn Iterator<Item = Result<(u32, Token, u32), Error>>;

pub fn statement(text: &str, symbols: &Symbols) -> Result<(Statement, Arena), Error> {
    parse(text, symbols, true, |arena, tokens| grammar::StatementParser::new().parse(arena, tokens))
}

pub fn term(text: &str, symbols: &Symbols) -> Result<(NodeId, Arena), Error> {
    parse(text, symbols, false, |arena, tokens| grammar::PrintedParser::new().parse(arena, tokens))
}

fn parse<T>(
    text: &str,
    symbols: &Symbols,
    is_statement: bool,
    parser: impl FnOnce(&mut Arena, Tokens) -> Result<T, ParseError<u32, Token, Error>>,
) -> Result<(T, Arena), Error> {
    if u32::try_from(text.len()).is_err() {
        return Err(Span::default().error("a statement exceeds the limit of 4 GB"));
    }
    let (tokens, mut arena) = (tokens(text, symbols, is_statement)?, Arena::default());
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
    let locate =
        |&(token, span): &(Token, Span)| span.spend(5).map(|()| (span.start, token, span.end));
    match parser(&mut arena, &mut tokens.iter().map(locate)) {
        Ok(parsed) => Ok((parsed, arena)),
        Err(error) => Err(explain(text, &tokens, error)),
    }
}

fn explain(text: &str, tokens: &[(Token, Span)], error: ParseError<u32, Token, Error>) -> Error {
    let ((start, token, end), expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. } => {
            let mut open = Vec::new();
            for &(token, span) in tokens {
                match token {
                    Token::Open | Token::OpenBar => open.push(span),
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
        _ if expects("number") => "; expected a term",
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

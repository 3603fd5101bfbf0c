//! Cuts a text into statements.

use std::ops::Range;

use super::lexer::{STATEMENTS, Token, ends_operand, first_token, gap, look_up};

/// A statement ends at a semicolon, or with a line unless that leaves a parenthesis open or ends in an operator.
pub fn statements(text: &str) -> Vec<Range<usize>> {
    scan(text).0
}

/// Whether the last statement would go on in another line.
pub fn is_unfinished(text: &str) -> bool {
    scan(text).1
}

fn scan(text: &str) -> (Vec<Range<usize>>, bool) {
    let (mut found, mut current) = (Vec::new(), None::<Range<usize>>);
    let (mut at, mut depth, mut goes_on) = (gap(text), 0usize, false);
    while let Some(first) = text[at..].chars().next() {
        let (token, length) = first_token(&text[at..]).unwrap_or((Token::Name, first.len_utf8()));
        depth = (depth + usize::from(token == Token::Open))
            .saturating_sub(usize::from(token == Token::Close));
        goes_on = depth > 0 || !(ends_operand(token) || token == Token::OpenBar);
        if first != ';' {
            current.get_or_insert(at..at).end = at + length;
        }
        let between = &text[at + length..][..gap(&text[at + length..])];
        if first == ';' || (between.contains('\n') && !goes_on) {
            found.extend(current.take());
            (depth, goes_on) = (0, false);
        }
        at += length + between.len();
    }
    found.extend(current);
    (found, goes_on)
}

/// Whether a statement starts with a word that asks something, so that a script may go on without it.
pub fn is_question(statement: &str) -> bool {
    let word = &statement[..first_token(statement).map_or(0, |token| token.1)];
    matches!(
        look_up(STATEMENTS, word),
        Some(Token::Eliminate | Token::Find | Token::Optimize(_) | Token::Prove | Token::Solve)
    )
}

//! The tokens of a statement. Their context settles what bars, commas and names of functions mean.

use rustc_hash::FxHashSet;

use super::syntax::Command;
use crate::algebra::SignSet;
use crate::frontend::names::builtins::{extra_constant, function_names, infix_function};
use crate::frontend::names::spelling::{SUPERSCRIPTS, is_name_part};
use crate::frontend::names::suggestion;
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::span::{Error, Span};
use crate::solver::Direction;
use crate::term::{Quantifier, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Number,
    Superscript,
    /// A name before its arguments in parentheses.
    Function,
    /// A function before one factor, as in `√2`.
    Prefix,
    Relation(SignSet),
    Quantifier(Quantifier),
    Open,
    Close,
    OpenBar,
    CloseBar,
    Comma,
    /// A comma between arguments.
    NextArgument,
    Colon,
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Not,
    And,
    Or,
    Xor,
    Implies,
    Iff,
    If,
    Any,
    Unless,
    For,
    Where,
    Assume,
    Declare(Sort),
    Eliminate,
    Find,
    Let,
    /// The `=` of a `let`.
    Define,
    Optimize(Direction),
    Prove,
    Solve,
    Command(Command),
}

/// The spellings of each sign and reserved word.
const SPELLINGS: &[(&str, Token)] = &[
    ("( [", Token::Open),
    (") ]", Token::Close),
    ("|", Token::OpenBar),
    (",", Token::Comma),
    (":", Token::Colon),
    ("+", Token::Plus),
    ("- −", Token::Minus),
    ("* × · ⋅", Token::Times),
    ("/ ÷", Token::Over),
    ("^ **", Token::Caret),
    ("√", Token::Prefix),
    ("<", Token::Relation(SignSet::NEGATIVE)),
    ("<= ≤", Token::Relation(SignSet::NONPOSITIVE)),
    (">", Token::Relation(SignSet::POSITIVE)),
    (">= ≥", Token::Relation(SignSet::NONNEGATIVE)),
    ("= ==", Token::Relation(SignSet::ZERO)),
    ("!= <> ≠", Token::Relation(SignSet::NONZERO)),
    ("not ¬ ~", Token::Not),
    ("and ∧ & &&", Token::And),
    ("or ∨", Token::Or),
    ("xor", Token::Xor),
    ("implies => ==> -> → ⇒", Token::Implies),
    ("iff <=> <-> ↔ ⇔", Token::Iff),
    ("exists ∃", Token::Quantifier(Quantifier::Exists)),
    ("forall ∀", Token::Quantifier(Quantifier::Forall)),
    ("if", Token::If),
    ("any", Token::Any),
    ("unless", Token::Unless),
    ("for", Token::For),
    ("where", Token::Where),
];

/// The same for the words that are special only at the start.
pub const STATEMENTS: &[(&str, Token)] = &[
    ("eliminate simplify", Token::Eliminate),
    ("prove", Token::Prove),
    ("find", Token::Find),
    ("solve", Token::Solve),
    ("minimize minimise", Token::Optimize(Direction::Minimize)),
    ("maximize maximise", Token::Optimize(Direction::Maximize)),
    ("assume", Token::Assume),
    ("let", Token::Let),
    ("real", Token::Declare(Sort::Real)),
    ("integer", Token::Declare(Sort::Int)),
    ("boolean", Token::Declare(Sort::Bool)),
    ("push", Token::Command(Command::Push)),
    ("pop", Token::Command(Command::Pop)),
    ("reset", Token::Command(Command::Reset)),
    ("help", Token::Command(Command::Help)),
    ("exit quit", Token::Command(Command::Exit)),
];

pub fn look_up(table: &[(&str, Token)], text: &str) -> Option<Token> {
    table.iter().find(|(spellings, _)| spellings.split(' ').any(|one| one == text)).map(|row| row.1)
}

/// The name at a place, without its backticks.
pub fn name(span: Span, text: &str) -> &str {
    span.of(text).trim_matches('`')
}

/// The token at the start of `rest` and its length, whatever its context.
pub fn first_token(rest: &str) -> Option<(Token, usize)> {
    let run = |from: usize, test: fn(char) -> bool| {
        rest[from..].find(|next| !test(next)).map_or(rest.len(), |at| from + at)
    };
    let digits = |from| run(from, |next| next.is_ascii_digit());
    let first = rest.chars().next()?;
    if first.is_ascii_digit() || (first == '.' && digits(1) > 1) {
        let mut end = digits(0);
        if rest[end..].starts_with('.') && digits(end + 1) > end + 1 {
            end = digits(end + 1);
        }
        let exponent = ["e-", "e+", "e", "E-", "E+", "E"]
            .into_iter()
            .find(|mark| rest[end..].starts_with(mark));
        let start = exponent.map(|mark| end + mark.len()).filter(|&start| digits(start) > start);
        return Some((Token::Number, start.map_or(end, digits)));
    }
    match first {
        '`' => Some((Token::Name, rest[1..].find('`')? + 2)),
        _ if SUPERSCRIPTS.contains(first) => {
            Some((Token::Superscript, run(0, |next| SUPERSCRIPTS.contains(next))))
        }
        _ if first.is_alphabetic() || first == '_' => {
            let end = run(0, is_name_part);
            Some((look_up(SPELLINGS, &rest[..end]).unwrap_or(Token::Name), end))
        }
        _ => (1..=3).rev().find_map(|end| Some((look_up(SPELLINGS, rest.get(..end)?)?, end))),
    }
}

/// The length of the white space and comments at the start.
pub fn gap(text: &str) -> usize {
    let mut rest = text.trim_start();
    while rest.starts_with('#') {
        rest = rest.trim_start_matches(|next| next != '\n').trim_start();
    }
    text.len() - rest.len()
}

pub fn ends_operand(token: Token) -> bool {
    matches!(
        token,
        Token::Name | Token::Number | Token::Superscript | Token::Close | Token::CloseBar
    )
}

pub fn tokens(
    text: &str,
    symbols: &Symbols,
    is_statement: bool,
) -> Result<Vec<(Token, Span)>, Error> {
    let (mut found, mut at) = (Vec::new(), gap(text));
    while let Some(first) = text[at..].chars().next() {
        let span = |length: usize| Span { start: at as u32, end: (at + length) as u32 };
        let (token, length) = first_token(&text[at..]).ok_or_else(|| match first {
            '`' => span(1).error("this backtick is not closed"),
            _ => span(first.len_utf8()).error(format!("unexpected character {first:?}")),
        })?;
        span(length).spend(5)?;
        found.push((token, span(length)));
        at += length + gap(&text[at + length..]);
    }
    if let Some((first, span)) = found.first_mut().filter(|_| is_statement) {
        *first = look_up(STATEMENTS, span.of(text)).unwrap_or(*first);
    }
    if let [(Token::Let, _), _, (equals @ Token::Relation(SignSet::ZERO), _), ..] = &mut found[..] {
        *equals = Token::Define;
    }
    mark_functions(&mut found, text, symbols)?;
    Ok(pair_up(&found))
}

/// `f(x)` is a product only if `f` is known to be no function.
fn mark_functions(
    tokens: &mut [(Token, Span)],
    text: &str,
    symbols: &Symbols,
) -> Result<(), Error> {
    let touches_parenthesis = |span: Span| text[span.end as usize..].starts_with('(');
    let bare =
        tokens.iter().filter(|&&(token, span)| token == Token::Name && !touches_parenthesis(span));
    let bare: FxHashSet<&str> = bare.map(|&(_, span)| name(span, text)).collect();
    for at in 1..tokens.len() {
        let ((Token::Name, span), next) = (tokens[at - 1], tokens[at].0) else { continue };
        let (declared, excerpt) = (symbols.terms.get(name(span, text)), || span.excerpt(text));
        let is_function = match declared {
            Some(Symbol::Defined { parameters, .. }) => !parameters.is_empty(),
            Some(symbol) => matches!(symbol, Symbol::Function(_)),
            None => infix_function(span.of(text)).is_some(),
        };
        tokens[at - 1].0 = match next {
            Token::Open if is_function => Token::Function,
            Token::Name | Token::Prefix if is_function => Token::Prefix,
            Token::Number if is_function => {
                return Err(span.error(format!("{} needs parentheses here", excerpt())));
            }
            _ if touches_parenthesis(span)
                && declared.is_none()
                && extra_constant(span.of(text)).is_none()
                && !bare.contains(name(span, text)) =>
            {
                let hint = Some(suggestion(span.of(text), function_names()))
                    .filter(|hint| !hint.is_empty());
                let hint =
                    hint.unwrap_or("; for a product, put a space before the parenthesis".into());
                return Err(span.error(format!("unknown function {}{hint}", excerpt())));
            }
            _ => Token::Name,
        };
    }
    Ok(())
}

/// A bar after an operand closes an open one. Two of them that cannot are an `or`.
fn pair_up(tokens: &[(Token, Span)]) -> Vec<(Token, Span)> {
    // For each open parenthesis or bar: its token, or `Function` for a list of arguments.
    let (mut open, mut paired) = (Vec::new(), Vec::<(Token, Span)>::new());
    let mut rest = tokens.iter().copied().peekable();
    while let Some((mut token, mut span)) = rest.next() {
        let previous = paired.last().map(|last| last.0);
        match (token, open.last()) {
            (Token::OpenBar, Some(Token::OpenBar)) if previous.is_some_and(ends_operand) => {
                (token, _) = (Token::CloseBar, open.pop())
            }
            (Token::OpenBar, _)
                if previous.is_some_and(ends_operand)
                    && let Some((_, second)) =
                        rest.next_if(|next| next.0 == token && next.1.start == span.end) =>
            {
                (token, span.end) = (Token::Or, second.end)
            }
            (Token::Open, _) if previous == Some(Token::Function) => open.push(Token::Function),
            (Token::Open | Token::OpenBar, _) => open.push(token),
            (Token::Close, _) => _ = open.pop(),
            (Token::Comma, Some(Token::Function)) => token = Token::NextArgument,
            (Token::Comma, _) if rest.peek().is_some_and(|next| next.0 == Token::Unless) => {
                continue;
            }
            _ => {}
        }
        paired.push((token, span));
    }
    paired
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::names::spelling::is_infix_keyword;

    #[test]
    fn the_printer_knows_every_keyword() {
        let spellings = SPELLINGS.iter().chain(STATEMENTS).flat_map(|row| row.0.split(' '));
        for word in spellings.filter(|word| word.chars().all(is_name_part)) {
            assert!(is_infix_keyword(word), "{word}");
        }
    }
}

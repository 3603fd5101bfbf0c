//! What is read of z3's tactics.

use std::time::Duration;

use super::lexer::Lexer;
use super::token::Token;
use crate::frontend::names::suggestion;
use crate::frontend::span::{Error, Span};

const ELIMINATIONS: [&str; 4] = ["qe", "qe2", "qe_rec", "qe-light"];
const OTHERS: [&str; 4] = ["simplify", "ctx-solver-simplify", "then", "and-then"];

/// What the tactic of an `apply` asks for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    pub eliminates: bool,
    /// It eliminates too, where that can be done.
    pub simplifies: bool,
    pub prunes: bool,
}

impl Steps {
    pub fn read(text: &str, tactic: Span) -> Result<Steps, Error> {
        let mut steps = Steps::default();
        for (_, span) in Lexer::within(text, tactic)
            .spans()
            .filter(|(token, _)| !matches!(token, Token::Open | Token::Close))
        {
            match span.of(text) {
                "simplify" => steps.simplifies = true,
                "ctx-solver-simplify" => steps.prunes = true,
                word if ELIMINATIONS.contains(&word) => steps.eliminates = true,
                word if OTHERS.contains(&word) => {}
                word => {
                    let hint = suggestion(word, ELIMINATIONS.into_iter().chain(OTHERS));
                    return Err(span.error(format!("the tactic {} is not supported, only qe, simplify and ctx-solver-simplify{hint}", span.excerpt(text))));
                }
            }
        }
        Ok(steps)
    }
}

/// The time after which the `try-for`s of a tactic would make it give up.
pub fn time_limit(text: &str, tactic: Span) -> Result<Option<Duration>, Error> {
    // For each open list, its elements so far: the last token of each, and its limit.
    let mut open: Vec<Vec<(Span, Option<Duration>)>> = vec![Vec::new()];
    for (token, span) in Lexer::within(text, tactic).spans() {
        let element = match token {
            Token::Open => {
                open.push(Vec::new());
                continue;
            }
            Token::Close => (span, list_limit(text, &open.pop().unwrap_or_default())?),
            _ => (span, None),
        };
        open.last_mut().into_iter().for_each(|list| list.push(element));
    }
    Ok(open.concat().first().and_then(|&(_, limit)| limit))
}

fn list_limit(
    text: &str,
    elements: &[(Span, Option<Duration>)],
) -> Result<Option<Duration>, Error> {
    let [(head, _), operands @ ..] = elements else { return Ok(None) };
    let mut limits = operands.iter().map(|&(_, limit)| limit);
    Ok(match (head.of(text), operands) {
        ("try-for", [(_, inner), (time, _)]) => {
            let milliseconds = time
                .of(text)
                .parse()
                .map_err(|_| time.error("expected a number of milliseconds"))?;
            inner
                .iter()
                .copied()
                .chain((milliseconds > 0).then(|| Duration::from_millis(milliseconds)))
                .min()
        }
        ("try-for", _) => {
            return Err(head.error("try-for takes a tactic and a number of milliseconds"));
        }
        ("or-else" | "par-or", _) => limits
            .try_fold(Duration::ZERO, |sum, limit| sum.checked_add(limit?))
            .filter(|sum| !sum.is_zero()),
        // The last one does the deciding.
        ("then" | "and-then" | "par-then", _) => limits.next_back().flatten(),
        _ => limits.next().flatten(),
    })
}

//! Words that are keywords only where nobody would mean a factor, and only if the script has not taken them.

use super::tokens::Tokens;
use crate::frontend::names::spelling::look_up;
use crate::frontend::notation::lexer::{STATEMENTS, Token, first_token, gap, spelled};
use crate::term::Quantifier::{Exists, Forall};

/// The further words that start a question, before an operand.
pub const QUESTIONS: &[(&str, Token)] = &[
    ("components", Token::Components),
    ("count", Token::Count),
    ("expand", Token::Expand),
    ("explain", Token::Explain),
    ("factor factorize factorise", Token::Factor),
    ("plot", Token::Plot),
];

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// First in a statement, before an operand.
    Start,
    BeforeOperand,
    BetweenOperands,
    /// Between operands, with a comparison still to come.
    BeforeCondition,
    /// Last, after an operand.
    End,
}

/// In capitals too. Of two with the same start, the longer comes first.
const PHRASES: &[(&str, Place, Token)] = &[
    ("prove that|show that", Place::Start, Token::Prove),
    ("explain why|explain that", Place::Start, Token::Explain),
    ("assume that|suppose that|suppose", Place::Start, Token::Assume),
    ("for all|for every|for each|for any", Place::BeforeOperand, Token::Quantifier(Forall)),
    (
        "there exists an|there exists|there exist|there is an|there is|there are|for some",
        Place::BeforeOperand,
        Token::Quantifier(Exists),
    ),
    ("if and only if", Place::BetweenOperands, Token::Iff),
    ("only if|implies that", Place::BetweenOperands, Token::Implies),
    (
        "subject to|such that|so that|assuming that|assuming|given that|given|provided that|provided|whenever|when|with",
        Place::BeforeCondition,
        Token::Where,
    ),
    (
        "over the real numbers|over the reals|in real numbers|in the reals|, reals",
        Place::End,
        Token::Skip,
    ),
];
const OVER_INTEGERS: &str = "over the integers|in integers|in the integers|, integers";

/// Whether a line starts as only the rest of a statement would.
pub fn continues_a_line(line: &str) -> bool {
    let Some((first, length)) = first_token(line) else { return false };
    let rest = &line[length..][gap(&line[length..])..];
    let has_operand = first_token(rest).is_some_and(|next| next.0.starts_operand());
    match first {
        Token::Plus | Token::Times | Token::Over | Token::Caret | Token::Comma => true,
        Token::Relation(_) | Token::Where => true,
        Token::For => {
            !["all ", "every ", "each ", "any ", "some "].iter().any(|it| rest.starts_with(it))
        }
        Token::Bar => line.starts_with("|| "),
        Token::Name => {
            let word = line[..length].to_lowercase();
            let is_word = spelled(&word).is_some_and(Token::is_connective)
                || ["subject", "such", "assuming", "then"].contains(&&*word);
            is_word && has_operand && !line[length..].starts_with(['(', '['])
        }
        _ => first.is_connective(),
    }
}

impl Tokens<'_> {
    pub fn mark_words(&mut self, is_statement: bool) {
        let last_comparison = self.positions().rfind(|&at| self.token(at).compares()).unwrap_or(0);
        let mut has_compared = false;
        for at in self.positions() {
            has_compared |= self.token(at).compares();
            let is_first = at == 0 && is_statement;
            if let Some((end, token)) = self.phrase(at, is_first, at < last_comparison) {
                self.skip(at + 1..end);
                self.list[at] = (token, self.span(at).to(self.span(end - 1)));
            } else if let Some(end) = self.ending(at, OVER_INTEGERS) {
                self.skip(at..end);
                self.style.is_over_integers = true;
            } else if let Some(token) = is_first.then(|| self.first_word()).flatten() {
                self.set(at, token);
            } else if let Some(token) = self.capitalised(at, has_compared) {
                self.set(at, token);
            } else if self.token(at) == Token::Bang && !self.before(at).ends_operand() {
                let is_unique = self.before(at) == Token::Quantifier(Exists);
                self.set(at, if is_unique { Token::Unique } else { Token::Not });
            }
        }
        self.commit();
        // "x > 0, where …" and "A, unless B".
        for at in self.positions() {
            if self.token(at) == Token::Comma
                && matches!(self.token(at + 1), Token::Where | Token::Unless)
            {
                self.set(at, Token::Skip);
            }
        }
        self.commit();
    }

    /// The end and the meaning of the phrase that starts at `at`.
    fn phrase(&self, at: usize, is_first: bool, has_condition: bool) -> Option<(usize, Token)> {
        let written = self.written(at);
        if written != ","
            && (written.len() < 2 || !written.bytes().all(|it| it.is_ascii_alphabetic()))
        {
            return None;
        }
        let follows_operand = self.before(at).ends_operand() || self.before(at) == Token::Comma;
        PHRASES.iter().find_map(|&(phrases, place, token)| {
            let fits = match place {
                Place::Start => is_first,
                Place::BeforeOperand => true,
                Place::BetweenOperands => follows_operand,
                Place::BeforeCondition => follows_operand && has_condition,
                Place::End => return Some((self.ending(at, phrases)?, token)),
            };
            let mut ends = phrases.split('|').filter(|_| fits).filter_map(|it| self.end_of(at, it));
            Some((ends.find(|&end| self.token(end).starts_operand())?, token))
        })
    }

    /// The end of the statement, if only one of the `phrases` is left of it.
    fn ending(&self, at: usize, phrases: &str) -> Option<usize> {
        let end = self.list.len();
        let is_near = end - at <= 4 && self.before(at).ends_operand();
        (is_near && phrases.split('|').any(|it| self.end_of(at, it) == Some(end))).then_some(end)
    }

    fn end_of(&self, start: usize, phrase: &str) -> Option<usize> {
        phrase.split(' ').try_fold(start, |at, word| {
            let fits = self.written(at).eq_ignore_ascii_case(word)
                && self.token(at) != Token::Skip
                && (self.token(at) != Token::Name || self.word(at).is_some());
            fits.then_some(at + 1)
        })
    }

    /// A statement's word in capitals, or one of the [`QUESTIONS`].
    fn first_word(&self) -> Option<Token> {
        let word = self.word(0)?.to_lowercase();
        let has_operand = self.token(1).starts_operand();
        let token = look_up(STATEMENTS, &word).or(look_up(QUESTIONS, &word))?;
        let fits = match token {
            Token::Expand | Token::Factor => !self.level(0).any(|at| self.token(at).compares()),
            // "count - 1 > 0" is about a name.
            Token::Count | Token::Components
                if matches!(self.token(1), Token::Plus | Token::Minus) =>
            {
                let is_sign = !self.gap_before(1).is_empty() && self.gap_before(2).is_empty();
                is_sign || self.level(0).any(|at| self.token(at) == Token::For)
            }
            _ => !matches!(token, Token::Command(_)),
        };
        (has_operand && fits).then_some(token)
    }

    /// The meaning of `AND`, `Not`, `Forall` and their like.
    fn capitalised(&self, at: usize, has_compared: bool) -> Option<Token> {
        let word = self.word(at).filter(|word| word.starts_with(char::is_uppercase))?;
        let token = spelled(&word.to_lowercase())?;
        let (before, next) = (self.before(at), self.token(at + 1));
        let fits = match token {
            Token::Not | Token::If | Token::Quantifier(_) => {
                next.starts_operand() && !self.touches_bracket(at)
            }
            Token::Any | Token::Unless => false,
            // In geometry, `2 OR` is twice a length.
            _ if word == "OR" => {
                before.ends_operand()
                    && next.starts_operand()
                    && (has_compared || before != Token::Number)
            }
            _ => before.ends_operand(),
        };
        fits.then_some(token)
    }

    /// Tells the uses of `if` apart: before `:`, before `then`, with an `else`, and after a claim.
    pub fn mark_conditionals(&mut self) {
        // Those that may still get a `then` or an `else`.
        let mut open: Vec<usize> = Vec::new();
        for at in self.positions() {
            let word = self.word(at).filter(|_| self.token(at + 1).starts_operand());
            let is = |other: &str| word.is_some_and(|word| word.eq_ignore_ascii_case(other));
            if self.token(at) == Token::If {
                open.push(at);
                if self.before(at).ends_operand() {
                    self.set(at, Token::Where);
                }
            } else if is("then") && !open.is_empty() {
                self.set(at, Token::Then);
                if self.before(at) == Token::Comma {
                    self.set(at - 1, Token::Skip);
                }
            } else if is("else")
                && let Some(start) = open.pop()
            {
                self.set(at, Token::Else);
                let is_infix = self.token(start) == Token::Where;
                self.set(start, if is_infix { Token::Conditional } else { Token::Choose });
            }
        }
        self.commit();
    }

    /// Makes one name of `x[1]`.
    pub fn join_indices(&mut self) {
        for at in self.positions() {
            let is_index = |tokens: &Self, open: usize| {
                let is_part = |(count, part): (usize, usize)| match count % 2 {
                    0 => tokens.written(part).bytes().all(|byte| byte.is_ascii_digit()),
                    _ => tokens.token(part) == Token::Comma,
                };
                let close = tokens.after(open) - 1;
                (tokens.written(open), tokens.written(close)) == ("[", "]")
                    && tokens.gap_before(open).is_empty()
                    && (close - open).is_multiple_of(2)
                    && (open + 1..close).enumerate().all(is_part)
            };
            if self.token(at) != Token::Name
                || !is_index(self, at + 1)
                || self.written(at).starts_with('`')
                || self.written(at) == "in"
                || self.is_surely_function(at)
                || self.is_mathematica_function(at)
            {
                continue;
            }
            let mut end = at + 1;
            while is_index(self, end) {
                end = self.after(end);
            }
            self.list[at].1 = self.span(at).to(self.span(end - 1));
            self.skip(at + 1..end);
        }
        self.commit();
    }
}

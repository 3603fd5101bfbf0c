//! The list of tokens that the passes work on.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::notation::functions::{Callee, Spelling};
use crate::frontend::notation::lexer::{Token, first_token, gap, name};
use crate::frontend::notation::style::Style;
use crate::frontend::span::{Error, Note, Span};

pub type Lexeme = (Token, Span);

/// Positions may be out of range: there is [`Token::End`].
pub struct Tokens<'s> {
    pub text: &'s str,
    pub symbols: &'s Symbols,
    pub list: Vec<Lexeme>,
    /// For each opening bracket the position of the closing one, and for any other token its own.
    partners: Vec<usize>,
    /// Tokens that go before these positions.
    insertions: Vec<(usize, Lexeme)>,
    /// The names that stand beside a sign of arithmetic somewhere, and so are no keywords.
    operands: FxHashSet<Cow<'s, str>>,
    /// The names that a quantifier has bound so far.
    pub bound: FxHashSet<Cow<'s, str>>,
    pub style: Style,
    pub notes: Vec<Note>,
}

impl<'s> Tokens<'s> {
    pub fn read(text: &'s str, symbols: &'s Symbols) -> Result<Tokens<'s>, Error> {
        let (mut list, mut style, mut at) = (Vec::<Lexeme>::new(), Style::default(), gap(text));
        while let Some(first) = text[at..].chars().next() {
            let span = |length: usize| Span { start: at as u32, end: (at + length) as u32 };
            let (token, length) = first_token(&text[at..]).ok_or_else(|| match first {
                '`' => span(1).error("this backtick is not closed"),
                '±' | '∓' => {
                    span(first.len_utf8()).error("write both cases, as in 'x = 2 or x = -2'")
                }
                _ => span(first.len_utf8()).error(format!("unexpected character {first:?}")),
            })?;
            span(length).spend(5)?;
            style.observe(span(length).of(text), &text[..at]);
            list.push((token, span(length)));
            at += length + gap(&text[at + length..]);
        }
        let has_cases = text.contains(r"\begin{cases}");
        for (token, span) in list.iter_mut().filter(|_| has_cases) {
            match span.of(text) {
                r"\\" => *token = Token::Comma,
                "&" => *token = Token::Skip,
                _ => {}
            }
        }
        list.retain(|lexeme| lexeme.0 != Token::Skip);
        // A full stop ends a sentence.
        list.pop_if(|last| last.0 == Token::Dot && last.1.start > 0);
        let (partners, insertions, operands, bound, notes) = Default::default();
        let mut tokens =
            Tokens { text, symbols, list, partners, insertions, operands, bound, style, notes };
        tokens.commit();
        Ok(tokens)
    }

    pub fn positions(&self) -> Range<usize> {
        0..self.list.len()
    }

    pub fn token(&self, at: usize) -> Token {
        self.list.get(at).map_or(Token::End, |lexeme| lexeme.0)
    }

    pub fn before(&self, at: usize) -> Token {
        self.token(at.wrapping_sub(1))
    }

    /// Past the end, that of the last token.
    pub fn span(&self, at: usize) -> Span {
        self.list.get(at).or(self.list.last()).map_or_else(Span::default, |lexeme| lexeme.1)
    }

    pub fn written(&self, at: usize) -> &'s str {
        self.list.get(at).map_or("", |lexeme| lexeme.1.of(self.text))
    }

    pub fn name(&self, at: usize) -> Cow<'s, str> {
        name(self.span(at), self.text)
    }

    pub fn declared(&self, at: usize) -> Option<&'s Symbol> {
        self.symbols.terms.get(&self.name(at))
    }

    /// The text of a name that the script has given no meaning, and has not put in backticks.
    pub fn undeclared(&self, at: usize) -> Option<&'s str> {
        let is_new = self.token(at) == Token::Name && self.declared(at).is_none();
        Some(self.written(at)).filter(|written| is_new && !written.starts_with('`'))
    }

    /// The same if the statement does not calculate with it either. Only then can it be a new keyword.
    pub fn word(&self, at: usize) -> Option<&'s str> {
        self.undeclared(at).filter(|_| !self.is_operand(at))
    }

    pub fn callee(&self, at: usize) -> Option<Callee> {
        self.undeclared(at).and_then(|_| Callee::of(&self.name(at)))
    }

    pub fn is_operand(&self, at: usize) -> bool {
        self.operands.contains(&self.name(at))
    }

    pub fn find_operands(&mut self) {
        use Token::*;
        let calculates = |token| matches!(token, Relation(_) | Plus | Times | Over | Caret);
        // A minus after a word may be the sign of what follows, and a function may follow any sign.
        let touches_bar =
            |bar: usize, later: usize| self.token(bar) == Bar && self.gap_before(later).is_empty();
        let is_operand = |&at: &usize| match self.token(at + 1) {
            next if touches_bar(at.wrapping_sub(1), at)
                && (!next.starts_factor() || self.callee(at).is_none()) =>
            {
                true
            }
            Bar if touches_bar(at + 1, at + 1) && !self.token(at + 2).starts_factor() => true,
            next if calculates(next) || next == Superscript => true,
            Minus if !self.gap_before(at + 2).is_empty() => true,
            next => {
                (calculates(self.before(at)) || self.before(at) == Minus) && !next.starts_factor()
            }
        };
        let names = self.positions().filter(|&at| self.token(at) == Name).filter(is_operand);
        self.operands = names.map(|at| self.name(at)).collect();
        let is_analytic = |at| {
            self.callee(at).is_some_and(Callee::is_transcendental)
                && (!self.is_operand(at)
                    || Spelling::of(self.written(at)) != Spelling::Unmistakable)
        };
        self.style.has_analysis = self.positions().any(is_analytic);
    }

    /// The text between a token and the one before.
    pub fn gap_before(&self, at: usize) -> &'s str {
        let (end, start) = (self.span(at.wrapping_sub(1)).end, self.span(at).start);
        self.text.get(end as usize..start as usize).unwrap_or(" ")
    }

    /// Whether a bracket opens right after a token, without a space.
    pub fn touches_bracket(&self, at: usize) -> bool {
        self.token(at + 1) == Token::Open && self.gap_before(at + 1).is_empty()
    }

    /// The position after a token, or after the whole bracket that it opens.
    pub fn after(&self, at: usize) -> usize {
        self.partners.get(at).unwrap_or(&at) + 1
    }

    /// The positions from `start` to the end of the bracket around it, without those inside further brackets.
    pub fn level(&self, start: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&at| Some(self.after(at)))
            .take_while(|&at| !matches!(self.token(at), Token::End | Token::Close))
    }

    /// Those of the commas in the bracket that opens at `open`.
    pub fn commas(&self, open: usize) -> Vec<usize> {
        self.level(open + 1).filter(|&at| self.token(at) == Token::Comma).collect()
    }

    pub fn set(&mut self, at: usize, token: Token) {
        if let Some(lexeme) = self.list.get_mut(at) {
            lexeme.0 = token;
        }
    }

    pub fn skip(&mut self, range: Range<usize>) {
        range.for_each(|at| self.set(at, Token::Skip));
    }

    /// Puts a token with the place of the one at `like` before `at`, at the next [`commit`](Self::commit).
    pub fn insert(&mut self, at: usize, token: Token, like: usize) {
        self.insert_lexeme(at, (token, self.span(like)));
    }

    pub fn insert_lexeme(&mut self, at: usize, lexeme: Lexeme) {
        self.insertions.push((at, lexeme));
    }

    /// Carries out the insertions, and drops what is skipped. Positions change.
    pub fn commit(&mut self) {
        self.insertions.sort_by_key(|insertion| insertion.0);
        let old = std::mem::take(&mut self.list).into_iter().enumerate();
        let all =
            itertools::merge_join_by(self.insertions.drain(..), old, |new, old| new.0 <= old.0);
        self.list = all.map(|it| it.into_inner().1).filter(|it| it.0 != Token::Skip).collect();
        self.partners = self.positions().collect();
        let mut open = Vec::new();
        for at in self.positions() {
            match self.token(at) {
                Token::Open | Token::Interval(_) | Token::Members => open.push(at),
                Token::Close => open.pop().into_iter().for_each(|start| self.partners[start] = at),
                _ => {}
            }
        }
        open.into_iter().for_each(|start| self.partners[start] = self.list.len());
    }

    pub fn excerpt(&self, at: usize) -> String {
        self.span(at).excerpt(self.text)
    }

    pub fn error(&self, at: usize, message: impl Display) -> Error {
        self.span(at).error(message)
    }

    pub fn note(&mut self, at: usize, message: impl Display) {
        self.notes.push(self.span(at).note(message));
    }
}

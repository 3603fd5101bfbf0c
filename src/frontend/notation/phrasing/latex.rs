//! What LaTeX reads otherwise: fonts, arguments of one character, and letters side by side.

use rustc_hash::FxHashSet;

use super::doubts::is_english;
use super::tokens::Tokens;
use crate::frontend::notation::functions::{Callee, constant};
use crate::frontend::notation::lexer::{Token, name, subscript};
use crate::frontend::span::{Error, Span};
use crate::frontend::tuning::LONGEST_PRODUCT_OF_LETTERS;

impl Tokens<'_> {
    /// `\mathbb{R}` is `R`, and `\text{ and }` is `and`.
    pub fn drop_fonts(&mut self) {
        for at in self.positions() {
            if self.token(at) == Token::Font {
                self.set(at, Token::Skip);
                if self.written(at + 1) == "{" {
                    self.set(at + 1, Token::Skip);
                    self.set(self.after(at + 1) - 1, Token::Skip);
                }
            }
        }
        self.commit();
    }

    pub fn read_latex(&mut self) -> Result<(), Error> {
        let names = self.positions().filter(|&at| self.token(at) == Token::Name);
        let names: FxHashSet<_> = names.map(|at| self.name(at)).collect();
        let (mut groups, has_differential) = (Vec::new(), self.text.contains("frac{d"));
        for at in self.positions() {
            let is_name = self.token(at) == Token::Name;
            if is_name && self.name(at).starts_with('\\') && Callee::of(&self.name(at)).is_none() {
                let message = format!("LaTeX's {} is not understood", self.excerpt(at));
                return Err(
                    self.error(at, message + "; 'help terms' lists the signs and functions")
                );
            }
            match self.token(at) {
                Token::Open => groups.push(at),
                Token::Close => _ = groups.pop(),
                // It divides all of its group.
                Token::Over if self.written(at) == r"\over" => {
                    let (start, end) = groups
                        .last()
                        .map(|&it| (it + 1, self.after(it) - 1))
                        .ok_or_else(|| self.error(at, "this needs braces around it"))?;
                    [
                        (start, Token::Open),
                        (at, Token::Close),
                        (at + 1, Token::Open),
                        (end, Token::Close),
                    ]
                    .into_iter()
                    .for_each(|(place, token)| self.insert(place, token, at));
                }
                _ => {}
            }
            if !self.style.is_latex {
                continue;
            }
            let (written, Span { start, end }) = (self.written(at), self.span(at));
            if self.written(at.wrapping_sub(1)).ends_with("frac") && self.token(at) == Token::Number
            {
                if written.len() == 2 && written.is_ascii() {
                    self.insert_lexeme(at, (Token::Number, Span { start, end: start + 1 }));
                    self.list[at].1 = Span { start: start + 1, end };
                }
            } else if let Some(letters) = self.letters(at) {
                let is_known = |&letter: &Span| {
                    let letter = name(letter, self.text);
                    names.contains(&letter) || self.symbols.terms.get(&letter).is_some()
                };
                let is_below = self.text[..start as usize].ends_with("}{") && has_differential;
                if is_below && written.starts_with('d') {
                    return Err(self.error(at, "a derivative is written diff(T, x)"));
                }
                let is_clear = letters.iter().all(is_known);
                // In geometry, `AB` is a length.
                let is_short = letters.len() <= LONGEST_PRODUCT_OF_LETTERS
                    && written.contains(char::is_lowercase)
                    && !is_english(written);
                if is_short && !is_clear {
                    let message =
                        "is read as a product of letters, as in LaTeX; in backticks it is one name";
                    self.note(at, format!("{} {message}", self.excerpt(at)));
                }
                if is_short || is_clear {
                    letters.into_iter().for_each(|it| self.insert_lexeme(at, (Token::Name, it)));
                    self.set(at, Token::Skip);
                }
            }
        }
        self.commit();
        self.find_operands();
        Ok(())
    }

    /// The places of the letters of a name that has several, each with its subscript.
    fn letters(&self, at: usize) -> Option<Vec<Span>> {
        let written = self.undeclared(at)?;
        let has_meaning = Callee::of(written).is_some()
            || constant(written, self.style).is_some()
            || matches!(written, "in" | "oo")
            || matches!(self.before(at), Token::Quantifier(_) | Token::Let);
        let (mut letters, mut rest) = (Vec::new(), written);
        while let Some(letter) = rest.chars().next().filter(|letter| letter.is_alphabetic()) {
            let start = self.span(at).end - rest.len() as u32;
            rest = rest[letter.len_utf8()..].trim_start_matches('\'');
            rest = &rest[subscript(rest)..];
            letters.push(Span { start, end: self.span(at).end - rest.len() as u32 });
        }
        (!has_meaning && rest.is_empty() && letters.len() > 1).then_some(letters)
    }
}

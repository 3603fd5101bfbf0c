//! Notes on what has a sensible reading, but may have been meant otherwise.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use crate::algebra::SignSet;
use crate::frontend::names::symbols::Symbol;
use crate::frontend::notation::functions::{Callee, Spelling, constant};
use crate::frontend::notation::lexer::Token::*;
use crate::frontend::notation::lexer::letter;
use crate::frontend::span::Error;
use crate::frontend::tuning::LONGEST_RUN_OF_NAMES;

/// Words of a sentence, and names of functions that nucad lacks or needs a bracket for.
const WORDS: &str = "the is are be of to in on at by as so we has have that this then else when with all some each \
    every there such than less greater least most equal equals plus minus times squared cubed over divided between \
    positive negative nonnegative nonzero real reals integer integers natural rational complex number numbers odd even \
    prime and or not xor implies iff forall exists if for where given subject assuming hence therefore but also show \
    prove find solve simplify eliminate minimize maximize expand explain factor plot diff sum prod lim int gcd lcm lg det \
    sgn sign ceil round cbrt arcsinh arccosh arctanh tg";
const INFINITIES: [&str; 5] = ["oo", "inf", "infinity", "Inf", "Infinity"];

pub fn is_english(word: &str) -> bool {
    word.len() > 1 && WORDS.split(' ').any(|other| other.eq_ignore_ascii_case(word))
}

impl Tokens<'_> {
    pub fn note_doubts(&mut self) -> Result<(), Error> {
        let is_name = |&at: &usize| matches!(self.token(at), Name | Bound(_));
        let names: FxHashSet<Cow<str>> =
            self.positions().filter(is_name).map(|at| self.name(at)).collect();
        let mut judged = self.bound.clone();
        let has_analysis = self.style.has_analysis || names.contains("pi") || names.contains("π");
        for at in self.positions() {
            self.note_signs(at);
            let is_introduced = (matches!(self.token(0), Declare(_))
                && !(self.token(at + 1) == Name && is_english(self.written(at))))
                || (self.token(0), at) == (Let, 1);
            let Some(word) = self.undeclared(at).filter(|_| !is_introduced) else { continue };
            if word.ends_with('_') && self.written(at + 1) == "{" {
                return Err(self.error(at + 1, "a subscript may hold only letters and digits"));
            }
            if word.chars().skip(1).any(|sign| "ⁿⁱˣʸᵃᵇᵏᵐᵗ½⅓⅔¼¾".contains(sign))
            {
                return Err(self.error(at, "write an exponent with '^', and a fraction with '/'"));
            }
            if constant(&self.name(at), self.style).is_some() || judged.contains(&self.name(at)) {
                continue;
            }
            let is_factor = self.before(at).ends_operand() || self.token(at + 1).starts_factor();
            let is_base = matches!(self.token(at + 1), Caret | Superscript);
            let is_imaginary = match word {
                "I" => self.style.is_python || self.style.is_mathematica,
                _ => {
                    (is_base && word == "i")
                        || (self.before(at) == Number && self.gap_before(at).is_empty())
                }
            };
            let is_synonym = word.len() > 2
                && Spelling::of(word) == Spelling::Plain
                && Callee::of(word).is_some();
            let doubt = match word {
                _ if self.is_name_of_function(at) => {
                    Some(format!("the function needs an argument, as in {word}(x)"))
                }
                _ if is_english(word) && (is_factor || !self.is_operand(at)) => {
                    Some("as a word it has no meaning in this place".into())
                }
                _ if is_factor && is_synonym => Some(format!("the function is written {word}(x)")),
                _ if self.token(at + 1).starts_factor() && self.has_types() => {
                    Some("here it is a factor, and no function".into())
                }
                _ if self.style.is_mathematica
                    && word.len() > 2
                    && word.starts_with(char::is_uppercase) =>
                {
                    Some("Mathematica's meaning of it is not known".into())
                }
                "Pi" | "PI" => Some("the number is 'pi'".into()),
                "e" | "E" if has_analysis || names.len() == 1 || (word == "e" && is_base) => {
                    Some("Euler's number is 'euler'".into())
                }
                "i" | "j" | "I" if is_imaginary => Some("there are no complex numbers here".into()),
                _ if INFINITIES.contains(&word) => Some("infinity can only end an interval".into()),
                _ => self
                    .run_together(word, &names)
                    .map(|parts| format!("a product is written '{parts}'")),
            };
            if let Some(doubt) = doubt {
                self.note(at, format!("{} is read as one variable; {doubt}", self.excerpt(at)));
                judged.insert(self.name(at));
            }
        }
        Ok(())
    }

    fn has_types(&self) -> bool {
        let types = self.style.types;
        types.real || types.integer || types.natural
    }

    /// A name of letters with a space after the name that starts it, or before the one that ends it.
    fn run_together(&self, word: &str, names: &FxHashSet<Cow<str>>) -> Option<String> {
        let is_short = word.chars().count() == 2;
        let is_known = |part: &str| {
            part == "π"
                || names.contains(part)
                || (is_short && self.symbols.terms.get(part).is_some())
        };
        let is_name = |part: &str| part.starts_with(char::is_alphabetic) && !part.ends_with('_');
        let cuts = word
            .char_indices()
            .skip(1)
            .filter(|_| word.len() <= LONGEST_RUN_OF_NAMES && letter(word).is_none());
        cuts.map(|(at, _)| word.split_at(at)).find_map(|(head, tail)| {
            let is_call =
                Callee::of(head).is_some_and(Callee::is_elementary) && "xyθ".contains(tail);
            let is_product = match word.chars().all(char::is_alphabetic) {
                true => is_known(head) || is_known(tail) || is_call,
                false => is_known(head) && is_known(tail),
            };
            (is_name(head) && is_name(tail) && is_product).then(|| format!("{head} {tail}"))
        })
    }

    /// Signs that print and programs read differently.
    fn note_signs(&mut self, at: usize) {
        let ahead = [0, 1, 2, 3, 4].map(|step| self.token(at + step));
        let touches = |step: usize| self.gap_before(at + step).is_empty();
        let is_fraction = self.before(at) == Number && ahead[1] == Number && !touches(2);
        let ascends = |token| matches!(token, Relation(SignSet::NEGATIVE | SignSet::NONPOSITIVE));
        let message = match ahead {
            [Over, Name | Number, Name | Open | Function | Prefix, ..] if !is_fraction => {
                "only the first factor after '/' divides; parentheses put more into the denominator"
            }
            [Caret, Number, Over, Number, _] if self.written(at + 1) == "1" => {
                "the exponent is 1, and the power is divided; a root is written x^(1/2)"
            }
            [Caret, Number, Name, ..] if touches(2) && self.written(at.wrapping_sub(1)) == "e" => {
                "only the number is the exponent; parentheses give it more, as in e^(2x)"
            }
            [Name, Caret, Name | Open | Minus, ..]
                if self.written(at) == "e"
                    && matches!(self.declared(at), Some(Symbol::Declared(_))) =>
            {
                "an earlier statement has made 'e' a variable; Euler's number is 'euler'"
            }
            [Name, Open, Name, Close, _]
                if touches(1) && self.written(at + 1) == "[" && self.before(at) != Let =>
            {
                "this is read as a product; only a number is an index, as in x[1]"
            }
            [Number, Curried, Open, Number, Close] if self.written(at + 1).ends_with("frac") => {
                "this is read as a product; a mixed number needs its '+'"
            }
            [low, Name, Comma, Name, high]
                if self.before(at) == Number && ascends(low) && ascends(high) =>
            {
                "each name has only the bound beside it; write both bounds for each"
            }
            _ => return,
        };
        self.note(at, message);
    }
}

//! Tells functions from factors, and finds how each takes its arguments.

use rustc_hash::FxHashSet;

use super::tokens::Tokens;
use crate::frontend::names::builtins::{function_names, infix_function};
use crate::frontend::names::suggestion;
use crate::frontend::names::symbols::Symbol;
use crate::frontend::notation::functions::{Callee, Spelling, constant};
use crate::frontend::notation::lexer::Token::{self, *};
use crate::frontend::span::Error;

impl Tokens<'_> {
    fn parameter_count(&self, at: usize) -> Option<usize> {
        match self.declared(at)? {
            Symbol::Defined { parameters, .. } => Some(parameters.len()).filter(|&count| count > 0),
            Symbol::Function(_) => Some(1),
            _ => None,
        }
    }

    /// Mathematica's functions are words with a capital, before square brackets.
    pub fn is_mathematica_function(&self, at: usize) -> bool {
        let is_word = |word: &str| word.chars().count() > 2 && word.starts_with(char::is_uppercase);
        self.written(at + 1) == "[" && self.undeclared(at).is_some_and(is_word)
    }

    /// Whether a name is that of a function, even if no parenthesis follows.
    pub fn is_surely_function(&self, at: usize) -> bool {
        let is_builtin =
            self.callee(at).is_some() && Spelling::of(&self.name(at)) != Spelling::Plain;
        is_builtin || self.parameter_count(at).is_some()
    }

    /// `f(x)` is a product only if `f` is known to be no function.
    pub fn mark_calls(&mut self) -> Result<(), Error> {
        let is_bare = |&at: &usize| match self.token(at) {
            Name => !self.touches_bracket(at),
            token => matches!(token, Bound(_)),
        };
        let bare: FxHashSet<_> = self.positions().filter(is_bare).map(|at| self.name(at)).collect();
        for at in self.positions() {
            let is_after_operand = self.before(at).ends_operand();
            match self.token(at) {
                Name if at == 1 && self.token(0) == Let => {}
                Name if matches!(self.token(0), Declare(_)) => {}
                Name => self.mark_name(at, bare.contains(&self.name(at)))?,
                Open if Callee::of(self.written(at)).is_some() => self.insert(at, Function, at),
                Percent if is_after_operand && self.token(at + 1).starts_factor() => {
                    self.set(at, Infix)
                }
                Over if !is_after_operand && self.style.is_proof_assistant => self.set(at, Inverse),
                _ => {}
            }
        }
        self.commit();
        Ok(())
    }

    /// A name is bare if it also occurs without a bracket after it.
    fn mark_name(&mut self, at: usize, is_bare: bool) -> Result<(), Error> {
        let (spelling, callee) = (Spelling::of(&self.name(at)), self.callee(at));
        let is_builtin = match (callee, spelling) {
            (None, _) => false,
            (Some(Callee::Successor), _) => self.style.types.natural && !self.is_operand(at),
            (_, Spelling::Own | Spelling::Latex | Spelling::Qualified) => true,
            (_, Spelling::Unmistakable) => !self.is_operand(at),
            (_, Spelling::Plain) => !is_bare,
        };
        if is_builtin || self.parameter_count(at).is_some() {
            let is_elementary = callee.is_some_and(Callee::is_elementary);
            let start = if is_elementary { self.raise_function(at)? } else { at + 1 };
            let token = self.application(at, start)?;
            if token == Name
                && is_builtin
                && matches!(spelling, Spelling::Latex | Spelling::Qualified)
            {
                return Err(self.error(at, format!("{} needs an argument", self.excerpt(at))));
            }
            let is_doubtful = matches!(self.written(at), "Rmin" | "Rmax" | "Rinv" | "INR");
            if is_doubtful && token != Name && !self.style.is_proof_assistant {
                self.note(at, format!("{} is read as Coq's function", self.excerpt(at)));
            }
            self.style.is_mathematica |= self.is_mathematica_function(at);
            self.set(at, token);
        } else if !is_bare
            && matches!(self.undeclared(at), Some("S" | "Integer" | "sp.S" | "sp.Integer"))
            && (self.token(at + 2), self.token(at + 3)) == (Number, Close)
        {
            // SymPy's `S(1)` is exact, as every number is here.
            self.set(at, Skip);
        } else {
            self.refuse_unknown_function(at, is_bare)?;
        }
        Ok(())
    }

    /// How the function at `at` takes the arguments from `start` on; or `Name` if it is a variable after all.
    fn application(&mut self, at: usize, start: usize) -> Result<Token, Error> {
        let (name, callee, next) = (self.name(at), self.callee(at), self.token(start));
        let spelling = Spelling::of(&name);
        let has_list = next == Open && !self.commas(start).is_empty();
        let takes_two =
            self.parameter_count(at) == Some(2) || callee.is_some_and(Callee::takes_two);
        if takes_two && !has_list && matches!(next, Name | Number | Open) {
            let second = self.token(self.after(start));
            match next {
                _ if matches!(&*name, "mod" | "div") && self.before(at).ends_operand() => {
                    return Ok(Infix);
                }
                _ if second.starts_factor() && second != Bar => return Ok(Curried),
                _ if spelling == Spelling::Unmistakable => return Ok(Name),
                Open => {}
                _ => {
                    return Err(self.error(at, format!("{} needs two arguments", self.excerpt(at))));
                }
            }
        }
        // Print lets a function take a power; programs and `\sqrt` do not.
        let is_tight = match spelling {
            Spelling::Latex => callee == Some(Callee::Radical),
            Spelling::Own => false,
            _ => callee.is_some_and(|callee| !matches!(callee, Callee::LogarithmTo(_))),
        };
        Ok(match next {
            Open if callee == Some(Callee::Radical) && self.written(start) == "[" => Curried,
            Open => Function,
            Bar if !(callee.is_some_and(Callee::is_elementary) && self.opens_argument(start)) => {
                Name
            }
            Name | Number | Prefix | Bar | OpenBar if is_tight => Applied,
            Number => self.before_number(at, start)?,
            Name => self.before_name(at, start),
            Prefix | Bar | OpenBar => Prefix,
            _ => Name,
        })
    }

    /// Whether the bar after the name of a function opens, as in `ln|x|`, and does not close, as in `|exp| - 1`.
    fn opens_argument(&self, bar: usize) -> bool {
        let is_sign = self.token(bar + 1) == Minus && self.gap_before(bar + 1).is_empty();
        let is_or = self.token(bar + 1) == Bar && !self.gap_before(bar).is_empty();
        (self.token(bar + 1).starts_factor() && !is_or) || (is_sign && self.before(bar - 1) != Bar)
    }

    fn refuse_unknown_function(&self, at: usize, is_bare: bool) -> Result<(), Error> {
        let written = self.written(at);
        let is_member = written.contains('.') && !written.starts_with('`');
        let has_arguments = self.written(at + 1) == "(" || self.is_mathematica_function(at);
        let is_call = is_member || (has_arguments && !is_bare && self.touches_bracket(at));
        if !is_call || self.declared(at).is_some() || constant(&self.name(at), self.style).is_some()
        {
            return Ok(());
        }
        let hint = match suggestion(written, function_names()) {
            hint if !hint.is_empty() => hint,
            _ if is_member => "; 'help terms' lists the functions".into(),
            _ => format!(
                "; 'let {written}(x) = …' defines it, and a space before the bracket makes a product"
            ),
        };
        Err(self.error(at, format!("unknown function {}{hint}", self.excerpt(at))))
    }

    /// Moves the exponent of `sin^2 x` before the function. Returns where the argument starts.
    fn raise_function(&mut self, at: usize) -> Result<usize, Error> {
        let (exponent, end) = match (self.token(at + 1), self.token(at + 2)) {
            (Superscript, _) => (at + 1, at + 2),
            (Caret, Number) => (at + 2, at + 3),
            (Caret, Open) => (at + 3, self.after(at + 2)),
            (Caret, Minus) => (at + 2, at + 4),
            (Caret, Name) => (at + 2, at + 3),
            _ => return Ok(at + 1),
        };
        if !self.token(end).starts_factor() {
            return Ok(at + 1);
        }
        let is_whole = !self.written(exponent).starts_with(['⁻', '⁺'])
            && matches!(self.token(exponent), Number | Superscript)
            && end <= exponent + 2;
        if !is_whole {
            let name = self.written(at);
            let message = format!(
                "write '{name}(x)^…' for a power, or the name of the inverse, such as 'arcsin'"
            );
            return Err(self.error(exponent, message));
        }
        self.insert(at, Raised, exponent);
        self.skip(at + 1..end);
        Ok(end)
    }

    /// `sin 2x` is `sin(2x)`, but `sqrt 2x` is read in both ways.
    fn before_number(&mut self, at: usize, start: usize) -> Result<Token, Error> {
        let is_factor = |&at: &usize| {
            self.token(at) == Name && !self.is_surely_function(at) && !self.touches_bracket(at)
        };
        let end = start + 1 + (start + 1..).take_while(is_factor).count();
        let is_power = matches!(self.token(end), Caret | Superscript);
        let is_wave = self.callee(at).is_some_and(Callee::is_transcendental);
        let is_fraction = self.token(end) == Over && self.gap_before(end).is_empty();
        match end - start {
            1 if is_power && self.style.is_proof_assistant => Ok(Applied),
            1 if !is_power && !is_fraction && self.token(end) != Open => Ok(Prefix),
            2.. if is_wave && !is_power && !is_fraction => {
                self.insert(start, Open, start);
                self.insert(end, Close, start);
                Ok(Function)
            }
            _ => Err(self.error(at, format!("{} needs parentheses here", self.excerpt(at)))),
        }
    }

    /// `sin x^2` is `sin(x^2)` in print, and `sin(x)^2` in a proof assistant.
    fn before_name(&mut self, at: usize, start: usize) -> Token {
        let (function, name) = (self.written(at), self.written(start));
        if self.token(start + 1) == Caret {
            match (self.style.is_proof_assistant, !self.gap_before(start + 1).is_empty()) {
                (true, true) => return Applied,
                (false, false) => {}
                _ => self.note(
                    at,
                    format!(
                        "this is read as {function}({name}^…), and not as {function}({name})^…"
                    ),
                ),
            }
        }
        let is_fraction = name.ends_with("frac");
        let next = if is_fraction { self.after(self.after(start + 1)) } else { start + 1 };
        let is_beside_factor = self.token(next) == Name && !self.is_surely_function(next);
        let is_halved = (self.token(next), self.token(next + 1)) == (Over, Number)
            && self.gap_before(next).is_empty();
        if (is_beside_factor || is_halved) && (is_fraction || !self.is_surely_function(start)) {
            self.note(
                at,
                format!("'{function}' takes only one factor here; parentheses give it more"),
            );
        }
        Prefix
    }

    /// Where a product holds `%` or `//`, the sign before it belongs to its first factor, as in every program.
    pub fn tighten_signs(&mut self) {
        // For each open bracket, the last such sign ahead in the present product.
        let mut ahead: Vec<Option<usize>> = vec![None];
        for at in self.positions().rev() {
            let (token, sign) = (self.token(at), ahead.last().copied().flatten());
            let is_sign = matches!(token, Plus | Minus) && !self.before(at).ends_operand();
            let ends_product = !is_sign
                && (matches!(token, Plus | Minus | Comma | NextArgument | Colon)
                    || token.compares()
                    || token.is_connective());
            match (token, ahead.last_mut()) {
                (Close | CloseBar, _) => ahead.push(None),
                (Open | OpenBar | Interval(_) | Members, _) => _ = ahead.pop(),
                (Infix, Some(own)) => *own = Some(at),
                (Minus, _) if is_sign && sign.is_some() => self.set(at, Negative),
                (_, Some(own)) if ends_product => *own = None,
                _ => {}
            }
            let is_spoken = sign.filter(|&sign| {
                self.written(sign).ends_with("mod") && !self.style.is_proof_assistant
            });
            if let Some(sign) =
                is_spoken.filter(|_| ends_product && matches!(token, Plus | Minus | Relation(_)))
            {
                self.note(
                    sign,
                    "this is the remainder of the product before it, and no congruence",
                );
            }
        }
    }

    /// Whether the name at `at` is that of a built-in function which few would call a variable.
    pub fn is_name_of_function(&self, at: usize) -> bool {
        self.undeclared(at).and_then(infix_function).is_some()
            && self.callee(at).is_some_and(Callee::is_elementary)
    }
}

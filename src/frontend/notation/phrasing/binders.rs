//! Brings the many ways of binding names into one: a quantifier, the bound names, conditions, and a colon.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::sets::{EXPECTED_SET, INTEGERS, NATURALS, adjective};
use super::tokens::Tokens;
use crate::algebra::SignSet;
use crate::frontend::names::spelling::is_among;
use crate::frontend::notation::functions::constant;
use crate::frontend::notation::lexer::Token::*;
use crate::frontend::notation::style::Types;
use crate::frontend::notation::syntax::Combination::Union;
use crate::frontend::notation::syntax::NumberSet;
use crate::frontend::span::Error;
use crate::term::Quantifier::{Exists, Forall};
use crate::term::Sort;

/// Words that would become bound names, and change the meaning of the next one.
const UNKNOWN_KINDS: &str = "no unique exactly odd even prime rational irrational complex distinct";
const UNKNOWN_TYPES: &str = "ℚ ℂ Q C Rat Complex NNReal ENNReal EReal Prop Bool bool rat complex";
const EXPECTED_TYPE: &str = "expected the type ℝ, ℤ or ℕ";
const EXPECTED_COLON: &str = "write ':' between the bound names and the formula";

/// The part of a quantifier before its body.
struct Header<'s> {
    quantifier: usize,
    /// The colon that ends it, if it has one before the next quantifier.
    colon: Option<usize>,
    /// The position of each name, and its values.
    names: IndexMap<Cow<'s, str>, (usize, NumberSet), FxBuildHasher>,
    /// How many of them will get no further domain.
    settled: usize,
    /// What the last adjectives have said.
    kind: NumberSet,
}

impl<'s> Tokens<'s> {
    pub fn mark_binders(&mut self) -> Result<(), Error> {
        self.read_calls_of_quantifiers();
        self.mark_unknowns();
        self.lead_with_quantifier();
        for at in self.positions() {
            if let Quantifier(_) = self.token(at) {
                self.mark_binder(at)?;
            }
        }
        self.commit();
        self.mark_casts()?;
        self.infer_types();
        Ok(())
    }

    /// A proof assistant infers the type of a name that is bound without one. That is plain if there is but one type.
    fn infer_types(&mut self) {
        let Types { real, integer, natural } = self.style.types;
        for at in self.positions().filter(|_| integer || natural) {
            match self.token(at) {
                Bound(NumberSet { sort: None, .. }) if real || (integer && natural) => self
                    .note(at, format!("{} has no type, and is read as a real", self.excerpt(at))),
                Bound(set @ NumberSet { sort: None, .. }) => {
                    self.set(at, Bound(set.and(if natural { NATURALS } else { INTEGERS })))
                }
                _ => {}
            }
        }
    }

    /// Mathematica's `ForAll[{x, y}, C, F]` is `(forall x, y where C: F)`. z3py has the same without `C`.
    fn read_calls_of_quantifiers(&mut self) {
        for at in self.positions() {
            let quantifier = match self.word(at).filter(|_| self.touches_bracket(at)) {
                Some("ForAll" | "Forall") => Forall,
                Some("Exists") => Exists,
                _ => continue,
            };
            let (condition, colon) = match self.commas(at + 1)[..] {
                [colon] => (None, colon),
                [condition, colon] => (Some(condition), colon),
                _ => continue,
            };
            condition.into_iter().for_each(|comma| self.set(comma, Where));
            self.set(colon, Colon);
            self.drop_braces(at + 2);
            self.set(at, Skip);
            self.insert(at + 2, Quantifier(quantifier), at);
            self.style.is_mathematica = true;
        }
        self.commit();
    }

    /// `for x in Z` is `for x where x in Z` after `solve`, and `where x in Z` after any other question.
    fn mark_unknowns(&mut self) {
        let is_listed = |tokens: &Self, at: &usize| matches!(tokens.token(*at), Name | Comma);
        if self.token(0) == Find {
            // "find x such that F" asks for no more than "find F".
            let end = 1 + (1..).take_while(|at| is_listed(self, at)).count();
            if self.token(end) == Where && (1..end).step_by(2).all(|at| self.token(at + 1) != Name)
            {
                self.skip(1..end + 1);
            }
        }
        let first = self.level(0).find(|&at| self.token(at) == For);
        if let Some(at) = first {
            let end = at + 1 + (at + 1..).take_while(|at| is_listed(self, at)).count();
            let lists_unknowns = match self.token(0) {
                Solve | Count | Components => true,
                Find | Optimize(_) => end == self.list.len() || self.token(end) == Where,
                _ => false,
            };
            if !lists_unknowns {
                let has_condition = self.level(at).any(|at| self.token(at).compares());
                self.set(at, if has_condition { Where } else { For });
            } else if self.token(end).compares() {
                let further = self.level(end).find(|&other| self.token(other) == Where);
                further.into_iter().for_each(|other| self.set(other, Comma));
                self.insert(end, Where, at);
                (at + 1..end).for_each(|name| self.insert(end, self.token(name), name));
            } else {
                self.drop_braces(at + 1);
            }
        }
        self.commit();
    }

    /// "F for all x" is `forall x: F`. So is Lean's `(x : ℝ) : F`.
    fn lead_with_quantifier(&mut self) {
        let start = match self.token(0) {
            Optimize(_) | Let => self
                .level(0)
                .find(|&at| matches!(self.token(at), Where | Define))
                .map_or(1, |at| at + 1),
            first => usize::from(matches!(
                first,
                Prove
                    | Explain
                    | Eliminate
                    | Simplify
                    | Find
                    | Assume
                    | Solve
                    | Plot
                    | Count
                    | Components
            )),
        };
        let end = self.level(start).find(|&at| self.token(at) != Open).unwrap_or(start);
        if end > start && self.token(end) == Colon && self.colon_inside(start).is_some() {
            self.insert(start, Quantifier(Forall), start);
        }
        let found: Vec<usize> =
            self.level(start).filter(|&at| matches!(self.token(at), Quantifier(_))).collect();
        if let [at] = found[..]
            && self.level(at).all(|other| self.token(other) != Colon)
        {
            let has_comma = self.before(at) == Comma;
            let is_spoken = self.written(at).starts_with("for ") || self.is_spaced(at);
            if at > start && (self.before(at).ends_operand() || (has_comma && is_spoken)) {
                if self.level(start).any(|other| other < at && self.token(other) == Iff) {
                    self.note(
                        at,
                        "this binds on both sides of the equivalence; parentheses limit it to one",
                    );
                }
                self.skip(at - usize::from(has_comma)..at);
                let end = self.level(at).find(|&other| self.token(other) == For);
                let end = end.unwrap_or(self.list.len());
                self.list.insert(end, (Colon, self.span(at)));
                self.list[start..=end].rotate_left(at - start);
            }
        }
        self.commit();
    }

    fn mark_binder(&mut self, quantifier: usize) -> Result<(), Error> {
        let start = quantifier + 1 + self.count_words(quantifier);
        let mut own =
            self.level(quantifier + 1).take_while(|&at| !matches!(self.token(at), Quantifier(_)));
        let colon = own.find(|&at| matches!(self.token(at), Colon | Dot));
        drop(own);
        let (names, kind) = (IndexMap::default(), NumberSet::ANY);
        let mut header = Header { quantifier, colon, names, settled: 0, kind };
        let mut at = start;
        loop {
            at = self.read_group(&mut header, at)?;
            match self.token(at) {
                Open if self.colon_inside(at).is_some() => {}
                Comma | And if self.goes_on(&header, at) => {
                    self.set(at, Skip);
                    at += 1;
                }
                _ => break,
            }
        }
        if header.names.is_empty() {
            return Err(self.error(quantifier + 1, "expected the names that the quantifier binds"));
        }
        for &(position, set) in header.names.values() {
            self.insert(quantifier + 1, Bound(set), position);
        }
        self.bound.extend(header.names.keys().cloned());
        self.end_header(&header, at)?;
        if start > quantifier + 1 {
            match self.written(quantifier + 1) {
                "no" => self.insert(quantifier, Not, quantifier),
                _ => self.set(quantifier, Unique),
            }
            self.skip(quantifier + 1..start);
        }
        Ok(())
    }

    /// How many tokens after a quantifier say that there is just one, or none.
    fn count_words(&self, quantifier: usize) -> usize {
        match (self.token(quantifier + 1), self.word(quantifier + 1), self.word(quantifier + 2)) {
            _ if self.token(quantifier) != Quantifier(Exists) => 0,
            (Unique, ..) | (_, Some("unique" | "no"), _) => 1,
            (_, Some("a"), Some("unique")) | (_, Some("exactly"), Some("one")) => 2,
            _ => 0,
        }
    }

    /// Reads names with their domain, or a condition. Returns the position after them.
    fn read_group(&mut self, header: &mut Header<'s>, start: usize) -> Result<usize, Error> {
        if let Some(colon) = self.colon_inside(start) {
            return self.read_bracket(header, start, colon);
        }
        let first = self.read_adjectives(header, start)?;
        let mut end = first;
        while self.token(end) == Name
            && (end == first
                || header.colon.is_some()
                || !(self.is_spaced(end) || header.names.contains_key(&self.name(end))))
        {
            if self.token(end + 1).compares() && header.names.contains_key(&self.name(end)) {
                return Ok(self.read_condition(header, end));
            }
            if matches!(self.token(end + 1), Plus | Minus | Times | Over | Caret | Superscript) {
                break;
            }
            if self.word(end) == Some("in") && end > first {
                return Err(self.error(end + 1, EXPECTED_SET));
            }
            header.names.insert(self.name(end), (end, header.kind));
            self.set(end, Skip);
            end += 1;
        }
        if end == first {
            // In `0 < x < 1`, the name is in the middle.
            let stop = self.end_of_condition(header, first);
            let is_alone = |&at: &usize| {
                self.token(at) == Name
                    && self.before(at).compares()
                    && (at + 1 == stop || self.token(at + 1).compares())
            };
            let middle = self.level(first).take_while(|&at| at < stop).find(is_alone);
            if let Some(at) =
                middle.filter(|_| header.names.is_empty() || self.token(first) != Name)
            {
                header.names.entry(self.name(at)).or_insert((at, header.kind));
            }
            return Ok(self.read_condition(header, first));
        }
        self.read_domain(header, end)
    }

    /// Reads the set, type or comparison at `end`, if there is one, for the names that have none yet.
    fn read_domain(&mut self, header: &mut Header<'s>, end: usize) -> Result<usize, Error> {
        if self.token(end).compares()
            && header.kind != NumberSet::ANY
            && header.names.len() > header.settled + 1
        {
            let cure = "give each its own quantifier if it is meant for the last alone";
            if matches!(self.token(end + 1), Set(_)) {
                return Err(
                    self.error(end, format!("this would hold for all the names before it; {cure}"))
                );
            }
            self.note(end, format!("this holds for all the names before it; {cure}"));
        }
        let is_unknown = |word| is_among(word, UNKNOWN_TYPES);
        if (self.token(end), self.token(end + 2)) == (Colon, Comma)
            && self.word(end + 1).is_some_and(is_unknown)
        {
            return Err(self.error(end + 1, EXPECTED_TYPE));
        }
        if let (In, Set(set)) = (self.token(end), self.token(end + 1)) {
            if !matches!(self.token(end + 2), Combine(_)) {
                header.settle(set);
                self.skip(end..end + 2);
                return Ok(end + 2);
            }
            let stop = self.end_of_condition(header, end);
            if !self
                .level(end)
                .take_while(|&at| at < stop)
                .any(|at| self.token(at) == Combine(Union))
            {
                header.names[header.settled..].values_mut().for_each(|own| own.1 = own.1.and(set));
            }
        }
        if self.token(end) == Colon
            && let Some((set, after)) = self.number_set(end + 1)
            && matches!(self.token(after), Comma | Dot | Colon | Where)
        {
            self.settle_type(header, set);
            self.skip(end..after);
            let next =
                self.level(after).take_while(|&at| matches!(self.token(at), Name | Comma)).last();
            header.colon =
                Some(next.map_or(after, |at| at + 1)).filter(|&at| self.token(at) == Colon);
            return Ok(after);
        }
        if self.token(end).compares() {
            for (count, &(name, _)) in header.names.values().skip(header.settled).enumerate() {
                (count > 0).then(|| self.insert(end, Also, name));
                self.insert(end, Name, name);
            }
            return Ok(self.read_condition(header, end));
        }
        Ok(end)
    }

    fn read_adjectives(&mut self, header: &mut Header, start: usize) -> Result<usize, Error> {
        let mut at = start;
        while let Some(word) = self.word(at).filter(|_| self.token(at + 1) == Name) {
            match adjective(word) {
                Some(set) => header.kind = if at == start { set } else { header.kind.and(set) },
                None if matches!(word, "all" | "every") => header.kind = NumberSet::ANY,
                // The article of "there is a positive x".
                None if word == "a" && self.word(at + 1).and_then(adjective).is_some() => {}
                None if is_among(word, UNKNOWN_KINDS) => {
                    let message = "is no kind of number that nucad knows; state it as a condition";
                    return Err(self.error(at, format!("{} {message}", self.excerpt(at))));
                }
                None => break,
            }
            header.settled = header.names.len();
            self.set(at, Skip);
            at += 1;
        }
        Ok(at)
    }

    /// Lean's `(a b : ℝ)` binds names, and its `(h : 0 ≤ a)` is a condition.
    fn read_bracket(
        &mut self,
        header: &mut Header<'s>,
        open: usize,
        colon: usize,
    ) -> Result<usize, Error> {
        let end = self.after(open);
        match self.number_set(colon + 1).filter(|found| found.1 + 1 == end) {
            Some((set, _)) => {
                header.settled = header.names.len();
                for at in open + 1..colon {
                    header.names.insert(self.name(at), (at, NumberSet::ANY));
                }
                self.settle_type(header, set);
                self.skip(open..end);
            }
            None if colon + 3 == end && self.undeclared(colon + 1).is_some() => {
                return Err(self.error(colon + 1, EXPECTED_TYPE));
            }
            None => {
                self.skip(open + 1..colon + 1);
                self.insert(end, Given, open);
            }
        }
        Ok(end)
    }

    /// The colon after the names at the start of the bracket that opens at `open`.
    fn colon_inside(&self, open: usize) -> Option<usize> {
        let is_open = self.token(open) == Open;
        let end =
            open + 1 + (open + 1..).take_while(|&at| is_open && self.token(at) == Name).count();
        (end > open + 1 && self.token(end) == Colon).then_some(end)
    }

    fn settle_type(&mut self, header: &mut Header, set: NumberSet) {
        header.settle(set);
        self.style.is_proof_assistant = true;
        match set.sort {
            Some(Sort::Int) if set.and(NATURALS) == set => self.style.types.natural = true,
            Some(Sort::Int) => self.style.types.integer = true,
            _ => self.style.types.real = true,
        }
    }

    fn read_condition(&mut self, header: &mut Header, start: usize) -> usize {
        let end = self.end_of_condition(header, start);
        header.settled = header.names.len();
        let own: Vec<usize> = self.level(start).take_while(|&at| at < end).collect();
        let is_free = |&&at: &&usize| {
            let is_alone = (at == start || self.before(at).compares())
                && (at + 1 == end || self.token(at + 1).compares());
            is_alone
                && self.undeclared(at).is_some()
                && !header.names.contains_key(&self.name(at))
                && !self.bound.contains(&self.name(at))
                && constant(&self.name(at), self.style).is_none()
        };
        let is_chain = own.iter().filter(|&&at| self.token(at).compares()).count() > 1;
        if let Some(&at) = own.iter().find(is_free).filter(|_| is_chain) {
            self.note(
                at,
                format!(
                    "{} is not bound; list the names first, as in 'x, y with 0 < x < y'",
                    self.excerpt(at)
                ),
            );
        }
        if end > start {
            self.insert(end, Given, end);
        }
        end
    }

    fn end_of_condition(&self, header: &Header, start: usize) -> usize {
        let is_last = |at: usize| match self.token(at) {
            Comma | Colon | Dot | And | Where | Quantifier(_) => true,
            next => {
                let is_between = self.before(at).ends_operand() && next.starts_factor();
                header.colon.is_none() && at > start && is_between && self.is_spaced(at)
            }
        };
        self.level(start).take_while(|&at| !is_last(at)).last().map_or(start, |at| self.after(at))
    }

    /// Whether one of LaTeX's spaces stands before a token.
    fn is_spaced(&self, at: usize) -> bool {
        [r"\,", r"\;", r"\:", r"\ ", "quad"].iter().any(|space| self.gap_before(at).contains(space))
    }

    /// Whether more names or conditions follow the comma or the `and` at `at`, and not yet the body.
    fn goes_on(&self, header: &Header, at: usize) -> bool {
        let is_new =
            |at: &usize| self.token(*at) == Name && !header.names.contains_key(&self.name(*at));
        let is_joined = |name: &usize| *name == at + 1 || !self.is_spaced(*name);
        let end = at + 1 + (at + 1..).take_while(|name| is_new(name) && is_joined(name)).count();
        match self.token(end) {
            _ if header.colon.is_some_and(|colon| colon > at) => true,
            _ if end == at + 1 => false,
            Comma | Where | Quantifier(_) => true,
            In | Relation(_) if self.token(end) != Relation(SignSet::ZERO) => {
                let stop = self.end_of_condition(header, end);
                let is_plain =
                    |at| !self.token(at).is_connective() && (self.token(at) != Name || is_new(&at));
                (matches!(self.token(stop), Comma | Where | Quantifier(_)) || self.is_spaced(stop))
                    && self.level(end).take_while(|&at| at < stop).all(is_plain)
            }
            next => next.starts_factor() && self.is_spaced(end),
        }
    }

    /// Puts the colon before the body, which starts at `at` or after a separator there.
    fn end_header(&mut self, header: &Header, mut at: usize) -> Result<(), Error> {
        let colon = header.colon.filter(|&colon| colon >= at);
        if self.token(at) == Where
            && (colon.is_some() || self.token(header.quantifier) == Quantifier(Forall))
        {
            let is_end =
                |&end: &usize| colon.map_or(self.token(end) == Comma, |colon| end == colon);
            let end = self.level(at).find(is_end).ok_or_else(|| self.error(at, EXPECTED_COLON))?;
            self.set(at, Open);
            self.insert(end, Close, at);
            self.insert(end, Given, at);
            at = end;
        }
        match self.token(at) {
            Colon | Dot | Where => self.set(at, Colon),
            Comma => {
                // A further comma may have been meant to end the names.
                let body = self
                    .level(at + 1)
                    .take_while(|&at| !matches!(self.token(at), Quantifier(_) | Where | For));
                if let Some(comma) = body.into_iter().find(|&at| self.token(at) == Comma) {
                    return Err(self.error(comma, EXPECTED_COLON));
                }
                self.set(at, Colon);
            }
            // In logic, `∀x (A) → B` binds in `A` alone.
            Open if self.token(self.after(at)).is_connective() => {
                return Err(self.error(at, EXPECTED_COLON));
            }
            Quantifier(_) | Open | Not => self.insert(at, Colon, at),
            next if next.starts_operand()
                && (self.is_spaced(at)
                    || !self.written(header.quantifier).starts_with(char::is_alphabetic)) =>
            {
                self.insert(at, Colon, at)
            }
            _ => return Err(self.error(at, EXPECTED_COLON)),
        }
        Ok(())
    }

    /// `(x : ℝ)` is `x` as a real.
    fn mark_casts(&mut self) -> Result<(), Error> {
        for at in self.positions() {
            if self.token(at) == Colon
                && self.before(at).ends_operand()
                && let Some((set, end)) = self.number_set(at + 1)
                && self.token(end) == Close
            {
                if set != (NumberSet { sort: Some(Sort::Real), signs: SignSet::ANY }) {
                    return Err(self.error(
                        at + 1,
                        "only ℝ can stand here; bind the name as in 'forall n in Z:'",
                    ));
                }
                self.set(at, Cast);
                self.skip(at + 1..end);
                (self.style.is_proof_assistant, self.style.types.real) = (true, true);
            }
        }
        self.commit();
        Ok(())
    }
}

impl Header<'_> {
    /// Gives a domain to the names since the last one that has got one.
    fn settle(&mut self, set: NumberSet) {
        for (_, own) in self.names[self.settled..].values_mut() {
            *own = own.and(set);
        }
        self.settled = self.names.len();
    }
}

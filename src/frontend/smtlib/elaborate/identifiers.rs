//! Resolves the names of constants and functions, and applies them.

use itertools::Itertools;

use super::{Elaborator, top};
use crate::algebra::{Rat, SignSet};
use crate::frontend::names::builtins::{
    extra_constant, extra_function, function_names, is_foreign_function, standard_function,
};
use crate::frontend::names::spelling::is_number;
use crate::frontend::names::suggestion;
use crate::frontend::names::symbols::Symbol;
use crate::frontend::print::sexpr::is_abstract_name;
use crate::frontend::smtlib::lexer::{items, normalize};
use crate::frontend::span::{Error, Span};
use crate::frontend::tuning::TERMS_PER_BYTE;
use crate::term::{
    ArrayOperation, Function, FunctionId, MAX_EXPANSION, Signature, Sort, TermError, TermId, Terms,
    Traits,
};

const INDEXED: [&str; 7] = ["at-most", "at-least", "pble", "pbge", "pbeq", "divisible", "is"];

impl Elaborator<'_, '_> {
    pub(super) fn constant(&mut self, span: Span) -> Result<TermId, Error> {
        let (written, name) = (span.of(self.source.text), span.symbol(self.source.text));
        if let Some(&(term, _)) = self.locals.get(name) {
            return Ok(term);
        }
        match (self.symbols.terms.get(name), name) {
            (
                Some(
                    Symbol::Declared(term)
                    | Symbol::Named(term)
                    | Symbol::Constructor(term)
                    | Symbol::AbstractValue(term),
                ),
                _,
            ) => Ok(*term),
            (Some(_), _) => self.apply(span, 0),
            (None, "true" | "false") => Ok(self.terms.truth(name == "true")),
            _ if let Some(term) = self.names.get(name) => Ok(term),
            _ if written.strip_prefix('-').is_some_and(is_number) => self.number(span),
            // z3py writes an empty conjunction or disjunction without parentheses.
            (_, "and" | "or") => self.apply(span, 0),
            _ if self.functions.contains_key(name) || is_foreign_function(name) => {
                self.apply(span, 0)
            }
            _ if let Some(constant) = extra_constant(name) => {
                let result = self.terms.apply(constant, &[]);
                self.checked(span, result)
            }
            _ => Err(self.unknown("constant", span)),
        }
    }

    pub(super) fn apply(&mut self, head: Span, count: u32) -> Result<TermId, Error> {
        let (name, arguments) = (head.symbol(self.source.text), top(&self.stack, count));
        if let Some(function) =
            standard_function(name).filter(|_| count > 0 || self.symbols.terms.get(name).is_none())
        {
            let result = self.terms.apply(function, arguments);
            return self.checked(head, result);
        }
        let is_local = self.locals.contains_key(name);
        let is_of_array = arguments
            .first()
            .is_some_and(|&first| matches!(self.terms.sort(first), Sort::Array(_)));
        let recursive = self.functions.get(name).copied().map(Symbol::Function);
        let result = match recursive.as_ref().or(self.symbols.terms.get(name)).filter(|_| !is_local)
        {
            Some(&Symbol::Function(function)) => self.call(function, count),
            Some(&Symbol::Defined { stand_in: Some(function), .. }) if self.is_in_function => {
                self.call(function, count)
            }
            Some(Symbol::Defined { parameters, body, .. }) => self
                .terms
                .instantiate(parameters, *body, arguments)
                .and_then(|term| self.unfolded(term)),
            Some(Symbol::Foreign) => self.terms.call_foreign(name, arguments),
            Some(Symbol::Unsupported(cause)) => {
                return Err(
                    head.unsupported(format!("in {}: {cause}", head.excerpt(self.source.text)))
                );
            }
            _ if let Some(function) = extra_function(name) => self.terms.apply(function, arguments),
            _ if name == "**" => self.integer_power(count),
            _ if is_local || self.symbols.is_taken(name) => {
                return Err(head.error(format!(
                    "{} is a constant, not a function",
                    head.excerpt(self.source.text)
                )));
            }
            _ if is_of_array && name == "select" => self.terms.apply(Function::Select, arguments),
            _ if is_of_array && name == "store" => self.terms.apply(Function::Store, arguments),
            _ if is_foreign_function(name) => self.terms.call_foreign(name, arguments),
            _ => match name
                .strip_prefix("is-")
                .and_then(|constructor| self.tester(constructor, count))
            {
                Some(result) => result,
                None => return Err(self.unknown("function", head)),
            },
        };
        self.checked(head, result)
    }

    /// The `**` of SMT-LIB 2.7. With an exponent that is no constant, it is an operation of another theory.
    fn integer_power(&mut self, count: u32) -> Result<TermId, TermError> {
        let operands = self.terms.arguments(top(&self.stack, count), &[Sort::Int; 2])?;
        let Some(exponent) = self.terms.as_number(operands[1]).cloned() else {
            let call = self.terms.call_foreign("**", &operands)?;
            return Ok(self.terms.arguments(&[call], &[Sort::Int])?[0]);
        };
        let is_negative = exponent < Rat::ZERO;
        let magnitude = self.terms.number(if is_negative { -exponent } else { exponent });
        let mut power = self.terms.apply(Function::Power, &[operands[0], magnitude])?;
        if is_negative {
            let one = self.terms.number(Rat::ONE);
            power = self.terms.apply(Function::Div, &[one, power])?;
        }
        Ok(self.terms.arguments(&[power], &[Sort::Int])?[0])
    }

    fn call(&mut self, function: FunctionId, count: u32) -> Result<TermId, TermError> {
        let term = self.terms.call(function, top(&self.stack, count))?;
        if self.terms.definition(function).is_some() { self.unfolded(term) } else { Ok(term) }
    }

    fn unfolded(&mut self, term: TermId) -> Result<TermId, TermError> {
        if self.is_in_function || !self.terms.has(term, Traits::DEFINED) {
            Ok(term)
        } else {
            self.terms.unfold(term)
        }
    }

    /// Places the fault of an application, and keeps the command within its share of terms.
    fn checked(&self, head: Span, result: Result<TermId, TermError>) -> Result<TermId, Error> {
        let allowance = MAX_EXPANSION + TERMS_PER_BYTE * self.source.text.len();
        let result = if self.terms.mark().since(self.start) > allowance {
            Err(TermError::Expansion)
        } else {
            result
        };
        result.map_err(|fault| {
            let error = head.error(format!("{}: {fault}", head.excerpt(self.source.text)));
            Error { is_unsupported: matches!(fault, TermError::Exponent), ..error }
        })
    }

    /// Whether the argument was made by a constructor, if there is one of this name.
    fn tester(&mut self, constructor: &str, count: u32) -> Option<Result<TermId, TermError>> {
        let arguments = top(&self.stack, count);
        let sort = arguments.first().map_or(Sort::Bool, |&argument| self.terms.sort(argument));
        let meaning = match self.symbols.terms.get(constructor) {
            _ if let Some(member) = member(self.terms, sort, constructor) => {
                Symbol::Constructor(member)
            }
            Some(Symbol::Constructor(_)) if matches!(sort, Sort::Foreign(_)) => Symbol::Foreign,
            symbol => symbol?.clone(),
        };
        Some(match meaning {
            Symbol::Constructor(value) => self
                .terms
                .arguments(arguments, &[self.terms.sort(value)])
                .map(|checked| self.terms.equal(checked[0], value)),
            Symbol::Foreign => self.terms.call_foreign(&format!("(_ is {constructor})"), arguments),
            _ => return None,
        })
    }

    pub(super) fn indexed(&mut self, head: Span, count: u32) -> Result<TermId, Error> {
        let text = self.source.text;
        let parts = items(text, head).unwrap_or_default();
        let [_, name, first, indices @ ..] = &parts[..] else {
            return Err(head.error("expected a name and indices"));
        };
        let signs = match (name.symbol(text), indices) {
            ("at-most", []) | ("pble", _) => SignSet::NONPOSITIVE,
            ("at-least", []) | ("pbge", _) => SignSet::NONNEGATIVE,
            ("pbeq", _) => SignSet::ZERO,
            ("divisible", []) => return self.divisible(head, *first, count),
            ("is", []) => {
                // z3 also writes the constructor with its signature.
                let constructor =
                    items(text, *first).and_then(|parts| parts.first().copied()).unwrap_or(*first);
                let result = self.tester(constructor.symbol(text), count);
                return self.checked(
                    head,
                    result.ok_or_else(|| self.unknown("constructor", constructor))?,
                );
            }
            (word, _) if is_foreign_function(word) => {
                return self.foreign(head, &normalize(head.of(text)), count);
            }
            (word, _) => {
                let hint = suggestion(word, INDEXED.into_iter().filter(|&other| other != word));
                return Err(head.error(format!("unknown function {}{hint}", head.excerpt(text))));
            }
        };
        let bound = self.rational(*first)?;
        let weights: Vec<Rat> = match name.symbol(text).starts_with("at-") {
            true => vec![Rat::ONE; count as usize],
            false => indices.iter().map(|&index| self.rational(index)).try_collect()?,
        };
        let summands =
            weights.iter().cloned().zip(top(&self.stack, count).iter().copied()).collect_vec();
        let result = match weights.len() == count as usize {
            true => self.terms.pseudo_boolean(&summands, signs, &bound),
            false => {
                Err(TermError::Arity { least: weights.len(), exact: true, found: count as usize })
            }
        };
        self.checked(head, result)
    }

    fn divisible(&mut self, head: Span, index: Span, count: u32) -> Result<TermId, Error> {
        let divisor = self.rational(index)?;
        if !divisor.is_int() || divisor <= Rat::ZERO {
            return Err(index.error("the divisor must be a positive numeral"));
        }
        let divisor = self.terms.number(divisor);
        let dividend = self.terms.arguments(top(&self.stack, count), &[Sort::Int]);
        let rest =
            dividend.and_then(|dividend| self.terms.apply(Function::Mod, &[dividend[0], divisor]));
        self.checked(head, rest).map(|rest| self.terms.has_sign(rest, SignSet::ZERO))
    }

    /// The member of an enumeration that the name at this place stands for, even if an earlier symbol has it too.
    pub(super) fn member(&mut self, span: Span, sort: Sort) -> Option<TermId> {
        let (text, name) = (self.source.text, span.symbol(self.source.text));
        if !span.is_symbol(text) || self.locals.contains_key(name) {
            return None;
        }
        member(self.terms, sort, name)
    }

    /// `(as NAME SORT)`. The sort tells apart the meanings of a constructor, or of an operation of another theory.
    pub(super) fn qualified(&mut self, head: Span, count: u32) -> Result<TermId, Error> {
        let (sort, name) = (self.pop_sort(), head.symbol(self.source.text));
        let symbol = self.symbols.terms.get(name);
        let is_foreign = match symbol {
            None => is_foreign_function(name),
            Some(Symbol::Constructor(_)) => matches!(sort, Sort::Foreign(_)),
            Some(symbol) => matches!(symbol, Symbol::Foreign),
        };
        let is_new =
            symbol.is_none() && !self.locals.contains_key(name) && self.names.get(name).is_none();
        let term = match count {
            0 if let Some(member) = self.member(head, sort) => member,
            0 if is_new && is_abstract_name(self.terms, sort, name) => {
                let constant = self.terms.constant(name, sort);
                self.names.abstract_values.insert(name, constant);
                constant
            }
            _ if is_new && name == "const" && matches!(sort, Sort::Array(_)) => {
                let array = self.terms.apply_to_arrays(
                    ArrayOperation::Constant,
                    sort,
                    top(&self.stack, count),
                );
                self.checked(head, array)?
            }
            _ if is_foreign && !self.locals.contains_key(name) => {
                self.foreign(head, &format!("(as {name} {})", self.terms.sort_text(sort)), count)?
            }
            0 => self.constant(head)?,
            _ => self.apply(head, count)?,
        };
        self.expect(term, sort, head)
    }

    pub(super) fn foreign(&mut self, head: Span, name: &str, count: u32) -> Result<TermId, Error> {
        let result = self.terms.call_foreign(name, top(&self.stack, count));
        self.checked(head, result)
    }

    /// Whatever the term says, it is some function of the variables that are bound around it.
    pub(super) fn foreign_binder(&mut self, head: Span) -> Result<TermId, Error> {
        let parameters = self.variables.iter().map(|&variable| self.terms.sort(variable)).collect();
        let signature =
            Signature { name: head.of(self.source.text).into(), parameters, result: None };
        let function = self.terms.declare_function(signature);
        let result = self.terms.call(function, &self.variables);
        self.checked(head, result)
    }

    fn unknown(&self, kind: &str, span: Span) -> Error {
        let (name, excerpt) = (span.symbol(self.source.text), span.excerpt(self.source.text));
        let declared = self.symbols.terms.iter().map(|(name, _)| name);
        let local = self.shadowed.iter().map(|&(name, _)| name);
        let hint = match kind {
            "function" => suggestion(name, declared.chain(function_names())),
            _ => suggestion(name, local.chain(declared).chain(["true", "false"])),
        };
        span.error(format!("unknown {kind} {excerpt}{hint}"))
    }
}

fn member(terms: &mut Terms, sort: Sort, name: &str) -> Option<TermId> {
    let position = terms.constructors(sort).iter().position(|other| **other == *name)?;
    Some(terms.number_of_sort(Rat::from(position), sort))
}

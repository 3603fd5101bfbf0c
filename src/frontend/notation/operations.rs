//! The terms for numbers, signs, comparisons and calls.

use itertools::Itertools;

use super::elaborate::{Elaborated, Value};
use super::functions::Callee;
use super::lexer::{FRACTIONS, name};
use super::parse::Parsed;
use super::syntax::{Kind, Node, NodeId};
use crate::algebra::{Rat, SignSet};
use crate::frontend::names::spelling::SUPERSCRIPTS;
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::numbers::parse_number;
use crate::frontend::span::{Error, Span};
use crate::term::{Function, Op, Sort, TermId, Terms, Traits};

impl Elaborated<'_> {
    fn fault(&self, span: Span, fault: impl std::fmt::Display) -> Error {
        span.error(format!("{}: {fault}", span.excerpt(self.parsed.text)))
    }

    fn all(
        &self,
        nodes: &[NodeId],
        read: fn(&Self, NodeId, &mut Terms) -> Result<TermId, Error>,
        terms: &mut Terms,
    ) -> Result<Vec<TermId>, Error> {
        nodes.iter().map(|&node| read(self, node, terms)).collect()
    }

    pub(super) fn value(
        &mut self,
        node @ Node { kind, span, operands }: &Node,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<Value, Error> {
        use Function::{And, Iff, Implies, Ite, Not, Or, Xor};
        let span = *span;
        let built = match *kind {
            Kind::Number => return self.literal(span, terms).map(Value::Term),
            Kind::Call => return self.call(span, operands, symbols, terms),
            Kind::Apply(function) => {
                let read = match function {
                    And | Or | Xor | Not | Implies | Iff => Self::formula,
                    Ite => Self::term,
                    _ => Self::number,
                };
                let arguments = self.all(operands, read, terms)?;
                match self.rounded(node, &arguments, terms)? {
                    Some(value) => Ok(value),
                    None => Callee::Builtin(function).apply(&arguments, terms),
                }
            }
            Kind::Inverse => {
                Callee::Inverse.apply(&self.all(operands, Self::number, terms)?, terms)
            }
            Kind::Chain(ref signs) => {
                let links = operands.iter().tuple_windows().zip(signs);
                let links: Vec<_> = links
                    .map(|((&a, &b), &signs)| self.link([a, b], signs, span, terms))
                    .try_collect()?;
                Ok(terms.junction(Op::And, &links.concat()))
            }
            Kind::Divides => {
                let [divisor, multiple] = self.all(operands, Self::number, terms)?[..] else {
                    unreachable!("it has two operands")
                };
                let rest = Callee::Remainder.apply(&[multiple, divisor], terms);
                let pair = [rest.map_err(|fault| self.fault(span, fault))?, terms.number(0.into())];
                Ok(self.compare(pair, SignSet::ZERO, span, terms)?)
            }
            Kind::Member(set) => {
                let (subject, zero) = (self.number(operands[0], terms)?, terms.number(0.into()));
                let mut parts = self.domains(&[subject], span, terms)?;
                if set.sort == Some(Sort::Int) && terms.sort(subject) != Sort::Int {
                    parts.push(
                        terms
                            .apply(Function::IsInt, &[subject])
                            .map_err(|it| self.fault(span, it))?,
                    );
                }
                parts.extend(
                    (set.signs != SignSet::ANY)
                        .then(|| self.compare([subject, zero], set.signs, span, terms))
                        .transpose()?,
                );
                Ok(terms.junction(Op::And, &parts))
            }
            Kind::Name | Kind::Bind(_) | Kind::Quantify(_) | Kind::ExistsOne | Kind::Spent => {
                return Ok(Value::Nothing);
            }
        };
        built.map(Value::Term).map_err(|fault| self.fault(span, fault))
    }

    /// A number, which may be raised and then have a sign.
    fn literal(&self, span: Span, terms: &mut Terms) -> Result<TermId, Error> {
        let written = span.of(self.parsed.text);
        let whole = written.trim_end_matches(|last| FRACTIONS.contains(last));
        let digits = whole.strip_prefix('⁻').unwrap_or(whole);
        let plain =
            |sign| SUPERSCRIPTS.chars().zip('0'..).find(|it| it.0 == sign).map_or(sign, |it| it.1);
        let plain: String =
            "0".chars().chain(digits.chars().filter(|&it| it != '_').map(plain)).collect();
        if !plain.is_ascii() || written.starts_with('^') || written == "⁻" {
            return Err(self.fault(span, "expected the digits of an exponent"));
        }
        let mut number = parse_number(&plain).map_err(|fault| self.fault(span, fault))?;
        let mut fractions = FRACTIONS.chars().zip([(1, 2), (1, 3), (2, 3), (1, 4), (3, 4)]);
        if let Some((_, (above, below))) = fractions.find(|fraction| written.ends_with(fraction.0))
        {
            number += Rat::from(above) / Rat::from(below);
        }
        Ok(terms.number(if digits == whole { number } else { -number }))
    }

    /// In Lean and Coq, `7 / 2` of integers is 3, and `2 - 3` of naturals is 0. Which type a sign has is plain only
    /// if the statement has but one.
    fn rounded(
        &mut self,
        node: &Node,
        arguments: &[TermId],
        terms: &mut Terms,
    ) -> Result<Option<TermId>, Error> {
        let Parsed { text, arena, style, .. } = self.parsed;
        let is_minus = |operand: &NodeId| matches!(arena.span(*operand).of(text), "-" | "−");
        let is_quotient = node.kind == Kind::Apply(Function::Divide)
            && (style.types.integer || style.types.natural);
        let is_difference = node.kind == Kind::Apply(Function::Add)
            && style.types.natural
            && node.operands.iter().any(is_minus);
        if !(is_quotient || is_difference)
            || arguments.iter().any(|&it| terms.sort(it) == Sort::Real)
        {
            return Ok(None);
        }
        let has_reals = style.types.real || self.has_free_reals;
        let cure = if is_quotient { "div(a, b)" } else { "max(a - b, 0)" };
        if has_reals && arguments.iter().all(|&argument| terms.sort(argument) != Sort::Int) {
            return Ok(None);
        } else if has_reals || (is_difference && style.types.integer) {
            let message = format!(
                "a proof assistant may round this; write '{cure}', or bind the names with 'in'"
            );
            return Err(self.fault(node.span, message));
        }
        self.notes.push(node.span.note(format!(
            "in this type, {} is read as {cure}",
            if is_quotient { "a / b" } else { "a - b" }
        )));
        let zero = terms.number(0.into());
        let value = match is_quotient {
            true => Callee::Quotient.apply(arguments, terms),
            false => node.operands.iter().zip(arguments).skip(1).try_fold(
                arguments[0],
                |sum, (operand, &next)| {
                    let sum = terms.apply(Function::Add, &[sum, next])?;
                    Ok(if is_minus(operand) {
                        terms.apply(Function::Max, &[sum, zero])?
                    } else {
                        sum
                    })
                },
            ),
        };
        value.map(Some).map_err(|fault| self.fault(node.span, fault))
    }

    fn call(
        &mut self,
        span: Span,
        operands: &[NodeId],
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<Value, Error> {
        let (name, arguments) =
            (name(span, self.parsed.text), self.all(operands, Self::term, terms)?);
        let value = match (symbols.terms.get(&name), Callee::of(&name), &arguments[..]) {
            (Some(Symbol::Defined { parameters, body, .. }), ..) => {
                let value = self.expand((parameters, *body), &arguments, span, terms)?;
                let is_formula = terms.sort(value) == Sort::Bool;
                // Its comparisons were built without a look at these domains.
                let domains =
                    self.domains(if is_formula { &arguments } else { &[] }, span, terms)?;
                Ok(if domains.is_empty() {
                    value
                } else {
                    terms.junction(Op::And, &[&domains[..], &[value]].concat())
                })
            }
            (Some(&Symbol::Function(declared)), ..) => terms
                .call(declared, &arguments)
                .and_then(|term| terms.unfold(term))
                .map_err(Into::into),
            (_, Some(Callee::Builtin(Function::Root)), &[poly, position]) => {
                return Ok(Value::Root([poly, position]));
            }
            (_, Some(Callee::Builtin(Function::Root)) | None, _) => {
                return Err(span.error("expected a polynomial and a position"));
            }
            (_, Some(Callee::Comparison(signs)), &[a, b]) => {
                Ok(self.compare([a, b], signs, span, terms)?)
            }
            (_, Some(Callee::Derivative), _) => Ok(self.derivative(span, operands, terms)?),
            (_, Some(callee), _) => callee.apply(&arguments, terms),
        };
        value.map(Value::Term).map_err(|fault| self.fault(span, fault))
    }

    /// `diff(T, x, y, …)`.
    fn derivative(
        &mut self,
        span: Span,
        operands: &[NodeId],
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let mut term = self.number(operands[0], terms)?;
        let variables = self.all(&operands[1..], Self::term, terms)?;
        let is_variable = |&it: &TermId| terms.name(it).is_some() && terms.sort(it) == Sort::Real;
        if variables.is_empty() || !variables.iter().all(is_variable) {
            return Err(self.fault(
                span,
                "expected a term and real names, as in diff(x^3, x) or diff(x^3, x, x)",
            ));
        }
        let (parts, parameters) =
            (terms.descendants(&[term], |_| true), self.parameters.map(|it| self.variables(it)));
        let is_open = |it: &TermId| !variables.contains(it) && parts.binary_search(it).is_ok();
        if parameters.is_some_and(|all| all.iter().any(is_open)) {
            return Err(self.fault(
                span,
                "this is taken before the other parameters have values; differentiate the call",
            ));
        } else if parts.binary_search(&variables[0]).is_err() {
            self.notes.push(span.note(
                "the name does not occur in this term, whatever is assumed; so the derivative is 0",
            ));
        }
        for variable in variables {
            let derivative =
                terms.derivative(term, variable).map_err(|fault| self.fault(span, fault))?;
            let fault =
                "this is defined by cases, or is not known; differentiate each case by itself";
            term = derivative.ok_or_else(|| self.fault(span, fault))?;
        }
        Ok(term)
    }

    /// The conditions under which some terms are defined.
    fn domains(&self, all: &[TermId], span: Span, terms: &mut Terms) -> Result<Vec<TermId>, Error> {
        let is_number = |sort: Sort| sort.is_arithmetic() || sort == Sort::Root;
        let partial =
            all.iter().filter(|&&it| terms.has(it, Traits::PARTIAL) && is_number(terms.sort(it)));
        let domains = partial.collect_vec().into_iter().map(|&term| terms.is_defined(term));
        domains.try_collect().map_err(|fault| self.fault(span, fault))
    }

    /// A comparison, after the conditions under which its sides are defined.
    fn comparison(
        &self,
        sides: [TermId; 2],
        signs: SignSet,
        span: Span,
        terms: &mut Terms,
    ) -> Result<Vec<TermId>, Error> {
        let function = match signs {
            SignSet::ZERO => Function::Equal,
            SignSet::NONZERO => Function::Distinct,
            _ => Function::Compare(signs),
        };
        let mut parts = self.domains(&sides, span, terms)?;
        parts.push(terms.apply(function, &sides).map_err(|fault| self.fault(span, fault))?);
        Ok(parts)
    }

    /// The conjunction of those.
    pub(super) fn compare(
        &self,
        sides: [TermId; 2],
        signs: SignSet,
        span: Span,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        self.comparison(sides, signs, span, terms).map(|parts| terms.junction(Op::And, &parts))
    }

    /// The same parts for two nodes, of which one may be an indexed root in the other.
    fn link(
        &self,
        [a, b]: [NodeId; 2],
        signs: SignSet,
        span: Span,
        terms: &mut Terms,
    ) -> Result<Vec<TermId>, Error> {
        let mut side =
            |own: NodeId, other: NodeId| match (&self.values[own.0], &self.values[other.0]) {
                (&Value::Root([poly, position]), &Value::Term(variable))
                    if terms.name(variable).is_some()
                        && terms.descendants(&[poly], |_| true).contains(&variable) =>
                {
                    terms
                        .apply(Function::Root, &[poly, position, variable])
                        .map_err(|it| self.fault(span, it))
                }
                _ => self.term(own, terms),
            };
        let sides = [side(a, b)?, side(b, a)?];
        self.comparison(sides, signs, span, terms)
    }
}

//! Gives meaning to the names of a statement, and builds its terms.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::name;
use super::parse;
use super::syntax::{Arena, Kind, Node, NodeId};
use crate::algebra::SignSet;
use crate::frontend::names::builtins::{extra_constant, infix_function};
use crate::frontend::names::spelling::SUPERSCRIPTS;
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::numbers::{parse_number, root_object};
use crate::frontend::span::{Error, Span};
use crate::term::{Function, Op, Sort, TermError, TermId, Terms, Traits};

#[derive(Clone)]
enum Value {
    Term(TermId),
    /// `root(POLYNOMIAL, POSITION)`. It is a number, unless it is compared with a variable of the polynomial.
    Root([TermId; 2]),
    Bound(Vec<TermId>),
    Nothing,
}

/// The terms of a statement.
pub struct Elaborated<'s> {
    text: &'s str,
    arena: &'s Arena,
    values: Vec<Value>,
    /// The constants that were made for names without a declaration, in alphabetical order.
    pub constants: BTreeMap<&'s str, TermId>,
}

/// A term or a formula by itself, whose names have no declarations.
pub fn read_term(text: &str, terms: &mut Terms) -> Result<TermId, Error> {
    let symbols = Symbols::default();
    let (root, arena) = parse::term(text, &symbols)?;
    Elaborated::new(text, &arena, &[], &symbols, terms)?.term(root, terms)
}

/// The names that stand where a formula must, as the `formulas` do.
fn boolean_names<'s>(text: &'s str, arena: &Arena, formulas: &[NodeId]) -> FxHashSet<&'s str> {
    use Function::{And, Iff, Implies, Not, Or, Xor};
    let (mut is_boolean, mut names) = (vec![false; arena.0.len()], FxHashSet::default());
    formulas.iter().for_each(|root| is_boolean[root.0] = true);
    for (at, Node { kind, span, operands }) in arena.0.iter().enumerate().rev() {
        names.extend((*kind == Kind::Name && is_boolean[at]).then(|| name(*span, text)));
        for (position, operand) in operands.iter().enumerate() {
            is_boolean[operand.0] = match kind {
                Kind::Apply(And | Or | Xor | Not | Implies | Iff) | Kind::Quantify => true,
                Kind::Call => span.of(text) == "ite" && (position == 0 || is_boolean[at]),
                _ => false,
            };
        }
    }
    names
}

impl<'s> Elaborated<'s> {
    /// The nodes of `formulas` must be Boolean.
    pub fn new(
        text: &'s str,
        arena: &'s Arena,
        formulas: &[NodeId],
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<Self, Error> {
        let booleans = boolean_names(text, arena, formulas);
        let sort_of = |name: &str, terms: &Terms| match symbols.terms.get(name) {
            Some(&Symbol::Declared(constant)) => terms.sort(constant),
            _ if booleans.contains(name) => Sort::Bool,
            _ => Sort::Real,
        };
        let written =
            arena.0.iter().filter(|node| node.kind == Kind::Name).map(|node| name(node.span, text));
        let new = written.filter(|name| symbols.terms.get(name).is_none()).sorted().dedup();
        let constants =
            new.map(|name| (name, terms.constant(name, sort_of(name, terms)))).collect();
        let mut done = Elaborated { text, arena, values: Vec::new(), constants };
        let mut locals: FxHashMap<&str, Vec<TermId>> = FxHashMap::default();
        for node @ Node { kind, span, operands } in &arena.0 {
            span.spend(10)?;
            let value = match kind {
                Kind::Name => {
                    match locals.get(name(*span, text)).and_then(|scopes| scopes.last()) {
                        Some(&variable) => Value::Term(variable),
                        None => Value::Term(done.constant(*span, symbols, terms)?),
                    }
                }
                Kind::Bind(_, names) => {
                    let bind = |name: &'s str| {
                        let variable = terms.bound_variable(name, sort_of(name, terms));
                        locals.entry(name).or_default().push(variable);
                        variable
                    };
                    Value::Bound(names.iter().map(|&at| name(at, text)).map(bind).collect())
                }
                Kind::Quantify => {
                    let (Kind::Bind(quantifier, names), Value::Bound(variables)) =
                        (&arena.0[operands[0].0].kind, &done.values[operands[0].0])
                    else {
                        unreachable!("the parser puts a binder first")
                    };
                    names
                        .iter()
                        .for_each(|&at| _ = locals.entry(name(at, text)).or_default().pop());
                    let body = done.formula(operands[1], terms)?;
                    Value::Term(terms.quantify(*quantifier, variables, body))
                }
                _ => done.value(node, symbols, terms)?,
            };
            done.values.push(value);
        }
        Ok(done)
    }

    pub fn constant(
        &self,
        span: Span,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let name = name(span, self.text);
        match (symbols.terms.get(name), span.of(self.text)) {
            (
                Some(
                    Symbol::Declared(term)
                    | Symbol::Named(term)
                    | Symbol::Constructor(term)
                    | Symbol::AbstractValue(term),
                ),
                _,
            ) => Ok(*term),
            (Some(Symbol::Defined { parameters, body, .. }), _) if parameters.is_empty() => {
                terms.unfold(*body).map_err(|fault| span.error(fault))
            }
            (Some(_), _) => {
                Err(span.error(format!("{} is not a constant", span.excerpt(self.text))))
            }
            (None, written @ ("true" | "false")) => Ok(terms.truth(written == "true")),
            (None, written) if let Some(constant) = extra_constant(written) => {
                terms.apply(constant, &[]).map_err(|fault| span.error(fault))
            }
            (None, _) => self.constants.get(name).copied().ok_or_else(|| {
                span.error(format!("{} does not occur in the formula", span.excerpt(self.text)))
            }),
        }
    }

    pub fn term(&self, node: NodeId, terms: &mut Terms) -> Result<TermId, Error> {
        match self.values[node.0] {
            Value::Term(term) => Ok(term),
            Value::Root([poly, position]) => {
                let unknowns = terms
                    .descendants(&[poly], |_| true)
                    .into_iter()
                    .filter(|&at| terms.name(at).is_some());
                let fault = "a root must be compared with its variable, or have only one";
                let variable = unknowns.exactly_one().map_err(|_| fault.into());
                let number =
                    variable.and_then(|variable| root_object(terms, &[variable, poly, position]));
                number.map_err(|fault| self.arena.span(node).error(fault))
            }
            Value::Bound(_) | Value::Nothing => {
                unreachable!("the parser uses neither as an operand")
            }
        }
    }

    pub fn formula(&self, node: NodeId, terms: &mut Terms) -> Result<TermId, Error> {
        let term = self.term(node, terms)?;
        terms
            .coerce(term, Sort::Bool)
            .ok_or_else(|| self.arena.span(node).error("expected a formula, but this is a number"))
    }

    pub fn number(&self, node: NodeId, terms: &mut Terms) -> Result<TermId, Error> {
        let term = self.term(node, terms)?;
        let fault = || self.arena.span(node).error("expected a number, but this is not one");
        terms.sort(term).is_arithmetic().then_some(term).ok_or_else(fault)
    }

    fn value(
        &self,
        Node { kind, span, operands }: &Node,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<Value, Error> {
        use Function::{And, Iff, Implies, Not, Or, Xor};
        let placed = |fault: TermError| span.error(format!("{}: {fault}", span.excerpt(self.text)));
        let all = |terms: &mut Terms,
                   read: fn(&Self, NodeId, &mut Terms) -> Result<TermId, Error>| {
            operands
                .iter()
                .map(|&operand| read(self, operand, terms))
                .collect::<Result<Vec<_>, _>>()
        };
        let built = match kind {
            Kind::Number => {
                let plain = |sign: char| {
                    SUPERSCRIPTS
                        .chars()
                        .zip('0'..)
                        .find(|pair| pair.0 == sign)
                        .map_or(sign, |pair| pair.1)
                };
                let digits: String = span.of(self.text).chars().map(plain).collect();
                parse_number(&format!("0{digits}")).map(|number| terms.number(number))
            }
            Kind::Apply(function) => {
                let is_connective = matches!(function, And | Or | Xor | Not | Implies | Iff);
                let arguments =
                    all(terms, if is_connective { Self::formula } else { Self::number })?;
                terms.apply(*function, &arguments)
            }
            Kind::Chain(signs) => {
                let links = operands.iter().tuple_windows().zip(signs);
                let links: Vec<_> = links
                    .map(|((&a, &b), &signs)| self.link([a, b], signs, *span, terms))
                    .try_collect()?;
                Ok(terms.junction(Op::And, &links.concat()))
            }
            Kind::Call => {
                let arguments = all(terms, Self::term)?;
                match (
                    symbols.terms.get(name(*span, self.text)),
                    infix_function(span.of(self.text)),
                    &arguments[..],
                ) {
                    (Some(Symbol::Defined { parameters, body, .. }), ..) => terms
                        .instantiate(parameters, *body, &arguments)
                        .and_then(|term| terms.unfold(term)),
                    (Some(&Symbol::Function(declared)), ..) => {
                        terms.call(declared, &arguments).and_then(|term| terms.unfold(term))
                    }
                    (_, Some(Function::Root), &[poly, position]) => {
                        return Ok(Value::Root([poly, position]));
                    }
                    (_, Some(Function::Root) | None, _) => {
                        return Err(span.error("expected a polynomial and a position"));
                    }
                    (_, Some(function), _) => terms.apply(function, &arguments),
                }
            }
            _ => return Ok(Value::Nothing),
        };
        built.map(Value::Term).map_err(placed)
    }

    /// A comparison, after the conditions under which its sides are defined.
    fn link(
        &self,
        pair: [NodeId; 2],
        signs: SignSet,
        span: Span,
        terms: &mut Terms,
    ) -> Result<Vec<TermId>, Error> {
        let placed = |fault: TermError| span.error(format!("{}: {fault}", span.excerpt(self.text)));
        let (mut sides, mut parts) = (Vec::new(), Vec::new());
        for (own, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            let side = match (&self.values[own.0], &self.values[other.0]) {
                (&Value::Root([poly, position]), &Value::Term(variable))
                    if terms.name(variable).is_some()
                        && terms.descendants(&[poly], |_| true).contains(&variable) =>
                {
                    terms.apply(Function::Root, &[poly, position, variable]).map_err(placed)?
                }
                _ => self.term(own, terms)?,
            };
            let is_number = terms.sort(side).is_arithmetic() || terms.sort(side) == Sort::Root;
            if terms.has(side, Traits::PARTIAL) && is_number {
                parts.push(terms.is_defined(side).map_err(placed)?);
            }
            sides.push(side);
        }
        let function = match signs {
            SignSet::ZERO => Function::Equal,
            SignSet::NONZERO => Function::Distinct,
            _ => Function::Compare(signs),
        };
        parts.push(terms.apply(function, &sides).map_err(placed)?);
        Ok(parts)
    }
}

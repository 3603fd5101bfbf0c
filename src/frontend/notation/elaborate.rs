//! Gives meaning to the names of a statement, and builds its terms.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::functions::{Callee, constant};
use super::lexer::name;
use super::names::{self, Names, Roles};
use super::parse::{self, Parsed};
use super::syntax::{Kind, Node, NodeId, NumberSet};
use crate::algebra::SignSet;
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::numbers::root_object;
use crate::frontend::span::{Error, Note, Span};
use crate::term::{
    Function, Op, Quantifier, Sort, TermError, TermId, Terms, Traits, Transcendental,
};

#[derive(Clone)]
pub(super) enum Value {
    Term(TermId),
    /// `root(POLYNOMIAL, POSITION)`. It is a number, unless it is compared with a variable of the polynomial.
    Root([TermId; 2]),
    Bound(Vec<TermId>),
    Nothing,
}

/// The terms of a statement.
pub struct Elaborated<'s> {
    pub(super) parsed: &'s Parsed<'s>,
    pub(super) values: Vec<Value>,
    /// The constants that were made for names without a declaration, in alphabetical order.
    pub constants: BTreeMap<Cow<'s, str>, TermId>,
    /// Those of them that a condition has made integers.
    pub integers: Names<'s>,
    booleans: Names<'s>,
    /// Whether a name may be real that no type has bound.
    pub(super) has_free_reals: bool,
    /// The name that is Euler's number here.
    euler: Option<&'s str>,
    /// The variables of the open binders, by name.
    locals: FxHashMap<Cow<'s, str>, Vec<TermId>>,
    used: FxHashSet<TermId>,
    /// The node that binds the parameters of a definition.
    pub(super) parameters: Option<NodeId>,
    pub notes: Vec<Note>,
}

/// A term or a formula by itself, whose names have no declarations.
pub fn read_term(text: &str, terms: &mut Terms) -> Result<(TermId, Vec<Note>), Error> {
    let symbols = Symbols::default();
    let (root, parsed) = parse::term(text, &symbols, terms)?;
    let read = Elaborated::new(&parsed, &Roles::default(), &symbols, terms)?;
    Ok((read.term(root, terms)?, read.notes))
}

impl<'s> Elaborated<'s> {
    pub fn new(
        parsed: &'s Parsed<'s>,
        roles: &Roles,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<Self, Error> {
        let Parsed { text, arena, style, notes } = parsed;
        let euler = names::euler(parsed, symbols, terms);
        let note =
            euler.map(|at| at.note(format!("{} is read as Euler's number", at.excerpt(text))));
        let mut done = Elaborated {
            parsed,
            values: Vec::new(),
            constants: BTreeMap::new(),
            integers: names::integers(parsed, roles),
            booleans: names::booleans(parsed, roles),
            has_free_reals: !style.is_over_integers && names::has_untyped(parsed, symbols, terms),
            euler: euler.map(|span| span.of(text)),
            locals: FxHashMap::default(),
            used: FxHashSet::default(),
            parameters: roles.parameters,
            notes: note.into_iter().collect(),
        };
        // The doubt about `e` is settled.
        done.notes
            .extend(notes.iter().filter(|it| Some(it.0.span.of(text)) != done.euler).cloned());
        let written = arena.0.iter().filter(|node| node.kind == Kind::Name);
        let written = written.map(|node| name(node.span, text));
        for name in written.filter(|name| symbols.terms.get(name).is_none()).sorted().dedup() {
            let sort = match done.sort_of(&name, symbols, terms) {
                Sort::Real if done.integers.contains(&name) => Sort::Int,
                sort => sort,
            };
            let constant = terms.constant(&name, sort);
            done.constants.insert(name, constant);
        }
        for node @ Node { kind, span, .. } in &arena.0 {
            span.spend(10)?;
            let value = match kind {
                Kind::Name => Value::Term(match done.local(&name(*span, text)) {
                    Some(variable) => variable,
                    None => done.free_name(*span, symbols, terms)?,
                }),
                Kind::Bind(names) => done.bind(names, symbols, terms),
                Kind::Quantify(_) | Kind::ExistsOne => Value::Term(done.quantify(node, terms)?),
                _ => done.value(node, symbols, terms)?,
            };
            done.values.push(value);
        }
        done.note_totality(roles, terms);
        Ok(done)
    }

    fn sort_of(&self, name: &str, symbols: &Symbols, terms: &Terms) -> Sort {
        match symbols.terms.get(name) {
            Some(&Symbol::Declared(constant)) if !self.parsed.style.is_over_integers => {
                terms.sort(constant)
            }
            _ if self.booleans.contains(name) => Sort::Bool,
            _ if self.parsed.style.is_over_integers => Sort::Int,
            _ => Sort::Real,
        }
    }

    fn local(&mut self, name: &str) -> Option<TermId> {
        let variable = *self.locals.get(name)?.last()?;
        self.used.insert(variable);
        Some(variable)
    }

    fn bind(&mut self, names: &[(Span, NumberSet)], symbols: &Symbols, terms: &mut Terms) -> Value {
        let bind = |&(span, set): &(Span, NumberSet)| {
            let name = name(span, self.parsed.text);
            let sort = set.sort.unwrap_or_else(|| self.sort_of(&name, symbols, terms));
            let variable = terms.bound_variable(&name, sort);
            self.locals.entry(name).or_default().push(variable);
            variable
        };
        Value::Bound(names.iter().map(bind).collect())
    }

    /// The variables of a node that binds names.
    pub fn variables(&self, binder: NodeId) -> &[TermId] {
        let Value::Bound(variables) = &self.values[binder.0] else {
            unreachable!("it is a binder")
        };
        variables
    }

    fn bound_names(&self, binder: NodeId) -> &'s [(Span, NumberSet)] {
        let Kind::Bind(names) = &self.parsed.arena.0[binder.0].kind else {
            unreachable!("it is a binder")
        };
        names
    }

    /// A note for each name of a binder that has not occurred.
    pub fn unused(&self, binder: NodeId) -> Vec<Note> {
        let names = self.bound_names(binder).iter().zip(self.variables(binder));
        let unused =
            names.filter(|(_, variable)| !self.used.contains(variable)).map(|(own, _)| own.0);
        unused
            .map(|at| {
                at.note(format!("{} is bound, but does not occur", at.excerpt(self.parsed.text)))
            })
            .collect()
    }

    fn quantify(
        &mut self,
        Node { kind, span, operands }: &Node,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let (variables, mut parts) = (self.variables(operands[0]).to_vec(), Vec::new());
        self.notes.extend(self.unused(operands[0]));
        for (&(span, set), &variable) in self.bound_names(operands[0]).iter().zip(&variables) {
            self.locals.entry(name(span, self.parsed.text)).or_default().pop();
            if set.signs != SignSet::ANY {
                let zero = terms.number(0.into());
                parts.push(self.compare([variable, zero], set.signs, span, terms)?);
            }
        }
        for &operand in &operands[1..] {
            parts.push(self.formula(operand, terms)?);
        }
        if *kind == Kind::Quantify(Quantifier::Forall) {
            let body = if let [only] = parts[..] { only } else { terms.implies(&parts) };
            return Ok(terms.quantify(Quantifier::Forall, &variables, body));
        }
        let mut body = terms.junction(Op::And, &parts);
        if *kind == Kind::ExistsOne {
            let others =
                variables.iter().map(|&it| terms.twin(it, Terms::bound_variable)).collect_vec();
            let holds =
                terms.instantiate(&variables, body, &others).map_err(|fault| span.error(fault))?;
            let equal =
                variables.iter().zip(&others).map(|(&a, &b)| terms.equal(a, b)).collect_vec();
            let is_same = terms.junction(Op::And, &equal);
            let is_only = terms.implies(&[holds, is_same]);
            let is_only = terms.quantify(Quantifier::Forall, &others, is_only);
            body = terms.junction(Op::And, &[body, is_only]);
        }
        Ok(terms.quantify(Quantifier::Exists, &variables, body))
    }

    /// As [`constant`](Self::constant), but no earlier statement may have made real what is to be an integer.
    fn free_name(
        &mut self,
        span: Span,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let term = self.constant(span, symbols, terms)?;
        let is_real = |&constant: &TermId| terms.sort(constant) == Sort::Real;
        if self.parsed.style.is_over_integers && terms.constants(term).iter().any(is_real) {
            return Err(span.error("an earlier statement has made this real; declare its names by 'integer' before that"));
        }
        Ok(term)
    }

    pub fn constant(
        &mut self,
        span: Span,
        symbols: &Symbols,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let Parsed { text, style, .. } = *self.parsed;
        let (name, written) = (name(span, text), span.of(text));
        let builtin = match written {
            _ if written.starts_with('`') => None,
            _ if Some(written) == self.euler => {
                Some(Callee::Builtin(Function::Transcendental(Transcendental::Euler)))
            }
            _ => constant(&name, style),
        };
        match (symbols.terms.get(&name), builtin) {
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
                self.expand((&[], *body), &[], span, terms)
            }
            (Some(_), _) => Err(span.error(format!("{} is not a constant", span.excerpt(text)))),
            (None, Some(builtin)) => builtin.apply(&[], terms).map_err(|fault| span.error(fault)),
            (None, None) => self.constants.get(&name).copied().ok_or_else(|| {
                span.error(format!("{} does not occur in the formula", span.excerpt(text)))
            }),
        }
    }

    /// A definition's body for some `arguments`. The open binders bind its names, as if its text stood here.
    pub(super) fn expand(
        &mut self,
        (parameters, body): (&[TermId], TermId),
        arguments: &[TermId],
        span: Span,
        terms: &mut Terms,
    ) -> Result<TermId, Error> {
        let placed = |fault| span.error(format!("{}: {fault}", span.excerpt(self.parsed.text)));
        let body = terms.unfold(body).map_err(placed)?;
        let free = if self.locals.is_empty() { Vec::new() } else { terms.constants(body) };
        let hidden = free.into_iter().filter_map(|constant| {
            Some((constant, *self.locals.get(terms.name(constant)?)?.last()?))
        });
        let (constants, variables): (Vec<_>, Vec<_>) = hidden.unzip();
        if parameters.len() != arguments.len() {
            let (least, found) = (parameters.len(), arguments.len());
            return Err(placed(TermError::Arity { least, exact: true, found }));
        }
        let value = terms.instantiate(
            &[parameters, &constants].concat(),
            body,
            &[arguments, &variables].concat(),
        );
        let value = value.and_then(|value| terms.unfold(value)).map_err(placed)?;
        self.used.extend(variables);
        Ok(value)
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
                number.map_err(|fault| self.parsed.arena.span(node).error(fault))
            }
            Value::Bound(_) | Value::Nothing => {
                unreachable!("the parser uses neither as an operand")
            }
        }
    }

    pub fn formula(&self, node: NodeId, terms: &mut Terms) -> Result<TermId, Error> {
        let term = self.term(node, terms)?;
        let fault =
            || self.parsed.arena.span(node).error("expected a formula, but this is a number");
        terms.coerce(term, Sort::Bool).ok_or_else(fault)
    }

    pub fn number(&self, node: NodeId, terms: &mut Terms) -> Result<TermId, Error> {
        let term = self.term(node, terms)?;
        let (span, text) = (self.parsed.arena.span(node), self.parsed.text);
        let fault = || {
            match self.booleans.contains(&name(span, text)) {
            true => span.error("expected a number, but this name also stands alone as a formula; unknowns follow 'for'"),
            false => span.error("expected a number, but this is not one"),
        }
        };
        terms.sort(term).is_arithmetic().then_some(term).ok_or_else(fault)
    }

    /// A proof assistant gives `1/0` and `sqrt(-1)` values.
    fn note_totality(&mut self, roles: &Roles, terms: &Terms) {
        let is_partial = |node: &&NodeId| matches!(self.values[node.0], Value::Term(term) if terms.has(term, Traits::PARTIAL));
        let partial = roles.claims.iter().chain(&roles.conditions).find(is_partial);
        if let Some(&node) = partial.filter(|_| self.parsed.style.is_proof_assistant) {
            let message = "unlike in a proof assistant, a comparison is false where it divides by 0 or leaves a domain";
            self.notes.push(self.parsed.arena.span(node).note(message));
        }
    }
}

//! What a statement shows of the names that have no declaration: their sorts, and whether `e` is Euler's number.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::functions::Callee;
use super::lexer::name;
use super::parse::Parsed;
use super::syntax::{Kind, Node, NodeId};
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::span::Span;
use crate::term::{Function, Sort, Terms};

pub type Names<'s> = FxHashSet<Cow<'s, str>>;

/// What the statement makes of its nodes.
#[derive(Default)]
pub struct Roles {
    pub claims: Vec<NodeId>,
    /// What is assumed or to be made true.
    pub conditions: Vec<NodeId>,
    /// What binds the parameters of a definition.
    pub parameters: Option<NodeId>,
}

/// The names that stand where a formula must.
pub fn booleans<'s>(Parsed { text, arena, .. }: &Parsed<'s>, roles: &Roles) -> Names<'s> {
    use Function::{And, Iff, Implies, Ite, Not, Or, Xor};
    let (mut is_boolean, mut names) = (vec![false; arena.0.len()], Names::default());
    roles.claims.iter().chain(&roles.conditions).for_each(|root| is_boolean[root.0] = true);
    for (at, Node { kind, span, operands }) in arena.0.iter().enumerate().rev() {
        names.extend((*kind == Kind::Name && is_boolean[at]).then(|| name(*span, text)));
        let function = match kind {
            Kind::Apply(function) => Some(*function),
            Kind::Quantify(_) | Kind::ExistsOne => Some(And),
            Kind::Call if let Some(Callee::Builtin(function)) = Callee::of(span.of(text)) => {
                Some(function)
            }
            _ => None,
        };
        for (position, operand) in operands.iter().enumerate() {
            is_boolean[operand.0] = match function {
                Some(And | Or | Xor | Not | Implies | Iff) => true,
                Some(Ite) => position == 0 || is_boolean[at],
                _ => false,
            };
        }
    }
    names
}

/// The names that a condition puts among the integers, as `n in Z` does.
pub fn integers<'s>(Parsed { text, arena, .. }: &Parsed<'s>, roles: &Roles) -> Names<'s> {
    let (mut pending, mut names) = (roles.conditions.clone(), Names::default());
    while let Some(node) = pending.pop() {
        match &arena.0[node.0] {
            Node { kind: Kind::Apply(Function::And), operands, .. } => pending.extend(operands),
            Node { kind: Kind::Member(set), operands, .. } if set.sort == Some(Sort::Int) => {
                let subject = &arena.0[operands[0].0];
                names.extend((subject.kind == Kind::Name).then(|| name(subject.span, text)));
            }
            _ => {}
        }
    }
    names
}

/// The place of an undeclared `e` or `E` under an exponent that is no rational number.
pub fn euler(
    Parsed { text, arena, .. }: &Parsed,
    symbols: &Symbols,
    terms: &Terms,
) -> Option<Span> {
    let (mut is_rational, mut found) = (Vec::with_capacity(arena.0.len()), Vec::new());
    let mut bound = FxHashSet::default();
    for Node { kind, span, operands } in &arena.0 {
        is_rational.push(match kind {
            Kind::Name => {
                let meaning = symbols.terms.get(&name(*span, text));
                matches!(meaning, Some(Symbol::Defined { body, .. }) if terms.as_number(*body).is_some())
            }
            Kind::Call if !span.of(text).ends_with("frac") => false,
            _ => operands.iter().all(|operand| is_rational[operand.0]),
        });
        match (kind, &operands[..]) {
            (Kind::Bind(names), _) => bound.extend(names.iter().map(|own| own.0.of(text))),
            (Kind::Apply(Function::Power), &[base, exponent]) if !is_rational[exponent.0] => {
                found.extend((arena.0[base.0].kind == Kind::Name).then(|| arena.span(base)))
            }
            _ => {}
        }
    }
    let is_euler = |word| {
        matches!(word, "e" | "E") && symbols.terms.get(word).is_none() && !bound.contains(word)
    };
    found.into_iter().find(|span| is_euler(span.of(text)))
}

/// Whether a name occurs that is neither declared nor bound as an integer.
pub fn has_untyped(Parsed { text, arena, .. }: &Parsed, symbols: &Symbols, terms: &Terms) -> bool {
    let mut integers = Names::default();
    arena.0.iter().any(|node| match &node.kind {
        Kind::Bind(names) => {
            let whole = names.iter().filter(|own| own.1.sort == Some(Sort::Int));
            integers.extend(whole.map(|own| name(own.0, text)));
            false
        }
        Kind::Name => {
            let own = name(node.span, text);
            let is_declared = matches!(symbols.terms.get(&own), Some(&Symbol::Declared(it)) if terms.sort(it) == Sort::Int);
            !is_declared && !integers.contains(&own)
        }
        _ => false,
    })
}

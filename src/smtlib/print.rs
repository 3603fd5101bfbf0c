//! Writes symbols, strings and terms as SMT-LIB.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Notation;
use super::algebraic::write_real;
use super::lexer::{is_number, is_symbol_byte};
use super::vocabulary::is_reserved;
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::formula::term::{Op, Quantifier, TermId, Terms, Traits};

/// A term gets `let`s if it has more nodes than this, and sharing saves more than this factor.
const PLAIN_NODES: u64 = 20_000;
const PLAIN_GROWTH: u64 = 8;
/// Smaller terms are not worth a name.
const NAMED_NODES: u64 = 16;

/// A symbol, in bars if any reader might need them.
pub fn symbol(name: &str) -> Cow<'_, str> {
    let is_plain_byte =
        |byte: u8| byte.is_ascii() && is_symbol_byte(byte) && !b"#':".contains(&byte);
    let is_plain = name.bytes().all(is_plain_byte)
        && name.starts_with(|first: char| !first.is_ascii_digit())
        && !name.strip_prefix('-').is_some_and(is_number)
        && !is_reserved(name);
    if is_plain { name.into() } else { format!("|{name}|").into() }
}

pub fn string(content: &str) -> String {
    format!("\"{}\"", content.replace('"', "\"\""))
}

/// A term on one line. It has no `let` unless writing shared parts out would blow it up.
pub fn term(terms: &Terms, root: TermId) -> Interruptible<String> {
    let nodes = terms.descendants(&[root], |_| true);
    let mut printer = Printer { terms, names: FxHashMap::default(), text: String::new() };
    for &node in &nodes {
        if terms.operands(node).is_empty() {
            printer.names.insert(node, leaf(terms, node)?);
        }
    }
    let mut prefix = String::from("?t");
    while nodes.iter().filter_map(|&node| terms.name(node)).any(|name| name.starts_with(&prefix)) {
        prefix.push('_');
    }
    let shared = worth_naming(terms, &nodes);
    for (index, &node) in shared.iter().enumerate() {
        let name = format!("{prefix}{index}");
        printer.text.extend(["(let ((", &name, " "]);
        printer.write(node)?;
        printer.text.push_str(")) ");
        printer.names.insert(node, name);
    }
    printer.write(root)?;
    Ok(printer.text + &")".repeat(shared.len()))
}

fn leaf(terms: &Terms, term: TermId) -> Interruptible<String> {
    match (terms.name(term), terms.as_real(term)) {
        (Some(name), _) => Ok(symbol(name).into_owned()),
        (_, Some(number)) => write_real(&number, Notation::Interval),
        _ => Ok((terms.op(term) == Op::Truth(true)).to_string()),
    }
}

/// The operands that the text of a term shows.
fn written_operands(terms: &Terms, term: TermId) -> &[TermId] {
    let operands = terms.operands(term);
    match terms.op(term) {
        Op::Divide => &operands[..2],
        Op::Quantified(_) => &operands[operands.len() - 1..],
        _ => operands,
    }
}

/// Those of `nodes`, which end with the root, that get a `let`.
fn worth_naming(terms: &Terms, nodes: &[TermId]) -> Vec<TermId> {
    let (mut sizes, mut uses) =
        (FxHashMap::<TermId, u64>::default(), FxHashMap::<TermId, u64>::default());
    for &node in nodes {
        let operands = written_operands(terms, node);
        operands.iter().for_each(|&operand| *uses.entry(operand).or_default() += 1);
        sizes.insert(
            node,
            operands.iter().map(|operand| sizes[operand]).fold(1, u64::saturating_add),
        );
    }
    let written = sizes.values().max().copied().unwrap_or(0);
    if written <= PLAIN_NODES.max(PLAIN_GROWTH * uses.values().sum::<u64>()) {
        return Vec::new();
    }
    let is_worth = |node: &TermId| {
        uses.get(node).is_some_and(|&uses| uses > 1)
            && sizes[node] >= NAMED_NODES
            && !terms.has(*node, Traits::BOUND)
            && !matches!(terms.op(*node), Op::Root(_))
    };
    nodes.iter().copied().filter(is_worth).collect()
}

enum Piece {
    Term(TermId),
    Text(Cow<'static, str>),
}

struct Printer<'a> {
    terms: &'a Terms,
    /// The text of the leaves, and of the terms that have a `let`.
    names: FxHashMap<TermId, String>,
    text: String,
}

impl Printer<'_> {
    fn write(&mut self, root: TermId) -> Interruptible<()> {
        let mut pending = vec![Piece::Term(root)];
        while let Some(piece) = pending.pop() {
            spend(2)?;
            match piece {
                Piece::Text(text) => self.text.push_str(&text),
                Piece::Term(term) => match self.names.get(&term) {
                    Some(name) => self.text.push_str(name),
                    None => self.open(term, &mut pending),
                },
            }
        }
        Ok(())
    }

    /// Writes the head of an application, and schedules the rest.
    fn open(&mut self, term: TermId, pending: &mut Vec<Piece>) {
        let (op, mut operands) = (self.terms.op(term), written_operands(self.terms, term));
        self.text.extend(["(", operator(op)]);
        pending.push(Piece::Text(match op {
            Op::Compare(SignSet::NONZERO) => "))".into(),
            Op::Power(exponent) => format!(" {exponent})").into(),
            Op::QuotientByZero => " 0.0)".into(),
            Op::Root(index) => {
                format!(" {} {})", u64::from(index) + 1, self.names[&operands[1]]).into()
            }
            _ => ")".into(),
        }));
        match op {
            Op::Root(_) => operands = &operands[..1],
            Op::Quantified(_) => {
                let variables = self.terms.operands(term).iter().dropping_back(1);
                let declare = |&variable: &TermId| {
                    let name = symbol(self.terms.name(variable).unwrap_or_default());
                    format!("({name} {})", self.terms.sort(variable))
                };
                self.text += &format!(" ({})", variables.map(declare).join(" "));
            }
            _ => {}
        }
        for &operand in operands.iter().rev() {
            pending.extend([Piece::Term(operand), Piece::Text(" ".into())]);
        }
    }
}

fn operator(op: Op) -> &'static str {
    match op {
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Xor => "xor",
        Op::Ite => "ite",
        Op::Quantified(Quantifier::Exists) => "exists",
        Op::Quantified(Quantifier::Forall) => "forall",
        // A negated equation would be true where the root does not exist.
        Op::CompareRoot(SignSet::NONZERO) => "distinct",
        Op::Compare(signs) | Op::CompareRoot(signs) => match signs {
            SignSet::NEGATIVE => "<",
            SignSet::NONPOSITIVE => "<=",
            SignSet::POSITIVE => ">",
            SignSet::NONNEGATIVE => ">=",
            SignSet::ZERO => "=",
            _ => "not (=",
        },
        Op::Root(_) => "root",
        Op::Add => "+",
        Op::Multiply => "*",
        Op::Power(_) => "^",
        Op::Divide | Op::QuotientByZero => "/",
        Op::Variable(_) | Op::Truth(_) | Op::Number(_) | Op::Irrational(_) => {
            unreachable!("leaves have names")
        }
    }
}

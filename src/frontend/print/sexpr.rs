//! Writes symbols, strings and terms as SMT-LIB.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::{AlgebraicForm, write_integer, write_real};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend};
use crate::frontend::names::builtins::transcendental_name;
use crate::frontend::names::spelling::{is_number, is_reserved, is_symbol_byte};
use crate::frontend::tuning::{NAMED_NODES, PLAIN_GROWTH, PLAIN_NODES};
use crate::term::{FunctionSymbol, Op, Quantifier, Sort, TermId, Terms, Traits};

/// How the numbers in a term are written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// A term stays exact, so an interval stands in for a decimal.
    pub form: AlgebraicForm,
    /// Whether the logic has no `Real`, so that a term of numerals alone is an `Int`.
    pub is_integer_logic: bool,
}

impl Style {
    /// The sort in which a term of this sort is written, where its place does not decide.
    pub fn sort(self, sort: Sort) -> Sort {
        if sort == Sort::Numeral && self.is_integer_logic { Sort::Int } else { sort }
    }
}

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

/// The name in `(as @U_0 U)`: that of the element at `index` of a declared sort.
pub fn abstract_name(terms: &Terms, sort: Sort, index: usize) -> String {
    format!("@{}_{index}", terms.sort_text(sort).replace('|', ""))
}

pub fn is_abstract_name(terms: &Terms, sort: Sort, name: &str) -> bool {
    let index = || name.rsplit_once('_')?.1.parse().ok();
    matches!(sort, Sort::Uninterpreted(_))
        && index().is_some_and(|index| name == abstract_name(terms, sort, index))
}

pub fn qualified(terms: &Terms, name: &str, sort: Sort) -> String {
    format!("(as {} {})", symbol(name), terms.sort_text(sort))
}

/// A term on one line. It has no `let` unless writing shared parts out would blow it up.
pub fn term(terms: &Terms, root: TermId, style: Style) -> Interruptible<String> {
    let nodes = terms.descendants(&[root], |_| true);
    let mut prefix = String::from("?t");
    while nodes.iter().filter_map(|&node| terms.name(node)).any(|name| name.starts_with(&prefix)) {
        prefix.push('_');
    }
    let (bound, closed): (Vec<_>, _) =
        worth_naming(terms, &nodes).into_iter().partition(|&node| terms.has(node, Traits::BOUND));
    let (bound, names, text) = (bound.into_iter().collect(), FxHashMap::default(), String::new());
    let mut printer = Printer { terms, style, prefix, bound, names, text };
    let shared = [closed, printer.shared_in(root)?].concat();
    let mut pending = Vec::new();
    printer.schedule_lets(&shared, root, style.sort(terms.sort(root)), &mut pending);
    printer.write(pending)?;
    Ok(printer.text)
}

/// A term without operands, in a place for this sort.
fn leaf(terms: &Terms, term: TermId, sort: Sort, form: AlgebraicForm) -> Interruptible<String> {
    if let Op::Primitive(pi) = terms.op(term) {
        return Ok(transcendental_name(pi.into()).into());
    }
    if let Some(name) = terms.name(term).filter(|name| is_abstract_name(terms, sort, name)) {
        return Ok(qualified(terms, name, sort));
    }
    let function = terms.function(term).map(|function| &*terms.signature(function).name);
    let Some(number) = terms.as_real(term) else {
        let name = terms.name(term).or(function).map(|name| symbol(name).into_owned());
        return Ok(name.unwrap_or_else(|| (terms.op(term) == Op::Truth(true)).to_string()));
    };
    let constructor =
        usize::try_from(number.floor()?).ok().and_then(|at| terms.constructors(sort).get(at));
    match constructor {
        Some(name) => Ok(symbol(name).into_owned()),
        None if sort == Sort::Int => Ok(write_integer(&number.floor()?)),
        None if form == AlgebraicForm::Decimal => write_real(&number, AlgebraicForm::Interval),
        None => write_real(&number, form),
    }
}

/// The operands that the text of a term shows.
fn written_operands(terms: &Terms, term: TermId) -> &[TermId] {
    let operands = terms.as_remainder(term).unwrap_or(terms.operands(term));
    match terms.op(term) {
        Op::Divide => &operands[..2],
        Op::Pattern => &operands[..1],
        Op::IntegerQuotient if !matches!(terms.sort(operands[0]), Sort::Int | Sort::Numeral) => {
            &operands[..1]
        }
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
            && !matches!(terms.op(*node), Op::Root(_))
    };
    nodes.iter().copied().filter(is_worth).collect()
}

enum Piece {
    /// A term, and the sort that its place needs.
    Term(TermId, Sort),
    Text(Cow<'static, str>),
    /// Starts the `let` of a term.
    Let,
    /// The term has its name from here on.
    Name(TermId),
    /// Ends its `let`.
    Forget(TermId),
}

struct Printer<'a> {
    terms: &'a Terms,
    style: Style,
    /// No other name starts with it.
    prefix: String,
    /// The terms with bound variables that get a `let`, in each quantifier that has them.
    bound: FxHashSet<TermId>,
    /// The names of the terms whose `let` is open.
    names: FxHashMap<TermId, String>,
    text: String,
}

impl Printer<'_> {
    /// The terms with bound variables that get a `let` around `body`: those outside its own quantifiers.
    fn shared_in(&self, body: TermId) -> Interruptible<Vec<TermId>> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![body]);
        while let Some(term) = pending.pop().filter(|_| !self.bound.is_empty()) {
            spend(2)?;
            let is_open = self.terms.has(term, Traits::BOUND) && !self.names.contains_key(&term);
            if is_open && seen.insert(term) && !matches!(self.terms.op(term), Op::Quantified(_)) {
                pending.extend(written_operands(self.terms, term));
            }
        }
        Ok(seen.into_iter().filter(|term| self.bound.contains(term)).sorted().collect())
    }

    fn schedule_lets(&self, shared: &[TermId], body: TermId, sort: Sort, pending: &mut Vec<Piece>) {
        pending.extend(shared.iter().copied().map(Piece::Forget));
        pending.push(Piece::Term(body, sort));
        for &term in shared.iter().rev() {
            let value = Piece::Term(term, self.style.sort(self.terms.sort(term)));
            pending.extend([Piece::Name(term), value, Piece::Let]);
        }
    }

    fn next_name(&self) -> String {
        format!("{}{}", self.prefix, self.names.len())
    }

    fn write(&mut self, mut pending: Vec<Piece>) -> Interruptible<()> {
        while let Some(piece) = pending.pop() {
            spend(2)?;
            let (term, wanted) = match piece {
                Piece::Term(term, wanted) => (term, wanted),
                Piece::Text(text) => {
                    self.text.push_str(&text);
                    continue;
                }
                Piece::Let => {
                    self.text += &format!("(let (({} ", self.next_name());
                    continue;
                }
                Piece::Name(term) => {
                    self.names.insert(term, self.next_name());
                    self.text.push_str(")) ");
                    continue;
                }
                Piece::Forget(term) => {
                    self.names.remove(&term);
                    self.text.push(')');
                    continue;
                }
            };
            let (own, name) = (self.terms.sort(term), self.names.get(&term));
            let conversion = match (own, wanted) {
                (Sort::Int, Sort::Real) if self.terms.as_number(term).is_none() => {
                    Some("(to_real ")
                }
                (Sort::Numeral, Sort::Int) if name.is_some() && !self.style.is_integer_logic => {
                    Some("(to_int ")
                }
                (Sort::Numeral, Sort::Real) if name.is_some() && self.style.is_integer_logic => {
                    Some("(to_real ")
                }
                _ => None,
            };
            if let Some(head) = conversion {
                self.text.push_str(head);
                pending.extend([Piece::Text(")".into()), Piece::Term(term, own)]);
            } else if let Some(name) = name {
                self.text.push_str(name);
            } else if self.terms.operands(term).is_empty() {
                self.text += &leaf(self.terms, term, wanted, self.style.form)?;
            } else if matches!(self.terms.op(term), Op::Cast(_) | Op::Pattern) {
                pending.push(Piece::Term(self.terms.operands(term)[0], own));
            } else {
                self.open(term, wanted, &mut pending)?;
            }
        }
        Ok(())
    }

    /// The sort that the numbers among the operands of `term` are written in.
    fn operand_sort(&self, term: TermId, wanted: Sort) -> Sort {
        match self.terms.op(term) {
            Op::Compare(_) | Op::CompareRoot(_) | Op::Root(_) => {
                self.style.sort(self.terms.common_sort(&self.terms.operands(term)[..2]))
            }
            Op::Distinct => self.style.sort(self.terms.common_sort(self.terms.operands(term))),
            Op::IntegerQuotient if written_operands(self.terms, term).len() == 1 => Sort::Real,
            _ if self.terms.sort(term) == Sort::Numeral => wanted,
            _ => self.terms.sort(term),
        }
    }

    /// Writes the head of an application, and schedules the rest.
    fn open(&mut self, term: TermId, wanted: Sort, pending: &mut Vec<Piece>) -> Interruptible<()> {
        let (op, mut operands) = (self.terms.op(term), written_operands(self.terms, term));
        let signature = self.terms.function(term).map(|function| self.terms.signature(function));
        let head = match signature {
            Some(signature)
                if signature.name.starts_with('(')
                    && (signature.result.is_none()
                        || self.terms.applied_to_arrays(term).is_some()) =>
            {
                Cow::from(&*signature.name)
            }
            Some(signature) => symbol(&signature.name),
            None if op == Op::IntegerQuotient && operands.len() == 1 => "to_int".into(),
            None if self.terms.as_remainder(term).is_some() => "mod".into(),
            None => operator(op).into(),
        };
        self.text.extend(["(", &head]);
        pending.push(Piece::Text(match op {
            Op::Compare(SignSet::NONZERO) => "))".into(),
            Op::Power(exponent) => format!(" {exponent})").into(),
            Op::Radical(degree) => format!(" (/ 1.0 {degree}.0))").into(),
            Op::Apply(FunctionSymbol::QuotientByZero) => " 0.0)".into(),
            Op::Apply(FunctionSymbol::DivByZero | FunctionSymbol::ModByZero) => " 0)".into(),
            Op::Root(index) => {
                let variable = symbol(self.terms.name(operands[1]).unwrap_or_default());
                format!(" {} {variable})", u64::from(index) + 1).into()
            }
            _ => ")".into(),
        }));
        match op {
            Op::Root(_) => operands = &operands[..1],
            Op::Quantified(_) => {
                let variables = self.terms.operands(term).iter().dropping_back(1);
                let declare = |&variable: &TermId| {
                    let name = symbol(self.terms.name(variable).unwrap_or_default());
                    format!("({name} {})", self.terms.sort_text(self.terms.sort(variable)))
                };
                self.text += &format!(" ({}) ", variables.map(declare).join(" "));
                self.schedule_lets(&self.shared_in(operands[0])?, operands[0], Sort::Bool, pending);
                return Ok(());
            }
            _ => {}
        }
        let shared = self.operand_sort(term, wanted);
        for (position, &operand) in operands.iter().enumerate().rev() {
            let sort = signature.map_or(shared, |signature| signature.parameters[position]);
            pending.extend([Piece::Term(operand, sort), Piece::Text(" ".into())]);
        }
        Ok(())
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
        Op::CompareRoot(SignSet::NONZERO) | Op::Distinct => "distinct",
        Op::Compare(signs) | Op::CompareRoot(signs) => match signs {
            SignSet::NEGATIVE => "<",
            SignSet::NONPOSITIVE => "<=",
            SignSet::POSITIVE => ">",
            SignSet::NONNEGATIVE => ">=",
            SignSet::ZERO => "=",
            _ => "not (=",
        },
        Op::Root(_) => "root",
        Op::Primitive(primitive) => transcendental_name(primitive.into()),
        Op::Apply(FunctionSymbol::Outside(function)) => transcendental_name(function),
        Op::Add => "+",
        Op::Multiply => "*",
        Op::Power(_) | Op::Radical(_) | Op::Apply(FunctionSymbol::UndefinedPower) => "^",
        Op::Divide | Op::Apply(FunctionSymbol::QuotientByZero) => "/",
        Op::IntegerQuotient | Op::Apply(FunctionSymbol::DivByZero) => "div",
        Op::Apply(FunctionSymbol::ModByZero) => "mod",
        _ => unreachable!("{op:?} is written without an operator"),
    }
}

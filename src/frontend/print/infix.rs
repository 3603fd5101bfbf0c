//! Writes terms in the notation of mathematics, such that they can be read again.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::binding::Binding;
use super::radicals::{self, Radicals};
use crate::algebra::{Int, Rat, Real, SignSet};
use crate::budget::{Interruptible, Stop, spend};
use crate::frontend::names::builtins::{extra_constant, infix_function, infix_name};
use crate::frontend::names::spelling::{is_infix_keyword, is_infix_word, is_name_part};
use crate::frontend::tuning::{LONGEST_COMMENT, LONGEST_INFIX};
use crate::solver::SpareNames;
use crate::solver::api::{Expression, Head, export};
use crate::term::{Function, Quantifier, TermId, Terms, Transcendental as Constant};

enum Piece<'a> {
    /// It gets parentheses unless it binds so tightly.
    Term(&'a Expression, Binding),
    Text(Cow<'a, str>),
    /// A space, or before a number a sign.
    Times,
    /// That of the next term.
    Value(Real),
}

/// A line of comment to follow a reply, unless the text is very long.
pub fn comment(text: &str) -> String {
    match text.len() {
        ..=LONGEST_COMMENT => format!("\n; {}", text.replace(char::is_control, " ")),
        _ => String::new(),
    }
}

pub fn term(terms: &Terms, root: TermId) -> Interruptible<String> {
    expression(&export(terms, root), false)
}

/// A case of a solution for the `unknowns`.
pub fn case(
    terms: &Terms,
    unknowns: &[TermId],
    [condition, bounds]: [TermId; 2],
) -> Interruptible<String> {
    let bounds = match expression(&export(terms, bounds), true)? {
        bounds if bounds == "true" => {
            let names: Vec<String> = unknowns.iter().map(|&own| term(terms, own)).try_collect()?;
            format!("any {}", names.join(", any "))
        }
        bounds => bounds,
    };
    let condition = term(terms, condition)?;
    Ok(if condition == "true" { bounds } else { format!("if {condition}: {bounds}") })
}

pub fn name(name: &str) -> Cow<'_, str> {
    if is_plain(name) && !["true", "false", "True", "False"].contains(&name) {
        name.into()
    } else {
        format!("`{name}`").into()
    }
}

/// With `chains`, it writes `a < x < b` for `a < x and x < b`.
pub fn expression(root: &Expression, chains: bool) -> Interruptible<String> {
    let mut text = Annotated::default();
    Printer { chains, ..Printer::default() }.write(root, &mut text)?;
    Ok(text.text)
}

/// What tells a shared part of an expression from the others.
pub type Key = *const ();

pub fn key(term: &Expression) -> Key {
    Arc::as_ptr(&term.0).cast()
}

#[derive(Default)]
pub struct Printer {
    /// Whether it writes `a < x < b` for `a < x and x < b`.
    pub chains: bool,
    pub radicals: Radicals,
    pub spare_names: SpareNames,
    /// The parts that are written by their names.
    pub names: FxHashMap<Key, String>,
    /// The numbers that some parts stand for.
    pub values: FxHashMap<Key, Real>,
}

/// A text, and the offsets in it of the parts that have [values](Printer::values).
#[derive(Default)]
pub struct Annotated {
    pub text: String,
    pub values: Vec<(usize, Real)>,
}

impl Printer {
    pub fn write(&self, root: &Expression, out: &mut Annotated) -> Interruptible<()> {
        self.write_pieces(self.with_values(vec![Piece::Term(root, Binding::Junction)]), out)
    }

    /// Writes what the name of `root` stands for.
    pub fn define(&self, root: &Expression, out: &mut Annotated) -> Interruptible<()> {
        out.values.extend(self.values.get(&key(root)).map(|it| (out.text.len(), it.clone())));
        self.write_pieces(self.layout(root)?.0, out)
    }

    /// The characters that `term` adds to its parts, and those.
    pub fn parts<'a>(&self, term: &'a Expression) -> Interruptible<(usize, Vec<&'a Expression>)> {
        let (mut length, mut parts) = (0, Vec::new());
        for piece in self.layout(term)?.0 {
            match piece {
                Piece::Term(part, _) => parts.push(part),
                Piece::Text(text) => length += text.chars().count(),
                Piece::Times => length += 1,
                Piece::Value(_) => {}
            }
        }
        Ok((length, parts))
    }

    fn layout<'a>(&self, term: &'a Expression) -> Interruptible<(Vec<Piece<'a>>, Binding)> {
        let closed = match (term.head(), self.values.get(&key(term))) {
            (Head::Function(Function::Root), Some(value)) => {
                radicals::closed_form(value, self.radicals)?
            }
            _ => None,
        };
        if let Some((text, binding)) = closed {
            return Ok((vec![text.into()], binding));
        }
        let (pieces, binding) = layout(term, self)?;
        // In `-sqrt(2)`, the radical has no decimal of its own.
        Ok((
            if binding <= Binding::Comparison { self.with_values(pieces) } else { pieces },
            binding,
        ))
    }

    /// A part that has a name has its value where it is defined.
    fn with_values<'a>(&self, pieces: Vec<Piece<'a>>) -> Vec<Piece<'a>> {
        let value = |piece: &Piece| match piece {
            Piece::Term(term, _) if !self.names.contains_key(&key(term)) => {
                self.values.get(&key(term)).cloned()
            }
            _ => None,
        };
        pieces
            .into_iter()
            .flat_map(|piece| value(&piece).map(Piece::Value).into_iter().chain([piece]))
            .collect()
    }

    fn write_pieces(&self, mut pending: Vec<Piece>, out: &mut Annotated) -> Interruptible<()> {
        pending.reverse();
        let (Annotated { text, values }, mut is_factor) = (out, false);
        while let Some(piece) = pending.pop() {
            spend(5)?;
            match piece {
                Piece::Text(_) if text.len() > LONGEST_INFIX => return Err(Stop::Size),
                Piece::Times => is_factor = true,
                Piece::Value(value) => values.push((text.len(), value)),
                Piece::Text(next) => {
                    if std::mem::take(&mut is_factor) {
                        let is_number = next.starts_with(|first: char| first.is_ascii_digit());
                        *text += if is_number { " * " } else { " " };
                    }
                    match next.strip_prefix('-').filter(|_| text.ends_with(" + ")) {
                        Some(rest) => text.replace_range(text.len() - 2.., &format!("- {rest}")),
                        None => *text += &next,
                    }
                }
                Piece::Term(term, _) if let Some(name) = self.names.get(&key(term)) => {
                    pending.push(name.clone().into())
                }
                Piece::Term(term, least) => {
                    let (pieces, binding) = self.layout(term)?;
                    pending.extend((binding < least).then(|| ")".into()));
                    pending.extend(pieces.into_iter().rev());
                    pending.extend((binding < least).then(|| "(".into()));
                }
            }
        }
        Ok(())
    }
}

impl<'a, T: Into<Cow<'a, str>>> From<T> for Piece<'a> {
    fn from(text: T) -> Piece<'a> {
        Piece::Text(text.into())
    }
}

fn joined<'a>(operands: &'a [Expression], separator: &'a str, least: Binding) -> Vec<Piece<'a>> {
    operands
        .iter()
        .flat_map(|operand| [separator.into(), Piece::Term(operand, least)])
        .skip(1)
        .collect()
}

fn call<'a>(name: Cow<'a, str>, operands: &'a [Expression]) -> (Vec<Piece<'a>>, Binding) {
    let inner = joined(operands, ", ", Binding::Junction);
    (
        [name.into(), "(".into()].into_iter().chain(inner).chain([")".into()]).collect(),
        Binding::Atom,
    )
}

fn rational(term: &Expression) -> Option<&Rat> {
    if let Head::Number(number) = term.head() { number.as_rational() } else { None }
}

fn layout<'a>(
    mut term: &'a Expression,
    printer: &Printer,
) -> Interruptible<(Vec<Piece<'a>>, Binding)> {
    use Function::*;
    while let (Head::Function(Add | Multiply | And | Or | ToReal), [only]) =
        (term.head(), term.operands())
    {
        term = only;
    }
    let operands = term.operands();
    let function = match term.head() {
        Head::Constant(own, _) | Head::Member(own, _) => {
            return Ok((vec![name(own).into()], Binding::Atom));
        }
        Head::Number(value) => {
            return radicals::written(value, printer.radicals, &printer.spare_names.variable)
                .map(|(text, binding)| (vec![text.into()], binding));
        }
        Head::Call(function) => return Ok(call(name(function.name()), operands)),
        Head::ConstantArray(_) => return Ok(call("const".into(), operands)),
        Head::Quantifier(quantifier, names) => {
            let word = if *quantifier == Quantifier::Exists { "exists" } else { "forall" };
            // In a list of arguments, a comma would end the names.
            let binder = format!("{word} {}: ", names.iter().map(|own| name(own)).join(" "));
            return Ok((
                vec![binder.into(), Piece::Term(&operands[0], Binding::Junction)],
                Binding::Junction,
            ));
        }
        Head::PseudoBoolean(weights, signs, bound) => {
            let summand = |(weight, of)| {
                [
                    " + ite(".into(),
                    Piece::Term(of, Binding::Junction),
                    format!(", {weight}, 0)").into(),
                ]
            };
            let sum =
                ["0".into()].into_iter().chain(weights.iter().zip(operands).flat_map(summand));
            return Ok((
                sum.chain([format!("{}{bound}", relation(*signs)).into()]).collect(),
                Binding::Comparison,
            ));
        }
        Head::Function(function) => *function,
    };
    let between = |separator, least, binding| (joined(operands, separator, least), binding);
    Ok(match (function, operands) {
        (And | Or, []) => (vec![(function == And).to_string().into()], Binding::Atom),
        (Not, [only]) => {
            (vec!["not ".into(), Piece::Term(only, Binding::Atom)], Binding::Comparison)
        }
        (And, _) => conjunction(operands, printer),
        (Or, _) => between(" or ", Binding::Comparison, Binding::Junction),
        (Xor, _) => between(" xor ", Binding::Comparison, Binding::Junction),
        (Implies, _) => between(" => ", Binding::Comparison, Binding::Junction),
        (Iff, _) => between(" <=> ", Binding::Comparison, Binding::Junction),
        (Equal, _) => between(" = ", Binding::Sum, Binding::Comparison),
        (Distinct, [_, _]) => between(" ≠ ", Binding::Sum, Binding::Comparison),
        (Compare(signs), _) => between(relation(signs), Binding::Sum, Binding::Comparison),
        (Add, [first, rest @ ..]) | (Subtract, [first, rest @ .., _]) => {
            let (sign, rest) =
                if function == Add { (" + ", rest) } else { (" - ", &operands[1..]) };
            let rest = rest
                .iter()
                .flat_map(|operand| [sign.into(), Piece::Term(operand, Binding::Product)]);
            ([Piece::Term(first, Binding::Sum)].into_iter().chain(rest).collect(), Binding::Sum)
        }
        (Subtract, [only]) => {
            (vec!["-".into(), Piece::Term(only, Binding::Power)], Binding::Product)
        }
        (Multiply, [_, ..]) => product(operands),
        (Divide, [first, rest @ ..]) => {
            let rest =
                rest.iter().flat_map(|operand| ["/".into(), Piece::Term(operand, Binding::Power)]);
            (
                [Piece::Term(first, Binding::Product)].into_iter().chain(rest).collect(),
                Binding::Product,
            )
        }
        (Power, [_, exponent]) if rational(exponent) == Some(&(Rat::ONE / Rat::from(2))) => {
            call("sqrt".into(), &operands[..1])
        }
        (Power, _) => between("^", Binding::Atom, Binding::Power),
        (Transcendental(Constant::Pi), _) => (vec!["pi".into()], Binding::Atom),
        (Select, _) => call("select".into(), operands),
        (Store, _) => call("store".into(), operands),
        (Root, [_, _, _]) => call("root".into(), &operands[..2]),
        _ => call(infix_name(function).into(), operands),
    })
}

fn conjunction<'a>(operands: &'a [Expression], printer: &Printer) -> (Vec<Piece<'a>>, Binding) {
    // The lesser side, the relation and the greater side. A lower bound that is a root has its variable first.
    let ascent = |term: &'a Expression| match (term.head(), term.operands()) {
        _ if !printer.chains || printer.names.contains_key(&key(term)) => None,
        (&Head::Function(Function::Compare(signs)), [a, b]) => match (signs, b.head()) {
            (SignSet::NEGATIVE | SignSet::NONPOSITIVE, _) => Some((a, signs, b)),
            (_, Head::Function(Function::Root)) if printer.radicals == Radicals::Any => {
                Some((b, -signs, a))
            }
            _ => None,
        },
        _ => None,
    };
    let link = |at: usize| {
        let (first, second) = ascent(&operands[at]).zip(ascent(operands.get(at + 1)?))?;
        (key(first.2) == key(second.0)).then_some((first, second))
    };
    let (mut pieces, mut binding, mut at) = (Vec::new(), Binding::Comparison, 0);
    while at < operands.len() {
        if at > 0 {
            pieces.push(" and ".into());
            binding = Binding::Junction;
        }
        let side = |term| Piece::Term(term, Binding::Sum);
        match link(at) {
            Some(((low, signs, middle), _)) => {
                pieces.extend([side(low), relation(signs).into(), side(middle)])
            }
            None => pieces.push(Piece::Term(&operands[at], Binding::Comparison)),
        }
        while let Some((_, (_, signs, high))) = link(at) {
            pieces.extend([relation(signs).into(), side(high)]);
            at += 1;
        }
        at += 1;
    }
    (pieces, binding)
}

fn product(mut factors: &[Expression]) -> (Vec<Piece<'_>>, Binding) {
    let mut pieces = Vec::new();
    if factors.len() > 1 && rational(&factors[0]) == Some(&Rat::NEG_ONE) {
        pieces.push("-".into());
        factors = &factors[1..];
    }
    let powers = factors.iter().dedup_by_with_count(|a, b| Arc::ptr_eq(&a.0, &b.0)).collect_vec();
    let is_power = pieces.is_empty() && powers.len() == 1;
    let mut sign = None;
    for (count, base) in powers {
        let is_word = matches!(base.head(), Head::Constant(own, _) if count == 1 && is_plain(own) && is_infix_word(own, sign.is_some()));
        pieces.extend(sign.replace(if is_word { " * ".into() } else { Piece::Times }));
        let loosest = if pieces.is_empty() { Binding::Product } else { Binding::Power };
        pieces.push(Piece::Term(base, if count > 1 { Binding::Atom } else { loosest }));
        pieces.extend((count > 1).then(|| format!("^{count}").into()));
    }
    (pieces, if is_power { Binding::Power } else { Binding::Product })
}

pub fn relation(signs: SignSet) -> &'static str {
    match signs {
        SignSet::NEGATIVE => " < ",
        SignSet::NONPOSITIVE => " ≤ ",
        SignSet::POSITIVE => " > ",
        SignSet::NONNEGATIVE => " ≥ ",
        SignSet::ZERO => " = ",
        _ => " ≠ ",
    }
}

/// States that `label` is between two rationals, which are rounded outward to decimals.
pub fn enclosure(label: &str, ends: [Option<&Real>; 2]) -> Interruptible<String> {
    const PLACES: usize = 15;
    let scale = Int::from(10).pow(PLACES);
    let decimal = |scaled: Int| {
        let digits = format!("{:0>1$}", scaled.to_string().trim_start_matches('-'), PLACES + 1);
        let (whole, fraction) = digits.split_at(digits.len() - PLACES);
        let text = format!("{}{whole}.{fraction}", if scaled < Int::ZERO { "-" } else { "" });
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    let [low, high] = ends.map(|end| end.map(|end| end.bounds(64)).transpose());
    let low = low?.map(|ends| decimal((ends.0 * &scale).floor()));
    let high = high?.map(|ends| decimal((ends.1 * &scale).ceil()));
    Ok(low.into_iter().chain([label.into()]).chain(high).join(" ≤ "))
}

/// Whether a name can be written without backticks.
fn is_plain(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(is_name_part)
        && !is_infix_keyword(name)
        && infix_function(name).or(extra_constant(name)).is_none()
}

//! Writes terms in the notation of mathematics, such that they can be read again.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Int, MinimalRoot, Rat, Real, SignSet, content, square_part};
use crate::budget::{Interruptible, Stop, spend};
use crate::frontend::names::builtins::{extra_constant, infix_function, infix_name};
use crate::frontend::names::spelling::{is_infix_keyword, is_infix_word, is_name_part};
use crate::frontend::tuning::{LONGEST_COMMENT, LONGEST_INFIX};
use crate::solver::api::{Expression, Head, export};
use crate::term::{Function, Quantifier, TermId, Terms, Transcendental as Constant};

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Junction,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

enum Piece<'a> {
    /// It gets parentheses unless it binds so tightly.
    Term(&'a Expression, Binding),
    Text(Cow<'a, str>),
    /// A space, or before a number a sign.
    Times,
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

/// A case of a solution for `constant`.
pub fn case(
    terms: &Terms,
    constant: TermId,
    [condition, bounds]: [TermId; 2],
) -> Interruptible<String> {
    let bounds = match expression(&export(terms, bounds), true)? {
        bounds if bounds == "true" => format!("any {}", term(terms, constant)?),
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
    let (mut text, mut pending) = (String::new(), vec![Piece::Term(root, Binding::Junction)]);
    let mut is_factor = false;
    while let Some(piece) = pending.pop() {
        spend(5)?;
        match piece {
            Piece::Text(_) if text.len() > LONGEST_INFIX => return Err(Stop::Size),
            Piece::Times => is_factor = true,
            Piece::Text(next) => {
                if std::mem::take(&mut is_factor) {
                    text += if next.starts_with(|first: char| first.is_ascii_digit()) {
                        " * "
                    } else {
                        " "
                    };
                }
                match next.strip_prefix('-').filter(|_| text.ends_with(" + ")) {
                    Some(rest) => text.replace_range(text.len() - 2.., &format!("- {rest}")),
                    None => text += &next,
                }
            }
            Piece::Term(term, least) => {
                let (pieces, binding) = layout(term, chains)?;
                pending.extend((binding < least).then(|| ")".into()));
                pending.extend(pieces.into_iter().rev());
                pending.extend((binding < least).then(|| "(".into()));
            }
        }
    }
    Ok(text)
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

fn layout(mut term: &Expression, chains: bool) -> Interruptible<(Vec<Piece<'_>>, Binding)> {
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
            return written(value).map(|(text, binding)| (vec![text.into()], binding));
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
        (And, _) => conjunction(operands, chains),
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

fn conjunction(operands: &[Expression], chains: bool) -> (Vec<Piece<'_>>, Binding) {
    let ascent = |term: &'_ Expression| match (term.head(), term.operands()) {
        (
            &Head::Function(Function::Compare(signs @ (SignSet::NEGATIVE | SignSet::NONPOSITIVE))),
            [_, _],
        ) => Some(signs),
        _ => None,
    };
    let (mut pieces, mut binding) =
        (vec![Piece::Term(&operands[0], Binding::Comparison)], Binding::Comparison);
    for (previous, next) in operands.iter().tuple_windows() {
        match ascent(previous).and(ascent(next)) {
            Some(signs)
                if chains && Arc::ptr_eq(&previous.operands()[1].0, &next.operands()[0].0) =>
            {
                pieces.extend([
                    relation(signs).into(),
                    Piece::Term(&next.operands()[1], Binding::Sum),
                ])
            }
            _ => {
                pieces.extend([" and ".into(), Piece::Term(next, Binding::Comparison)]);
                binding = Binding::Junction;
            }
        }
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

fn relation(signs: SignSet) -> &'static str {
    match signs {
        SignSet::NEGATIVE => " < ",
        SignSet::NONPOSITIVE => " ≤ ",
        SignSet::POSITIVE => " > ",
        SignSet::NONNEGATIVE => " ≥ ",
        SignSet::ZERO => " = ",
        _ => " ≠ ",
    }
}

pub fn number(value: &Real) -> Interruptible<String> {
    Ok(written(value)?.0)
}

/// In radicals up to degree 2.
fn written(value: &Real) -> Interruptible<(String, Binding)> {
    let Some(MinimalRoot { coefficients, index }) = value.minimal_root()? else {
        let text = value.as_rational().map(Rat::to_string).unwrap_or_default();
        let binding = if text.contains(['-', '/']) { Binding::Product } else { Binding::Atom };
        return Ok((text, binding));
    };
    let [c, b, a] = &coefficients[..] else {
        let power = |exponent| {
            ["".into(), "x".into()].get(exponent).cloned().unwrap_or(format!("x^{exponent}"))
        };
        let terms = coefficients
            .iter()
            .enumerate()
            .rev()
            .map(|(exponent, factor)| (factor, power(exponent)));
        return Ok((format!("root({}, {})", sum(terms), index + 1), Binding::Atom));
    };
    let discriminant = b * b - 4 * a * c;
    let square = square_part(Int::clone(&discriminant));
    let radical = format!("sqrt({})", discriminant / (&square * &square));
    let parts = [-b, if index == 0 { -square } else { square }, 2 * a];
    let common = content(parts.iter());
    let [whole, factor, divisor] = parts.map(|part| part / &common);
    let above = sum([(&whole, String::new()), (&factor, radical)].into_iter());
    Ok(match (whole.is_zero(), divisor.is_one()) {
        (true, true) => (above, if factor.is_one() { Binding::Atom } else { Binding::Product }),
        (false, true) => (above, Binding::Sum),
        (true, false) => (format!("{above}/{divisor}"), Binding::Product),
        (false, false) => (format!("({above})/{divisor}"), Binding::Product),
    })
}

fn sum<'a>(terms: impl Iterator<Item = (&'a Int, String)>) -> String {
    let summand = |(factor, rest): (&Int, String)| match factor.to_string() {
        digits if rest.is_empty() => digits,
        digits if digits.trim_start_matches('-') == "1" => digits.replace('1', &rest),
        digits => format!("{digits} {rest}"),
    };
    terms.filter(|term| !term.0.is_zero()).map(summand).join(" + ").replace("+ -", "- ")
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

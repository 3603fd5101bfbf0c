//! Writes the result of an elimination in the notation of mathematics.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::print;
use crate::algebra::SignSet;
use crate::formula::term::{FunctionSymbol, Op, TermId, Terms};

/// Nobody reads a longer text.
const LONGEST: usize = 20_000;

/// How tightly a text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Junction,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// A line of comment to follow a reply, if there is a text.
pub fn comment(text: Option<String>) -> String {
    text.map(|text| format!("\n; {}", text.replace(char::is_control, " "))).unwrap_or_default()
}

/// A quantifier-free term over polynomials, quotients and square roots, unless it is very long.
pub fn formula(terms: &Terms, root: TermId) -> Option<String> {
    let mut texts: FxHashMap<TermId, (String, Binding)> = FxHashMap::default();
    for term in terms.descendants(&[root], |_| true) {
        let text = |operand: &TermId, least: Binding| match &texts[operand] {
            (text, binding) if *binding < least => format!("({text})"),
            (text, _) => text.clone(),
        };
        let operands = terms.operands(term);
        let joined = |separator: &str, least| {
            operands.iter().map(|operand| text(operand, least)).join(separator)
        };
        let written = match terms.op(term) {
            Op::Variable(_) => (print::symbol(terms.name(term)?).into_owned(), Binding::Atom),
            Op::Truth(truth) => (truth.to_string(), Binding::Atom),
            Op::Number(_) => {
                let text = terms.as_number(term)?.to_string();
                let binding =
                    if text.contains(['-', '/']) { Binding::Product } else { Binding::Atom };
                (text, binding)
            }
            Op::Not => (format!("not {}", joined("", Binding::Atom)), Binding::Comparison),
            Op::And => (joined(" and ", Binding::Comparison), Binding::Junction),
            Op::Or => (joined(" or ", Binding::Comparison), Binding::Junction),
            Op::Xor => (joined(" xor ", Binding::Comparison), Binding::Junction),
            Op::Ite => (format!("ite({})", joined(", ", Binding::Junction)), Binding::Atom),
            Op::Compare(signs) | Op::CompareRoot(signs) => {
                (joined(relation(signs), Binding::Sum), Binding::Comparison)
            }
            Op::Root(index) => (
                format!("root({}, {})", text(&operands[0], Binding::Sum), index + 1),
                Binding::Atom,
            ),
            Op::Radical(2) => (format!("sqrt({})", joined("", Binding::Junction)), Binding::Atom),
            Op::Divide => (
                format!(
                    "{}/{}",
                    text(&operands[0], Binding::Product),
                    text(&operands[1], Binding::Atom)
                ),
                Binding::Product,
            ),
            Op::Apply(FunctionSymbol::QuotientByZero) => {
                (joined("", Binding::Product) + "/0", Binding::Product)
            }
            Op::Add => {
                let mut summands = operands.iter().map(|operand| text(operand, Binding::Product));
                let first = summands.next()?;
                let add = |sum: String, next: String| match next.strip_prefix('-') {
                    Some(negated) => format!("{sum} - {negated}"),
                    _ => format!("{sum} + {next}"),
                };
                (summands.fold(first, add), Binding::Sum)
            }
            Op::Multiply => {
                let power = |(exponent, base)| match exponent {
                    1 => text(base, Binding::Product),
                    _ => format!("{}^{exponent}", text(base, Binding::Atom)),
                };
                let product = operands.iter().dedup_with_count().map(power).join(" ");
                (
                    product
                        .strip_prefix("-1 ")
                        .map_or_else(|| product.clone(), |rest| format!("-{rest}")),
                    Binding::Product,
                )
            }
            _ => return None,
        };
        texts.insert(term, Some(written).filter(|(text, _)| text.len() <= LONGEST)?);
    }
    texts.remove(&root).map(|(text, _)| text)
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

//! Words the replies to questions, and finds in a reply what `%` stands for.

use itertools::Itertools;

use super::lines::statements;
use crate::algebra::{Rat, Real};
use crate::frontend::print::infix;
use crate::frontend::print::numbers::write_places;
use crate::solver::api::export;
use crate::solver::{Context, Elements, Value};
use crate::term::{Attempt, Op, TermId, Terms, Valuation};

/// The decimal places of an approximation.
const PLACES: usize = 10;

/// A part of a line of a reply.
#[derive(Clone)]
pub enum Piece {
    /// From a `#` on, it is a comment, which must end its line.
    Text(String),
    Term(TermId),
    /// A formula in which `a < x and x < b` is written `a < x < b`.
    Bounds(TermId),
}

pub type Line = Vec<Piece>;

impl From<&str> for Piece {
    fn from(text: &str) -> Piece {
        Piece::Text(text.into())
    }
}

/// `if CONDITION: ` and then the `rest`, or that alone if the condition is `true`.
pub fn provided(terms: &Terms, condition: TermId, rest: Line) -> Line {
    match terms.op(condition) {
        Op::Truth(true) => rest,
        _ => [vec!["if ".into(), Piece::Term(condition), ": ".into()], rest].concat(),
    }
}

/// The line for a case of the solutions for some `unknowns`.
pub fn case(terms: &Terms, unknowns: &[TermId], [condition, bounds]: [TermId; 2]) -> Line {
    let any = |&unknown: &TermId| [", ".into(), "any ".into(), Piece::Term(unknown)];
    let rest = match terms.op(bounds) {
        Op::Truth(true) if !unknowns.is_empty() => unknowns.iter().flat_map(any).skip(1).collect(),
        _ => vec![Piece::Bounds(bounds)],
    };
    provided(terms, condition, rest)
}

/// The text of some `lines` whose terms answer a `question`, or `false` if there are none. It makes the terms
/// [readable](Context::readable), and runs under whatever limits [`Context::run`] has set.
pub fn reply(context: &mut Context, question: TermId, lines: &[Line]) -> Attempt<String> {
    let mut written = Vec::new();
    for line in lines {
        let mut text = String::new();
        for piece in line {
            text += &match *piece {
                Piece::Text(ref own) => own.clone(),
                Piece::Term(term) | Piece::Bounds(term) => {
                    let term = context.readable(question, &[term])?[0];
                    infix::expression(
                        &export(&context.terms, term),
                        matches!(piece, Piece::Bounds(_)),
                    )?
                }
            };
        }
        written.push(text);
    }
    Ok(if lines.is_empty() { "false".into() } else { written.join("\n") })
}

/// The reply for the `result` of [`Context::simplified`].
pub fn simplified(context: &mut Context, question: TermId, result: TermId) -> Attempt<String> {
    reply(context, question, &[vec![Piece::Term(result)]])
}

/// What `%` stands for after a `reply`: the term that `choose` makes of its lines. Those come without comments
/// and `let` lines, and one that was broken comes as one.
pub fn result(reply: &str, choose: impl FnOnce(&[&str]) -> Option<String>) -> Option<String> {
    choose(&statements(reply).into_iter().map(|range| &reply[range]).collect_vec())
}

/// The disjunction of some lines.
pub fn any_of(cases: &[&str]) -> String {
    match cases {
        [only] => only.to_string(),
        _ => cases.iter().map(|case| format!("({case})")).join(" or "),
    }
}

/// Exact values, and then approximations of the irrational ones in a comment.
pub fn point(
    context: &Context,
    model: &Valuation,
    labels: &[TermId],
    values: &[Value],
) -> Attempt<String> {
    let terms = &context.terms;
    let (mut parts, mut decimals) = (Vec::new(), Vec::new());
    for (&label, value) in labels.iter().zip(values) {
        let own = infix::term(terms, label)?;
        parts.push(match value {
            Value::Bool(truth) => format!("{}{own}", if *truth { "" } else { "not " }),
            Value::Between(low, high) => between(&own, low, high)?,
            Value::Real(element) if !terms.sort(label).is_arithmetic() => {
                format!(
                    "{own} = {}",
                    infix::name(&Elements::new(terms, model).name(terms.sort(label), element)?)
                )
            }
            Value::Real(number) => {
                decimals.extend(decimal(number)?.map(|decimal| format!("{own} ≈ {decimal}")));
                format!("{own} = {}", infix::number(number)?)
            }
        });
    }
    let comment =
        if decimals.is_empty() { String::new() } else { format!("  # {}", decimals.join(", ")) };
    Ok(if parts.is_empty() { "true".into() } else { parts.join(", ") + &comment })
}

pub fn between(label: &str, low: &Rat, high: &Rat) -> Attempt<String> {
    Ok(infix::enclosure(
        label,
        [low, high].map(|end| Real::from(end.clone())).each_ref().map(Some),
    )?)
}

/// `None` for a rational.
fn decimal(number: &Real) -> Attempt<Option<String>> {
    let text = write_places(number, PLACES)?.replace("(- ", "-").replace([')', '?'], "");
    Ok(number.as_rational().is_none().then_some(text))
}

pub fn number(_context: &Context, value: &Real, remark: Option<&str>) -> Attempt<String> {
    let remarks = decimal(value)?
        .map(|decimal| format!("≈ {decimal}"))
        .into_iter()
        .chain(remark.map(String::from))
        .join(", ");
    Ok(infix::number(value)? + if remarks.is_empty() { "" } else { "  # " } + &remarks)
}

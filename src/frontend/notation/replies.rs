//! Words the replies to questions, and finds in a reply what `%` stands for.

use std::ops::Range;

use dashu_base::BitTest;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lexer::{first_token, gap};
use super::lines::statements;
use crate::algebra::{Rat, Real};
use crate::frontend::print::infix::{self, Annotated, Printer};
use crate::frontend::print::naming::name_repeated;
use crate::frontend::print::numbers::{approximation, write_places};
use crate::frontend::print::radicals::{self, Radicals};
use crate::frontend::print::solutions::{Form, proved_in_comments, rows};
use crate::frontend::print::wrapping::wrapped;
use crate::frontend::tuning::{DECIMAL_PLACES, LONGEST_INFIX};
use crate::solver::api::export;
use crate::solver::{Context, Demand, Elements, Value};
use crate::term::{Attempt, Op, TermId, Terms, Traits, Valuation};

/// What the last line of a list with enclosures starts with. Such a list is no equivalent of its question.
const ENCLOSED: &str = "# each line encloses one solution";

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

impl Piece {
    fn term(&self) -> Option<TermId> {
        match *self {
            Piece::Text(_) => None,
            Piece::Term(term) | Piece::Bounds(term) => Some(term),
        }
    }
}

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
    let results = lines.iter().flatten().filter_map(Piece::term).collect_vec();
    let results = context.readable(question, &results)?;
    write(context, lines, &results)
}

/// The reply for the `result` of [`Context::simplified`].
pub fn simplified(context: &mut Context, result: TermId) -> Attempt<String> {
    if !context.options.readable {
        return Ok(infix::term(&context.terms, result)?);
    }
    let bare = context.terms.without_domains(result)?;
    write(context, &[vec![Piece::Bounds(bare)]], &[bare])
}

/// With the `results` for the terms of the `lines`.
fn write(context: &mut Context, lines: &[Line], results: &[TermId]) -> Attempt<String> {
    let is_readable = context.options.readable;
    let (roots, values): (Vec<_>, Vec<_>) =
        if is_readable { context.roots_in(results)? } else { Vec::new() }.into_iter().unzip();
    // One copy of them all keeps what they share. The truths keep a single term from being that copy.
    let terms = &mut context.terms;
    let all = [results, &roots, &[terms.truth(true); 2]].concat();
    let all = terms.junction(Op::And, &all);
    let all = export(terms, all);
    let (results, roots) = all.operands().split_at(results.len());
    let values = roots.iter().map(infix::key).zip(values).collect();
    let spare_names = context.spare_names.clone();
    let mut printer =
        Printer { radicals: radicals(context), spare_names, values, ..Printer::default() };

    let mut written = Vec::new();
    if is_readable {
        for term in name_repeated(&mut printer, results, &context.terms.names_in_use())? {
            let text = format!("let {} = ", printer.names[&infix::key(term)]);
            let mut line = Annotated { text, values: Vec::new() };
            printer.define(term, &mut line)?;
            written.push(wrapped(&line, true)?);
        }
    }
    let (mut results, has_names) = (results.iter(), !written.is_empty());
    for pieces in lines {
        let mut line = Annotated::default();
        for piece in pieces {
            printer.chains = matches!(piece, Piece::Bounds(_));
            match piece {
                Piece::Text(text) => line.text += text,
                _ => printer.write(results.next().expect("each term has a result"), &mut line)?,
            }
        }
        written.push(if is_readable { wrapped(&line, has_names)? } else { line.text });
    }
    Ok(if lines.is_empty() { "false".into() } else { written.join("\n") })
}

/// The `let` lines of a `reply`, and then the term that `choose` makes of its other lines. Those come without
/// comments, and one that was broken comes as one. [`written_out`] makes of that what `%` stands for.
pub fn result(reply: &str, choose: impl FnOnce(&[&str]) -> Option<String>) -> Option<String> {
    if reply.lines().last().is_some_and(|line| line.starts_with(ENCLOSED)) {
        return None;
    }
    let line = |range: Range<usize>| in_one_line(&reply[range], &FxHashMap::default());
    let lines: Vec<String> = statements(reply).into_iter().map(line).collect::<Option<_>>()?;
    let lines = lines.iter().map(String::as_str).collect_vec();
    let (definitions, rest) =
        lines.split_at(lines.iter().take_while(|it| definition(it).is_some()).count());
    let chosen = choose(rest)?;
    Some(definitions.iter().copied().chain([&*chosen]).join("\n"))
}

/// A [`result`] as one term without names of its own, unless that is too long.
pub fn written_out(result: &str) -> Option<String> {
    let mut meanings = FxHashMap::default();
    for range in statements(result) {
        let Some((name, body)) = definition(&result[range.clone()]) else {
            return in_one_line(&result[range.start..], &meanings);
        };
        meanings.insert(name, format!("({})", in_one_line(body, &meanings)?));
    }
    None
}

/// The name and the term of a `let` line.
fn definition(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("let ")?.split_once(" = ")
}

/// A statement without comments and line breaks, and with the `meanings` of some names.
fn in_one_line(mut text: &str, meanings: &FxHashMap<&str, String>) -> Option<String> {
    let mut line = String::new();
    while let Some(first) = text.chars().next() {
        let (token, rest) = text.split_at(first_token(text).map_or(first.len_utf8(), |it| it.1));
        line += meanings.get(token).map_or(token, String::as_str);
        text = &rest[gap(rest)..];
        line += if text.len() < rest.len() { " " } else { "" };
        if line.len() > LONGEST_INFIX {
            return None;
        }
    }
    Some(line)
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
    point_with(context, model, labels, values, between)
}

/// With another way to write an enclosure.
fn point_with(
    context: &Context,
    model: &Valuation,
    labels: &[TermId],
    values: &[Value],
    between: fn(&str, &Rat, &Rat) -> Attempt<String>,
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
                decimals
                    .extend(decimal(context, number)?.map(|decimal| format!("{own} ≈ {decimal}")));
                format!("{own} = {}", exact(context, number)?)
            }
        });
    }
    let comment =
        if decimals.is_empty() { String::new() } else { format!("  # {}", decimals.join(", ")) };
    Ok(if parts.is_empty() { "true".into() } else { parts.join(", ") + &comment })
}

/// A line for each solution of `formula`, or `None` if they are infinitely many.
pub fn solutions(
    context: &mut Context,
    unknowns: &[TermId],
    formula: TermId,
) -> Attempt<Option<String>> {
    let (demand, form) = match (context.options.exact, context.options.readable) {
        (true, _) => (Demand::Exact, Form::Exact),
        (false, true) => (Demand::Short, Form::Short),
        (false, false) => (Demand::Algebraic, Form::Exact),
    };
    let Some(models) = context.solutions_of(unknowns, formula, demand)? else {
        context.proved_solutions.clear();
        return Ok(None);
    };
    let rows = rows(&context.terms, &models, unknowns, form)?;
    let line = |(model, values): (_, &Vec<Value>)| {
        point_with(context, model, unknowns, values, between_decimals)
    };
    let mut lines: Vec<String> = models.iter().zip(&rows).map(line).try_collect()?;
    if rows.iter().flatten().any(|value| matches!(value, Value::Between(..))) {
        let are_exact = models.iter().all(|model| model.enclosures.is_empty());
        let may_be_exact = are_exact || !context.terms.has(formula, Traits::TRANSCENDENTAL);
        let hint = if may_be_exact { "; the option exact asks for exact values" } else { "" };
        lines.push(format!("{ENCLOSED}{hint}"));
    }
    Ok(Some(if lines.is_empty() { "false".into() } else { lines.join("\n") }))
}

/// The comments that follow `unknown` if a list of [`solutions`] was not finished.
pub fn proved_solutions(context: &Context, unknowns: &[TermId]) -> String {
    proved_in_comments(context, unknowns, Form::Short, '#', |model, values| {
        point_with(context, model, unknowns, values, between_decimals)
    })
}

/// An enclosure whose ends are finite decimals, with all their places.
fn between_decimals(label: &str, low: &Rat, high: &Rat) -> Attempt<String> {
    let [low, high] =
        [low, high].map(|end| places(&end.clone().into(), end.denominator().bit_len()));
    Ok(format!("{} ≤ {label} ≤ {}", low?, high?))
}

/// Cut off after so many places.
fn places(number: &Real, count: usize) -> Attempt<String> {
    Ok(write_places(number, count)?.replace("(- ", "-").replace([')', '?'], ""))
}

pub fn between(label: &str, low: &Rat, high: &Rat) -> Attempt<String> {
    Ok(infix::enclosure(
        label,
        [low, high].map(|end| Real::from(end.clone())).each_ref().map(Some),
    )?)
}

fn exact(context: &Context, number: &Real) -> Attempt<String> {
    Ok(radicals::number(number, radicals(context), &context.spare_names.variable)?)
}

fn radicals(context: &Context) -> Radicals {
    if context.options.readable { Radicals::Any } else { Radicals::Square }
}

/// `None` for a rational.
fn decimal(context: &Context, number: &Real) -> Attempt<Option<String>> {
    Ok(match (number.as_rational(), context.options.readable) {
        (Some(_), _) => None,
        (None, true) => Some(approximation(number)?),
        (None, false) => Some(places(number, DECIMAL_PLACES)?),
    })
}

/// An exact value, and in a comment its approximation and a `remark`.
pub fn number(context: &Context, value: &Real, remark: Option<&str>) -> Attempt<String> {
    let remarks = decimal(context, value)?
        .map(|decimal| format!("≈ {decimal}"))
        .into_iter()
        .chain(remark.map(String::from))
        .join(", ");
    Ok(exact(context, value)? + if remarks.is_empty() { "" } else { "  # " } + &remarks)
}

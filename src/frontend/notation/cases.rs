//! Answers the questions about unknowns, with a line for each case, solution or component.

use dashu_base::BitTest;
use itertools::Itertools;

use super::replies::{self, Line, Piece, point, provided};
use crate::algebra::Rat;
use crate::extensions::analysis::Constant;
use crate::frontend::print::infix;
use crate::frontend::print::numbers::{approximation, write_places};
use crate::solver::{ClosedOptimum, Context, Counted, Direction, Extent, SolvedForm, Value};
use crate::term::{Attempt, Op, Reason, TermId, Terms, Valuation};

/// The remarks on a solution between two decimals, and on an interval that has one for an end.
pub const ENCLOSED: [&str; 2] = ["holds exactly one solution", "rounded outward"];

/// A list if there are several unknowns or integers, no parameter matters, and the solutions are finitely many.
pub fn solve(context: &mut Context, unknowns: &[TermId], formula: TermId) -> Attempt<String> {
    if let Some(form) = context.solved_form(unknowns, formula)? {
        return solved_form(context, unknowns[0], formula, &form);
    }
    let are_real = context.are_real(unknowns);
    let is_list =
        !are_real || (unknowns.len() != 1 && context.parameter_of(formula, unknowns)?.is_none());
    if is_list && let Some(list) = replies::solutions(context, unknowns, formula)? {
        return Ok(list);
    }
    if !are_real {
        return Ok("unknown  # there are infinitely many solutions; solve for real names".into());
    }
    let (mut cases, terms) = (context.solve_for(unknowns, formula)?, &context.terms);
    if let [[condition, solution]] = cases[..]
        && (terms.op(condition), terms.op(solution)) == (Op::Truth(true), Op::Or)
        && unknowns.len() > 1
    {
        cases = terms.operands(solution).iter().map(|&branch| [condition, branch]).collect();
    }
    let lines = cases.into_iter().map(|case| replies::case(terms, unknowns, case)).collect_vec();
    replies::reply(context, formula, &lines)
}

/// One line, or if some end is only enclosed a line for each piece.
fn solved_form(
    context: &mut Context,
    unknown: TermId,
    formula: TermId,
    form: &SolvedForm,
) -> Attempt<String> {
    let (name, mut lines) = (infix::term(&context.terms, unknown)?, Vec::new());
    for (limits, extent) in &form.pieces {
        let (mut text, mut decimals) = (name.clone(), Vec::new());
        for (at, limit) in limits.iter().enumerate() {
            let end = match (limit.end.closed_form, form.shift) {
                (Some(_), _) => limit
                    .term(&mut context.terms, form.shift)
                    .and_then(|end| written(context, end))?,
                (None, None) => whole_decimal(&limit.end.bounds.0)?,
                (None, Some([_, shift])) => format!(
                    "{} + {}",
                    whole_decimal(&limit.end.bounds.0)?,
                    written(context, shift)?
                ),
            };
            text = match at + 1 < limits.len() {
                true => format!("{end}{}{text}", infix::relation(-limit.signs)),
                false => format!("{text}{}{end}", infix::relation(limit.signs)),
            };
            decimals.extend(near(&limit.end)?.filter(|_| form.shift.is_none()));
        }
        let remark = if *extent == Extent::Point { ENCLOSED[0] } else { ENCLOSED[1] };
        let remark = limits.iter().any(|limit| limit.end.closed_form.is_none()).then_some(remark);
        lines.push((
            if limits.is_empty() { format!("any {name}") } else { text },
            decimals,
            remark,
        ));
    }
    if form.is_exact() && !lines.is_empty() {
        let text = lines.iter().map(|line| &line.0).join(" or ");
        lines = vec![(text, lines.into_iter().flat_map(|line| line.1).collect(), None)];
    }
    let turns = form.shift.map(|[turns, _]| infix::term(&context.terms, turns)).transpose()?;
    let binder = turns.map(|turns| format!("exists {turns} in Z: ")).unwrap_or_default();
    let line = |(text, decimals, remark): (String, Vec<String>, Option<&str>)| {
        vec![Piece::Text(format!("{binder}{text}{}", comment(&decimals, remark)))]
    };
    replies::reply(context, formula, &lines.into_iter().map(line).collect_vec())
}

/// A term without unknowns, in its readable form.
fn written(context: &mut Context, term: TermId) -> Attempt<String> {
    let readable = context.readable(term, &[term])?[0];
    Ok(infix::term(&context.terms, readable)?)
}

/// The decimal of a closed form that is not rational.
fn near(constant: &Constant) -> Attempt<Option<String>> {
    let is_shown = constant.closed_form.is_some() && constant.bounds.0 != constant.bounds.1;
    Ok(is_shown.then(|| approximation(&constant.bounds.0.clone().into())).transpose()?)
}

/// Its denominator divides a power of ten.
fn whole_decimal(number: &Rat) -> Attempt<String> {
    let text = write_places(&number.clone().into(), number.denominator().bit_len())?;
    Ok(text.replace("(- ", "-").replace(')', ""))
}

fn comment(decimals: &[String], remark: Option<&str>) -> String {
    let decimals = (!decimals.is_empty()).then(|| format!("≈ {}", decimals.join(", ")));
    let parts = decimals.as_deref().into_iter().chain(remark).join(", ");
    if parts.is_empty() { parts } else { format!("  # {parts}") }
}

/// An optimum, and in a second line the point that has it.
pub fn closed_optimum(context: &mut Context, found: &ClosedOptimum) -> Attempt<String> {
    let value = written(context, found.value.closed_form.ok_or(Reason::Inexact)?)?;
    let value = value
        + &comment(near(&found.value)?.as_slice(), found.point.is_none().then_some("not attained"));
    let Some(point) = &found.point else { return Ok(value) };
    Ok(format!("{value}\n{}", closed_point(context, found.unknown, point)?))
}

/// The value of one unknown, or bounds on it.
pub fn closed_point(context: &mut Context, unknown: TermId, point: &Constant) -> Attempt<String> {
    let name = infix::term(&context.terms, unknown)?;
    let Some(closed) = point.closed_form else {
        return replies::between(&name, &point.bounds.0, &point.bounds.1);
    };
    let decimal = near(point)?.map(|decimal| format!("  # {name} ≈ {decimal}")).unwrap_or_default();
    Ok(format!("{name} = {}{decimal}", written(context, closed)?))
}

pub fn count(context: &mut Context, unknowns: &[TermId], formula: TermId) -> Attempt<String> {
    let cases = context.count_for(unknowns, formula)?;
    if let [Counted(_, count)] = cases[..] {
        return Ok(count.to_string());
    }
    let line = |Counted(condition, count)| {
        provided(&context.terms, condition, vec![Piece::Text(format!("count = {count}"))])
    };
    let lines = cases.into_iter().map(line).collect_vec();
    replies::reply(context, formula, &lines)
}

pub fn find(context: &mut Context, unknowns: &[TermId], formula: TermId) -> Attempt<String> {
    let (cases, terms) = (context.find_for(unknowns, formula)?, &context.terms);
    let line =
        |[condition, point]: [TermId; 2]| provided(terms, condition, listed(terms, &[point]));
    let lines = cases.into_iter().map(line).collect_vec();
    replies::reply(context, formula, &lines)
}

pub fn optima(
    context: &mut Context,
    direction: Direction,
    objective: TermId,
    unknowns: &[TermId],
    formula: TermId,
) -> Attempt<String> {
    let cases = context.optimum_for(direction, objective, unknowns, formula)?;
    let (stated, terms) = (context.terms.equal(objective, objective), &context.terms);
    let sign = if direction == Direction::Maximize { "" } else { "-" };
    let unbounded = format!("{} = {sign}oo", context.spare_names.optimum);
    let line = |[condition, value, point]: [TermId; 3]| {
        let rest = match (terms.op(value), terms.op(point)) {
            (Op::Truth(true), _) => vec![Piece::Text(unbounded.clone())],
            (_, Op::Truth(false)) => vec![Piece::Term(value), "  # not attained".into()],
            _ => listed(terms, &[value, point]),
        };
        provided(terms, condition, rest)
    };
    let lines = cases.into_iter().map(line).collect_vec();
    let question = context.terms.junction(Op::And, &[formula, stated]);
    replies::reply(context, question, &lines)
}

pub fn components(context: &mut Context, axes: &[TermId], formula: TermId) -> Attempt<String> {
    let mut lines = Vec::new();
    for (part, values) in context.components(axes, formula)? {
        let values = values.into_iter().map(Value::Real).collect_vec();
        let inside = point(context, &Valuation::default(), axes, &values)?.replace("  #", ",");
        lines.push(vec![Piece::Term(part), Piece::Text(format!("  # at {inside}"))]);
    }
    replies::reply(context, formula, &lines)
}

/// The conjuncts of some formulas, with commas. A quantifier has parentheses, since it would reach over them.
fn listed(terms: &Terms, formulas: &[TermId]) -> Line {
    let conjuncts = formulas.iter().flat_map(|formula| match terms.op(*formula) {
        Op::And => terms.operands(*formula),
        _ => std::slice::from_ref(formula),
    });
    let pieces = conjuncts.flat_map(|&own| match terms.op(own) {
        Op::Quantified(_) => vec![", ".into(), "(".into(), Piece::Term(own), ")".into()],
        _ => vec![", ".into(), Piece::Term(own)],
    });
    pieces.skip(1).collect()
}

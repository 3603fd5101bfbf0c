//! Answers the questions about unknowns, with a line for each case, solution or component.

use itertools::Itertools;

use super::replies::{self, Line, Piece, point, provided};
use crate::solver::{Context, Counted, Direction, Value};
use crate::term::{Attempt, Op, TermId, Terms, Valuation};

/// A list if there are several unknowns or integers, no parameter matters, and the solutions are finitely many.
pub fn solve(context: &mut Context, unknowns: &[TermId], formula: TermId) -> Attempt<String> {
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

//! Finds the axioms that define a function.

use itertools::Itertools;

use super::axioms::Axiom;
use super::tuning::MOST_CASES;
use crate::algebra::SignSet;
use crate::budget::spend;
use crate::term::{Attempt, Definition, FunctionId, Macros, Op, Sort, TermId, Terms, Traits};

/// The macro that `formula` states, if it is for a function that has none and does not lead back to that.
pub fn macro_of(
    terms: &mut Terms,
    formula: TermId,
    macros: &Macros,
) -> Attempt<Option<(FunctionId, Definition)>> {
    let Some(axiom) = terms
        .is_axiom(formula)
        .then(|| Axiom::new(terms, formula))
        .filter(|axiom| !axiom.is_negated)
    else {
        return Ok(None);
    };
    let variables = axiom.variables.iter().sorted_unstable().collect_vec();
    let inside = terms.descendants(&[axiom.body], |term| terms.has(term, Traits::FUNCTION));
    spend(10 * inside.len())?;
    for head in inside {
        let Some(function) = terms.function(head) else { continue };
        let is_free =
            terms.is_uninterpreted(function) && terms.signature(function).result.is_some();
        if !is_free
            || macros.0.contains_key(&function)
            || !terms.operands(head).iter().sorted_unstable().eq(variables.iter().copied())
        {
            continue;
        }
        let Some(body) = solve(terms, head, axiom.body, MOST_CASES) else { continue };
        let reached = macros.dependence(terms).all(&[body]);
        spend(10 * reached.len())?;
        let is_harmless = |&term: &TermId| {
            !terms.has(term, Traits::DEFINED) && terms.function(term) != Some(function)
        };
        if reached.iter().all(is_harmless) {
            let parameters = terms.operands(head).into();
            return Ok(Some((function, Definition { parameters, body, is_recursive: false })));
        }
    }
    Ok(None)
}

/// A term that `head` equals exactly where `formula` holds.
fn solve(terms: &mut Terms, head: TermId, formula: TermId, depth: usize) -> Option<TermId> {
    let depth = depth.checked_sub(1)?;
    let other = |a, b| if a == head { Some(b) } else { (b == head).then_some(a) };
    let [condition, then, otherwise] = match (terms.op(formula), terms.operands(formula)) {
        _ if formula == head => return Some(terms.truth(true)),
        (Op::Not, &[inner]) if inner == head => return Some(terms.truth(false)),
        (Op::Not, &[inner]) if terms.op(inner) == Op::Xor => {
            return other(terms.operands(inner)[0], terms.operands(inner)[1]);
        }
        (Op::Compare(SignSet::ZERO), &[a, b]) => {
            let value =
                other(a, b).filter(|&value| !matches!(terms.sort(value), Sort::Unknown(_)))?;
            return terms.coerce(value, terms.sort(head));
        }
        (Op::Pattern, &[inner, ..]) => return solve(terms, head, inner, depth),
        (Op::Ite, &[condition, then, otherwise]) => [condition, then, otherwise],
        // `(and (=> c A) (=> (not c) B))`
        (Op::And, &[first, second])
            if [first, second].iter().all(|&part| terms.op(part) == Op::Or) =>
        {
            let (&[unless, then], &[condition, otherwise]) =
                (terms.operands(first), terms.operands(second))
            else {
                return None;
            };
            (terms.not(condition) == unless).then_some([condition, then, otherwise])?
        }
        _ => return None,
    };
    let (then, otherwise) =
        (solve(terms, head, then, depth)?, solve(terms, head, otherwise, depth)?);
    Some(terms.ite(condition, then, otherwise))
}

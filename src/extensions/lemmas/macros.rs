//! Turns the axioms that define a function into macros.

use itertools::Itertools;

use super::Axiom;
use crate::algebra::SignSet;
use crate::budget::spend;
use crate::term::{Attempt, Definition, Macros, Op, Sort, TermId, Terms, Traits};

/// The deepest case distinction that is read as a definition.
const MOST_CASES: usize = 16;

/// Takes the definitions out of `roots`, and expands them in the rest.
pub fn extract_macros(terms: &mut Terms, roots: &mut Vec<TermId>) -> Attempt<Macros> {
    let mut macros = Macros::default();
    if !terms.any_has(roots, Traits::AXIOM) {
        return Ok(macros);
    }
    let is_conjunction = |term| terms.op(term) == Op::And && terms.has(term, Traits::AXIOM);
    let conjunctions = terms.descendants(roots, is_conjunction);
    let conjuncts = roots.iter().chain(conjunctions.iter().flat_map(|&term| terms.operands(term)));
    let mut rest = Vec::new();
    for conjunct in conjuncts.copied().filter(|&term| !is_conjunction(term)).unique().collect_vec()
    {
        if !define(terms, conjunct, &mut macros)? {
            rest.push(conjunct);
        }
    }
    *roots = rest.into_iter().map(|root| macros.expand(terms, root)).try_collect()?;
    Ok(macros)
}

/// Adds the macro that `formula` states, if it does.
fn define(terms: &mut Terms, formula: TermId, macros: &mut Macros) -> Attempt<bool> {
    let Some(axiom) = terms
        .is_axiom(formula)
        .then(|| Axiom::new(terms, formula))
        .filter(|axiom| !axiom.is_negated)
    else {
        return Ok(false);
    };
    let variables = axiom.variables.iter().sorted_unstable().collect_vec();
    let inside = terms.descendants(&[axiom.body], |term| terms.has(term, Traits::FUNCTION));
    spend(10 * inside.len())?;
    for head in inside {
        let Some(function) = terms.function(head) else { continue };
        let is_free =
            terms.definition(function).is_none() && terms.signature(function).result.is_some();
        if !is_free
            || macros.0.contains_key(&function)
            || !terms.operands(head).iter().sorted_unstable().eq(variables.iter().copied())
        {
            continue;
        }
        let Some(body) = solve(terms, head, axiom.body, MOST_CASES) else { continue };
        let expanded = macros.expand(terms, body)?;
        let calls = terms.descendants(&[expanded], |term| terms.has(term, Traits::FUNCTION));
        if !terms.has(expanded, Traits::DEFINED)
            && calls.iter().all(|&call| terms.function(call) != Some(function))
        {
            let parameters = terms.operands(head).into();
            macros.0.insert(function, Definition { parameters, body, is_recursive: false });
            return Ok(true);
        }
    }
    Ok(false)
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

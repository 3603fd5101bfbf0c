//! Where an unknown always occurs in one combination with another, such as their difference, gives that a name. The
//! search then need not split along the direction in which nothing changes.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::solved_forms::substituted;
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;
use crate::extensions::tuning::MOST_DEFINITIONS;
use crate::term::{LinearForm, Op, Sort, TermError, TermId, Terms, Traits};

/// The coefficients of one unknown in the sums that have it.
type Column = BTreeMap<TermId, Rat>;

fn is_linear(terms: &Terms, conjunct: TermId) -> Result<bool, TermError> {
    let (Op::Compare(_), &[a, b]) = (terms.op(conjunct), terms.operands(conjunct)) else {
        return Ok(false);
    };
    let form = LinearForm::of(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)])?;
    Ok(form.parts.keys().all(|&part| terms.is_constant(part) || !terms.has(part, Traits::UNKNOWN)))
}

/// The real unknowns in the sums that nonlinear operations and comparisons are applied to.
fn columns(terms: &Terms, conjuncts: &[TermId]) -> Result<Vec<(TermId, Column)>, TermError> {
    let mut columns = BTreeMap::<TermId, Column>::new();
    let is_sum = |term: &TermId| match (terms.op(*term), terms.operands(*term)) {
        (Op::Multiply, &[factor, _]) => terms.as_number(factor).is_some(),
        (op, _) => op == Op::Add,
    };
    let users = terms.descendants(conjuncts, |_| true).into_iter().filter(|term| !is_sum(term));
    for sum in users.flat_map(|user| terms.operands(user).iter().copied()).unique() {
        for (part, factor) in LinearForm::of(terms, [(sum, Rat::ONE)])?.parts {
            if terms.is_constant(part) && terms.sort(part) == Sort::Real {
                columns.entry(part).or_default().insert(sum, factor);
            }
        }
    }
    Ok(columns.into_iter().collect())
}

/// The `k` for which an unknown `x` always occurs as `x + k y`, and more than once.
fn ratio(x: &Column, y: &Column) -> Option<Rat> {
    let ratios = x.iter().map(|(sum, factor)| Some(y.get(sum)? / factor));
    ratios.take(if x.len() > 1 { x.len() } else { 0 }).all_equal_value().ok()?
}

/// Conjuncts with the same solutions and some more constants, which linear equations define. `None` unless that leaves
/// fewer unknowns in the nonlinear ones. The conjuncts must be normal forms; the results are not.
pub fn name_differences(
    terms: &mut Terms,
    conjuncts: &[TermId],
) -> Result<Option<Vec<TermId>>, TermError> {
    if terms.any_has(conjuncts, Traits::ROOT | Traits::ANY_QUANTIFIER) {
        return Ok(None);
    }
    let (mut linear, mut others) = (Vec::new(), Vec::new());
    for &conjunct in conjuncts {
        if is_linear(terms, conjunct)? { &mut linear } else { &mut others }.push(conjunct);
    }
    let (mut columns, mut steps) = (columns(terms, &others)?, Vec::new());
    while steps.len() < MOST_DEFINITIONS {
        spend(columns.len().pow(2))?;
        let pairs = (0..columns.len()).cartesian_product(0..columns.len());
        let step = |(x, y): (usize, usize)| Some((x, y, ratio(&columns[x].1, &columns[y].1)?));
        let Some((x, y, ratio)) = pairs.filter(|(x, y)| x != y).find_map(step) else { break };
        let shared = columns[x].1.clone();
        columns[y].1.retain(|sum, _| !shared.contains_key(sum));
        steps.push((x, y, ratio));
    }
    if columns.iter().all(|(_, column)| !column.is_empty()) {
        return Ok(None);
    }
    for (x, y, ratio) in steps {
        let name = terms.constant("difference", Sort::Real);
        let old = std::mem::replace(&mut columns[x].0, name);
        let value =
            LinearForm::of(terms, [(name, Rat::ONE), (columns[y].0, -ratio)])?.term(terms)?;
        others = substituted(terms, &others, old, value)?;
        linear.push(terms.compare(SignSet::ZERO, old, value));
    }
    Ok(Some([others, linear].concat()))
}

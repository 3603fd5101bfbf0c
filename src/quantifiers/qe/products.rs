//! States the signs of two polynomials by that of their product where this is lighter, as in `x² ≤ 1` or `a b > 0`.

use itertools::{Itertools, iproduct};

use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Node};
use crate::quantifiers::tuning::JOINED_TERMS;
use crate::rewrite::weight;
use crate::schedule::Strategy;
use crate::smt::Search;

/// A formula that is equivalent where `context` holds, and has no more atoms.
pub(super) fn join_factors(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Formula> {
    formulas.rewrite(formula, |formulas, mut node| {
        if !matches!(formulas.node(node), Node::And(_)) {
            return Ok(node);
        }
        let mut polys = formulas.atom_polys(&[node]);
        spend(10 * polys.len())?;
        polys.retain(|poly| poly.terms().len() <= JOINED_TERMS);
        for [first, second] in polys.iter().array_combinations() {
            let product = first.mul(second)?;
            if weight(&product) >= weight(first) + weight(second) {
                continue;
            }
            let is_over_pair = |&part: &Formula| {
                let polys = formulas.atom_polys(&[part]);
                formulas.free_variables(&[part]).bools.is_empty()
                    && polys.iter().all(|poly| poly == first || poly == second)
            };
            let (group, mut others): (Vec<_>, Vec<_>) =
                formulas.conjuncts(&[node]).into_iter().partition(is_over_pair);
            if group.len() < 2 {
                continue;
            }
            let group = formulas.and(group);
            let signs = signs_of_product(formulas, group, first)?;
            others.push(formulas.constraint(&product, signs));
            let joined = formulas.and(others);
            if Search::default().check(formulas, &[context, joined, !group], strategy)?.is_none() {
                node = joined;
            }
        }
        Ok(node)
    })
}

/// The signs that the product of `first` and the only other polynomial of `formula` can have where it holds.
fn signs_of_product(
    formulas: &mut Formulas,
    formula: Formula,
    first: &Poly,
) -> Interruptible<SignSet> {
    let mut signs = SignSet::EMPTY;
    for (own, other) in iproduct!(Sign::ALL, Sign::ALL) {
        let truth = formulas.replace_atoms(formula, |_, atom| {
            Ok(Some(Formula::constant(atom.signs.contains(if atom.poly == *first {
                own
            } else {
                other
            }))))
        })?;
        if truth == Formula::TRUE {
            signs = signs | (own * other).into();
        }
    }
    Ok(signs)
}

//! Makes inequalities strict, by taking their polynomials not to be zero.

use rustc_hash::FxHashMap;

use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Node};

/// `formula` where none of its polynomials is zero, with strict inequalities only.
pub(super) fn without_zeros(formulas: &mut Formulas, formula: Formula) -> Interruptible<Formula> {
    without_zeros_of(formulas, formula, |_| true)
}

/// The same for the polynomials that pass `is_nonzero`. The atoms of the others stay.
pub(super) fn without_zeros_of(
    formulas: &mut Formulas,
    formula: Formula,
    is_nonzero: impl Fn(&Poly) -> bool,
) -> Interruptible<Formula> {
    let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
    for node in formulas.descendants(&[formula]) {
        spend(10)?;
        let mut image =
            |part: Formula| match (formulas.as_constraint(part), formulas.node(part).clone()) {
                (Some(atom), _) if !is_nonzero(&atom.poly) => part,
                (Some(atom), _)
                    if atom.signs.contains(Sign::Positive)
                        == atom.signs.contains(Sign::Negative) =>
                {
                    Formula::constant(atom.signs == SignSet::NONZERO)
                }
                (Some(atom), _) => formulas.constraint(&atom.poly, atom.signs & SignSet::NONZERO),
                (None, Node::And(operands)) if part.is_negated() => {
                    formulas.or(operands.iter().map(|&at| images[&!at]))
                }
                (None, _) => formulas
                    .with_children(node, |child| images[&child])
                    .negated_if(part.is_negated()),
            };
        let both = [node, !node].map(|part| (part, image(part)));
        images.extend(both);
    }
    Ok(images[&formula])
}

/// States that none of `polys` is zero.
pub fn none_vanishes<'p>(
    formulas: &mut Formulas,
    polys: impl IntoIterator<Item = &'p Poly>,
) -> Formula {
    let parts: Vec<Formula> =
        polys.into_iter().map(|poly| formulas.constraint(poly, SignSet::NONZERO)).collect();
    formulas.and(parts)
}

//! Generic elimination: a result that may be wrong on the zeros of some polynomials, which it names.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::methods::{Eliminated, Elimination};
use super::{drop_trivial_quantifiers, project_context};
use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas, Node};
use crate::rewrite::{Factors, simplify, weight};
use crate::schedule::Strategy;
use crate::smt::Search;

/// An exact result that comes this quickly is the better start, since it leaves fewer exceptions.
const EXACT_WORK: u64 = 5_000_000;
/// The work for each of the steps that only make the answer shorter.
const POLISH_WORK: u64 = 15_000_000;

/// A plain formula that is equivalent to `formula` wherever `context` holds and no exception is zero.
pub fn eliminate_generic(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Eliminated> {
    let context = project_context(formulas, context, formula, strategy)?;
    let formula = drop_trivial_quantifiers(formulas, formula)?;
    let formula = simplify(formulas, formula, context)?;
    let query = |is_generic| Elimination { context, form: QeForm::Plain, is_generic };
    let Eliminated { formula: long, mut exceptions } =
        match with_work_limit(EXACT_WORK, || query(false).run(formulas, formula, strategy))? {
            Some(exact) => exact,
            None => query(true).run(formulas, formula, strategy)?,
        };
    let short = shortened(formulas, long, context, strategy)?;
    // Off the zeros of both formulas each is locally constant, and they agree on a dense set.
    let candidates = factors(formulas.atom_polys(&[short, long]))?;
    let differs = formulas.xor(long, short);
    let needed = with_work_limit(POLISH_WORK, || {
        needed(formulas, [context, differs], &exceptions, &candidates, strategy)
    })?;
    exceptions.extend(needed.unwrap_or(candidates));
    Ok(Eliminated { formula: short, exceptions: factors(exceptions)?.into_iter().collect() })
}

/// A formula that agrees with `formula` on a dense set.
fn shortened(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Formula> {
    let mut best = without_zeros(formulas, formula)?;
    let by_cells = |formulas: &mut Formulas, formula| {
        Task::new(formulas, formula, context)?.generic().eliminate(
            formulas,
            QeForm::Plain,
            strategy.nested(),
        )
    };
    type Rewrite<'a> = &'a dyn Fn(&mut Formulas, Formula) -> Interruptible<Formula>;
    let rewrites: [Rewrite; 2] =
        [&|formulas, formula| simplify(formulas, formula, context), &by_cells];
    for rewrite in rewrites {
        if let Some(other) = with_work_limit(POLISH_WORK, || rewrite(formulas, best))? {
            let other = without_zeros(formulas, other)?;
            best = std::cmp::min_by_key(best, other, |&of| formulas.printed_atoms(of));
        }
    }
    Ok(best)
}

/// `formula` where none of its polynomials is zero, with strict inequalities only.
pub(super) fn without_zeros(formulas: &mut Formulas, formula: Formula) -> Interruptible<Formula> {
    let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
    for node in formulas.descendants(&[formula]) {
        spend(10)?;
        let mut image =
            |part: Formula| match (formulas.as_constraint(part), formulas.node(part).clone()) {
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

/// Some of the `candidates` that, with the `known` ones, have a zero wherever both `conditions` hold.
fn needed(
    formulas: &mut Formulas,
    conditions: [Formula; 2],
    known: &BTreeSet<Poly>,
    candidates: &[Poly],
    strategy: Strategy,
) -> Interruptible<Vec<Poly>> {
    let (mut parts, mut search, mut needed) = (conditions.to_vec(), Search::default(), Vec::new());
    parts.extend(known.iter().map(|poly| formulas.constraint(poly, SignSet::NONZERO)));
    while let Some(point) = search.check(formulas, &parts, strategy.nested())? {
        let zeros =
            candidates.iter().map(|poly| Ok((poly.sign_at(&point)? == Sign::Zero).then_some(poly)));
        let Some(lightest) = zeros.flatten_ok().next().transpose()? else {
            return Ok(candidates.to_vec());
        };
        parts.push(formulas.constraint(lightest, SignSet::NONZERO));
        needed.push(lightest.clone());
    }
    Ok(needed)
}

/// Distinct polynomials with the same zeros, the lightest first: the factors, as far as the work allows.
fn factors(polys: impl IntoIterator<Item = Poly>) -> Interruptible<Vec<Poly>> {
    let (mut left, mut found) =
        (polys.into_iter().sorted_by_key(weight).rev().collect_vec(), Vec::new());
    let mut factors = Factors::default();
    with_work_limit(POLISH_WORK, || {
        while let Some(poly) = left.last() {
            found.extend(factors.of(poly)?.iter().map(|(factor, _)| factor.clone()));
            left.pop();
        }
        Ok(())
    })?;
    Ok(found.into_iter().chain(left).unique().sorted_by_key(weight).collect())
}

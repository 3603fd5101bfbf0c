//! Generic elimination: a result that may be wrong on the zeros of some polynomials, which it names.
//!
//! Open cells show only the interior of the context. Where there is one, the parts of lower dimension beside it are
//! left to the exceptions. Where there is none, that would leave nothing, so the exceptions must spare a point of it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::context::project_context;
use super::methods::{Eliminated, Elimination};
use super::planner::{Planner, Progress};
use super::quantifiers::drop_trivial_quantifiers;
use super::spot_check::{Claim, survives_spot_check};
use super::strict::{none_vanishes, without_zeros, without_zeros_of};
use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas};
use crate::quantifiers::tuning::{EXACT_WORK, GENERIC_TURN_GROWTH, POLISH_WORK};
use crate::rewrite::{Factors, simplify, weight};
use crate::schedule::Strategy;
use crate::smt::Search;

/// A plain formula that is equivalent to `formula` wherever `context` holds and no exception is zero.
pub fn eliminate_generic(
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Eliminated> {
    let found = eliminate_generic_after(EXACT_WORK, formulas, formula, context, strategy)?;
    debug_assert!(
        survives_spot_check(formulas, formula, |formulas| {
            let is_regular = none_vanishes(formulas, &found.exceptions);
            Claim { result: found.formula, context: formulas.and([context, is_regular]) }
        }),
        "a generic result agrees with its input off the exceptions"
    );
    Ok(found)
}

/// The same, after so much work on an exact result.
pub(super) fn eliminate_generic_after(
    exact_work: u64,
    formulas: &mut Formulas,
    formula: Formula,
    context: Formula,
    strategy: Strategy,
) -> Interruptible<Eliminated> {
    let context = project_context(formulas, context, formula, strategy)?;
    let exact = Elimination { stated: formula, context, form: QeForm::Plain, is_generic: false };
    let formula = drop_trivial_quantifiers(formulas, formula)?;
    let formula = simplify(formulas, formula, context)?;
    let has_interior = may_avoid(formulas, context, &formulas.atom_polys(&[context]), strategy)?;
    let Eliminated { formula: long, mut exceptions } =
        match with_work_limit(exact_work, || exact.run(formulas, formula, strategy))? {
            Some(exact) => exact,
            None if has_interior => {
                Elimination { is_generic: true, ..exact }.run(formulas, formula, strategy)?
            }
            None => without_interior(exact_work, formulas, formula, exact, strategy)?,
        };
    let (short, candidates) = if has_interior {
        let short = shortened(formulas, long, context, strategy)?;
        // Off these zeros a point of the context is inside it, where both formulas are locally constant
        // and agree on a dense set.
        let polys = [formulas.atom_polys(&[short, long]), formulas.closed_atom_polys(context)];
        (short, polys.into_iter().map(factors).flatten_ok().try_collect()?)
    } else {
        // As in an exact elimination, the user's own atoms stay if there was nothing to eliminate.
        let short = match formulas.has_quantifier(&[formula]) {
            true => Planner::new(formulas, &mut Progress::default(), None, QeForm::Plain, strategy)
                .finish(formula, long, context)?,
            false => long,
        };
        let is_regular = none_vanishes(formulas, &exceptions);
        let spared = formulas.and([context, is_regular]);
        let nonzero = avoidable(formulas, spared, formulas.atom_polys(&[short]), strategy)?;
        (without_zeros_of(formulas, short, |poly| nonzero.contains(poly))?, factors(nonzero)?)
    };
    let differs = formulas.xor(long, short);
    let needed = with_work_limit(POLISH_WORK, || {
        needed(formulas, [context, differs], &exceptions, &candidates, strategy)
    })?;
    exceptions.extend(needed.unwrap_or(candidates));
    Ok(Eliminated { formula: short, exceptions: factors(exceptions)?.into_iter().collect() })
}

/// A generic result for the whole space, if its exceptions spare a point of the context, or else an exact one.
/// They take turns, since the equations of the context can make the exact one the cheaper.
fn without_interior(
    mut work: u64,
    formulas: &mut Formulas,
    formula: Formula,
    exact: Elimination,
    strategy: Strategy,
) -> Interruptible<Eliminated> {
    let generic = Elimination { context: Formula::TRUE, is_generic: true, ..exact };
    loop {
        work = work.saturating_mul(GENERIC_TURN_GROWTH).max(EXACT_WORK);
        let everywhere = || generic.run(formulas, formula, strategy);
        if let Some(found) = with_work_limit(work, everywhere)? {
            return match may_avoid(formulas, exact.context, &found.exceptions, strategy)? {
                true => Ok(found),
                false => exact.run(formulas, formula, strategy),
            };
        }
        let within = || exact.run(formulas, formula, strategy);
        if let Some(found) = with_work_limit(work, within)? {
            return Ok(found);
        }
    }
}

/// False if a short search proves that one of `polys` is zero wherever `context` holds.
fn may_avoid<'p>(
    formulas: &mut Formulas,
    context: Formula,
    polys: impl IntoIterator<Item = &'p Poly>,
    strategy: Strategy,
) -> Interruptible<bool> {
    let parts = [context, none_vanishes(formulas, polys)];
    let check = || Search::default().check(formulas, &parts, strategy.nested());
    Ok(with_work_limit(POLISH_WORK, check)?.is_none_or(|point| point.is_some()))
}

/// Some of `polys` that are all not zero at one point of `context`: as many as a short search finds, greedily.
fn avoidable(
    formulas: &mut Formulas,
    context: Formula,
    polys: Vec<Poly>,
    strategy: Strategy,
) -> Interruptible<BTreeSet<Poly>> {
    let (mut search, mut nonzero) = (Search::default(), BTreeSet::new());
    with_work_limit(POLISH_WORK, || {
        for poly in polys {
            let parts = [context, none_vanishes(formulas, nonzero.iter().chain([&poly]))];
            if search.check(formulas, &parts, strategy.nested())?.is_some() {
                nonzero.insert(poly);
            }
        }
        Ok(())
    })?;
    Ok(nonzero)
}

/// A formula that agrees with `formula` on a dense part of the interior of `context`.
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
        let first = zeros.flatten_ok().next().expect("the formulas agree off the candidates")?;
        parts.push(formulas.constraint(first, SignSet::NONZERO));
        needed.push(first.clone());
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

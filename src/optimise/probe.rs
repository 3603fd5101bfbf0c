//! Bisection by checks, through which every method for checks can find a point or prove a bound.

use std::ops::Bound::{Excluded, Unbounded};

use dashu_base::Abs;
use itertools::Itertools;

use super::cells::top_of_range;
use super::tuning::{BOX_VARIABLES, BOX_WORK, MOST_PROBES, PROBE_WINDOWS, SIMPLE_DENOMINATOR};
use super::{Maximum, Supremum};
use crate::algebra::{Poly, Rat, Real, SignSet, simplest_between};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Constraint, Formula, Node};
use crate::schedule::{Finish, Setup, Started, Workspace, step};
use crate::smt::Search;
use crate::theory::intervals::Hull;

pub fn probe(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    if workspace.store.any_node(&[formula], Node::needs_cells) {
        return Ok(Setup::Inapplicable);
    }
    with_work_limit(BOX_WORK, || cap_by_box(workspace, formula))?;
    let (mut search, mut probes, mut turns) =
        (Search::over(workspace.query.goal.integers.clone()), 0, 0);
    step(move |&mut Workspace::<Maximum> { query, store: ref mut formulas, strategy, .. }| {
        turns += 1;
        while let Some(target) = query.target()? {
            probes += 1;
            if probes > MOST_PROBES {
                return Ok(Finish::GaveUp);
            }
            let level = level(target, &query.incumbent().ceiling, turns - 1)?;
            let better = level.exceeded_by(query.goal.var, formulas)?;
            match search.check(formulas, &[formula, better], strategy)? {
                Some(model) => _ = query.offer(formulas, formula, model)?,
                None => query.cap(&level)?,
            }
        }
        Ok(Finish::Answer(()))
    })
}

/// The level to ask a solution to exceed, in a turn with this number.
fn level(target: Supremum, ceiling: &Supremum, turn: usize) -> Interruptible<Supremum> {
    let Some(reached) = target.value() else { return Ok(target) };
    let low = reached.bounds(64)?.1;
    let Some(top) = ceiling.value() else {
        let far = Real::from(&low + low.clone().abs() + Rat::ONE);
        return Ok(Supremum::Attained(simplest_between(Excluded(&far), Unbounded)?.into()));
    };
    let is_simple =
        top.as_rational().is_some_and(|top| *top.denominator() <= SIMPLE_DENOMINATOR.into());
    if is_simple && matches!(ceiling, Supremum::Attained(_)) && turn.is_multiple_of(2) {
        return Ok(Supremum::Approached(top.clone()));
    }
    let eighth = (top.bounds(64)?.0 - &low) / Rat::from(8);
    if eighth <= Rat::ZERO {
        return Ok(target);
    }
    let [from, to] = PROBE_WINDOWS[turn % PROBE_WINDOWS.len()]
        .map(|at| Real::from(&low + &eighth * Rat::from(at)));
    Ok(Supremum::Attained(simplest_between(Excluded(&from), Excluded(&to))?.into()))
}

/// Bounds the objective by its own constraints, with all others replaced by a box around them.
fn cap_by_box(workspace: &mut Workspace<Maximum>, formula: Formula) -> Interruptible<()> {
    let (var, constraints) =
        (workspace.query.goal.var, workspace.store.atomic_conjuncts(&[formula]));
    let Some(ranges) = Hull::of(&constraints)?.ranges else {
        return workspace.query.cap(&Supremum::Empty);
    };
    let mut parts = constraints.into_iter().filter(|of| of.poly.contains(var)).collect_vec();
    let vars = parts.iter().flat_map(|of| of.poly.vars()).sorted().dedup().collect_vec();
    if vars.len() > BOX_VARIABLES + 1 {
        return Ok(());
    }
    for (&other, range) in ranges.iter().filter(|of| *of.0 != var && vars.contains(of.0)) {
        for (end, signs) in
            [(range.low(), SignSet::NONNEGATIVE), (range.high(), SignSet::NONPOSITIVE)]
        {
            parts.extend(
                Rat::try_from(end).map(|end| Constraint { poly: Poly::offset(other, &end), signs }),
            );
        }
    }
    let parts = parts.iter().map(|of| workspace.store.constraint(&of.poly, of.signs)).collect_vec();
    let relaxed = workspace.store.and(parts);
    workspace.query.cap(&top_of_range(workspace.store, relaxed, var, workspace.strategy)?)
}

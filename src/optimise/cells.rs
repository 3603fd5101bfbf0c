//! The two complete methods, which rest on a decomposition.

use std::ops::Bound::{Excluded, Unbounded};

use super::{Maximum, Supremum};
use crate::algebra::{Real, Var, distinct_roots, simplest_between};
use crate::budget::Interruptible;
use crate::cad::cell::Projections;
use crate::cad::decompose::{QeForm, UpperEnd, highest_near};
use crate::formula::{Binder, Formula, Formulas, Model, Node};
use crate::quantifiers::qe::eliminate;
use crate::schedule::{Finish, Setup, Started, Strategy, Workspace, step};
use crate::smt::Search;

/// Moves to the top of the cell of each better model. There are finitely many cells.
pub fn climb(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    if workspace.store.any_node(&[formula], Node::needs_cells)
        || !workspace.query.goal.integers.is_empty()
    {
        return Ok(Setup::Inapplicable);
    }
    // The cells of all models need much the same projections.
    let (mut search, projections) = (Search::default(), Projections::default());
    step(move |&mut Workspace::<Maximum> { query, store: ref mut formulas, strategy, .. }| {
        while let Some(target) = query.target()? {
            let better = target.exceeded_by(query.goal.var, formulas)?;
            let Some(model) = search.check(formulas, &[formula, better], strategy)? else {
                return query.cap(&target).map(Finish::Answer);
            };
            query.offer(formulas, formula, model.clone())?;
            let top = highest_near(formulas, formula, &model, query.goal.var, &projections)?;
            query.reach(&match top {
                UpperEnd::Open(value) => Supremum::new(value, false),
                UpperEnd::Closed(value) => Supremum::new(value, true),
                UpperEnd::Infinite => Supremum::Infinite,
            })?;
        }
        Ok(Finish::Answer(()))
    })
}

pub fn project(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    if !workspace.query.goal.integers.is_empty() {
        return Ok(Setup::Inapplicable);
    }
    step(move |&mut Workspace::<Maximum> { query, store: ref mut formulas, strategy, .. }| {
        let Some(target) = query.target()? else { return Ok(Finish::Answer(())) };
        let better = target.exceeded_by(query.goal.var, formulas)?;
        let rest = formulas.and([formula, better]);
        let top = top_of_range(formulas, rest, query.goal.var, strategy)?;
        query.reach(&top)?;
        query.cap(if let Supremum::Empty = top { &target } else { &top }).map(Finish::Answer)
    })
}

/// Eliminates all other variables, and walks down the roots of the result.
pub fn top_of_range(
    formulas: &mut Formulas,
    formula: Formula,
    var: Var,
    strategy: Strategy,
) -> Interruptible<Supremum> {
    let free = formulas.free_variables(&[formula]);
    let reals = free.reals.into_iter().filter(|&other| other != var).collect();
    let range = formulas.exists(Binder { reals, bools: Vec::from_iter(free.bools) }, formula);
    let range = eliminate(formulas, range, Formula::TRUE, QeForm::Plain, strategy)?;
    let roots = distinct_roots(&formulas.atom_polys(&[range]), var, &Model::default())?;
    let holds = |value: Real| {
        let mut model = Model::default();
        model.set_real(var, value);
        model.satisfies(formulas, &[range])
    };
    let mut upper: Option<&Real> = None;
    for lower in roots.iter().rev().map(|root| Some(&root.value)).chain([None]) {
        let between =
            simplest_between(lower.map_or(Unbounded, Excluded), upper.map_or(Unbounded, Excluded))?;
        if holds(between.into())? {
            return Ok(upper.cloned().map_or(Supremum::Infinite, Supremum::Approached));
        }
        if let Some(root) = lower
            && holds(root.clone())?
        {
            return Ok(Supremum::Attained(root.clone()));
        }
        upper = lower;
    }
    Ok(Supremum::Empty)
}

//! The complete check of a conjunction: cheap steps first, the decomposition last.

use super::components::components;
use super::conflicts::KnownConflicts;
use super::equations::SolvedEquations;
use super::feasibility::select;
use super::neighbourhood::{Mending, Neighbourhoods};
use super::tuning::{FEW_VARIABLES, FIRST_MENDING_WORK};
use super::{Decomposition, Feasibility, intervals, linear, subtropical};
use crate::algebra::Point;
use crate::budget::{Counter, Interruptible, count, with_work_limit};
use crate::formula::{Constraint, Model};
use crate::schedule::{Engine, Strategy};

/// Decides conjunctions, and keeps what it learns for the next one.
#[derive(Debug, Default)]
pub struct Pipeline {
    pub decomposition: Decomposition,
    conflicts: KnownConflicts,
    /// The latest value of each variable.
    recent: Model,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    Neighbourhood,
}

impl Pipeline {
    pub fn check(
        &mut self,
        constraints: &[Constraint],
        strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        count(Counter::TheoryChecks, 1);
        let answer = match strategy.simplifies {
            true => self.check_parts(constraints, Extent::Whole, strategy)?,
            false => self.decomposition.check(constraints, &Model::default(), strategy)?,
        };
        debug_assert!(answer.fits(constraints), "{answer:?} for {constraints:?}");
        Ok(answer)
    }

    /// The positions of constraints that were found to conflict before.
    pub(super) fn known_conflict(&self, constraints: &[Constraint]) -> Option<Vec<usize>> {
        self.conflicts.find(constraints)
    }

    pub(super) fn learn_conflict(&mut self, constraints: &[Constraint], core: &[usize]) {
        self.conflicts.insert(select(constraints, core));
    }

    fn check_parts(
        &mut self,
        constraints: &[Constraint],
        extent: Extent,
        strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        if let Some(conflict) = self.known_conflict(constraints) {
            return Ok(Feasibility::Infeasible(conflict));
        }
        let mut model = Model::default();
        for positions in components(constraints) {
            let part = select(constraints, &positions);
            match self.check_connected(&part, extent, strategy)? {
                Feasibility::Feasible(values) => {
                    self.recent.extend(restriction(&values, &part));
                    model.extend(values);
                }
                Feasibility::Infeasible(core) => {
                    self.learn_conflict(&part, &core);
                    return Ok(Feasibility::Infeasible(select(&positions, &core)));
                }
            }
        }
        Ok(Feasibility::Feasible(model))
    }

    fn check_connected(
        &mut self,
        constraints: &[Constraint],
        extent: Extent,
        strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        if self.recent.satisfies_constraints(constraints)? {
            return Ok(Feasibility::Feasible(restriction(&self.recent, constraints)));
        }
        let is_auto = strategy.engine == Engine::Auto;
        if constraints.iter().all(|constraint| constraint.poly.is_linear()) {
            return linear::solve(constraints);
        } else if is_auto && let Some(answer) = first_look(constraints)? {
            return Ok(answer);
        }
        let solved = SolvedEquations::new(constraints)?;
        if !solved.is_unchanged() {
            return solved.restore(self.check_parts(&solved.constraints, extent, strategy)?);
        }
        // The loop's own simplex has passed the constraints as they came, so only what solving has left can fail here.
        if !is_auto && let refuted @ Feasibility::Infeasible(_) = linear::solve(constraints)? {
            return Ok(refuted);
        }
        if is_auto && let Some(model) = subtropical::find_model(constraints)? {
            return Ok(Feasibility::Feasible(model));
        }
        let start = restriction(&self.recent, constraints);
        // Under `Auto`, other methods are there for many variables.
        if is_auto
            || strategy.order.is_some()
            || extent == Extent::Neighbourhood
            || start.size() <= FEW_VARIABLES
        {
            return self.decomposition.check(constraints, &self.recent, strategy);
        }
        self.check_by_neighbourhoods(constraints, start, strategy)
    }

    /// The whole and the neighbourhoods of its broken constraints take turns, on growing budgets.
    fn check_by_neighbourhoods(
        &mut self,
        constraints: &[Constraint],
        start: Model,
        strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        let mut neighbourhoods = Neighbourhoods::new(constraints, start.clone())?;
        let mut work = FIRST_MENDING_WORK;
        loop {
            let (mut stuck, paused) = (0, self.decomposition.stopped.take());
            for target in neighbourhoods.broken() {
                let check = |part: &[Constraint], hint: &Model| {
                    self.recent.extend(restriction(hint, part));
                    self.check_parts(part, Extent::Neighbourhood, strategy)
                };
                let outcome = with_work_limit(work, || neighbourhoods.mend(target, check));
                self.recent.extend(neighbourhoods.point.clone());
                match outcome? {
                    Some(Mending::Done) => {}
                    Some(Mending::Conflict(conflict)) => {
                        return Ok(Feasibility::Infeasible(conflict));
                    }
                    None => stuck += 1,
                }
            }
            if neighbourhoods.broken().is_empty() {
                return Ok(Feasibility::Feasible(neighbourhoods.point));
            }
            // It goes on as if it were alone, since a point that is stuck is a poor hint.
            self.decomposition.stopped = paused;
            let whole = || self.decomposition.check(constraints, &start, strategy);
            if let Some(answer) = with_work_limit(work.saturating_mul(stuck), whole)? {
                return Ok(answer);
            }
            work = work.saturating_mul(2);
        }
    }
}

/// What the linear relaxation or intervals show at once.
fn first_look(constraints: &[Constraint]) -> Interruptible<Option<Feasibility>> {
    let model = match linear::solve(constraints)? {
        Feasibility::Feasible(model) => model,
        refuted => return Ok(Some(refuted)),
    };
    Ok(match intervals::refute(constraints)? {
        Some(core) => Some(Feasibility::Infeasible(core)),
        None => model.satisfies_constraints(constraints)?.then_some(Feasibility::Feasible(model)),
    })
}

/// The values that `model` gives to the variables of `constraints`.
fn restriction(model: &Model, constraints: &[Constraint]) -> Model {
    let mut restricted = Model::default();
    for var in constraints.iter().flat_map(|constraint| constraint.poly.vars()) {
        restricted.set_real(var, model.coordinate(var).clone());
    }
    restricted
}

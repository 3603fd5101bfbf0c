//! Branch and prune, on a box around the solutions or on the charts of all space.

use itertools::Itertools;

use super::charts::Chart;
use super::hull::Hull;
use super::subdivision::Subdivision;
use crate::budget::Interruptible;
use crate::formula::Constraint;
use crate::schedule::Strategy;
use crate::theory::tuning::FARTHEST_BOUND;
use crate::theory::{Attempt, Feasibility};

/// Decides a conjunction with slack. It gives up at a box that floats cannot settle, such as one
/// around a solution of an equation.
pub struct BranchAndPrune {
    constraints: Vec<Constraint>,
    /// Those that are left; the last is being searched, by `search`.
    charts: Vec<Chart>,
    search: Option<Subdivision>,
    /// The positions of the constraints that finished searches have relied on.
    core: Vec<usize>,
}

impl Attempt for BranchAndPrune {
    fn new(constraints: &[Constraint], _: Strategy) -> Interruptible<Option<Self>> {
        let ranges = Hull::of(constraints)?.ranges.unwrap_or_default();
        let unbounded = ranges.into_iter().filter(|(_, range)| range.magnitude() > FARTHEST_BOUND);
        let charts = Chart::atlas(&unbounded.map(|(var, _)| var).collect_vec());
        Ok(Some(Self { constraints: constraints.to_vec(), charts, search: None, core: Vec::new() }))
    }

    fn run(&mut self) -> Interruptible<Option<Feasibility>> {
        while let Some(chart) = self.charts.last() {
            if self.search.is_none() {
                self.search = Subdivision::new(&chart.constraints(&self.constraints))?;
            }
            match self.search.as_mut().map(Subdivision::run).transpose()?.flatten() {
                Some(Feasibility::Infeasible(core)) => self.core.extend(core),
                Some(Feasibility::Feasible(point)) => {
                    return Ok(chart.restore(point).map(Feasibility::Feasible));
                }
                None => return Ok(None),
            }
            self.charts.pop();
            self.search = None;
        }
        let core = (0..self.constraints.len()).filter(|position| self.core.contains(position));
        Ok(Some(Feasibility::Infeasible(core.collect())))
    }
}

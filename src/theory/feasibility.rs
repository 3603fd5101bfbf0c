//! The result of a check of a conjunction.

use crate::budget::finds_no_fault;
use crate::formula::{Constraint, Model};

#[derive(Clone, Debug)]
pub enum Feasibility {
    /// Sets exactly the variables of the constraints.
    Feasible(Model),
    /// The positions, ascending, of constraints that have no common solution.
    Infeasible(Vec<usize>),
}

impl Feasibility {
    /// For assertions: a model satisfies the `constraints`, and a conflict names some of them.
    pub fn fits(&self, constraints: &[Constraint]) -> bool {
        match self {
            Feasibility::Feasible(model) => {
                finds_no_fault(|| model.satisfies_constraints(constraints))
            }
            Feasibility::Infeasible(core) => {
                !core.is_empty() && core.iter().all(|&position| position < constraints.len())
            }
        }
    }
}

/// The items at some positions, such as those of a conflict.
pub fn select<T: Clone>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position].clone()).collect()
}

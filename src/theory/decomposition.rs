//! The complete check of a conjunction, by CAlC or NuCAD.

use super::Strategy;
use crate::algebra::Poly;
use crate::budget::Interruptible;
use crate::formula::{Constraint, Model};

/// What a complete check found.
#[derive(Clone, Debug)]
pub enum Feasibility {
    /// Sets exactly the variables of the constraints.
    Feasible(Model),
    /// The positions, ascending, of constraints that have no common solution.
    Infeasible(Vec<usize>),
}

/// Keeps projections and infeasible cells from one check to the next, also when a check is stopped.
#[derive(Debug, Default)]
pub struct Decomposition {}

impl Decomposition {
    /// Decides a conjunction, trying the values of `hint` first. It runs until it has the answer,
    /// and changes variable order (and engine, under `Auto`) on doubling work budgets.
    pub fn check(
        &mut self,
        _constraints: &[Constraint],
        _hint: &Model,
        _strategy: Strategy,
    ) -> Interruptible<Feasibility> {
        let _: Poly = todo!();
    }
}

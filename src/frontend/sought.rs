//! The questions that take a list of unknowns, in either language.

use crate::solver::Direction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sought {
    Solutions,
    Count,
    Witness,
    Optimum(Direction),
    Components,
}

//! What a sample knows of the exploration that it belongs to.

use std::sync::Arc;

use super::VariableOrder;
use crate::algebra::Var;
use crate::schedule::Splitting;

#[derive(Clone, Debug, Default)]
pub struct Manner {
    pub splitting: Splitting,
    /// Whether each claim about a block keeps the cells that it was made of.
    pub keeps_cover: bool,
    /// By level.
    vars: Arc<[Var]>,
}

impl Manner {
    pub fn new(order: &VariableOrder, splitting: Splitting) -> Manner {
        Manner { splitting, keeps_cover: false, vars: order.vars().into() }
    }

    /// The levels of a subproblem have no variable of their own.
    pub(super) fn var(&self, level: usize) -> Var {
        self.vars.get(level).copied().unwrap_or(Var::new(u16::MAX as usize + level))
    }
}

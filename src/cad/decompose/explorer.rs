//! NuCAD and CAlC behind one interface.

use std::fmt;

use crate::budget::Interruptible;
use crate::cad::calc::{calc_full, calc_recurse};
use crate::cad::cell::{CellTree, Decider, Enclosure, Exploration, Implicants};
use crate::cad::nucad::{SharedOracle, WorkerPool, nucad_full, nucad_recurse};

/// One of the two explorations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Explorer {
    Calc,
    Nucad { threads: usize },
}

impl fmt::Display for Explorer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Explorer::Calc { "CAlC" } else { "NuCAD" })
    }
}

impl Explorer {
    pub fn with_threads(self, threads: usize) -> Explorer {
        match self {
            Explorer::Calc => Explorer::Calc,
            Explorer::Nucad { .. } => Explorer::Nucad { threads },
        }
    }

    /// Decides a sentence.
    pub fn decide<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<Enclosure> {
        match self {
            Explorer::Calc => calc_recurse(at),
            Explorer::Nucad { threads } => nucad_recurse(at, &WorkerPool::new(threads)),
        }
    }

    /// Decides a block over a sample, on one thread.
    pub fn decider(self) -> Decider<Implicants> {
        match self {
            Explorer::Calc => calc_recurse,
            Explorer::Nucad { .. } => |at| nucad_recurse(at, &WorkerPool::new(1)),
        }
    }

    /// Decomposes the space of the parameters.
    pub fn decompose<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<CellTree> {
        match self {
            Explorer::Calc => calc_full(at),
            Explorer::Nucad { threads } => nucad_full(at, &WorkerPool::new(threads)),
        }
    }
}

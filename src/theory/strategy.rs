//! The user's choice of methods.

/// The procedure that decides nonlinear problems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Cheap incomplete methods first, then both decompositions in turns.
    #[default]
    Auto,
    /// Cylindrical algebraic coverings alone.
    Calc,
    /// Non-uniform cylindrical algebraic decomposition alone.
    Nucad,
}

/// How one check or elimination is to be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub engine: Engine,
    /// At least 1.
    pub threads: usize,
}

impl From<Engine> for Strategy {
    fn from(engine: Engine) -> Strategy {
        Strategy { engine, threads: 1 }
    }
}

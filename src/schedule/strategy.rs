//! The user's choice of methods.

use super::Lane;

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

/// The SAT solver that proposes assignments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SatCore {
    /// varisat in the lazy loop on small formulas, and the online core elsewhere.
    #[default]
    Auto,
    /// The simplex sees an assignment once it is whole.
    Varisat,
    /// The simplex sees it after each decision, which large problems need.
    Online,
}

/// How a decomposition treats the boundary of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splitting {
    /// As `Improved`. NuCAD also explores regions of full dimension first, skips a section whose truth value follows
    /// from its neighbours, and ends a sample at the level that decides the formula.
    #[default]
    Auto,
    /// Open sectors and sections, as in the paper's main text.
    Plain,
    /// The half-closed intervals of its appendix.
    Improved,
}

/// A way to order the variables of each quantifier block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderRule {
    Brown,
    Pickering,
    /// By their numbers.
    Declared,
}

/// The kinds of query. Each has a table of methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Check,
    Sentence,
    Elimination,
    Optimum,
    Transcendental,
}

const KINDS: usize = Kind::Transcendental as usize + 1;

/// For each kind, the rows of its table that the user has asked for or against, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    named: [u32; KINDS],
    omitted: [u32; KINDS],
}

/// What a [`Selection`] says of one method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    ByTable,
    /// It runs on every class of problems.
    Named,
    /// Others of its kind were named.
    PassedOver,
    Omitted,
}

impl Selection {
    pub fn insert(&mut self, kind: Kind, row: usize) {
        self.named[kind as usize] |= 1 << row;
    }

    pub fn omit(&mut self, kind: Kind, row: usize) {
        self.omitted[kind as usize] |= 1 << row;
    }

    pub fn choice(&self, kind: Kind, row: usize) -> Choice {
        let has_row = |rows: u32| rows >> row & 1 == 1;
        match self.named[kind as usize] {
            _ if has_row(self.omitted[kind as usize]) => Choice::Omitted,
            0 => Choice::ByTable,
            named if has_row(named) => Choice::Named,
            _ => Choice::PassedOver,
        }
    }
}

/// How one query is to be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub engine: Engine,
    pub sat_core: SatCore,
    pub methods: Selection,
    /// If not, the engine gets the constraints as they were asserted.
    pub simplifies: bool,
    /// Without one, orders take turns.
    pub order: Option<OrderRule>,
    pub splitting: Splitting,
    /// At least 1.
    pub threads: usize,
    pub lane: Lane,
    /// Varies the random choices of the methods.
    pub seed: u64,
    /// Whether a method asks, and not the user. Statistics count the work as that of the method.
    pub is_nested: bool,
}

impl From<Engine> for Strategy {
    fn from(engine: Engine) -> Strategy {
        let (sat_core, methods) = Default::default();
        Strategy {
            engine,
            sat_core,
            methods,
            simplifies: true,
            order: None,
            splitting: Splitting::Auto,
            threads: 1,
            lane: Lane::WHOLE,
            seed: 0,
            is_nested: false,
        }
    }
}

impl Strategy {
    /// Whether other methods take turns with the decompositions.
    pub fn has_other_methods(self) -> bool {
        self.engine == Engine::Auto && self.simplifies
    }

    /// For the queries that serve another one.
    pub fn nested(self) -> Strategy {
        Strategy { is_nested: true, ..self }
    }
}

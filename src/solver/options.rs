//! The settings of a solver.

use std::sync::LazyLock;
use std::time::Duration;

use super::tuning::FEW_THREADS;
use crate::cad::decompose::QeForm;
use crate::schedule::{Engine, Lane, OrderRule, SatCore, Selection, Splitting, Strategy};

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// How several objectives bear on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimised among the models in which the earlier ones are at their best.
    #[default]
    Lexicographic,
    /// Each is optimised alone.
    Box,
    /// Each check finds another point at which none can be improved without loss to another.
    Pareto,
}

/// The order of the variables in a decomposition. Quantifier blocks keep their nesting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Several orders take turns. Every other choice fixes one, and there are no restarts.
    #[default]
    Auto,
    /// Brown's heuristic.
    Brown,
    /// The heuristic of Pickering, del Río Almajano, England and Cohen, which the paper uses.
    Pickering,
    /// The first that was declared or used is the lowest.
    Declared,
    /// These names from the lowest, and then the others as declared.
    Names(Vec<String>),
}

impl Order {
    pub(super) fn names(&self) -> &[String] {
        if let Order::Names(names) = self { names } else { &[] }
    }
}

/// The settings of a solver. The limits apply to each check or elimination.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The procedure that decides nonlinear problems.
    pub engine: Engine,
    /// The shape of the results of elimination.
    pub qe_form: QeForm,
    /// A limit on wall-clock time.
    pub timeout: Option<Duration>,
    /// A limit on the resident memory of the whole process, in bytes.
    pub memory: Option<usize>,
    /// A limit on counted work. One unit takes roughly ten nanoseconds. With one thread it ends a run at the same
    /// point every time, but only on one kind of processor: faer picks its kernels by the processor, and their
    /// rounding steers the methods that work in floats.
    pub work_limit: Option<u64>,
    /// The most threads to use. The default is one, and zero stands for all cores.
    pub threads: usize,
    /// The bits of a float.
    pub(crate) gap: u64,
    /// How several objectives bear on each other.
    pub priority: Priority,
    /// Whether a core is shrunk until no member can go, as far as a limit on work allows.
    pub(crate) minimal_cores: bool,
    /// The SAT solver that proposes assignments.
    pub sat_core: SatCore,
    /// If not, the engine gets the constraints as they were asserted: nothing is rewritten, no other method runs, and
    /// nothing is kept from one check to the next.
    pub simplify: bool,
    /// The order of the variables in a decomposition.
    pub order: Order,
    /// How a decomposition treats the boundary of a cell.
    pub splitting: Splitting,
    /// Varies the random choices of the searches.
    pub seed: u64,
    /// If not, the results in ordinary notation are multiplied out, and each case has one line.
    pub(crate) readable: bool,
    /// Whether a list of solutions has exact values only, however long they take.
    pub(crate) exact: bool,
    pub(crate) methods: Selection,
    pub(crate) lane: Lane,
}

impl Default for Options {
    fn default() -> Options {
        let (engine, qe_form, priority, sat_core, methods) = Default::default();
        Options {
            engine,
            qe_form,
            priority,
            sat_core,
            methods,
            simplify: true,
            readable: true,
            exact: false,
            order: Order::Auto,
            splitting: Splitting::Auto,
            seed: 0,
            lane: Lane::WHOLE,
            timeout: None,
            memory: None,
            work_limit: None,
            threads: 1,
            gap: 0,
            minimal_cores: true,
        }
    }
}

impl Options {
    /// Lets an optimisation stop when its proved bounds are within `gap`, relatively or absolutely.
    /// The default is zero, which asks for the exact optimum, as does any number below 10⁻¹⁵.
    pub fn set_gap(&mut self, gap: f64) {
        self.gap = if gap >= 1e-15 { gap.min(f64::MAX).to_bits() } else { 0 };
    }

    /// See [`set_gap`](Self::set_gap).
    pub fn gap(&self) -> f64 {
        f64::from_bits(self.gap)
    }

    pub(super) fn strategy(&self) -> Strategy {
        let threads = match self.threads {
            0 => *CORES,
            few @ ..=FEW_THREADS => few,
            many => many.min(FEW_THREADS.max(*CORES)),
        };
        Strategy {
            sat_core: self.sat_core,
            methods: self.methods,
            simplifies: self.simplify,
            order: match self.order {
                Order::Auto => None,
                Order::Brown => Some(OrderRule::Brown),
                Order::Pickering => Some(OrderRule::Pickering),
                // The lowering numbers the variables by these names.
                Order::Declared | Order::Names(_) => Some(OrderRule::Declared),
            },
            splitting: self.splitting,
            // Lanes and threads add to it.
            seed: u64::from((self.seed ^ (self.seed >> 32)) as u32),
            lane: self.lane,
            threads,
            ..self.engine.into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_more_threads_are_started_than_the_machine_can_bear() {
        let used = |threads| Options { threads, ..Options::default() }.strategy().threads;
        assert_eq!([0, 1, 5].map(used), [*CORES, 1, 5]);
        assert_eq!(used(usize::MAX), 16.max(*CORES));
    }
}

//! Variable orders and engines take turns on growing work budgets. Projections carry over.

use std::thread;

use crate::budget::{self, Interrupt, Interruptible, STACK_BYTES, Stop, with_work_limit};
use crate::calc::{calc_full, calc_recurse};
use crate::cell::{CellTree, Decider, Enclosure, Exploration, Orders, PointCache, VariableOrder};
use crate::nucad::{Crew, SharedOracle, nucad_full, nucad_recurse};
use crate::theory::{Engine, Strategy};

/// The work of the first turn.
const FIRST_WORK: u64 = 300_000;

/// The work before the first turn gets threads of its own.
const SHARED_WORK: u64 = if cfg!(test) { FIRST_WORK + 10_000 } else { 3_000_000 };

/// One of the two explorations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Calc,
    Nucad { threads: usize },
}

impl Method {
    pub fn with_threads(self, threads: usize) -> Method {
        match self {
            Method::Calc => Method::Calc,
            Method::Nucad { .. } => Method::Nucad { threads },
        }
    }

    /// Decides a sentence.
    pub fn decide<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<Enclosure> {
        match self {
            Method::Calc => calc_recurse(at),
            Method::Nucad { threads } => nucad_recurse(at, &Crew::new(threads)),
        }
    }

    /// Decides a block over a sample, on one thread.
    pub fn decider(self) -> Decider {
        match self {
            Method::Calc => calc_recurse,
            Method::Nucad { .. } => |at| nucad_recurse(at, &Crew::new(1)),
        }
    }

    /// Decomposes the space of the parameters.
    pub fn decompose<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<CellTree> {
        match self {
            Method::Calc => calc_full(at),
            Method::Nucad { threads } => nucad_full(at, &Crew::new(threads)),
        }
    }
}

/// One way to attack a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Which of the problem's equivalent shapes is meant.
    pub shape: usize,
    pub order: VariableOrder,
    pub method: Method,
}

/// The progress of a schedule, from which it resumes after a stop.
#[derive(Debug)]
pub struct Turns {
    /// The orders for each shape, the most promising shape first.
    shapes: Vec<Orders>,
    /// CAlC gives smaller cores; NuCAD finishes more quantified problems.
    needs_core: bool,
    /// The distinct turns drawn so far, and the number of draws.
    turns: Vec<Turn>,
    draws: usize,
    round: u32,
    /// The turns of this round that are over.
    taken: usize,
}

impl Turns {
    pub fn new(shapes: Vec<Orders>) -> Turns {
        Turns { shapes, needs_core: false, turns: Vec::new(), draws: 0, round: 0, taken: 0 }
    }

    pub(super) fn for_conjunction(orders: Orders) -> Turns {
        Turns { needs_core: true, ..Turns::new(vec![orders]) }
    }

    /// Repeats `attempt` until it finishes within its budget.
    pub fn run<T>(
        &mut self,
        strategy: Strategy,
        attempt: impl FnMut(&Turn) -> Interruptible<T>,
    ) -> Interruptible<T> {
        self.run_from(0, strategy, attempt)
    }

    /// As `run`, for an attempt in two steps. With several threads, half of them stay on the first
    /// turn without a limit, and the others go through the rest. That gains more than sharing out
    /// cells alone, whose threads tend to need the same projections at the same time.
    pub fn race<J: Send, T: Send>(
        &mut self,
        strategy: Strategy,
        points: &mut PointCache,
        mut prepare: impl FnMut(&Turn) -> Interruptible<J>,
        solve: impl Fn(J, Method, &mut PointCache) -> Interruptible<T> + Sync,
    ) -> Interruptible<T> {
        let mut attempt = |turn: &Turn| solve(prepare(turn)?, turn.method, points);
        if strategy.threads > 1
            && let Some(result) = with_work_limit(SHARED_WORK, || self.run(strategy, &mut attempt))?
        {
            return Ok(result);
        }
        let ([first, _, ..], 2..) = (&self.turns[..], strategy.threads) else {
            return self.run(strategy, attempt);
        };
        let (job, method) =
            (prepare(first)?, first.method.with_threads(strategy.threads.div_ceil(2)));
        let (over, work) = (Interrupt::default(), budget::work_left());
        let limits = budget::current().with_interrupt(over.clone());
        thread::scope(|scope| {
            let steady = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                let result =
                    limits.enter_for(work, || solve(job, method, &mut PointCache::default()));
                result.inspect(|_| over.raise())
            });
            let steady = steady.map_err(|_| Stop::Memory)?;
            let attempt = |turn: &Turn| {
                solve(prepare(turn)?, turn.method.with_threads(strategy.threads / 2), points)
            };
            let others = limits.enter_for(work, || self.run_from(1, strategy, attempt));
            over.raise();
            let steady = steady.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            steady.or(others)
        })
    }

    /// Leaves out the turns before the one of rank `first`.
    fn run_from<T>(
        &mut self,
        first: usize,
        strategy: Strategy,
        mut attempt: impl FnMut(&Turn) -> Interruptible<T>,
    ) -> Interruptible<T> {
        let nucad = Method::Nucad { threads: strategy.threads };
        let methods: &[Method] = match strategy.engine {
            Engine::Auto if self.needs_core => &[Method::Calc, nucad],
            Engine::Auto => &[nucad, Method::Calc],
            Engine::Calc => &[Method::Calc],
            Engine::Nucad => &[nucad],
        };
        if let ([orders], &[method]) = (&self.shapes[..], methods)
            && orders.is_forced()
        {
            return attempt(&Turn { shape: 0, order: orders.nth(0), method });
        }
        loop {
            self.draw(2 * self.round as usize + 1, methods);
            self.taken = self.taken.max(first);
            for (rank, turn) in self.turns.iter().enumerate().skip(self.taken) {
                let work =
                    FIRST_WORK.saturating_mul(3u64.saturating_pow(self.round)) / (rank as u64 + 1);
                log::debug!(
                    "{:?} for {work} units on shape {} under {:?}",
                    turn.method,
                    turn.shape,
                    turn.order.vars()
                );
                if let Some(result) = with_work_limit(work, || attempt(turn))? {
                    return Ok(result);
                }
                self.taken += 1;
            }
            (self.round, self.taken) = (self.round + 1, 0);
        }
    }

    /// Tries to have this many distinct turns.
    fn draw(&mut self, wanted: usize, methods: &[Method]) {
        while self.turns.len() < wanted && self.draws < 8 * wanted {
            let (method, rest) = (methods[self.draws % methods.len()], self.draws / methods.len());
            let shape = rest % self.shapes.len();
            let turn =
                Turn { shape, order: self.shapes[shape].nth(rest / self.shapes.len()), method };
            self.draws += 1;
            if !self.turns.contains(&turn) {
                self.turns.push(turn);
            }
        }
    }
}

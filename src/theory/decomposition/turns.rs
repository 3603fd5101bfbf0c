//! Variable orders and engines take turns on growing work budgets. Projections carry over.

use crate::budget::{Interruptible, with_work_limit};
use crate::calc::{calc_full, calc_recurse};
use crate::cell::{CellTree, Enclosure, Exploration, Orders, VariableOrder};
use crate::nucad::{SharedOracle, nucad_full, nucad_recurse};
use crate::theory::{Engine, Strategy};

/// The work of the first turn.
const FIRST_WORK: u64 = 300_000;

/// One of the two explorations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Calc,
    Nucad { threads: usize },
}

impl Method {
    /// Decides a sentence.
    pub fn decide<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<Enclosure> {
        match self {
            Method::Calc => calc_recurse(at),
            Method::Nucad { threads } => nucad_recurse(at, threads),
        }
    }

    /// Decomposes the space of the parameters.
    pub fn decompose<O: SharedOracle>(self, at: &mut Exploration<O>) -> Interruptible<CellTree> {
        match self {
            Method::Calc => calc_full(at),
            Method::Nucad { threads } => nucad_full(at, threads),
        }
    }
}

/// The progress of a schedule, from which it resumes after a stop.
#[derive(Debug)]
pub struct Turns {
    source: Orders,
    /// The distinct orders drawn so far, and the number of draws.
    orders: Vec<VariableOrder>,
    draws: usize,
    round: u32,
    /// The turns of this round that are over.
    taken: usize,
}

impl Turns {
    pub fn new(source: Orders) -> Turns {
        Turns { source, orders: Vec::new(), draws: 0, round: 0, taken: 0 }
    }

    /// Repeats `attempt` until it finishes within its budget.
    pub fn run<T>(
        &mut self,
        strategy: Strategy,
        mut attempt: impl FnMut(&VariableOrder, Method) -> Interruptible<T>,
    ) -> Interruptible<T> {
        let nucad = Method::Nucad { threads: strategy.threads };
        let methods: &[Method] = match strategy.engine {
            Engine::Auto => &[Method::Calc, nucad],
            Engine::Calc => &[Method::Calc],
            Engine::Nucad => &[nucad],
        };
        if let Ok(forced) = std::env::var("ORDER") {
            return attempt(&self.source.nth(forced.parse().unwrap()), methods[0]);
        } // EXPERIMENT
        if let ([only], true) = (methods, self.source.is_forced()) {
            return attempt(&self.source.nth(0), *only);
        }
        loop {
            self.draw(self.round as usize + 1);
            let first = self.orders.iter().map(|order| (order, methods[0]));
            let others = methods[1..].iter().map(|&method| (&self.orders[0], method));
            for (rank, (order, method)) in first.chain(others).enumerate().skip(self.taken) {
                let work =
                    FIRST_WORK.saturating_mul(3u64.saturating_pow(self.round)) / (rank as u64 + 1);
                log::debug!("{method:?} for {work} units under {:?}", order.vars());
                if let Some(result) = with_work_limit(work, || attempt(order, method))? {
                    return Ok(result);
                }
                self.taken += 1;
            }
            (self.round, self.taken) = (self.round + 1, 0);
        }
    }

    /// Tries to have this many distinct orders.
    fn draw(&mut self, wanted: usize) {
        while self.orders.len() < wanted && self.draws < 8 * wanted {
            let order = self.source.nth(self.draws);
            self.draws += 1;
            if !self.orders.contains(&order) {
                self.orders.push(order);
            }
        }
    }
}

//! Restarts with other variable orders and engines, on growing work budgets. Projections carry over.

use log::Level::Debug;

use super::Explorer;
use crate::budget::{self, Interruptible, Stop, with_work_limit};
use crate::cad::cell::{Orders, PointCache, VariableOrder};
use crate::cad::tuning::{
    BASIS_PERIOD, DRAWS_PER_TURN, FIRST_TURN_WORK, TURN_GROWTH, TURNS_PER_ROUND, WORK_BEFORE_RACE,
};
use crate::formula::commentary::tell;
use crate::schedule::{Engine, Entrant, Players, Rounds, Splitting, Strategy, race};

/// One way to attack a problem.
#[derive(Debug)]
pub struct Turn {
    /// Which of the problem's equivalent shapes is meant.
    pub shape: usize,
    pub order: VariableOrder,
    pub explorer: Explorer,
    pub splitting: Splitting,
    pub equations: Equations,
}

/// What is derived from the equations of a formula before it is explored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equations {
    Nothing,
    Resultants,
    /// A Gröbner basis too. It saves as often as it costs, like another order.
    Basis,
}

impl Turn {
    pub fn new(shape: usize, order: VariableOrder, explorer: Explorer, strategy: Strategy) -> Turn {
        let equations =
            if strategy.simplifies { Equations::Resultants } else { Equations::Nothing };
        Turn { shape, order, explorer, splitting: strategy.splitting, equations }
    }

    fn announce(&self) {
        tell(Debug, |names| {
            format!("{} under the order {}", self.explorer, self.order.describe(names))
        });
    }
}

/// The turns for one problem. After a stop they go on.
#[derive(Debug)]
pub struct Restarts {
    rounds: Rounds,
    sequence: TurnSequence,
}

/// An endless supply of turns, the most promising first.
#[derive(Debug)]
struct TurnSequence {
    /// The orders for each shape, the most promising shape first.
    shapes: Vec<Orders>,
    /// CAlC gives smaller cores; NuCAD finishes more quantified problems.
    needs_core: bool,
    /// The distinct turns drawn so far, and the number of draws.
    turns: Vec<Turn>,
    draws: usize,
}

impl Restarts {
    pub fn new(shapes: Vec<Orders>) -> Restarts {
        let sequence = TurnSequence { shapes, needs_core: false, turns: Vec::new(), draws: 0 };
        Restarts { rounds: Rounds::default(), sequence }
    }

    pub fn for_conjunction(orders: Orders) -> Restarts {
        let mut restarts = Restarts::new(vec![orders]);
        restarts.sequence.needs_core = true;
        restarts
    }

    /// Repeats `attempt` until it finishes within its budget. With a fixed order there is one, and no budget.
    pub fn run<T>(
        &mut self,
        strategy: Strategy,
        mut attempt: impl FnMut(&Turn) -> Interruptible<T>,
    ) -> Interruptible<T> {
        let explorers = self.sequence.explorers(strategy.engine, pool_size(strategy));
        let only_order = match (strategy.order, &self.sequence.shapes[..]) {
            (Some(rule), [orders, ..]) => Some(orders.by(rule)),
            (_, [orders]) if explorers.len() == 1 && orders.is_forced() => Some(orders.first()),
            _ => None,
        };
        if let Some(order) = only_order {
            let turn = Turn::new(0, order, explorers[0], strategy);
            turn.announce();
            return attempt(&turn);
        }
        self.run_without(None, &explorers, strategy, attempt)?.ok_or(Stop::Exhausted)
    }

    /// As `run`, for an attempt in two steps. With several threads, half of them stay on the first
    /// turn without a limit, and the others go through the rest. That gains more than sharing out
    /// cells alone, whose threads tend to need the same projections at the same time.
    pub fn race<J: Send, T: Send>(
        &mut self,
        strategy: Strategy,
        points: &mut PointCache,
        mut prepare: impl FnMut(&Turn) -> Interruptible<J> + Send,
        solve: impl Fn(J, Explorer, &mut PointCache) -> Interruptible<T> + Sync,
    ) -> Interruptible<T> {
        let mut attempt = |turn: &Turn| solve(prepare(turn)?, turn.explorer, points);
        if strategy.threads > 1
            && strategy.order.is_none()
            && self.sequence.turns.len() < 2
            && let Some(result) =
                with_work_limit(WORK_BEFORE_RACE, || self.run(strategy, &mut attempt))?
        {
            return Ok(result);
        }
        if strategy.threads == 1
            || self.sequence.turns.len() < 2
            || !budget::has_room_for_threads(2)
        {
            return self.run(strategy, attempt);
        }
        let (pool, solve) = (pool_size(strategy), &solve);
        let rank = strategy.lane.index() % self.sequence.turns.len();
        let first = &self.sequence.turns[rank];
        let (job, explorer) = (prepare(first)?, first.explorer.with_threads(pool.div_ceil(2)));
        let steady = move || solve(job, explorer, &mut PointCache::default()).map(Some);
        let explorers = self.sequence.explorers(strategy.engine, pool);
        let others = || {
            self.run_without(Some(rank), &explorers, strategy, |turn| {
                solve(prepare(turn)?, turn.explorer.with_threads((pool / 2).max(1)), points)
            })
        };
        let entrants = vec![
            Entrant { share: 1, task: Box::new(steady) },
            Entrant { share: 1, task: Box::new(others) },
        ];
        race(strategy.threads, entrants)?.ok_or(Stop::Exhausted)
    }

    fn run_without<T>(
        &mut self,
        absent: Option<usize>,
        explorers: &[Explorer],
        strategy: Strategy,
        attempt: impl FnMut(&Turn) -> Interruptible<T>,
    ) -> Interruptible<Option<T>> {
        self.rounds.run(&mut Attempts {
            sequence: &mut self.sequence,
            absent,
            explorers,
            strategy,
            attempt,
        })
    }
}

/// The threads that may share out cells. They are not counted at a gate, so there are none behind one.
fn pool_size(strategy: Strategy) -> usize {
    if budget::is_seated() { 1 } else { strategy.threads }
}

impl TurnSequence {
    fn explorers(&self, engine: Engine, threads: usize) -> Vec<Explorer> {
        let nucad = Explorer::Nucad { threads };
        match engine {
            Engine::Auto if self.needs_core => vec![Explorer::Calc, nucad],
            Engine::Auto => vec![nucad, Explorer::Calc],
            Engine::Calc => vec![Explorer::Calc],
            Engine::Nucad => vec![nucad],
        }
    }

    /// Tries to have this many distinct turns.
    fn draw(&mut self, wanted: usize, explorers: &[Explorer], strategy: Strategy) {
        while self.turns.len() < wanted && self.draws < DRAWS_PER_TURN * wanted {
            let (explorer, rest) =
                (explorers[self.draws % explorers.len()], self.draws / explorers.len());
            let shape = rest % self.shapes.len();
            let order = self.shapes[shape].nth(rest / self.shapes.len(), strategy.seed);
            self.draws += 1;
            if self
                .turns
                .iter()
                .all(|old| (old.shape, &old.order, old.explorer) != (shape, &order, explorer))
            {
                let mut turn = Turn::new(shape, order, explorer, strategy);
                if strategy.simplifies && (self.turns.len() + 1).is_multiple_of(BASIS_PERIOD) {
                    turn.equations = Equations::Basis;
                }
                self.turns.push(turn);
            }
        }
    }
}

struct Attempts<'a, F> {
    sequence: &'a mut TurnSequence,
    /// The rank of a turn that another thread has.
    absent: Option<usize>,
    explorers: &'a [Explorer],
    strategy: Strategy,
    attempt: F,
}

impl<T, F: FnMut(&Turn) -> Interruptible<T>> Players for Attempts<'_, F> {
    type Answer = T;
    const GROWTH: u64 = TURN_GROWTH;
    const RESUME: bool = false;

    /// Each round adds turns. Their shares fall harmonically.
    fn shares(&mut self, round: usize) -> Vec<u64> {
        let lane = self.strategy.lane;
        self.sequence.draw(TURNS_PER_ROUND * round + lane.count(), self.explorers, self.strategy);
        let rivals = self.sequence.turns.len();
        let share = |rank| {
            let share = FIRST_TURN_WORK / (rank / lane.count() + 1) as u64;
            if self.absent == Some(rank) { 0 } else { lane.share(share, rank, rivals) }
        };
        (0..rivals).map(share).collect()
    }

    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<T>> {
        let turn = &self.sequence.turns[rank];
        turn.announce();
        with_work_limit(work, || (self.attempt)(turn))
    }
}

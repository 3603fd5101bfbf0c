//! The assertion stack, the result of the last check, and the limits under which work is done.

use std::time::Instant;

use super::objective::{Finding, Objective};
use super::tuning::LEFTOVER_TERMS;
use super::{Options, SpareNames};
use crate::algebra::Real;
use crate::budget::{self, Budget, Interrupt, Report};
use crate::extensions::Checker;
use crate::formula::Stack;
use crate::schedule::Strategy;
use crate::term::{Attempt, Reason, TermId, TermMark, Terms, Valuation, within_work};

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The check ended without an answer.
    Unknown(Reason),
}

/// How long something lives: it goes when the stack falls below its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(usize);

impl Level {
    /// Outlives a reset of the assertions.
    pub const GLOBAL: Level = Level(0);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Assertion {
    pub term: TermId,
    /// Whether cores report it.
    pub is_tracked: bool,
    level: Level,
}

/// Tracked assertions and assumptions that conflict with the other assertions, by ascending position.
#[derive(Clone, Debug, Default)]
pub struct Core {
    pub assertions: Vec<usize>,
    pub assumptions: Vec<usize>,
}

/// The values of the objectives at the Pareto points that checks under the same assumptions have given.
#[derive(Debug, Default)]
pub(super) struct Front {
    pub assumptions: Vec<TermId>,
    pub points: Vec<Vec<Real>>,
}

/// What the last check left for later queries.
#[derive(Debug)]
pub enum Outcome {
    Sat(Valuation),
    Unsat {
        assumptions: Vec<TermId>,
        work: u64,
        /// The positions among the assertions and assumptions that the search has needed, if it could tell.
        failed: Option<Vec<usize>>,
        core: Option<Core>,
    },
    /// With the best model that an optimisation had found.
    Unknown(Option<Valuation>),
    /// Every point of the Pareto front has been found.
    Exhausted,
}

impl Outcome {
    pub(super) fn model(&self) -> Option<&Valuation> {
        match self {
            Outcome::Sat(model) | Outcome::Unknown(Some(model)) => Some(model),
            _ => None,
        }
    }

    pub(super) fn model_mut(&mut self) -> Option<&mut Valuation> {
        match self {
            Outcome::Sat(model) | Outcome::Unknown(Some(model)) => Some(model),
            _ => None,
        }
    }
}

/// The state of a solver, in terms of [`TermId`].
#[derive(Debug)]
pub struct Context {
    pub terms: Terms,
    pub options: Options,
    pub spare_names: SpareNames,
    /// It holds as long as the assertions do not change.
    pub outcome: Option<Outcome>,
    /// The assumptions of the check that gave `outcome`.
    pub(super) assumed: Vec<TermId>,
    /// The terms that `outcome` and `front` may refer to.
    outcome_terms: TermMark,
    pub(super) assertions: Vec<Assertion>,
    /// Their terms. Those last that are in no scope, and that no core can name.
    pub(super) roots: Stack<TermId>,
    pub(super) objectives: Vec<(Level, Objective)>,
    /// One for each objective or group of soft constraints of the last check.
    pub(super) findings: Vec<Finding>,
    /// It holds as long as the assertions do not change.
    pub(super) front: Front,
    /// The solutions that a listing in the last question has proved, in ascending order. They may not be all.
    pub proved_solutions: Vec<Valuation>,
    depth: usize,
    /// The terms that each level needs, ascending in both.
    kept: Vec<(Level, TermMark)>,
    pub(super) checker: Checker,
    /// The strategy under which the checker has learnt what it knows.
    learnt_under: Strategy,
    /// It has no limits, and holds the statistics.
    budget: Budget,
    /// The statistics of the last question alone.
    pub last_report: Report,
    interrupt: Interrupt,
    /// The memory that the allocator kept after the last stop for memory. It will be used again.
    retained_memory: usize,
}

impl Context {
    pub fn new(options: Options, interrupt: Interrupt) -> Context {
        Context::with_budget(
            options,
            Budget::default().with_interrupt(interrupt.clone()),
            interrupt,
        )
    }

    /// A new one that has the same interrupt, and counts in the same place.
    pub fn successor(&self, options: Options) -> Context {
        Context::with_budget(options, self.budget.clone(), self.interrupt.clone())
    }

    fn with_budget(options: Options, budget: Budget, interrupt: Interrupt) -> Context {
        budget.statistics().clear();
        Context {
            terms: Terms::default(),
            learnt_under: options.strategy(),
            options,
            spare_names: SpareNames::default(),
            outcome: None,
            assumed: Vec::new(),
            outcome_terms: TermMark::default(),
            assertions: Vec::new(),
            roots: Stack::default(),
            objectives: Vec::new(),
            findings: Vec::new(),
            front: Front::default(),
            proved_solutions: Vec::new(),
            depth: 0,
            kept: Vec::new(),
            checker: Checker::default(),
            budget,
            last_report: Report::default(),
            interrupt,
            retained_memory: 0,
        }
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// A budget without limits, whose statistics are those of all work so far.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn level(&self) -> Level {
        Level(self.depth + 1)
    }

    pub fn assertion_count(&self) -> usize {
        self.assertions.len()
    }

    pub fn asserted_term(&self, position: usize) -> TermId {
        self.roots[position]
    }

    pub fn asserted_terms(&self) -> Vec<TermId> {
        self.roots.to_vec()
    }

    pub fn assert(&mut self, term: TermId, is_tracked: bool) {
        self.forget_outcome();
        self.assertions.push(Assertion { term, is_tracked, level: self.level() });
        self.roots.lasting +=
            usize::from(self.roots.lasting == self.roots.len() && self.depth == 0 && !is_tracked);
        self.roots.push(term);
        self.keep_terms(self.level());
    }

    /// Adds an objective, less important than the earlier ones. It lives as an assertion would.
    pub fn add_objective(&mut self, objective: Objective) {
        self.forget_outcome();
        self.objectives.push((self.level(), objective));
        self.keep_terms(self.level());
    }

    pub fn has_objectives(&self) -> bool {
        !self.objectives.is_empty()
    }

    fn forget_outcome(&mut self) {
        self.outcome = None;
        self.front.points.clear();
    }

    /// What the last check had to weaken, if that left it without an answer.
    pub fn culprit(&self) -> Option<&str> {
        self.checker.culprit.as_deref()
    }

    /// Keeps all present terms as long as `level` lives.
    pub fn keep_terms(&mut self, level: Level) {
        self.kept.truncate(self.kept.partition_point(|&(other, _)| other < level));
        self.kept.push((level, self.terms.mark()));
    }

    fn kept_terms(&self) -> TermMark {
        self.kept.last().map(|&(_, mark)| mark).unwrap_or_default()
    }

    /// Frees the terms that nothing refers to.
    pub fn discard_terms(&mut self) {
        let is_needed = self.outcome.is_some() || !self.front.points.is_empty();
        let for_outcome = if is_needed { self.outcome_terms } else { TermMark::default() };
        let mark = self.kept_terms().max(for_outcome);
        if mark < self.terms.mark() {
            self.checker.truncate(&self.terms, mark);
            self.terms.truncate(mark);
        }
    }

    /// Drops the last model if the terms of many checks have piled up behind it. Call this once the terms
    /// of the assumptions are known to be good; if it says so, they are gone too and must be made again.
    pub fn clear_leftovers(&mut self) -> bool {
        let is_due = self.outcome.is_some()
            && self.front.points.is_empty()
            && self.outcome_terms.since(self.kept_terms()) > LEFTOVER_TERMS;
        if is_due {
            self.outcome = None;
            self.discard_terms();
        }
        is_due
    }

    pub fn push(&mut self, count: u32) {
        let mark = self.terms.mark();
        self.checker.absorb(&mut self.terms, &self.roots, self.options.strategy());
        if mark < self.terms.mark() {
            self.keep_terms(self.level());
        }
        self.depth += count as usize;
    }

    /// Fails, and changes nothing, if the stack is not that deep.
    pub fn pop(&mut self, count: u32) -> Option<()> {
        self.depth = self.depth.checked_sub(count as usize)?;
        if count > 0 {
            self.fall_to(self.level());
        }
        Some(())
    }

    pub fn reset_assertions(&mut self) {
        self.depth = 0;
        self.fall_to(Level::GLOBAL);
    }

    fn fall_to(&mut self, level: Level) {
        self.forget_outcome();
        self.assertions.truncate(self.assertions.partition_point(|found| found.level <= level));
        self.roots.truncate(self.assertions.len());
        self.objectives.retain(|(other, _)| *other <= level);
        self.kept.truncate(self.kept.partition_point(|&(other, _)| other <= level));
        self.discard_terms();
    }

    /// Runs `task` in a scope of its own, in which there are no objectives yet.
    pub fn aside<T>(&mut self, task: impl FnOnce(&mut Context) -> T) -> T {
        let objectives = std::mem::take(&mut self.objectives);
        self.push(1);
        let result = task(self);
        self.pop(1);
        self.objectives = objectives;
        result
    }

    /// Names and levels do not reach the search: it sees a stack of formulas, and how many of them last.
    pub fn check(&mut self, assumptions: &[TermId]) -> Answer {
        let (started, work) = (Instant::now(), budget::work_done());
        self.checker.culprit = None;
        self.findings.clear();
        let mut best = None;
        let result = self.answer(|context| match context.has_objectives() {
            true => context.optimize(assumptions, &mut best).map(|()| best.take()),
            false => context.decide_under(assumptions),
        });
        let work = budget::work_done() - work;
        let (answer, outcome) = match result {
            Ok(Some(valuation)) => (Answer::Sat, Outcome::Sat(valuation)),
            Ok(None) if !self.front.points.is_empty() => {
                self.front.points.clear();
                (Answer::Unsat, Outcome::Exhausted)
            }
            Ok(None) => (
                Answer::Unsat,
                Outcome::Unsat {
                    assumptions: assumptions.to_vec(),
                    work,
                    failed: self.checker.failed.take().filter(|_| !self.has_objectives()),
                    core: None,
                },
            ),
            Err(reason) => (Answer::Unknown(reason), Outcome::Unknown(best)),
        };
        log::info!("{answer:?} after {work} units of work in {:.3?}", started.elapsed());
        self.outcome = Some(outcome);
        assumptions.clone_into(&mut self.assumed);
        self.outcome_terms = self.terms.mark();
        answer
    }

    pub(super) fn decide(&mut self, roots: &[TermId]) -> Attempt<Option<Valuation>> {
        let lasting = self.roots[..self.roots.lasting]
            .iter()
            .zip(roots)
            .take_while(|(own, other)| own == other)
            .count();
        self.checker.decide(&mut self.terms, &Stack::new(roots, lasting), self.options.strategy())
    }

    /// The same for the assertions and `assumptions`, with no look at those that have stayed.
    fn decide_under(&mut self, assumptions: &[TermId]) -> Attempt<Option<Valuation>> {
        assumptions.iter().for_each(|&assumption| self.roots.push(assumption));
        let result = self.checker.decide(&mut self.terms, &self.roots, self.options.strategy());
        self.roots.truncate(self.assertions.len());
        result
    }

    /// Whether `roots` can be shown to have no model. Only a limit is a failure.
    pub(super) fn refutes(&mut self, roots: &[TermId]) -> Attempt<bool> {
        match self.decide(roots) {
            Err(reason) if !reason.is_limit() => Ok(false),
            result => result.map(|model| model.is_none()),
        }
    }

    /// As `run`, for a question of the user. The statistics then name the method that answered it.
    pub fn answer<T>(&mut self, task: impl FnOnce(&mut Context) -> Attempt<T>) -> Attempt<T> {
        // Variables are numbered when they are first seen, and a named order may put a new one first.
        if !self.options.simplify || !self.options.order.names().is_empty() {
            self.checker = Checker::default();
        }
        self.proved_solutions.clear();
        let mut log = self.budget.statistics().methods.lock();
        (log.decision, log.input) = Default::default();
        drop(log);
        let (before, result) = (self.budget.statistics().report(), self.run(task));
        let mut log = self.budget.statistics().methods.lock();
        log.decision = result.is_ok().then(|| log.decision.unwrap_or((0, "simplification")));
        log.bounds = None;
        drop(log);
        self.last_report = self.budget.statistics().report().since(&before);
        result
    }

    /// Forgets what was learnt with other methods, so that two runs can be compared.
    fn follow_options(&mut self) {
        let Strategy { threads, lane, .. } = self.learnt_under;
        let (strategy, names) =
            (Strategy { threads, lane, ..self.options.strategy() }, self.options.order.names());
        if strategy != self.learnt_under || self.terms.precedence != names {
            (self.checker, self.learnt_under) = (Checker::default(), strategy);
            self.terms.precedence = names.to_vec();
        }
    }

    /// Runs `task` under the limits of the options. An interrupt is used up by the task that it stops.
    pub fn run<T>(&mut self, task: impl FnOnce(&mut Context) -> Attempt<T>) -> Attempt<T> {
        self.follow_options();
        let memory = self.options.memory.map(|limit| limit.max(self.retained_memory));
        let budget = self.budget.clone().with_timeout(self.options.timeout).with_memory(memory);
        let work = self.options.work_limit.unwrap_or(u64::MAX);
        let result = budget.enter(|| {
            let result = within_work(work, || task(self));
            if budget::has_oversized_number() { Err(Reason::TooLarge) } else { result }
        });
        self.interrupt.clear();
        if let Err(Reason::Memory | Reason::TooLarge) = result {
            self.checker = Checker::default();
        }
        if let Err(Reason::Memory) = result {
            self.retained_memory = budget::resident_memory() + (1 << 20);
        }
        result?.ok_or(Reason::WorkLimit)
    }
}

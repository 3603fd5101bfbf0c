//! Lets methods take turns on doubling budgets of counted work, or run side by side.

use std::collections::VecDeque;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::method::{Attempt, Method, Verdict, Workbench};
use super::plan::{Turn, plan};
use crate::budget::{self, Interrupt, Interruptible, STACK_BYTES, Stop, spend, with_work_limit};
use crate::formula::{Formula, Model};
use crate::theory::Pipeline;

/// The work that one thread does alone before others are started.
const SOLO_WORK: u64 = 500_000;
/// How long the first thread waits between two looks at its own limits, and the work that stands for.
const WATCH: (Duration, usize) = (Duration::from_millis(5), 500_000);

/// A model of a formula, or `None` if there is none. The `winner` is the method that decided the last one.
pub fn solve(
    formula: Formula,
    bench: &mut Workbench,
    winner: &mut Option<Method>,
) -> Interruptible<Option<Model>> {
    if let Some(truth) = formula.as_constant() {
        return Ok(truth.then(Model::default));
    }
    let turns = plan(bench, formula, *winner)?;
    let verdict = match bench.strategy.threads.min(turns.len()) {
        1 => take_turns(&turns, formula, bench, winner)?,
        threads => {
            bench.strategy.threads = 1;
            match with_work_limit(SOLO_WORK, || take_turns(&turns, formula, bench, winner))? {
                Some(verdict) => verdict,
                None => race(&deal(&turns, threads), formula, bench)?,
            }
        }
    };
    match verdict {
        Verdict::Satisfiable(model) => Ok(Some(model)),
        Verdict::Unsatisfiable => Ok(None),
        Verdict::GaveUp => unreachable!("a plan has a complete method"),
    }
}

fn take_turns(
    turns: &[Turn],
    formula: Formula,
    bench: &mut Workbench,
    winner: &mut Option<Method>,
) -> Interruptible<Verdict> {
    let mut waiting: VecDeque<(Turn, Attempt)> =
        turns.iter().map(|&turn| (turn, Attempt::Waiting(turn.method, formula))).collect();
    while let Some((turn, mut attempt)) = waiting.pop_front() {
        let work = if waiting.is_empty() { u64::MAX } else { turn.work };
        log::debug!("{:?} gets {work} at {}", turn.method, budget::work_done());
        match with_work_limit(work, || attempt.run(bench))? {
            None => waiting.push_back((Turn { work: work.saturating_mul(2), ..turn }, attempt)),
            Some(Verdict::GaveUp) => {}
            Some(verdict) => {
                log::info!("decided by {:?} at {}", turn.method, budget::work_done());
                *winner = Some(turn.method);
                return Ok(verdict);
            }
        }
    }
    Ok(Verdict::GaveUp)
}

/// Divides the turns into groups of about equal work.
fn deal(turns: &[Turn], count: usize) -> Vec<Vec<Turn>> {
    let mut groups = vec![Vec::new(); count];
    let load = |group: &&mut Vec<Turn>| group.iter().map(|turn| turn.work).sum::<u64>();
    for &turn in turns {
        groups.iter_mut().min_by_key(load).into_iter().for_each(|group| group.push(turn));
    }
    groups
}

/// Runs each group on a thread of its own, until one has an answer. The first keeps the lasting pipeline.
fn race(groups: &[Vec<Turn>], formula: Formula, bench: &mut Workbench) -> Interruptible<Verdict> {
    let finished = Interrupt::default();
    let budget = &budget::current().with_interrupt(finished.clone());
    let (formulas, strategy, integers) = (&*bench.formulas, bench.strategy, bench.integers);
    let mut fresh: Vec<Pipeline> = groups[1..].iter().map(|_| Pipeline::default()).collect();
    let pipelines = [&mut *bench.pipeline].into_iter().chain(&mut fresh);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let mut workers = groups.iter().zip(pipelines).map(move |(group, pipeline)| {
            let sender = sender.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let mut bench =
                    Workbench { formulas: &mut formulas.clone(), pipeline, strategy, integers };
                _ = sender.send(budget.enter(|| take_turns(group, formula, &mut bench, &mut None)));
            })
        });
        let started = workers.all(|worker| worker.is_ok());
        drop(workers);
        let verdict = if started { first_answer(&results) } else { Err(Stop::Memory) };
        finished.raise();
        verdict
    })
}

fn first_answer(results: &mpsc::Receiver<Interruptible<Verdict>>) -> Interruptible<Verdict> {
    loop {
        match results.recv_timeout(WATCH.0) {
            Ok(Ok(Verdict::GaveUp)) => {}
            Ok(answer) => return answer,
            Err(RecvTimeoutError::Timeout) => spend(WATCH.1)?,
            Err(RecvTimeoutError::Disconnected) => return Ok(Verdict::GaveUp),
        }
    }
}

//! Shares the work between the two searches, and has their finds polished.

use super::clauses::translate;
use super::descent::{Descent, Margins};
use super::hops::Hops;
use super::jumps::Walk;
use super::polish::Polish;
use super::problem::{Clause, Literal, Problem};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend, work_done};
use crate::formula::{Formula, Formulas, Integers, Model};

/// A seeded search for a model of one formula, which goes on where a stop left it.
#[derive(Debug)]
pub struct LocalSearch {
    root: Formula,
    integers: Integers,
    state: Option<Box<State>>,
}

#[derive(Debug)]
struct State {
    problem: Problem,
    walk: Turn<Walk>,
    hops: Turn<Hops>,
}

/// A search, the find that it is busy with, and the work that both have had.
#[derive(Debug)]
struct Turn<S> {
    search: S,
    polish: Option<Polish>,
    work: u64,
    share: u64,
}

impl LocalSearch {
    pub fn new(root: Formula, integers: Integers) -> LocalSearch {
        LocalSearch { root, integers, state: None }
    }

    /// Runs until it has a model or is stopped. Returns `None` for a formula that it cannot take on.
    pub fn run(&mut self, formulas: &Formulas) -> Interruptible<Option<Model>> {
        let root = self.root;
        if self.state.is_none() {
            self.state = translate(formulas, root)?.map(|mut problem| {
                problem.restrict(&self.integers);
                let [walk_share, hops_share] = shares(&problem);
                let walk = Turn::new(Walk::new(&problem), walk_share);
                let hops = Turn::new(Hops::new(&problem), hops_share);
                Box::new(State { problem, walk, hops })
            });
        }
        let Some(State { problem, walk, hops }) = self.state.as_deref_mut() else {
            return Ok(None);
        };
        loop {
            spend(1)?;
            // A descent would leave the integers.
            let model =
                if !self.integers.is_empty() || walk.work / walk.share <= hops.work / hops.share {
                    walk.take(problem, formulas, root, |walk| {
                        let margins = Margins { strict: 1.0, weak: 0.0 };
                        walk.step(problem).map(|point| Descent::new(problem, point, margins))
                    })?
                } else {
                    hops.take(problem, formulas, root, |hops| hops.step(problem))?
                };
            if model.as_ref().is_some_and(|model| self.integers.admit(model)) {
                return Ok(model);
            }
        }
    }
}

/// The shares of the walk and of the descent. A walk cannot stay on a curved surface, and a descent
/// is slow in many dimensions.
fn shares(problem: &Problem) -> [u64; 2] {
    let is_curved = |clause: &Clause| match clause[..] {
        [Literal { function, signs: SignSet::ZERO }] => {
            !problem.functions[function].has_linear_axis()
        }
        _ => false,
    };
    let curved = problem.clauses.iter().filter(|clause| is_curved(clause)).count();
    match problem.dimensions.len() {
        dimensions if 10 * curved >= dimensions => [1, 8],
        0..=30 => [1, 1],
        31..=500 => [3, 1],
        _ => [10, 1],
    }
}

impl<S> Turn<S> {
    fn new(search: S, share: u64) -> Turn<S> {
        Turn { search, polish: None, work: 0, share }
    }

    fn take(
        &mut self,
        problem: &Problem,
        formulas: &Formulas,
        root: Formula,
        step: impl FnOnce(&mut S) -> Option<Descent>,
    ) -> Interruptible<Option<Model>> {
        let start = work_done();
        let result = match &mut self.polish {
            Some(polish) if !polish.is_exhausted() => polish.step(problem, formulas, root),
            _ => {
                self.polish = step(&mut self.search).map(|found| Polish::new(problem, found));
                Ok(None)
            }
        };
        self.work += work_done() - start + 1;
        result
    }
}

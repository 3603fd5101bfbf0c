//! Shares the work between the two searches, and has their finds polished.

use super::basin_hopping::Hops;
use super::cell_jumps::Walk;
use super::clauses::translate;
use super::descent::{Descent, Margins};
use super::polish::Polish;
use super::problem::{Clause, Literal, Problem};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, spend, work_done};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::schedule::{Players, Rounds};
use crate::theory::tuning::FIRST_SHARE;

/// A seeded search for a model of one formula, which goes on where a stop left it.
#[derive(Debug)]
pub struct LocalSearch {
    rounds: Rounds,
    searches: Searches,
}

#[derive(Debug)]
struct Searches {
    root: Formula,
    integers: Integers,
    problem: Problem,
    /// In the order of these two.
    shares: [u64; 2],
    walk: Walk,
    hops: Hops,
    /// The find that each is busy with.
    polishes: [Option<Polish>; 2],
}

impl LocalSearch {
    /// `None` for a formula that it cannot take on.
    pub fn new(
        formulas: &Formulas,
        root: Formula,
        integers: &Integers,
        seed: u64,
    ) -> Interruptible<Option<LocalSearch>> {
        let Some(mut problem) = translate(formulas, root)? else { return Ok(None) };
        problem.restrict(integers);
        // A descent would leave the integers.
        let shares = if integers.is_empty() { shares(&problem) } else { [1, 0] };
        let (walk, hops) = (Walk::new(&problem, seed), Hops::new(&problem, seed));
        let searches = Searches {
            root,
            integers: integers.clone(),
            problem,
            shares,
            walk,
            hops,
            polishes: [None, None],
        };
        Ok(Some(LocalSearch { rounds: Rounds::default(), searches }))
    }

    /// Runs until it has a model or is stopped.
    pub fn run(&mut self, formulas: &Formulas) -> Interruptible<Option<Model>> {
        self.rounds.run(&mut (&mut self.searches, formulas))
    }
}

impl Players for (&mut Searches, &Formulas) {
    type Answer = Model;
    /// Short turns cost nothing, since they end between two steps.
    const GROWTH: u64 = 5;
    const RESUME: bool = true;

    fn shares(&mut self, _: usize) -> Vec<u64> {
        self.0.shares.map(|share| share * FIRST_SHARE).to_vec()
    }

    fn play(&mut self, rank: usize, work: u64) -> Interruptible<Option<Model>> {
        let (Searches { root, integers, problem, walk, hops, polishes, .. }, formulas) = self;
        let end = work_done().saturating_add(work);
        while work_done() < end {
            spend(1)?;
            if let Some(polish) = polishes[rank].as_mut().filter(|polish| !polish.is_exhausted()) {
                match polish.step(problem, formulas, *root)? {
                    Some(model) if integers.admit(&model) => return Ok(Some(model)),
                    _ => continue,
                }
            }
            let margins = Margins { strict: 1.0, weak: 0.0 };
            let found = match rank {
                0 => walk.step(problem).map(|point| Descent::new(problem, point, margins)),
                _ => hops.step(problem),
            };
            polishes[rank] = found.map(|found| Polish::new(problem, found));
        }
        Ok(None)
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

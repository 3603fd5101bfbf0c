//! The search for Gram matrices that make a sum of blocks zero: solve, reduce the face, round.

use std::time::Instant;

use faer::Mat;
use itertools::izip;

use super::face::reduced_basis;
use super::program::{Block, Program};
use super::rounding::{Gram, round};
use crate::budget::{Interruptible, spend};
use crate::numeric::sdp::{Outcome, Solver};
use crate::theory::tuning::{FACIAL_REDUCTIONS, PROGRAM_EQUATIONS};

/// It can go on after a stop.
pub struct Search {
    program: Program,
    solver: Option<Solver>,
    outcome: Option<Outcome>,
    reductions: usize,
}

impl Search {
    pub fn new(blocks: Vec<Block>) -> Interruptible<Search> {
        Ok(Search { program: Program::new(blocks)?, solver: None, outcome: None, reductions: 0 })
    }

    /// For each block a smaller basis, and a matrix that is likely to be positive definite. The search
    /// gives up once the blocks have lost so much that they are no longer `of_use`.
    pub fn run(
        &mut self,
        of_use: impl Fn(&[Block]) -> bool,
    ) -> Interruptible<Option<Vec<(Block, Gram)>>> {
        while of_use(&self.program.blocks)
            && self.program.equations <= PROGRAM_EQUATIONS
            && self.reductions <= FACIAL_REDUCTIONS
        {
            let outcome = match self.outcome.take() {
                Some(outcome) => outcome,
                None => self.solve()?,
            };
            let mut blocks = self.program.blocks.clone();
            let live = blocks.iter_mut().filter(|block| !block.basis.is_empty());
            match self.outcome.insert(outcome) {
                Outcome::Trivial => break,
                Outcome::Interior(x, free) => {
                    let (mut x, mut free) =
                        (x.iter().cloned(), free.iter().map(|&value| Mat::full(1, 1, value)));
                    let all = live
                        .filter_map(|block| if block.is_free { free.next() } else { x.next() })
                        .collect();
                    return Ok(Some(blocks.into_iter().zip(round(&self.program, &all)?).collect()));
                }
                Outcome::Boundary(x, s) => {
                    for (block, x, s) in izip!(live.filter(|block| !block.is_free), x, s) {
                        let Some(basis) = reduced_basis(block, x, s)? else {
                            return Ok(None);
                        };
                        block.basis = basis;
                    }
                }
            }
            if blocks
                .iter()
                .zip(&self.program.blocks)
                .all(|(new, old)| new.basis.len() == old.basis.len())
            {
                break;
            }
            *self = Search { reductions: self.reductions + 1, ..Search::new(blocks)? };
        }
        Ok(None)
    }

    fn solve(&mut self) -> Interruptible<Outcome> {
        let solver = match &mut self.solver {
            Some(solver) => solver,
            empty => {
                spend(10 * self.program.equations)?;
                let problem = self.program.in_floats();
                log::trace!(target: "nucad::sdp", "program\n{problem}");
                empty.insert(Solver::new(problem))
            }
        };
        let start = Instant::now();
        let outcome = solver.run()?;
        log::debug!(target: "nucad::sdp", "solved in {} s, {} iterations", start.elapsed().as_secs_f64(), solver.iterations);
        Ok(outcome)
    }
}

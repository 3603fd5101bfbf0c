//! Checks of the same constraints under changing assumptions, with the assumptions that fail.

use itertools::Itertools;

use super::tuning::SHRINKING_WORK;
use crate::budget::work_done;
use crate::extensions::Checker;
use crate::formula::Stack;
use crate::schedule::Strategy;
use crate::term::{Attempt, TermId, Terms, Valuation, within_work};
use crate::theory::select;

/// It has a live search of its own, for which the constraints last.
pub struct Refuter {
    checker: Checker,
    stack: Stack<TermId>,
    strategy: Strategy,
}

pub enum Reply {
    Model(Valuation),
    /// The ascending positions of some assumptions that have no model together.
    Core(Vec<usize>),
}

impl Refuter {
    pub fn new(roots: &[TermId], strategy: Strategy) -> Refuter {
        Refuter { checker: Checker::default(), stack: Stack::new(roots, roots.len()), strategy }
    }

    pub fn check(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Attempt<Reply> {
        let start = work_done();
        if let Some(model) = self.decide(terms, assumptions)? {
            return Ok(Reply::Model(model));
        }
        match self.traced_core() {
            Some(core) => Ok(Reply::Core(core)),
            None => self.shrunk_core(terms, assumptions, work_done() - start).map(Reply::Core),
        }
    }

    fn decide(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Attempt<Option<Valuation>> {
        self.stack.truncate(self.stack.lasting);
        assumptions.iter().for_each(|&assumption| self.stack.push(assumption));
        self.checker.decide(terms, &self.stack, self.strategy)
    }

    /// Only the live search tells what it has needed.
    fn traced_core(&mut self) -> Option<Vec<usize>> {
        let failed = self.checker.failed.take()?;
        Some(failed.into_iter().filter_map(|at| at.checked_sub(self.stack.lasting)).collect())
    }

    /// Drops blocks of halving length from `assumptions` that took `work` to refute, as long as the rest is refuted.
    fn shrunk_core(
        &mut self,
        terms: &mut Terms,
        assumptions: &[TermId],
        work: u64,
    ) -> Attempt<Vec<usize>> {
        let mut core = (0..assumptions.len()).collect_vec();
        for length in
            (0..assumptions.len().next_power_of_two().ilog2()).rev().map(|power| 1 << power)
        {
            let mut start = 0;
            while start < core.len() && length < core.len() {
                let rest =
                    [&core[..start], core.get(start + length..).unwrap_or_default()].concat();
                let is_refuted = || Ok(self.decide(terms, &select(assumptions, &rest))?.is_none());
                match within_work(work + SHRINKING_WORK, is_refuted) {
                    Ok(Some(true)) => match self.traced_core() {
                        Some(traced) => return Ok(select(&rest, &traced)),
                        None => core = rest,
                    },
                    Err(reason) if reason.is_limit() => return Err(reason),
                    _ => start += length,
                }
            }
        }
        Ok(core)
    }
}

//! Unsatisfiable cores. They are computed only when asked for, so they cost a check nothing.

use super::tuning::CORE_WORK;
use super::{Context, Core, Outcome};
use crate::term::{Attempt, TermId, within_work};

impl Context {
    /// The core of the last check, if that was unsatisfiable. A limit only makes it larger.
    pub fn core(&mut self) -> Option<Core> {
        let Some(Outcome::Unsat { assumptions, work, core }) = &self.outcome else { return None };
        if core.is_some() {
            return core.clone();
        }
        let (all, work) = ([&self.asserted_terms()[..], assumptions].concat(), *work);
        let count = self.assertions.len();
        let is_candidate =
            |&position: &usize| position >= count || self.assertions[position].is_tracked;
        let (mut members, fixed): (Vec<usize>, Vec<usize>) = (0..all.len()).partition(is_candidate);
        let fixed = select(&all, &fixed);
        let allowance = work.saturating_mul(4).saturating_add(CORE_WORK);
        let mut minimize =
            |context: &mut Context| context.minimize(&all, &fixed, &mut members, allowance / 4);
        if let Err(reason) = self.run(|context| within_work(allowance, || minimize(context))) {
            log::info!("the core may not be minimal: {reason}");
        }
        let (assertions, assumptions) = members.split_at(members.partition_point(|&at| at < count));
        let assumptions = assumptions.iter().map(|position| position - count).collect();
        let found = Core { assertions: assertions.to_vec(), assumptions };
        if let Some(Outcome::Unsat { core, .. }) = &mut self.outcome {
            *core = Some(found.clone());
        }
        Some(found)
    }

    /// Shrinks `members`, the positions in `all` of terms that conflict with `fixed`, so that they
    /// conflict after every step. Each step gets `work`.
    fn minimize(
        &mut self,
        all: &[TermId],
        fixed: &[TermId],
        members: &mut Vec<usize>,
        work: u64,
    ) -> Attempt<()> {
        if members.is_empty() {
            return Ok(());
        }
        let (candidates, strategy) = (select(all, members), self.options.strategy());
        let conflict = || self.checker.conflict(&self.terms, fixed, &candidates, strategy);
        if let Some(failed) = within_work(work, conflict)?.flatten() {
            *members = select(members, &failed);
            members.sort_unstable();
            members.dedup();
        }
        // Blocks of halving length remove many members at once where few are needed.
        for length in (0..=members.len().max(1).ilog2()).rev().map(|exponent| 1 << exponent) {
            let mut start = 0;
            while start < members.len() {
                let rest =
                    [&members[..start], members.get(start + length..).unwrap_or_default()].concat();
                let roots = [fixed, &select(all, &rest)].concat();
                match within_work(work, || self.refutes(&roots))? {
                    Some(true) => *members = rest,
                    _ => start += length,
                }
            }
        }
        Ok(())
    }
}

fn select<T: Copy>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position]).collect()
}

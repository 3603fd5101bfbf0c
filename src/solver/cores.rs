//! Unsatisfiable cores. The first is what the live search has needed, and it is shrunk only when it is asked for.

use super::tuning::{CORE_WORK, TRACING_WORK};
use super::{Context, Core, Outcome};
use crate::term::{Attempt, TermId, within_work};
use crate::theory::select;

impl Context {
    /// The core of the last check, if that was unsatisfiable. A limit only makes it larger.
    pub fn core(&mut self) -> Option<Core> {
        let Some(Outcome::Unsat { assumptions, work, failed, core }) = &self.outcome else {
            return None;
        };
        if core.is_some() {
            return core.clone();
        }
        let (all, work, is_traced) =
            ([&self.roots[..], assumptions].concat(), *work, failed.is_some());
        let count = self.assertions.len();
        let is_candidate =
            |&position: &usize| position >= count || self.assertions[position].is_tracked;
        let (mut members, fixed): (Vec<usize>, Vec<usize>) = (0..all.len()).partition(is_candidate);
        members.retain(|member| {
            failed.as_ref().is_none_or(|failed| failed.binary_search(member).is_ok())
        });
        let mut shrink = |context: &mut Context| {
            // A check that the race has answered is repeated, for about its own price, by the live search.
            if !is_traced && !members.is_empty() {
                members = context
                    .refuted_part(&all, &fixed, &members, work.saturating_mul(4).max(TRACING_WORK))?
                    .unwrap_or(members.clone());
            }
            let allowance = work.saturating_mul(4).saturating_add(CORE_WORK);
            match context.options.minimal_cores {
                true => within_work(allowance, || {
                    context.minimize(&all, &fixed, &mut members, allowance / 4)
                })
                .map(drop),
                false => Ok(()),
            }
        };
        if let Err(reason) = self.run(&mut shrink) {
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

    /// Shrinks `members`, the positions in `all` of terms that conflict with the `fixed` ones, so that they
    /// conflict after every step. Each step gets `work`.
    fn minimize(
        &mut self,
        all: &[TermId],
        fixed: &[usize],
        members: &mut Vec<usize>,
        work: u64,
    ) -> Attempt<()> {
        // Blocks of halving length remove many members at once where few are needed.
        for length in (0..=members.len().max(1).ilog2()).rev().map(|exponent| 1 << exponent) {
            let mut start = 0;
            while start < members.len() {
                let rest =
                    [&members[..start], members.get(start + length..).unwrap_or_default()].concat();
                match self.refuted_part(all, fixed, &rest, work)? {
                    Some(needed) => {
                        start = needed.partition_point(|&member| member < members[start]);
                        *members = needed;
                    }
                    None => start += length,
                }
            }
        }
        Ok(())
    }

    /// Those of the `members` that a refutation has needed, if `work` is enough to find one.
    fn refuted_part(
        &mut self,
        all: &[TermId],
        fixed: &[usize],
        members: &[usize],
        work: u64,
    ) -> Attempt<Option<Vec<usize>>> {
        let roots = select(all, &[fixed, members].concat());
        if within_work(work, || self.refutes(&roots))? != Some(true) {
            return Ok(None);
        }
        Ok(Some(match self.checker.failed.take() {
            Some(failed) => failed
                .into_iter()
                .filter_map(|at| Some(members[at.checked_sub(fixed.len())?]))
                .collect(),
            None => members.to_vec(),
        }))
    }
}

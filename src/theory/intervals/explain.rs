//! Refutation by propagation alone, with a small set of constraints as its reason.

use super::network::{Network, Observer, Rule, Slot};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::Constraint;
use crate::numeric::FloatInterval;
use crate::theory::tuning::SHRINK_WORK;

/// The ascending positions of constraints that interval propagation shows to have no common
/// solution. The work is about linear in the size of the input.
pub fn refute(constraints: &[Constraint]) -> Interruptible<Option<Vec<usize>>> {
    let network = Network::new(constraints.iter())?;
    let Some(mut core) = conflict(&network, &vec![true; constraints.len()])? else {
        return Ok(None);
    };
    let size: usize = core.iter().map(|&at| constraints[at].poly.terms().len()).sum();
    if core.len() > 2 && size < 1000 {
        let mut needed = vec![true; core.len()];
        let network = Network::new(core.iter().map(|&at| &constraints[at]))?;
        with_work_limit(SHRINK_WORK, || shrink(&network, &mut needed))?;
        core = core.into_iter().zip(needed).filter_map(|(at, keep)| keep.then_some(at)).collect();
    }
    Ok(Some(core))
}

/// Drops rows from the infeasible set `needed`. It stays infeasible if this is stopped.
fn shrink(network: &Network, needed: &mut [bool]) -> Interruptible<()> {
    for row in (0..needed.len()).rev() {
        let mut others = needed.to_vec();
        if std::mem::take(&mut others[row])
            && let Some(core) = conflict(network, &others)?
        {
            needed.fill(false);
            core.into_iter().for_each(|row| needed[row] = true);
        }
    }
    Ok(())
}

fn conflict(network: &Network, enabled: &[bool]) -> Interruptible<Option<Vec<usize>>> {
    let mut ranges = network.unbounded();
    let mut trail =
        Trail { network, steps: Vec::new(), premises: Vec::new(), last: vec![None; ranges.len()] };
    if network.propagate(&mut ranges, enabled, &mut trail)? {
        return Ok(None);
    }
    spend(trail.premises.len())?;
    Ok(Some(trail.rows_behind_last_step()))
}

/// The position of a revision on the trail.
#[derive(Clone, Copy)]
struct Step(usize);

/// The revisions so far, and the earlier ones that each relied on.
struct Trail<'a> {
    network: &'a Network,
    /// Each rule with the span of its `premises`.
    steps: Vec<(Rule, std::ops::Range<usize>)>,
    premises: Vec<Step>,
    /// For each slot, the step that gave it its range.
    last: Vec<Option<Step>>,
}

impl Observer for Trail<'_> {
    fn revised(&mut self, rule: Rule, narrowed: &[(Slot, FloatInterval)]) {
        let start = self.premises.len();
        let operands = self.network.operands(rule);
        self.premises.extend(operands.iter().filter_map(|slot| self.last[slot.0]));
        for (slot, _) in narrowed {
            self.last[slot.0] = Some(Step(self.steps.len()));
        }
        self.steps.push((rule, start..self.premises.len()));
    }
}

impl Trail<'_> {
    fn rows_behind_last_step(&self) -> Vec<usize> {
        let mut needed = vec![false; self.steps.len()];
        needed[self.steps.len() - 1] = true;
        let mut rows = Vec::new();
        for (at, (rule, span)) in self.steps.iter().enumerate().rev() {
            if needed[at] {
                self.premises[span.clone()].iter().for_each(|step| needed[step.0] = true);
                if let Rule::Row(row) = rule {
                    rows.push(*row);
                }
            }
        }
        rows.sort_unstable();
        rows.dedup();
        rows
    }
}

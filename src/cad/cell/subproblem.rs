//! A quantified subformula that stays in place, and is decided over each sample of its free variables.

use super::{Enclosure, Exploration, Level, Oracle, Prefix, Sample};
use crate::budget::Interruptible;

/// An engine's way to decide a block over a sample.
pub type Decider<O> = fn(&mut Exploration<O>) -> Interruptible<Enclosure>;

/// An existential block on the levels right above the free variables. Siblings reuse these levels,
/// so their costs add up, where in prenex form they would multiply.
#[derive(Clone, Debug)]
pub struct Subproblem<O> {
    pub(super) start: Level,
    prefix: Prefix,
    body: O,
    decider: Decider<O>,
    /// The cell around the last sample.
    pub(super) cell: Enclosure,
}

impl<O: Oracle> Subproblem<O> {
    pub fn new(start: Level, end: Level, body: O, decider: Decider<O>) -> Self {
        let prefix = Prefix::existential(start, end);
        Subproblem { start, prefix, body, decider, cell: Enclosure::default() }
    }

    pub(super) fn decide(&mut self, sample: &mut Sample) -> Interruptible<bool> {
        let mut at = Exploration::new(&self.prefix, &mut self.body, sample.fork(self.start));
        self.cell = (self.decider)(&mut at)?;
        Ok(self.cell.truth)
    }
}

//! A quantified subformula that stays in place, and is decided over each sample of its free variables.

use super::{Enclosure, Exploration, Implicants, Level, Prefix, Sample};
use crate::budget::Interruptible;

/// An engine's way to decide a block over a sample.
pub type Decider = fn(&mut Exploration<Implicants>) -> Interruptible<Enclosure>;

/// An existential block on the levels right above the free variables. Siblings reuse these levels,
/// so their costs add up, where in prenex form they would multiply.
#[derive(Clone, Debug)]
pub struct Subproblem {
    pub(super) start: Level,
    prefix: Prefix,
    body: Implicants,
    decider: Decider,
    /// The cell around the last sample.
    pub(super) cell: Enclosure,
}

impl Subproblem {
    pub fn new(start: Level, end: Level, body: Implicants, decider: Decider) -> Subproblem {
        let prefix = Prefix::existential(start, end);
        Subproblem { start, prefix, body, decider, cell: Enclosure::default() }
    }

    pub(super) fn decide(&mut self, sample: &mut Sample) -> Interruptible<bool> {
        let mut at = Exploration::new(&self.prefix, &mut self.body, sample.fork(self.start));
        self.cell = (self.decider)(&mut at)?;
        Ok(self.cell.truth)
    }
}

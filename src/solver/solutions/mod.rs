//! Lists all values that some constants have in the models of the assertions. Several ways take turns, by counted work.

mod boxes;
mod checks;
mod equations;
mod integers;
mod tuning;
mod way;

pub use self::way::{Demand, shares_places};

use self::boxes::Boxes;
use self::checks::Checks;
use self::equations::Equations;
use self::integers::Integers;
use self::tuning::{EXACTNESS_WORK, FIRST_SHARE};
use self::way::{End, List, Way};
use super::Context;
use crate::term::{Attempt, Reason, TermId, Traits, Valuation, within_work};

/// The ways that have not ended.
struct Turns {
    ways: Vec<Box<dyn Way>>,
    next: usize,
    /// The work for one share in this round.
    share: u64,
    /// Why the last way that failed did so.
    obstacle: Reason,
}

impl Turns {
    /// Runs until a way ends with a proof. After that, or a stop, it can go on with the others.
    fn run(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let Turns { ways, next, share, obstacle } = self;
        while !ways.is_empty() {
            if *next == ways.len() {
                (*share, *next) = (share.saturating_mul(2), 0);
            }
            let work =
                if ways.len() == 1 { u64::MAX } else { share.saturating_mul(ways[*next].shares()) };
            let Some(end) = within_work(work, || ways[*next].advance(context, list)).transpose()
            else {
                *next += 1;
                continue;
            };
            match end {
                Err(reason) if reason.is_limit() || reason == Reason::InvalidModel => {
                    return Err(reason);
                }
                Err(reason) => *obstacle = reason,
                Ok(_) => {}
            }
            ways.remove(*next);
            if let Ok(end @ (End::Complete | End::Enclosed | End::Infinite)) = end {
                return Ok(end);
            }
        }
        Ok(End::GaveUp)
    }
}

impl Context {
    /// A model for each tuple of values of the `constants`, in ascending order, or `None` if a real one takes
    /// infinitely many values. If an integer does, only a limit ends the search. Also after a failure,
    /// [`proved_solutions`](Self::proved_solutions) has those that were found.
    pub fn solutions(
        &mut self,
        constants: &[TermId],
        demand: Demand,
    ) -> Attempt<Option<Vec<Valuation>>> {
        let mut list = List::new(constants);
        let end = self.take_turns(&mut list, demand);
        let is_enclosed = match end {
            Ok(ref end) => matches!(end, End::Enclosed),
            Err(_) => list.enclosed.len() > list.exact.len(),
        };
        let models = if is_enclosed { list.sorted_enclosed(&self.terms) } else { list.exact };
        if !matches!(end, Err(Reason::InvalidModel)) {
            self.proved_solutions.clone_from(&models);
        }
        Ok((!matches!(end?, End::Infinite)).then_some(models))
    }

    /// Fails where all ways give up.
    fn take_turns(&mut self, list: &mut List, demand: Demand) -> Attempt<End> {
        let mut ways: Vec<Box<dyn Way>> = Vec::new();
        ways.extend(applicable(Equations::new(self, list.constants))?);
        // An algebraic number such as `cos(pi/5)` does not keep the kernel out.
        let is_algebraic = !ways.is_empty()
            || !self.terms.dependence().has(&self.asserted_terms(), Traits::TRANSCENDENTAL);
        let demand =
            if is_algebraic && demand == Demand::Algebraic { Demand::Exact } else { demand };
        ways.extend(applicable(Integers::new(self, list.constants))?);
        ways.extend(applicable(Boxes::new(self, list.constants, demand))?);
        ways.push(Box::new(Checks::new(self, list.constants)));
        let mut turns = Turns { ways, next: 0, share: FIRST_SHARE, obstacle: Reason::Inexact };
        match turns.run(self, list)? {
            End::Enclosed if !list.enclosures_meet(demand) => {}
            End::GaveUp => return Err(turns.obstacle),
            end => return Ok(end),
        }
        // The other ways may still find the exact values.
        let insists = demand == Demand::Exact || (is_algebraic && demand != Demand::Short);
        let work = if insists { u64::MAX } else { EXACTNESS_WORK };
        match within_work(work, || turns.run(self, list))? {
            Some(End::GaveUp) if demand == Demand::Exact => Err(turns.obstacle),
            Some(End::GaveUp) | None => Ok(End::Enclosed),
            Some(end) => Ok(end),
        }
    }
}

/// A way that fails to start is left to the checks, which will meet the same obstacle if it is one.
fn applicable(started: Attempt<Option<impl Way + 'static>>) -> Attempt<Option<Box<dyn Way>>> {
    match started {
        Ok(Some(way)) => Ok(Some(Box::new(way))),
        Err(reason) if reason.is_limit() => Err(reason),
        Ok(None) | Err(_) => Ok(None),
    }
}

//! Lists all values that some constants have in the models of the assertions. Several ways take turns, by counted work.

mod checks;
mod equations;
mod integers;
mod tuning;
mod way;

pub use self::way::shares_places;

use self::checks::Checks;
use self::equations::Equations;
use self::integers::Integers;
use self::tuning::FIRST_SHARE;
use self::way::{End, List, Way};
use super::Context;
use crate::term::{Attempt, Reason, TermId, Valuation, within_work};

/// What the values in a list are needed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Exact,
    /// Enclosures will do if exact values are not to be had.
    Best,
    /// So many decimal places.
    Places(usize),
    /// The number of solutions alone.
    Count,
}

impl Context {
    /// A model for each tuple of values of the `constants`, in ascending order, or `None` if a real one takes
    /// infinitely many values. If an integer does, only a limit ends the search. Also after a failure,
    /// [`proved_solutions`](Self::proved_solutions) has those that were found.
    pub fn solutions(
        &mut self,
        constants: &[TermId],
        _demand: Demand,
    ) -> Attempt<Option<Vec<Valuation>>> {
        let mut list = List::new(constants);
        let is_finite = self.take_turns(&mut list);
        self.proved_solutions.clone_from(&list.models);
        Ok(is_finite?.then_some(list.models))
    }

    /// Tells whether the solutions are finitely many.
    fn take_turns(&mut self, list: &mut List) -> Attempt<bool> {
        let mut ways: Vec<Box<dyn Way>> = Vec::new();
        ways.extend(applicable(Equations::new(self, list.constants))?);
        ways.extend(applicable(Integers::new(self, list.constants))?);
        ways.push(Box::new(Checks::new(self)));
        let (mut share, mut next, mut obstacle) = (FIRST_SHARE, 0, Reason::Inexact);
        while !ways.is_empty() {
            if next == ways.len() {
                (share, next) = (share.saturating_mul(2), 0);
            }
            let work =
                if ways.len() == 1 { u64::MAX } else { share.saturating_mul(ways[next].shares()) };
            match within_work(work, || ways[next].advance(self, list)) {
                Ok(None) => next += 1,
                Ok(Some(End::Complete)) => return Ok(true),
                Ok(Some(End::Infinite)) => return Ok(false),
                Ok(Some(End::GaveUp)) => _ = ways.remove(next),
                Err(reason) if reason.is_limit() || reason == Reason::InvalidModel => {
                    return Err(reason);
                }
                Err(reason) => (obstacle, _) = (reason, ways.remove(next)),
            }
        }
        Err(obstacle)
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

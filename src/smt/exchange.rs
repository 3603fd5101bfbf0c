//! What lazy loops over one formula, on different threads, share: learnt clauses, and a list of cubes.

use std::collections::VecDeque;

use parking_lot::Mutex;

use super::literal::Literal;
use crate::formula::Constraint;

/// So many of the latest clauses are kept.
const CAPACITY: usize = 20_000;

/// The cubes of so many cuts pay even on one thread, which takes them one after the other.
pub const FIRST_CUTS: usize = 2;

#[derive(Default)]
pub struct Exchange(Mutex<Stock>);

#[derive(Default)]
struct Stock {
    latest: VecDeque<Vec<Literal>>,
    /// How many have ever been given.
    total: usize,
    cuts: Option<Vec<Constraint>>,
    waiting: Vec<Cube>,
    /// What each loop is to assume. Only its speed depends on that.
    held: Vec<Cube>,
}

/// A side of each of the first cuts.
type Cube = Vec<bool>;

/// One loop's view of an exchange.
pub struct Trader {
    /// The variables of the encoding mean the same in all loops. In the exchange, those of the cuts follow.
    common_variables: usize,
    /// The total of the exchange at its last trade.
    known: usize,
    cuts: Vec<Literal>,
    /// Its position among the held cubes.
    seat: usize,
}

impl Exchange {
    /// The cuts that were proposed first.
    pub(super) fn agree_on(&self, cuts: Vec<Constraint>) -> Vec<Constraint> {
        let Stock { cuts: agreed, waiting, .. } = &mut *self.0.lock();
        if agreed.is_none() {
            let depth = cuts.len().min(FIRST_CUTS);
            let cube = |number: usize| (0..depth).map(|at| number >> at & 1 == 1).collect();
            *waiting = (0..1 << depth).rev().map(cube).collect();
        }
        agreed.get_or_insert(cuts).clone()
    }
}

impl Trader {
    pub(super) fn new(common_variables: usize, cuts: Vec<Literal>, exchange: &Exchange) -> Trader {
        let seat = {
            let held = &mut exchange.0.lock().held;
            held.push(Cube::new());
            held.len() - 1
        };
        let trader = Trader { common_variables, known: 0, cuts, seat };
        trader.take_cube(exchange);
        trader
    }

    /// Takes a cube that waits, or else half of the largest that another loop holds, or else none.
    pub(super) fn take_cube(&self, exchange: &Exchange) {
        let Stock { waiting, held, .. } = &mut *exchange.0.lock();
        held[self.seat].clear();
        let half = || {
            let divisible =
                held.iter_mut().filter(|cube| (1..self.cuts.len()).contains(&cube.len()));
            let largest = divisible.min_by_key(|cube| cube.len())?;
            let other = [&largest[..], &[true]].concat();
            largest.push(false);
            Some(other)
        };
        held[self.seat] = waiting.pop().or_else(half).unwrap_or_default();
    }

    pub(super) fn cube(&self, exchange: &Exchange) -> Vec<Literal> {
        let sides = &exchange.0.lock().held[self.seat];
        self.cuts.iter().zip(sides).map(|(cut, &side)| cut.negated_if(side)).collect()
    }

    /// Gives the `own` clauses, and returns those that others have given since the last time.
    pub(super) fn trade(
        &mut self,
        exchange: &Exchange,
        own: Vec<Vec<Literal>>,
    ) -> Vec<Vec<Literal>> {
        let export =
            |clause: Vec<Literal>| clause.into_iter().map(|of| self.exported(of)).collect();
        let own: Vec<Vec<Literal>> = own.into_iter().filter_map(export).collect();
        let Stock { latest, total, .. } = &mut *exchange.0.lock();
        let news = latest.iter().rev().take(*total - self.known);
        let news =
            news.map(|clause| clause.iter().map(|&of| self.imported(of)).collect()).collect();
        *total += own.len();
        self.known = *total;
        latest.extend(own);
        latest.drain(..latest.len().saturating_sub(CAPACITY));
        news
    }

    fn exported(&self, literal: Literal) -> Option<Literal> {
        if literal.variable() < self.common_variables {
            return Some(literal);
        }
        let at = self.cuts.iter().position(|cut| cut.variable() == literal.variable())?;
        Some(Literal::positive(self.common_variables + at).negated_if(literal != self.cuts[at]))
    }

    fn imported(&self, literal: Literal) -> Literal {
        match literal.variable().checked_sub(self.common_variables) {
            Some(at) => self.cuts[at].negated_if(literal.is_negated()),
            None => literal,
        }
    }
}

//! What lazy loops over one formula, on different threads, share: learnt clauses, and the cubes that they search.

use std::collections::VecDeque;

use parking_lot::Mutex;

use super::literal::Literal;
use super::tuning::EXCHANGE_CAPACITY;
use crate::formula::Constraint;

#[derive(Default)]
pub struct Exchange(Mutex<Stock>);

#[derive(Default)]
struct Stock {
    latest: VecDeque<Vec<Literal>>,
    /// How many have ever been given.
    total: usize,
    splits: Option<Vec<Constraint>>,

    /// What each loop is to assume. Only its speed depends on that.
    held: Vec<Cube>,
}

/// A side of each of the first splits.
type Cube = Vec<bool>;

/// One loop's view of an exchange.
pub struct Peer {
    /// The variables of the encoding mean the same in all loops. In the exchange, those of the splits follow.
    common_variables: usize,
    /// The total of the exchange at its last trade.
    known: usize,
    splits: Vec<Literal>,
    /// Its position among the held cubes.
    seat: usize,
}

impl Exchange {
    /// The splits that were proposed first.
    pub(super) fn agree_on(&self, splits: Vec<Constraint>) -> Vec<Constraint> {
        self.0.lock().splits.get_or_insert(splits).clone()
    }
}

impl Peer {
    pub(super) fn new(common_variables: usize, splits: Vec<Literal>, exchange: &Exchange) -> Peer {
        let seat = {
            let held = &mut exchange.0.lock().held;
            held.push(Cube::new());
            held.len() - 1
        };
        let peer = Peer { common_variables, known: 0, splits, seat };
        peer.take_cube(exchange);
        peer
    }

    /// Takes half of the largest cube that another loop holds, or else the whole space.
    pub(super) fn take_cube(&self, exchange: &Exchange) {
        let held = &mut exchange.0.lock().held;
        let others = held.iter_mut().enumerate().filter(|&(seat, _)| seat != self.seat);
        let divisible = others.map(|(_, cube)| cube).filter(|cube| cube.len() < self.splits.len());
        let half = divisible.min_by_key(|cube| cube.len()).map(|largest| {
            let other = [&largest[..], &[true]].concat();
            largest.push(false);
            other
        });
        held[self.seat] = half.unwrap_or_default();
    }

    pub(super) fn cube(&self, exchange: &Exchange) -> Vec<Literal> {
        let sides = &exchange.0.lock().held[self.seat];
        self.splits.iter().zip(sides).map(|(split, &side)| split.negated_if(side)).collect()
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
        latest.drain(..latest.len().saturating_sub(EXCHANGE_CAPACITY));
        news
    }

    fn exported(&self, literal: Literal) -> Option<Literal> {
        if literal.variable() < self.common_variables {
            return Some(literal);
        }
        let at = self.splits.iter().position(|split| split.variable() == literal.variable())?;
        Some(Literal::positive(self.common_variables + at).negated_if(literal != self.splits[at]))
    }

    fn imported(&self, literal: Literal) -> Literal {
        match literal.variable().checked_sub(self.common_variables) {
            Some(at) => self.splits[at].negated_if(literal.is_negated()),
            None => literal,
        }
    }
}

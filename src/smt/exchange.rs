//! Learnt clauses that lazy loops over one formula, on different threads, pass to each other.

use std::collections::VecDeque;

use parking_lot::Mutex;

use super::literal::Literal;

/// So many of the latest clauses are kept.
const CAPACITY: usize = 20_000;

#[derive(Default)]
pub struct Exchange(Mutex<Stock>);

#[derive(Default)]
struct Stock {
    latest: VecDeque<Vec<Literal>>,
    /// How many have ever been given.
    total: usize,
}

/// One loop's view of an exchange.
pub struct Trader {
    /// The variables of the encoding mean the same in all loops; later ones do not.
    common_variables: usize,
    /// The total of the exchange at its last trade.
    known: usize,
}

impl Trader {
    pub(super) fn new(common_variables: usize) -> Trader {
        Trader { common_variables, known: 0 }
    }

    /// Gives the `own` clauses, and returns those that others have given since the last time.
    pub(super) fn trade(
        &mut self,
        exchange: &Exchange,
        mut own: Vec<Vec<Literal>>,
    ) -> Vec<Vec<Literal>> {
        own.retain(|clause| {
            clause.iter().all(|literal| literal.variable() < self.common_variables)
        });
        let Stock { latest, total } = &mut *exchange.0.lock();
        let news = latest.iter().rev().take(*total - self.known).cloned().collect();
        *total += own.len();
        self.known = *total;
        latest.extend(own);
        latest.drain(..latest.len().saturating_sub(CAPACITY));
        news
    }
}

//! What lazy loops over one formula, on different threads, share: learnt clauses, and a list of cubes.

use std::collections::VecDeque;

use parking_lot::Mutex;

use super::literal::Literal;
use crate::formula::Constraint;

/// So many of the latest clauses are kept.
const CAPACITY: usize = 20_000;

#[derive(Default)]
pub struct Exchange(Mutex<Stock>);

#[derive(Default)]
struct Stock {
    latest: VecDeque<Vec<Literal>>,
    /// How many have ever been given.
    total: usize,
    /// A cube takes one side of each.
    cuts: Option<Vec<Constraint>>,
    /// How many cubes have been handed out.
    dealt: usize,
}

/// One loop's view of an exchange.
pub struct Trader {
    /// The variables of the encoding mean the same in all loops. In the exchange, those of the cuts follow.
    common_variables: usize,
    /// The total of the exchange at its last trade.
    known: usize,
    cuts: Vec<Literal>,
    /// What the loop assumes. It is empty once all cubes are dealt, so that the loop helps the others.
    pub(super) cube: Vec<Literal>,
}

impl Exchange {
    /// The cuts that were proposed first.
    pub(super) fn agree_on(&self, cuts: Vec<Constraint>) -> Vec<Constraint> {
        self.0.lock().cuts.get_or_insert(cuts).clone()
    }
}

impl Trader {
    pub(super) fn new(common_variables: usize, cuts: Vec<Literal>, exchange: &Exchange) -> Trader {
        let mut trader = Trader { common_variables, known: 0, cuts, cube: Vec::new() };
        trader.take_cube(exchange);
        trader
    }

    pub(super) fn take_cube(&mut self, exchange: &Exchange) {
        let dealt = &mut exchange.0.lock().dealt;
        self.cube.clear();
        if *dealt < 1 << self.cuts.len() {
            let sides = self.cuts.iter().enumerate();
            self.cube.extend(sides.map(|(at, cut)| cut.negated_if(*dealt >> at & 1 == 1)));
            *dealt += 1;
        }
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

//! The reductions of a run of F4 that led to its basis (Traverso).

use itertools::Itertools;

use super::element::{ByElement, ElementId, Supports};
use super::macaulay::Multiple;
use super::order::Exponents;
use crate::budget::charge;

/// A row that did not vanish.
pub struct Reduction {
    pub source: Multiple,
    /// The positions of the reducers that it needs, ascending.
    pub reducers: Vec<usize>,
    /// The positions of the other reductions of its round whose results it needs, before the trace is pruned.
    pub others: Vec<usize>,
    /// The new element.
    pub result: Multiple,
}

/// The results are the reduced echelon form of what the reducers leave of the sources.
pub struct Round {
    /// Without parameters, no row has a higher one.
    pub degree: u32,
    /// The number of columns.
    pub width: usize,
    pub reducers: Vec<Multiple>,
    pub reductions: Vec<Reduction>,
}

impl Round {
    /// The elements that its rows are multiples of, some of them repeatedly.
    pub fn inputs(&self) -> impl Iterator<Item = ElementId> {
        let sources = self.reductions.iter().map(|reduction| &reduction.source);
        sources.chain(&self.reducers).map(|row| row.element)
    }

    /// The elements that it makes.
    pub fn results(&self) -> impl Iterator<Item = ElementId> {
        self.reductions.iter().map(|reduction| reduction.result.element)
    }

    /// Keeps what the `needed` elements rest on.
    fn prune(&mut self, needed: &ByElement<bool>) {
        let mut pending = self.results().positions(|element| needed[element]).collect_vec();
        let mut is_kept = vec![false; self.reductions.len()];
        while let Some(at) = pending.pop() {
            is_kept[at] = true;
            pending.append(&mut self.reductions[at].others);
        }
        let mut is_kept = is_kept.into_iter();
        self.reductions.retain(|_| is_kept.next() == Some(true));

        // The new position of each reducer that is still used.
        let mut places = vec![None; self.reducers.len()];
        self.reductions.iter().flat_map(|own| &own.reducers).for_each(|&at| places[at] = Some(0));
        places.iter_mut().flatten().zip(0..).for_each(|(place, new)| *place = new);
        for reduction in &mut self.reductions {
            charge(5 + reduction.reducers.len() / 2);
            reduction.reducers = reduction.reducers.iter().filter_map(|&at| places[at]).collect();
        }
        let mut places = places.into_iter();
        self.reducers.retain(|_| places.next().flatten().is_some());
    }
}

pub struct Trace {
    pub supports: Supports,
    pub rounds: Vec<Round>,
    /// The elements of a minimal Gröbner basis modulo the prime.
    pub basis: Vec<ElementId>,
}

impl Trace {
    /// Drops the reductions that the `basis` does not rest on.
    pub fn new(supports: Supports, mut rounds: Vec<Round>, basis: Vec<ElementId>) -> Trace {
        let mut needed = supports.alike::<bool>([]);
        basis.iter().for_each(|&element| needed[element] = true);
        for round in rounds.iter_mut().rev() {
            round.prune(&needed);
            round.inputs().for_each(|element| needed[element] = true);
        }
        rounds.retain(|round| !round.reductions.is_empty());
        Trace { supports, rounds, basis }
    }

    pub fn leads(&self) -> impl Iterator<Item = Exponents> {
        self.basis.iter().map(|&element| self.supports[element][0])
    }

    /// The number of rounds up to the last that has a result of a lower degree than its rows.
    pub fn rounds_to_last_fall(&self) -> usize {
        let falls = |round: &Round| {
            round.results().any(|element| self.supports[element][0].degree() < round.degree)
        };
        self.rounds.iter().rposition(falls).map_or(0, |last| last + 1)
    }
}

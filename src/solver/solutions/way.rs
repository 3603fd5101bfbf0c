//! What the ways to list solutions have in common.

use crate::algebra::{Int, Rat, compare_lists, insert_distinct};
use crate::budget::Interruptible;
use crate::solver::context::Context;
use crate::term::{Attempt, TermId, Terms, Valuation};

/// A way to list the solutions. After a stop it can go on.
pub trait Way {
    /// Its part of the next round.
    fn shares(&self) -> u64;

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End>;
}

pub enum End {
    /// The list is proved to have all solutions.
    Complete,
    /// A real constant takes infinitely many values.
    Infinite,
    GaveUp,
}

/// The solutions that are proved so far.
pub struct List<'a> {
    pub constants: &'a [TermId],
    /// With exact values of the constants, which are distinct and ascend.
    pub models: Vec<Valuation>,
}

impl<'a> List<'a> {
    pub fn new(constants: &'a [TermId]) -> List<'a> {
        List { constants, models: Vec::new() }
    }

    pub fn insert(&mut self, terms: &Terms, model: Valuation) -> Interruptible<()> {
        let values = |model: &Valuation| -> Vec<_> {
            self.constants.iter().map(|&constant| model.get(terms, constant)).collect()
        };
        insert_distinct(&mut self.models, model, |a, b| {
            compare_lists(values(a).iter().zip(&values(b)))
        })
    }
}

/// Whether all numbers in a closed interval have the same decimal `places`, and more after those.
pub fn shares_places((low, high): &(Rat, Rat), places: usize) -> bool {
    let [low, high] = [low, high].map(|end| end * Int::from(10).pow(places));
    !low.is_int() && low.floor() == high.floor()
}

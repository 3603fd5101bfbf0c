//! What the ways to list solutions have in common.

use itertools::Itertools;

use crate::algebra::{Int, Rat, compare_lists, insert_distinct};
use crate::budget::Interruptible;
use crate::solver::context::Context;
use crate::term::{Attempt, TermId, Terms, Valuation};

/// What the values in a list are needed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Exact,
    /// Exact values if the assertions are algebraic, and else as for `Short`.
    Algebraic,
    /// Enclosures will do unless exact values come soon.
    Short,
    /// So many decimal places. Where enclosures leave one open, as for `Algebraic`.
    Places(usize),
    /// The number of solutions alone.
    Count,
}

/// A way to list the solutions. After a stop it can go on.
pub trait Way {
    /// Its part of the next round.
    fn shares(&self) -> u64;

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End>;
}

pub enum End {
    /// The exact solutions are proved to be all.
    Complete,
    /// The enclosed ones are.
    Enclosed,
    /// A real constant takes infinitely many values.
    Infinite,
    GaveUp,
}

/// The solutions that are proved so far. One may be among both kinds.
pub struct List<'a> {
    pub constants: &'a [TermId],
    /// With exact values of the constants, which are distinct and ascend.
    pub exact: Vec<Valuation>,
    /// With rational values or enclosures, which lie apart, in no order.
    pub enclosed: Vec<Valuation>,
}

impl<'a> List<'a> {
    pub fn new(constants: &'a [TermId]) -> List<'a> {
        List { constants, exact: Vec::new(), enclosed: Vec::new() }
    }

    pub fn insert(&mut self, terms: &Terms, model: Valuation) -> Interruptible<()> {
        let values = |model: &Valuation| -> Vec<_> {
            self.constants.iter().map(|&constant| model.get(terms, constant)).collect()
        };
        insert_distinct(&mut self.exact, model, |a, b| {
            compare_lists(values(a).iter().zip(&values(b)))
        })
    }

    /// Whether the enclosed solutions say all that exact ones would, for this `demand`.
    pub fn enclosures_meet(&self, demand: Demand) -> bool {
        let pairs = self.enclosed.iter().cartesian_product(self.constants);
        let mut enclosures = pairs.filter_map(|(model, constant)| model.enclosures.get(constant));
        match demand {
            Demand::Count => true,
            Demand::Places(places) => enclosures.all(|ends| shares_places(ends, places)),
            Demand::Exact | Demand::Algebraic | Demand::Short => enclosures.next().is_none(),
        }
    }

    /// The enclosed solutions, ascending. Values whose enclosures overlap count as equal, as they mostly are.
    pub fn sorted_enclosed(self, terms: &Terms) -> Vec<Valuation> {
        let mut ranks = vec![Vec::new(); self.enclosed.len()];
        for constant in self.constants {
            let ends = |model: &Valuation| {
                model.enclosures.get(constant).cloned().unwrap_or_else(|| {
                    let value = model.get(terms, *constant);
                    let value = value.as_rational().expect("boxes find no other exact values");
                    (value.clone(), value.clone())
                })
            };
            let (mut rank, mut reach) = (0_usize, None);
            for ((low, high), at) in self.enclosed.iter().map(ends).zip(0_usize..).sorted() {
                rank += usize::from(reach < Some(low));
                reach = reach.max(Some(high));
                ranks[at].push(rank);
            }
        }
        let ranked = ranks.into_iter().zip(self.enclosed);
        ranked.sorted_by(|a, b| a.0.cmp(&b.0)).map(|(_, model)| model).collect()
    }
}

/// Whether all numbers in a closed interval have the same decimal `places`, and more after those.
pub fn shares_places((low, high): &(Rat, Rat), places: usize) -> bool {
    let [low, high] = [low, high].map(|end| end * Int::from(10).pow(places));
    !low.is_int() && low.floor() == high.floor()
}

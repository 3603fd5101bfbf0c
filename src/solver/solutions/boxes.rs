//! Lists the simple solutions of equations by Krawczyk's test, and excludes all others by branch and prune.

use super::tuning::{BOX_SHARES, ENCLOSED_BITS, SPARE_BITS};
use super::way::{Demand, End, List, Way};
use crate::extensions::{BoxSolutions, Listed};
use crate::solver::context::Context;
use crate::term::{Attempt, Reason, TermId};

pub struct Boxes {
    search: BoxSolutions,
    demand: Demand,
}

impl Boxes {
    /// `None` unless the assertions are about reals alone, with an equation for each.
    pub fn new(
        context: &mut Context,
        constants: &[TermId],
        demand: Demand,
    ) -> Attempt<Option<Boxes>> {
        let written = context.asserted_terms();
        let search = BoxSolutions::new(&mut context.terms, &written, constants)?;
        Ok(search.map(|search| Boxes { search, demand }))
    }

    /// Searches, and narrows what it has found as far as the demand goes.
    fn search(&mut self, context: &mut Context) -> Attempt<Listed> {
        let listed = self.search.advance(&context.terms)?;
        let bits = match self.demand {
            Demand::Count => return Ok(listed),
            Demand::Places(places) => places * 10 / 3 + SPARE_BITS,
            Demand::Exact | Demand::Algebraic | Demand::Short => ENCLOSED_BITS,
        };
        match self.search.narrow(&context.terms, bits) {
            // Wider enclosures hold the solutions too.
            Ok(()) | Err(Reason::Inexact) => Ok(listed),
            Err(reason) => Err(reason),
        }
    }
}

impl Way for Boxes {
    fn shares(&self) -> u64 {
        BOX_SHARES
    }

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let listed = self.search(context);
        list.enclosed = self.search.found().to_vec();
        if listed? == Listed::Partly {
            return Ok(End::GaveUp);
        }
        let written = context.asserted_terms();
        for model in &mut list.enclosed {
            context.checker.confirm(&context.terms, &written, model)?;
        }
        Ok(End::Enclosed)
    }
}

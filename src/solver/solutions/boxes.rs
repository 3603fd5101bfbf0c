//! Lists the simple solutions of equations by Krawczyk's test, and excludes all others by branch and prune.

use super::tuning::{BOUNDED_BOX_SHARES, BOX_SHARES, ENCLOSED_BITS, SPARE_BITS};
use super::way::{Demand, End, List, Way};
use crate::extensions::{BoxSolutions, Listed};
use crate::solver::context::Context;
use crate::term::{Attempt, TermId, Terms};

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

    fn search(&mut self, terms: &Terms) -> Attempt<Listed> {
        // There will be no time for that after a limit.
        self.narrow(terms)?;
        let listed = self.search.advance(terms)?;
        self.narrow(terms)?;
        Ok(listed)
    }

    /// Narrows the solutions so far as the demand asks. Where that fails, the wider enclosures still hold them.
    fn narrow(&mut self, terms: &Terms) -> Attempt<()> {
        let bits = match self.demand {
            Demand::Count => return Ok(()),
            Demand::Places(places) => places * 10 / 3 + SPARE_BITS,
            Demand::Exact | Demand::Algebraic | Demand::Short => ENCLOSED_BITS,
        };
        self.search
            .narrow(terms, bits)
            .or_else(|why| if why.is_limit() { Err(why) } else { Ok(()) })
    }
}

impl Way for Boxes {
    fn shares(&self) -> u64 {
        let may_end = self.demand != Demand::Exact && self.search.is_bounded();
        if may_end { BOUNDED_BOX_SHARES } else { BOX_SHARES }
    }

    fn advance(&mut self, context: &mut Context, list: &mut List) -> Attempt<End> {
        let listed = self.search(&context.terms);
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

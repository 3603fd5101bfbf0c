//! Eliminates where the result is a few points.

use std::collections::BTreeSet;

use crate::algebra::{Point, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas};
use crate::quantifiers::tuning::LISTED_POINTS;
use crate::schedule::Strategy;
use crate::smt::Search;

/// The values of the parameters for which a solution has been found.
#[derive(Debug, Default)]
pub struct Points(Vec<Formula>);

impl Points {
    /// The projection of `body` onto `parameters`, if it is a few points. Unlike a decomposition for
    /// elimination, the search for each may order the variables freely.
    pub fn list(
        &mut self,
        formulas: &mut Formulas,
        search: &mut Search,
        body: Formula,
        parameters: &BTreeSet<Var>,
        strategy: Strategy,
    ) -> Interruptible<Option<Formula>> {
        while self.0.len() <= LISTED_POINTS {
            let found = formulas.or(self.0.iter().copied());
            let Some(model) = search.check(formulas, &[body, !found], strategy)? else {
                return Ok(Some(found));
            };
            let values =
                parameters.iter().map(|&var| formulas.has_value(var, model.coordinate(var)));
            let values = values.collect::<Interruptible<Vec<Formula>>>()?;
            self.0.push(formulas.and(values));
        }
        Ok(None)
    }
}

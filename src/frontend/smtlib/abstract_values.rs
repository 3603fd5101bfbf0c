//! Names the elements of a declared sort in a model, as `@U_0`, `@U_1` and so on.

use rustc_hash::FxHashMap;

use crate::algebra::Real;
use crate::budget::{Interruptible, spend};
use crate::frontend::names::symbols::{Symbol, Symbols};
use crate::frontend::print::sexpr::abstract_name;
use crate::solver::Elements;
use crate::term::{Sort, TermId, Terms, Valuation};

/// The symbols that look like abstract values.
#[derive(Debug)]
pub struct AbstractNames {
    /// With its constant if it is one, and otherwise a name that the script has given to something else.
    taken: FxHashMap<Box<str>, Option<TermId>>,
}

/// The elements of a sort, ascending, with their names.
pub struct Universe(Vec<(Real, String)>);

impl AbstractNames {
    pub fn new(symbols: &Symbols) -> AbstractNames {
        let entry = |(name, symbol): (&str, &Symbol)| match *symbol {
            Symbol::AbstractValue(constant) => (name.into(), Some(constant)),
            _ => (name.into(), None),
        };
        AbstractNames {
            taken: symbols
                .terms
                .iter()
                .filter(|(name, _)| name.starts_with('@'))
                .map(entry)
                .collect(),
        }
    }

    /// An abstract value that the script has used keeps its name. The other elements get the first free ones.
    pub fn universe(
        &self,
        terms: &Terms,
        model: &Valuation,
        sort: Sort,
    ) -> Interruptible<Universe> {
        let elements = Elements::new(terms, model).universe(sort)?.to_vec();
        let mut universe =
            Universe(elements.into_iter().map(|element| (element, String::new())).collect());
        for (name, constant) in &self.taken {
            spend(10)?;
            if let Some(constant) = constant.filter(|&constant| terms.sort(constant) == sort) {
                let position = universe.position(&model.get(terms, constant));
                universe.0[position].1 = name.to_string();
            }
        }
        let free = (0..)
            .map(|index| abstract_name(terms, sort, index))
            .filter(|name| !self.taken.contains_key(&**name));
        let nameless = universe.0.iter_mut().filter(|(_, name)| name.is_empty());
        nameless.zip(free).for_each(|(entry, name)| entry.1 = name);
        Ok(universe)
    }
}

impl Universe {
    fn position(&self, element: &Real) -> usize {
        let is_below =
            |(other, _): &(Real, _)| other.compare(element).is_ok_and(|order| order.is_lt());
        let position = self.0.partition_point(is_below);
        debug_assert!(position < self.0.len(), "a value lies in the universe of its sort");
        position.min(self.0.len() - 1)
    }

    pub fn name(&self, element: &Real) -> &str {
        &self.0[self.position(element)].1
    }

    pub fn element(&self, name: &str) -> Option<&Real> {
        self.0.iter().find(|entry| entry.1 == name).map(|entry| &entry.0)
    }
}

//! The models of recent checks, which often satisfy the next one too.

use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Model};

const CAPACITY: usize = 8;

/// Models, each with the last assertions that it was seen to satisfy. The latest to be of use is first.
#[derive(Debug, Default)]
pub struct RecentModels(Vec<(Model, Vec<Formula>)>);

impl RecentModels {
    pub fn insert(&mut self, model: Model, assertions: &[Formula]) {
        self.0.truncate(CAPACITY - 1);
        self.0.insert(0, (model, assertions.to_vec()));
    }

    pub fn find(
        &mut self,
        formulas: &Formulas,
        assertions: &[Formula],
    ) -> Interruptible<Option<Model>> {
        for (at, (model, satisfied)) in self.0.iter().enumerate() {
            spend(5 + assertions.len() / 8)?;
            // On a stack of assertions, only those above the common part need a look.
            let common =
                assertions.iter().zip(satisfied).take_while(|(new, old)| new == old).count();
            if model.satisfies(formulas, &assertions[common..])? {
                let (model, _) = self.0.remove(at);
                self.insert(model.clone(), assertions);
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

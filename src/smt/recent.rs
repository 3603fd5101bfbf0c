//! The models of earlier checks, which often satisfy the next one too.

use std::collections::VecDeque;
use std::iter::zip;

use super::tuning::{LATEST_MODELS, MODEL_CAPACITY, MODEL_WASTE, NEW_SHARE};
use crate::budget::{Interruptible, MovingAverage, spend, work_done};
use crate::formula::{Formula, Formulas, Model};

#[derive(Debug)]
struct Kept {
    model: Model,
    /// The last assertions that it was seen to satisfy.
    satisfied: Vec<Formula>,
}

#[derive(Debug, Default)]
pub struct RecentModels {
    /// The latest to be of use is first.
    kept: VecDeque<Kept>,
    /// The work that may still go into trying older models.
    credit: u64,
    /// The work of a search, which a model that fits saves.
    search_work: MovingAverage,
}

impl RecentModels {
    /// Hears of a search, and of the model that it found.
    pub fn record(&mut self, model: Option<&Model>, assertions: &[Formula], work: u64) {
        self.search_work.add(work);
        self.credit = self.credit.saturating_add(work / MODEL_WASTE);
        if let Some(model) = model {
            let room = MODEL_CAPACITY.1 / (1 + model.size() + assertions.len());
            self.kept.truncate(room.clamp(LATEST_MODELS, MODEL_CAPACITY.0) - 1);
            self.kept.push_front(Kept { model: model.clone(), satisfied: assertions.to_vec() });
        }
    }

    /// The latest model, and the `assertions` above those that it is known to satisfy, if they are few.
    pub fn nearly_fitting<'a>(
        &self,
        assertions: &'a [Formula],
    ) -> Interruptible<Option<(&Model, &'a [Formula])>> {
        let Some(kept) = self.kept.front() else { return Ok(None) };
        let new = kept.unseen(assertions)?;
        Ok((NEW_SHARE * new.len() <= assertions.len()).then_some((&kept.model, new)))
    }

    pub fn find(
        &mut self,
        formulas: &Formulas,
        assertions: &[Formula],
    ) -> Interruptible<Option<Model>> {
        let Some(at) = self.position(formulas, assertions)? else { return Ok(None) };
        if at >= LATEST_MODELS {
            self.credit = self.credit.saturating_add(self.search_work.get() / 2);
        }
        let Kept { model, .. } = self.kept.remove(at).expect("the position is in range");
        self.kept.push_front(Kept { model: model.clone(), satisfied: assertions.to_vec() });
        Ok(Some(model))
    }

    fn position(
        &mut self,
        formulas: &Formulas,
        assertions: &[Formula],
    ) -> Interruptible<Option<usize>> {
        let Some(latest) = self.kept.front() else { return Ok(None) };
        // The atoms on top of the stack turn most models down at little cost.
        let atoms = formulas.atomic_conjuncts(latest.unseen(assertions)?);
        for (at, kept) in self.kept.iter().enumerate() {
            if at >= LATEST_MODELS && self.credit == 0 {
                break;
            }
            let start = work_done();
            if kept.model.satisfies_constraints(&atoms)?
                && kept.model.satisfies(formulas, kept.unseen(assertions)?)?
            {
                return Ok(Some(at));
            }
            if at >= LATEST_MODELS {
                self.credit = self.credit.saturating_sub(1 + work_done() - start);
            }
        }
        Ok(None)
    }
}

impl Kept {
    /// The part of a stack of assertions above what the model is known to satisfy.
    fn unseen<'a>(&self, assertions: &'a [Formula]) -> Interruptible<&'a [Formula]> {
        const BLOCK: usize = 64;
        spend(5 + assertions.len() / 32)?;
        // Whole blocks are compared without a branch, and so by vector instructions.
        let agree = |(new, old): &(&[Formula], &[Formula])| {
            zip(*new, *old).fold(true, |all, (a, b)| all & (a == b))
        };
        let blocks = zip(assertions.chunks_exact(BLOCK), self.satisfied.chunks_exact(BLOCK));
        let start = BLOCK * blocks.take_while(agree).count();
        let rest = zip(&assertions[start..], &self.satisfied[start..]);
        Ok(&assertions[start + rest.take_while(|(new, old)| new == old).count()..])
    }
}

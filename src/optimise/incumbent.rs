//! The best model and the bounds that the methods, on any thread, have found so far.

use std::ops::Bound::Excluded;
use std::sync::Arc;

use parking_lot::Mutex;

use super::Supremum;
use crate::algebra::{Point, Rat, Real, Var, simplest_between};
use crate::budget::{self, Interruptible};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::smt::Exchange;

/// What is to be maximised, and how exactly.
#[derive(Clone, Debug)]
pub struct Goal {
    pub var: Var,
    pub integers: Integers,
    /// Bounds that are this close are good enough, absolutely or relative to the user's objective.
    pub gap: f64,
    /// That objective is `sign · var + offset`.
    pub sign: f64,
    pub offset: f64,
}

#[derive(Clone, Debug)]
pub struct Incumbent {
    pub model: Option<Arc<Model>>,
    /// The value of that model.
    pub modelled: Supremum,
    /// The supremum of all solutions that are known, though perhaps only as a cell.
    pub reached: Supremum,
    /// No solution exceeds it.
    pub ceiling: Supremum,
}

/// Asks for the supremum of a variable.
pub struct Maximum {
    pub(super) goal: Goal,
    incumbent: Mutex<Arc<Incumbent>>,
    pub(super) exchange: Exchange,
}

impl Incumbent {
    /// The supremum, if the bounds have met.
    pub fn exact(&self) -> Interruptible<Option<&Supremum>> {
        Ok((!self.reached.is_below(&self.ceiling)?).then_some(&self.reached))
    }
}

impl Maximum {
    pub fn new(goal: Goal) -> Maximum {
        let (modelled, reached, ceiling) = (Supremum::Empty, Supremum::Empty, Supremum::Infinite);
        let incumbent = Incumbent { model: None, modelled, reached, ceiling };
        Maximum { goal, incumbent: Mutex::new(incumbent.into()), exchange: Exchange::default() }
    }

    pub fn incumbent(&self) -> Arc<Incumbent> {
        self.incumbent.lock().clone()
    }

    /// Comparing numbers can make a thread wait for its turn, so it is done outside the lock.
    fn update(&self, change: impl Fn(&mut Incumbent) -> Interruptible<()>) -> Interruptible<()> {
        loop {
            let old = self.incumbent();
            let mut new = Incumbent::clone(&old);
            change(&mut new)?;
            let bounds = [new.modelled.to_f64()?, new.ceiling.to_f64()?];
            let mut current = self.incumbent.lock();
            if Arc::ptr_eq(&current, &old) {
                *current = new.into();
                budget::note_bounds(bounds.map(|end| self.goal.sign * end + self.goal.offset));
                return Ok(());
            }
        }
    }

    /// Keeps a point if it is better than the best model, and is a model. Tells whether it was kept.
    pub fn offer(
        &self,
        formulas: &Formulas,
        formula: Formula,
        model: Model,
    ) -> Interruptible<bool> {
        let (value, model) =
            (Supremum::Attained(model.coordinate(self.goal.var).clone()), Arc::new(model));
        if !self.incumbent().modelled.is_below(&value)?
            || !self.goal.integers.admit(&model)
            || !model.satisfies(formulas, &[formula])?
        {
            return Ok(false);
        }
        self.reach(&value)?;
        self.update(|incumbent| {
            if incumbent.modelled.is_below(&value)? {
                (incumbent.model, incumbent.modelled) = (Some(model.clone()), value.clone());
            }
            Ok(())
        })?;
        Ok(true)
    }

    /// Hears the supremum of some solutions.
    pub(super) fn reach(&self, top: &Supremum) -> Interruptible<()> {
        self.update(|incumbent| {
            if incumbent.reached.is_below(top)? {
                incumbent.reached = top.clone();
            }
            Ok(())
        })
    }

    /// Hears that no solution exceeds `bound`.
    pub(super) fn cap(&self, bound: &Supremum) -> Interruptible<()> {
        let bound = match bound.value().filter(|_| self.goal.integers.contains(self.goal.var)) {
            Some(value) => {
                let is_missed = value.is_integer() && matches!(bound, Supremum::Approached(_));
                &Supremum::Attained(Rat::from(value.floor()? - u8::from(is_missed)).into())
            }
            None => bound,
        };
        self.update(|incumbent| {
            if bound.is_below(&incumbent.ceiling)? {
                incumbent.ceiling = bound.clone();
            }
            Ok(())
        })
    }

    /// The level that a solution must exceed to be of interest, or `None` if none can.
    pub(super) fn target(&self) -> Interruptible<Option<Supremum>> {
        let (incumbent, Goal { gap, sign, offset, .. }) = (self.incumbent(), &self.goal);
        let mut target = incumbent.reached.clone();
        let allowance =
            gap * (sign * incumbent.modelled.to_f64()? + offset).abs().max(1.0) / (1.0 + gap);
        if let (Some(value), Ok(step)) =
            (incumbent.modelled.value(), Rat::try_from(allowance / 16.0))
            && !step.is_zero()
        {
            let low = value.bounds(64)?.0;
            let [near, far] = [14, 15].map(|steps| Real::from(&low + &step * Rat::from(steps)));
            let level =
                Supremum::Attained(simplest_between(Excluded(&near), Excluded(&far))?.into());
            if target.is_below(&level)? {
                target = level;
            }
        }
        Ok(target.is_below(&incumbent.ceiling)?.then_some(target))
    }
}

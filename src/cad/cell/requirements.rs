//! The paper's set `P`: factors, each with the property that a cell must keep.
//!
//! A claim with requirements holds on `closure(C) ∩ D`. Here `C` is any connected analytic manifold
//! through the sample that keeps all of them, and `D ⊇ C` is any that keeps the strict ones.

use std::collections::BTreeMap;

use super::projections::Product;
use super::{Factor, Level, Sample};
use crate::algebra::Sign;
use crate::budget::{Interruptible, charge};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Invariance {
    Sign,
    Order,
}

/// Whether a claim extends to the roots of a factor that bound its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// It does. For a sign, this is the paper's semi-sign-invariance.
    Weak,
    Strict,
}

impl Strength {
    pub fn weak_if(weak: bool) -> Strength {
        if weak { Strength::Weak } else { Strength::Strict }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Need {
    pub invariance: Invariance,
    pub strength: Strength,
}

#[derive(Clone, Debug, Default)]
pub struct Requirements(BTreeMap<Factor, Need>);

impl Requirements {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn factors(&self) -> impl Iterator<Item = Factor> + '_ {
        self.0.keys().copied()
    }

    pub fn top_level(&self) -> Option<Level> {
        self.0.last_key_value().map(|(factor, _)| factor.level)
    }

    /// Whether some factor has this level or a higher one.
    pub fn reaches(&self, level: Level) -> bool {
        self.top_level() >= Some(level)
    }

    pub fn is_weak(&self) -> bool {
        self.0.values().all(|need| need.strength == Strength::Weak)
    }

    /// Makes every requirement weak, for a claim whose set is known to be closed.
    pub fn weaken(&mut self) {
        self.0.values_mut().for_each(|need| need.strength = Strength::Weak);
    }

    /// Removes and returns the requirements of `level` and above.
    pub fn split_off(&mut self, level: Level) -> Requirements {
        charge(10);
        Requirements(self.0.split_off(&Factor::least_of(level)))
    }

    pub fn merge(&mut self, mut other: Requirements) {
        if other.0.len() > self.0.len() {
            std::mem::swap(self, &mut other);
        }
        other.0.into_iter().for_each(|(factor, need)| self.insert(factor, need));
    }

    pub(super) fn starting_at(&self, level: Level) -> impl Iterator<Item = (Factor, Need)> + '_ {
        self.0.range(Factor::least_of(level)..).map(|(&factor, &need)| (factor, need))
    }

    pub fn require_sign(&mut self, factor: Factor, strength: Strength) {
        self.insert(factor, Need { invariance: Invariance::Sign, strength });
    }

    /// Keeps the sign of a product, and returns whether it vanishes. Then one vanishing factor is enough.
    pub(super) fn require_product_sign(
        &mut self,
        product: &Product,
        strength: Strength,
        sample: &mut Sample,
    ) -> Interruptible<bool> {
        let vanishing = sample.vanishing(&product.factors)?;
        match vanishing {
            Some(factor) => self.require_sign(factor, strength),
            None => {
                product.factors.iter().for_each(|&(factor, _)| self.require_sign(factor, strength))
            }
        }
        Ok(vanishing.is_some() || product.sign == Sign::Zero)
    }

    pub(super) fn require_order(&mut self, product: &Product, strength: Strength) {
        for &(factor, _) in &product.factors {
            self.insert(factor, Need { invariance: Invariance::Order, strength });
        }
    }

    fn insert(&mut self, factor: Factor, need: Need) {
        charge(4);
        let kept = self.0.entry(factor).or_insert(need);
        kept.invariance = kept.invariance.max(need.invariance);
        kept.strength = kept.strength.max(need.strength);
    }
}

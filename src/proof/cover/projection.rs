//! The cell around a sample, and what it needs of the cell below. The checker's `cells/projection.py` must find
//! no need that is not found here, so the two make the same choices.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::factors::{Factor, Product};
use super::halt::Checkable;
use super::sample::{End, Sample};
use crate::algebra::{Real, Sign, Var};

/// The factors whose sign must be constant on a cell, and those among them whose order must be too.
#[derive(Clone, Default)]
pub struct Needs {
    signs: BTreeSet<Factor>,
    orders: BTreeSet<Factor>,
}

#[derive(Clone)]
pub enum Interval {
    Section(End),
    Sector { lower: Option<End>, upper: Option<End> },
}

impl Interval {
    pub fn lower(&self) -> Option<&End> {
        match self {
            Interval::Section(root) => Some(root),
            Interval::Sector { lower, .. } => lower.as_ref(),
        }
    }

    pub fn upper(&self) -> Option<&End> {
        match self {
            Interval::Section(root) => Some(root),
            Interval::Sector { upper, .. } => upper.as_ref(),
        }
    }
}

impl Needs {
    pub fn keep_sign(&mut self, product: &Product) {
        self.signs.extend(product.powers.iter().map(|&(factor, _)| factor));
    }

    fn keep_order(&mut self, product: &Product) {
        self.keep_sign(product);
        self.orders.extend(product.powers.iter().map(|&(factor, _)| factor));
    }

    pub fn extend(&mut self, other: &Needs) {
        self.signs.extend(&other.signs);
        self.orders.extend(&other.orders);
    }

    /// Keeps the roots of two delineable factors in their order.
    pub fn relate(&mut self, sample: &mut Sample, pair: [Factor; 2], var: Var) -> Checkable<()> {
        if pair[0] != pair[1] {
            self.keep_order(&*sample.factors.eliminant(pair[0], pair[1], var)?);
        }
        Ok(())
    }

    fn delineate(&mut self, below: &mut Sample, factor: Factor, var: Var) -> Checkable<()> {
        self.keep_order(&*below.factors.eliminant(factor, factor, var)?);
        for power in (0..=below.factors.poly(factor).degree(var)).rev() {
            let coefficient = below.factors.coefficient(factor, var, power)?;
            self.keep_sign(&coefficient);
            if below.sign(&coefficient)? != Sign::Zero {
                break;
            }
        }
        Ok(())
    }

    fn keep_derivatives(&mut self, sample: &mut Sample, factor: Factor) -> Checkable<()> {
        let poly = sample.factors.poly(factor).clone();
        let vars = sample.vars().filter(|&var| poly.contains(var)).collect_vec();
        for order in 1..=poly.total_degree() as usize {
            let mut vanishing = Vec::new();
            for directions in vars.iter().combinations_with_replacement(order) {
                let derivative =
                    directions.iter().fold(poly.clone(), |of, &&var| of.derivative(var));
                let product = sample.factors.factorize(&derivative)?;
                if sample.sign(&product)? != Sign::Zero {
                    self.keep_sign(&product);
                    return Ok(());
                }
                vanishing.push(product);
            }
            vanishing.iter().for_each(|product| self.keep_sign(product));
        }
        Ok(())
    }

    /// The largest interval around `value`, the last coordinate of `sample`, on which these needs are met. It adds
    /// what keeps the order of the nullified factors.
    pub fn interval(&mut self, sample: &mut Sample, var: Var, value: &Real) -> Checkable<Interval> {
        for factor in self.orders.clone() {
            if sample.factors.has(factor, var) && sample.roots(factor, var)?.is_none() {
                self.keep_derivatives(sample, factor)?;
            }
        }
        let own = self.signs.iter().copied().filter(|&factor| sample.factors.has(factor, var));
        let own = own.sorted_by_key(|&factor| sample.factors.cost(factor, var));
        let (mut lower, mut upper): (Option<End>, Option<End>) = (None, None);
        for factor in own {
            for end in sample.ends(factor, var)?.unwrap_or_default() {
                let side = end.value.compare(value)?;
                let nearest = match side {
                    Ordering::Equal => return Ok(Interval::Section(end)),
                    Ordering::Less => &mut lower,
                    Ordering::Greater => &mut upper,
                };
                if nearest.as_ref().map_or(Ok(side), |old| old.value.compare(&end.value))? == side {
                    *nearest = Some(end);
                }
            }
        }
        Ok(Interval::Sector { lower, upper })
    }

    /// What the cell of `below` must keep, so that `interval` meets these needs over all of it.
    pub fn project(&self, below: &mut Sample, var: Var, interval: &Interval) -> Checkable<Needs> {
        let mut lower = Needs::default();
        if below.is_isolated() {
            return Ok(lower);
        }
        let is_own = |factor: &Factor| below.factors.has(*factor, var);
        let own;
        (own, lower.signs) = self.signs.iter().partition::<BTreeSet<Factor>, _>(|of| is_own(of));
        lower.orders = self.orders.iter().copied().filter(|factor| !is_own(factor)).collect();
        if let (Some(low), Some(high)) = (interval.lower(), interval.upper()) {
            lower.relate(below, [low.factor, high.factor], var)?;
        }
        for factor in own {
            let Some(roots) = below.roots(factor, var)? else {
                for power in 0..=below.factors.poly(factor).degree(var) {
                    lower.keep_sign(&*below.factors.coefficient(factor, var, power)?);
                }
                continue;
            };
            match interval {
                Interval::Sector { lower: low, upper: high } => {
                    lower.delineate(below, factor, var)?;
                    let sides = [
                        (low, roots.first(), Ordering::Greater),
                        (high, roots.last(), Ordering::Less),
                    ];
                    for (end, outermost, inwards) in sides {
                        if let (Some(end), Some(root)) = (end, outermost)
                            && root.compare(&end.value)? != inwards
                        {
                            lower.relate(below, [end.factor, factor], var)?;
                        }
                    }
                }
                Interval::Section(end) if end.factor == factor => {
                    lower.delineate(below, factor, var)?
                }
                Interval::Section(end) => {
                    for root in roots.iter().filter(|_| self.orders.contains(&factor)) {
                        if root.compare(&end.value)?.is_eq() {
                            lower.delineate(below, factor, var)?;
                        }
                    }
                    let resultant = below.factors.eliminant(end.factor, factor, var)?;
                    match below.factors.poly(end.factor).degree(var) {
                        1 => lower.keep_sign(&resultant),
                        _ => lower.keep_order(&resultant),
                    }
                }
            }
        }
        Ok(lower)
    }
}

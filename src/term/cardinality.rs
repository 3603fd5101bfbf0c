//! Cardinality and pseudo-Boolean constraints, as binary decision diagrams (Eén and Sörensson).

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::Abs;

use super::error::Built;
use super::store::Operands;
use super::{Op, Sort, TermId, Terms};
use crate::algebra::{Rat, Sign, SignSet};

/// A diagram with more nodes gives way to a sum.
const MOST_NODES: usize = 100_000;

impl Terms {
    /// States that the weights of the true formulas, less `bound`, have a sign in `signs`.
    pub fn pseudo_boolean(
        &mut self,
        summands: &[(Rat, TermId)],
        signs: SignSet,
        bound: &Rat,
    ) -> Built {
        // With positive weights only, the total can but grow along a path.
        let (mut start, mut positive) = (-bound, Vec::new());
        for (index, (weight, formula)) in summands.iter().enumerate() {
            let formula = self.argument(*formula, index, Sort::Bool)?;
            start += weight.min(&Rat::ZERO);
            positive.push((weight.clone().abs(), self.negated_if(formula, *weight < Rat::ZERO)));
        }
        match self.diagram(&positive, signs, &start) {
            Some(diagram) => Ok(diagram),
            None => self.weighted_sum(&positive, start).map(|sum| self.has_sign(sum, signs)),
        }
    }

    fn diagram(
        &mut self,
        summands: &[(Rat, TermId)],
        signs: SignSet,
        start: &Rat,
    ) -> Option<TermId> {
        let settled = |total: &Rat, left: &Rat| {
            let reach = Sign::of_rat(total)..=Sign::of_rat(&(total + left));
            let possible: SignSet =
                Sign::ALL.into_iter().filter(|sign| reach.contains(sign)).collect();
            (possible.is_subset(signs) || possible.is_subset(!signs))
                .then(|| possible.is_subset(signs))
        };
        // Before each summand: the totals that leave the truth open.
        let mut left = summands.iter().fold(Rat::ZERO, |sum, (weight, _)| sum + weight);
        let (mut totals, mut layers, mut size) = (BTreeSet::from([start.clone()]), Vec::new(), 0);
        for (weight, _) in summands {
            totals.retain(|total| settled(total, &left).is_none());
            size += totals.len();
            if size > MOST_NODES {
                return None;
            }
            let next = totals.iter().flat_map(|total| [total.clone(), total + weight]).collect();
            layers.push(std::mem::replace(&mut totals, next));
            left -= weight;
        }
        let node = |terms: &mut Terms, open: &BTreeMap<Rat, TermId>, total: &Rat, left: &Rat| {
            settled(total, left).map_or_else(|| open[total], |truth| terms.truth(truth))
        };
        let mut open = BTreeMap::new();
        for (totals, (weight, formula)) in layers.into_iter().zip(summands).rev() {
            let branch = |total: Rat| {
                let [with, without] =
                    [&(&total + weight), &total].map(|next| node(self, &open, next, &left));
                (total, self.ite(*formula, with, without))
            };
            open = totals.into_iter().map(branch).collect();
            left += weight;
        }
        Some(node(self, &open, start, &left))
    }

    fn weighted_sum(&mut self, summands: &[(Rat, TermId)], start: Rat) -> Built {
        let (zero, start) = (self.number(Rat::ZERO), self.number(start));
        let share = |(weight, formula): &(Rat, TermId)| {
            let weight = self.number(weight.clone());
            self.ite(*formula, weight, zero)
        };
        let shares: Operands = summands.iter().map(share).chain([start]).collect();
        self.arithmetic(Op::Add, &shares)
    }
}

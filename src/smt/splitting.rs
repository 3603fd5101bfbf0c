//! Hyperplanes that halve the work of a search, read off the clauses that it has learnt.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::arithmetic::Arithmetic;
use super::literal::Literal;
use super::sat::Theory;
use super::skeleton::Skeleton;
use crate::algebra::{Poly, SignSet};
use crate::budget::charge;
use crate::formula::Constraint;
use crate::theory::linear::{Column, Fraction};

/// The atoms that compare one linear form with numbers, and how often lemmas name them.
#[derive(Default)]
struct Dispute<'a> {
    atoms: BTreeMap<Fraction, &'a Poly>,
    mentions: usize,
}

/// Splits in the forms that `lemmas` name most, the best first.
pub fn splits(
    lemmas: &[Vec<Literal>],
    theory: &Arithmetic,
    skeleton: &Skeleton,
) -> Vec<Constraint> {
    charge(lemmas.iter().map(Vec::len).sum());
    let mut mentions = vec![0; theory.variable_count()];
    lemmas.iter().flatten().for_each(|literal| mentions[literal.variable()] += 1);
    let mut disputes: BTreeMap<Column, Dispute> = BTreeMap::new();
    for (variable, mentions) in mentions.into_iter().enumerate().filter(|of| of.1 > 0) {
        let literal = Literal::positive(variable);
        if let (Some(meaning), Some(poly)) = (theory.meaning(literal), skeleton.poly(literal)) {
            let dispute = disputes.entry(meaning.column).or_default();
            dispute.atoms.insert(meaning.value, poly);
            dispute.mentions += mentions;
        }
    }
    let ranked = disputes.values().sorted_by_key(|dispute| Reverse(dispute.mentions));
    ranked.filter_map(Dispute::middle).collect()
}

impl Dispute<'_> {
    /// Halfway between the outermost atoms, so that each side settles some of them. For two things that
    /// must not overlap, it says which comes first.
    fn middle(&self) -> Option<Constraint> {
        let (low, high) = (self.atoms.values().next()?, self.atoms.values().next_back()?);
        let leading = |poly: &Poly| poly.terms()[0].coefficient.clone();
        let poly = &low.scale(&leading(high)) + &high.scale(&leading(low));
        Some(Constraint { poly, signs: SignSet::NEGATIVE })
    }
}

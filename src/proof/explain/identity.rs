//! Sums of products that are zero, although their signs forbid it, and their exact check.

use dashu_base::{BitTest, UnsignedAbs};
use itertools::Itertools;

use super::tuning::{DETOUR_COST, LARGEST_IDENTITY};
use crate::algebra::{Int, Poly, Rat, Sign, SignSet};
use crate::budget::Interruptible;
use crate::formula::Constraint;
use crate::proof::logic::RatPoly;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Product {
    pub weight: Rat,
    /// Normalized and not constant. A square has its base twice.
    pub factors: Vec<Poly>,
}

impl Product {
    pub(super) fn new(mut weight: Rat, polys: impl IntoIterator<Item = Poly>) -> Product {
        let mut factors = Vec::new();
        for poly in polys {
            let content = poly.content();
            let is_negative = poly.leading_sign() == Sign::Negative;
            weight *= Rat::from(if is_negative { -content } else { content });
            factors.extend((!poly.is_constant()).then(|| poly.normalized()));
        }
        factors.sort();
        Product { weight, factors }
    }

    pub(super) fn of(polys: impl IntoIterator<Item = Poly>) -> Product {
        Product::new(Rat::ONE, polys)
    }

    pub(super) fn times_square(&self, base: &Poly) -> Product {
        Product::new(self.weight.clone(), self.factors.iter().chain([base, base]).cloned())
    }

    pub(super) fn degree(&self) -> u32 {
        self.factors.iter().map(Poly::total_degree).sum()
    }

    pub(super) fn expanded(&self) -> Interruptible<RatPoly> {
        let weight = RatPoly::from(&self.weight);
        self.factors.iter().try_fold(weight, |all, factor| all.mul(&factor.clone().into()))
    }

    pub(super) fn signs(&self, facts: &[Constraint]) -> SignSet {
        let powers = self.factors.iter().dedup_with_count();
        powers.fold(Sign::of_rat(&self.weight).into(), |all: SignSet, (count, factor)| {
            all * known_signs(factor, facts).pow(count as u32)
        })
    }

    fn size(&self) -> usize {
        let digits = |value: &Int| value.unsigned_abs().bit_len() / 4;
        let terms = self.factors.iter().dedup().flat_map(Poly::terms);
        let sizes = terms.map(|of| 1 + of.monomial.powers().len() + digits(&of.coefficient));
        2 + digits(self.weight.numerator())
            + self.weight.denominator().bit_len() / 2
            + sizes.sum::<usize>()
    }
}

pub fn known_signs(poly: &Poly, facts: &[Constraint]) -> SignSet {
    facts.iter().filter(|fact| fact.poly == *poly).fold(SignSet::ANY, |all, of| all & of.signs)
}

/// Whether the last fact, which is the one to conclude against, is multiplied by numbers only.
pub fn is_direct(identity: &[Product], facts: &[Constraint]) -> bool {
    let has_last = |of: &&Product| facts.last().is_some_and(|last| of.factors.contains(&last.poly));
    identity.iter().filter(has_last).all(|of| of.factors.len() == 1)
}

/// What it asks of a reader.
pub fn cost(identity: &[Product], facts: &[Constraint]) -> usize {
    let is_last = |factor: &&Poly| facts.last().is_some_and(|last| last.poly == **factor);
    let has_power = identity.iter().any(|of| of.factors.iter().filter(is_last).count() > 1);
    let detours = u32::from(!is_direct(identity, facts)) + u32::from(has_power);
    size(identity) * DETOUR_COST.pow(detours)
}

fn size(identity: &[Product]) -> usize {
    identity.iter().map(Product::size).sum()
}

/// Whether no numbers with the signs of the products add up to zero.
pub fn signs_conflict(identity: &[Product], facts: &[Constraint]) -> bool {
    let signs = identity.iter().map(|of| of.signs(facts));
    let signs = signs.filter(|&signs| signs != SignSet::ZERO).collect_vec();
    let is_one_sided = |side| signs.iter().all(|own| own.is_subset(side));
    facts.iter().any(|fact| known_signs(&fact.poly, facts) == SignSet::EMPTY)
        || (signs.iter().any(|own| !own.contains(Sign::Zero))
            && (signs.len() == 1
                || is_one_sided(SignSet::NONNEGATIVE)
                || is_one_sided(SignSet::NONPOSITIVE)))
}

fn sum(products: &[Product]) -> Interruptible<RatPoly> {
    let parts: Vec<RatPoly> = products.iter().map(Product::expanded).try_collect()?;
    RatPoly::sum(&parts.iter().collect_vec())
}

/// With one cofactor for each equation, if it is short and refutes the facts. Each identity that is shown comes from here.
pub fn checked(
    mut identity: Vec<Product>,
    facts: &[Constraint],
) -> Interruptible<Option<Vec<Product>>> {
    let mut multiples = Vec::new();
    let polys = facts.iter().map(|fact| &fact.poly).unique();
    for zero in polys.filter(|poly| known_signs(poly, facts) == SignSet::ZERO) {
        let mut cofactors = identity.extract_if(.., |of| of.factors.contains(zero)).collect_vec();
        for Product { factors, .. } in &mut cofactors {
            factors.remove(factors.partition_point(|factor| factor < zero));
        }
        let RatPoly { numerator, denominator } = sum(&cofactors)?;
        multiples.push(Product::new(Rat::ONE / Rat::from(denominator), [numerator, zero.clone()]));
    }
    identity.append(&mut multiples);
    identity.retain(|product| !product.weight.is_zero());
    // A common factor of the weights cancels when it is printed.
    if let Some(unit) = identity.first().map(|first| first.weight.clone()) {
        identity.iter_mut().for_each(|product| product.weight /= &unit);
    }
    let is_good = size(&identity) <= LARGEST_IDENTITY
        && signs_conflict(&identity, facts)
        && sum(&identity)?.numerator.is_zero();
    Ok(is_good.then_some(identity))
}

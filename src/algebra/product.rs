//! Products, powers and exact quotients of sparse polynomials.

use std::collections::BinaryHeap;

use dashu_base::DivRem;
use rustc_hash::FxHashMap;

use super::number::{admit_degree, product_work, words};
use super::packing::{Encoding, Packing, Unpacked};
use super::sum::Sum;
use super::{Int, Monomial, Poly, Term};
use crate::algebra::tuning::{FEW_PRODUCTS, SLOTS_PER_PRODUCT, TABLE_SLOTS};
use crate::budget::{Interruptible, spend};

/// One summand of [`sum_of_products`].
#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    left: &'a Poly,
    right: &'a Poly,
    negated: bool,
}

impl<'a> Product<'a> {
    pub fn signed(left: &'a Poly, right: &'a Poly, negated: bool) -> Self {
        Product { left, right, negated }
    }

    pub fn plus(left: &'a Poly, right: &'a Poly) -> Self {
        Product::signed(left, right, false)
    }

    pub fn minus(left: &'a Poly, right: &'a Poly) -> Self {
        Product::signed(left, right, true)
    }

    fn size(&self) -> usize {
        self.left.terms().len() * self.right.terms().len()
    }
}

pub(super) fn sum_of_products(products: &[Product]) -> Interruptible<Poly> {
    let size: usize = products.iter().map(Product::size).sum();
    if size <= FEW_PRODUCTS {
        return sum_by_sorting(products);
    }
    let bounds = products.iter().map(|product| &product.left.degrees() * &product.right.degrees());
    let bound = bounds.reduce(|a, b| a.lcm(&b)).unwrap_or_default();
    match Packing::new(&bound) {
        Some(packing) if packing.size() <= TABLE_SLOTS.min(SLOTS_PER_PRODUCT * size as u64) => {
            sum_by_table(&packing, products)
        }
        Some(packing) => sum_by_hashing(&packing, products),
        None => sum_by_hashing(&Unpacked, products),
    }
}

fn sum_by_sorting(products: &[Product]) -> Interruptible<Poly> {
    let mut terms = Vec::new();
    for product in products {
        for (a, b) in itertools::iproduct!(product.left.terms(), product.right.terms()) {
            spend(product_work(words(&a.coefficient), words(&b.coefficient)))?;
            let value = &a.coefficient * &b.coefficient;
            let coefficient = if product.negated { -value } else { value };
            terms.push(Term { monomial: &a.monomial * &b.monomial, coefficient });
        }
    }
    Ok(Poly::from_terms(terms))
}

fn sum_by_table(packing: &Packing, products: &[Product]) -> Interruptible<Poly> {
    const EMPTY: u32 = u32::MAX;
    let mut table = vec![EMPTY; packing.size() as usize];
    let mut sums = accumulate(packing, products, |key, fresh| {
        let slot = &mut table[key as usize];
        if *slot == EMPTY {
            *slot = fresh;
        }
        *slot
    })?;
    let used = table.iter().enumerate().rev().filter(|&(_, &slot)| slot != EMPTY);
    collect(packing, used.map(|(key, &slot)| (key as u64, slot)), &mut sums)
}

fn sum_by_hashing<E: Encoding>(encoding: &E, products: &[Product]) -> Interruptible<Poly> {
    let mut slots = FxHashMap::default();
    let mut sums = accumulate(encoding, products, |key, fresh| *slots.entry(key).or_insert(fresh))?;
    let mut used: Vec<_> = slots.into_iter().collect();
    spend(used.len() * (6 + E::WORK))?;
    used.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    collect(encoding, used.into_iter(), &mut sums)
}

/// Adds each product of terms to the sum that `slot` names, given the key and the first unused slot.
fn accumulate<E: Encoding>(
    encoding: &E,
    products: &[Product],
    mut slot: impl FnMut(E::Key, u32) -> u32,
) -> Interruptible<Vec<Sum>> {
    let mut sums: Vec<Sum> = Vec::new();
    for product in products {
        let right = encode(encoding, product.right.terms());
        let right_words = product.right.mean_words();
        for a in product.left.terms() {
            spend(right.len() * (E::WORK + product_work(words(&a.coefficient), right_words)))?;
            let a_key = encoding.encode(&a.monomial);
            for (b_key, b) in &right {
                let index = slot(E::multiply(&a_key, b_key), sums.len() as u32) as usize;
                if index == sums.len() {
                    sums.push(Sum::default());
                }
                sums[index].accumulate(&a.coefficient, b, product.negated);
            }
        }
    }
    Ok(sums)
}

fn encode<'a, E: Encoding>(encoding: &E, terms: &'a [Term]) -> Vec<(E::Key, &'a Int)> {
    terms.iter().map(|term| (encoding.encode(&term.monomial), &term.coefficient)).collect()
}

fn collect<E: Encoding>(
    encoding: &E,
    descending: impl Iterator<Item = (E::Key, u32)>,
    sums: &mut [Sum],
) -> Interruptible<Poly> {
    let mut terms = Vec::with_capacity(sums.len());
    for (key, slot) in descending {
        spend(4)?;
        let coefficient = sums[slot as usize].take();
        if !coefficient.is_zero() {
            terms.push(Term { monomial: encoding.decode(&key), coefficient });
        }
    }
    Ok(Poly::from_sorted(terms))
}

impl Poly {
    pub fn mul(&self, other: &Poly) -> Interruptible<Poly> {
        match (self.terms(), other.terms()) {
            ([term], _) => other.mul_term(term),
            (_, [term]) => self.mul_term(term),
            _ => sum_of_products(&[Product::plus(self, other)]),
        }
    }

    fn mul_term(&self, factor: &Term) -> Interruptible<Poly> {
        if factor.coefficient.is_one() && factor.monomial.is_one() {
            return Ok(self.clone());
        }
        spend(self.terms().len() * product_work(self.mean_words(), words(&factor.coefficient)))?;
        Ok(Poly::from_sorted(self.terms().iter().map(|term| Term {
            monomial: &term.monomial * &factor.monomial,
            coefficient: &term.coefficient * &factor.coefficient,
        })))
    }

    pub fn pow(&self, exponent: u32) -> Interruptible<Poly> {
        match exponent {
            0 => Ok(Poly::one()),
            1 => Ok(self.clone()),
            _ if let Err(stop) = admit_degree(self.total_degree() as usize * exponent as usize) => {
                Err(stop)
            }
            // With more terms the powers grow so fast that squaring them costs more.
            _ if self.terms().len() > 1 => {
                (1..exponent).try_fold(self.clone(), |power, _| power.mul(self))
            }
            _ => self.mul(self)?.pow(exponent / 2)?.mul(&self.pow(exponent % 2)?),
        }
    }

    /// The quotient, if `divisor` divides this polynomial over the integers.
    pub fn divide(&self, divisor: &Poly) -> Interruptible<Option<Poly>> {
        let Some(last) = divisor.terms().last() else { return Ok(None) };
        let Some(own_last) = self.terms().last() else { return Ok(Some(Poly::zero())) };
        if divisor.terms().len() == 1 {
            return self.divide_by_term(last);
        }
        let degrees = self.degrees();
        spend(self.terms().len())?;
        let (Some(bound), Some(_)) = (degrees.divide(&divisor.degrees()), own_last.divide(last))
        else {
            return Ok(None);
        };
        match Packing::new(&degrees) {
            Some(packing) => long_division(&packing, self, divisor, &bound),
            None => long_division(&Unpacked, self, divisor, &bound),
        }
    }

    /// The quotient by a known divisor.
    pub(super) fn divide_exactly(&self, divisor: &Poly) -> Interruptible<Poly> {
        Ok(self.divide(divisor)?.expect("the divisor is a factor"))
    }

    fn divide_by_term(&self, divisor: &Term) -> Interruptible<Option<Poly>> {
        if divisor.coefficient.is_one() && divisor.monomial.is_one() {
            return Ok(Some(self.clone()));
        }
        spend(self.terms().len() * product_work(self.mean_words(), words(&divisor.coefficient)))?;
        let terms: Option<Vec<_>> = self.terms().iter().map(|term| term.divide(divisor)).collect();
        Ok(terms.map(Poly::from_sorted))
    }
}

impl Term {
    fn divide(&self, divisor: &Term) -> Option<Term> {
        let monomial = self.monomial.divide(&divisor.monomial)?;
        let (coefficient, remainder) = (&self.coefficient).div_rem(&divisor.coefficient);
        remainder.is_zero().then_some(Term { monomial, coefficient })
    }
}

/// Every monomial of an exact quotient divides `bound`, which also keeps packed keys from overflowing.
fn long_division<E: Encoding>(
    encoding: &E,
    dividend: &Poly,
    divisor: &Poly,
    bound: &Monomial,
) -> Interruptible<Option<Poly>> {
    let (leading, tail) = (&divisor.terms()[0], encode(encoding, &divisor.terms()[1..]));
    let divisor_words = divisor.mean_words();
    let mut remainder: FxHashMap<E::Key, Sum> = FxHashMap::default();
    let mut pending = BinaryHeap::new();
    let mut unread = encode(encoding, dividend.terms()).into_iter().peekable();
    let mut quotient = Vec::new();
    while let Some(key) = pending.peek().max(unread.peek().map(|(key, _)| key)).cloned() {
        spend(8 + E::WORK)?;
        let mut coefficient = Int::ZERO;
        if let Some(mut sum) = remainder.remove(&key) {
            pending.pop();
            coefficient = sum.take();
        }
        if let Some((_, own)) = unread.next_if(|(next, _)| *next == key) {
            coefficient += own;
        }
        if coefficient.is_zero() {
            continue;
        }
        let term = Term { monomial: encoding.decode(&key), coefficient }.divide(leading);
        let Some(term) = term.filter(|term| bound.divide(&term.monomial).is_some()) else {
            return Ok(None);
        };
        spend(tail.len() * (E::WORK + product_work(words(&term.coefficient), divisor_words)))?;
        let term_key = encoding.encode(&term.monomial);
        for (tail_key, factor) in &tail {
            let sum = remainder.entry(E::multiply(&term_key, tail_key)).or_insert_with_key(|key| {
                pending.push(key.clone());
                Sum::default()
            });
            sum.sub_product(&term.coefficient, factor);
        }
        quotient.push(term);
    }
    Ok(Some(Poly::from_sorted(quotient)))
}

//! Polynomials on a product of simplices, as forms in their barycentric coordinates.
//!
//! Up to positive factors, the coefficients of such a form are its Bernstein coefficients.

use dashu_base::BitTest;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Int, Poly, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};

/// The exponents of a term, packed.
type Key = u128;

/// A barycentric coordinate, as the place of its exponent in a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    shift: u8,
    mask: u8,
}

impl Axis {
    /// One for each of `count` coordinates, if exponents up to `degree` fit.
    pub fn all(count: usize, degree: u32) -> Option<Vec<Axis>> {
        let bits = degree.max(1).ilog2() as usize + 1;
        let axis = |at| Axis { shift: (at * bits) as u8, mask: ((1 << bits) - 1) as u8 };
        (bits <= 8 && count * bits <= Key::BITS as usize).then(|| (0..count).map(axis).collect())
    }

    fn exponent(self, key: Key) -> usize {
        usize::from((key >> self.shift) as u8 & self.mask)
    }

    fn power(self, exponent: usize) -> Key {
        (exponent as Key) << self.shift
    }
}

/// Homogeneous in the coordinates of each simplex. Its terms are not zero, and in no order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Form(Vec<(Key, Int)>);

impl Form {
    pub fn new(poly: &Poly, axis: impl Fn(Var) -> Axis) -> Form {
        let terms = poly.terms().iter().map(|term| {
            let powers = term.monomial.powers().iter();
            (
                powers.map(|of| axis(of.var).power(of.exponent as usize)).sum(),
                term.coefficient.clone(),
            )
        });
        Form(terms.collect())
    }

    /// The signs that the coefficients leave possible on the closed cell.
    pub fn signs(&self, simplices: &[Vec<Axis>]) -> SignSet {
        let signs: SignSet = self.0.iter().map(|term| Sign::of_int(&term.1)).collect();
        if signs == SignSet::NONZERO {
            return SignSet::ANY;
        }
        // Every point has a positive term if each vertex has one.
        let used = |key, axes: &[Axis]| axes.iter().filter(|axis| axis.exponent(key) > 0).count();
        let at_vertices =
            self.0.iter().filter(|term| simplices.iter().all(|axes| used(term.0, axes) <= 1));
        let Some(&(key, _)) = self.0.first() else { return SignSet::ZERO };
        let vertices = simplices.iter().filter(|axes| used(key, axes) > 0).map(Vec::len);
        if vertices.fold(1, usize::saturating_mul) == at_vertices.count() {
            signs
        } else {
            signs | SignSet::ZERO
        }
    }

    /// The sign where all coordinates are one.
    pub fn sign_at_centre(&self) -> Sign {
        Sign::of_int(&self.0.iter().map(|term| &term.1).sum())
    }

    fn work_per_term(&self) -> usize {
        self.0.first().map_or(0, |term| 2 + term.1.bit_len() / 128)
    }

    /// The form on the part of the cell where `larger ≥ smaller`: `larger := larger + smaller`.
    pub fn sheared(&self, larger: Axis, smaller: Axis) -> Interruptible<Form> {
        spend(10 + 4 * self.0.len())?;
        // Terms that differ only in how the two share their degree make a line.
        let start =
            |key| key - larger.power(larger.exponent(key)) + smaller.power(larger.exponent(key));
        let mut sorted = self.0.iter().map(|term| (start(term.0), term)).collect_vec();
        sorted.sort_unstable_by_key(|entry| entry.0);
        let (mut terms, mut line) = (Vec::with_capacity(self.0.len()), Vec::new());
        for entries in sorted.chunk_by(|a, b| a.0 == b.0) {
            for (_, (key, value)) in entries {
                let exponent = larger.exponent(*key);
                line.resize(line.len().max(exponent + 1), Int::ZERO);
                line[exponent] = value.clone();
            }
            spend(self.work_per_term() * line.len() * (line.len() + 2) / 4)?;
            for first in 1..line.len() {
                for at in (first..line.len()).rev() {
                    let (lower, higher) = line.split_at_mut(at);
                    lower[at - 1] += &higher[0];
                }
            }
            let key = |exponent| entries[0].0 - smaller.power(exponent) + larger.power(exponent);
            let values = line.drain(..).enumerate().filter(|(_, value)| !value.is_zero());
            terms.extend(values.map(|(exponent, value)| (key(exponent), value)));
        }
        Ok(Form(terms))
    }

    /// A positive multiple of the form with the k-th of `axes` divided by k.
    pub fn weighted(&self, axes: &[Axis]) -> Interruptible<Form> {
        let mut terms = self.0.clone();
        for (&axis, divisor) in axes.iter().zip(1u32..).skip(1) {
            spend(2 * self.work_per_term() * terms.len())?;
            let top = terms.iter().map(|term| axis.exponent(term.0)).max().unwrap_or(0);
            let powers =
                (0..=top).map(|exponent| Int::from(divisor).pow(top - exponent)).collect_vec();
            terms.iter_mut().for_each(|term| term.1 *= &powers[axis.exponent(term.0)]);
        }
        Ok(Form(terms))
    }

    /// The form with the axes `from` renamed to their permutation `to`, and its terms in order.
    pub fn permuted(&self, from: &[Axis], to: &[Axis]) -> Interruptible<Form> {
        spend(self.0.len() * (4 + self.work_per_term() + from.len() / 2))?;
        let image = |key: Key| {
            from.iter().zip(to).fold(key, |image, (from, to)| {
                image ^ from.power(from.exponent(key)) ^ to.power(from.exponent(key))
            })
        };
        let terms = self.0.iter().map(|(key, value)| (image(*key), value.clone()));
        Ok(Form(terms.sorted_unstable_by_key(|term| term.0).collect()))
    }

    /// Drops from `pairs` those whose exchange changes the form.
    pub fn keep_symmetries(&self, pairs: &mut Vec<(Axis, Axis)>) -> Interruptible<()> {
        spend(3 * self.0.len())?;
        let values: FxHashMap<Key, &Int> = self.0.iter().map(|term| (term.0, &term.1)).collect();
        pairs.retain(|&(a, b)| {
            self.0.iter().all(|(key, value)| {
                charge(1);
                let (of_a, of_b) = (a.exponent(*key), b.exponent(*key));
                let image = key - a.power(of_a) - b.power(of_b) + a.power(of_b) + b.power(of_a);
                image == *key || values.get(&image) == Some(&value)
            })
        });
        Ok(())
    }
}

//! Many fractions with one denominator, from their residues modulo batches of primes.
//!
//! Rational reconstruction of one random combination proposes the denominator and the length of the numerators. The
//! first primes then determine each numerator, and an extension of the base compares it with the other residues without
//! writing it out.

use std::array;

use itertools::Itertools;

use super::Reconstruction;
use super::primes::{Primes, ZEROS};
use super::vector::{LANES, Lanes};
use crate::algebra::Int;
use crate::algebra::number::{bits, words};
use crate::algebra::sum::Sum;
use crate::algebra::tuning::{NUMERATORS_PER_PASS, RECONSTRUCTION_GROWTH, SMALL_FACTORS};
use crate::budget::{Interruptible, charge, spend};

/// The fractions times `denominator` are integers below `2^bits` in magnitude.
#[derive(Clone, Debug)]
pub struct Size {
    pub denominator: Int,
    pub bits: usize,
}

struct Batch {
    primes: Primes,
    residues: Vec<Lanes>,
    /// The length of the product of all primes up to these.
    modulus_bits: usize,
}

#[derive(Default)]
pub struct Fractions {
    batches: Vec<Batch>,
    combination: Reconstruction,
    /// The number of batches at which the next reconstruction is due.
    due: usize,
    /// The denominator, and the number of batches that determine the numerators.
    guess: Option<(Int, usize)>,
    /// So many fractions agree with the guess in all batches.
    confirmed: usize,
}

impl Fractions {
    /// The number of batches so far.
    pub fn count(&self) -> usize {
        self.batches.len()
    }

    /// The product of the primes is at least 2 to this power.
    pub fn precision(&self) -> usize {
        self.combination.modulus_bits() - 1
    }

    /// The primes are new ones.
    pub fn include(&mut self, primes: Primes, residues: Vec<Lanes>) -> Interruptible<()> {
        let mut rng = fastrand::Rng::with_seed(0);
        let weights = residues.iter().map(|_| rng.u32(1..1 << 16)).collect_vec();
        let sum = primes.residues(primes.weighted_values(&residues, &weights));
        let mut combination = self.combination.clone();
        include_lanes(&mut combination, &primes, sum)?;
        self.batches.push(Batch { primes, residues, modulus_bits: combination.modulus_bits() });
        (self.combination, self.confirmed) = (combination, 0);
        Ok(())
    }

    /// The size that the fractions seem to have.
    pub fn guess(&mut self) -> Interruptible<Option<Size>> {
        if self.guess.is_none() && self.count() > self.due {
            if let Some([numerator, denominator]) = self.combination.fraction(&Int::ONE)? {
                // The combination lacks a factor of the denominator with the inverse of that as its chance.
                self.propose(denominator * SMALL_FACTORS, bits(&(numerator * SMALL_FACTORS)));
            }
            self.due = self.count() + self.count() / RECONSTRUCTION_GROWTH;
        }
        Ok(self.guess.as_ref().map(|(denominator, base)| Size {
            denominator: denominator.clone(),
            bits: self.batches[base - 1].modulus_bits,
        }))
    }

    fn propose(&mut self, denominator: Int, length: usize) {
        let last = self.batches.iter().position(|batch| batch.modulus_bits > length + 2);
        (self.guess, self.confirmed) = (last.map(|last| (denominator, last + 1)), 0);
    }

    /// Whether there are integers of the guessed size that are congruent to the fractions times the denominator,
    /// modulo every prime so far, of which some are spare. If one does not fit, the guess changes.
    pub fn confirm(&mut self) -> Interruptible<bool> {
        let Some((denominator, count)) = self.guess.clone().filter(|guess| guess.1 < self.count())
        else {
            return Ok(false);
        };
        let Some(misfit) = self.misfit(&denominator, count)? else { return Ok(true) };
        let mut value = Reconstruction::default();
        for Batch { primes, residues, .. } in &self.batches {
            include_lanes(&mut value, primes, residues[misfit])?;
        }
        let fraction = value.fraction(&denominator)?;
        self.guess = None;
        if let Some([numerator, factor]) = fraction {
            let others = self.batches[count - 1].modulus_bits + bits(&factor);
            self.propose(denominator * factor, others.max(bits(&numerator)));
        }
        Ok(false)
    }

    fn misfit(&mut self, denominator: &Int, count: usize) -> Interruptible<Option<usize>> {
        let (base, others) = self.batches.split_at(count);
        let (total, base) = (base[0].residues.len(), Base::new(base, denominator)?);
        let tables: Vec<_> =
            others.iter().map(|batch| base.cofactors(&batch.primes)).try_collect()?;
        let scales = others
            .iter()
            .map(|Batch { primes, .. }| primes.values(primes.reduce_all([denominator])[0]));
        let scales = scales.collect_vec();
        while self.confirmed < total {
            let pass = self.confirmed..total.min(self.confirmed + NUMERATORS_PER_PASS);
            let digits = pass.clone().map(|at| base.digits(at)).collect_vec();
            for ((Batch { primes, residues, .. }, table), &scale) in
                others.iter().zip(&tables).zip(&scales)
            {
                spend(pass.len())?;
                let differs = |&(at, digits): &(usize, &Vec<u32>)| {
                    primes.weighted_values(table, digits) != primes.mul(residues[at], scale)
                };
                if let Some((at, _)) = pass.clone().zip(&digits).find(differs) {
                    return Ok(Some(at));
                }
            }
            self.confirmed = pass.end;
        }
        Ok(None)
    }

    /// The integers that [`confirm`](Self::confirm) has found, at these positions.
    pub fn numerators(&self, positions: impl Iterator<Item = usize>) -> Interruptible<Vec<Int>> {
        let (denominator, count) = self.guess.as_ref().expect("the guess is confirmed");
        let base = Base::new(&self.batches[..*count], denominator)?;
        let modulus: Int = base.primes.iter().map(|&prime| Int::from(prime)).product();
        spend(base.primes.len() * (5 + words(&modulus) / 2))?;
        let cofactors =
            base.primes.iter().map(|&prime| &modulus / prime).chain([-&modulus]).collect_vec();
        let mut sum = Sum::default();
        let numerator = |at| {
            let digits = base.digits(at);
            spend(digits.len() * (1 + words(&modulus) / 10))?;
            cofactors.iter().zip(digits).for_each(|(a, b)| sum.add_product(&b.into(), a));
            Ok(sum.take())
        };
        positions.map(numerator).collect()
    }
}

fn include_lanes(
    value: &mut Reconstruction,
    primes: &Primes,
    residues: Lanes,
) -> Interruptible<()> {
    (0..LANES).try_for_each(|at| {
        let (field, residue) = primes.lane(at, &[residues]);
        value.include(field, &residue)
    })
}

/// Primes with the product `M`. A numerator is `∑ yᵢ · M / pᵢ - k · M`, with `k` nearest to `∑ yᵢ / pᵢ`. Rounding errors in
/// that sum still leave it below `M` in magnitude.
struct Base<'a> {
    batches: &'a [Batch],
    primes: Vec<u32>,
    reciprocals: Vec<f64>,
    /// What turns a residue into its `yᵢ`.
    factors: Vec<Lanes>,
}

impl<'a> Base<'a> {
    fn new(batches: &'a [Batch], denominator: &Int) -> Interruptible<Base<'a>> {
        let all = batches.iter().flat_map(|batch| batch.primes.primes()).collect_vec();
        let factor = |Batch { primes, .. }: &Batch| {
            spend(all.len())?;
            let cofactor = all.iter().fold(primes.one(), |product, &prime| {
                let others = primes.primes().map(|own| if own == prime { 1 } else { prime });
                primes.mul(product, primes.residues(others))
            });
            let inverse = primes.invert(cofactor).expect("the primes are distinct");
            Ok(primes.values(primes.mul(inverse, primes.reduce_all([denominator])[0])))
        };
        let factors = batches.iter().map(factor).collect::<Interruptible<_>>()?;
        let reciprocals = all.iter().map(|&prime| f64::from(prime).recip()).collect();
        Ok(Base { batches, primes: all, reciprocals, factors })
    }

    /// The `yᵢ` and `k`, or nothing for zero.
    fn digits(&self, at: usize) -> Vec<u32> {
        charge(2 + self.batches.len());
        if self.batches.iter().all(|batch| batch.residues[at] == ZEROS) {
            return Vec::new();
        }
        let (mut digits, mut sums) = (Vec::with_capacity(self.primes.len() + 1), [0.0; LANES]);
        let reciprocals = self.reciprocals.as_chunks::<LANES>().0;
        for ((batch, &factor), reciprocals) in
            self.batches.iter().zip(&self.factors).zip(reciprocals)
        {
            let own = batch.primes.mul(batch.residues[at], factor);
            sums = array::from_fn(|at| sums[at] + f64::from(own[at] as i32) * reciprocals[at]);
            digits.extend(own);
        }
        digits.push((sums.iter().sum::<f64>() + 0.5) as u32);
        digits
    }

    /// Each `M / pᵢ`, and `-M`, modulo other primes.
    fn cofactors(&self, other: &Primes) -> Interruptible<Vec<Lanes>> {
        spend(2 * self.primes.len())?;
        let primes = self.primes.iter().map(|&prime| other.residues([prime; LANES])).collect_vec();
        let (mut table, mut before, mut after) = (Vec::new(), other.one(), other.one());
        for &prime in &primes {
            table.push(before);
            before = other.mul(before, prime);
        }
        for (entry, &prime) in table.iter_mut().zip(&primes).rev() {
            (*entry, after) = (other.mul(*entry, after), other.mul(after, prime));
        }
        table.push(other.neg(before));
        Ok(table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Rat;

    #[test]
    fn fractions_come_back_from_their_residues() {
        let mut rng = fastrand::Rng::with_seed(2);
        for round in 0..40 {
            let mut number = |length| (0..length).fold(Int::ONE, |x, _| (x << 64) + rng.i64(..));
            let denominator = number(round % 13);
            let mut parts = (0..80)
                .map(|at| [number(at % 9) * (at % 3 - 1), denominator.clone()])
                .collect_vec();
            // Each of these factors escapes a random combination now and then.
            parts.extend((23..60).map(|factor| [Int::ONE, factor.into()]));
            let mut fractions = Fractions::default();
            while fractions.guess().unwrap().is_none() || !fractions.confirm().unwrap() {
                let primes = Primes::batch(fractions.count()).unwrap();
                let residue = |pair: &[Int; 2]| {
                    let pair = primes.reduce_all(pair);
                    primes.mul(pair[0], primes.invert(pair[1]).unwrap())
                };
                fractions.include(primes, parts.iter().map(residue).collect()).unwrap();
            }
            let size = fractions.guess().unwrap().unwrap();
            for (found, [above, below]) in
                fractions.numerators(0..parts.len()).unwrap().into_iter().zip(parts)
            {
                assert!(bits(&found) <= size.bits);
                assert_eq!(
                    Rat::from_parts_signed(found, size.denominator.clone()),
                    Rat::from_parts_signed(above, below)
                );
            }
        }
    }
}

//! Computing modulo eight primes at once. They all take the same steps, so even sparse rows fill a vector register.

use std::array;
use std::cell::RefCell;

use itertools::Itertools;

use super::vector::{Instructions, LANES, Lanes, Moduli, Portable, Sums, Vector, vectorised};
use super::{Field, Residue};
use crate::algebra::Int;
use crate::algebra::number::words;
use crate::budget::{Interruptible, Stop, charge, spend};

pub const ZEROS: Lanes = [0; LANES];
const NO_SUMS: Sums = [0; LANES];

/// The primes descend from here to half of it. Below 2²⁸, so many products fit into a word on top of a folded sum.
const PRIME_LIMIT: u32 = 0x0fd3_9a5d;
const LAZY_PRODUCTS: usize = 224;
/// The same for the words of an integer, each of which gives two products of 60 bits.
const LAZY_WORDS: usize = 7;
/// So many products of eight residues are one unit of work.
const PRODUCTS_PER_WORK: usize = 12;

thread_local! {
    static BATCHES: RefCell<Vec<Primes>> = const { RefCell::new(Vec::new()) };
}

/// A batch of eight primes.
#[derive(Clone, Copy, Debug)]
pub struct Primes {
    moduli: Moduli,
    /// The residues of 2³².
    radix: Lanes,
    instructions: Instructions,
}

impl Primes {
    /// Batches of different numbers share no prime.
    pub fn batch(number: usize) -> Interruptible<Primes> {
        BATCHES.with_borrow_mut(|known| {
            while known.len() <= number {
                let last = known.last().map_or(PRIME_LIMIT, |last| last.primes()[LANES - 1]);
                let candidates = (PRIME_LIMIT / 2..last).rev().filter(|odd| odd % 2 == 1);
                let mut primes = candidates.filter(|&odd| Field::new(odd.into()).is_prime());
                known.push(Primes::new(primes.next_array().ok_or(Stop::Size)?));
            }
            Ok(known[number])
        })
    }

    fn new(primes: Lanes) -> Primes {
        let inverse = |prime: u32| {
            (0..4).fold(prime, |x, _| x.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(x))))
        };
        let power = |bits: u32| primes.map(|prime| ((1u128 << bits) % u128::from(prime)) as u32);
        let inverses = primes.map(|prime| inverse(prime).wrapping_neg());
        let moduli = Moduli { primes, inverses, one: power(32) };
        Primes { moduli, radix: power(64), instructions: Instructions::best() }
    }

    pub fn primes(&self) -> Lanes {
        self.moduli.primes
    }

    pub fn one(&self) -> Lanes {
        self.moduli.one
    }

    /// The residues of any numbers, one for each prime.
    pub fn residues(&self, values: Lanes) -> Lanes {
        self.mul(values, self.radix)
    }

    /// The least numbers that have these residues.
    pub fn values(&self, residues: Lanes) -> Lanes {
        self.mul(residues, [1; LANES])
    }

    /// The field of one prime, and the residues in it.
    pub fn lane(&self, at: usize, residues: &[Lanes]) -> (Field, Vec<Residue>) {
        let field = Field::new(self.primes()[at].into());
        charge(5 + residues.len());
        (field, residues.iter().map(|&x| field.residue(self.values(x)[at].into())).collect())
    }

    pub fn random(&self, rng: &mut fastrand::Rng) -> Lanes {
        self.primes().map(|prime| rng.u32(..prime))
    }

    #[inline]
    pub fn add(&self, a: Lanes, b: Lanes) -> Lanes {
        let primes = self.primes();
        array::from_fn(|at| (a[at] + b[at]).min((a[at] + b[at]).wrapping_sub(primes[at])))
    }

    #[inline]
    pub fn sub(&self, a: Lanes, b: Lanes) -> Lanes {
        self.add(a, array::from_fn(|at| self.moduli.primes[at] - b[at]))
    }

    #[inline]
    pub fn neg(&self, a: Lanes) -> Lanes {
        self.sub(ZEROS, a)
    }

    #[inline]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        vectorised!(self.instructions, |vector| self.mul_by(vector, a, b))
    }

    #[inline(always)]
    fn mul_by(&self, vector: impl Vector, a: Lanes, b: Lanes) -> Lanes {
        vector.reduce(vector.add_product(NO_SUMS, a, b), &self.moduli)
    }

    /// By Fermat's theorem. `None` if one of the residues is zero.
    pub fn invert(&self, a: Lanes) -> Option<Lanes> {
        charge(30);
        let (mut power, mut square) = (self.one(), a);
        for bit in 0..=PRIME_LIMIT.ilog2() {
            let is_set = |at: usize| (self.primes()[at] - 2) >> bit & 1 == 1;
            let factor = array::from_fn(|at| if is_set(at) { square[at] } else { self.one()[at] });
            (power, square) = (self.mul(power, factor), self.mul(square, square));
        }
        (!a.contains(&0)).then_some(power)
    }

    pub fn scale(&self, values: &mut [Lanes], factor: Lanes) {
        charge(1 + values.len() / 6);
        vectorised!(self.instructions, |vector| for value in values {
            *value = self.mul_by(vector, *value, factor);
        })
    }

    /// `other` may be the shorter one.
    pub fn add_multiple(&self, values: &mut [Lanes], factor: Lanes, other: &[Lanes]) {
        debug_assert!(other.len() <= values.len());
        charge(1 + other.len() / 5);
        vectorised!(self.instructions, |vector| for (value, &other) in values.iter_mut().zip(other)
        {
            *value = self.add(*value, self.mul_by(vector, other, factor));
        })
    }

    /// `∑ a[i] · b(c[i])`, as far as both lists go.
    #[inline(always)]
    fn sum_products<T>(&self, a: &[Lanes], c: &[T], b: impl Fn(&T) -> Lanes) -> Lanes {
        charge(1 + a.len().min(c.len()) / PRODUCTS_PER_WORK);
        vectorised!(self.instructions, |vector| {
            let mut sums = NO_SUMS;
            for (a, c) in a.chunks(LAZY_PRODUCTS).zip(c.chunks(LAZY_PRODUCTS)) {
                for (&a, c) in a.iter().zip(c) {
                    sums = vector.add_product(sums, a, b(c));
                }
                sums = vector.fold(sums, &self.moduli);
            }
            vector.reduce(sums, &self.moduli)
        })
    }

    /// `∑ a[i] · b[i]`, as far as both lists go.
    pub fn dot(&self, a: &[Lanes], b: &[Lanes]) -> Lanes {
        self.sum_products(a, b, |&b| b)
    }

    /// `∑ a[i] · b[positions[i]]`.
    pub fn sparse_dot(&self, a: &[Lanes], positions: &[u32], b: &[Lanes]) -> Lanes {
        self.sum_products(a, positions, |&at| b[at as usize])
    }

    /// The [`values`](Self::values) of `∑ a[i] · weights[i]`, for weights below 2²⁸.
    pub fn weighted_values(&self, a: &[Lanes], weights: &[u32]) -> Lanes {
        self.sum_products(a, weights, |&weight| [weight; LANES])
    }

    pub fn reduce_all<'a>(&self, values: impl IntoIterator<Item = &'a Int>) -> Vec<Lanes> {
        let mut powers = vec![self.radix];
        let reduce = |value: &Int| {
            while powers.len() < 2 * words(value) {
                charge(1);
                powers.push(self.mul(powers[powers.len() - 1], self.radix));
            }
            charge(2 + words(value) / 5);
            let (sign, words) = value.as_sign_words();
            let magnitude = vectorised!(self.instructions, |vector| {
                let mut sums = NO_SUMS;
                for (words, powers) in words.chunks(LAZY_WORDS).zip(powers.chunks(2 * LAZY_WORDS)) {
                    for (&word, &[low, high]) in words.iter().zip(powers.as_chunks().0) {
                        sums = vector.add_product(sums, low, [word as u32; LANES]);
                        sums = vector.add_product(sums, high, [(word >> 32) as u32; LANES]);
                    }
                    sums = vector.fold(sums, &self.moduli);
                }
                vector.reduce(sums, &self.moduli)
            });
            if sign == dashu_base::Sign::Negative { self.neg(magnitude) } else { magnitude }
        };
        values.into_iter().map(reduce).collect()
    }

    /// Coefficient `k` of a product, whose second factor is given from its leading coefficient on.
    fn convolve(&self, a: &[Lanes], reversed: &[Lanes], k: usize) -> Interruptible<Lanes> {
        spend(0)?;
        let start = (k + 1).saturating_sub(reversed.len());
        Ok(self.dot(&a[start.min(a.len())..], &reversed[reversed.len() + start - k - 1..]))
    }

    /// Polynomials have their constant first, and at least that.
    pub fn product(&self, a: &[Lanes], b: &[Lanes]) -> Interruptible<Vec<Lanes>> {
        let reversed = b.iter().rev().copied().collect_vec();
        (0..a.len() + b.len() - 1).map(|k| self.convolve(a, &reversed, k)).collect()
    }

    /// The quotient and the remainder.
    pub fn divide(&self, a: &[Lanes], monic: &[Lanes]) -> Interruptible<[Vec<Lanes>; 2]> {
        let (degree, reversed) = (monic.len() - 1, monic.iter().rev().copied().collect_vec());
        let mut quotient = vec![ZEROS; a.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            quotient[k] = self.sub(a[k + degree], self.convolve(&quotient, &reversed, k + degree)?);
        }
        let rest = |(k, &own)| Ok(self.sub(own, self.convolve(&quotient, &reversed, k)?));
        let remainder =
            a.iter().enumerate().take(degree).map(rest).collect::<Interruptible<_>>()?;
        Ok([quotient, remainder])
    }
}

/// A dense row to which multiples of others are added. An entry is reduced only when it is read.
pub struct Accumulator<'a> {
    primes: &'a Primes,
    sums: Vec<Sums>,
    /// The rows that were added since all sums were folded.
    added: usize,
}

impl<'a> Accumulator<'a> {
    pub fn new(primes: &'a Primes, width: usize) -> Accumulator<'a> {
        charge(2 + width / 4);
        Accumulator { primes, sums: vec![NO_SUMS; width], added: 0 }
    }

    fn make_room(&mut self, length: usize) {
        charge(1 + length / (PRODUCTS_PER_WORK / 2));
        if self.added == LAZY_PRODUCTS {
            self.added = 0;
            charge(self.sums.len() / 8);
            vectorised!(self.primes.instructions, |vector| for sums in &mut self.sums {
                *sums = vector.fold(*sums, &self.primes.moduli);
            })
        }
        self.added += 1;
    }

    /// The `columns` are distinct.
    pub fn add_sparse(&mut self, factor: Lanes, row: &[Lanes], columns: &[u32]) {
        self.make_room(row.len());
        let sums = &mut self.sums[..];
        vectorised!(self.primes.instructions, |vector| for (&entry, &at) in row.iter().zip(columns)
        {
            sums[at as usize] = vector.add_product(sums[at as usize], entry, factor);
        })
    }

    /// Adds the entries of `row` from the column `start` on.
    pub fn add_dense(&mut self, factor: Lanes, row: &[Lanes], start: usize) {
        self.make_room(row.len() - start);
        let pairs = self.sums[start..].iter_mut().zip(&row[start..]);
        vectorised!(self.primes.instructions, |vector| for (sums, &entry) in pairs {
            *sums = vector.add_product(*sums, entry, factor);
        })
    }

    /// Reads an entry and clears it.
    #[inline]
    pub fn take(&mut self, column: usize) -> Lanes {
        let (sums, moduli) = (&mut self.sums[column], &self.primes.moduli);
        if sums.iter().fold(0, |all, sum| all | sum) == 0 {
            return ZEROS;
        }
        vectorised!(self.primes.instructions, |vector| {
            vector.reduce(vector.fold(std::mem::take(sums), moduli), moduli)
        })
    }

    /// Clears all entries, and tells whether they were zero.
    pub fn clear(&mut self) -> bool {
        self.added = 0;
        (0..self.sums.len()).filter(|&column| self.take(column) != ZEROS).count() == 0
    }

    /// Reads all entries and clears them.
    pub fn take_all(&mut self) -> Vec<Lanes> {
        charge(2 + self.sums.len() / 3);
        self.added = 0;
        (0..self.sums.len()).map(|column| self.take(column)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kinds_of_instructions_agree_with_the_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for instructions in [Instructions::best(), Instructions::Portable] {
            let primes = Primes { instructions, ..Primes::batch(3).unwrap() };
            let expect = |residues: Lanes, value: &Int| {
                let least = |prime: u32| (value % i64::from(prime)).rem_euclid(prime.into()) as u32;
                assert_eq!(primes.values(residues), primes.primes().map(least));
            };
            let mut number = |length| (0..length).fold(Int::ZERO, |x, _| (x << 64) + rng.i64(..));
            let numbers = (0..600).map(|at| number(at % 40)).collect_vec();
            let residues = primes.reduce_all(&numbers);
            residues.iter().zip(&numbers).for_each(|(&own, number)| expect(own, number));
            expect(primes.dot(&residues, &residues), &numbers.iter().map(|x| x * x).sum());
            expect(primes.mul(primes.invert(residues[5]).unwrap(), residues[5]), &Int::ONE);

            // The greatest residues fill the sums soonest.
            let (greatest, mut row) =
                (primes.primes().map(|p| p - 1), Accumulator::new(&primes, 1));
            (0..1000).for_each(|_| row.add_dense(greatest, &[greatest], 0));
            let sum = primes.mul(primes.mul(greatest, greatest), primes.residues([1000; LANES]));
            assert_eq!([row.take(0), primes.dot(&[greatest; 1000], &[greatest; 1000])], [sum; 2]);
        }
    }
}

//! Integers from their residues, by the Chinese remainder theorem.

use dashu_base::{Abs, AbsOrd};

use super::{Field, Residue};
use crate::algebra::Int;
use crate::algebra::number::{bits, product_work, words};
use crate::budget::{Interruptible, spend};

/// A value that is this many bits shorter than the modulus is unlikely to be so by chance.
const SPARE_BITS: usize = 16;
/// The same for the two parts of a fraction, which has a chance at each step of Euclid's algorithm.
const SPARE_FRACTION_BITS: usize = 36;

/// The integers of least magnitude that have the residues included so far.
#[derive(Clone)]
pub struct Reconstruction {
    values: Vec<Int>,
    modulus: Int,
}

impl Default for Reconstruction {
    fn default() -> Self {
        Reconstruction { values: Vec::new(), modulus: Int::ONE }
    }
}

impl Reconstruction {
    /// Values that are new count as zero modulo the earlier primes.
    pub fn include(&mut self, field: Field, residues: &[Residue]) -> Interruptible<()> {
        self.values.resize(residues.len(), Int::ZERO);
        let inverse = field.invert(field.reduce_int(&self.modulus));
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let error = field.sub(residue, field.reduce_int(value));
            if error != 0 {
                spend(5 + words(&self.modulus) / 3)?;
                *value += &self.modulus * field.lift(field.mul(error, inverse));
            }
        }
        self.modulus *= field.prime();
        Ok(())
    }

    /// Whether more primes are unlikely to change the values. The caller must verify them.
    pub fn looks_complete(&self) -> bool {
        self.values.iter().all(|value| bits(value) + SPARE_BITS < self.modulus_bits())
    }

    pub fn modulus_bits(&self) -> usize {
        bits(&self.modulus)
    }

    pub fn values(&self) -> &[Int] {
        &self.values
    }

    /// A numerator and a positive denominator that are congruent to `factor` times the first value, and
    /// too short to be so by chance (Monagan's maximal quotient). The caller must verify them.
    pub fn fraction(&self, factor: &Int) -> Interruptible<Option<[Int; 2]>> {
        spend(3 * product_work(words(factor), words(&self.modulus)))?;
        // Each pair is a remainder, and what the value is multiplied by to give it.
        let mut pairs = [
            [self.modulus.clone(), Int::ZERO],
            [&self.values[0] * factor % &self.modulus, Int::ONE],
        ];
        loop {
            pairs.sort_by(|first, second| second[0].abs_cmp(&first[0]));
            let [[a, s], [b, t]] = &pairs;
            if bits(b) + bits(t) + SPARE_FRACTION_BITS < self.modulus_bits() {
                return Ok(Some([b * t.signum(), t.abs()]));
            } else if b.is_zero() || bits(a) < SPARE_FRACTION_BITS {
                return Ok(None);
            }
            spend(120 + words(&self.modulus) / 2)?;
            pairs = match lehmer_steps(a, b) {
                Some(rows) => rows.map(|[u, v]| [a * u + b * v, s * u + t * v]),
                None => {
                    let quotient = a / b;
                    [[b.clone(), t.clone()], [a - &quotient * b, s - quotient * t]]
                }
            };
        }
    }
}

/// The steps of Euclid's algorithm that the leading bits show, up to a large quotient, as a matrix. `None` if there are none.
fn lehmer_steps(a: &Int, b: &Int) -> Option<[[i64; 2]; 2]> {
    let leading =
        |value: &Int| i128::try_from(value >> bits(a).saturating_sub(126)).map_or(0, i128::abs);
    let (mut x, mut y) = (leading(a), leading(b));
    let sign = |value: &Int| if *value < Int::ZERO { -1 } else { 1 };
    let start = [[sign(a), 0], [0, sign(b)]];
    let mut rows = start;
    while y >> 66 > 0 && x >> (SPARE_FRACTION_BITS - 4) < y {
        let quotient = x / y;
        (x, y) = (y, x - quotient * y);
        rows = [rows[1], [0, 1].map(|at| rows[0][at] - quotient as i64 * rows[1][at])];
    }
    (rows != start).then_some(rows)
}

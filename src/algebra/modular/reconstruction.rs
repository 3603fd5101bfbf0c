//! Integers from their residues, by the Chinese remainder theorem.

use super::{Field, Residue};
use crate::algebra::Int;
use crate::algebra::number::{bits, words};
use crate::budget::{Interruptible, spend};

/// A value that is this many bits shorter than the modulus is unlikely to be so by chance.
const SPARE_BITS: usize = 16;

/// The integers of least magnitude that have the residues included so far.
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
}

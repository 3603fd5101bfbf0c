//! Keys that stand for monomials during a product or quotient: one word where they fit.

use std::hash::Hash;

use smallvec::SmallVec;

use super::{Monomial, Power};

/// An encoding of monomials that keeps their order.
pub trait Encoding {
    type Key: Clone + Ord + Hash;
    /// The work of multiplying two keys and looking up the result.
    const WORK: usize;

    fn encode(&self, monomial: &Monomial) -> Self::Key;
    fn decode(&self, key: &Self::Key) -> Monomial;
    fn multiply(a: &Self::Key, b: &Self::Key) -> Self::Key;
}

/// Exponents as the digits of a word, in a mixed radix.
pub struct Packing {
    /// Each variable, descending, with its greatest exponent and the value of its digit.
    digits: SmallVec<[(Power, u64); 8]>,
    size: u64,
}

impl Packing {
    /// A packing of the divisors of `bound`, if they fit.
    pub fn new(bound: &Monomial) -> Option<Packing> {
        let mut size = 1u64;
        let mut digits = SmallVec::new();
        for &power in bound.powers().iter().rev() {
            digits.push((power, size));
            size = size.checked_mul(u64::from(power.exponent) + 1)?;
        }
        digits.reverse();
        Some(Packing { digits, size })
    }

    /// All keys are below this.
    pub fn size(&self) -> u64 {
        self.size
    }
}

impl Encoding for Packing {
    type Key = u64;
    const WORK: usize = 0;

    fn encode(&self, monomial: &Monomial) -> u64 {
        let mut digits = self.digits.iter();
        let value = |power: &Power| {
            let digit = digits.find(|(bound, _)| bound.var == power.var);
            digit.map_or(0, |(_, unit)| unit * u64::from(power.exponent))
        };
        monomial.powers().iter().map(value).sum()
    }

    fn decode(&self, key: &u64) -> Monomial {
        let mut rest = *key;
        Monomial::from_descending(self.digits.iter().filter_map(|&(Power { var, .. }, unit)| {
            let exponent = if rest < unit { return None } else { (rest / unit) as u32 };
            rest %= unit;
            Some(Power { var, exponent })
        }))
    }

    #[inline]
    fn multiply(a: &u64, b: &u64) -> u64 {
        a + b
    }
}

/// Monomials as their own keys.
pub struct Unpacked;

impl Encoding for Unpacked {
    type Key = Monomial;
    const WORK: usize = 10;

    fn encode(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }

    fn decode(&self, key: &Monomial) -> Monomial {
        key.clone()
    }

    fn multiply(a: &Monomial, b: &Monomial) -> Monomial {
        a * b
    }
}

//! Prime fields in Montgomery's representation.

use std::cell::RefCell;

use crate::algebra::Int;
use crate::budget::charge;

/// An element `x` of a [`Field`], stored as `x · 2⁶⁴ mod p`.
pub type Residue = u64;

/// The large primes descend from here. It is below 2⁶⁰, so that [`LAZY_PRODUCTS`] products can
/// share a reduction, and far from a power of two, so that common constants have no small residues.
const LARGE_PRIME_LIMIT: u64 = 0x0fd3_9a5c_71e8_b647;
const LAZY_PRODUCTS: usize = 16;

thread_local! {
    static LARGE_PRIMES: RefCell<Vec<Field>> = const { RefCell::new(Vec::new()) };
}

/// The integers modulo an odd prime.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    prime: u64,
    /// The inverse of the prime modulo 2⁶⁴.
    inverse: u64,
    one: Residue,
    /// The residue of 2⁶⁴.
    radix: Residue,
}

impl Field {
    /// Every large prime has more bits than this.
    pub const LARGE_BITS: usize = 59;
    /// So many products of residues fit into two words.
    pub const SUMMED_PRODUCTS: usize = 256;

    pub(super) fn new(prime: u64) -> Field {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        let one = prime.wrapping_neg() % prime;
        let radix = (wide(one, one) % u128::from(prime)) as u64;
        Field { prime, inverse: (0..5).fold(prime, newton), one, radix }
    }

    /// The fields of the large primes, but for the first `skipped`.
    pub fn large_primes(skipped: usize) -> impl Iterator<Item = Field> {
        (skipped..).map(|index| {
            LARGE_PRIMES.with_borrow_mut(|known| {
                let mut candidate = known.last().map_or(LARGE_PRIME_LIMIT, |field| field.prime);
                while known.len() <= index {
                    candidate -= 2;
                    known.extend(Some(Field::new(candidate)).filter(|field| field.is_prime()));
                }
                known[index]
            })
        })
    }

    /// The fields of the odd primes from `start` on.
    pub fn small_primes(start: u32) -> impl Iterator<Item = Field> {
        let is_prime =
            |n: &u32| (3..).step_by(2).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
        (start | 1..).step_by(2).filter(is_prime).map(|prime| Field::new(prime.into()))
    }

    /// The Miller–Rabin test, with bases that make it exact below 3 · 10¹⁸.
    pub(super) fn is_prime(self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
            let first = self.pow(self.residue(base), self.prime >> twos);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.take(twos as usize).any(|x| x == self.neg(self.one))
        })
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub fn one(self) -> Residue {
        self.one
    }

    /// Divides a value below `p · 2⁶⁴` by 2⁶⁴.
    #[inline]
    fn reduce(self, value: u128) -> Residue {
        let multiple = wide((value as u64).wrapping_mul(self.inverse), self.prime);
        self.sub((value >> 64) as u64, (multiple >> 64) as u64)
    }

    /// The residue of a sum of products of residues.
    #[inline]
    pub fn reduce_sum(self, sum: u128) -> Residue {
        let high = self.mul((sum >> 64) as u64, self.one);
        self.reduce(u128::from(high) << 64 | u128::from(sum as u64))
    }

    #[inline]
    pub fn residue(self, value: u64) -> Residue {
        self.mul(value, self.radix)
    }

    pub fn reduce_int(self, value: &Int) -> Residue {
        let (sign, words) = value.as_sign_words();
        let step = |high, &word| self.add(self.mul(high, self.radix), self.residue(word));
        let magnitude = words.iter().rev().fold(0, step);
        charge(1 + words.len() / 2);
        if sign == dashu_base::Sign::Negative { self.neg(magnitude) } else { magnitude }
    }

    /// The representative of least magnitude.
    pub fn lift(self, x: Residue) -> i64 {
        let value = self.reduce(x.into());
        if value > self.prime / 2 { value as i64 - self.prime as i64 } else { value as i64 }
    }

    pub fn random(self, rng: &mut fastrand::Rng) -> Residue {
        rng.u64(..self.prime)
    }

    #[inline]
    pub fn add(self, a: Residue, b: Residue) -> Residue {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(self, a: Residue, b: Residue) -> Residue {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn neg(self, a: Residue) -> Residue {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(self, a: Residue, b: Residue) -> Residue {
        self.reduce(wide(a, b))
    }

    /// The sum of a few products, with one reduction.
    #[inline]
    pub fn combine<const N: usize>(self, pairs: [(Residue, Residue); N]) -> Residue {
        const { assert!(N <= LAZY_PRODUCTS) };
        self.reduce(pairs.into_iter().map(|(a, b)| wide(a, b)).sum())
    }

    /// `∑ a[i] · b[i]`, where `b` may be the longer one.
    #[inline]
    pub fn dot(self, a: &[Residue], b: &[Residue]) -> Residue {
        self.sum_products(a.iter().zip(b))
    }

    /// Coefficient `k` of the product of two polynomials.
    #[inline]
    pub fn convolve(self, a: &[Residue], b: &[Residue], k: usize) -> Residue {
        self.sum_products(crate::algebra::dense::diagonal(a, b, k))
    }

    #[inline]
    fn sum_products<'a>(
        self,
        pairs: impl ExactSizeIterator<Item = (&'a Residue, &'a Residue)>,
    ) -> Residue {
        match pairs.len() {
            0..=LAZY_PRODUCTS => self.reduce(pairs.map(|(&a, &b)| wide(a, b)).sum()),
            17..=Field::SUMMED_PRODUCTS => self.reduce_sum(pairs.map(|(&a, &b)| wide(a, b)).sum()),
            _ => pairs.fold(0, |sum, (&a, &b)| self.add(sum, self.mul(a, b))),
        }
    }

    #[inline]
    pub fn pow(self, base: Residue, exponent: u64) -> Residue {
        let Some(top) = exponent.checked_ilog2() else { return self.one };
        (0..top).rev().fold(base, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The inverse of a non-zero element.
    pub fn invert(self, x: Residue) -> Residue {
        if x == self.one {
            return x;
        }
        charge(self.prime.ilog2() as usize / 2);
        let (mut a, mut b) = (self.prime, self.reduce(x.into()));
        let (mut s, mut t) = (0i64, 1i64);
        while b > 1 {
            (s, t) = (t, s - (a / b) as i64 * t);
            (a, b) = (b, a % b);
        }
        self.residue(if t < 0 { t + self.prime as i64 } else { t } as u64)
    }

    /// Inverts non-zero elements at the price of one inversion.
    pub fn invert_all(self, values: &mut [Residue]) {
        let mut product = self.one;
        let step = |&value: &Residue| {
            let next = self.mul(product, value);
            std::mem::replace(&mut product, next)
        };
        let prefixes: Vec<Residue> = values.iter().map(step).collect();
        let mut inverse = self.invert(product);
        for (value, prefix) in values.iter_mut().zip(prefixes).rev() {
            (*value, inverse) = (self.mul(inverse, prefix), self.mul(inverse, *value));
        }
        charge(values.len());
    }

    /// The first `count` powers of `base`, from one.
    pub fn powers(self, base: Residue, count: usize) -> Vec<Residue> {
        charge(3 + count / 3);
        std::iter::successors(Some(self.one), |&x| Some(self.mul(x, base))).take(count).collect()
    }
}

#[inline]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

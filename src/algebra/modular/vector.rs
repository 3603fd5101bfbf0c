//! The three operations on eight residues at once that [`Primes`](super::Primes) rests on, with and without AVX2.

use std::array;

pub const LANES: usize = 8;

/// One residue for each of eight primes, stored as `x · 2³² mod p`.
pub type Lanes = [u32; LANES];

/// Sums of products of residues. Their order is the affair of the [`Vector`] that made them.
pub type Sums = [u64; LANES];

/// What Montgomery's reduction needs to know of the primes, which are below 2²⁸.
#[derive(Clone, Copy, Debug)]
pub struct Moduli {
    pub primes: Lanes,
    /// `-1 / p mod 2³²`.
    pub inverses: Lanes,
    /// `2³² mod p`.
    pub one: Lanes,
}

pub trait Vector: Copy {
    fn add_product(self, sums: Sums, a: Lanes, b: Lanes) -> Sums;
    /// Congruent sums below `p · 2³²`.
    fn fold(self, sums: Sums, moduli: &Moduli) -> Sums;
    /// The least residues of `sums / 2³²`, for sums below `p · 2³²`.
    fn reduce(self, sums: Sums, moduli: &Moduli) -> Lanes;
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Vector for Portable {
    #[inline(always)]
    fn add_product(self, sums: Sums, a: Lanes, b: Lanes) -> Sums {
        array::from_fn(|at| sums[at] + u64::from(a[at]) * u64::from(b[at]))
    }

    #[inline(always)]
    fn fold(self, sums: Sums, moduli: &Moduli) -> Sums {
        let low = sums.map(|sum| u64::from(sum as u32));
        self.add_product(low, sums.map(|sum| (sum >> 32) as u32), moduli.one)
    }

    #[inline(always)]
    fn reduce(self, sums: Sums, moduli: &Moduli) -> Lanes {
        let factors = array::from_fn(|at| (sums[at] as u32).wrapping_mul(moduli.inverses[at]));
        let high = self.add_product(sums, factors, moduli.primes).map(|sum| (sum >> 32) as u32);
        array::from_fn(|at| high[at].min(high[at].wrapping_sub(moduli.primes[at])))
    }
}

/// The sums of the even lanes come first.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::__m256i;

    use pulp::cast;
    use pulp::x86::V3;

    use super::{Lanes, Moduli, Sums, Vector};

    #[inline(always)]
    fn high(simd: V3, words: __m256i) -> __m256i {
        simd.avx2._mm256_srli_epi64::<32>(words)
    }

    /// Multiplies the low halves of the words.
    #[inline(always)]
    fn add_product(simd: V3, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        simd.avx2._mm256_add_epi64(sum, simd.avx2._mm256_mul_epu32(a, b))
    }

    #[inline(always)]
    fn fold(simd: V3, sum: __m256i, one: __m256i) -> __m256i {
        let low = simd.avx2._mm256_and_si256(sum, cast([u64::from(u32::MAX); 4]));
        add_product(simd, low, high(simd, sum), one)
    }

    /// Adds the multiples of the primes that clear the low halves.
    #[inline(always)]
    fn clear(simd: V3, sum: __m256i, primes: __m256i, inverses: __m256i) -> __m256i {
        add_product(simd, sum, simd.avx2._mm256_mul_epu32(sum, inverses), primes)
    }

    impl Vector for V3 {
        #[inline(always)]
        fn add_product(self, sums: Sums, a: Lanes, b: Lanes) -> Sums {
            let ([even, odd], a, b): ([__m256i; 2], _, _) = (cast(sums), cast(a), cast(b));
            cast([
                add_product(self, even, a, b),
                add_product(self, odd, high(self, a), high(self, b)),
            ])
        }

        #[inline(always)]
        fn fold(self, sums: Sums, moduli: &Moduli) -> Sums {
            let ([even, odd], one): ([__m256i; 2], _) = (cast(sums), cast(moduli.one));
            cast([fold(self, even, one), fold(self, odd, high(self, one))])
        }

        #[inline(always)]
        fn reduce(self, sums: Sums, moduli: &Moduli) -> Lanes {
            let [even, odd]: [__m256i; 2] = cast(sums);
            let (primes, inverses) = (cast(moduli.primes), cast(moduli.inverses));
            let even = high(self, clear(self, even, primes, inverses));
            let odd = clear(self, odd, high(self, primes), high(self, inverses));
            let both = self.avx2._mm256_or_si256(even, odd);
            cast(self.avx2._mm256_min_epu32(both, self.avx2._mm256_sub_epi32(both, primes)))
        }
    }
}

/// The instructions that are used.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    Portable,
}

impl Instructions {
    pub fn best() -> Instructions {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            return Instructions::Avx2(simd);
        }
        Instructions::Portable
    }
}

/// Gives a closure the kind `FnOnce`. Any other is called through a shim, which only link-time optimisation inlines.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn called_once<T, F: FnOnce() -> T>(task: F) -> F {
    task
}

/// Compiles `body` once for each kind of instructions. Only what is inlined into it gets them.
macro_rules! vectorised {
    ($instructions:expr, |$vector:ident| $body:expr) => {
        match $instructions {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2($vector) => {
                $vector.vectorize($crate::algebra::modular::vector::called_once(
                    #[inline(always)]
                    || $body,
                ))
            }
            Instructions::Portable => {
                let $vector = Portable;
                $body
            }
        }
    };
}
pub(super) use vectorised;

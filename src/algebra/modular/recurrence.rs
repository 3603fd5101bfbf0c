//! The least linear recurrence of a sequence, modulo a batch of primes.

use super::primes::{Primes, ZEROS};
use super::vector::Lanes;
use crate::budget::Interruptible;

pub struct Recurrence {
    /// Monic.
    pub minimal: Vec<Lanes>,
    /// The inverse of the numerator of `∑ sₖ / Tᵏ⁺¹`, modulo its denominator `minimal`.
    pub inverse: Vec<Lanes>,
}

impl Recurrence {
    /// For the values of a random functional at the powers of something, whose degree is at most `bound`. The minimal
    /// polynomial is the last of their orthogonal polynomials, which Chebyshev's algorithm gives. By bad luck it is an
    /// earlier one, or `None` if the primes disagree.
    pub fn of(
        primes: &Primes,
        bound: usize,
        mut next_moment: impl FnMut() -> Interruptible<Lanes>,
    ) -> Interruptible<Option<Recurrence>> {
        // `inverse` is the polynomial before `minimal` over its norm, and `mean` its next moment.
        let (mut minimal, mut inverse, mut mean) = (vec![primes.one()], Vec::new(), ZEROS);
        let mut moments = Vec::new();
        for degree in 0..bound {
            moments.extend([next_moment()?, next_moment()?]);
            let norm = primes.dot(&minimal, &moments[degree..]);
            if norm == ZEROS {
                break;
            }
            let Some(reciprocal) = primes.invert(norm) else { return Ok(None) };
            let next_mean = primes.mul(primes.dot(&minimal, &moments[degree + 1..]), reciprocal);
            let mut next = [&[ZEROS], &minimal[..]].concat();
            primes.add_multiple(&mut next, primes.sub(mean, next_mean), &minimal);
            primes.add_multiple(&mut next, primes.neg(norm), &inverse);
            primes.scale(&mut minimal, reciprocal);
            (inverse, minimal, mean) = (minimal, next, next_mean);
        }
        Ok(Some(Recurrence { minimal, inverse }))
    }

    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    /// Modulo the first prime.
    pub fn is_square_free(&self, primes: &Primes) -> Interruptible<bool> {
        let (field, poly) = primes.lane(0, &self.minimal);
        Ok(field.gcd(field.derivative(&poly), poly)?.len() == 1)
    }
}

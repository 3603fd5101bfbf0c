//! Hensel lifting of a factorisation from a prime to a power of it.

use itertools::Itertools;

use crate::algebra::Int;
use crate::algebra::dense::{Dense, diagonal};
use crate::algebra::modular::{Field, Residue};
use crate::algebra::number::{product_work, words};
use crate::algebra::sum::Sum;
use crate::budget::{Interruptible, charge, spend};

/// Powers of a prime, each of which divides the square of the one before.
pub struct Ladder {
    field: Field,
    moduli: Vec<Int>,
}

impl Ladder {
    /// A ladder whose top has more than `bits` bits.
    pub fn new(field: Field, bits: usize) -> Ladder {
        let top = (bits as f64 / (field.prime() as f64).log2()) as usize + 2;
        let exponents = std::iter::successors(Some(top), |&e| (e > 1).then(|| e.div_ceil(2)));
        let mut moduli = exponents.map(|e| Int::from(field.prime()).pow(e)).collect_vec();
        moduli.reverse();
        Ladder { field, moduli }
    }

    pub fn modulus(&self) -> &Int {
        &self.moduli[self.moduli.len() - 1]
    }

    /// The monic factors of `poly` modulo the top, from its coprime monic `factors` modulo the prime.
    pub fn lift(&self, poly: &Dense, factors: &[Vec<Residue>]) -> Interruptible<Vec<Dense>> {
        let field = self.field;
        let mut inverse = Int::from(field.lift(field.invert(field.reduce_int(poly.leading()))));
        for modulus in &self.moduli[1..] {
            inverse = &inverse * (Int::from(2) - &inverse * poly.leading()) % modulus;
        }
        let lower = poly[..poly.degree()].iter().map(|c| c * &inverse % self.modulus());
        spend(2 * poly.len() * product_work(poly.max_words(), words(self.modulus())))?;
        let mut lifted = Vec::new();
        self.lift_monic(lower.chain([Int::ONE]).collect(), factors, &mut lifted)?;
        Ok(lifted)
    }

    fn lift_monic(
        &self,
        poly: Dense,
        factors: &[Vec<Residue>],
        lifted: &mut Vec<Dense>,
    ) -> Interruptible<()> {
        if factors.len() == 1 {
            lifted.push(poly);
            return Ok(());
        }
        let field = self.field;
        let (left, right) = factors.split_at(factors.len() / 2);
        let product = |part: &[Vec<Residue>]| {
            part.iter().fold(vec![field.one()], |product, factor| field.product(&product, factor))
        };
        let [g, h] = self.lift_pair(&poly, &product(left), &product(right))?;
        self.lift_monic(g, left, lifted)?;
        self.lift_monic(h, right, lifted)
    }

    /// Keeps `poly = g · h` and `s · g + t · h = 1` while the modulus climbs.
    fn lift_pair(&self, poly: &Dense, g: &[Residue], h: &[Residue]) -> Interruptible<[Dense; 2]> {
        let [s, t] = self.field.bezout(g, h)?.expect("the factors are coprime");
        let [mut g, mut h, mut s, mut t] = [g, h, &s, &t].map(|p| self.field.lift_all(p));
        for (old, new) in self.moduli.iter().tuple_windows() {
            let step = Step { old, gain: new / old };
            let (low_g, low_h) = (g.clone(), h.clone());
            let error = step.digits(&poly.sub(&g.mul(&h)?));
            g = step.correct(&g, &error, &t, &low_g)?;
            h = step.correct(&h, &error, &s, &low_h)?;
            if new != self.modulus() {
                let error = step.digits(&Dense::one().sub(&s.mul(&g)?).sub(&t.mul(&h)?));
                s = step.correct(&s, &error, &s, &low_h)?;
                t = step.correct(&t, &error, &t, &low_g)?;
            }
        }
        Ok([g, h])
    }
}

/// The step from the modulus `old` to `old · gain`.
struct Step<'a> {
    old: &'a Int,
    gain: Int,
}

impl Step<'_> {
    /// `error / old mod gain`.
    fn digits(&self, error: &Dense) -> Dense {
        charge(2 * error.len() * product_work(error.max_words(), words(self.old)));
        error.iter().map(|coefficient| coefficient / self.old % &self.gain).collect()
    }

    /// `value + old · (error · cofactor mod (monic, gain))`.
    fn correct(
        &self,
        value: &Dense,
        error: &Dense,
        cofactor: &Dense,
        monic: &Dense,
    ) -> Interruptible<Dense> {
        let error = self.remainder(error, monic)?;
        let correction = self.remainder(&error.mul(cofactor)?, monic)?;
        let mut corrected = value.to_vec();
        corrected.resize(value.len().max(correction.len()), Int::ZERO);
        corrected.iter_mut().zip(correction.iter()).for_each(|(x, digit)| *x += digit * self.old);
        Ok(Dense::new(corrected))
    }

    fn remainder(&self, poly: &Dense, monic: &Dense) -> Interruptible<Dense> {
        let degree = monic.degree();
        let work = product_work(words(self.old), words(self.old));
        let mut quotient = vec![Int::ZERO; poly.len().saturating_sub(degree)];
        let mut remainder = vec![Int::ZERO; degree.min(poly.len())];
        let mut sum = Sum::default();
        for k in (0..poly.len()).rev() {
            let pairs = diagonal(&quotient, monic, k);
            spend((4 + pairs.len()) * work)?;
            pairs.for_each(|(a, b)| sum.sub_product(a, b));
            let slot = if k >= degree { &mut quotient[k - degree] } else { &mut remainder[k] };
            *slot = (sum.take() + &poly[k]) % &self.gain;
        }
        Ok(Dense::new(remainder))
    }
}

//! Polynomials in one variable over a prime field: residues, constant first, the last one not zero.

use super::{Field, Residue};
use crate::algebra::Int;
use crate::algebra::dense::Dense;
use crate::budget::{Interruptible, charge, spend};

pub fn trimmed(mut poly: Vec<Residue>) -> Vec<Residue> {
    while poly.last() == Some(&0) {
        poly.pop();
    }
    poly
}

/// A longer quotient is taken in pieces, between which a stop can come.
const QUOTIENT_PIECE: usize = 512;

impl Field {
    pub fn reduce_all(self, poly: &[Int]) -> Vec<Residue> {
        trimmed(poly.iter().map(|coefficient| self.reduce_int(coefficient)).collect())
    }

    pub fn lift_all(self, poly: &[Residue]) -> Dense {
        poly.iter().map(|&x| self.lift(x).into()).collect()
    }

    pub fn scale(self, poly: &mut [Residue], factor: Residue) {
        charge(poly.len() / 6);
        poly.iter_mut().for_each(|x| *x = self.mul(*x, factor));
    }

    pub fn monic(self, mut poly: Vec<Residue>) -> Vec<Residue> {
        match poly[..] {
            [] => {}
            [_] => poly[0] = self.one(),
            [.., leading] => self.scale(&mut poly, self.invert(leading)),
        }
        poly
    }

    pub fn derivative(self, poly: &[Residue]) -> Vec<Residue> {
        trimmed(poly.iter().zip(0..).skip(1).map(|(&x, i)| self.mul(x, self.residue(i))).collect())
    }

    pub fn difference(self, a: &[Residue], b: &[Residue]) -> Vec<Residue> {
        let mut difference = a.to_vec();
        difference.resize(a.len().max(b.len()), 0);
        difference.iter_mut().zip(b).for_each(|(x, &y)| *x = self.sub(*x, y));
        trimmed(difference)
    }

    pub fn product(self, a: &[Residue], b: &[Residue]) -> Vec<Residue> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        charge(3 + (a.len() + 6) * (b.len() + 6) / 14);
        (0..a.len() + b.len() - 1).map(|k| self.convolve(a, b, k)).collect()
    }

    /// Multiplies by `x - root`.
    pub fn add_root(self, poly: &mut Vec<Residue>, root: Residue) {
        charge(poly.len() / 5);
        let mut below = 0;
        for x in poly.iter_mut() {
            (*x, below) = (self.sub(below, self.mul(*x, root)), *x);
        }
        poly.push(below);
    }

    /// Replaces `x` by `x + offset`.
    pub fn shift(self, poly: &mut [Residue], offset: Residue) {
        charge(poly.len() * poly.len() / 10);
        for start in (1..poly.len()).rev() {
            for i in start..poly.len() {
                poly[i - 1] = self.add(poly[i - 1], self.mul(poly[i], offset));
            }
        }
    }

    pub fn quotient(self, a: &[Residue], b: &[Residue]) -> Vec<Residue> {
        let degree = b.len() - 1;
        let mut quotient = vec![0; a.len().saturating_sub(degree)];
        charge(3 + quotient.len() * (20 + degree.min(quotient.len() / 2)) / 14);
        let inverse = self.invert(b[degree]);
        for k in (0..quotient.len()).rev() {
            let rest = self.sub(a[k + degree], self.convolve(&quotient, b, k + degree));
            quotient[k] = if inverse == self.one() { rest } else { self.mul(rest, inverse) };
        }
        quotient
    }

    pub fn remainder(self, mut a: Vec<Residue>, b: &[Residue]) -> Vec<Residue> {
        if a.len() >= b.len() {
            let quotient = self.quotient(&a, b);
            a.truncate(b.len() - 1);
            charge(a.len() * (6 + quotient.len().min(a.len() / 2)) / 14);
            for (k, x) in a.iter_mut().enumerate() {
                *x = self.sub(*x, self.convolve(&quotient, b, k));
            }
        }
        trimmed(a)
    }

    pub fn product_modulo(self, a: &[Residue], b: &[Residue], modulus: &[Residue]) -> Vec<Residue> {
        self.remainder(self.product(a, b), modulus)
    }

    pub fn power_modulo(
        self,
        base: &[Residue],
        exponent: u64,
        modulus: &[Residue],
    ) -> Interruptible<Vec<Residue>> {
        let mut power = self.remainder(base.to_vec(), modulus);
        for bit in (0..exponent.ilog2()).rev() {
            spend(1)?;
            power = self.product_modulo(&power, &power, modulus);
            if exponent >> bit & 1 == 1 {
                power = self.product_modulo(&power, base, modulus);
            }
        }
        Ok(power)
    }

    /// Replaces `a` by its remainder times the returned factor, which spares an inversion.
    /// Afterwards `a` is one shorter than `b`, and may end in zeros.
    #[inline]
    fn scaled_remainder(self, a: &mut Vec<Residue>, b: &[Residue]) -> Residue {
        let n = b.len() - 1;
        let leading = b[n];
        if a.len() == n + 2 && n > 0 {
            let square = self.mul(leading, leading);
            let high = self.neg(self.mul(a[n + 1], leading));
            let low = self.combine([(a[n + 1], b[n - 1]), (self.neg(a[n]), leading)]);
            a.truncate(n);
            let mut below = 0;
            for (x, &y) in a.iter_mut().zip(b) {
                *x = self.combine([(*x, square), (y, low), (below, high)]);
                below = y;
            }
            return square;
        }
        if a.len() > n + 6 {
            *a = self.remainder(std::mem::take(a), b);
            a.resize(n, 0);
        }
        let mut factor = self.one();
        while a.len() > n {
            let top = self.neg(a[a.len() - 1]);
            a.pop();
            let offset = a.len() - n;
            self.scale(&mut a[..offset], leading);
            for (x, &y) in a[offset..].iter_mut().zip(b) {
                *x = self.combine([(*x, leading), (y, top)]);
            }
            factor = self.mul(factor, leading);
        }
        factor
    }

    /// The monic gcd.
    pub fn gcd(self, mut a: Vec<Residue>, mut b: Vec<Residue>) -> Interruptible<Vec<Residue>> {
        while b.len() > 1 {
            spend(2 + b.len() / 4)?;
            while a.len() > b.len() + QUOTIENT_PIECE {
                let top = a.split_off(a.len() - b.len() - QUOTIENT_PIECE);
                a.extend(self.remainder(top, &b));
                spend(1)?;
            }
            self.scaled_remainder(&mut a, &b);
            (a, b) = (b, trimmed(a));
        }
        Ok(self.monic(if b.is_empty() { a } else { b }))
    }

    /// `(s, t)` of least degrees with `s · a + t · b = 1`, if `a` and `b` are coprime.
    pub fn bezout(self, a: &[Residue], b: &[Residue]) -> Interruptible<Option<[Vec<Residue>; 2]>> {
        let (mut r, mut next_r) = (a.to_vec(), b.to_vec());
        let (mut s, mut next_s) = (vec![self.one()], Vec::new());
        while !next_r.is_empty() {
            spend(10)?;
            let quotient = self.quotient(&r, &next_r);
            r = self.difference(&r, &self.product(&quotient, &next_r));
            s = self.difference(&s, &self.product(&quotient, &next_s));
            std::mem::swap(&mut r, &mut next_r);
            std::mem::swap(&mut s, &mut next_s);
        }
        let [unit] = r[..] else { return Ok(None) };
        self.scale(&mut s, self.invert(unit));
        let t = self.quotient(&self.difference(&[self.one()], &self.product(&s, a)), b);
        Ok(Some([s, t]))
    }

    /// The determinant of the Sylvester matrix as a fraction. The polynomials may end in zeros,
    /// `a` is not the shorter one, and both are used up.
    pub fn resultant<'a>(
        self,
        mut a: &'a mut Vec<Residue>,
        mut b: &'a mut Vec<Residue>,
    ) -> Interruptible<(Residue, Residue)> {
        // Each round lowers the degree of `b` by one, and divides by the factors of all earlier rounds.
        let (mut numerator, mut denominator, mut factors) = (self.one(), self.one(), self.one());
        while let [_, .., leading] = b[..] {
            spend(2 + b.len() / 4)?;
            denominator = self.mul(denominator, factors);
            let (m, n) = (a.len() - 1, b.len() - 1);
            if leading == 0 {
                numerator = self.mul(numerator, a[m]);
                b.pop();
                continue;
            }
            let factor = self.scaled_remainder(a, b);
            if m > n + 5 {
                numerator = self.mul(numerator, self.pow(leading, (m - n + 1) as u64));
            } else {
                factors = self.mul(factors, factor);
            }
            if m * n % 2 == 1 {
                numerator = self.neg(numerator);
            }
            std::mem::swap(&mut a, &mut b);
        }
        Ok((self.mul(numerator, self.pow(b[0], a.len() as u64 - 1)), denominator))
    }
}

//! A tower modulo a prime, which can prove roots irrational whatever their height.
//!
//! If all leading coefficients are units of this ring, the coordinates of the point are integral at
//! every place over the prime, so the ring maps to the residue field there. A rational coordinate
//! `x` maps into the prime field, and `xᵖ - x` is then no unit.

use crate::algebra::Poly;
use crate::algebra::modular::{Field, Residue};
use crate::algebra::tuning::{FIRST_TOWER_PRIME, TOWER_PRIMES};
use crate::budget::{Interruptible, spend};

/// The coefficients in the last variable, constant first, each an element of the ring before.
type Element = Vec<Residue>;

/// Whether some prime proves that the last unknown of a triangular system is irrational in every
/// solution. Each polynomial is given by its coefficients in its own variable.
pub fn excludes_rationals(system: &[Vec<Poly>]) -> Interruptible<bool> {
    for field in Field::small_primes(FIRST_TOWER_PRIME).take(TOWER_PRIMES) {
        let Some(ring) = ResidueRing::new(field, system)? else { continue };
        let last = &ring.variables[system.len() - 1];
        let mut moved = ring.pow(last, field.prime())?;
        ring.subtract(&mut moved, last);
        if ring.invert(ring.moduli.len(), &moved)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

struct ResidueRing {
    field: Field,
    /// The monic definitions of degree above one, without their leading coefficients.
    moduli: Vec<Vec<Element>>,
    variables: Vec<Element>,
    dimension: usize,
}

fn is_zero(element: &[Residue]) -> bool {
    element.iter().all(|&x| x == 0)
}

fn constant(value: Residue, dimension: usize) -> Element {
    let mut element = vec![0; dimension];
    element[0] = value;
    element
}

impl ResidueRing {
    fn new(field: Field, system: &[Vec<Poly>]) -> Interruptible<Option<ResidueRing>> {
        let mut ring =
            ResidueRing { field, moduli: Vec::new(), variables: Vec::new(), dimension: 1 };
        for definition in system {
            let (level, below) = (ring.moduli.len(), ring.dimension);
            let (leading, lower) = definition.split_last().expect("a definition is not zero");
            let Some(inverse) = ring.invert(level, &ring.value(leading)?)? else { return Ok(None) };
            let monic = lower.iter().map(|c| ring.mul(level, &ring.value(c)?, &inverse));
            let monic = monic.collect::<Interruptible<Vec<Element>>>()?;
            ring.dimension *= monic.len();
            spend(ring.dimension * system.len())?;
            let mut variable = vec![0; ring.dimension];
            if let [offset] = &monic[..] {
                ring.subtract(&mut variable, offset);
            } else {
                variable[below] = field.one();
                ring.variables.iter_mut().for_each(|earlier| earlier.resize(ring.dimension, 0));
                ring.moduli.push(monic);
            }
            ring.variables.push(variable);
        }
        Ok(Some(ring))
    }

    fn value(&self, poly: &Poly) -> Interruptible<Element> {
        let mut sum = vec![0; self.dimension];
        for term in poly.terms() {
            let negated = self.field.neg(self.field.reduce_int(&term.coefficient));
            let mut product = constant(negated, self.dimension);
            for power in term.monomial.powers() {
                let factor = self.pow(&self.variables[power.var.index()], power.exponent.into())?;
                product = self.mul(self.moduli.len(), &product, &factor)?;
            }
            self.subtract(&mut sum, &product);
        }
        Ok(sum)
    }

    fn subtract(&self, a: &mut [Residue], b: &[Residue]) {
        a.iter_mut().zip(b).for_each(|(x, &y)| *x = self.field.sub(*x, y));
    }

    fn pow(&self, base: &Element, exponent: u64) -> Interruptible<Element> {
        let level = self.moduli.len();
        (0..exponent.ilog2()).rev().try_fold(base.clone(), |power, bit| {
            let square = self.mul(level, &power, &power)?;
            if exponent >> bit & 1 == 1 { self.mul(level, &square, base) } else { Ok(square) }
        })
    }

    /// The product in the ring of the first `level` moduli.
    fn mul(&self, level: usize, a: &[Residue], b: &[Residue]) -> Interruptible<Element> {
        let mut negated = vec![0; a.len()];
        self.subtract_product(level, &mut negated, a, b)?;
        Ok(negated.into_iter().map(|x| self.field.neg(x)).collect())
    }

    fn subtract_product(
        &self,
        level: usize,
        target: &mut [Residue],
        a: &[Residue],
        b: &[Residue],
    ) -> Interruptible<()> {
        let Some(modulus) = self.moduli[..level].last() else {
            target[0] = self.field.sub(target[0], self.field.mul(a[0], b[0]));
            return Ok(());
        };
        spend(3 + modulus.len() * modulus.len())?;
        if is_zero(a) || is_zero(b) {
            return Ok(());
        }
        let width = modulus[0].len();
        let mut wide = vec![0; 2 * a.len() - width];
        wide[..a.len()].copy_from_slice(target);
        for (i, x) in a.chunks(width).enumerate() {
            for (slot, y) in wide[i * width..].chunks_mut(width).zip(b.chunks(width)) {
                self.subtract_product(level - 1, slot, x, y)?;
            }
        }
        for shift in (0..modulus.len() - 1).rev() {
            let (lower, top) = wide[shift * width..].split_at_mut(a.len());
            for (slot, y) in lower.chunks_mut(width).zip(modulus) {
                self.subtract_product(level - 1, slot, &top[..width], y)?;
            }
        }
        target.copy_from_slice(&wide[..a.len()]);
        Ok(())
    }

    /// Euclid's algorithm. `None` for what is no unit, and by chance for some units.
    fn invert(&self, level: usize, a: &[Residue]) -> Interruptible<Option<Element>> {
        let Some(modulus) = self.moduli[..level].last() else {
            return Ok((a[0] != 0).then(|| vec![self.field.invert(a[0])]));
        };
        let width = modulus[0].len();
        // Each remainder is congruent to its cofactor times `a`.
        let mut old = [modulus.concat(), constant(self.field.one(), width)].concat();
        let mut new = a.to_vec();
        let (mut old_cofactor, mut new_cofactor) =
            (vec![0; a.len()], constant(self.field.one(), a.len()));
        loop {
            let Some(top) = new.chunks(width).rposition(|c| !is_zero(c)) else { return Ok(None) };
            new.truncate((top + 1) * width);
            let Some(inverse) = self.invert(level - 1, &new[top * width..])? else {
                return Ok(None);
            };
            if top == 0 {
                let scaled = new_cofactor.chunks(width).map(|c| self.mul(level - 1, c, &inverse));
                return Ok(Some(scaled.collect::<Interruptible<Vec<_>>>()?.concat()));
            }
            while old.len() >= new.len() {
                let factor = self.mul(level - 1, &old[old.len() - width..], &inverse)?;
                let offset = old.len() - new.len();
                for (target, source) in [(&mut old, &new), (&mut old_cofactor, &new_cofactor)] {
                    for (slot, c) in target[offset..].chunks_mut(width).zip(source.chunks(width)) {
                        self.subtract_product(level - 1, slot, &factor, c)?;
                    }
                }
                old.truncate(old.len() - width);
            }
            std::mem::swap(&mut old, &mut new);
            std::mem::swap(&mut old_cofactor, &mut new_cofactor);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Var;
    use crate::algebra::tests::poly;

    fn excludes(system: &[&str]) -> bool {
        let split = |(index, text): (usize, &&str)| poly(text).coefficients(Var::new(index));
        excludes_rationals(&system.iter().enumerate().map(split).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn one_rational_solution_prevents_the_proof() {
        assert!(excludes(&["x^2 - 2", "y^2 - 3", "z^2 - 5", "z*w - x*y"]));
        assert!(!excludes(&["x^2 - 2", "y^2 - 3", "z^2 - 6", "z*w - x*y"]));
        assert!(excludes(&["x^3 - 2", "x*y^3 + y - 1", "y*z - x", "w^2 - y*z"]));
        assert!(!excludes(&["x^3 - 2", "x*y^3 + y - 1", "y*z - x", "7*w^2 - 7*y*z*w - 3*w + 3*x"]));
    }
}

//! Factoring over a prime field: by degree first, then by the method of Cantor and Zassenhaus.

use super::{Field, Residue, trimmed};
use crate::budget::{Interruptible, spend};

/// The product of all irreducible factors of one degree.
pub struct DegreeClass {
    pub degree: usize,
    product: Vec<Residue>,
}

impl DegreeClass {
    pub fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }
}

impl Field {
    /// The distinct-degree factorisation of a monic square-free polynomial.
    pub fn degree_classes(self, poly: &[Residue]) -> Interruptible<Vec<DegreeClass>> {
        let x = [0, self.one()];
        let mut power = self.power_modulo(&x, self.prime(), poly)?;
        let frobenius = self.composition_matrix(&power, poly)?;
        let mut rest = poly.to_vec();
        let mut classes = Vec::new();
        let mut degree = 1;
        while 2 * degree < rest.len() {
            if degree > 1 {
                spend(poly.len() * (poly.len() + 6) / 14)?;
                power = frobenius.iter().map(|row| self.dot(&power, row)).collect();
            }
            let product = self.gcd(self.difference(&power, &x), rest.clone())?;
            if product.len() > 1 {
                rest = self.quotient(&rest, &product);
                classes.push(DegreeClass { degree, product });
            }
            degree += 1;
        }
        if rest.len() > 1 {
            classes.push(DegreeClass { degree: rest.len() - 1, product: rest });
        }
        Ok(classes)
    }

    /// The matrix of `g ↦ g(inner) mod modulus`.
    fn composition_matrix(
        self,
        inner: &[Residue],
        modulus: &[Residue],
    ) -> Interruptible<Vec<Vec<Residue>>> {
        let size = modulus.len() - 1;
        let mut rows = vec![Vec::new(); size];
        let mut power = vec![self.one()];
        for _ in 0..size {
            spend(size / 3)?;
            for (i, row) in rows.iter_mut().enumerate() {
                row.push(power.get(i).copied().unwrap_or(0));
            }
            power = self.product_modulo(&power, inner, modulus);
        }
        Ok(rows)
    }

    /// The monic irreducible factors.
    pub fn split_classes(self, classes: Vec<DegreeClass>) -> Interruptible<Vec<Vec<Residue>>> {
        let mut rng = fastrand::Rng::with_seed(self.prime());
        let mut pending = classes;
        let mut factors = Vec::new();
        while let Some(class) = pending.pop() {
            if class.count() == 1 {
                factors.push(class.product);
                continue;
            }
            let part = self.random_divisor(&class, &mut rng)?;
            let parts = [self.quotient(&class.product, &part), part];
            let proper = parts.into_iter().filter(|product| product.len() > 1);
            pending.extend(proper.map(|product| DegreeClass { degree: class.degree, product }));
        }
        Ok(factors)
    }

    /// The product of the factors modulo which a random polynomial is a square.
    fn random_divisor(
        self,
        class: &DegreeClass,
        rng: &mut fastrand::Rng,
    ) -> Interruptible<Vec<Residue>> {
        let modulus = &class.product;
        let mut conjugate = trimmed((1..modulus.len()).map(|_| self.random(rng)).collect());
        let mut norm = conjugate.clone();
        for _ in 1..class.degree {
            conjugate = self.power_modulo(&conjugate, self.prime(), modulus)?;
            norm = self.product_modulo(&norm, &conjugate, modulus);
        }
        let character = self.power_modulo(&norm, self.prime() / 2, modulus)?;
        self.gcd(modulus.clone(), self.difference(&character, &[self.one()]))
    }
}

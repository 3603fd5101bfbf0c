//! Factoring over the integers.

mod hensel;
mod lifting;
mod multivariate;
mod univariate;

use super::{Int, Poly, Sign};
use crate::budget::Interruptible;

/// A polynomial as `unit · ∏ factorᵉ`, each factor normalized and not constant, in a deterministic order.
#[derive(Clone, Debug)]
pub struct Factorization {
    pub unit: Int,
    pub factors: Vec<(Poly, u32)>,
}

impl Poly {
    /// Splits into irreducible factors.
    pub fn factor(&self) -> Interruptible<Factorization> {
        if self.is_constant() {
            return Ok(Factorization { unit: self.constant_term(), factors: Vec::new() });
        }
        let content = self.content();
        let unit = if self.leading_sign() == Sign::Negative { -content } else { content };
        let (monomial, rest) =
            self.divide_exactly(&Poly::constant(unit.clone()))?.split_monomial()?;
        let mut factors = multivariate::factor(rest)?;
        factors
            .extend(monomial.powers().iter().map(|power| (Poly::var(power.var), power.exponent)));
        factors.sort();
        Ok(Factorization { unit, factors })
    }
}

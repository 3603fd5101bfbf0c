//! The rule of signs for a product of two polynomials, as clauses.

use itertools::Itertools;

use super::Relaxation;
use crate::algebra::{Poly, Sign, SignSet};
use crate::budget::Interruptible;
use crate::formula::Constraint;

/// A disjunction that holds for all values of the variables.
pub type Lemma = Vec<Constraint>;

const NONZERO_SIGNS: [Sign; 2] = [Sign::Positive, Sign::Negative];

/// A product that has a wrong sign in a relaxation.
pub struct WrongSign {
    factors: [Poly; 2],
    product: Poly,
    factor_signs: [Sign; 2],
    product_sign: Sign,
}

impl WrongSign {
    /// `None` if the sign is right, or if a monomial has no column.
    pub fn find(p: &Poly, q: &Poly, relaxation: Relaxation) -> Interruptible<Option<WrongSign>> {
        let sign = |poly: &Poly| relaxation.linear_value(poly).map(|value| value.sign());
        let (Some(left), Some(right)) = (sign(p), sign(q)) else { return Ok(None) };
        let product = p.mul(q)?;
        Ok(sign(&product).filter(|&sign| sign != left * right).map(|product_sign| WrongSign {
            factors: [p.clone(), q.clone()],
            product,
            factor_signs: [left, right],
            product_sign,
        }))
    }

    /// The clauses of the rule that the relaxation breaks.
    pub fn broken_clauses(&self) -> Vec<Lemma> {
        if self.is_square() {
            return self.all_clauses();
        }
        let zero = (0..2).filter(|&at| self.factor_signs[at] == Sign::Zero);
        let mut clauses: Vec<Lemma> = zero.map(|at| self.zero_clause(at)).collect();
        if clauses.is_empty() {
            clauses.push(self.quadrant_clause(self.factor_signs, self.product_sign == Sign::Zero));
        }
        clauses
    }

    /// Clauses that fix the sign of the product for all signs of the factors.
    pub fn all_clauses(&self) -> Vec<Lemma> {
        if self.is_square() {
            let positive = |sign| self.quadrant_clause([sign, sign], true);
            let nonnegative = vec![self.conclusion(SignSet::NONNEGATIVE)];
            return match self.product_sign {
                Sign::Negative => vec![nonnegative],
                Sign::Zero => NONZERO_SIGNS.map(positive).into(),
                Sign::Positive => vec![self.zero_clause(0)],
            };
        }
        let quadrants = NONZERO_SIGNS.into_iter().cartesian_product(NONZERO_SIGNS);
        let quadrants = quadrants.flat_map(|(left, right)| {
            [true, false].map(|strict| self.quadrant_clause([left, right], strict))
        });
        quadrants.chain([0, 1].map(|at| self.zero_clause(at))).collect()
    }

    /// The weak clauses that bound the product from the side on which the relaxation errs.
    pub fn plane_clauses(&self) -> [Lemma; 2] {
        let wanted =
            if self.product_sign == Sign::Positive { Sign::Negative } else { Sign::Positive };
        NONZERO_SIGNS.map(|left| self.quadrant_clause([left, left * wanted], false))
    }

    fn is_square(&self) -> bool {
        self.factors[0] == self.factors[1]
    }

    fn zero_clause(&self, at: usize) -> Lemma {
        let [above, below] = NONZERO_SIGNS.map(|sign| self.factor(at, sign.into()));
        vec![above, below, self.conclusion(SignSet::ZERO)]
    }

    fn quadrant_clause(&self, [left, right]: [Sign; 2], strict: bool) -> Lemma {
        let widen = |sign: Sign| if strict { sign.into() } else { !SignSet::from(-sign) };
        let conclusion = self.conclusion(widen(left * right));
        vec![self.factor(0, !widen(left)), self.factor(1, !widen(right)), conclusion]
    }

    fn factor(&self, at: usize, signs: SignSet) -> Constraint {
        Constraint { poly: self.factors[at].clone(), signs }
    }

    fn conclusion(&self, signs: SignSet) -> Constraint {
        Constraint { poly: self.product.clone(), signs }
    }
}

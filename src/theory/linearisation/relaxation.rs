//! A solution in which each monomial is a variable of its own.

use crate::algebra::{Monomial, Poly, Var, announce_denominator};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::Constraint;
use crate::theory::linear::{Columns, Fraction};

#[derive(Clone, Copy, Debug)]
pub struct Relaxation<'a> {
    pub columns: &'a Columns,
    /// The value of each column, by its index.
    pub solution: &'a [Fraction],
}

impl Relaxation<'_> {
    /// Fails if the value that the variables give to some monomial is too long to compute.
    pub fn check_size(&self) -> Interruptible<()> {
        for monomial in self.columns.monomials().filter(|monomial| monomial.total_degree() > 2) {
            let lengths = monomial
                .powers()
                .iter()
                .map(|power| self.variable(power.var).length() * power.exponent as usize);
            announce_denominator(lengths.sum::<usize>() / 2);
        }
        spend(0)
    }

    /// The value that a monomial has as a variable, if it has a column.
    pub fn assigned(&self, monomial: &Monomial) -> Option<Fraction> {
        charge(4);
        match monomial.is_one() {
            true => Some(Fraction::ONE),
            false => Some(self.solution[self.columns.find(monomial)?.index()].clone()),
        }
    }

    pub fn variable(&self, var: Var) -> Fraction {
        self.assigned(&Monomial::power(var, 1)).unwrap_or_default()
    }

    /// The value that the variables give to a monomial.
    pub fn actual(&self, monomial: &Monomial) -> Fraction {
        let powers = monomial.powers().iter();
        powers.fold(Fraction::ONE, |product, power| {
            &product * &self.variable(power.var).pow(power.exponent)
        })
    }

    pub fn is_wrong(&self, monomial: &Monomial) -> bool {
        monomial.total_degree() > 1 && self.assigned(monomial) != Some(self.actual(monomial))
    }

    /// The value of a polynomial as a linear form, if all its monomials have columns.
    pub fn linear_value(&self, poly: &Poly) -> Option<Fraction> {
        poly.terms().iter().try_fold(Fraction::ZERO, |mut sum, term| {
            sum.add_product(&Fraction::from(&term.coefficient), &self.assigned(&term.monomial)?);
            Some(sum)
        })
    }

    /// The value that the variables give to a polynomial.
    pub fn value(&self, poly: &Poly) -> Fraction {
        let mut sum = Fraction::ZERO;
        for term in poly.terms() {
            sum.add_product(&Fraction::from(&term.coefficient), &self.actual(&term.monomial));
        }
        sum
    }

    pub fn satisfies(&self, Constraint { poly, signs }: &Constraint) -> bool {
        signs.contains(self.value(poly).sign())
    }
}

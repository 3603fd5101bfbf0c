//! Roots in one variable as functions of the others.

use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Model};
use crate::rewrite::{at_solution, is_solvable};

/// A root of a polynomial in the variable.
#[derive(Clone, Debug, PartialEq)]
pub enum Root {
    Linear(Poly),
    /// The root is the greater one or the lesser, where the leading coefficient is positive.
    Quadratic {
        poly: Poly,
        is_greater: bool,
    },
    Indexed {
        poly: Poly,
        index: usize,
    },
}

/// A polynomial with the same roots at `point` and a positive leading coefficient; a linear one for a double root.
pub(super) fn as_seen_at(poly: &Poly, var: Var, point: &Model) -> Interruptible<Poly> {
    let mut coefficients = poly.coefficients(var);
    while let Some(leading) = coefficients.last() {
        let sign = leading.sign_at(point)?;
        if sign != Sign::Zero {
            let poly = Poly::from_coefficients(var, &coefficients);
            let poly = if sign == Sign::Negative { -&poly } else { poly };
            let is_double =
                poly.degree(var) == 2 && poly.discriminant(var)?.sign_at(point)? == Sign::Zero;
            return Ok(if is_double { poly.derivative(var) } else { poly });
        }
        coefficients.pop();
    }
    Ok(Poly::zero())
}

impl Root {
    /// The root at `index` of a polynomial that comes from [`as_seen_at`].
    pub(super) fn new(poly: Poly, index: usize, var: Var) -> Root {
        match poly.degree(var) {
            1 => Root::Linear(poly.normalized()),
            2 => Root::Quadratic { poly, is_greater: index == 1 },
            _ => Root::Indexed { poly, index },
        }
    }

    pub(super) fn poly(&self) -> &Poly {
        let (Root::Linear(poly) | Root::Quadratic { poly, .. } | Root::Indexed { poly, .. }) = self;
        poly
    }

    /// The root of another `poly` that has the same place. A quadratic must lead with the same sign.
    pub(super) fn with_poly(&self, poly: Poly, var: Var) -> Interruptible<Root> {
        Ok(match *self {
            Root::Linear(_) => {
                let common = poly.coefficient(var, 1).gcd(&poly.coefficient(var, 0))?;
                Root::Linear(poly.divide(&common)?.expect("a gcd divides").normalized())
            }
            Root::Quadratic { is_greater, .. } => Root::Quadratic { poly, is_greater },
            Root::Indexed { index, .. } => Root::Indexed { poly, index },
        })
    }

    /// Puts in the value of an `earlier` variable, which is the root of a linear `equation`, if that leaves it simple.
    pub(super) fn substitute(
        &mut self,
        var: Var,
        earlier: Var,
        equation: &Poly,
    ) -> Interruptible<()> {
        let is_linear = matches!(self, Root::Linear(_));
        if !self.poly().contains(earlier) || !(is_linear || is_solvable(equation, earlier)) {
            return Ok(());
        }
        let poly = at_solution(self.poly(), earlier, equation)?;
        let keeps_degree = |(factor, _): &(Poly, u32)| factor.degree(var) == poly.degree(var);
        if is_linear || poly.factor()?.factors.iter().any(keeps_degree) {
            *self = self.with_poly(poly, var)?;
        }
        Ok(())
    }

    /// States that its formula in radicals has a value.
    pub(super) fn is_defined(&self, formulas: &mut Formulas, var: Var) -> Interruptible<Formula> {
        let (Root::Linear(poly) | Root::Quadratic { poly, .. }) = self else {
            return Ok(Formula::TRUE);
        };
        let keeps_degree = formulas.constraint(&poly.leading_coefficient(var), SignSet::NONZERO);
        let is_real = formulas.constraint(&poly.discriminant(var)?, SignSet::NONNEGATIVE);
        Ok(formulas.and([keeps_degree, is_real]))
    }

    /// States that it is defined as a root in `var`, and that `name` has its value.
    pub(super) fn is_value_of(
        &self,
        formulas: &mut Formulas,
        var: Var,
        name: Var,
    ) -> Interruptible<Formula> {
        let both = [self.is_defined(formulas, var)?, self.compare(formulas, var, SignSet::ZERO)];
        let both = formulas.and(both);
        formulas.rename_real(both, var, name)
    }

    /// States that `var` minus the root, where that is defined, has one of `signs`.
    pub fn compare(&self, formulas: &mut Formulas, var: Var, signs: SignSet) -> Formula {
        let (poly, negated) = match self {
            Root::Linear(poly) => (poly, Root::Linear(-poly)),
            Root::Quadratic { poly, is_greater } => {
                (poly, Root::Quadratic { poly: -poly, is_greater: !is_greater })
            }
            Root::Indexed { .. } => return self.compare_if_positive(formulas, var, signs),
        };
        let is_positive = formulas.constraint(&poly.leading_coefficient(var), SignSet::POSITIVE);
        let [then, otherwise] =
            [self, &negated].map(|root| root.compare_if_positive(formulas, var, signs));
        formulas.ite(is_positive, then, otherwise)
    }

    /// The same where the leading coefficient is positive.
    fn compare_if_positive(&self, formulas: &mut Formulas, var: Var, signs: SignSet) -> Formula {
        match self {
            Root::Linear(poly) => formulas.constraint(poly, signs),
            Root::Indexed { poly, index } => formulas.root(var, poly, *index, signs),
            Root::Quadratic { poly, is_greater } => {
                // By Thom's lemma, from the signs of the polynomial and of its derivative.
                let side = |signs: SignSet| if *is_greater { signs } else { -signs };
                let [beyond, reached] = [SignSet::POSITIVE, SignSet::NONNEGATIVE].map(|outward| {
                    let parts = [
                        formulas.constraint(poly, outward),
                        formulas.constraint(&poly.derivative(var), side(outward)),
                    ];
                    formulas.and(parts)
                });
                let places = [!reached, formulas.and([reached, !beyond]), beyond];
                let wanted = Sign::ALL
                    .into_iter()
                    .zip(places)
                    .filter(|&(sign, _)| side(signs).contains(sign));
                formulas.or(wanted.map(|(_, place)| place))
            }
        }
    }
}

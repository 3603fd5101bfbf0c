//! The signs of constants. Only a form can show that one is zero, and only an enclosure that it is not.

use std::cmp::Ordering;

use super::enclosure::{Bounds, Evaluation, common_sign, optional, sole_sign};
use super::expression::Expr;
use super::field::{Field, Kernel, Root, UNDECIDED, X};
use super::tuning::PRECISIONS;
use crate::algebra::{Rat, Sign};
use crate::numeric::Primitive;
use crate::term::Attempt;

impl Field {
    pub fn sign(&mut self, constant: &Expr) -> Attempt<Sign> {
        if let Some(rational) = constant.as_rational() {
            return Ok(Sign::of_rat(&rational));
        } else if let Some(sign) = common_sign(self.estimate(constant)?) {
            return Ok(sign);
        }
        for bits in PRECISIONS {
            let values = self.enclose(constant, &Bounds::default(), bits)?;
            if let Some(sign) = values.and_then(|values| sole_sign(values.signs())) {
                return Ok(sign);
            } else if bits == PRECISIONS[0] && optional(self.is_zero(constant))? == Some(true) {
                return Ok(Sign::Zero);
            }
        }
        Err(UNDECIDED)
    }

    /// Whether a constant is zero by its normal form and by algebra.
    pub fn is_plainly_zero(&mut self, constant: &Expr) -> Attempt<bool> {
        let numerator = self.numerator(constant)?;
        Ok(self.tidy(&numerator)?.is_zero())
    }

    /// The rational that a constant seems to be. It is only a candidate.
    pub fn nearest_simple(&mut self, constant: &Expr) -> Attempt<Option<Rat>> {
        let near = self.estimate(constant)?;
        match common_sign(near) {
            Some(Sign::Zero) | None => Ok(Some(Rat::ZERO)),
            Some(_) => self.simple_rational(near),
        }
    }

    /// The simple rational that a constant can be shown to be, whatever its form.
    pub fn hidden_rational(&mut self, constant: &Expr) -> Attempt<Option<Rat>> {
        let Some(candidate) = self.nearest_simple(constant)? else { return Ok(None) };
        let is_equal = optional(self.is_zero(&(constant - &candidate.clone().into())))?;
        Ok((is_equal == Some(true)).then_some(candidate))
    }

    /// False only says that no proof was found.
    fn is_zero(&mut self, constant: &Expr) -> Attempt<bool> {
        if self.is_plainly_zero(constant)? || self.vanishes_by_root(constant)? {
            return Ok(true);
        }
        let is_logarithm = |field: &Field, kernel| field.argument(kernel, Primitive::Log).is_some();
        let (_, whole) = self.numerator(constant)?.primitive();
        if let Some(combined) = self.combined_logarithms(&whole, is_logarithm)? {
            return self.is_plainly_zero(&combined);
        }
        // The only small angle whose sine is zero.
        let has_angle =
            whole.kernels().iter().any(|&it| self.argument(it, Primitive::Arctan).is_some());
        if has_angle && self.estimate(&whole)?.magnitude() < 1.0 {
            let sine = self.apply(Primitive::Sin, &whole)?;
            return self.is_plainly_zero(&sine);
        }
        Ok(false)
    }

    /// Whether a constant, as a function of its newest root, has the factor that defines that root.
    pub fn vanishes_by_root(&mut self, constant: &Expr) -> Attempt<bool> {
        let root = |kernel| match *self.kernel(kernel) {
            Kernel::Root(position) => Some((kernel, position)),
            _ => None,
        };
        let Some((kernel, position)) = self.descendants(constant).into_iter().rev().find_map(root)
        else {
            return Ok(false);
        };
        let function = self.substitute(constant, &[(kernel, X.into())])?;
        Ok(self.factors(&function)?.contains(&self.roots[position].function))
    }

    pub fn value_at(&mut self, function: &Expr, point: &Expr) -> Attempt<Expr> {
        let value = self.substitute(function, &[(X, point.clone())])?;
        self.tidy(&value)
    }

    /// The function is defined at the point.
    pub fn sign_at(&mut self, function: &Expr, point: &Expr) -> Attempt<Sign> {
        let near = self.estimate(point)?;
        if let Some(sign) = common_sign(Evaluation::at(near).of(self, function)?) {
            return Ok(sign);
        } else if self.is_known_zero(function, point)? {
            return Ok(Sign::Zero);
        }
        let value = self.substitute(function, &[(X, point.clone())])?;
        self.sign(&value)
    }

    pub fn is_known_zero(&mut self, function: &Expr, point: &Expr) -> Attempt<bool> {
        let mut factors = self.factors(function)?.into_iter();
        Ok(factors.any(|factor| self.vanishing.contains(&(factor, point.clone()))))
    }

    pub fn compare(&mut self, a: &Expr, b: &Expr) -> Attempt<Ordering> {
        let difference = a - b;
        if common_sign(self.estimate(&difference)?).is_none() {
            for (own, other) in [(a, b), (b, a)] {
                let kernel = own
                    .as_term()
                    .filter(|term| term.1.is_one())
                    .and_then(|term| term.0.as_kernel());
                if let Some(&Kernel::Root(position)) = kernel.map(|kernel| self.kernel(kernel))
                    && self.is_root(&self.roots[position].clone(), other)?
                {
                    return Ok(Ordering::Equal);
                }
            }
        }
        Ok(self.sign(&difference)?.cmp(&Sign::Zero))
    }

    /// Whether `candidate` can be shown to be that root.
    pub fn is_root(
        &mut self,
        Root { function, isolation, .. }: &Root,
        candidate: &Expr,
    ) -> Attempt<bool> {
        let mut test = || {
            let mut side = |end: &Rat| self.sign(&(candidate - &end.clone().into()));
            Ok(side(&isolation.0)? == Sign::Positive
                && side(&isolation.1)? == Sign::Negative
                && self.sign_at(function, candidate)? == Sign::Zero)
        };
        Ok(optional(test())? == Some(true))
    }
}

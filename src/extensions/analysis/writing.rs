//! Writes expressions as terms, which mean the same where the expressions are defined.

use std::collections::BTreeMap;

use dashu_base::UnsignedAbs;

use super::enclosure::Bounds;
use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, UNDECIDED};
use super::tuning::CONSTANT_BITS;
use crate::algebra::{Rat, Real, Sign};
use crate::numeric::Primitive;
use crate::term::{Attempt, Function, TermId, Terms};

/// A real number that has been found.
#[derive(Clone, Debug)]
pub struct Constant {
    pub closed_form: Option<TermId>,
    pub algebraic: Option<Real>,
    pub bounds: Bounds,
}

pub struct Writer<'a> {
    pub terms: &'a mut Terms,
    /// The term for each variable of the field.
    pub variables: &'a [TermId],
    pub field: &'a mut Field,
}

impl Writer<'_> {
    pub fn constant(&mut self, constant: &Expr) -> Attempt<Constant> {
        let field = &mut *self.field;
        let constant = field.tidy(constant)?;
        let constant = field.hidden_rational(&constant)?.map_or(constant, Expr::from);
        let is_closed = field.is_closed(&constant);
        Ok(Constant {
            algebraic: field.is_algebraic(&constant).then(|| field.real(&constant)).transpose()?,
            bounds: field.bounds(&constant, CONSTANT_BITS)?,
            closed_form: is_closed.then(|| self.term(&constant)).transpose()?,
        })
    }

    pub fn term(&mut self, function: &Expr) -> Attempt<TermId> {
        let (mut summands, mut logarithms) = (Vec::new(), BTreeMap::<Product, Expr>::new());
        let mut rest = Expr::ZERO;
        for (product, coefficient) in function.terms() {
            let (own, others) = product.split(|kernel, exponent| {
                let argument = self.field.argument(kernel, Primitive::Log);
                exponent.is_one() && argument.is_some_and(|own| own.as_rational().is_some())
            });
            match own.as_kernel() {
                Some(_) => {
                    logarithms.entry(others).or_default().extend([(own, coefficient.clone())])
                }
                None => rest.extend([(product.clone(), coefficient.clone())]),
            }
        }
        for (product, sum) in logarithms {
            let (unit, whole) = sum.primitive();
            if !whole.has_small_coefficients() {
                rest = rest + self.field.mul(&sum, &product.into())?;
                continue;
            }
            let number = self.field.exp(&whole)?.as_rational().ok_or(UNDECIDED)?;
            let (unit, number) =
                if number < Rat::ONE { (-unit, Rat::ONE / number) } else { (unit, number) };
            let number = self.terms.number(number);
            let logarithm = self.terms.primitive(Primitive::Log, number)?;
            summands
                .push((unit < Rat::ZERO, self.product(&unit.into(), &product, Some(logarithm))?));
        }
        let is_algebraic = |kernel: KernelId| self.field.is_algebraic(&kernel.into());
        for (product, coefficient) in rest.grouped(|kernel| !is_algebraic(kernel)).into_iter().rev()
        {
            let is_negative = self.field.sign(&coefficient)? == Sign::Negative;
            summands.push((is_negative, self.product(&coefficient, &product, None)?));
        }
        summands.sort_by_key(|summand| summand.0);
        let mut summands = Vec::from_iter(summands.into_iter().map(|summand| summand.1));
        summands.extend(summands.is_empty().then(|| self.terms.number(Rat::ZERO)));
        Ok(self.terms.apply(Function::Add, &summands)?)
    }

    fn product(
        &mut self,
        algebraic: &Expr,
        product: &Product,
        factor: Option<TermId>,
    ) -> Attempt<TermId> {
        let (growing, others) = product.split(|kernel, _| self.field.is_exp(kernel));
        let (mut above, mut below) = (Vec::from_iter(factor), Vec::new());
        for (kernel, exponent) in others.powers() {
            let base = self.kernel(*kernel)?;
            let degree = u32::try_from(exponent.denominator()).map_err(|_| UNDECIDED)?;
            let size = self.terms.number(exponent.numerator().unsigned_abs().into());
            let root = self.terms.radical(base, degree);
            let side = if *exponent < Rat::ZERO { &mut below } else { &mut above };
            side.push(self.terms.apply(Function::Power, &[root, size])?);
        }
        if !growing.is_one() {
            let argument = self.field.log_of_product(&growing).and_then(|own| self.term(&own))?;
            above.push(self.terms.primitive(Primitive::Exp, argument)?);
        }
        // A result reads as `5 pi/6`. A check would not see through that.
        let mut algebraic = algebraic.clone();
        let denominator = Rat::from(algebraic.primitive().0.denominator().clone());
        if self.variables.is_empty()
            && !(above.is_empty() && below.is_empty())
            && !denominator.is_one()
        {
            algebraic = algebraic.scaled(&denominator);
            below.insert(0, self.terms.number(denominator));
        }
        if above.is_empty() || algebraic != Expr::one() {
            above.insert(0, self.terms.real(&self.field.real(&algebraic)?));
        }
        let above = self.terms.apply(Function::Multiply, &above)?;
        if below.is_empty() {
            return Ok(above);
        }
        let below = self.terms.apply(Function::Multiply, &below)?;
        Ok(self.terms.fraction(above, below))
    }

    fn kernel(&mut self, kernel: KernelId) -> Attempt<TermId> {
        match self.field.kernel(kernel).clone() {
            Kernel::Variable(index) => Ok(self.variables[index]),
            Kernel::Algebraic(position) => Ok(self.terms.real(&self.field.algebraics[position])),
            Kernel::Root(_) => Err(UNDECIDED),
            Kernel::Base(base) => self.term(&base),
            Kernel::Apply(Primitive::Pi, _) => Ok(self.terms.pi()),
            Kernel::Apply(primitive, argument) => {
                let argument = self.term(&argument)?;
                Ok(self.terms.primitive(primitive, argument)?)
            }
        }
    }
}

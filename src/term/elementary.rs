//! Builds the transcendental functions from a few primitive ones, and folds their algebraic values.

use dashu_base::UnsignedAbs;

use super::error::Built;
use super::{FunctionSymbol, LinearForm, Op, Sort, TermError, TermId, Terms, Transcendental};
use crate::algebra::{Poly, Rat, Real, SignSet, Var};
use crate::numeric::Primitive;

/// The cosine of a multiple of π with a denominator up to this is written as an algebraic number.
const MOST_SECTORS: u32 = 120;

impl Terms {
    pub fn pi(&mut self) -> TermId {
        self.intern(Op::Primitive(Primitive::Pi), &[], Sort::Real)
    }

    pub fn primitive(&mut self, primitive: Primitive, argument: TermId) -> Built {
        let (form, pi) = (LinearForm::of(self, [(argument, Rat::ONE)])?, self.pi());
        let turn = match form.parts.get(&pi) {
            Some(factor) if form.parts.len() == 1 && form.constant.is_zero() => {
                Some(factor.clone())
            }
            _ => form.is_zero().then_some(Rat::ZERO),
        };
        let is = |number: Rat| form.parts.is_empty() && form.constant == number;
        let value = match (primitive, turn) {
            (Primitive::Exp, _) if is(Rat::ZERO) => Some(Rat::ONE.into()),
            (Primitive::Log, _) if is(Rat::ONE) => Some(Real::ZERO),
            (Primitive::Log, _) if self.op(argument) == Op::Primitive(Primitive::Exp) => {
                return Ok(self.operands(argument)[0]);
            }
            (Primitive::Arctan, _) if is(Rat::ZERO) => Some(Real::ZERO),
            (Primitive::Arctan, _) if is(Rat::ONE) || is(Rat::NEG_ONE) => {
                let angle = self.multiple(form.constant / Rat::from(4), pi)?;
                return Ok(self.with_domain_of(angle, argument));
            }
            (Primitive::Sin, Some(turn)) => Terms::cosine(turn - Rat::ONE / Rat::from(2))?,
            (Primitive::Cos, Some(turn)) => Terms::cosine(turn)?,
            _ => None,
        };
        Ok(match value {
            Some(value) => {
                let value = self.real(&value);
                self.with_domain_of(value, argument)
            }
            None => self.intern(Op::Primitive(primitive), &[argument], Sort::Real),
        })
    }

    pub(super) fn transcendental(
        &mut self,
        function: Transcendental,
        arguments: &[TermId],
    ) -> Built {
        use Transcendental::*;
        let (one, half) = (self.number(Rat::ONE), Rat::ONE / Rat::from(2));
        let x = arguments.first().copied().unwrap_or(one);
        let outside = |terms: &mut Terms| {
            Ok(terms.intern(Op::Apply(FunctionSymbol::Outside(function)), &[x], Sort::Real))
        };
        let value = match function {
            Pi => Ok(self.pi()),
            Euler | Exp => self.primitive(Primitive::Exp, x),
            Sin => self.primitive(Primitive::Sin, x),
            Cos => self.primitive(Primitive::Cos, x),
            Arctan => self.primitive(Primitive::Arctan, x),
            Log => self.by_sign((x, SignSet::NONPOSITIVE), outside, |terms| {
                terms.primitive(Primitive::Log, x)
            }),
            Tan | Cot | Sec | Csc => {
                let (sin, cos) =
                    (self.primitive(Primitive::Sin, x)?, self.primitive(Primitive::Cos, x)?);
                let (above, below) = match function {
                    Tan => (sin, cos),
                    Cot => (cos, sin),
                    Sec => (one, cos),
                    _ => (one, sin),
                };
                self.by_sign((below, SignSet::ZERO), outside, |terms| terms.divide(above, below))
            }
            Arcsin | Arccos => {
                let square = self.power(x, 2)?;
                let rest = self.subtract(&[one, square])?;
                self.by_sign((rest, SignSet::NEGATIVE), outside, |terms| {
                    // The half angle has a tangent at both ends too.
                    let root = terms.radical(rest, 2);
                    let below = terms.arithmetic(Op::Add, &[one, root])?;
                    let (tangent, pi) = (terms.divide(x, below)?, terms.pi());
                    let angle = terms.primitive(Primitive::Arctan, tangent)?;
                    let summands = if function == Arcsin {
                        vec![(angle, 2.into())]
                    } else {
                        vec![(angle, (-2).into()), (pi, half)]
                    };
                    LinearForm::of(terms, summands)?.term(terms)
                })
            }
            Sinh | Cosh => {
                let negated = self.negate(x);
                let (up, down) =
                    (self.primitive(Primitive::Exp, x)?, self.primitive(Primitive::Exp, negated)?);
                LinearForm::of(
                    self,
                    [(up, half.clone()), (down, if function == Sinh { -half } else { half })],
                )?
                .term(self)
            }
            Tanh => {
                let (twice, two) = (self.multiple(2.into(), x)?, self.number(2.into()));
                let growth = self.primitive(Primitive::Exp, twice)?;
                let below = self.arithmetic(Op::Add, &[growth, one])?;
                let rest = self.divide(two, below)?;
                self.subtract(&[one, rest])
            }
        }?;
        Ok(self.coerce(value, Sort::Real).unwrap_or(value))
    }

    /// A power whose exponent is no number. Its base must be positive by its form.
    pub(super) fn exponential(&mut self, base: TermId, exponent: TermId) -> Option<Built> {
        let is_positive = matches!(self.op(base), Op::Primitive(Primitive::Pi | Primitive::Exp))
            || self.as_number(base).is_some_and(|number| *number > Rat::ZERO);
        is_positive.then(|| {
            let rate = self.primitive(Primitive::Log, base)?;
            let product = self.arithmetic(Op::Multiply, &[rate, exponent])?;
            self.primitive(Primitive::Exp, product)
        })
    }

    /// `cos(turn · π)`. For a denominator `d` it is a root of Chebyshev's `T_d ± 1`, as are those of the multiples of `π / d`
    /// of the same parity.
    pub fn cosine(turn: Rat) -> Result<Option<Real>, TermError> {
        let Ok(sectors @ ..=MOST_SECTORS) = u32::try_from(turn.denominator()) else {
            return Ok(None);
        };
        let whole = turn.numerator().unsigned_abs() % (2 * sectors);
        let (sector, var) = (whole.min(2 * sectors - whole), Var::new(0));
        let (mut before, mut chebyshev) = (Poly::one(), Poly::var(var));
        for _ in 1..sectors {
            (chebyshev, before) =
                (&chebyshev.mul(&Poly::var(var))?.scale(&2.into()) - &before, chebyshev);
        }
        let equation = &chebyshev - &Poly::constant(if sector % 2 == 0 { 1 } else { -1 });
        Ok(equation
            .roots_at(var, &[][..])?
            .and_then(|roots| roots.into_iter().nth((sectors - sector) as usize / 2)))
    }
}

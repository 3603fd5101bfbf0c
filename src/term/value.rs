//! The value of a term during evaluation, and the operations on values.

use super::fraction::Fraction;
use super::limits::bits;
use super::{Attempt, Op, Primitive, Reason};
use crate::algebra::{Monomial, Rat, Real, Sign, SignSet, Var};
use crate::budget::{announce_number, spend};
use crate::numeric::{RationalInterval, Thin};

/// What evaluation can say of a term.
#[derive(Clone, Debug)]
pub enum Known {
    /// A truth is zero or one.
    Exact(Real),
    Between(RationalInterval),
    Nothing(Reason),
}

impl Known {
    pub fn exact(self) -> Attempt<Real> {
        match self {
            Known::Exact(value) => Ok(value),
            Known::Between(_) => Err(Reason::Inexact),
            Known::Nothing(reason) => Err(reason),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Truth(bool),
    Rational(Rat),
    /// A sum of fractions in the irrational coordinates. One sign at a point is far cheaper than
    /// arithmetic on algebraic numbers.
    Symbolic(Vec<Fraction>),
    Between(Box<RationalInterval>),
    Unknown(Reason),
}

impl Value {
    /// What is left where enclosures are too wide.
    pub const BLURRED: Value = Value::Unknown(Reason::Inexact);

    pub fn as_truth(&self) -> Option<bool> {
        if let Value::Truth(truth) = *self { Some(truth) } else { None }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Value::Between(_) | Value::Unknown(_))
    }

    /// The same value with its summands added up.
    pub fn collect(self) -> Attempt<Value> {
        if let Value::Symbolic(_) = self { self.into_fraction().map(Value::from) } else { Ok(self) }
    }

    fn into_summands(self) -> Vec<Fraction> {
        match self {
            Value::Symbolic(summands) => summands,
            Value::Rational(number) => vec![Fraction::monomial(number, Monomial::one())],
            _ => unreachable!("the value is an exact number"),
        }
    }

    pub fn into_fraction(self) -> Attempt<Fraction> {
        Fraction::sum(self.into_summands())
    }

    fn add(self, other: Value) -> Attempt<Value> {
        if let (Value::Rational(a), Value::Rational(b)) = (&self, &other) {
            return rational(a + b);
        }
        let (a, b) = (self.into_summands(), other.into_summands());
        let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        long.extend(short);
        Ok(Value::Symbolic(long))
    }

    fn multiply(self, other: Value) -> Attempt<Value> {
        if let (Value::Rational(a), Value::Rational(b)) = (&self, &other) {
            return rational(a * b);
        }
        Ok(self.into_fraction()?.multiply(&other.into_fraction()?)?.into())
    }

    fn power(self, exponent: u32) -> Attempt<Value> {
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.clone().multiply(power)?;
            if exponent >> bit & 1 == 1 { square.multiply(self.clone()) } else { Ok(square) }
        })
    }

    /// The value is not zero.
    fn inverse(self) -> Attempt<Value> {
        match self {
            Value::Rational(number) => rational(Rat::ONE / number),
            _ => Ok(self.into_fraction()?.inverse().expect("the value is not zero").into()),
        }
    }
}

impl From<Fraction> for Value {
    fn from(fraction: Fraction) -> Value {
        Value::Symbolic(vec![fraction])
    }
}

impl From<RationalInterval> for Value {
    fn from(interval: RationalInterval) -> Value {
        match interval {
            _ if interval.is_unwieldy() => Value::BLURRED,
            _ if interval.low == interval.high => Value::Rational(interval.low),
            _ => Value::Between(interval.into()),
        }
    }
}

fn rational(number: Rat) -> Attempt<Value> {
    let words = bits(&number) / 64;
    announce_number(words);
    spend(5 + 4 * words + words * words / 8)?;
    Ok(Value::Rational(number))
}

/// Computes with values: exactly while all are algebraic, and otherwise with enclosures.
#[derive(Clone)]
pub(super) struct Arithmetic {
    /// The irrational coordinates.
    pub point: Vec<Real>,
    /// The precision of enclosures.
    pub bits: usize,
}

impl Arithmetic {
    pub fn number(&mut self, number: Real) -> Value {
        if let Some(rational) = number.as_rational() {
            return Value::Rational(rational.clone());
        }
        self.point.push(number);
        Fraction::from(Var::new(self.point.len() - 1)).into()
    }

    pub fn known(&self, value: Value) -> Attempt<Known> {
        Ok(match value {
            Value::Truth(truth) => Known::Exact(Rat::from(u8::from(truth)).into()),
            Value::Rational(number) => Known::Exact(number.into()),
            Value::Symbolic(_) => Known::Exact(self.algebraic(value.into_fraction()?)?),
            Value::Between(interval) => Known::Between(*interval),
            Value::Unknown(reason) => Known::Nothing(reason),
        })
    }

    fn algebraic(&self, Fraction { scale, numerator, denominator }: Fraction) -> Attempt<Real> {
        let value = numerator.value_at(&self.point[..])?.mul(&scale.into())?;
        let Some(denominator) = denominator else { return Ok(value) };
        let inverse = denominator.value_at(&self.point[..])?.inverse()?;
        Ok(value.mul(&inverse.expect("divisors were tested for zero"))?)
    }

    /// The sign of an exact number.
    pub fn sign(&self, value: Value) -> Attempt<Sign> {
        if let Value::Rational(number) = &value {
            return Ok(Sign::of_rat(number));
        }
        let Fraction { scale, numerator, denominator } = value.into_fraction()?;
        let mut polys = [Some(numerator), denominator].into_iter().flatten();
        polys.try_fold(Sign::of_rat(&scale), |sign, poly| Ok(sign * poly.sign_at(&self.point[..])?))
    }

    /// Applies an operation on numbers to `operands`, which it uses up. A divisor is not exactly zero, and an
    /// `ite` stands for either of its two branches.
    pub fn apply(&mut self, op: Op, operands: &mut Vec<Value>) -> Attempt<Value> {
        if matches!(op, Op::Primitive(_) | Op::Ite) || !operands.iter().all(Value::is_exact) {
            return self.enclose(op, std::mem::take(operands));
        }
        let last = operands.pop().expect("an operation has operands");
        let mut first = || operands.pop().expect("the operation has two operands");
        match op {
            Op::Add => operands.drain(..).try_fold(last, Value::add),
            Op::Multiply => operands.drain(..).try_fold(last, Value::multiply),
            Op::Power(exponent) => last.power(exponent),
            Op::Divide => first().multiply(last.inverse()?),
            Op::IntegerQuotient => self.integer_quotient(first(), last),
            Op::Radical(degree) => self.radical(last, degree),
            Op::Compare(signs) => Ok(Value::Truth(signs.contains(self.order(first(), last)?))),
            _ => unreachable!("{op:?} is no operation on numbers"),
        }
    }

    fn order(&self, a: Value, b: Value) -> Attempt<Sign> {
        match (a, b) {
            (Value::Rational(a), Value::Rational(b)) => Ok(a.cmp(&b).into()),
            (a, b) => self.sign(a.add(b.multiply(Value::Rational(Rat::NEG_ONE))?)?),
        }
    }

    fn integer_quotient(&self, dividend: Value, divisor: Value) -> Attempt<Value> {
        let sign = match self.sign(divisor.clone())? {
            Sign::Negative => Rat::NEG_ONE,
            Sign::Zero => return Ok(Value::Rational(Rat::ZERO)),
            Sign::Positive => Rat::ONE,
        };
        let size = divisor.multiply(Value::Rational(sign.clone()))?;
        let quotient = self.known(dividend.multiply(size.inverse()?)?)?.exact()?;
        Ok(Value::Rational(sign * quotient.floor()?))
    }

    fn radical(&mut self, radicand: Value, degree: u32) -> Attempt<Value> {
        let var = Var::new(self.point.len());
        let power = Fraction::monomial(Rat::NEG_ONE, Monomial::power(var, degree));
        let equation = radicand.into_fraction()?.add(&power)?.numerator;
        let greatest = equation.roots_at(var, &self.point[..])?.and_then(|mut roots| roots.pop());
        Ok(self.number(greatest.unwrap_or(Real::ZERO)))
    }

    fn enclose(&self, op: Op, operands: Vec<Value>) -> Attempt<Value> {
        spend(10 + operands.len())?;
        let (mut intervals, mut obstacle) = (Vec::new(), None);
        for operand in operands {
            match self.known(operand)? {
                Known::Exact(value) => intervals.push(RationalInterval::around(&value, self.bits)?),
                Known::Between(interval) => intervals.push(interval),
                Known::Nothing(reason) => obstacle = Some(reason),
            }
        }
        if op == Op::Multiply && intervals.iter().any(|factor| factor.signs() == SignSet::ZERO) {
            return Ok(Value::Rational(Rat::ZERO));
        } else if let Some(reason) = obstacle {
            return Ok(Value::Unknown(reason));
        }
        let value = match (op, &intervals[..]) {
            (Op::Compare(signs), [a, b]) => {
                let possible = (a.clone() - b.clone()).signs();
                let is_certain = possible.is_subset(signs) || possible.is_subset(!signs);
                return Ok(if is_certain {
                    Value::Truth(possible.is_subset(signs))
                } else {
                    Value::BLURRED
                });
            }
            (Op::Ite, _) => intervals.into_iter().reduce(RationalInterval::hull),
            (Op::Add, _) => intervals.into_iter().reduce(|a, b| a + b),
            (Op::Multiply, [first, rest @ ..]) => rest.iter().try_fold(first.clone(), |a, b| {
                Some(a * b.clone()).filter(|product| !product.is_unwieldy())
            }),
            (Op::Power(exponent), [base]) => base.clone().pow(exponent),
            (Op::Divide, [a, b]) if !b.signs().contains(Sign::Zero) => Some(a.clone() / b.clone()),
            (Op::Radical(degree), [radicand]) => Some(radicand.root(degree)?),
            (Op::IntegerQuotient, [a, b]) if !b.signs().contains(Sign::Zero) => {
                let RationalInterval { low, high, .. } = a.clone() / b.clone();
                let round = if b.low > Rat::ZERO { Rat::floor } else { Rat::ceil };
                Some(RationalInterval::new((round(&low).into(), round(&high).into()), self.bits))
            }
            (Op::Primitive(Primitive::Pi), _) => {
                Some(RationalInterval::point(Rat::ZERO, self.bits).pi()?)
            }
            (Op::Primitive(primitive), [argument]) => argument.apply(primitive)?,
            _ => None,
        };
        Ok(value.map_or(Value::BLURRED, Value::from))
    }
}

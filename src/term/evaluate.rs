//! The exact values of terms as they were written, which checks the translation as well as the search.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::fraction::Fraction;
use super::limits::bits;
use super::{Attempt, Entry, FunctionSymbol, Op, Reason, Sort, TermId, Terms, Valuation};
use crate::algebra::{Monomial, Rat, Real, Sign, SignSet, Var};
use crate::budget::{announce_number, spend};

#[derive(Clone, Debug)]
enum Value {
    Truth(bool),
    Rational(Rat),
    /// A sum of fractions in the irrational coordinates. One sign at a point is far cheaper than
    /// arithmetic on algebraic numbers.
    Symbolic(Vec<Fraction>),
}

impl Value {
    fn is_true(&self) -> bool {
        matches!(self, Value::Truth(true))
    }

    /// The same value with its summands added up.
    fn collect(self) -> Attempt<Value> {
        if let Value::Symbolic(_) = self { self.into_fraction().map(Value::from) } else { Ok(self) }
    }

    fn into_summands(self) -> Vec<Fraction> {
        match self {
            Value::Symbolic(summands) => summands,
            Value::Rational(number) => vec![Fraction::monomial(number, Monomial::one())],
            Value::Truth(_) => unreachable!("terms are sort-checked"),
        }
    }

    fn into_fraction(self) -> Attempt<Fraction> {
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

fn rational(number: Rat) -> Attempt<Value> {
    let words = bits(&number) / 64;
    announce_number(words);
    spend(5 + 4 * words + words * words / 8)?;
    Ok(Value::Rational(number))
}

/// Evaluates terms without `Traits::QUANTIFIER`, each at most once. An axiom has the truth that was proposed.
pub struct Evaluator<'a> {
    terms: &'a Terms,
    valuation: &'a mut Valuation,
    /// The values of the operands of the unfinished terms.
    stack: Vec<Value>,
    /// The values of shared terms. Others are moved to their parent, so that chains take linear time.
    shared: FxHashMap<TermId, Value>,
    /// The irrational coordinates.
    point: Vec<Real>,
    /// Pairs of applications of one function with equal arguments and different proposals. The first is used.
    pub conflicts: Vec<[TermId; 2]>,
    /// The applications of defined functions whose values were needed.
    pub calls: Vec<TermId>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a mut Valuation) -> Evaluator<'a> {
        let (stack, shared, point, conflicts, calls) = Default::default();
        Evaluator { terms, valuation, stack, shared, point, conflicts, calls }
    }

    pub fn truth(&mut self, term: TermId) -> Attempt<bool> {
        Ok(self.evaluate(term)?.is_true())
    }

    /// A truth is zero or one.
    pub fn real(&mut self, term: TermId) -> Attempt<Real> {
        let value = self.evaluate(term)?;
        self.to_real(value)
    }

    /// The distinct real roots of a polynomial in `variable`, ascending; none if it is nullified.
    pub fn roots(&mut self, poly: TermId, variable: TermId) -> Attempt<Vec<Real>> {
        let mut inner = Evaluator::new(self.terms, self.valuation);
        let var = Var::new(0);
        inner.point.push(Real::ZERO);
        inner.shared.insert(variable, Fraction::from(var).into());
        let value = inner.evaluate(poly)?.into_fraction()?;
        if value.is_zero() || !value.numerator.contains(var) {
            return Ok(Vec::new());
        }
        Ok(value.numerator.roots_at(var, &inner.point[..])?.unwrap_or_default())
    }

    fn evaluate(&mut self, root: TermId) -> Attempt<Value> {
        // Each entry says how many values of the term's operands are on the stack.
        let mut pending = vec![(root, 0)];
        while let Some((term, done)) = pending.pop() {
            spend(4)?;
            if done == 0
                && let Some(value) = self.recall(term)
            {
                self.stack.push(value);
            } else if let Some(operand) = self.next_operand(term, done) {
                pending.extend([(term, done + 1), (operand, 0)]);
            } else {
                let base = self.stack.len() - done;
                let mut value = self.join(term, base)?;
                if self.terms.is_shared(term) {
                    value = value.collect()?;
                    self.shared.insert(term, value.clone());
                }
                self.stack.truncate(base);
                self.stack.push(value);
            }
        }
        Ok(self.pop())
    }

    fn recall(&self, term: TermId) -> Option<Value> {
        match self.terms.as_number(term) {
            Some(number) => Some(Value::Rational(number.clone())),
            None if self.terms.is_shared(term) || self.terms.name(term).is_some() => {
                self.shared.get(&term).cloned()
            }
            None => None,
        }
    }

    /// The operand to evaluate after `done` others, unless they settle the value.
    fn next_operand(&self, term: TermId, done: usize) -> Option<TermId> {
        let operands = self.terms.operands(term);
        let is_last_true = || self.stack.last().is_some_and(Value::is_true);
        match (self.terms.op(term), done) {
            (op @ (Op::And | Op::Or), 1..) if is_last_true() == (op == Op::Or) => None,
            (Op::Ite, 1) if !is_last_true() => Some(operands[2]),
            (Op::Ite | Op::Divide, 2)
            | (Op::Pattern, 1)
            | (Op::CompareRoot(_) | Op::Quantified(_), _) => None,
            _ => operands.get(done).copied(),
        }
    }

    /// The value of a term, from those on the stack above `base`.
    fn join(&mut self, term: TermId, base: usize) -> Attempt<Value> {
        let terms = self.terms;
        Ok(match terms.op(term) {
            Op::Variable(_) | Op::Quantified(_) if terms.sort(term) == Sort::Bool => {
                Value::Truth(self.valuation.holds(term))
            }
            Op::Variable(_) => self.coordinate(self.valuation.get(terms, term)),
            Op::Truth(value) => Value::Truth(value),
            Op::Number(_) | Op::Irrational(_) => {
                self.coordinate(terms.as_real(term).expect("it is a number"))
            }
            Op::Not => Value::Truth(!self.pop().is_true()),
            Op::And | Op::Or | Op::Ite | Op::Cast(_) | Op::Pattern => self.pop(),
            Op::Xor => Value::Truth(self.pop().is_true() != self.pop().is_true()),
            Op::Compare(signs) => {
                let (right, left) = (self.pop(), self.pop());
                Value::Truth(signs.contains(self.order(left, right)?))
            }
            Op::CompareRoot(signs) => {
                Value::Truth(self.compare_root(signs, terms.operands(term)[1])?)
            }
            Op::Add => self.fold(base, Value::add)?,
            Op::Multiply => self.fold(base, Value::multiply)?,
            Op::Power(exponent) => self.pop().power(exponent)?,
            Op::Divide => {
                let (divisor, dividend) = (self.pop(), self.pop());
                match self.sign(divisor.clone())? {
                    Sign::Zero => self.apply(
                        terms.operands(term)[2],
                        FunctionSymbol::QuotientByZero,
                        vec![dividend],
                    )?,
                    _ => dividend.multiply(divisor.inverse()?)?,
                }
            }
            Op::IntegerQuotient => {
                let (divisor, dividend) = (self.pop(), self.pop());
                self.integer_quotient(dividend, divisor)?
            }
            Op::Radical(degree) => {
                let radicand = self.pop();
                self.radical(radicand, degree)?
            }
            Op::Apply(symbol) => {
                let arguments = self.stack.split_off(base);
                self.apply(term, symbol, arguments)?
            }
            Op::Primitive(_) => return Err(Reason::Transcendental),
            Op::Quantified(_) | Op::Root(_) => unreachable!("these have no value at a point"),
        })
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("operands are evaluated first")
    }

    fn fold(
        &mut self,
        base: usize,
        join: impl Fn(Value, Value) -> Attempt<Value>,
    ) -> Attempt<Value> {
        let last = self.pop();
        self.stack.drain(base..).try_fold(last, join)
    }

    fn coordinate(&mut self, number: Real) -> Value {
        if let Some(rational) = number.as_rational() {
            return Value::Rational(rational.clone());
        }
        self.point.push(number);
        Fraction::from(Var::new(self.point.len() - 1)).into()
    }

    fn order(&self, a: Value, b: Value) -> Attempt<Sign> {
        match (a, b) {
            (Value::Rational(a), Value::Rational(b)) => Ok(a.cmp(&b).into()),
            (a, b) => self.sign(a.add(b.multiply(Value::Rational(Rat::NEG_ONE))?)?),
        }
    }

    fn sign(&self, value: Value) -> Attempt<Sign> {
        let Fraction { scale, numerator, denominator } = value.into_fraction()?;
        let polys = [Some(numerator), denominator].into_iter().flatten();
        polys
            .into_iter()
            .try_fold(Sign::of_rat(&scale), |sign, poly| Ok(sign * poly.sign_at(&self.point[..])?))
    }

    fn to_real(&self, value: Value) -> Attempt<Real> {
        match value {
            Value::Truth(truth) => return Ok(Rat::from(u8::from(truth)).into()),
            Value::Rational(number) => return Ok(number.into()),
            Value::Symbolic(_) => {}
        }
        let Fraction { scale, numerator, denominator } = value.into_fraction()?;
        let value = numerator.value_at(&self.point[..])?.mul(&scale.into())?;
        let Some(denominator) = denominator else { return Ok(value) };
        let inverse = denominator.value_at(&self.point[..])?.inverse()?;
        Ok(value.mul(&inverse.expect("divisors were tested for zero"))?)
    }

    fn compare_root(&mut self, signs: SignSet, root: TermId) -> Attempt<bool> {
        let (Op::Root(index), &[poly, variable]) = (self.terms.op(root), self.terms.operands(root))
        else {
            unreachable!("terms are sort-checked")
        };
        let roots = self.roots(poly, variable)?;
        let Some(root) = roots.get(index as usize) else { return Ok(false) };
        Ok(signs.contains(self.valuation.get(self.terms, variable).compare(root)?.into()))
    }

    fn integer_quotient(&self, dividend: Value, divisor: Value) -> Attempt<Value> {
        let sign = match self.sign(divisor.clone())? {
            Sign::Negative => Rat::NEG_ONE,
            Sign::Zero => return Ok(Value::Rational(Rat::ZERO)),
            Sign::Positive => Rat::ONE,
        };
        let size = divisor.multiply(Value::Rational(sign.clone()))?;
        let quotient = self.to_real(dividend.multiply(size.inverse()?)?)?;
        Ok(Value::Rational(sign * quotient.floor()?))
    }

    fn radical(&mut self, radicand: Value, degree: u32) -> Attempt<Value> {
        let var = Var::new(self.point.len());
        let power = Fraction::monomial(Rat::NEG_ONE, Monomial::power(var, degree));
        let equation = radicand.into_fraction()?.add(&power)?.numerator;
        let greatest = equation.roots_at(var, &self.point[..])?.and_then(|mut roots| roots.pop());
        Ok(self.coordinate(greatest.unwrap_or(Real::ZERO)))
    }

    /// The first proposal for a point becomes the value of the function there.
    fn apply(
        &mut self,
        term: TermId,
        symbol: FunctionSymbol,
        arguments: Vec<Value>,
    ) -> Attempt<Value> {
        let arguments: Vec<Real> =
            arguments.into_iter().map(|argument| self.to_real(argument)).collect::<Attempt<_>>()?;
        let is_defined =
            self.terms.function(term).is_some_and(|id| self.terms.definition(id).is_some());
        self.calls.extend(is_defined.then_some(term));
        let valuation = &mut *self.valuation;
        let proposal = valuation.get(self.terms, term);
        let value = match valuation.find(symbol, &arguments)? {
            Ok(position) => {
                let Entry { value, source, .. } = &valuation.table(symbol)[position];
                if !valuation.is_settled && proposal.compare(value)? != Ordering::Equal {
                    self.conflicts.push([*source, term]);
                }
                value.clone()
            }

            Err(_) if valuation.is_settled => Real::ZERO,
            Err(position) => {
                let entry = Entry { arguments, value: proposal.clone(), source: term };
                valuation.tables.entry(symbol).or_default().insert(position, entry);
                proposal
            }
        };
        Ok(match self.terms.sort(term) {
            Sort::Bool => Value::Truth(value.sign()? != Sign::Zero),
            _ => self.coordinate(value),
        })
    }
}

//! The exact values of terms as they were written, which checks the translation as well as the search.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fraction::Fraction;
use super::limits::bits;
use super::{Attempt, Op, Reason, Sort, TermId, Terms};
use crate::algebra::{Monomial, Rat, Real, Sign, SignSet, Var};
use crate::budget::spend;

/// The most words that an intermediate value may have.
const LONGEST_VALUE: usize = 1 << 16;

/// The value of a division by zero.
#[derive(Clone, Debug)]
pub struct Quotient {
    pub dividend: Real,
    pub value: Real,
    /// The `QuotientByZero` that gave the value.
    source: TermId,
}

/// A value for every constant and every division by zero: zero or false, unless it is listed.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    /// The constants, and the values that the search proposes for `QuotientByZero` terms.
    pub(super) reals: FxHashMap<TermId, Real>,
    pub(super) true_constants: FxHashSet<TermId>,
    /// The proposals that evaluation has taken up, by ascending dividend.
    pub quotients: Vec<Quotient>,
}

impl Valuation {
    /// Drops the proposals that were not taken up, so that `quotients` changes no more.
    pub fn settle(&mut self, terms: &Terms) {
        self.reals.retain(|&term, _| terms.op(term) != Op::QuotientByZero);
    }
}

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
    spend(5 + 4 * words + words * words / 8)?;
    if words > LONGEST_VALUE { Err(Reason::TooLarge) } else { Ok(Value::Rational(number)) }
}

/// Evaluates quantifier-free terms, each at most once.
pub struct Evaluator<'a> {
    terms: &'a Terms,
    valuation: &'a mut Valuation,
    /// The values of the operands of the unfinished terms.
    stack: Vec<Value>,
    /// The values of shared terms. Others are moved to their parent, so that chains take linear time.
    shared: FxHashMap<TermId, Value>,
    /// The irrational coordinates.
    point: Vec<Real>,
    /// Pairs of `QuotientByZero` terms with equal dividends and different proposals. The first is used.
    pub conflicts: Vec<[TermId; 2]>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a mut Valuation) -> Evaluator<'a> {
        let (stack, shared, point, conflicts) = Default::default();
        Evaluator { terms, valuation, stack, shared, point, conflicts }
    }

    pub fn truth(&mut self, term: TermId) -> Attempt<bool> {
        Ok(self.evaluate(term)?.is_true())
    }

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
            (Op::Ite | Op::Divide, 2) | (Op::CompareRoot(_), _) => None,
            _ => operands.get(done).copied(),
        }
    }

    /// The value of a term, from those on the stack above `base`.
    fn join(&mut self, term: TermId, base: usize) -> Attempt<Value> {
        let terms = self.terms;
        Ok(match terms.op(term) {
            Op::Variable(_) if terms.sort(term) == Sort::Bool => {
                Value::Truth(self.valuation.true_constants.contains(&term))
            }
            Op::Variable(_) => self.coordinate(self.constant(term)),
            Op::Truth(value) => Value::Truth(value),
            Op::Number(_) | Op::Irrational(_) => {
                self.coordinate(terms.as_real(term).expect("it is a number"))
            }
            Op::Not => Value::Truth(!self.pop().is_true()),
            Op::And | Op::Or | Op::Ite => self.pop(),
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
                    Sign::Zero => self.quotient_by_zero(terms.operands(term)[2], dividend)?,
                    _ => dividend.multiply(divisor.inverse()?)?,
                }
            }
            Op::QuotientByZero => {
                let dividend = self.pop();
                self.quotient_by_zero(term, dividend)?
            }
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

    fn constant(&self, term: TermId) -> Real {
        self.valuation.reals.get(&term).cloned().unwrap_or(Real::ZERO)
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
        if let Value::Rational(number) = value {
            return Ok(number.into());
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
        Ok(signs.contains(self.constant(variable).compare(root)?.into()))
    }

    /// The first proposal for a dividend becomes the value of its quotient.
    fn quotient_by_zero(&mut self, term: TermId, dividend: Value) -> Attempt<Value> {
        let dividend = self.to_real(dividend)?;
        let proposal = self.valuation.reals.get(&term).cloned();
        let quotients = &mut self.valuation.quotients;
        let (mut low, mut high) = (0, quotients.len());
        while low < high {
            let middle = low.midpoint(high);
            match quotients[middle].dividend.compare(&dividend)? {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => {
                    let Quotient { value, source, .. } = quotients[middle].clone();
                    if let Some(proposal) = proposal
                        && proposal.compare(&value)? != Ordering::Equal
                    {
                        self.conflicts.push([source, term]);
                    }
                    return Ok(self.coordinate(value));
                }
            }
        }
        let Some(value) = proposal else { return Ok(Value::Rational(Rat::ZERO)) };
        quotients.insert(low, Quotient { dividend, value: value.clone(), source: term });
        Ok(self.coordinate(value))
    }
}

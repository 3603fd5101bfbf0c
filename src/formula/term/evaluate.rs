//! The exact values of terms as they were written, which checks the translation as well as the search.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fraction::Fraction;
use super::limits::bits;
use super::{Attempt, Op, Sort, TermId, Terms};
use crate::algebra::{Monomial, Rat, Real, Sign, SignSet, Var};
use crate::budget::spend;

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
    if words > LONGEST_VALUE { Err(super::Reason::TooLarge) } else { Ok(Value::Rational(number)) }
}

/// The most words that an intermediate value may have.
const LONGEST_VALUE: usize = 1 << 16;

/// Evaluates quantifier-free terms, each at most once.
pub struct Evaluator<'a> {
    terms: &'a Terms,
    valuation: &'a mut Valuation,
    values: FxHashMap<TermId, Value>,
    /// The irrational coordinates.
    point: Vec<Real>,
    /// Pairs of `QuotientByZero` terms with equal dividends and different proposals. The first is used.
    pub conflicts: Vec<[TermId; 2]>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a mut Valuation) -> Evaluator<'a> {
        let (values, point, conflicts) = Default::default();
        Evaluator { terms, valuation, values, point, conflicts }
    }

    pub fn truth(&mut self, term: TermId) -> Attempt<bool> {
        self.evaluate(term)?;
        Ok(self.known_truth(term))
    }

    pub fn real(&mut self, term: TermId) -> Attempt<Real> {
        self.evaluate(term)?;
        self.to_real(self.values[&term].clone())
    }

    /// The distinct real roots of a polynomial in `variable`, ascending; none if it is nullified.
    pub fn roots(&mut self, poly: TermId, variable: TermId) -> Attempt<Vec<Real>> {
        let mut inner = Evaluator::new(self.terms, self.valuation);
        let var = Var::new(0);
        inner.point.push(Real::ZERO);
        inner.values.insert(variable, Fraction::from(var).into());
        inner.evaluate(poly)?;
        let value = inner.take(poly).into_fraction()?;
        if value.is_zero() || !value.numerator.contains(var) {
            return Ok(Vec::new());
        }
        Ok(value.numerator.roots_at(var, &inner.point[..])?.unwrap_or_default())
    }

    fn evaluate(&mut self, root: TermId) -> Attempt<()> {
        // Each entry holds how many operands are known to have values.
        let mut pending = vec![(root, 0)];
        while let Some((term, done)) = pending.pop() {
            spend(4)?;
            if done == 0 && self.values.contains_key(&term) {
                continue;
            }
            if let Some(operand) = self.next_operand(term, done) {
                pending.extend([(term, done + 1), (operand, 0)]);
                continue;
            }
            let value = match self.join(term, done)? {
                sum @ Value::Symbolic(_) if self.terms.is_shared(term) => {
                    sum.into_fraction()?.into()
                }
                value => value,
            };
            self.values.insert(term, value);
        }
        Ok(())
    }

    /// The operand to evaluate after `done` others, unless they settle the value.
    fn next_operand(&self, term: TermId, done: usize) -> Option<TermId> {
        let operands = self.terms.operands(term);
        match (self.terms.op(term), done) {
            (op @ (Op::And | Op::Or), 1..)
                if self.known_truth(operands[done - 1]) == (op == Op::Or) =>
            {
                None
            }
            (Op::Ite, 1) if !self.known_truth(operands[0]) => Some(operands[2]),
            (Op::Ite | Op::Divide, 2) | (Op::CompareRoot(_), _) => None,
            _ => operands.get(done).copied(),
        }
    }

    fn join(&mut self, term: TermId, done: usize) -> Attempt<Value> {
        let terms = self.terms;
        let operands = terms.operands(term);
        Ok(match terms.op(term) {
            Op::Variable(_) if terms.sort(term) == Sort::Bool => {
                Value::Truth(self.valuation.true_constants.contains(&term))
            }
            Op::Variable(_) => self.coordinate(self.constant(term)),
            Op::Truth(value) => Value::Truth(value),
            Op::Number(_) | Op::Irrational(_) => match terms.as_number(term) {
                Some(number) => Value::Rational(number.clone()),
                None => self.coordinate(terms.as_real(term).unwrap_or(Real::ZERO)),
            },
            Op::Not => Value::Truth(!self.known_truth(operands[0])),
            Op::And | Op::Or => Value::Truth(self.known_truth(operands[done - 1])),
            Op::Xor => Value::Truth(self.known_truth(operands[0]) != self.known_truth(operands[1])),
            Op::Ite => self.take(operands[if self.known_truth(operands[0]) { 1 } else { 2 }]),
            Op::Compare(signs) => {
                Value::Truth(signs.contains(self.order(operands[0], operands[1])?))
            }
            Op::CompareRoot(signs) => Value::Truth(self.compare_root(signs, operands[1])?),
            Op::Add => self.fold(operands, Value::add)?,
            Op::Multiply => self.fold(operands, Value::multiply)?,
            Op::Power(exponent) => self.take(operands[0]).power(exponent)?,
            Op::Divide => {
                let divisor = self.take(operands[1]);
                match self.sign(divisor.clone())? {
                    Sign::Zero => self.quotient_by_zero(operands[2])?,
                    _ => self.take(operands[0]).multiply(divisor.inverse()?)?,
                }
            }
            Op::QuotientByZero => self.quotient_by_zero(term)?,
            Op::Quantified(_) | Op::Root(_) => unreachable!("these have no value at a point"),
        })
    }

    fn known_truth(&self, term: TermId) -> bool {
        matches!(self.values[&term], Value::Truth(true))
    }

    /// The value of an operand. One that nothing else refers to is moved, so that chains stay linear.
    fn take(&mut self, term: TermId) -> Value {
        let is_kept = self.terms.is_shared(term) || self.terms.operands(term).is_empty();
        let value =
            if is_kept { self.values.get(&term).cloned() } else { self.values.remove(&term) };
        value.expect("operands are evaluated first")
    }

    fn fold(
        &mut self,
        operands: &[TermId],
        join: fn(Value, Value) -> Attempt<Value>,
    ) -> Attempt<Value> {
        let first = self.take(operands[0]);
        operands[1..].iter().try_fold(first, |result, &operand| join(result, self.take(operand)))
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

    fn order(&mut self, a: TermId, b: TermId) -> Attempt<Sign> {
        match (self.take(a), self.take(b)) {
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
    fn quotient_by_zero(&mut self, term: TermId) -> Attempt<Value> {
        let dividend = self.to_real(self.values[&self.terms.operands(term)[0]].clone())?;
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

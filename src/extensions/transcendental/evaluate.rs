//! The value of a term in a model, exactly where that is possible and otherwise by an enclosure.

use rustc_hash::FxHashMap;

use crate::algebra::{Rat, Real, Sign, SignSet};
use crate::budget::spend;
use crate::numeric::{RationalInterval, Thin};
use crate::term::{
    Attempt, Evaluator, Op, Primitive, Reason, Sort, TermId, Terms, Traits, Valuation,
};

/// The precisions that are tried, until a value is known well enough.
const PRECISIONS: [usize; 3] = [80, 320, 1280];
/// An enclosure is good enough with so many bits.
const ACCURACY: i64 = 60;

#[derive(Clone, Debug)]
pub enum Known {
    /// A truth is zero or one.
    Exact(Real),
    Between(RationalInterval),
    Nothing,
}

impl Known {
    fn truth(truth: Option<bool>) -> Known {
        truth.map_or(Known::Nothing, |truth| Known::Exact(Rat::from(u8::from(truth)).into()))
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Known::Exact(value) = self {
            value.as_rational().map(|value| !value.is_zero())
        } else {
            None
        }
    }
}

/// What can be said of `root`. An enclosure is narrow, unless those of the constants are not.
pub fn evaluate(terms: &Terms, root: TermId, model: &mut Valuation) -> Attempt<Known> {
    let (mut known, mut blur) = (Known::Nothing, i64::MAX);
    for bits in PRECISIONS {
        known = at_precision(terms, root, model, bits)?;
        match &known {
            Known::Exact(_) => break,
            Known::Between(own) => {
                let before = std::mem::replace(
                    &mut blur,
                    RationalInterval::point(&own.high - &own.low, bits).exponent(),
                );
                if blur <= own.exponent() - ACCURACY || blur >= before - 1 {
                    break;
                }
            }
            Known::Nothing => {}
        }
    }
    Ok(match known {
        Known::Between(own) => {
            Known::Between(RationalInterval::new((own.low, own.high), PRECISIONS[0]))
        }
        other => other,
    })
}

/// Gives each constant the value of its term, the last first.
pub fn define(
    terms: &Terms,
    definitions: &[(TermId, TermId)],
    model: &mut Valuation,
) -> Attempt<()> {
    for &(constant, term) in definitions.iter().rev() {
        match evaluate(terms, term, model)? {
            Known::Exact(value) => model.set(terms, constant, value),
            Known::Between(RationalInterval { low, high, .. }) => {
                _ = model.enclosures.insert(constant, (low, high))
            }
            Known::Nothing => return Err(Reason::Transcendental),
        }
    }
    Ok(())
}

pub fn at_precision(
    terms: &Terms,
    root: TermId,
    model: &mut Valuation,
    bits: usize,
) -> Attempt<Known> {
    let (enclosures, opaque) =
        (model.enclosures.clone(), Traits::ANY_QUANTIFIER | Traits::DEFINED | Traits::FOREIGN);
    let mut evaluator = Evaluator::new(terms, model);
    // The parts that are missing here are algebraic, and are evaluated whole.
    let mut inexact: FxHashMap<TermId, Known> = FxHashMap::default();
    for term in terms.descendants(&[root], |_| true) {
        let operands = terms.operands(term);
        spend(10 + operands.len())?;
        if let Some(ends) = enclosures.get(&term) {
            inexact.insert(term, Known::Between(RationalInterval::new(ends.clone(), bits)));
        } else if terms.has(term, Traits::TRANSCENDENTAL | opaque)
            || operands.iter().any(|operand| inexact.contains_key(operand))
        {
            let value = |&operand: &TermId| match inexact.get(&operand) {
                _ if terms.has(operand, Traits::BOUND) || terms.sort(operand) == Sort::Root => {
                    Ok(Known::Nothing)
                }
                Some(known) => Ok(known.clone()),
                None => evaluator.real(operand).map(Known::Exact),
            };
            let values = operands.iter().map(value).collect::<Attempt<Vec<_>>>()?;
            inexact.insert(term, join(terms.op(term), &values, bits)?);
        }
    }
    inexact.remove(&root).map_or_else(|| evaluator.real(root).map(Known::Exact), Ok)
}

fn join(op: Op, operands: &[Known], bits: usize) -> Attempt<Known> {
    let truths = || operands.iter().map(Known::as_truth);
    let interval = |known: &Known| match known {
        Known::Exact(value) => RationalInterval::around(value, bits).map(Some),
        Known::Between(own) => Ok(Some(own.clone())),
        Known::Nothing => Ok(None),
    };
    let value = match (op, operands) {
        (Op::Not, [only]) => return Ok(Known::truth(only.as_truth().map(|truth| !truth))),
        (Op::And | Op::Or, _) if truths().any(|truth| truth == Some(op == Op::Or)) => {
            return Ok(Known::truth(Some(op == Op::Or)));
        }
        (Op::And | Op::Or, _) => {
            return Ok(Known::truth(
                truths().all(|truth| truth.is_some()).then_some(op == Op::And),
            ));
        }
        (Op::Xor, [a, b]) => {
            return Ok(Known::truth(a.as_truth().zip(b.as_truth()).map(|(a, b)| a != b)));
        }
        (Op::Ite, [condition, a, b]) if let Some(truth) = condition.as_truth() => {
            return Ok(if truth { a } else { b }.clone());
        }
        (Op::Cast(_), [only]) => return Ok(only.clone()),
        (Op::Compare(signs), [Known::Exact(a), Known::Exact(b)]) => {
            return Ok(Known::truth(Some(signs.contains(a.compare(b)?.into()))));
        }
        (Op::Ite, [_, a, b]) => interval(a)?.zip(interval(b)?).map(|(a, b)| a.hull(b)),
        (Op::Primitive(Primitive::Pi), _) => Some(RationalInterval::point(Rat::ZERO, bits).pi()?),
        _ => {
            let count = if op == Op::Divide { 2 } else { operands.len() };
            let intervals =
                operands[..count].iter().map(interval).collect::<Result<Vec<_>, _>>()?;
            let is_zero = |own: &Option<RationalInterval>| {
                own.as_ref().is_some_and(|own| own.signs() == SignSet::ZERO)
            };
            if op == Op::Multiply && intervals.iter().any(is_zero) {
                return Ok(Known::Exact(Real::ZERO));
            }
            let Some(intervals) = intervals.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(Known::Nothing);
            };
            match (op, &intervals[..]) {
                (Op::Compare(signs), [a, b]) => {
                    let possible = (a.clone() - b.clone()).signs();
                    return Ok(Known::truth(
                        [true, false]
                            .into_iter()
                            .find(|&truth| possible.is_subset(if truth { signs } else { !signs })),
                    ));
                }
                (Op::Add, _) => intervals.into_iter().reduce(|a, b| a + b),
                (Op::Multiply, [first, rest @ ..]) => {
                    rest.iter().try_fold(first.clone(), |a, b| {
                        Some(a * b.clone()).filter(|of| !of.is_unwieldy())
                    })
                }
                (Op::Power(exponent), [base]) => base.clone().pow(exponent),
                (Op::Divide, [a, b]) => {
                    (!b.signs().contains(Sign::Zero)).then(|| a.clone() / b.clone())
                }
                (Op::Radical(degree), [only]) => Some(only.root(degree)?),
                (Op::IntegerQuotient, [a, b]) if b.low > Rat::ZERO => {
                    let quotient = a.clone() / b.clone();
                    Some(RationalInterval::new(
                        (quotient.low.floor().into(), quotient.high.floor().into()),
                        bits,
                    ))
                }
                (Op::Primitive(primitive), [only]) => only.apply(primitive)?,
                _ => None,
            }
        }
    };
    Ok(match value.filter(|own| !own.is_unwieldy()) {
        Some(own) if own.low == own.high => Known::Exact(own.low.into()),
        Some(own) => Known::Between(own),
        None => Known::Nothing,
    })
}

//! Derivatives by the chain rule. A result has a value where the function and the derivative of each step have one.

use rustc_hash::FxHashMap;

use super::error::Built;
use super::{Function, Op, Primitive, TermError, TermId, Terms, Traits, Transcendental};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;

/// A term as a function of others.
enum Step {
    Sum,
    Product,
    Quotient,
    Power(Rat),
    Elementary(Transcendental),
}

impl Terms {
    /// `None` if the variable occurs in a choice, a rounding or an unknown function.
    pub fn derivative(
        &mut self,
        root: TermId,
        variable: TermId,
    ) -> Result<Option<TermId>, TermError> {
        // A term that does not depend on the variable has no entry.
        let mut slopes = FxHashMap::from_iter([(variable, Some(self.number(Rat::ONE)))]);
        for term in self.descendants(&[root], |term| term > variable) {
            spend(20 * self.operands(term).len())?;
            if !self.operands(term).iter().any(|operand| slopes.contains_key(operand)) {
                continue;
            }
            let known = self.step(term).and_then(|(step, operands)| {
                let own = operands
                    .iter()
                    .map(|it| slopes.get(it).map_or(Some(None), |slope| slope.map(Some)));
                Some((step, own.collect::<Option<Vec<_>>>()?, operands))
            });
            let slope =
                known.map(|(step, own, operands)| self.chain_rule(term, &step, &operands, &own));
            slopes.insert(term, slope.transpose()?);
        }
        let slope = slopes.get(&root).copied().unwrap_or_else(|| Some(self.number(Rat::ZERO)));
        if !self.has(root, Traits::PARTIAL) {
            return Ok(slope);
        }
        // As `with_domain_of`, but by a comparison that tells it from the domains of other terms.
        let condition = self.has_sign(root, SignSet::NONZERO);
        Ok(slope.map(|slope| self.ite(condition, slope, slope)))
    }

    /// A term as one would write it down: its derivatives no longer keep the domains of their functions.
    pub fn with_plain_derivatives(&mut self, root: TermId) -> Built {
        self.rewrite(root, Traits::PARTIAL, |terms, term| {
            Ok(match (terms.op(term), terms.operands(term)) {
                (Op::Ite, &[condition, then, otherwise]) if then == otherwise => {
                    (terms.op(condition) == Op::Compare(SignSet::NONZERO)).then_some(then)
                }
                _ => None,
            })
        })
    }

    fn step(&self, term: TermId) -> Option<(Step, Vec<TermId>)> {
        let operands = self.operands(term).to_vec();
        Some(match self.op(term) {
            Op::Add | Op::Cast(_) => (Step::Sum, operands),
            Op::Multiply => (Step::Product, operands),
            Op::Divide => (Step::Quotient, operands[..2].to_vec()),
            Op::Power(exponent) => (Step::Power(exponent.into()), operands),
            Op::Primitive(Primitive::Exp) => (Step::Elementary(Transcendental::Exp), operands),
            Op::Primitive(Primitive::Sin) => (Step::Elementary(Transcendental::Sin), operands),
            Op::Primitive(Primitive::Cos) => (Step::Elementary(Transcendental::Cos), operands),
            Op::Primitive(Primitive::Arctan) => {
                (Step::Elementary(Transcendental::Arctan), operands)
            }
            // It only keeps a domain.
            Op::Ite if operands[1] == operands[2] => (Step::Sum, vec![operands[1]]),
            _ => match self.as_written(term)? {
                (Function::Power, both) => {
                    (Step::Power(self.as_number(both[1])?.clone()), vec![both[0]])
                }
                (Function::Transcendental(function), only) => (Step::Elementary(function), only),
                _ => return None,
            },
        })
    }

    /// `slopes` are those of the `operands`, or `None` for a constant.
    fn chain_rule(
        &mut self,
        term: TermId,
        step: &Step,
        operands: &[TermId],
        slopes: &[Option<TermId>],
    ) -> Built {
        let mut summands = Vec::new();
        for (at, slope) in slopes.iter().enumerate().filter_map(|(at, slope)| Some((at, (*slope)?)))
        {
            spend(operands.len())?;
            let (inner, others) = (operands[at], [&operands[..at], &operands[at + 1..]].concat());
            summands.push(match step {
                Step::Sum => slope,
                Step::Product => self.product(&[&others[..], &[slope]].concat())?,
                Step::Quotient if at == 0 => self.divide(slope, operands[1])?,
                Step::Quotient => {
                    let minus_one = self.number(Rat::NEG_ONE);
                    let (above, below) =
                        (self.product(&[minus_one, operands[0], slope])?, self.power(inner, 2)?);
                    self.divide(above, below)?
                }
                Step::Power(exponent) => {
                    let (factor, lower) = (self.number(exponent.clone()), exponent - Rat::ONE);
                    let above = self.product(&[factor, slope])?;
                    if lower < Rat::ZERO {
                        let below = self.rational_power(inner, -lower)?;
                        self.divide(above, below)?
                    } else {
                        let power = self.rational_power(inner, lower)?;
                        self.product(&[factor, power, slope])?
                    }
                }
                Step::Elementary(function) => {
                    self.elementary_slope(*function, term, inner, slope)?
                }
            });
        }
        if summands.is_empty() {
            Ok(self.number(Rat::ZERO))
        } else {
            self.arithmetic(Op::Add, &summands)
        }
    }

    /// The derivative of `value`, which is `function` of `inner`, whose own derivative is `slope`.
    fn elementary_slope(
        &mut self,
        function: Transcendental,
        value: TermId,
        inner: TermId,
        slope: TermId,
    ) -> Built {
        use Transcendental::*;
        let [one, minus_one] = [Rat::ONE, Rat::NEG_ONE].map(|number| self.number(number));
        let sign = if matches!(function, Cos | Cot | Csc | Arccos) { minus_one } else { one };
        let (factors, divisor) = match function {
            Exp => (vec![value], None),
            Log => (vec![], Some(inner)),
            Sin | Cos => (
                vec![self.transcendental(if function == Sin { Cos } else { Sin }, &[inner])?],
                None,
            ),
            Sec | Csc => (
                vec![
                    value,
                    self.transcendental(if function == Sec { Tan } else { Cot }, &[inner])?,
                ],
                None,
            ),
            Tan | Cot => {
                let square = self.power(value, 2)?;
                (vec![self.arithmetic(Op::Add, &[one, square])?], None)
            }
            Arctan => {
                let square = self.power(inner, 2)?;
                (vec![], Some(self.arithmetic(Op::Add, &[one, square])?))
            }
            Arcsin | Arccos => {
                let square = self.power(inner, 2)?;
                let rest = self.subtract(&[one, square])?;
                (vec![], Some(self.apply(Function::Sqrt, &[rest])?))
            }
            Pi | Euler | Sinh | Cosh | Tanh => unreachable!("these are built from others"),
        };
        let above = self.product(&[&[sign, slope], &factors[..]].concat())?;
        divisor.map_or(Ok(above), |divisor| self.divide(above, divisor))
    }

    /// With its numbers in one factor, and without a factor 1.
    fn product(&mut self, factors: &[TermId]) -> Built {
        let flat = factors.iter().flat_map(|it| {
            if self.op(*it) == Op::Multiply { self.operands(*it) } else { std::slice::from_ref(it) }
        });
        let (numbers, mut others): (Vec<TermId>, Vec<TermId>) =
            flat.partition(|&&it| self.as_number(it).is_some());
        let number = self.arithmetic(Op::Multiply, &numbers)?;
        if others.is_empty() || self.as_number(number) != Some(&Rat::ONE) {
            others.insert(0, number);
        }
        self.arithmetic(Op::Multiply, &others)
    }
}

//! Flattens and sorts sums and products, so that equal parts become one term and what cancels is gone. Nothing is
//! multiplied out.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::error::{Built, checked_number};
use super::limits::MAX_DEGREE;
use super::store::Operands;
use super::{LinearForm, Op, Sort, TermError, TermId, Terms, Traits};
use crate::algebra::Rat;
use crate::budget::spend;

/// Formulas with the same truths, for [`compile`](super::compile). Their terms may have other sorts and wider domains.
pub fn normal_forms(terms: &mut Terms, roots: &[TermId]) -> Result<Vec<TermId>, TermError> {
    let mut images = FxHashMap::default();
    for term in terms.descendants(roots, |term| !terms.has(term, Traits::BOUND)) {
        spend(50)?;
        let operands = terms.operand_images(term, &images);
        let is_arithmetic = |term: &TermId| terms.sort(*term).is_arithmetic();
        // A sum is flattened only where it is used, so that a chain of them takes linear time.
        let image = match terms.op(term) {
            Op::Add => terms.arithmetic(Op::Add, &operands)?,
            Op::Cast(_) if is_arithmetic(&operands[0]) => operands[0],
            Op::Multiply => product(terms, operands.iter().map(|&factor| (factor, 1)).collect())?,
            Op::Power(exponent) => product(terms, vec![(operands[0], exponent)])?,
            Op::Compare(signs) if operands.iter().all(is_arithmetic) => {
                let sides = [(operands[0], Rat::ONE), (operands[1], Rat::NEG_ONE)];
                let (factor, mut form) = primitive_part(LinearForm::of(terms, sides)?);
                let right = terms.number(-std::mem::take(&mut form.constant));
                let left = form.term(terms)?;
                terms.compare(if factor < Rat::ZERO { -signs } else { signs }, left, right)
            }
            Op::Divide
            | Op::Radical(_)
            | Op::Primitive(_)
            | Op::Ite
            | Op::Not
            | Op::And
            | Op::Or
            | Op::Xor => {
                let flat = operands.iter().map(|&operand| flattened(terms, operand));
                let flat: Operands = flat.collect::<Result<_, _>>()?;
                terms.intern(terms.op(term), &flat, terms.sort(term))
            }
            _ => continue,
        };
        images.insert(term, image);
    }
    Ok(roots.iter().map(|root| *images.get(root).unwrap_or(root)).collect())
}

fn flattened(terms: &mut Terms, term: TermId) -> Built {
    match terms.sort(term) {
        Sort::Bool => Ok(term),
        _ => LinearForm::of(terms, [(term, Rat::ONE)])?.term(terms),
    }
}

/// A factor and the rest, which starts with a positive coefficient. More than a sign is taken only from a single part,
/// since other quotients would make floats inexact.
fn primitive_part(form: LinearForm) -> (Rat, LinearForm) {
    let factor = match form.parts.values().next() {
        Some(only) if form.parts.len() == 1 => only.clone(),
        Some(first) if *first < Rat::ZERO => Rat::NEG_ONE,
        _ => Rat::ONE,
    };
    let rest = form.scaled(&(Rat::ONE / &factor));
    (factor, rest)
}

/// The product of some powers, as a multiple of a product of distinct ones.
fn product(terms: &mut Terms, mut pending: Vec<(TermId, u32)>) -> Built {
    let is_unknown = |factor: &&(TermId, u32)| terms.as_number(factor.0).is_none();
    if pending.iter().filter(is_unknown).map(|factor| u64::from(factor.1)).sum::<u64>() == 1 {
        return terms.arithmetic(Op::Multiply, &Vec::from_iter(pending.iter().map(|of| of.0)));
    }
    let (mut coefficient, mut powers) = (Rat::ONE, BTreeMap::<TermId, u32>::new());
    while let Some((factor, exponent)) = pending.pop() {
        let form = LinearForm::of(terms, [(factor, Rat::ONE)])?;
        let (number, base) = match (form.parts.len(), form.constant.is_zero()) {
            (0, _) => (form.constant, None),
            (1, false) => (Rat::ONE, Some(form.term(terms)?)),
            _ => {
                let (number, rest) = primitive_part(form);
                (number, Some(rest.term(terms)?))
            }
        };
        let number = terms.number(number);
        let number = terms.power(number, exponent)?;
        coefficient =
            checked_number(coefficient * terms.as_number(number).ok_or(TermError::Number)?)?;
        let Some(base) = base else { continue };
        let within =
            |exponent: u32| (exponent <= MAX_DEGREE).then_some(exponent).ok_or(TermError::Degree);
        match (terms.op(base), terms.operands(base)) {
            (Op::Multiply, factors) => pending.extend(factors.iter().map(|&of| (of, exponent))),
            (Op::Power(own), &[inner]) => {
                pending.push((inner, within(own.saturating_mul(exponent))?))
            }
            (op, operands) => {
                let power = powers.entry(base).or_default();
                *power = within(*power + exponent)?;
                // A root is only used where its operand is not negative.
                if let Op::Radical(degree) = op
                    && *power >= degree
                {
                    pending.push((operands[0], *power / degree));
                    *power %= degree;
                }
            }
        }
    }
    let powers = powers.into_iter().filter(|of| of.1 > 0).map(|(base, of)| terms.power(base, of));
    let factors: Operands = powers.collect::<Result<_, _>>()?;
    if factors.is_empty() {
        return Ok(terms.number(coefficient));
    }
    let monomial = terms.arithmetic(Op::Multiply, &factors)?;
    terms.multiple(coefficient, monomial)
}

//! Opens the assertions into conjuncts, and substitutes the constants that equations define. Enclosures
//! are far tighter for a function of a few variables than for a system in many.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::reduce::mentions;
use crate::algebra::{Rat, SignSet};
use crate::term::{LinearForm, Op, Primitive, Quantifier, Sort, TermError, TermId, Terms, Traits};

/// Each substitution passes over all conjuncts.
const MOST_DEFINITIONS: usize = 300;

/// The conjuncts, with new constants for the variables of those that are existential.
pub fn conjuncts(terms: &mut Terms, roots: &[TermId]) -> Result<Vec<TermId>, TermError> {
    let (mut pending, mut found) = (roots.iter().rev().copied().collect_vec(), Vec::new());
    let mut opened = FxHashSet::default();
    while let Some(term) = pending.pop() {
        let is_negated = terms.op(term) == Op::Not;
        let inner = if is_negated { terms.operands(term)[0] } else { term };
        let (operands, is_plain) =
            (terms.operands(inner).to_vec(), !terms.has(term, Traits::TRANSCENDENTAL));
        match (terms.op(inner), is_negated) {
            _ if !opened.insert(term) => {}
            (Op::And, false) | (Op::Or, true) => pending.extend(
                operands.iter().rev().map(|&operand| terms.negated_if(operand, is_negated)),
            ),
            (Op::Compare(signs), true) => {
                pending.push(terms.compare(!signs, operands[0], operands[1]))
            }
            (Op::Quantified(Quantifier::Exists), false)
            | (Op::Quantified(Quantifier::Forall), true)
                if !is_plain =>
            {
                let (variables, body) =
                    (&operands[..operands.len() - 1], operands[operands.len() - 1]);
                let constants = variables
                    .iter()
                    .map(|&variable| terms.twin(variable, Terms::constant))
                    .collect_vec();
                let body = terms.instantiate(variables, body, &constants)?;
                pending.push(terms.negated_if(body, is_negated));
            }
            _ => found.push(term),
        }
    }
    Ok(found)
}

pub struct SolvedForms {
    pub conjuncts: Vec<TermId>,
    /// Each term has only constants that are left, or are defined later.
    pub definitions: Vec<(TermId, TermId)>,
}

impl SolvedForms {
    pub fn new(terms: &mut Terms, conjuncts: &[TermId]) -> Result<SolvedForms, TermError> {
        let mut solved = SolvedForms { conjuncts: conjuncts.to_vec(), definitions: Vec::new() };
        if terms.any_has(conjuncts, Traits::ROOT) {
            return Ok(solved);
        }
        for at in 0..conjuncts.len() {
            if solved.definitions.len() < MOST_DEFINITIONS
                && let Some((constant, value, condition)) =
                    solved.definition(terms, solved.conjuncts[at])?
            {
                solved.conjuncts[at] = condition;
                for conjunct in &mut solved.conjuncts {
                    *conjunct = terms.instantiate(&[constant], *conjunct, &[value])?;
                }
                solved.definitions.push((constant, value));
            }
        }
        Ok(solved)
    }

    /// The constant that an equation can be solved for, its value, and the condition for that to exist.
    fn definition(
        &self,
        terms: &mut Terms,
        equation: TermId,
    ) -> Result<Option<(TermId, TermId, TermId)>, TermError> {
        let (Op::Compare(SignSet::ZERO), &[a, b]) = (terms.op(equation), terms.operands(equation))
        else {
            return Ok(None);
        };
        let form = LinearForm::of(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)])?;
        // The left side comes first, since a definition is written that way.
        for (&part, factor) in form.parts.iter().rev().sorted_by_key(|part| *part.0 != a) {
            let operands = terms.operands(part).to_vec();
            let (constant, degree) = match terms.op(part) {
                Op::Primitive(Primitive::Exp) => (operands[0], 0),
                Op::Power(exponent) => (operands[0], exponent),
                Op::Multiply if operands.iter().all_equal() => (operands[0], operands.len() as u32),
                _ => (part, 1),
            };
            if !terms.is_constant(constant)
                || terms.sort(constant) != Sort::Real
                || (degree > 1 && !self.is_nonnegative(terms, constant))
            {
                continue;
            }
            let mut rest = form.clone().scaled(&(Rat::NEG_ONE / factor));
            rest.parts.remove(&part);
            let rest = rest.term(terms)?;
            if mentions(terms, &[rest], constant)
                || terms.has(rest, Traits::ANY_QUANTIFIER | Traits::MIXED)
            {
                continue;
            }
            return Ok(Some(match degree {
                0 => (
                    constant,
                    terms.primitive(Primitive::Log, rest)?,
                    terms.has_sign(rest, SignSet::POSITIVE),
                ),
                1 => (constant, rest, terms.truth(true)),
                _ => (
                    constant,
                    terms.radical(rest, degree),
                    terms.has_sign(rest, SignSet::NONNEGATIVE),
                ),
            }));
        }
        Ok(None)
    }

    fn is_nonnegative(&self, terms: &Terms, constant: TermId) -> bool {
        let is_bound = |bound: TermId, signs: SignSet| {
            signs.is_subset(SignSet::NONNEGATIVE)
                && terms.as_number(bound).is_some_and(|bound| *bound >= Rat::ZERO)
        };
        self.conjuncts.iter().any(|&conjunct| {
            match (terms.op(conjunct), terms.operands(conjunct)) {
                (Op::Compare(signs), &[a, b]) => {
                    (a == constant && is_bound(b, signs)) || (b == constant && is_bound(a, -signs))
                }
                _ => false,
            }
        })
    }
}

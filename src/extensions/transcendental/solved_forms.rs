//! Opens the assertions into conjuncts, and substitutes the constants that equations define. Enclosures
//! are far tighter for a function of a few variables than for a system in many.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::{Rat, SignSet};
use crate::extensions::preparation::{conjuncts, prepare_term};
use crate::extensions::tuning::MOST_DEFINITIONS;
use crate::term::{
    LinearForm, Macros, Op, Primitive, Quantifier, Sort, TermError, TermId, Terms, Traits,
};

/// The conjuncts with no negated comparison, and with new constants for the variables of the existential ones.
pub fn open(
    terms: &mut Terms,
    macros: &Macros,
    roots: &[TermId],
) -> Result<Vec<TermId>, TermError> {
    let (mut pending, mut found) = (roots.iter().rev().copied().collect_vec(), Vec::new());
    let mut opened = FxHashSet::default();
    while let Some(term) = pending.pop() {
        let is_negated = terms.op(term) == Op::Not;
        let inner = if is_negated { terms.operands(term)[0] } else { term };
        // Otherwise its constants would take a quotient by zero, which another part may own.
        let may_skolemise =
            terms.has(term, Traits::TRANSCENDENTAL) || !terms.has(term, Traits::PARTIAL);
        match (terms.op(inner), is_negated) {
            _ if !opened.insert(term) => {}
            _ if let Some(conjuncts) = conjuncts(terms, term) => {
                pending.extend(conjuncts.into_iter().rev())
            }
            (Op::Compare(signs), true) => {
                let [a, b] = [0, 1].map(|at| terms.operands(inner)[at]);
                pending.push(terms.compare(!signs, a, b))
            }
            (Op::Quantified(Quantifier::Exists), false)
            | (Op::Quantified(Quantifier::Forall), true)
                if may_skolemise =>
            {
                let (variables, body) = terms.quantified(inner);
                let variables = variables.to_vec();
                let constants = variables
                    .iter()
                    .map(|&variable| terms.twin(variable, Terms::constant))
                    .collect_vec();
                let body = terms.instantiate(&variables, body, &constants)?;
                let body = prepare_term(terms, macros, body)?;
                pending.push(terms.negated_if(body, is_negated));
            }
            _ => found.push(term),
        }
    }
    Ok(found)
}

/// The conjuncts with a value for a constant. It takes one pass over all that they share.
pub fn substituted(
    terms: &mut Terms,
    conjuncts: &[TermId],
    constant: TermId,
    value: TermId,
) -> Result<Vec<TermId>, TermError> {
    let all = terms.junction(Op::And, conjuncts);
    let all = terms.instantiate(&[constant], all, &[value])?;
    Ok(if conjuncts.len() == 1 { vec![all] } else { terms.operands(all).to_vec() })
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
                solved.conjuncts = substituted(terms, &solved.conjuncts, constant, value)?;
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
            if terms.dependence().on(&[rest], constant)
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

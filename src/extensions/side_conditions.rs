//! The extension for integer quotients and enumerations. One lemma for each term says all that there is to say.

use super::extension::{Constraint, Environment, Extension, Judgement};
use super::scoped::Scoped;
use crate::algebra::SignSet;
use crate::budget::spend;
use crate::term::{Attempt, Op, Sort, TermId, Terms, Traits, Valuation};

#[derive(Debug, Default)]
pub(super) struct SideConditions {
    visited: Scoped<TermId>,
}

/// The side conditions of all terms in `roots`.
pub fn side_conditions(terms: &mut Terms, roots: &[TermId]) -> Attempt<Vec<TermId>> {
    SideConditions::default().visit(terms, roots)
}

impl Extension for SideConditions {
    fn push(&mut self) {
        self.visited.push();
    }

    fn pop(&mut self) {
        self.visited.pop();
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        constraint: Constraint,
        new: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        new.extend(self.visit(terms, &[constraint.term])?.into_iter().map(Constraint::lemma));
        Ok(constraint.term)
    }

    /// The live search also has values for the constants of assertions that are gone, and those may be no members.
    fn judge(
        &mut self,
        Environment { terms, .. }: &mut Environment,
        _: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        candidate.retain(|term| {
            !matches!(terms.sort(term), Sort::Enumeration(_)) || self.visited.contains_key(&term)
        });
        Ok(Judgement::Accepted)
    }
}

impl SideConditions {
    fn visit(&mut self, terms: &mut Terms, roots: &[TermId]) -> Attempt<Vec<TermId>> {
        let (mut pending, mut lemmas) = (Vec::from_iter(roots.iter().rev().copied()), Vec::new());
        while let Some(term) = pending.pop() {
            let may_own = terms.has(term, Traits::PIECEWISE)
                && terms.has(term, Traits::INTEGER | Traits::ELEMENT);
            if may_own && !terms.is_axiom(term) && self.visited.insert(term) {
                spend(5)?;
                pending.extend(terms.shown_operands(term).iter().rev());
                lemmas.extend(side_condition(terms, term)?);
            }
        }
        Ok(lemmas)
    }
}

/// What makes a variable the integer quotient, or the member of an enumeration, that it stands for.
fn side_condition(terms: &mut Terms, term: TermId) -> Attempt<Option<TermId>> {
    let (Op::IntegerQuotient, &[dividend, divisor]) = (terms.op(term), terms.operands(term)) else {
        let is_unknown = terms.is_constant(term) || terms.function(term).is_some();
        return Ok(is_unknown.then(|| terms.membership(term)).flatten());
    };
    let (rest, negation) = (terms.rest(dividend, divisor)?, terms.negate(divisor));
    let below = [divisor, negation].map(|size| terms.compare(SignSet::NEGATIVE, rest, size));
    let bounds = [terms.has_sign(rest, SignSet::NONNEGATIVE), terms.junction(Op::Or, &below)];
    let cases = [terms.has_sign(divisor, SignSet::ZERO), terms.junction(Op::And, &bounds)];
    Ok(Some(terms.junction(Op::Or, &cases)))
}

//! The extension for a long `distinct`. The search takes it for a Boolean, and hears only of the pairs that agree.

use itertools::Itertools;

use super::extension::{Constraint, Environment, Extension, Judgement};
use super::scoped::Scoped;
use crate::algebra::{Real, SignSet, search_sorted};
use crate::term::{Attempt, Evaluator, Op, Signature, Sort, TermId, Terms, Traits, Valuation};

#[derive(Debug, Default)]
pub(super) struct Distinctions {
    /// The Boolean for each.
    claims: Scoped<TermId, TermId>,
}

impl Extension for Distinctions {
    fn push(&mut self) {
        self.claims.push();
    }

    fn pop(&mut self) {
        self.claims.pop();
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        Constraint { term, .. }: Constraint,
        _: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        let is_outside =
            |terms: &Terms, term| terms.has(term, Traits::DISTINCT) && !terms.is_axiom(term);
        Ok(terms.rewrite_where(term, is_outside, |terms, term| {
            if terms.op(term) != Op::Distinct || terms.has(term, Traits::BOUND | Traits::DEFINED) {
                return Ok(None);
            } else if !self.claims.contains_key(&term) {
                // As with any lemma about a function, the search then moves free values apart.
                let signature = Signature {
                    name: "distinct".into(),
                    parameters: [].into(),
                    result: Some(Sort::Bool),
                };
                let function = terms.declare_function(signature);
                self.claims.get_or_insert(term, terms.call(function, &[])?);
            }
            Ok(Some(self.claims[&term]))
        })?)
    }

    fn judge(
        &mut self,
        Environment { terms, .. }: &mut Environment,
        constraints: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        let mut lemmas = Vec::new();
        for (&distinct, &claim) in self.claims.iter() {
            let (operands, is_claimed) =
                (terms.operands(distinct).to_vec(), candidate.holds(claim));
            let groups = by_value(terms, &operands, candidate)?;
            if is_claimed {
                for (&a, &b) in groups.iter().flat_map(|(_, group)| group.iter().tuple_windows()) {
                    let differ = terms.compare(SignSet::NONZERO, a, b);
                    lemmas.push(terms.implies(&[claim, differ]));
                }
            } else if groups.len() == operands.len() {
                let pairs = operands.into_iter().array_combinations();
                let differ = pairs.map(|[a, b]| terms.compare(SignSet::NONZERO, a, b));
                let parts = differ.chain([claim]).collect_vec();
                lemmas.push(terms.implies(&parts));
            }
        }
        lemmas.retain(|lemma| !constraints.contains_key(lemma));
        Ok(if lemmas.is_empty() { Judgement::Accepted } else { Judgement::Inconsistent(lemmas) })
    }
}

/// The distinct values of `operands`, each with those that have it.
fn by_value(
    terms: &Terms,
    operands: &[TermId],
    candidate: &mut Valuation,
) -> Attempt<Vec<(Real, Vec<TermId>)>> {
    let (mut evaluator, mut groups) =
        (Evaluator::new(terms, candidate), Vec::<(Real, Vec<_>)>::new());
    for &operand in operands {
        let value = evaluator.real(operand)?;
        match search_sorted(&groups, |(other, _)| other.compare(&value))? {
            Ok(at) => groups[at].1.push(operand),
            Err(at) => groups.insert(at, (value, vec![operand])),
        }
    }
    Ok(groups)
}

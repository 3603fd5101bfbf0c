//! The extension for functions: declared ones, recursive ones, and the operations outside their domains.
//!
//! It turns the proposals for applications into tables. Where two disagree it adds Ackermann's lemma, and where the
//! candidate depends on a call of a recursive function, the definition at that call.

use itertools::Itertools;

use super::extension::{Constraint, Environment, Extension, Judgement};
use super::scoped::Scoped;
use super::tuning::RECURSION_ROUNDS;
use crate::term::{Attempt, Evaluator, Op, Reason, TermId, Terms, Traits, Valuation};

#[derive(Debug, Default)]
pub(super) struct Functions {
    /// The calls whose definitions are among the constraints.
    unfolded: Scoped<TermId>,
    /// The constraints with an application of any kind.
    applying: Scoped<TermId>,
    recursion_rounds: usize,
}

/// What evaluation makes of the proposals.
enum Tables {
    /// The constraints hold with them, by way of these calls of recursive functions.
    Consistent(Vec<TermId>),
    /// They do not, since these pairs of applications disagree.
    Conflicting(Vec<[TermId; 2]>),
}

impl Extension for Functions {
    fn push(&mut self) {
        self.unfolded.push();
        self.applying.push();
    }

    fn pop(&mut self) {
        self.unfolded.pop();
        self.applying.pop();
    }

    fn restart(&mut self) {
        self.recursion_rounds = 0;
    }

    fn abstracted(
        &mut self,
        terms: &mut Terms,
        constraint: Constraint,
        _: &mut Vec<Constraint>,
    ) -> Attempt<TermId> {
        if terms.has(constraint.term, Traits::PARTIAL | Traits::FUNCTION) {
            self.applying.insert(constraint.term);
        }
        Ok(constraint.term)
    }

    fn judge(
        &mut self,
        Environment { terms, .. }: &mut Environment,
        constraints: &Scoped<TermId>,
        candidate: &mut Valuation,
    ) -> Attempt<Judgement> {
        if self.applying.is_empty() {
            candidate.is_settled = true;
            return Ok(Judgement::Accepted);
        }
        let mut calls = match fill_tables(terms, constraints, candidate)? {
            Tables::Consistent(calls) => calls,
            Tables::Conflicting(pairs) => {
                let mut lemmas =
                    pairs.into_iter().map(|pair| functional_consistency(terms, pair)).collect_vec();
                lemmas.retain(|lemma| !constraints.contains_key(lemma));
                if lemmas.is_empty() {
                    log::error!("the candidate does not satisfy the constraints");
                    return Err(Reason::InvalidModel);
                }
                return Ok(Judgement::Inconsistent(lemmas));
            }
        };
        candidate.is_settled = true;
        calls.retain(|call| !self.unfolded.contains_key(call));
        if calls.is_empty() {
            return Ok(Judgement::Accepted);
        } else if self.recursion_rounds == RECURSION_ROUNDS {
            return Ok(Judgement::Doubtful(Reason::Recursion, calls));
        }
        calls.retain(|&call| self.unfolded.insert(call));
        let definition = |call| {
            let value = terms.expand_call(call)?;
            let value = terms.unfold(value)?;
            Ok(terms.equal(call, value))
        };
        let lemmas = calls.into_iter().map(definition).collect::<Attempt<_>>()?;
        self.recursion_rounds += 1;
        Ok(Judgement::Inconsistent(lemmas))
    }
}

/// Evaluates the constraints without real quantifiers, and the free applications in the others. An application
/// that the truth does not rest on gets no entry.
fn fill_tables(
    terms: &Terms,
    constraints: &Scoped<TermId>,
    candidate: &mut Valuation,
) -> Attempt<Tables> {
    let may_apply =
        |term| terms.has(term, Traits::PARTIAL | Traits::FUNCTION) && !terms.is_axiom(term);
    let (quantified, plain): (Vec<_>, Vec<_>) = constraints
        .keys()
        .filter(|&&root| may_apply(root))
        .partition(|&&root| terms.has(root, Traits::QUANTIFIER));
    let (mut evaluator, mut holds) = (Evaluator::new(terms, candidate).trusting_axioms(), true);
    for root in plain {
        holds &= evaluator.truth(root)? == Some(true);
    }
    for term in terms.descendants(&quantified, may_apply) {
        let Op::Apply(symbol) = terms.op(term) else { continue };
        if !symbol.is_completion() || !terms.has(term, Traits::BOUND) {
            evaluator.real(term)?;
            holds &= evaluator.conflicts.is_empty();
        }
    }
    Ok(if holds {
        Tables::Consistent(evaluator.calls)
    } else {
        Tables::Conflicting(evaluator.conflicts)
    })
}

/// Ackermann's lemma: two applications of one function are equal if their arguments are.
pub fn functional_consistency(terms: &mut Terms, [a, b]: [TermId; 2]) -> TermId {
    let pairs = terms.operands(a).iter().copied().zip(terms.operands(b).iter().copied());
    let pairs: Vec<_> = pairs.filter(|(left, right)| left != right).chain([(a, b)]).collect();
    let equations: Vec<TermId> =
        pairs.into_iter().map(|(left, right)| terms.equal(left, right)).collect();
    terms.implies(&equations)
}

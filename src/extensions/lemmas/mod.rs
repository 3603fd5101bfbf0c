//! Lemmas on demand: what the search is told about the terms that it takes for free variables.
//!
//! These are applications of functions, integer quotients, and axioms. Each lemma is valid, or only
//! constrains constants of its own, so a refutation with lemmas refutes the assertions.

mod axiom;
mod congruence;
mod ematching;
mod macros;
mod triggers;

pub use axiom::Axiom;
pub use macros::extract_macros;

use rustc_hash::FxHashSet;

use crate::algebra::SignSet;
use crate::budget::spend;
use crate::term::{Attempt, Macros, Op, Quantifier, TermId, Terms, Traits};

/// The assertions of one check, and the lemmas so far.
#[derive(Debug, Default)]
pub struct Lemmas {
    pub constraints: Vec<TermId>,
    /// The universal statements that the constraints may rely on.
    pub axioms: Vec<Axiom>,
    added: FxHashSet<TermId>,
    /// The calls whose definitions are among the constraints.
    unfolded: FxHashSet<TermId>,
    /// The terms that were looked at, each with a truth that it may need to have.
    visited: FxHashSet<(TermId, bool)>,
}

impl Lemmas {
    pub fn new(terms: &mut Terms, roots: &[TermId]) -> Attempt<Lemmas> {
        let mut lemmas = Lemmas { constraints: roots.to_vec(), ..Lemmas::default() };
        lemmas.visit(terms, roots)?;
        Ok(lemmas)
    }

    /// Tells whether one of `lemmas` is new.
    pub fn add(
        &mut self,
        terms: &mut Terms,
        lemmas: impl IntoIterator<Item = TermId>,
    ) -> Attempt<bool> {
        let new: Vec<TermId> =
            lemmas.into_iter().filter(|&lemma| self.added.insert(lemma)).collect();
        self.constraints.extend(&new);
        self.visit(terms, &new)?;
        Ok(!new.is_empty())
    }

    /// Adds the definitions of these calls, and tells whether one is new.
    pub fn unfold(
        &mut self,
        terms: &mut Terms,
        calls: &[TermId],
        macros: &Macros,
    ) -> Attempt<bool> {
        let mut equations = Vec::new();
        for &call in calls.iter().filter(|&&call| self.unfolded.insert(call)) {
            let value = terms.expand_call(call)?;
            let value = terms.unfold(value)?;
            let value = macros.expand(terms, value)?;
            equations.push(terms.equal(call, value));
        }
        self.add(terms, equations)
    }

    /// Adds the lemmas that are needed whatever the model is, and takes note of axioms.
    fn visit(&mut self, terms: &mut Terms, roots: &[TermId]) -> Attempt<()> {
        let wanted = Traits::INTEGER | Traits::ELEMENT | Traits::AXIOM;
        let roots = roots.iter().filter(|&&root| terms.has(root, wanted));
        let mut pending: Vec<(TermId, bool)> = roots.rev().map(|&root| (root, true)).collect();
        while let Some((term, truth)) = pending.pop() {
            spend(5)?;
            if !terms.has(term, wanted) || !self.visited.insert((term, truth)) {
                continue;
            }
            let lemma = match terms.op(term) {
                Op::Quantified(quantifier) if terms.is_axiom(term) => {
                    let axiom = Axiom::new(terms, term);
                    if truth != (quantifier == Quantifier::Forall) {
                        Some(axiom.skolemise(terms)?)
                    } else {
                        self.axioms.push(axiom);
                        None
                    }
                }
                _ => {
                    pending.extend(needs(terms, term, truth).rev());
                    side_condition(terms, term)?
                }
            };
            if let Some(lemma) = lemma.filter(|&lemma| self.added.insert(lemma)) {
                self.constraints.push(lemma);
                pending.push((lemma, true));
            }
        }
        Ok(())
    }
}

/// The operands of a term, with each truth on which its own `truth` can rest.
fn needs(
    terms: &Terms,
    term: TermId,
    truth: bool,
) -> impl DoubleEndedIterator<Item = (TermId, bool)> {
    let (op, operands) = (terms.op(term), terms.operands(term));
    let shown = if op == Op::Pattern { &operands[..1] } else { operands };
    shown.iter().enumerate().flat_map(move |(position, &operand)| {
        let truths = match op {
            Op::Not => [!truth; 2],
            Op::And | Op::Or | Op::Pattern | Op::Quantified(_) => [truth; 2],
            Op::Ite if position > 0 => [truth; 2],
            _ => [true, false],
        };
        truths.map(|truth| (operand, truth))
    })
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

/// Ackermann's lemma: two applications of one function are equal if their arguments are.
pub fn functional_consistency(terms: &mut Terms, [a, b]: [TermId; 2]) -> TermId {
    let pairs = terms.operands(a).iter().copied().zip(terms.operands(b).iter().copied());
    let pairs: Vec<_> = pairs.filter(|(left, right)| left != right).chain([(a, b)]).collect();
    let equations: Vec<TermId> =
        pairs.into_iter().map(|(left, right)| terms.equal(left, right)).collect();
    terms.implies(&equations)
}

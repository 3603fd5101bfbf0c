//! Decides a list of terms: translates them, searches, and checks the model against the terms.

use crate::algebra::SignSet;
use crate::formula::Formula;
use crate::formula::term::{
    Attempt, Evaluator, Lowering, Op, Reason, TermId, TermMark, Terms, Traits, Valuation,
};
use crate::qe;
use crate::smt::Search;
use crate::theory::Strategy;

/// So many formulas may be garbage, beyond as many as the first check needed.
const GARBAGE_ALLOWANCE: usize = 16_384;

/// What is kept from one check to the next. All of it can be dropped at any time.
#[derive(Debug, Default)]
pub(super) struct Backend {
    lowering: Lowering,
    search: Search,
    /// The number of formulas after the first check.
    first_size: Option<usize>,
    has_garbage: bool,
}

impl Backend {
    pub fn truncate(&mut self, mark: TermMark) {
        self.lowering.truncate(mark);
        self.has_garbage = true;
    }

    /// Values that make all of `roots` true, or `None`.
    pub fn decide(
        &mut self,
        terms: &mut Terms,
        roots: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        self.collect_garbage();
        let result = self.refine_quotients(terms, roots, strategy);
        self.first_size.get_or_insert(self.lowering.formulas.node_count());
        result
    }

    /// The store only grows, so it is started afresh once most of it may belong to popped assertions.
    fn collect_garbage(&mut self) {
        let size = self.lowering.formulas.node_count();
        if self.has_garbage
            && self.first_size.is_some_and(|first| size > 2 * first + GARBAGE_ALLOWANCE)
        {
            log::debug!("dropping {size} formulas and what was learnt about them");
            *self = Backend::default();
        }
    }

    /// Division by zero is a function. Ackermann's lemmas say so, for those pairs that a model gets wrong.
    fn refine_quotients(
        &mut self,
        terms: &mut Terms,
        roots: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let mut constraints = roots.to_vec();
        loop {
            let Some(mut valuation) = self.search(terms, &constraints, strategy)? else {
                return Ok(None);
            };
            let Err(conflicts) = verify(terms, roots, &mut valuation)? else {
                valuation.settle(terms);
                return Ok(Some(valuation));
            };
            let lemmas: Vec<TermId> =
                conflicts.iter().map(|&pair| congruence(terms, pair)).collect();
            if lemmas.first().is_none_or(|lemma| constraints.contains(lemma)) {
                log::error!("the model does not satisfy the assertions");
                return Err(Reason::InvalidModel);
            }
            constraints.extend(lemmas);
        }
    }

    fn search(
        &mut self,
        terms: &Terms,
        roots: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let exact = lower_all(&mut self.lowering, terms, roots)?;
        log::debug!(
            "deciding {} formulas of {} nodes",
            exact.len(),
            self.lowering.formulas.node_count()
        );
        let certain = self.lowering.certainly(&exact)?;
        if let Some(model) =
            qe::decide(&mut self.lowering.formulas, &mut self.search, &certain, strategy)?
        {
            return Ok(Some(self.lowering.valuation(&model)));
        }
        if certain == exact {
            return Ok(None);
        }
        let possible = self.lowering.possibly(&exact)?;
        match qe::decide(&mut self.lowering.formulas, &mut self.search, &possible, strategy)? {
            Some(_) => Err(Reason::DivisionByZero),
            None => Ok(None),
        }
    }

    /// The positions of some `candidates` that conflict with `fixed`, if the search can tell.
    pub fn conflict(
        &mut self,
        terms: &Terms,
        fixed: &[TermId],
        candidates: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Vec<usize>>> {
        let roots = [candidates, fixed].concat();
        if roots.iter().any(|&root| terms.has(root, Traits::QUANTIFIER | Traits::ROOT)) {
            return Ok(None);
        }
        let formulas = lower_all(&mut self.lowering, terms, &roots)?;
        let (candidates, fixed) = formulas.split_at(candidates.len());
        Ok(self.search.failed_assumptions(
            &mut self.lowering.formulas,
            fixed,
            candidates,
            strategy,
        )?)
    }
}

/// The formulas for `roots`, and then the definitions that they need.
pub(super) fn lower_all(
    lowering: &mut Lowering,
    terms: &Terms,
    roots: &[TermId],
) -> Attempt<Vec<Formula>> {
    let mut formulas =
        roots.iter().map(|&root| lowering.formula(terms, root)).collect::<Attempt<Vec<_>>>()?;
    formulas.extend(lowering.definitions(terms, roots).1);
    Ok(formulas)
}

/// Evaluates the quantifier-free `roots`, and the free divisions by zero of the others. On failure it
/// returns the pairs of those divisions that disagree.
fn verify(
    terms: &Terms,
    roots: &[TermId],
    valuation: &mut Valuation,
) -> Attempt<Result<(), Vec<[TermId; 2]>>> {
    let (quantified, plain): (Vec<_>, Vec<_>) =
        roots.iter().partition(|&&root| terms.has(root, Traits::QUANTIFIER));
    let mut evaluator = Evaluator::new(terms, valuation);
    let mut holds = true;
    for root in plain {
        holds &= evaluator.truth(root)?;
    }
    for term in terms.descendants(&quantified, |term| terms.has(term, Traits::DIVISION)) {
        if terms.op(term) == Op::QuotientByZero && !terms.has(term, Traits::BOUND) {
            evaluator.real(term)?;
            holds &= evaluator.conflicts.is_empty();
        }
    }
    Ok(if holds { Ok(()) } else { Err(evaluator.conflicts) })
}

/// States that two divisions by zero are equal if their dividends are.
fn congruence(terms: &mut Terms, [a, b]: [TermId; 2]) -> TermId {
    let differ = terms.compare(SignSet::NONZERO, terms.operands(a)[0], terms.operands(b)[0]);
    let agree = terms.compare(SignSet::ZERO, a, b);
    terms.junction(Op::Or, &[differ, agree])
}

//! Decides a list of terms: translates them, searches, and checks the model against the terms.

use rustc_hash::FxHashSet;

use super::instantiation::Instantiation;
use crate::algebra::{Rat, SignSet};
use crate::extensions::lemmas::{Lemmas, extract_macros, functional_consistency};
use crate::formula::Formula;
use crate::quantifiers::sentence;
use crate::schedule::Strategy;
use crate::smt::Search;
use crate::term::{
    Attempt, Evaluator, FunctionSymbol, Lowering, Op, Quantifier, Reason, Sort, TermId, TermMark,
    Terms, Traits, Valuation, within_work,
};

/// The most rounds in which a check unfolds recursive functions by one more call.
const RECURSION_ROUNDS: usize = 200;
/// The work for replacing a model that takes a root of a negative number by one that does not.
const DOMAIN_WORK: u64 = 20_000_000;
/// The work for proving one sentence by itself.
const THEOREM_WORK: u64 = 1_000_000;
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
    /// Sentences that were found true.
    theorems: FxHashSet<TermId>,
    /// How many searches for counterexamples to axioms this one is nested in.
    pub nesting: usize,
    /// What the last check had to weaken, if that left it without an answer.
    pub culprit: Option<String>,
}

impl Backend {
    pub fn truncate(&mut self, mark: TermMark) {
        self.theorems.retain(|&term| mark.covers(term));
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
        let result = self.refine(terms, roots, strategy);
        self.first_size.get_or_insert(self.lowering.formulas.node_count());
        match result? {
            Some(model) if !model.table(FunctionSymbol::UndefinedPower).is_empty() => {
                let roots = [roots, &domain_conditions(terms, roots)].concat();
                let inside = within_work(DOMAIN_WORK, || self.refine(terms, &roots, strategy));
                Ok(inside.ok().flatten().flatten().or(Some(model)))
            }
            other => Ok(other),
        }
    }

    /// The store only grows, so it is started afresh once most of it may belong to popped assertions.
    fn collect_garbage(&mut self) {
        let size = self.lowering.formulas.node_count();
        if self.has_garbage
            && self.first_size.is_some_and(|first| size > 2 * first + GARBAGE_ALLOWANCE)
        {
            log::debug!("dropping {size} formulas and what was learnt about them");
            *self = Backend { nesting: self.nesting, ..Backend::default() };
        }
    }

    /// Searches, and adds the lemmas that the model breaks, until it breaks none.
    fn refine(
        &mut self,
        terms: &mut Terms,
        roots: &[TermId],
        strategy: Strategy,
    ) -> Attempt<Option<Valuation>> {
        let mut roots = roots.to_vec();
        let macros = extract_macros(terms, &mut roots)?;
        self.drop_theorems(terms, &mut roots, strategy)?;
        let mut lemmas = Lemmas::new(terms, &roots)?;
        let (mut instantiation, mut unfoldings) = (Instantiation::new(self.nesting, strategy), 0);
        while let Some(mut valuation) = self.search(terms, &lemmas.constraints, strategy)? {
            let calls = match verify(terms, &lemmas.constraints, &mut valuation)? {
                Ok(calls) => calls,
                Err(conflicts) => {
                    let new: Vec<_> = conflicts
                        .into_iter()
                        .map(|pair| functional_consistency(terms, pair))
                        .collect();
                    if lemmas.add(terms, new)? {
                        continue;
                    }
                    log::error!("the model does not satisfy the assertions");
                    return Err(Reason::InvalidModel);
                }
            };
            // The body of a recursive function can bring one in.
            if terms.any_has(&lemmas.constraints, Traits::TRANSCENDENTAL) {
                return Err(Reason::Transcendental);
            }
            valuation.is_settled = true;
            if lemmas.unfold(terms, &calls, &macros)? {
                unfoldings += 1;
                if unfoldings > RECURSION_ROUNDS {
                    return Err(self.blame(terms, &calls, Reason::Recursion));
                }
                continue;
            }
            let doubtful = instantiation.refine(terms, &mut lemmas, &mut valuation)?;
            match doubtful {
                None => {}
                Some(_) if terms.any_has(&lemmas.constraints, Traits::FOREIGN) => {
                    return Err(self.blame(terms, &lemmas.constraints, Reason::ForeignTheory));
                }
                Some(axioms) if axioms.is_empty() => {
                    valuation.macros = macros;
                    return Ok(Some(valuation));
                }
                Some(axioms) => return Err(self.blame(terms, &axioms[..1], Reason::Instantiation)),
            }
        }
        Ok(None)
    }

    /// Drops the universal sentences that are plainly true. Verifiers state many, and without them what is
    /// left is often free of quantifiers.
    fn drop_theorems(
        &mut self,
        terms: &Terms,
        roots: &mut Vec<TermId>,
        strategy: Strategy,
    ) -> Attempt<()> {
        for at in (0..roots.len()).rev() {
            let root = roots[at];
            if roots.len() == 1
                || terms.op(root) != Op::Quantified(Quantifier::Forall)
                || terms.has(root, Traits::MIXED)
            {
                continue;
            }
            let is_unknown = |&term: &TermId| {
                terms.is_constant(term)
                    || (matches!(terms.op(term), Op::Apply(_)) && !terms.has(term, Traits::BOUND))
            };
            if !self.theorems.contains(&root)
                && !terms.descendants(&[root], |_| true).iter().any(is_unknown)
            {
                match within_work(THEOREM_WORK, || self.search(terms, &[root], strategy)) {
                    Ok(Some(Some(_))) => _ = self.theorems.insert(root),
                    Err(reason) if reason.is_limit() => return Err(reason),
                    _ => {}
                }
            }
            if self.theorems.contains(&root) {
                roots.remove(at);
            }
        }
        Ok(())
    }

    /// Notes a function or a variable in `roots` that is a cause of `reason`.
    fn blame(&mut self, terms: &Terms, roots: &[TermId], reason: Reason) -> Reason {
        let traits = match reason {
            Reason::ForeignTheory => Traits::FOREIGN,
            Reason::Recursion => Traits::DEFINED,
            _ => Traits::AXIOM,
        };
        let suspects = terms.descendants(roots, |term| terms.has(term, traits));
        let function = suspects.iter().filter_map(|&term| terms.function(term)).find(|&function| {
            reason != Reason::ForeignTheory || terms.result_sort(function).is_foreign()
        });
        let function = function.map(|function| format!("'{}'", terms.signature(function).name));
        let variable = suspects.iter().find_map(|&term| {
            Some(format!("'{}' of sort {}", terms.name(term)?, terms.sort_text(terms.sort(term))))
        });
        self.culprit = match (function, variable) {
            (Some(function), Some(variable)) => Some(format!("{function}, with {variable}")),
            (function, variable) => function.or(variable),
        };
        reason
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
        self.search.integers.clone_from(&self.lowering.integers);
        let certain = self.lowering.certainly(&exact)?;
        if let Some(model) =
            sentence::decide(&mut self.lowering.formulas, &mut self.search, &certain, strategy)?
        {
            return Ok(Some(self.lowering.valuation(&model)));
        }
        if certain == exact {
            return Ok(None);
        }
        let possible = self.lowering.possibly(&exact)?;
        match sentence::decide(&mut self.lowering.formulas, &mut self.search, &possible, strategy)?
        {
            Some(_) => Err(Reason::undefined(terms, roots)),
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
        if terms.any_has(&roots, Traits::QUANTIFIER | Traits::ROOT | Traits::MIXED) {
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

/// Whether `valuation` satisfies the `roots` that have no quantifier.
pub(super) fn is_model(
    terms: &Terms,
    roots: &[TermId],
    valuation: &mut Valuation,
) -> Attempt<bool> {
    Ok(verify(terms, roots, valuation)?.is_ok())
}

/// Evaluates the `roots` without real quantifiers, and the free applications in the others. Returns
/// the calls of defined functions that this took, or on failure the pairs of applications that disagree.
fn verify(
    terms: &Terms,
    roots: &[TermId],
    valuation: &mut Valuation,
) -> Attempt<Result<Vec<TermId>, Vec<[TermId; 2]>>> {
    let is_integral =
        |&term: &TermId| terms.sort(term) != Sort::Int || valuation.get(terms, term).is_integer();
    let unknowns =
        terms.descendants(roots, |term| terms.has(term, Traits::INTEGER) && !terms.is_axiom(term));
    let mut holds = unknowns.iter().all(is_integral);
    let (quantified, plain): (Vec<_>, Vec<_>) =
        roots.iter().partition(|&&root| terms.has(root, Traits::QUANTIFIER));
    let mut evaluator = Evaluator::new(terms, valuation);
    for root in plain {
        holds &= evaluator.truth(root)?;
    }
    let may_apply =
        |term| terms.has(term, Traits::PARTIAL | Traits::FUNCTION) && !terms.is_axiom(term);
    for term in terms.descendants(&quantified, may_apply) {
        match terms.op(term) {
            Op::Apply(FunctionSymbol::Declared(_)) if terms.has(term, Traits::QUANTIFIER) => {
                return Err(Reason::Instantiation);
            }
            Op::Apply(symbol)
                if matches!(symbol, FunctionSymbol::Declared(_))
                    || !terms.has(term, Traits::BOUND) =>
            {
                evaluator.real(term)?;
                holds &= evaluator.conflicts.is_empty();
            }
            _ => {}
        }
    }
    Ok(if holds { Ok(evaluator.calls) } else { Err(evaluator.conflicts) })
}

/// States that each power with a fractional exponent has a real value.
fn domain_conditions(terms: &mut Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut powers = terms.descendants(roots, |term| terms.has(term, Traits::RADICAL));
    powers.retain(|&term| {
        terms.op(term) == Op::Apply(FunctionSymbol::UndefinedPower)
            && !terms.has(term, Traits::BOUND)
    });
    let condition = |power: TermId| {
        let (base, exponent) =
            (terms.operands(power)[0], terms.as_number(terms.operands(power)[1]));
        terms.has_sign(
            base,
            if exponent < Some(&Rat::ZERO) { SignSet::POSITIVE } else { SignSet::NONNEGATIVE },
        )
    };
    powers.into_iter().map(condition).collect()
}

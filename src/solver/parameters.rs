//! The parameters of an elimination that are no constants: applications, integer quotients and transcendental
//! functions. Elimination takes each for a free real, so what is inside one needs care.

use itertools::Itertools;

use super::Context;
use crate::algebra::Real;
use crate::extensions::lower_all;
use crate::quantifiers::sentence;
use crate::smt::Search;
use crate::term::{Attempt, Lowering, Op, Reason, Sort, TermId, Terms, Traits};

/// A condition, and what holds under it.
pub(super) type Case = [TermId; 2];

/// Answers a question about a term by cases, wherever some assertions hold. A case has formulas, and the first is its condition.
type Solve<'a, C> = dyn FnMut(&mut Context, &[TermId], TermId) -> Attempt<Vec<C>> + 'a;

/// The outermost parameters in `roots`.
pub(super) fn parameters(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let is_parameter = |term| {
        matches!(terms.op(term), Op::IntegerQuotient | Op::Primitive(_))
            || terms.function(term).is_some()
    };
    let outside =
        terms.descendants(roots, |term| terms.has(term, Traits::PIECEWISE) && !is_parameter(term));
    let inner = outside.iter().flat_map(|&term| terms.operands(term));
    roots
        .iter()
        .chain(inner)
        .copied()
        .filter(|&term| is_parameter(term))
        .sorted_unstable()
        .dedup()
        .collect()
}

/// Fails if one of the `parameters` depends on one of the `unknowns`, which it would not let go of.
pub(super) fn keep_apart(terms: &Terms, parameters: &[TermId], unknowns: &[TermId]) -> Attempt<()> {
    let holds_unknown = |roots: &[TermId]| {
        let inside = terms.dependence().all(roots);
        unknowns.iter().any(|unknown| inside.binary_search(unknown).is_ok())
    };
    match holds_unknown(parameters) {
        true if holds_unknown(&terms.dependence().primitives(parameters)) => {
            Err(Reason::Transcendental)
        }
        true => Err(Reason::NotReal),
        false => Ok(()),
    }
}

impl Context {
    /// The cases that `solve` finds, in a form that also holds in ordinary notation, where a comparison with an
    /// undefined parameter is false. Where that matters, it solves inside and outside the domain of the parameter.
    pub(super) fn by_domains<C: AsMut<[TermId]>>(
        &mut self,
        assertions: &[TermId],
        term: TermId,
        solve: &mut Solve<C>,
    ) -> Attempt<Vec<C>> {
        self.by_domains_but(&[], assertions, term, solve)
    }

    fn by_domains_but<C: AsMut<[TermId]>>(
        &mut self,
        done: &[TermId],
        assertions: &[TermId],
        term: TermId,
        solve: &mut Solve<C>,
    ) -> Attempt<Vec<C>> {
        let mut cases = solve(self, assertions, term)?;
        let formulas = cases.iter_mut().map(|case| case.as_mut().to_vec()).collect_vec();
        for parameter in parameters(&self.terms, &formulas.concat()) {
            let domain = self.terms.is_defined_as_printed(parameter)?;
            if self.terms.op(domain) == Op::Truth(true) || done.contains(&parameter) {
                continue;
            }
            let terms = &mut self.terms;
            let (outside, zero) =
                (terms.negation(domain), terms.value(&Real::ZERO, terms.sort(parameter)));
            let without = terms.rewrite(term, Traits::PIECEWISE, |_, own| {
                Ok((own == parameter).then_some(zero))
            })?;
            let [inner, outer] = [domain, outside].map(|side| [assertions, &[side]].concat());
            let (reads_alike, is_unread) =
                (reads_alike(terms, &formulas, parameter)?, terms.equal(term, without));
            // In SMT-LIB a question can depend on the value outside the domain, and is read as it was answered.
            if self.follows_formally(&outer, reads_alike)?
                || !self.follows_formally(&outer, is_unread)?
            {
                continue;
            }
            let (done, mut found) = ([done, &[parameter]].concat(), Vec::new());
            for (side, assertions, term) in [(domain, inner, term), (outside, outer, without)] {
                for mut case in self.by_domains_but(&done, &assertions, term, solve)? {
                    let condition = &mut case.as_mut()[0];
                    let parts = [side, *condition]
                        .into_iter()
                        .filter(|&part| self.terms.op(part) != Op::Truth(true));
                    *condition = self.terms.junction(Op::And, &parts.collect_vec());
                    found.push(case);
                }
            }
            return Ok(found);
        }
        Ok(cases)
    }

    /// Whether `conclusion` follows from the `premises` whatever real values the parameters have.
    fn follows_formally(&mut self, premises: &[TermId], conclusion: TermId) -> Attempt<bool> {
        let (roots, mut lowering) =
            ([premises, &[self.terms.not(conclusion)]].concat(), Lowering::default());
        let exact = lower_all(&mut lowering, &self.terms, &roots)?;
        let (possible, strategy) = (lowering.possibly(&exact)?, self.options.strategy().nested());
        Ok(sentence::decide(&mut lowering.formulas, &mut Search::default(), &possible, strategy)?
            .is_none())
    }
}

/// States that no case changes its truth if the comparisons with `parameter` are false.
fn reads_alike(terms: &mut Terms, cases: &[Vec<TermId>], parameter: TermId) -> Attempt<TermId> {
    let mut equivalences = Vec::new();
    for case in cases {
        let stated = case.iter().copied().filter(|&part| terms.op(part) != Op::Truth(false));
        let total = terms.junction(Op::And, &stated.collect_vec());
        let strict = terms.rewrite_where(
            total,
            |terms, term| terms.sort(term) == Sort::Bool,
            |terms, term| {
                let is_atom =
                    matches!(terms.op(term), Op::Compare(_) | Op::CompareRoot(_) | Op::Distinct);
                Ok((is_atom && terms.dependence().on(&[term], parameter))
                    .then(|| terms.truth(false)))
            },
        )?;
        equivalences.push(terms.equal(total, strict));
    }
    Ok(terms.junction(Op::And, &equivalences))
}

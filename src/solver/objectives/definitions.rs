//! Looks through constants that only name a term, as `cost` does in `cost = a + b`. Such an equation can always be
//! met, but it ties all its summands together and hides their positions.

use std::collections::BTreeMap;

use dashu_base::Abs;

use super::problem::{Problem, Restated, enclosed, even_if_stopped};
use super::tuning::{LATE_WORK, LATE_WORK_PER_PART};
use crate::algebra::{Rat, SignSet};
use crate::budget::spend;
use crate::solver::objective::Gain;
use crate::solver::values::enclosed_value;
use crate::solver::{Context, Value};
use crate::term::{Attempt, LinearForm, Op, Reason, Sort, TermId, Terms, Traits, Valuation};

/// Constants and their terms, in which none of them occurs.
struct Definitions(Vec<(TermId, TermId)>);

impl Context {
    /// Lets `solve` try the problem without its definitions.
    pub(super) fn solve_without_definitions(
        &mut self,
        problem: &mut Problem,
        solve: impl FnOnce(&mut Context, &mut Problem) -> Attempt<Restated>,
    ) -> Attempt<Restated> {
        let Some((mut inner, definitions)) = without_definitions(&mut self.terms, problem)? else {
            return Ok(Restated::Inapplicable);
        };
        let outcome = solve(self, &mut inner);
        let work = LATE_WORK + LATE_WORK_PER_PART * problem.roots.len() as u64;
        let mut complete = || definitions.complete(&self.terms, inner.model()?);
        // The exact value of a sum can cost more than all else. Then the model is of no use, but the bound is.
        let completed = match outcome {
            Ok(Restated::Inapplicable) => return outcome,
            Ok(Restated::Solved) if problem.gain.gap == 0.0 => complete(),
            _ => even_if_stopped(work, complete).ok_or(Reason::Inexact),
        };
        if completed.is_ok() {
            (problem.progress, problem.optimality) = (inner.progress, inner.optimality);
        } else if let Some([_, upper]) = even_if_stopped(work, || inner.bounds(&self.terms)) {
            problem.progress.optimum = enclosed([None, upper]);
        }
        outcome.and(completed).map(|()| Restated::Solved)
    }
}

impl Definitions {
    fn complete(&self, terms: &Terms, model: &mut Valuation) -> Attempt<()> {
        for &(constant, term) in &self.0 {
            model.enclosures.remove(&constant);
            match enclosed_value(terms, term, model)? {
                Value::Real(value) => model.set(terms, constant, value),
                Value::Between(low, high) => _ = model.enclosures.insert(constant, (low, high)),
                Value::Bool(_) => unreachable!("only numbers are defined"),
            }
        }
        Ok(())
    }
}

/// A constant is defined by its one occurrence among the roots. Beside that it may only be a summand of the gain.
fn without_definitions(
    terms: &mut Terms,
    problem: &mut Problem,
) -> Attempt<Option<(Problem, Definitions)>> {
    // The body of a recursive function can use a constant, too.
    if terms.any_has(&problem.terms(), Traits::DEFINED) {
        return Ok(None);
    }
    let mut sum = LinearForm::of(terms, [(problem.gain.term, Rat::ONE)])?;
    let compounds = sum.parts.keys().filter(|&&part| !terms.is_constant(part));
    let tops = problem.roots.iter().chain(compounds).copied();
    let (singles, mut roots, mut definitions) = (used_once(terms, tops)?, Vec::new(), Vec::new());
    let mut summands = Vec::new();
    for &root in &problem.roots {
        match definition(terms, root, &singles)? {
            Some((constant, term)) => {
                summands.extend(sum.parts.remove(&constant).map(|factor| (term, factor)));
                definitions.push((constant, term));
            }
            None => roots.push(root),
        }
    }
    if definitions.is_empty() {
        return Ok(None);
    }
    let mut form = LinearForm::of(terms, summands.into_iter().chain(sum.parts))?;
    form.constant += sum.constant;
    let (term, Gain { sign, offset, gap, .. }) = (form.term(terms)?, problem.gain.clone());
    let gain = Gain { sign, offset, gap, ..problem.gain.piece(terms, term) };
    Ok(Some((Problem::new(roots, gain, problem.model()?.clone()), Definitions(definitions))))
}

/// The constants that just one path from the `tops` leads to, in ascending order.
fn used_once(terms: &Terms, tops: impl Iterator<Item = TermId>) -> Attempt<Vec<TermId>> {
    let (mut pending, mut singles) = (BTreeMap::<TermId, u8>::new(), Vec::new());
    let reach = |pending: &mut BTreeMap<TermId, u8>, term, paths| {
        let known = pending.entry(term).or_default();
        *known = known.saturating_add(paths);
    };
    tops.for_each(|top| reach(&mut pending, top, 1));
    while let Some((term, paths)) = pending.pop_last() {
        spend(5 + 5 * terms.operands(term).len())?;
        terms.operands(term).iter().for_each(|&operand| reach(&mut pending, operand, paths));
        singles.extend((paths == 1 && terms.is_constant(term)).then_some(term));
    }
    singles.reverse();
    Ok(singles)
}

/// If `root` is an equation that one of the `singles` can always meet: that constant, and its term.
fn definition(
    terms: &mut Terms,
    root: TermId,
    singles: &[TermId],
) -> Attempt<Option<(TermId, TermId)>> {
    let (Op::Compare(SignSet::ZERO), &[a, b]) = (terms.op(root), terms.operands(root)) else {
        return Ok(None);
    };
    if !terms.sort(a).is_arithmetic() || terms.has(root, Traits::BOUND) {
        return Ok(None);
    }
    let mut form = LinearForm::of(terms, [(a, Rat::ONE), (b, Rat::NEG_ONE)])?;
    let is_free = |(part, factor): &(&TermId, &Rat)| {
        singles.binary_search(part).is_ok()
            && (terms.sort(**part) == Sort::Real || (*factor).clone().abs().is_one())
    };
    // If several could, the one that stands alone on its side is the name.
    let alone = form.parts.iter().filter(is_free).max_by_key(|(part, _)| [a, b].contains(part));
    let Some((&constant, factor)) = alone else { return Ok(None) };
    let scale = Rat::NEG_ONE / factor;
    form.parts.remove(&constant);
    let term = form.scaled(&scale).term(terms)?;
    let fits = terms.sort(constant) == Sort::Real || terms.sort(term) != Sort::Real;
    Ok(fits.then_some((constant, term)))
}

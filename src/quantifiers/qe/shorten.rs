//! Shortens the results of elimination, with a bounded amount of work.

use super::planner::Planner;
use super::products::join_factors;
use super::prune::prune;
use crate::algebra::Poly;
use crate::budget::{Interruptible, Stop, with_work_limit, work_done, work_left};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas};
use crate::quantifiers::tuning::{
    DECOMPOSE_FIRST_VARIABLES, DECOMPOSED_TERMS, DECOMPOSED_VARIABLES, HOPELESS_DIVISOR,
    HOPELESS_TERMS, INNER_SHORTENING_DIVISOR, POLISHED_ATOMS, PRUNE_FIRST_ATOMS,
    SHORT_UNIVARIATE_ATOMS, SHORTENING_STEPS, SHORTENING_WORK, SHORTENING_WORK_PER_ATOM,
};
use crate::rewrite::{simplify, weight};

impl Planner<'_> {
    /// The shortest form that is found for the `result` of eliminating from `input`.
    pub fn finish(
        &mut self,
        input: Formula,
        result: Formula,
        context: Formula,
    ) -> Interruptible<Formula> {
        let formulas = &mut *self.rewriter.formulas;
        let is_linear = formulas.atom_polys(&[input]).iter().all(Poly::is_linear);
        let work = SHORTENING_WORK
            .min(SHORTENING_WORK_PER_ATOM.saturating_mul(formulas.printed_atoms(result) as u64));
        let work =
            if terms(formulas, result) > HOPELESS_TERMS { work / HOPELESS_DIVISOR } else { work };
        let mut shorten = || {
            let shortened = self.shorten(result, context, work)?;
            // A linear problem keeps a linear result.
            if is_linear {
                return Ok(shortened);
            }
            let join = || join_factors(self.rewriter.formulas, shortened, context, self.strategy);
            Ok(with_work_limit(SHORTENING_WORK_PER_ATOM, join)?.unwrap_or(shortened))
        };
        match shorten() {
            Err(Stop::Timeout | Stop::Memory | Stop::Size | Stop::Exhausted) => Ok(result),
            other => other,
        }
    }

    /// Shortens the body of a block, after the quantifiers inside it have been eliminated.
    pub(super) fn shorten_inner(
        &mut self,
        body: Formula,
        context: Formula,
    ) -> Interruptible<Formula> {
        if let Some(&shortened) = self.progress.shortened.get(&(body, context)) {
            return Ok(shortened);
        }
        let shortened = self.shorten(body, context, work_left() / INNER_SHORTENING_DIVISOR)?;
        if shortened != body {
            self.progress.shortened.insert((body, context), shortened);
        }
        Ok(shortened)
    }

    pub(super) fn shorten_if_univariate(
        &mut self,
        formula: Formula,
        context: Formula,
    ) -> Interruptible<Formula> {
        let formulas = self.formulas();
        if formulas.printed_atoms(formula) <= SHORT_UNIVARIATE_ATOMS
            || formulas.free_variables(&[formula]).reals.len() > 1
        {
            return Ok(formula);
        }
        Ok(self.by_decomposition(formula, context, work_left())?.unwrap_or(formula))
    }

    fn shorten(&mut self, formula: Formula, context: Formula, work: u64) -> Interruptible<Formula> {
        let formula = self.simplified(formula, context, work)?;
        let variables = self.formulas().free_variables(&[formula]).reals.len();
        let is_short = variables > 1 && self.formulas().printed_atoms(formula) <= PRUNE_FIRST_ATOMS;
        let is_first =
            variables <= DECOMPOSE_FIRST_VARIABLES && !is_short && self.may_decompose(formula);
        if is_first
            && let Some(shortened) =
                self.by_decomposition(formula, context, work / SHORTENING_STEPS)?
        {
            return Ok(shortened);
        }
        let pruned = prune(
            self.rewriter.formulas,
            formula,
            context,
            self.strategy,
            work / SHORTENING_STEPS,
        )?;
        let pruned =
            if pruned == formula { formula } else { self.simplified(pruned, context, work)? };
        let is_tried = is_first && pruned == formula;
        if is_tried || !self.may_decompose(pruned) {
            return Ok(pruned);
        }
        Ok(self.by_decomposition(pruned, context, work / SHORTENING_STEPS)?.unwrap_or(pruned))
    }

    fn may_decompose(&mut self, formula: Formula) -> bool {
        let variables = self.formulas().free_variables(&[formula]).reals.len();
        variables <= 1
            || variables <= DECOMPOSED_VARIABLES
                && terms(self.formulas(), formula) <= DECOMPOSED_TERMS
    }

    /// Factoring long polynomials may take more than the `work`.
    fn simplified(
        &mut self,
        formula: Formula,
        context: Formula,
        work: u64,
    ) -> Interruptible<Formula> {
        let simpler = with_work_limit(work.max(SHORTENING_WORK_PER_ATOM), || {
            simplify(self.formulas(), formula, context)
        })?;
        Ok(simpler.unwrap_or(formula))
    }

    /// The shorter of `formula` and the formula for its cells, if `work` is enough to find that.
    fn by_decomposition(
        &mut self,
        formula: Formula,
        context: Formula,
        work: u64,
    ) -> Interruptible<Option<Formula>> {
        if formula.as_constant().is_some() {
            return Ok(Some(formula));
        }
        let (whole_context, context) = (context, self.light_context(formula, context));
        let formulas = &mut *self.rewriter.formulas;
        let (end, mut task) =
            (work_done().saturating_add(work), Task::new(formulas, formula, context)?);
        let Some(other) =
            with_work_limit(work, || task.eliminate(formulas, QeForm::Plain, self.strategy))?
        else {
            return Ok(None);
        };
        let length = |&of: &Formula| {
            (
                formulas.printed_atoms(of),
                formulas.atom_polys(&[of]).iter().map(weight).sum::<usize>(),
            )
        };
        let mut best = std::cmp::min_by_key(formula, other, length);
        let atoms = formulas.printed_atoms(best);
        if self.depth == 0
            && POLISHED_ATOMS.contains(&atoms)
            && let Some(shorter) = with_work_limit(end.saturating_sub(work_done()), || {
                task.shorter(formulas, atoms, self.strategy.threads)
            })?
            .flatten()
        {
            best = shorter;
        }
        if best == formula {
            Ok(Some(formula))
        } else {
            self.simplified(best, whole_context, work).map(Some)
        }
    }
}

fn terms(formulas: &Formulas, formula: Formula) -> usize {
    formulas.atom_polys(&[formula]).iter().map(|poly| poly.terms().len()).sum()
}

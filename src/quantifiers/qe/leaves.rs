//! Eliminates from the blocks that rewriting leaves over.

use super::planner::{Attempts, Planner};
use super::quantifiers::has_root;
use crate::budget::{Interruptible, Stop, with_work_limit, work_left};
use crate::cad::decompose::Task;
use crate::formula::{Formula, Node, Variables};
use crate::quantifiers::counting::Counting;
use crate::quantifiers::tuning::{
    CONTEXT_WEIGHT, CONTEXT_WEIGHT_DIVISOR, LISTING_DIVISOR, REFUTATION_DIVISOR, REFUTATION_WORK,
};
use crate::rewrite::weight;
use crate::smt::Search;

impl Planner<'_> {
    pub(super) fn leaf(&mut self, block: Formula, context: Formula) -> Interruptible<Formula> {
        self.progress.has_leaves = true;
        let context = self.light_context(block, context);
        let mut attempts = self.progress.attempts.remove(&(block, context)).unwrap_or_default();
        let result = self.attempt(block, context, &mut attempts);
        if result.is_err() {
            self.progress.attempts.insert((block, context), attempts);
        }
        result
    }

    fn attempt(
        &mut self,
        block: Formula,
        context: Formula,
        attempts: &mut Attempts,
    ) -> Interruptible<Formula> {
        let (strategy, work, is_generic) = (self.strategy, work_left(), self.is_generic(block));
        let formulas = &mut *self.rewriter.formulas;
        let free = formulas.free_variables(&[block]);
        log::trace!("{} parameters in {:?}", free.reals.len(), formulas.atom_polys(&[block]));
        let body = match *formulas.node(block) {
            Node::Exists(_, body)
                if !formulas.has_quantifier(&[body]) && !has_root(formulas, body) =>
            {
                Some(body)
            }
            _ => None,
        };
        if let Some(body) = body.filter(|_| free == Variables::default()) {
            let model = attempts.search.check(formulas, &[body], strategy)?;
            return Ok(Formula::constant(model.is_some()));
        }
        if self.progress.counts_roots {
            if attempts.counting.is_none() {
                attempts.counting = Counting::new(formulas, block)?;
            }
            let counting = attempts.counting.as_mut().ok_or(Stop::Exhausted)?;
            self.progress.has_counted = true;
            let exceptions = is_generic.then_some(&mut self.progress.exceptions);
            return counting
                .eliminate(formulas, context, exceptions, strategy)?
                .ok_or(Stop::Exhausted);
        }
        if let Some(body) = body.filter(|_| self.effort.is_some() && free.bools.is_empty()) {
            let has_equation =
                formulas.conjuncts(&[body]).iter().any(|&at| formulas.as_equation(at).is_some());
            let body = formulas.and([body, context]);
            let Attempts { search, points, .. } = attempts;
            let work = if has_equation {
                work / LISTING_DIVISOR
            } else {
                REFUTATION_WORK.min(work / REFUTATION_DIVISOR)
            };
            let listed = with_work_limit(work, || {
                points.list(formulas, search, body, &free.reals, strategy)
            })?;
            if let Some(points) = listed.flatten() {
                return Ok(points);
            }
            // Most blocks are done after one turn of the whole decomposition.
            if let Some(task) = attempts.decomposition.as_mut().filter(|_| !is_generic)
                && let Some(closed) =
                    attempts.closure.eliminate(formulas, task, block, context, strategy)?
            {
                return Ok(closed);
            }
        }
        let task = match &mut attempts.decomposition {
            Some(task) => task,
            empty if is_generic => empty.insert(Task::new(formulas, block, context)?.generic()),
            empty => empty.insert(Task::new(formulas, block, context)?),
        };
        let result = task.eliminate(formulas, self.form, strategy)?;
        if is_generic {
            self.progress.exceptions.extend(
                task.exceptions(formulas).into_iter().chain(formulas.atom_polys(&[result])),
            );
        }
        Ok(result)
    }

    /// The conjuncts of `context` over the free variables of `formula`, as far as they cost a decomposition little.
    pub(super) fn light_context(&mut self, formula: Formula, context: Formula) -> Formula {
        let formulas = &mut *self.rewriter.formulas;
        let free = formulas.free_variables(&[formula]);
        let weight_of = |part| formulas.atom_polys(&[part]).iter().map(weight).sum::<usize>();
        let mut usable = Vec::new();
        for part in formulas.conjuncts(&[context]) {
            let vars = formulas.free_variables(&[part]);
            if vars.reals.is_subset(&free.reals) && vars.bools.is_subset(&free.bools) {
                // The zeros of a univariate polynomial only cut the line, and an equation removes a dimension.
                let is_free = free.reals.len() == 1 || formulas.as_equation(part).is_some();
                usable.push((if is_free { 0 } else { weight_of(part) }, part));
            }
        }
        usable.sort_unstable();
        let mut room = CONTEXT_WEIGHT + weight_of(formula) / CONTEXT_WEIGHT_DIVISOR;
        let light = usable.into_iter().map_while(|(weight, part)| {
            room = room.checked_sub(weight)?;
            Some(part)
        });
        formulas.and(light)
    }

    /// Whether quantifier-free formulas hold together, if `work` is enough to tell.
    pub(super) fn is_satisfiable(
        &mut self,
        parts: &[Formula],
        work: u64,
    ) -> Interruptible<Option<bool>> {
        let check = || Search::default().check(self.rewriter.formulas, parts, self.strategy);
        Ok(with_work_limit(work, check)?.map(|model| model.is_some()))
    }
}

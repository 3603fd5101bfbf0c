//! Shortens the results of elimination, with a bounded amount of work.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::planner::Planner;
use super::products::join_factors;
use crate::algebra::Poly;
use crate::budget::{Interruptible, Stop, with_work_limit, work_done, work_left};
use crate::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas, Model, Node};
use crate::schedule::Strategy;
use crate::simplify::{simplify, weight};
use crate::smt::Search;

/// The work for the final result: so much for each atom, up to a limit.
const WORK_PER_ATOM: u64 = 5_000_000;
const FINAL_WORK: u64 = 120_000_000;
/// A result with more terms gets a fifth of that.
const HOPELESS_TERMS: usize = 1_000;
/// With up to this many variables, a decomposition is tried before anything else.
const FEW_VARIABLES: usize = 2;
/// With several variables and up to this many atoms, pruning comes first all the same.
const FEW_ATOMS: usize = 6;
/// A final result of this length gets a longer search for a shorter one.
const POLISHED_ATOMS: RangeInclusive<usize> = 3..=24;
/// With more variables, no decomposition is tried.
const DECOMPOSED_VARIABLES: usize = 6;
/// Deeper subformulas are not pruned.
const MAX_DEPTH: usize = 12;
/// How many models are kept to answer checks.
const WITNESSES: usize = 12;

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
        let work =
            FINAL_WORK.min(WORK_PER_ATOM.saturating_mul(formulas.printed_atoms(result) as u64));
        let terms =
            formulas.atom_polys(&[result]).iter().map(|poly| poly.terms().len()).sum::<usize>();
        let work = if terms > HOPELESS_TERMS { work / 5 } else { work };
        let mut shorten = || {
            let shortened = self.shorten(result, context, work)?;
            let shortened = self.simplified(shortened, context, work)?;
            // A linear problem keeps a linear result.
            if is_linear {
                return Ok(shortened);
            }
            let join = || join_factors(self.rewriter.formulas, shortened, context, self.strategy);
            Ok(with_work_limit(WORK_PER_ATOM, join)?.unwrap_or(shortened))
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
        let shortened = self.shorten(body, context, work_left() / 3)?;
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
        if formulas.printed_atoms(formula) <= 4
            || formulas.free_variables(&[formula]).reals.len() > 1
        {
            return Ok(formula);
        }
        Ok(self.by_decomposition(formula, context, work_left())?.unwrap_or(formula))
    }

    fn shorten(&mut self, formula: Formula, context: Formula, work: u64) -> Interruptible<Formula> {
        let formula = self.simplified(formula, context, work)?;
        let variables = self.formulas().free_variables(&[formula]).reals.len();
        let is_short = variables > 1 && self.formulas().printed_atoms(formula) <= FEW_ATOMS;
        if variables <= FEW_VARIABLES
            && !is_short
            && let Some(shortened) = self.by_decomposition(formula, context, work / 3)?
        {
            return Ok(shortened);
        }
        let pruned =
            Pruner::run(self.rewriter.formulas, formula, context, self.strategy, work / 3)?;
        let pruned = self.simplified(pruned, context, work)?;
        if variables > DECOMPOSED_VARIABLES {
            return Ok(pruned);
        }
        Ok(self.by_decomposition(pruned, context, work / 3)?.unwrap_or(pruned))
    }

    /// Factoring long polynomials may take more than the `work`.
    fn simplified(
        &mut self,
        formula: Formula,
        context: Formula,
        work: u64,
    ) -> Interruptible<Formula> {
        let simpler = with_work_limit(work.max(WORK_PER_ATOM), || {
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
        let context = self.light_context(formula, context);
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
            && let Some(Some(shorter)) =
                with_work_limit(end.saturating_sub(work_done()), || task.shorter(formulas, atoms))?
        {
            best = shorter;
        }
        Ok(Some(best))
    }
}

/// Drops each subformula that its surroundings imply or exclude, as far as the work allows.
struct Pruner<'a> {
    formulas: &'a mut Formulas,
    strategy: Strategy,
    /// The value of the work counter at which pruning ends.
    end: u64,
    /// The work for one check.
    step: u64,
    witnesses: VecDeque<Model>,
}

impl Pruner<'_> {
    fn run(
        formulas: &mut Formulas,
        formula: Formula,
        context: Formula,
        strategy: Strategy,
        work: u64,
    ) -> Interruptible<Formula> {
        let end = work_done().saturating_add(work);
        let mut pruner =
            Pruner { formulas, strategy, end, step: work / 30, witnesses: VecDeque::new() };
        let mut formula = formula;
        // Whole operands go first, since each takes many atoms with it.
        for depth in [1, 2, MAX_DEPTH] {
            formula = pruner.prune(formula, context, depth)?;
        }
        Ok(formula)
    }

    fn prune(
        &mut self,
        formula: Formula,
        context: Formula,
        depth: usize,
    ) -> Interruptible<Formula> {
        let is_connective = matches!(self.formulas.node(formula), Node::And(_));
        if depth == 0 || !is_connective || work_done() >= self.end {
            return Ok(formula);
        }
        let mut operands = self.formulas.conjuncts(&[formula.positive()]);
        let formulas = &*self.formulas;
        operands.sort_by_cached_key(|&at| {
            Reverse(formulas.atom_polys(&[at]).iter().map(weight).sum::<usize>())
        });
        for at in 0..operands.len() {
            if work_done() >= self.end {
                break;
            }
            let operand = std::mem::replace(&mut operands[at], context);
            let surroundings = self.formulas.and(operands.iter().copied());
            operands[at] = match self.is_impossible([surroundings, !operand])? {
                true => Formula::TRUE,
                false => self.prune(operand, surroundings, depth - 1)?,
            };
        }
        Ok(self.formulas.and(operands).negated_if(formula.is_negated()))
    }

    fn is_impossible(&mut self, parts: [Formula; 2]) -> Interruptible<bool> {
        let check = || {
            for witness in &self.witnesses {
                if witness.satisfies(self.formulas, &[parts[1], parts[0]])? {
                    return Ok(false);
                }
            }
            let Some(model) = Search::default().check(self.formulas, &parts, self.strategy)? else {
                return Ok(true);
            };
            self.witnesses.push_front(model);
            self.witnesses.truncate(WITNESSES);
            Ok(false)
        };
        Ok(with_work_limit(self.step, check)? == Some(true))
    }
}

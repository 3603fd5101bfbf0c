//! The state of an elimination: that of one turn, and what is kept for the next.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::closure::Closure;
use super::points::Points;
use super::quantifiers::Reach;
use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, unmetered, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas};
use crate::quantifiers::counting::Counting;
use crate::quantifiers::tuning::CHECKED_RESULTS;
use crate::rewrite::{Effort, Factors, Rewriter};
use crate::schedule::{SIMPLIFICATION, Strategy};
use crate::smt::Search;

/// A quantified formula, and a quantifier-free context.
pub(super) type Problem = (Formula, Formula);

/// What earlier turns have finished or begun, with whatever effort.
#[derive(Default)]
pub struct Progress {
    factors: Factors,
    pub(super) results: FxHashMap<Problem, Formula>,
    /// Stripping makes fresh variables, and would never give the same problem twice.
    pub(super) merged: FxHashMap<(Formula, Reach), Formula>,
    pub(super) cases: FxHashMap<(Problem, Effort), Option<Vec<Formula>>>,
    pub(super) attempts: FxHashMap<Problem, Attempts>,
    pub(super) shortened: FxHashMap<Problem, Formula>,
    /// If a generic result is enough, the parameters; and the polynomials in them that were taken not to be zero.
    pub(super) generic: Option<BTreeSet<Var>>,
    pub(super) exceptions: BTreeSet<Poly>,
    /// Whether the blocks that are left are for counting roots, and not for a decomposition.
    pub(super) counts_roots: bool,
    /// Whether a block has been left over, and whether its roots have been counted.
    pub(super) has_leaves: bool,
    pub(super) has_counted: bool,
}

impl Progress {
    pub(super) fn counting_roots() -> Progress {
        Progress { counts_roots: true, ..Progress::default() }
    }

    /// Whether some of the results are finished ones, and each exception is a proper one in the parameters.
    fn is_consistent(&self, formulas: &Formulas) -> bool {
        let is_finished = |(&(formula, context), &result): (&Problem, &Formula)| {
            let allowed = formulas.free_variables(&[formula, context]).reals;
            !formulas.has_quantifier(&[result])
                && formulas.free_variables(&[result]).reals.is_subset(&allowed)
        };
        let is_proper = |poly: &Poly| {
            let has_vars = |all: &BTreeSet<Var>| poly.vars().iter().all(|var| all.contains(var));
            !poly.is_zero() && self.generic.as_ref().is_some_and(has_vars)
        };
        self.results.iter().take(CHECKED_RESULTS).all(is_finished)
            && self.exceptions.iter().all(is_proper)
    }

    /// The method that has done the work, if the one that rewrites or counts has taken no step of its own.
    pub fn lender(&self) -> Option<&'static str> {
        let has_rewritten = self.cases.values().any(Option::is_some);
        if self.has_counted {
            None
        } else if has_rewritten {
            self.counts_roots.then_some("virtual")
        } else {
            Some(if self.has_leaves { "decomposition" } else { SIMPLIFICATION })
        }
    }
}

/// The methods at work on a block that rewriting has left over.
#[derive(Default)]
pub(super) struct Attempts {
    pub decomposition: Option<Task>,
    pub closure: Closure,
    pub counting: Option<Counting>,
    pub search: Search,
    pub points: Points,
}

/// Eliminates quantifiers for one turn. It sizes its steps by the work that is left.
pub struct Planner<'a> {
    pub(super) rewriter: Rewriter<'a>,
    pub(super) progress: &'a mut Progress,
    /// Without one, quantifiers are only pushed inward. With one, the formula holds no indexed root.
    pub(super) effort: Option<Effort>,
    pub(super) form: QeForm,
    pub(super) strategy: Strategy,
    pub(super) depth: usize,
}

impl<'a> Planner<'a> {
    pub fn new(
        formulas: &'a mut Formulas,
        progress: &'a mut Progress,
        effort: Option<Effort>,
        form: QeForm,
        strategy: Strategy,
    ) -> Planner<'a> {
        debug_assert!(
            unmetered(|| progress.is_consistent(formulas)),
            "the progress of an elimination is consistent after a stop"
        );
        let rewriter = Rewriter { formulas, factors: std::mem::take(&mut progress.factors) };
        Planner { rewriter, progress, effort, form, strategy: strategy.nested(), depth: 0 }
    }

    /// Whether `formula` may be wrong on a set of lower dimension, since all its variables are parameters.
    pub(super) fn is_generic(&self, formula: Formula) -> bool {
        let parameters = self.progress.generic.as_ref();
        parameters.is_some_and(|all| {
            self.rewriter.formulas.free_variables(&[formula]).reals.is_subset(all)
        })
    }

    pub(super) fn formulas(&mut self) -> &mut Formulas {
        self.rewriter.formulas
    }
}

impl Drop for Planner<'_> {
    fn drop(&mut self) {
        self.progress.factors = std::mem::take(&mut self.rewriter.factors);
    }
}

/// A plain equivalent of a formula without indexed roots, if one turn of `work` is enough to find it.
pub fn try_eliminate(
    formulas: &mut Formulas,
    formula: Formula,
    effort: Effort,
    work: u64,
    strategy: Strategy,
) -> Interruptible<Option<Formula>> {
    let progress = &mut Progress::default();
    let mut planner = Planner::new(formulas, progress, Some(effort), QeForm::Plain, strategy);
    with_work_limit(work, || planner.eliminate(formula, Formula::TRUE))
}

//! The methods of elimination. Virtual substitution can make a problem harder, so more and less
//! rewriting take turns.

use std::collections::BTreeSet;

use super::planner::{Planner, Progress};
use super::polyhedra::Polyhedra;
use super::quantifiers::has_root;
use crate::algebra::Poly;
use crate::budget::Interruptible;
use crate::cad::decompose::QeForm;
use crate::formula::{Formula, Formulas};
use crate::rewrite::Effort::{self, Equations, Everything, Substitution};
use crate::schedule::{Engine, Kind, Method, Plan, Query, Step, Strategy, Workspace, step};

/// The work of one share in the first round.
const FIRST_SHARE: u64 = 1_500_000;

/// Asks for a quantifier-free formula that is equivalent where the `context` holds.
pub struct Elimination {
    pub(super) context: Formula,
    pub(super) form: QeForm,
    /// Whether it may name polynomials on whose zeros it is not.
    pub(super) is_generic: bool,
}

/// A result, which may be wrong where one of the `exceptions` is zero.
pub struct Eliminated {
    pub formula: Formula,
    pub exceptions: BTreeSet<Poly>,
}

impl Query for Elimination {
    type Answer = Eliminated;
    type Memory = Progress;
    const KIND: Kind = Kind::Elimination;

    /// The columns: as a rule; with indexed roots in or out, or an engine that was asked for by name.
    /// Counting comes late, since a decomposition gives the shorter formula if it finishes.
    #[rustfmt::skip]
    const METHODS: &[Method<Elimination>] = &[
        Method::new("polyhedra",        &[2, 0], polyhedra,                             "projects linear conjunctions by the convex hull method"),
        Method::new("equations",        &[2, 0], |b, f| plan(b, f, Some(Equations)),    "solves equations, then decomposes").paced().apart(),
        Method::new("virtual",          &[1, 0], |b, f| plan(b, f, Some(Everything)),   "virtual substitution wherever it applies").paced(),
        Method::new("substitution",     &[1, 0], |b, f| plan(b, f, Some(Substitution)), "solves only the easiest equations, then decomposes").paced(),
        Method::new("decomposition",    &[0, 1], |b, f| plan(b, f, None),               "NuCAD or CAlC on each block as it is"),
        Method::new("counting",         &[8, 0], counting,                              "counts real roots: Sturm-Habicht, Routh-Hurwitz, Hermite").paced().after_rounds(2),
        ];
}

type Started = Interruptible<Option<Step<Elimination>>>;

impl Elimination {
    pub(super) fn run(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Eliminated> {
        let rewrites = strategy.engine == Engine::Auto && self.may_rewrite(formulas, formula);
        let memory = &mut Progress::default();
        let plan = Plan::new(usize::from(!rewrites), FIRST_SHARE, strategy);
        Ok(plan.run(formula, &mut Workspace { query: self, formulas, memory, strategy })?.0)
    }

    fn may_rewrite(&self, formulas: &Formulas, formula: Formula) -> bool {
        self.form == QeForm::Plain && !has_root(formulas, formula)
    }

    fn turn(
        &self,
        formulas: &mut Formulas,
        progress: &mut Progress,
        formula: Formula,
        effort: Option<Effort>,
        strategy: Strategy,
    ) -> Interruptible<Eliminated> {
        progress.generic = self.is_generic.then(|| formulas.free_variables(&[formula]).reals);
        let formula = Planner::new(formulas, progress, effort, self.form, strategy)
            .eliminate(formula, self.context)?;
        Ok(Eliminated { formula, exceptions: std::mem::take(&mut progress.exceptions) })
    }
}

fn polyhedra(workspace: &mut Workspace<Elimination>, formula: Formula) -> Started {
    if !workspace.query.may_rewrite(workspace.formulas, formula) {
        return Ok(None);
    }
    let mut polyhedra = Polyhedra::new(formula);
    step(move |workspace| {
        Ok(polyhedra
            .eliminate(workspace.formulas)?
            .map(|formula| Eliminated { formula, exceptions: BTreeSet::new() }))
    })
}

fn plan(
    workspace: &mut Workspace<Elimination>,
    formula: Formula,
    effort: Option<Effort>,
) -> Started {
    if effort.is_some() && !workspace.query.may_rewrite(workspace.formulas, formula) {
        return Ok(None);
    }
    step(move |workspace: &mut Workspace<Elimination>| {
        workspace
            .query
            .turn(workspace.formulas, workspace.memory, formula, effort, workspace.strategy)
            .map(Some)
    })
}

/// It keeps its long results for the parts to itself.
fn counting(workspace: &mut Workspace<Elimination>, formula: Formula) -> Started {
    if !workspace.query.may_rewrite(workspace.formulas, formula) {
        return Ok(None);
    }
    let mut progress = Progress::counting_roots();
    step(move |workspace: &mut Workspace<Elimination>| {
        workspace
            .query
            .turn(workspace.formulas, &mut progress, formula, Some(Everything), workspace.strategy)
            .map(Some)
    })
}

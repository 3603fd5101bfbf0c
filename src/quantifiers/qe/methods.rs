//! The methods of elimination. Virtual substitution can make a problem harder, so more and less
//! rewriting take turns.

use std::collections::BTreeSet;

use self::Class::*;
use super::planner::{Planner, Progress};
use super::polyhedra::Polyhedra;
use super::quantifiers::{Reach, has_root, outermost, replace_nodes, strip_existentials};
use crate::algebra::Poly;
use crate::budget::Interruptible;
use crate::cad::decompose::QeForm;
use crate::formula::{Formula, Formulas, Node};
use crate::quantifiers::systems::{Census, Count, Question};
use crate::quantifiers::tuning::ELIMINATION_SHARE;
use crate::rewrite::Effort::{self, Equations, Everything, Substitution};
use crate::schedule::{
    Finish, Kind, Method, Plan, Query, SIMPLIFICATION, Setup, Started, Strategy, Workspace, step,
};

/// Asks for a quantifier-free formula that is equivalent where the `context` holds.
#[derive(Clone, Copy)]
pub struct Elimination {
    /// The input before any rewriting, which would hide that two parts of it are copies.
    pub(super) stated: Formula,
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

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Usual,
    /// Not to be rewritten: with indexed roots in or out, or for an engine that was asked for by name.
    Verbatim,
}

impl Query for Elimination {
    type Store = Formulas;
    type Input = Formula;
    type Class = Class;
    type Answer = Eliminated;
    type Memory = Progress;
    const KIND: Kind = Kind::Elimination;

    /// Counting comes late, since a decomposition gives the shorter formula if it finishes.
    #[rustfmt::skip]
    const METHODS: &[Method<Elimination>] = &[
        Method::new("polyhedra", polyhedra, &[(Usual, 2)],
            "projects linear conjunctions by the convex hull method"),
        Method::new("equations", |w, f| plan(w, f, Some(Equations)), &[(Usual, 2)],
            "solves equations, then decomposes").paced().apart(),
        Method::new("virtual", |w, f| plan(w, f, Some(Everything)), &[(Usual, 1)],
            "virtual substitution wherever it applies").paced(),
        Method::new("substitution", |w, f| plan(w, f, Some(Substitution)), &[(Usual, 1)],
            "solves only the easiest equations, then decomposes").paced(),
        Method::new("decomposition", |w, f| plan(w, f, None), &[(Verbatim, 1)],
            "NuCAD or CAlC on each block as it is"),
        Method::new("counting", counting, &[(Usual, 8)],
            "counts real roots: Sturm-Habicht, Routh-Hurwitz, Hermite").paced().after_rounds(2),
        Method::new("copies", |w, f| system(w, f, 2), &[(Usual, 64)],
            "two copies of a system that are to differ: counts the solutions of one").after_rounds(1),
        Method::new("system", |w, f| system(w, f, 1), &[(Usual, 4)],
            "a system of equations: its discriminant variety, or Tarski queries").after_rounds(4),
    ];
}

impl Elimination {
    pub(super) fn run(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
        strategy: Strategy,
    ) -> Interruptible<Eliminated> {
        let rewrites = strategy.has_other_methods() && self.may_rewrite(formulas, formula);
        let memory = &mut Progress::default();
        let plan = Plan::new(if rewrites { Usual } else { Verbatim }, ELIMINATION_SHARE, strategy);
        Ok(plan.run(formula, &mut Workspace { query: self, store: formulas, memory, strategy })?.0)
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
    ) -> Interruptible<Finish<Eliminated>> {
        progress.generic = self.is_generic.then(|| formulas.free_variables(&[formula]).reals);
        let formula = Planner::new(formulas, progress, effort, self.form, strategy)
            .eliminate(formula, self.context)?;
        let exceptions = std::mem::take(&mut progress.exceptions);
        Ok(Finish::Answer(Eliminated { formula, exceptions }).owed_to(progress.lender()))
    }
}

fn polyhedra(workspace: &mut Workspace<Elimination>, formula: Formula) -> Started<Elimination> {
    if !workspace.query.may_rewrite(workspace.store, formula) {
        return Ok(Setup::Inapplicable);
    }
    let lender = (!workspace.store.has_quantifier(&[formula])).then_some(SIMPLIFICATION);
    let mut polyhedra = Polyhedra::new(formula);
    step(move |workspace| {
        let exact = |formula| Eliminated { formula, exceptions: BTreeSet::new() };
        Ok(Finish::or_give_up(polyhedra.eliminate(workspace.store)?.map(exact)).owed_to(lender))
    })
}

fn plan(
    workspace: &mut Workspace<Elimination>,
    formula: Formula,
    effort: Option<Effort>,
) -> Started<Elimination> {
    if effort.is_some() && !workspace.query.may_rewrite(workspace.store, formula) {
        return Ok(Setup::Inapplicable);
    }
    step(move |workspace: &mut Workspace<Elimination>| {
        workspace.query.turn(workspace.store, workspace.memory, formula, effort, workspace.strategy)
    })
}

/// For a formula with one block, which asks for at `least` so many solutions of a system.
fn system(
    workspace: &mut Workspace<Elimination>,
    formula: Formula,
    least: usize,
) -> Started<Elimination> {
    let (query, formulas, strategy) = (workspace.query, &mut *workspace.store, workspace.strategy);
    let mut found = None;
    for formula in [query.stated, formula] {
        if found.is_none()
            && let [block] = outermost(formulas, formula, Node::needs_cells)[..]
            && query.may_rewrite(formulas, formula)
        {
            let (binder, body) = strip_existentials(formulas, block, Reach::Conjunctions)?;
            let question = Question::new(formulas, &binder.reals, body, query.context)?;
            let question = question.filter(|of| of.least == least && binder.bools.is_empty());
            found = question.map(|question| (formula, block, Census::new(question, strategy)));
        }
    }
    let Some((formula, block, mut census)) = found else { return Ok(Setup::Inapplicable) };
    step(move |workspace: &mut Workspace<Elimination>| {
        let mut exceptions = BTreeSet::new();
        let place = workspace.query.is_generic.then_some(&mut exceptions);
        let found = census.at_least(workspace.store, Count::Finite(least), place)?;
        let formula =
            replace_nodes(workspace.store, formula, [(block, found)].into_iter().collect())?;
        Ok(Finish::Answer(Eliminated { formula, exceptions }))
    })
}

/// It keeps its long results for the parts to itself.
fn counting(workspace: &mut Workspace<Elimination>, formula: Formula) -> Started<Elimination> {
    if !workspace.query.may_rewrite(workspace.store, formula) {
        return Ok(Setup::Inapplicable);
    }
    let mut progress = Progress::counting_roots();
    step(move |workspace: &mut Workspace<Elimination>| {
        workspace.query.turn(
            workspace.store,
            &mut progress,
            formula,
            Some(Everything),
            workspace.strategy,
        )
    })
}

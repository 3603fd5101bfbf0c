//! The methods for a formula with universal quantifiers.

use self::Class::*;
use super::cegis::{Instances, Places};
use super::farkas::{Certificates, Multipliers};
use super::prefix::Prefix;
use super::putinar::Templates;
use crate::budget::Interruptible;
use crate::cad::decompose::{self, QeForm, Task};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::quantifiers::qe::{Planner, Polyhedra, Progress, has_root};
use crate::quantifiers::tuning::{FEW_FREE_VARIABLES, SENTENCE_SHARE};
use crate::rewrite::Effort;
use crate::schedule::{
    Finish, Kind, Method, Plan, Query, Setup, Started, Strategy, Verdict, Workspace, step,
};
use crate::smt::Search;

/// Asks for values of the free variables that make the formula true.
pub struct Sentence {
    integers: Integers,
}

#[derive(Default)]
enum PrefixForm {
    #[default]
    NotLookedFor,
    Absent,
    Found(Prefix),
}

#[derive(Default)]
pub struct Memory {
    prefix: PrefixForm,
    progress: Progress,
    /// For the results of elimination.
    search: Search,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// By the number of free variables.
    FewFree,
    ManyFree,
    /// Not to be rewritten: with indexed roots, or for an engine that was asked for by name.
    Verbatim,
}

impl Query for Sentence {
    type Store = Formulas;
    type Input = Formula;
    type Class = Class;
    type Answer = Verdict<Model>;
    type Memory = Memory;
    const KIND: Kind = Kind::Sentence;

    #[rustfmt::skip]
    const METHODS: &[Method<Sentence>] = &[
        Method::new("cegis", |w, f| cegis(w, f, Places::Points), &[(FewFree, 2), (ManyFree, 12)],
            "instances at counterexamples"),
        Method::new("cegis-lines", |w, f| cegis(w, f, Places::Lines), &[(ManyFree, 12)],
            "the same, and on lines through them"),
        Method::new("farkas-binary", |w, f| farkas(w, f, Multipliers::Binary), &[(ManyFree, 12)],
            "Farkas and Handelman certificates with multipliers 0 and 1; finds models only"),
        Method::new("farkas-free", |w, f| farkas(w, f, Multipliers::Free), &[(ManyFree, 12)],
            "the same, with any multipliers"),
        Method::new("putinar", putinar, &[(FewFree, 1), (ManyFree, 36)],
            "sums of squares for templates; finds models only"),
        Method::new("polyhedra", polyhedra, &[(FewFree, 12), (ManyFree, 48)],
            "projects linear conjunctions by the convex hull method"),
        Method::new("equations", |w, f| eliminate(w, f, Effort::Equations), &[(FewFree, 12), (ManyFree, 2)],
            "solves equations, then decomposes").paced(),
        Method::new("virtual", |w, f| eliminate(w, f, Effort::Everything), &[(FewFree, 6), (ManyFree, 1)],
            "virtual substitution wherever it applies").paced(),
        Method::new("decomposition", decomposition, &[(FewFree, 6), (ManyFree, 1), (Verbatim, 1)],
            "NuCAD or CAlC on the formula as it is"),
    ];

    /// Only the conjuncts without quantifiers can be evaluated.
    fn confirms(
        &self,
        formulas: &Formulas,
        &formula: &Formula,
        verdict: &Verdict<Model>,
    ) -> Interruptible<bool> {
        let Verdict::Sat(model) = verdict else { return Ok(true) };
        let mut conjuncts = formulas.conjuncts(&[formula]);
        conjuncts.retain(|&conjunct| !formulas.has_quantifier(&[conjunct]));
        Ok(self.integers.admit(model) && model.satisfies(formulas, &conjuncts)?)
    }
}

pub fn decide(
    formulas: &mut Formulas,
    formula: Formula,
    integers: Integers,
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    let class = if !strategy.has_other_methods() || has_root(formulas, formula) {
        Verbatim
    } else if formulas.free_variables(&[formula]).reals.len() > FEW_FREE_VARIABLES {
        ManyFree
    } else {
        FewFree
    };
    let (query, memory) = (&Sentence { integers }, &mut Memory::default());
    let plan = Plan::new(class, SENTENCE_SHARE, strategy);
    Ok(plan.run(formula, &mut Workspace { query, store: formulas, memory, strategy })?.0.model())
}

fn prefix(workspace: &mut Workspace<Sentence>, formula: Formula) -> Interruptible<Option<Prefix>> {
    let form = &mut workspace.memory.prefix;
    if matches!(form, PrefixForm::NotLookedFor) && !has_root(workspace.store, formula) {
        *form = Prefix::of(workspace.store, formula)?.map_or(PrefixForm::Absent, PrefixForm::Found);
    }
    Ok(if let PrefixForm::Found(prefix) = form { Some(prefix.clone()) } else { None })
}

fn cegis(
    workspace: &mut Workspace<Sentence>,
    formula: Formula,
    places: Places,
) -> Started<Sentence> {
    let Some(prefix) = prefix(workspace, formula)? else { return Ok(Setup::Inapplicable) };
    let mut instances = Instances::new(prefix, places, &workspace.query.integers);
    step(move |workspace| {
        instances.decide(workspace.store, workspace.strategy).map(Finish::sat_or_unsat)
    })
}

fn farkas(
    workspace: &mut Workspace<Sentence>,
    formula: Formula,
    kind: Multipliers,
) -> Started<Sentence> {
    let Some(prefix) = prefix(workspace, formula)? else { return Ok(Setup::Inapplicable) };
    let mut certificates = Certificates::new(prefix, kind, &workspace.query.integers);
    step(move |workspace| {
        certificates.find(workspace.store, workspace.strategy).map(Finish::sat_or_give_up)
    })
}

fn putinar(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started<Sentence> {
    let Some(prefix) = prefix(workspace, formula)?.filter(|_| workspace.query.integers.is_empty())
    else {
        return Ok(Setup::Inapplicable);
    };
    let Some(mut templates) = Templates::new(workspace.store, prefix)? else {
        return Ok(Setup::Inapplicable);
    };
    step(move |workspace| {
        templates.find(workspace.store, workspace.strategy).map(Finish::sat_or_give_up)
    })
}

fn polyhedra(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started<Sentence> {
    if has_root(workspace.store, formula) {
        return Ok(Setup::Inapplicable);
    }
    let (mut polyhedra, mut search) =
        (Polyhedra::new(formula), Search::over(workspace.query.integers.clone()));
    step(move |workspace| {
        let Some(plain) = polyhedra.eliminate(workspace.store)? else { return Ok(Finish::GaveUp) };
        search.check(workspace.store, &[plain], workspace.strategy).map(Finish::sat_or_unsat)
    })
}

/// Eliminates all quantifiers, and then searches.
fn eliminate(
    workspace: &mut Workspace<Sentence>,
    formula: Formula,
    effort: Effort,
) -> Started<Sentence> {
    if has_root(workspace.store, formula) {
        return Ok(Setup::Inapplicable);
    }
    step(move |workspace: &mut Workspace<Sentence>| {
        let Memory { progress, search, .. } = workspace.memory;
        let plain = Planner::new(
            workspace.store,
            progress,
            Some(effort),
            QeForm::Plain,
            workspace.strategy,
        )
        .eliminate(formula, Formula::TRUE)?;
        search.integers.clone_from(&workspace.query.integers);
        let model = search.check(workspace.store, &[plain], workspace.strategy)?;
        Ok(Finish::sat_or_unsat(model).owed_to(progress.lender()))
    })
}

/// Takes integers for reals. If that is not enough, it eliminates and searches.
fn decomposition(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started<Sentence> {
    let mut task = Task::new(workspace.store, formula, Formula::TRUE)?;
    step(move |workspace: &mut Workspace<Sentence>| {
        let (Sentence { integers }, strategy) = (workspace.query, workspace.strategy);
        let relaxed = task.decide(workspace.store, strategy)?;
        if relaxed.as_ref().is_none_or(|model| integers.admit(model)) {
            return Ok(Finish::sat_or_unsat(relaxed));
        }
        let plain =
            decompose::eliminate(workspace.store, formula, Formula::TRUE, QeForm::Plain, strategy)?;
        Search::over(integers.clone())
            .check(workspace.store, &[plain], strategy)
            .map(Finish::sat_or_unsat)
    })
}

//! The methods for a formula with universal quantifiers.

use super::cegis::{Instances, Places};
use super::farkas::{Certificates, Multipliers};
use super::game::Player;
use super::prefix::Prefix;
use super::putinar::Templates;
use crate::budget::Interruptible;
use crate::cad::decompose::{self, QeForm, Task};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::quantifiers::qe::{Planner, Polyhedra, Progress, has_root};
use crate::rewrite::Effort;
use crate::schedule::{Engine, Kind, Method, Plan, Query, Step, Strategy, Workspace, step};
use crate::smt::Search;

/// The work of one share in the first round.
const FIRST_SHARE: u64 = 250_000;
/// With more free variables, searching for their values is likelier to succeed than eliminating.
const FEW_VARIABLES: usize = 5;

/// Asks for values of the free variables that make the formula true, or `None`.
pub struct Sentence {
    integers: Integers,
}

#[derive(Default)]
pub struct Memory {
    /// Once it has been looked for.
    prefix: Option<Option<Prefix>>,
    progress: Progress,
    /// For the results of elimination.
    search: Search,
}

impl Query for Sentence {
    type Answer = Option<Model>;
    type Memory = Memory;
    const KIND: Kind = Kind::Sentence;

    /// The columns: few free variables; many; indexed roots, or an engine that was asked for by name.
    #[rustfmt::skip]
    const METHODS: &[Method<Sentence>] = &[
        Method::new("cegis",         &[ 2, 12, 0], |b, f| cegis(b, f, Places::Points),         "instances at counterexamples"),
        Method::new("cegis-lines",   &[ 0, 12, 0], |b, f| cegis(b, f, Places::Lines),          "the same, and on lines through them"),
        Method::new("farkas",        &[ 2, 12, 0], |b, f| farkas(b, f, Multipliers::Strict),   "Farkas and Handelman certificates; finds models only"),
        Method::new("farkas-binary", &[ 0, 12, 0], |b, f| farkas(b, f, Multipliers::Binary),   "the same, with multipliers 0 and 1"),
        Method::new("farkas-free",   &[ 0, 12, 0], |b, f| farkas(b, f, Multipliers::Free),     "the same, with any multipliers"),
        Method::new("putinar",       &[ 1, 36, 0], putinar,                                    "sums of squares for templates; finds models only"),
        Method::new("game",          &[ 6,  6, 0], game,                                       "model-based projection, for linear sentences"),
        Method::new("polyhedra",     &[12, 48, 0], polyhedra,                                  "projects linear conjunctions by the convex hull method"),
        Method::new("equations",     &[12,  2, 0], |b, f| eliminate(b, f, Effort::Equations),  "solves equations, then decomposes").paced(),
        Method::new("virtual",       &[ 6,  1, 0], |b, f| eliminate(b, f, Effort::Everything), "virtual substitution wherever it applies").paced(),
        Method::new("decomposition", &[ 6,  1, 1], decomposition,                              "NuCAD or CAlC on the formula as it is"),
    ];
}

type Started = Interruptible<Option<Step<Sentence>>>;

pub fn decide(
    formulas: &mut Formulas,
    formula: Formula,
    integers: Integers,
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    let column = match strategy.engine != Engine::Auto || has_root(formulas, formula) {
        true => 2,
        false => usize::from(formulas.free_variables(&[formula]).reals.len() > FEW_VARIABLES),
    };
    let (query, memory) = (&Sentence { integers }, &mut Memory::default());
    let plan = Plan::new(column, FIRST_SHARE, strategy);
    Ok(plan.run(formula, &mut Workspace { query, formulas, memory, strategy })?.0)
}

fn prefix(workspace: &mut Workspace<Sentence>, formula: Formula) -> Interruptible<Option<Prefix>> {
    if workspace.memory.prefix.is_none() && !has_root(workspace.formulas, formula) {
        workspace.memory.prefix = Some(Prefix::of(workspace.formulas, formula)?);
    }
    Ok(workspace.memory.prefix.clone().flatten())
}

fn cegis(workspace: &mut Workspace<Sentence>, formula: Formula, places: Places) -> Started {
    let Some(prefix) = prefix(workspace, formula)? else { return Ok(None) };
    let mut instances = Instances::new(prefix, places, &workspace.query.integers);
    step(move |workspace| instances.decide(workspace.formulas, workspace.strategy).map(Some))
}

fn farkas(workspace: &mut Workspace<Sentence>, formula: Formula, kind: Multipliers) -> Started {
    let Some(prefix) = prefix(workspace, formula)? else { return Ok(None) };
    let mut certificates = Certificates::new(prefix, kind, &workspace.query.integers);
    step(move |workspace| Ok(certificates.find(workspace.formulas, workspace.strategy)?.map(Some)))
}

fn putinar(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started {
    let Some(prefix) = prefix(workspace, formula)?.filter(|_| workspace.query.integers.is_empty())
    else {
        return Ok(None);
    };
    let Some(mut templates) = Templates::new(workspace.formulas, prefix)? else { return Ok(None) };
    step(move |workspace| Ok(templates.find(workspace.formulas, workspace.strategy)?.map(Some)))
}

fn game(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started {
    if has_root(workspace.formulas, formula) || !workspace.query.integers.is_empty() {
        return Ok(None);
    }
    let Some(mut player) = Player::new(workspace.formulas, formula)? else { return Ok(None) };
    step(move |workspace| player.decide(workspace.formulas, workspace.strategy).map(Some))
}

fn polyhedra(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started {
    if has_root(workspace.formulas, formula) {
        return Ok(None);
    }
    let (mut polyhedra, mut search) =
        (Polyhedra::new(formula), Search::over(workspace.query.integers.clone()));
    step(move |workspace| {
        let plain = polyhedra.eliminate(workspace.formulas)?;
        plain
            .map(|plain| search.check(workspace.formulas, &[plain], workspace.strategy))
            .transpose()
    })
}

/// Eliminates all quantifiers, and then searches.
fn eliminate(workspace: &mut Workspace<Sentence>, formula: Formula, effort: Effort) -> Started {
    if has_root(workspace.formulas, formula) {
        return Ok(None);
    }
    step(move |workspace: &mut Workspace<Sentence>| {
        let Memory { progress, search, .. } = workspace.memory;
        let plain = Planner::new(
            workspace.formulas,
            progress,
            Some(effort),
            QeForm::Plain,
            workspace.strategy,
        )
        .eliminate(formula, Formula::TRUE)?;
        search.integers.clone_from(&workspace.query.integers);
        search.check(workspace.formulas, &[plain], workspace.strategy).map(Some)
    })
}

/// Takes integers for reals. If that is not enough, it eliminates and searches.
fn decomposition(workspace: &mut Workspace<Sentence>, formula: Formula) -> Started {
    let mut task = Task::new(workspace.formulas, formula, Formula::TRUE)?;
    step(move |workspace: &mut Workspace<Sentence>| {
        let (Sentence { integers }, strategy) = (workspace.query, workspace.strategy);
        let relaxed = task.decide(workspace.formulas, strategy)?;
        if relaxed.as_ref().is_none_or(|model| integers.admit(model)) {
            return Ok(Some(relaxed));
        }
        let plain = decompose::eliminate(
            workspace.formulas,
            formula,
            Formula::TRUE,
            QeForm::Plain,
            strategy,
        )?;
        Search::over(integers.clone()).check(workspace.formulas, &[plain], strategy).map(Some)
    })
}

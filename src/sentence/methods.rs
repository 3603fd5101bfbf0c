//! The methods for a formula with universal quantifiers.

use super::cegis::{Instances, Places};
use super::farkas::{Certificates, Multipliers};
use super::game::Player;
use super::prefix::Prefix;
use super::putinar::Templates;
use crate::budget::Interruptible;
use crate::decompose::{self, QeForm, Task};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::qe::{Planner, Polyhedra, Progress, has_root};
use crate::schedule::{Bench, Engine, Kind, Method, Plan, Query, Step, Strategy, step};
use crate::simplify::Effort;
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
    Ok(plan.run(formula, &mut Bench { query, formulas, memory, strategy })?.0)
}

fn prefix(bench: &mut Bench<Sentence>, formula: Formula) -> Interruptible<Option<Prefix>> {
    if bench.memory.prefix.is_none() && !has_root(bench.formulas, formula) {
        bench.memory.prefix = Some(Prefix::of(bench.formulas, formula)?);
    }
    Ok(bench.memory.prefix.clone().flatten())
}

fn cegis(bench: &mut Bench<Sentence>, formula: Formula, places: Places) -> Started {
    let Some(prefix) = prefix(bench, formula)? else { return Ok(None) };
    let mut instances = Instances::new(prefix, places, &bench.query.integers);
    step(move |bench| instances.decide(bench.formulas, bench.strategy).map(Some))
}

fn farkas(bench: &mut Bench<Sentence>, formula: Formula, kind: Multipliers) -> Started {
    let Some(prefix) = prefix(bench, formula)? else { return Ok(None) };
    let mut certificates = Certificates::new(prefix, kind, &bench.query.integers);
    step(move |bench| Ok(certificates.find(bench.formulas, bench.strategy)?.map(Some)))
}

fn putinar(bench: &mut Bench<Sentence>, formula: Formula) -> Started {
    let Some(prefix) = prefix(bench, formula)?.filter(|_| bench.query.integers.is_empty()) else {
        return Ok(None);
    };
    let Some(mut templates) = Templates::new(bench.formulas, prefix)? else { return Ok(None) };
    step(move |bench| Ok(templates.find(bench.formulas, bench.strategy)?.map(Some)))
}

fn game(bench: &mut Bench<Sentence>, formula: Formula) -> Started {
    if has_root(bench.formulas, formula) || !bench.query.integers.is_empty() {
        return Ok(None);
    }
    let Some(mut player) = Player::new(bench.formulas, formula)? else { return Ok(None) };
    step(move |bench| player.decide(bench.formulas, bench.strategy).map(Some))
}

fn polyhedra(bench: &mut Bench<Sentence>, formula: Formula) -> Started {
    if has_root(bench.formulas, formula) {
        return Ok(None);
    }
    let (mut polyhedra, mut search) =
        (Polyhedra::new(formula), Search::over(bench.query.integers.clone()));
    step(move |bench| {
        let plain = polyhedra.eliminate(bench.formulas)?;
        plain.map(|plain| search.check(bench.formulas, &[plain], bench.strategy)).transpose()
    })
}

/// Eliminates all quantifiers, and then searches.
fn eliminate(bench: &mut Bench<Sentence>, formula: Formula, effort: Effort) -> Started {
    if has_root(bench.formulas, formula) {
        return Ok(None);
    }
    step(move |bench: &mut Bench<Sentence>| {
        let Memory { progress, search, .. } = bench.memory;
        let plain =
            Planner::new(bench.formulas, progress, Some(effort), QeForm::Plain, bench.strategy)
                .eliminate(formula, Formula::TRUE)?;
        search.integers.clone_from(&bench.query.integers);
        search.check(bench.formulas, &[plain], bench.strategy).map(Some)
    })
}

/// Takes integers for reals. If that is not enough, it eliminates and searches.
fn decomposition(bench: &mut Bench<Sentence>, formula: Formula) -> Started {
    let mut task = Task::new(bench.formulas, formula, Formula::TRUE)?;
    step(move |bench: &mut Bench<Sentence>| {
        let (Sentence { integers }, strategy) = (bench.query, bench.strategy);
        let relaxed = task.decide(bench.formulas, strategy)?;
        if relaxed.as_ref().is_none_or(|model| integers.admit(model)) {
            return Ok(Some(relaxed));
        }
        let plain =
            decompose::eliminate(bench.formulas, formula, Formula::TRUE, QeForm::Plain, strategy)?;
        Search::over(integers.clone()).check(bench.formulas, &[plain], strategy).map(Some)
    })
}

//! The methods of a check with transcendental functions, and what they tell each other.

use std::sync::Arc;

use fastrand::Rng;
use parking_lot::Mutex;

use super::solved_forms::open;
use super::system::System;
use super::witness;
use crate::budget::{Interruptible, Stop, spend, with_work_limit};
use crate::extensions::analysis;
use crate::extensions::extension::{Environment, Nesting};
use crate::extensions::interpretation::define_constants;
use crate::extensions::polynomial::PolynomialSolver;
use crate::extensions::reduction::Reduction;
use crate::extensions::refinement::Refinement;
use crate::extensions::tuning::{MOST_OFFERED, MOST_STARTS, ORIGIN_WORK, SHARE};
use crate::formula::Stack;
use crate::numeric::FloatInterval;
use crate::numeric::boxes::{Aim, BoxSearch, stated_box};
use crate::numeric::circuit::Axis;
use crate::schedule::{Finish, Kind, Method, Plan, Query, Started, Verdict, Workspace, step};
use crate::term::{Attempt, Macros, Op, Reason, TermId, Terms, Traits, Valuation, within_work};

/// Asks for a model of some prepared conjuncts.
pub struct TranscendentalCheck {
    conjuncts: Vec<TermId>,
    macros: Macros,
    nesting: Nesting,
    system: System,
    /// The system without substitutions, if there were any.
    written: Option<System>,
    /// What branch and prune has left so far.
    remainder: Mutex<Remainder>,
    /// Each method that can refute holds a clone while it is at work.
    refuters: Arc<()>,
    /// Why the refinement loop gave up.
    obstacle: Mutex<Option<Reason>>,
}

/// What the other methods need to know of the boxes that are left.
struct Remainder {
    /// Holds all solutions.
    hull: Vec<FloatInterval>,
    offered: Vec<Vec<FloatInterval>>,
}

impl Remainder {
    /// The search may have other axes than the system; `axes` has its own for each of those.
    fn of(search: &BoxSearch, axes: &[Option<Axis>]) -> Remainder {
        let project = |sides: Vec<FloatInterval>| {
            Vec::from_iter(axes.iter().map(|axis| axis.map_or(FloatInterval::ALL, |at| sides[at])))
        };
        Remainder {
            hull: search.hull().map(project).unwrap_or_default(),
            offered: search.sample(MOST_OFFERED).into_iter().map(project).collect(),
        }
    }

    /// Some box, by a number.
    fn sample(&self, number: usize) -> Option<Vec<FloatInterval>> {
        self.offered.get(number % self.offered.len().max(1)).cloned()
    }
}

/// The refinement loop, which outlives the check.
#[derive(Default)]
pub struct Memory {
    solver: PolynomialSolver,
    refinement: Refinement,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Other,
    /// Many unknowns, all of them bounded.
    BoxedInequalities,
    BoxedEquations,
}

use Class::{BoxedEquations, BoxedInequalities, Other};

type Own<'a> = Workspace<'a, TranscendentalCheck>;

impl Query for TranscendentalCheck {
    type Store = Terms;
    type Input = ();
    type Class = Class;
    type Answer = Verdict<Valuation>;
    type Memory = Memory;
    const KIND: Kind = Kind::Transcendental;

    #[rustfmt::skip]
    const METHODS: &[Method<TranscendentalCheck>] = &[
        Method::new("analysis", analysis, &[(Other, 4), (BoxedInequalities, 2), (BoxedEquations, 1)],
            "isolates the zeros in one variable, and drops others by convexity or homogeneity"),
        Method::new("witness", witness, &[(Other, 1), (BoxedInequalities, 1), (BoxedEquations, 5)],
            "descends in floats, and proves the point by enclosures or Krawczyk's test"),
        Method::new("prune", prune, &[(Other, 4), (BoxedInequalities, 30), (BoxedEquations, 10)],
            "branch and prune over the terms as written"),
        Method::new("lemmas", lemmas, &[(Other, 6), (BoxedInequalities, 1), (BoxedEquations, 1)],
            "the polynomial solver, on an exact reduction or with ever better bounds"),
    ];
}

/// Values that make all `conjuncts` true, or `None`. Some may be known only by an enclosure.
pub fn decide(
    &mut Environment { ref mut terms, macros, strategy, nesting, .. }: &mut Environment,
    solver: &mut PolynomialSolver,
    refinement: &mut Refinement,
    conjuncts: &[TermId],
) -> Attempt<Option<Valuation>> {
    let conjuncts = open(terms, macros, conjuncts)?;
    let (system, written) = System::new(terms, &conjuncts)?;
    let whole = stated_box(&system.circuit);
    let remainder =
        Remainder { hull: whole.clone().unwrap_or_default(), offered: Vec::from_iter(whole) };
    // Substitution may leave few unknowns of a long chain of equations, and yet it is no easier.
    let class = match [&system].into_iter().chain(&written).find(|system| system.is_large_box()) {
        Some(system) if system.has_equation() => BoxedEquations,
        Some(_) => BoxedInequalities,
        None => Other,
    };
    let (macros, remainder, refuters, obstacle) =
        (macros.clone(), remainder.into(), Arc::new(()), None.into());
    let query = &TranscendentalCheck {
        conjuncts,
        macros,
        nesting,
        system,
        written,
        remainder,
        refuters,
        obstacle,
    };
    let (mark, mut memory) = (
        terms.mark(),
        Memory { solver: std::mem::take(solver), refinement: std::mem::take(refinement) },
    );
    let workspace = &mut Workspace { query, store: &mut **terms, memory: &mut memory, strategy };
    let decision = Plan::new(class, SHARE, strategy).run((), workspace);
    if strategy.threads > 1 {
        // The newer terms may have been made in the store of a thread that lost.
        memory.solver.truncate(mark);
        memory.refinement.truncate(mark);
    }
    Memory { solver: *solver, refinement: *refinement } = memory;
    match decision {
        Err(Stop::Exhausted) => Err(query.obstacle.lock().unwrap_or(Reason::MethodsExhausted)),
        decision => Ok(decision?.0.model()),
    }
}

/// A limit stops a method. Any other failure is its own.
fn unless_limit<T>(result: Attempt<T>) -> Interruptible<Attempt<T>> {
    result.as_ref().err().and_then(|reason| reason.as_limit()).map_or(Ok(result), Err)
}

fn analysis(_: &mut Own, (): ()) -> Started<TranscendentalCheck> {
    step(|Workspace { query, store, strategy, .. }: &mut Own| {
        let model = analysis::decide(store, &query.conjuncts, query.nesting, *strategy);
        Ok(unless_limit(model)?.map_or(Finish::GaveUp, Finish::sat_or_unsat))
    })
}

fn witness(workspace: &mut Own, (): ()) -> Started<TranscendentalCheck> {
    let (mut rng, mut starts) =
        (Rng::with_seed(workspace.strategy.seed + workspace.strategy.lane.index() as u64), 0);
    let wholes = [Some(&workspace.query.system), workspace.query.written.as_ref()]
        .map(|system| stated_box(&system?.circuit));
    step(move |Workspace { query, store, .. }: &mut Own| {
        while starts <= MOST_STARTS || Arc::strong_count(&query.refuters) > 1 {
            // A start that fails at once must not be free.
            spend(20)?;
            starts += 1;
            // In turn, it starts in a box that is left, anywhere, and anywhere in the system as it was written.
            let (system, sides) = match (starts % 3, &query.written, &wholes) {
                (0, Some(written), [_, Some(whole)]) => (written, Some(whole.clone())),
                (2, _, [Some(whole), _]) => (&query.system, Some(whole.clone())),
                _ => (&query.system, query.remainder.lock().sample(rng.usize(..))),
            };
            let Some(sides) = sides else { break };
            if let Some(proved) =
                witness::attempt(&system.circuit, &sides, (starts - 1) / 3, &mut rng)?
                && let Ok(Some(model)) = unless_limit(system.model(store, &proved))?
            {
                return Ok(Finish::Answer(Verdict::Sat(model)));
            }
        }
        Ok(Finish::GaveUp)
    })
}

fn prune(workspace: &mut Own, (): ()) -> Started<TranscendentalCheck> {
    let (circuit, axes) = workspace.query.system.named(workspace.store)?;
    let (mut prune, mut stretch) = (BoxSearch::new(&circuit, Aim::Refute), 8 * SHARE);
    let presence = workspace.query.refuters.clone();
    step(move |Workspace { query, .. }: &mut Own| {
        let _held = &presence;
        loop {
            // On a thread of its own no turn ends, so it stops by itself to tell the others what is left.
            let end = with_work_limit(stretch, || prune.run(|_| Ok(false)));
            if let Ok(_) | Err(Stop::Work) = end {
                *query.remainder.lock() = Remainder::of(&prune, &axes);
            }
            match end? {
                None => stretch = stretch.saturating_mul(2),
                Some(()) if prune.is_empty() => return Ok(Finish::Answer(Verdict::Unsat)),
                Some(()) => return Ok(Finish::GaveUp),
            }
        }
    })
}

fn lemmas(workspace: &mut Own, (): ()) -> Started<TranscendentalCheck> {
    let Workspace { query, store, memory, .. } = workspace;
    let reduction = unless_limit(exact_reduction(store, query))?.unwrap_or(None);
    let (mut has_tried_origin, presence) = (false, query.refuters.clone());
    let mut nested = None;
    memory.refinement.restart();
    step(move |Workspace { query, store, memory, strategy }: &mut Own| {
        let (TranscendentalCheck { conjuncts, macros, nesting, system, .. }, _held) =
            (*query, &presence);
        let environment = &mut Environment {
            terms: store,
            macros,
            strategy: *strategy,
            nesting: *nesting,
            nested: &mut nested,
        };
        let Memory { solver, refinement } = memory;
        // The `hints` narrow the search, and go past the extensions.
        let mut refine =
            |refinement: &mut Refinement, environment: &mut Environment, hints: &[TermId]| {
                refinement.run(environment, |terms, constraints| {
                    let roots = constraints
                        .iter()
                        .map(|constraint| constraint.term)
                        .chain(hints.iter().copied());
                    solver.search(terms, &Vec::from_iter(roots), *strategy)
                })
            };
        let mut run = || {
            if let Some(reduction) = &reduction {
                refinement
                    .follow(environment, &Stack::new(&[reduction.domain, reduction.formula], 0))?;
                let Some(mut model) = refine(refinement, environment, &[])? else {
                    return Ok(None);
                };
                let inverses = reduction.inverses(environment.terms, &model)?;
                return define_constants(environment.terms, &inverses, &mut model)
                    .map(|()| Some(model));
            }
            refinement.follow(environment, &Stack::new(conjuncts, 0))?;
            if !has_tried_origin && let Some(origin) = refinement.origin(environment.terms) {
                match within_work(ORIGIN_WORK, || refine(refinement, environment, &[origin])) {
                    Ok(Some(model @ Some(_))) => return Ok(model),
                    Err(reason) if reason.is_limit() => return Err(reason),
                    _ => refinement.restart(),
                }
            }
            has_tried_origin = true;
            let hull = query.remainder.lock().hull.clone();
            let bounds = system.bounds(environment.terms, &hull);
            refine(refinement, environment, &bounds)
        };
        Ok(match unless_limit(run())? {
            Ok(model) => Finish::sat_or_unsat(model),
            Err(reason) => {
                *query.obstacle.lock() = Some(reason);
                Finish::GaveUp
            }
        })
    })
}

/// The conjuncts without any transcendental function, if all can be removed.
fn exact_reduction(terms: &mut Terms, query: &TranscendentalCheck) -> Attempt<Option<Reduction>> {
    let whole = terms.junction(Op::And, &query.conjuncts);
    let constants = query.macros.dependence(terms).constants(&[whole]);
    let reduction = Reduction::new(terms, &query.macros, &constants, whole)?;
    Ok(reduction
        .filter(|of| !query.macros.dependence(terms).has(&[of.formula], Traits::TRANSCENDENTAL)))
}

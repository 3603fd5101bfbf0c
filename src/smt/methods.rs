//! The methods for a quantifier-free formula.

use super::branch_and_bound::branch_and_bound;
use super::domains::DomainSearch;
use super::lazy::{LazyLoop, Outcome};
use super::refinement::Refinement;

use crate::algebra::{Int, Poly, Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Integers, Model};
use crate::rewrite::{self, Anchor, fix_scales};
use crate::schedule::{Engine, Kind, Method, Query, Start, Step, Workspace, deferred, step};
use crate::term::MAX_NUMBER_BITS;
use crate::theory::intervals::BranchAndPrune;
use crate::theory::local_search::LocalSearch;
use crate::theory::{
    Attempt, Attempts, Bernstein, Border, Feasibility, HalfDegree, Nullstellensatz, Pipeline,
    Positivstellensatz,
};

/// Asks for a model, or `None` if there is none.
pub struct Check {
    /// The integer variables of the formula.
    pub integers: Integers,
}

impl Query for Check {
    type Answer = Option<Model>;
    type Memory = Pipeline;
    const KIND: Kind = Kind::Check;

    /// The columns are those of [`Class`](super::features::Class). The more variables there are in
    /// products, the less a decomposition can do.
    #[rustfmt::skip]
    const METHODS: &[Method<Check>] = &[
        Method::new("bernstein",    &[0, 3, 4, 0, 0, 0, 0, 0, 0], attempts::<Bernstein>,          "Bernstein coefficients and difference substitution; refutes only"),
        Method::new("boxes",        &[0, 3, 4, 1, 0, 0, 0, 0, 0], attempts::<BranchAndPrune>,     "branch and prune with Taylor forms"),
        Method::new("half-degree",  &[0, 2, 2, 2, 1, 0, 0, 0, 0], attempts::<HalfDegree>,         "few distinct values for symmetric variables"),
        Method::new("refinement",   &[0, 2, 1, 3, 2, 0, 8, 4, 0], refinement,                     "incremental linearisation"),
        Method::new("local",        &[0, 2, 2, 4, 6, 1, 1, 2, 0], local,                          "local search in floats; finds models only"),
        Method::new("by-cases",     &[0, 3, 1, 3, 0, 0, 0, 0, 0], by_cases,                       "virtual substitution, then the lazy loop"),
        Method::new("domains",      &[0, 1, 1, 3, 3, 4, 0, 3, 0], domains,                        "linearisation by small sets of values"),
        Method::new("scaled",       &[0, 0, 0, 2, 4, 0, 0, 0, 0], scaled,                         "refinement with frequent variables scaled to 1"),
        Method::new("scaled-short", &[0, 0, 0, 0, 2, 0, 0, 0, 0], scaled_short,                   "the same with those of short polynomials"),
        Method::new("complete",     &[1, 8, 4, 4, 1, 0, 0, 1, 2], complete,                       "the lazy loop over NuCAD or CAlC"),
        Method::new("border",       &[0, 6, 2, 0, 0, 0, 0, 0, 0], attempts::<Border>,             "open cells of the border polynomials, for inequalities with roots"),
        Method::new("groebner",     &[0, 3, 1, 3, 0, 0, 0, 0, 0], attempts::<Nullstellensatz>,    "Gröbner bases, for equations with few complex solutions"),
        Method::new("sos",          &[0, 3, 2, 1, 0, 0, 0, 0, 0], attempts::<Positivstellensatz>, "sums of squares; refutes only"),
        Method::new("bounded",      &[0, 0, 0, 0, 0, 0, 1, 2, 1], bounded,                        "integers in growing boxes; finds models only"),
    ];
}

type Started = Interruptible<Option<Step<Check>>>;

/// The complete check of a conjunction.
fn check(
    workspace: &mut Workspace<Check>,
    constraints: &[Constraint],
) -> Interruptible<Feasibility> {
    branch_and_bound(constraints, &workspace.query.integers, |relaxed| {
        workspace.memory.check(relaxed, workspace.strategy)
    })
}

fn lazy_loop(workspace: &Workspace<Check>, formula: Formula) -> Interruptible<LazyLoop> {
    LazyLoop::new(
        workspace.formulas,
        &[formula],
        &[],
        &workspace.query.integers,
        workspace.strategy,
    )
}

fn answer(outcome: Outcome) -> Option<Option<Model>> {
    match outcome {
        Outcome::Model(model) => Some(Some(model)),
        Outcome::Failed(_) => Some(None),
        Outcome::Undecided => None,
    }
}

/// It never gives up.
fn complete(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    let mut lazy = lazy_loop(workspace, formula)?;
    step(move |workspace| {
        lazy.run(|constraints| check(workspace, constraints).map(Some)).map(answer)
    })
}

/// The lazy loop over an incomplete check.
fn attempts<A: Attempt + 'static>(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    if !workspace.query.integers.is_empty() {
        return Ok(None);
    }
    let mut lazy = lazy_loop(workspace, formula)?;
    let mut attempts = Attempts::<A>::new(matches!(lazy, LazyLoop::Clauses(..)));
    step(move |workspace| {
        lazy.run(|constraints| attempts.check(constraints, workspace.memory, workspace.strategy))
            .map(answer)
    })
}

fn local(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    let (integers, seed) = (&workspace.query.integers, workspace.strategy.seed);
    let Some(mut search) = LocalSearch::new(workspace.formulas, formula, integers, seed)? else {
        return Ok(None);
    };
    step(move |workspace| Ok(search.run(workspace.formulas)?.map(Some)))
}

fn by_cases(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    if !workspace.query.integers.is_empty() {
        return Ok(None);
    }
    let reduction = rewrite::reduce_by_cases(workspace.formulas, formula)?;
    if reduction.formula == formula {
        return Ok(None);
    }
    let mut inner = deferred(complete, reduction.formula);
    step(move |workspace| match inner(workspace)? {
        Some(Some(model)) => Ok(Some(Some(reduction.restore(workspace.formulas, model)?))),
        other => Ok(other),
    })
}

fn refinement(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    let mut refinement = Refinement::new(
        workspace.formulas,
        formula,
        &workspace.query.integers,
        workspace.strategy,
    )?;
    step(move |workspace| refinement.run(|constraints| check(workspace, constraints)).map(Some))
}

fn scaled(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    scaled_by(Anchor::Frequent, workspace, formula)
}

fn scaled_short(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    scaled_by(Anchor::Short, workspace, formula)
}

fn scaled_by(anchor: Anchor, workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    if !workspace.query.integers.is_empty() {
        return Ok(None);
    }
    let scaled = fix_scales(workspace.formulas, formula, anchor)?;
    Ok((scaled != formula).then(|| deferred(refinement, scaled)))
}

fn domains(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    let mut search = DomainSearch::new(
        workspace.formulas,
        formula,
        &workspace.query.integers,
        workspace.strategy,
    )?;
    step(move |_| search.run())
}

/// Runs a complete method in ever larger boxes. It finds a model if there is one.
fn bounded(workspace: &mut Workspace<Check>, formula: Formula) -> Started {
    if workspace.query.integers.is_empty() {
        return Ok(None);
    }
    let start: Start<Check> =
        if workspace.strategy.engine == Engine::Auto { refinement } else { complete };
    let mut bits = 1;
    let mut inner = deferred(start, within_bits(workspace, formula, bits));
    step(move |workspace| {
        loop {
            spend(bits)?;
            match inner(workspace)? {
                Some(None) if bits > MAX_NUMBER_BITS => return Ok(None),
                Some(None) => bits += 1 + bits / 2,
                other => return Ok(other),
            }
            inner = deferred(start, within_bits(workspace, formula, bits));
        }
    })
}

/// `formula`, with no integer above `2^bits` in size.
fn within_bits(workspace: &mut Workspace<Check>, formula: Formula, bits: usize) -> Formula {
    let (mut parts, size) = (vec![formula], Rat::from(Int::ONE << bits));
    for var in workspace.query.integers.iter() {
        parts.push(workspace.formulas.constraint(&Poly::offset(var, &size), SignSet::NONPOSITIVE));
        parts
            .push(workspace.formulas.constraint(&Poly::offset(var, &-&size), SignSet::NONNEGATIVE));
    }
    workspace.formulas.and(parts)
}

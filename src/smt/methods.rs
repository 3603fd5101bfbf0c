//! The methods for a quantifier-free formula.

use super::branch_and_bound::branch_and_bound;
use super::branching::IntegerSplits;
use super::domains::DomainSearch;
use super::driver::{Driver, Outcome};
use super::features::Class::{self, *};
use super::lazy::LazyLoop;
use super::linearisation::Linearisation;
use super::residues::Residues;
use crate::algebra::{Int, Poly, Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::rewrite::{self, Anchor, fix_scales};
use crate::schedule::{
    Finish, Kind, Method, Query, Setup, Start, Started, Verdict, Workspace, deferred, step,
};
use crate::term::MAX_NUMBER_BITS;
use crate::theory::intervals::BranchAndPrune;
use crate::theory::local_search::LocalSearch;
use crate::theory::{
    Attempt, Attempts, Bernstein, Border, Feasibility, HalfDegree, Nullstellensatz, Pipeline,
    Positivstellensatz,
};

/// The name of the lazy loop over the complete check, whose steps other methods take too.
const COMPLETE: &str = "complete";

/// Asks for a model of a quantifier-free formula.
pub struct Check {
    /// The integer variables of the formula.
    pub integers: Integers,
}

impl Query for Check {
    type Store = Formulas;
    type Input = Formula;
    type Class = Class;
    type Answer = Verdict<Model>;
    type Memory = Pipeline;
    const KIND: Kind = Kind::Check;

    /// The more variables there are in products, the less a decomposition can do.
    #[rustfmt::skip]
    const METHODS: &[Method<Check>] = &[
        Method::new("bernstein", attempts::<Bernstein>, &[(Small, 3), (Long, 4), (SmallInteger, 1)],
            "Bernstein coefficients and difference substitution; refutes only"),
        Method::new("boxes", attempts::<BranchAndPrune>, &[(Small, 3), (Long, 4), (Medium, 1), (SmallInteger, 1)],
            "branch and prune with Taylor forms"),
        Method::new("half-degree", attempts::<HalfDegree>, &[(Small, 2), (Long, 2), (Medium, 2), (Large, 1), (SmallInteger, 1)],
            "few distinct values for symmetric variables"),
        Method::new("refinement", refinement, &[(Small, 2), (Long, 1), (Medium, 3), (Large, 2), (LinearInteger, 8), (SmallInteger, 4), (LargeInteger, 4)],
            "incremental linearisation"),
        Method::new("local", local, &[(Small, 2), (Long, 2), (Medium, 4), (Large, 6), (Listed, 1), (LinearInteger, 1), (SmallInteger, 2), (LargeInteger, 2)],
            "local search in floats; finds models only"),
        Method::new("by-cases", by_cases, &[(Small, 3), (Long, 1), (Medium, 3), (SmallInteger, 1)],
            "virtual substitution, then the lazy loop"),
        Method::new("domains", domains, &[(Small, 1), (Long, 1), (Medium, 3), (Large, 3), (Listed, 4), (SmallInteger, 3), (LargeInteger, 3)],
            "linearisation by small sets of values"),
        Method::new("scaled", scaled, &[(Medium, 2), (Large, 4), (SmallInteger, 1), (LargeInteger, 1)],
            "refinement with frequent variables scaled to 1"),
        Method::new("scaled-short", scaled_short, &[(Large, 2), (LargeInteger, 1)],
            "the same with those of short polynomials"),
        Method::new(COMPLETE, complete, &[(Plain, 1), (Small, 8), (Long, 4), (Medium, 4), (Large, 1), (SmallInteger, 1), (LargeInteger, 1), (PlainInteger, 2)],
            "the lazy loop over NuCAD or CAlC"),
        Method::new("border", attempts::<Border>, &[(Small, 6), (Long, 2), (SmallInteger, 1)],
            "open cells of the border polynomials, for inequalities with roots"),
        Method::new("groebner", attempts::<Nullstellensatz>, &[(Small, 3), (Long, 1), (Medium, 3), (SmallInteger, 1)],
            "Gröbner bases, for equations with few complex solutions"),
        Method::new("sos", attempts::<Positivstellensatz>, &[(Small, 3), (Long, 2), (Medium, 1), (SmallInteger, 1)],
            "sums of squares; refutes only"),
        Method::new("bounded", bounded, &[(LinearInteger, 1), (SmallInteger, 2), (LargeInteger, 2), (PlainInteger, 1)],
            "integers in growing boxes; finds models only"),
        Method::new("residues", residues, &[(SmallInteger, 1)],
            "cases on the residues of integers; refutes only"),
    ];

    fn confirms(
        &self,
        formulas: &Formulas,
        &formula: &Formula,
        verdict: &Verdict<Model>,
    ) -> Interruptible<bool> {
        let Verdict::Sat(model) = verdict else { return Ok(true) };
        Ok(self.integers.admit(model) && model.satisfies(formulas, &[formula])?)
    }
}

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
    LazyLoop::new(workspace.store, &[formula], &workspace.query.integers, workspace.strategy)
}

fn answer(outcome: Outcome) -> Finish<Verdict<Model>> {
    match outcome {
        Outcome::Model(model) => Finish::Answer(Verdict::Sat(model)),
        Outcome::Failed(_) => Finish::Answer(Verdict::Unsat),
        Outcome::Undecided => Finish::GaveUp,
    }
}

/// It never gives up.
fn complete(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let mut lazy = lazy_loop(workspace, formula)?;
    if !workspace.strategy.simplifies && workspace.query.integers.is_empty() {
        lazy.bypass_simplex();
    }
    step(move |workspace| {
        lazy.decide(|constraints| check(workspace, constraints).map(Some)).map(answer)
    })
}

/// Runs a method that knows no integers on the real relaxation. It gives up at a model that is not integral.
fn relaxed(start: Start<Check>, formula: Formula) -> Started<Check> {
    let (mut inner, reals) = (deferred(start, formula), Check { integers: Integers::default() });
    step(move |&mut Workspace::<Check> { query, ref mut store, ref mut memory, strategy }| {
        let finish = inner(&mut Workspace { query: &reals, store, memory, strategy })?;
        Ok(finish.filter(|verdict| match verdict {
            Verdict::Sat(model) => query.integers.admit(model),
            Verdict::Unsat => true,
        }))
    })
}

/// The lazy loop over an incomplete check.
fn attempts<A: Attempt + 'static>(
    workspace: &mut Workspace<Check>,
    formula: Formula,
) -> Started<Check> {
    if !workspace.query.integers.is_empty() {
        return relaxed(attempts::<A>, formula);
    }
    let mut lazy = lazy_loop(workspace, formula)?;
    let mut attempts = Attempts::<A>::new(matches!(lazy, LazyLoop::Clauses { .. }));
    step(move |workspace| {
        let outcome = lazy
            .run(|constraints| attempts.check(constraints, workspace.memory, workspace.strategy))?;
        let is_own = match outcome {
            Outcome::Model(_) => attempts.has_satisfied,
            _ => attempts.has_refuted,
        };
        Ok(answer(outcome).owed_to((!is_own).then_some(COMPLETE)))
    })
}

fn local(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let (integers, seed) = (&workspace.query.integers, workspace.strategy.seed);
    let Some(mut search) = LocalSearch::new(workspace.store, formula, integers, seed)? else {
        return Ok(Setup::Inapplicable);
    };
    step(move |workspace| search.run(workspace.store).map(Finish::sat_or_give_up))
}

fn by_cases(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    if !workspace.query.integers.is_empty() {
        return relaxed(by_cases, formula);
    }
    let reduction = rewrite::reduce_by_cases(workspace.store, formula)?;
    if reduction.formula == formula {
        return Ok(Setup::Inapplicable);
    }
    let mut inner = deferred(complete, reduction.formula);
    step(move |workspace| match inner(workspace)? {
        Finish::Answer(Verdict::Sat(model)) => {
            Ok(Finish::Answer(Verdict::Sat(reduction.restore(workspace.store, model)?)))
        }
        other => Ok(other),
    })
}

fn refinement(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let (formulas, integers) = (&*workspace.store, &workspace.query.integers);
    let mut driver = Driver::of(formulas, &[formula], integers, workspace.strategy)?;
    let (mut splits, mut linearisation) = (IntegerSplits::default(), Linearisation::default());
    formulas
        .conjuncts(&[formula])
        .into_iter()
        .for_each(|clause| linearisation.note_bounds(formulas, clause));
    linearisation.catch_up(&mut driver, integers)?;
    step(move |workspace: &mut Workspace<Check>| {
        let query = workspace.query;
        let complete = |constraints: &[Constraint]| check(workspace, constraints);
        let outcome = driver
            .solve(&[], &mut [&mut splits, &mut linearisation.with(&query.integers, complete)])?;
        Ok(answer(outcome).owed_to(linearisation.owes_all_to_checks().then_some(COMPLETE)))
    })
}

fn scaled(_: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    relaxed(|workspace, formula| scaled_by(Anchor::Frequent, workspace, formula), formula)
}

fn scaled_short(_: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    relaxed(|workspace, formula| scaled_by(Anchor::Short, workspace, formula), formula)
}

fn scaled_by(anchor: Anchor, workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let scaled = fix_scales(workspace.store, formula, anchor)?;
    if scaled == formula {
        return Ok(Setup::Inapplicable);
    }
    let mut inner = deferred(refinement, scaled);
    step(move |workspace| Ok(Finish::or_give_up(inner(workspace)?.answer())))
}

fn domains(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let mut search =
        DomainSearch::new(workspace.store, formula, &workspace.query.integers, workspace.strategy)?;
    step(move |_| search.run())
}

fn residues(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    let Some(mut cases) = Residues::new(workspace.store, formula, &workspace.query.integers)?
    else {
        return Ok(Setup::Inapplicable);
    };
    step(move |_| Ok(Finish::or_give_up(cases.refutes()?.then_some(Verdict::Unsat))))
}

/// Runs a complete method in ever larger boxes. It finds a model if there is one.
fn bounded(workspace: &mut Workspace<Check>, formula: Formula) -> Started<Check> {
    if workspace.query.integers.is_empty() {
        return Ok(Setup::Inapplicable);
    }
    let start: Start<Check> =
        if workspace.strategy.has_other_methods() { refinement } else { complete };
    let mut bits = 1;
    let mut inner = deferred(start, within_bits(workspace, formula, bits));
    step(move |workspace| {
        loop {
            spend(bits)?;
            match inner(workspace)?.answer() {
                Some(Verdict::Unsat) if bits > MAX_NUMBER_BITS => {
                    return Ok(Finish::GaveUp);
                }
                Some(Verdict::Unsat) => bits += 1 + bits / 2,
                other => return Ok(Finish::or_give_up(other)),
            }
            inner = deferred(start, within_bits(workspace, formula, bits));
        }
    })
}

/// `formula`, with no integer above `2^bits` in size.
fn within_bits(workspace: &mut Workspace<Check>, formula: Formula, bits: usize) -> Formula {
    let (mut parts, size) = (vec![formula], Rat::from(Int::ONE << bits));
    for var in workspace.query.integers.iter() {
        parts.push(workspace.store.constraint(&Poly::offset(var, &size), SignSet::NONPOSITIVE));
        parts.push(workspace.store.constraint(&Poly::offset(var, &-&size), SignSet::NONNEGATIVE));
    }
    workspace.store.and(parts)
}

//! The exact supremum of a variable over the solutions of a formula.

use std::ops::Bound::{Excluded, Unbounded};

use parking_lot::Mutex;

use crate::algebra::{Poly, Rat, Real, Sign, SignSet, Var, distinct_roots, simplest_between};
use crate::budget::Interruptible;
use crate::decompose::{QeForm, highest_near};
use crate::formula::{Binder, Formula, Formulas, Model, Node};
use crate::qe::eliminate;
use crate::schedule::{Bench, Kind, Method, Plan, Query, Step, Strategy, step};
use crate::smt::Search;

/// The work of one share in the first round.
const FIRST_SHARE: u64 = 2_000_000;

/// The upper end of a set of numbers that is not empty.
#[derive(Clone, Debug)]
pub enum Supremum {
    Attained(Real),
    Approached(Real),
    Infinite,
}

impl Supremum {
    /// States, without indexed roots, that `var` lies above the set.
    pub fn exceeded_by(&self, var: Var, formulas: &mut Formulas) -> Interruptible<Formula> {
        let (value, signs) = match self {
            Supremum::Attained(value) => (value, SignSet::POSITIVE),
            Supremum::Approached(value) => (value, SignSet::NONNEGATIVE),
            Supremum::Infinite => return Ok(Formula::FALSE),
        };
        let minus = |bound: &Rat| Poly::offset(var, bound);
        let (low, high) = value.enclosure(4)?;
        let Some(root) = value.minimal_root()? else {
            return Ok(formulas.constraint(&minus(value.as_rational().unwrap_or(&low)), signs));
        };
        // The minimal polynomial changes its sign once in the enclosure.
        let minimal = root.poly(var);
        let rises = minimal.specialize(|_| Some(&high))?.leading_sign() == Sign::Positive;
        let past_root = formulas.constraint(&minimal, if rises { signs } else { -signs });
        let [past_low, past_high] =
            [low, high].map(|end| formulas.constraint(&minus(&end), SignSet::POSITIVE));
        let inside = formulas.and([past_low, past_root]);
        Ok(formulas.or([inside, past_high]))
    }
}

/// Asks for the supremum of a variable, or `None` if the formula holds nowhere.
pub struct Maximum {
    var: Var,
    /// The supremum over the solutions that any method, on any thread, has found.
    best: Mutex<Option<Supremum>>,
}

impl Query for Maximum {
    type Answer = Option<Supremum>;
    type Memory = ();
    const KIND: Kind = Kind::Optimum;
    const GROWTH: u64 = 200;

    #[rustfmt::skip]
    const METHODS: &[Method<Maximum>] = &[
        Method::new("climb",   &[1], climb,   "from the top of one cell to a better model"),
        Method::new("project", &[1], project, "eliminates all but the objective, above the best value").paced(),
    ];
}

type Started = Interruptible<Option<Step<Maximum>>>;

/// The supremum of `var` where `formula` holds, or `None` if it holds nowhere.
pub fn maximize(
    formulas: &mut Formulas,
    formula: Formula,
    var: Var,
    strategy: Strategy,
) -> Interruptible<Option<Supremum>> {
    let query = &Maximum { var, best: Mutex::default() };
    let plan = Plan::new(0, FIRST_SHARE, strategy);
    Ok(plan.run(formula, &mut Bench { query, formulas, memory: &mut (), strategy })?.0)
}

/// The best so far, and the formula for doing better.
fn to_beat(bench: &mut Bench<Maximum>) -> Interruptible<(Option<Supremum>, Formula)> {
    let best = bench.query.best.lock().clone();
    let better = best.as_ref().map(|best| best.exceeded_by(bench.query.var, bench.formulas));
    Ok((best, better.transpose()?.unwrap_or(Formula::TRUE)))
}

/// Raises the best to the top of the cell of each better model. There are finitely many cells.
fn climb(bench: &mut Bench<Maximum>, formula: Formula) -> Started {
    if bench.formulas.any_node(&[formula], Node::needs_cells) {
        return Ok(None);
    }
    let mut search = Search::default();
    step(move |bench: &mut Bench<Maximum>| {
        loop {
            let (best, better) = to_beat(bench)?;
            let Some(model) = search.check(bench.formulas, &[formula, better], bench.strategy)?
            else {
                return Ok(Some(best));
            };
            let top = match highest_near(bench.formulas, formula, &model, bench.query.var)? {
                Some((value, true)) => Supremum::Attained(value),
                Some((value, false)) => Supremum::Approached(value),
                None => Supremum::Infinite,
            };
            *bench.query.best.lock() = Some(top);
        }
    })
}

fn project(_: &mut Bench<Maximum>, formula: Formula) -> Started {
    step(move |bench| {
        let (best, better) = to_beat(bench)?;
        let rest = bench.formulas.and([formula, better]);
        Ok(Some(top_of_range(bench.formulas, rest, bench.query.var, bench.strategy)?.or(best)))
    })
}

/// Eliminates all other variables, and walks down the roots of the result.
fn top_of_range(
    formulas: &mut Formulas,
    formula: Formula,
    var: Var,
    strategy: Strategy,
) -> Interruptible<Option<Supremum>> {
    let free = formulas.free_variables(&[formula]);
    let reals = free.reals.into_iter().filter(|&other| other != var).collect();
    let range = formulas.exists(Binder { reals, bools: Vec::from_iter(free.bools) }, formula);
    let range = eliminate(formulas, range, Formula::TRUE, QeForm::Plain, strategy)?;
    let roots = distinct_roots(&formulas.atom_polys(&[range]), var, &Model::default())?;
    let holds = |value: Real| {
        let mut model = Model::default();
        model.set_real(var, value);
        model.satisfies(formulas, &[range])
    };
    let mut upper: Option<&Real> = None;
    for lower in roots.iter().rev().map(|root| Some(&root.value)).chain([None]) {
        let between =
            simplest_between(lower.map_or(Unbounded, Excluded), upper.map_or(Unbounded, Excluded))?;
        if holds(between.into())? {
            return Ok(Some(upper.cloned().map_or(Supremum::Infinite, Supremum::Approached)));
        }
        if let Some(root) = lower
            && holds(root.clone())?
        {
            return Ok(Some(Supremum::Attained(root.clone())));
        }
        upper = lower;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schedule::Engine;
    use crate::testing::formulas::Generator;
    use crate::testing::reference::is_satisfiable;
    use crate::testing::{each_alone, limited};

    #[test]
    fn each_method_alone_finds_a_bound_that_is_tight() {
        let together = ("threads", Strategy { threads: 2, ..Engine::Auto.into() });
        for (name, strategy) in each_alone::<Maximum>().chain([together]) {
            let mut finite = 0;
            for seed in 0..120 {
                let mut generator = Generator::new(seed, 2);
                let (formula, var) = (generator.system(1), generator.vars[0]);
                let formulas = &mut generator.formulas;
                let Some(found) = limited(|| maximize(formulas, formula, var, strategy)) else {
                    continue;
                };
                let mut is_exceeded = |bound: Supremum| {
                    let above = bound.exceeded_by(var, formulas).unwrap();
                    let both = formulas.and([formula, above]);
                    is_satisfiable(formulas, both)
                };
                let lower = match found.clone() {
                    None => {
                        assert_ne!(is_satisfiable(formulas, formula), Some(true), "{name} {seed}");
                        continue;
                    }
                    Some(Supremum::Infinite) => Rat::from(1 << 30).into(),
                    Some(Supremum::Attained(value)) => value,
                    Some(Supremum::Approached(value)) => {
                        value.add(&(Rat::NEG_ONE / Rat::from(1 << 30)).into()).unwrap()
                    }
                };
                finite += usize::from(!matches!(found, Some(Supremum::Infinite)));
                assert_ne!(found.and_then(&mut is_exceeded), Some(true), "{name} {seed}");
                assert_ne!(is_exceeded(Supremum::Approached(lower)), Some(false), "{name} {seed}");
            }
            assert!(finite > 10, "{name} {finite}");
        }
    }
}

//! The exact supremum of a variable over the solutions of a formula.

use std::ops::Bound::{Excluded, Unbounded};

use super::decompose::{QeForm, highest_near};
use super::roots::distinct_roots;
use super::{decide, eliminate};
use crate::algebra::{Poly, Rat, Real, Sign, SignSet, Var, simplest_between};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Binder, Formula, Formulas, Model, Node};
use crate::smt::Search;
use crate::theory::Strategy;

/// The work of the first turn of each method.
const FIRST_TURN: u64 = 2_000_000;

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

/// The supremum of `var` where `formula` holds, or `None` if it holds nowhere.
///
/// Two methods take turns: climbing from cell to cell, and eliminating all other variables.
pub fn maximize(
    formulas: &mut Formulas,
    formula: Formula,
    var: Var,
    strategy: Strategy,
) -> Interruptible<Option<Supremum>> {
    if formulas.any_node(&[formula], Node::needs_cells) {
        return project(formulas, formula, var, strategy);
    }
    let (mut search, mut best, mut work) = (Search::default(), None, FIRST_TURN);
    loop {
        let climbed = with_work_limit(work, || {
            climb(formulas, &mut search, formula, var, &mut best, strategy)
        })?;
        if climbed.is_some() {
            return Ok(best);
        }
        let better = above(&best, var, formulas)?;
        let rest = formulas.and([formula, better]);
        if let Some(found) = with_work_limit(work, || project(formulas, rest, var, strategy))? {
            return Ok(found.or(best));
        }
        work = work.saturating_mul(3);
    }
}

fn above(best: &Option<Supremum>, var: Var, formulas: &mut Formulas) -> Interruptible<Formula> {
    best.as_ref().map_or(Ok(Formula::TRUE), |best| best.exceeded_by(var, formulas))
}

/// Raises `best` to the top of the cell of each better model. There are finitely many cells.
fn climb(
    formulas: &mut Formulas,
    search: &mut Search,
    formula: Formula,
    var: Var,
    best: &mut Option<Supremum>,
    strategy: Strategy,
) -> Interruptible<()> {
    loop {
        let better = above(best, var, formulas)?;
        let Some(model) = decide(formulas, search, &[formula, better], strategy)? else {
            return Ok(());
        };
        *best = Some(match highest_near(formulas, formula, &model, var)? {
            Some((value, true)) => Supremum::Attained(value),
            Some((value, false)) => Supremum::Approached(value),
            None => Supremum::Infinite,
        });
    }
}

/// Eliminates all other variables, and walks down the roots of the result.
fn project(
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

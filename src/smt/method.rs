//! The methods that take turns on a formula, behind one interface.

use super::branch_and_bound::branch_and_bound;
use super::domains::DomainSearch;
use super::lazy::{LazyLoop, Outcome};
use super::refinement::Refinement;
use super::scaling::{Anchor, fix_scales};
use crate::algebra::{Int, Poly, Rat, SignSet};
use crate::budget::{Interruptible, spend};
use crate::formula::term::MAX_NUMBER_BITS;
use crate::formula::{Constraint, Formula, Formulas, Integers, Model};
use crate::simplify::{self, Reduction};

use crate::theory::local::LocalSearch;
use crate::theory::{Engine, Feasibility, Pipeline, Strategy, intervals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The lazy loop with the complete check. It never gives up.
    Complete,
    /// The same after variables have been removed by case distinctions.
    ByCases,
    /// The lazy loop with branch and prune on intervals.
    Boxes,
    Local,
    Refinement,
    /// The same after symmetries have fixed the size of some variables.
    Scaled(Anchor),
    Domains,
    /// A complete method in ever larger boxes of integers. It finds a model if there is one.
    Bounded,
}

/// How a method has ended.
#[derive(Debug)]
pub enum Verdict {
    Satisfiable(Model),
    Unsatisfiable,
    GaveUp,
}

impl From<Option<Model>> for Verdict {
    fn from(model: Option<Model>) -> Verdict {
        model.map_or(Verdict::Unsatisfiable, Verdict::Satisfiable)
    }
}

impl From<Outcome> for Verdict {
    fn from(outcome: Outcome) -> Verdict {
        match outcome {
            Outcome::Model(model) => Verdict::Satisfiable(model),
            Outcome::Failed(_) => Verdict::Unsatisfiable,
            Outcome::Undecided => Verdict::GaveUp,
        }
    }
}

/// What the methods of one thread share.
pub struct Workbench<'a> {
    pub formulas: &'a mut Formulas,
    pub pipeline: &'a mut Pipeline,
    pub strategy: Strategy,
    /// The integer variables of the formula.
    pub integers: &'a Integers,
}

impl Workbench<'_> {
    /// The complete check of a conjunction.
    fn check(&mut self, constraints: &[Constraint]) -> Interruptible<Feasibility> {
        branch_and_bound(constraints, self.integers, |relaxed| {
            self.pipeline.check(relaxed, self.strategy)
        })
    }

    /// Starts on `formula` with no integer above `2^bits` in size.
    fn bounded(&mut self, formula: Formula, bits: usize) -> Interruptible<Attempt> {
        spend(bits)?;
        let (mut parts, size) = (vec![formula], Rat::from(Int::ONE << bits));
        for var in self.integers.iter() {
            parts.push(self.formulas.constraint(&Poly::offset(var, &size), SignSet::NONPOSITIVE));
            parts.push(self.formulas.constraint(&Poly::offset(var, &-&size), SignSet::NONNEGATIVE));
        }
        let method = if self.strategy.engine == Engine::Auto {
            Method::Refinement
        } else {
            Method::Complete
        };
        let inner = Box::new(Attempt::Waiting(method, self.formulas.and(parts)));
        Ok(Attempt::Bounded { formula, bits, inner })
    }
}

/// A method at work on a formula. After a stop it can go on.
pub enum Attempt {
    Waiting(Method, Formula),
    Complete(LazyLoop),
    Boxes(LazyLoop),
    Local(Box<LocalSearch>),
    Reduced(Reduction, Box<Attempt>),
    Refinement(Box<Refinement>),
    Domains(Box<DomainSearch>),
    Bounded { formula: Formula, bits: usize, inner: Box<Attempt> },
}

impl Attempt {
    pub fn run(&mut self, bench: &mut Workbench) -> Interruptible<Verdict> {
        Ok(match self {
            &mut Attempt::Waiting(method, formula) => {
                let Some(started) = start(method, formula, bench)? else {
                    return Ok(Verdict::GaveUp);
                };
                *self = started;
                self.run(bench)?
            }
            Attempt::Complete(lazy) => {
                lazy.run(|constraints| bench.check(constraints).map(Some))?.into()
            }
            Attempt::Boxes(lazy) => lazy.run(intervals::branch_and_prune)?.into(),
            Attempt::Local(search) => {
                search.run(bench.formulas)?.map_or(Verdict::GaveUp, Verdict::Satisfiable)
            }
            Attempt::Reduced(reduction, inner) => match inner.run(bench)? {
                Verdict::Satisfiable(model) => {
                    Verdict::Satisfiable(reduction.restore(bench.formulas, model)?)
                }
                other => other,
            },
            Attempt::Refinement(refinement) => {
                refinement.run(|constraints| bench.check(constraints))?.into()
            }
            Attempt::Domains(search) => search.run()?.map_or(Verdict::GaveUp, Verdict::from),
            Attempt::Bounded { formula, bits, inner } => match inner.run(bench)? {
                Verdict::Unsatisfiable if *bits > MAX_NUMBER_BITS => Verdict::GaveUp,
                Verdict::Unsatisfiable => {
                    *self = bench.bounded(*formula, *bits + 1 + *bits / 2)?;
                    self.run(bench)?
                }
                verdict => verdict,
            },
        })
    }
}

/// `None` if the method has nothing to offer.
fn start(
    method: Method,
    formula: Formula,
    bench: &mut Workbench,
) -> Interruptible<Option<Attempt>> {
    let (formulas, integers) = (&mut *bench.formulas, bench.integers);
    Ok(Some(match method {
        Method::Complete => Attempt::Complete(LazyLoop::new(formulas, &[formula], &[], integers)?),
        Method::Boxes => Attempt::Boxes(LazyLoop::new(formulas, &[formula], &[], integers)?),
        Method::Local => Attempt::Local(Box::new(LocalSearch::new(formula, integers.clone()))),
        Method::ByCases => {
            let reduction = simplify::reduce_by_cases(formulas, formula)?;
            if reduction.formula == formula {
                return Ok(None);
            }
            let inner = Attempt::Waiting(Method::Complete, reduction.formula);
            Attempt::Reduced(reduction, Box::new(inner))
        }
        Method::Refinement => {
            Attempt::Refinement(Box::new(Refinement::new(formulas, formula, integers)?))
        }
        Method::Scaled(anchor) => match fix_scales(formulas, formula, anchor)? {
            same if same == formula => return Ok(None),
            scaled => Attempt::Waiting(Method::Refinement, scaled),
        },
        Method::Domains => {
            Attempt::Domains(Box::new(DomainSearch::new(formulas, formula, integers)?))
        }
        Method::Bounded => bench.bounded(formula, 1)?,
    }))
}

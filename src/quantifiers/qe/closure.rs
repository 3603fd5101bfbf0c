//! Eliminates without a single section, where the result is the closure of its interior. Sections cost
//! the most, since their samples are algebraic numbers.

use itertools::Itertools;

use super::strict::without_zeros;
use crate::algebra::{Poly, Sign, Var};
use crate::budget::{Interruptible, with_work_limit, work_left};
use crate::cad::decompose::Task;
use crate::formula::{Formula, Formulas, Node};
use crate::quantifiers::tuning::{CLOSURE_CHECK_DIVISOR, CLOSURE_PARAMETERS};
use crate::rewrite::Rewriter;
use crate::schedule::Strategy;
use crate::smt::{Search, has_closed_projection};

/// How far the method has got with one block. It can go on after a stop.
#[derive(Default)]
pub(super) enum Closure {
    #[default]
    Untried,
    Decomposing,
    /// The candidate is right if none of the doubts has a model.
    Checking {
        candidate: Formula,
        doubts: Vec<Formula>,
        search: Box<Search>,
    },
    Failed,
}

impl Closure {
    /// A formula that is equivalent to `block` where `context` holds, or `None` to go on with the whole decomposition.
    /// It borrows the `task` of the block, whose body has no quantifier and no indexed root.
    pub fn eliminate(
        &mut self,
        formulas: &mut Formulas,
        task: &mut Task,
        block: Formula,
        context: Formula,
        strategy: Strategy,
    ) -> Interruptible<Option<Formula>> {
        let Node::Exists(binder, body) = formulas.node(block).clone() else { return Ok(None) };
        let parameters = Vec::from_iter(formulas.free_variables(&[block]).reals);
        loop {
            *self = match self {
                Closure::Untried
                    if parameters.len() <= CLOSURE_PARAMETERS
                        && has_closed_projection(formulas, body, &binder.reals, strategy)? =>
                {
                    Closure::Decomposing
                }
                Closure::Decomposing if !task.is_decomposed() => {
                    let generic = task.preview(formulas, strategy)?;
                    let candidate = !without_zeros(formulas, !generic)?;
                    let known = formulas.and([generic, context]);
                    // The block is closed, so it holds at the limits of the points where it is known to.
                    let limits = limits_of_interior(formulas, known, &parameters)?;
                    let doubts = [[body, !candidate], [candidate, !limits]]
                        .map(|[a, b]| formulas.and([context, a, b]));

                    Closure::Checking { candidate, doubts: doubts.to_vec(), search: Box::default() }
                }
                Closure::Checking { candidate, doubts, search } => {
                    while let Some(&doubt) = doubts.last() {
                        // The task goes on if a check takes long.
                        let check = || search.check(formulas, &[doubt], strategy);
                        let Some(model) =
                            with_work_limit(work_left() / CLOSURE_CHECK_DIVISOR, check)?
                        else {
                            return Ok(None);
                        };
                        if model.is_some() {
                            break;
                        }
                        doubts.pop();
                    }
                    if doubts.is_empty() {
                        return Ok(Some(*candidate));
                    }
                    Closure::Failed
                }
                Closure::Untried | Closure::Decomposing => Closure::Failed,
                Closure::Failed => return Ok(None),
            };
        }
    }
}

/// The points that are reached along an axis or a diagonal from an open set in which `formula` holds almost everywhere.
fn limits_of_interior(
    formulas: &mut Formulas,
    formula: Formula,
    vars: &[Var],
) -> Interruptible<Formula> {
    let interior = without_zeros(formulas, formula)?;
    let is_strict =
        |leaf| formulas.as_constraint(leaf).is_some_and(|of| !of.signs.contains(Sign::Zero));
    if !formulas.signed_leaves(interior).into_iter().all(is_strict) {
        return Ok(Formula::FALSE);
    }
    let (distance, mut rewriter, mut limits) =
        (formulas.fresh_real(), Rewriter::new(formulas), Vec::new());
    let steps = [Poly::zero(), Poly::var(distance), -&Poly::var(distance)];
    for direction in vars.iter().map(|_| &steps).multi_cartesian_product() {
        let moved = rewriter.formulas.replace_polys(interior, |poly| {
            let mut moves = vars.iter().zip(&direction);
            moves.try_fold(poly.clone(), |poly, (&var, &step)| {
                poly.substitute(var, &(&Poly::var(var) + step), &Poly::one())
            })
        })?;
        limits.push(rewriter.just_above_zero(moved, distance)?);
    }
    Ok(rewriter.formulas.or(limits))
}

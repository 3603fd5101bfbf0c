//! Decides formulas with universal quantifiers, by methods that take turns.

use super::FIRST_TURN;
use super::blocks::Planner;
use super::instances::{Instances, Places, Prefix};
use super::multipliers::{Certificates, Multipliers};
use crate::budget::{Interruptible, with_work_limit};
use crate::formula::{Formula, Formulas, Integers, Model};
use crate::qe::decompose::{QeForm, Task};
use crate::simplify::Effort;
use crate::smt::Search;
use crate::theory::Strategy;

/// With more free variables, searching for their values is likelier to succeed than eliminating.
const FEW_VARIABLES: usize = 5;

enum Method {
    Instances(Box<Instances>),
    Certificates(Box<Certificates>),
    /// Eliminates all quantifiers, and then searches.
    Elimination(Effort),
    Decomposition(Box<Task>),
}

/// Values for the free variables that make `formula` true, or `None`. It holds no indexed root.
pub fn decide(
    formulas: &mut Formulas,
    formula: Formula,
    integers: &Integers,
    strategy: Strategy,
) -> Interruptible<Option<Model>> {
    let mut methods = methods(formulas, formula, integers)?;
    let mut planner = Planner::new(formulas, QeForm::Plain, strategy);
    let mut search = Search::over(integers.clone());
    let mut work = FIRST_TURN;
    loop {
        for (method, divisor) in &mut methods {
            let work = work / *divisor;
            let formulas = planner.formulas();
            let answer = match method {
                Method::Instances(instances) => {
                    with_work_limit(work, || instances.decide(formulas, strategy))?
                }
                Method::Certificates(certificates) => {
                    with_work_limit(work, || certificates.find(formulas, strategy))?
                        .flatten()
                        .map(Some)
                }
                Method::Decomposition(task) => {
                    let relaxed = with_work_limit(work, || task.decide(formulas, strategy))?;
                    relaxed.filter(|found| found.as_ref().is_none_or(|model| integers.admit(model)))
                }
                Method::Elimination(effort) => {
                    match planner.take_turn(*effort, work, formula, Formula::TRUE)? {
                        Some(plain) => with_work_limit(work, || {
                            search.check(planner.formulas(), &[plain], strategy)
                        })?,
                        None => None,
                    }
                }
            };
            if let Some(answer) = answer {
                return Ok(answer);
            }
        }
        work = work.saturating_mul(2);
    }
}

/// The methods that apply, each with the number by which its turns are divided.
fn methods(
    formulas: &mut Formulas,
    formula: Formula,
    integers: &Integers,
) -> Interruptible<Vec<(Method, u64)>> {
    let has_few = formulas.free_variables(&[formula]).reals.len() <= FEW_VARIABLES;
    let (searching, eliminating) = if has_few { (6, 1) } else { (1, 6) };
    let mut methods = Vec::new();
    if let Some(prefix) = Prefix::of(formulas, formula)? {
        for &places in [Places::Points, Places::Lines].iter().take(if has_few { 1 } else { 2 }) {
            methods.push((
                Method::Instances(Box::new(Instances::new(prefix.clone(), places, integers))),
                searching,
            ));
        }
        let kinds = if has_few { &Multipliers::ALL[..1] } else { &Multipliers::ALL };
        for &kind in kinds {
            methods.push((
                Method::Certificates(Box::new(Certificates::new(prefix.clone(), kind, integers))),
                searching,
            ));
        }
    }
    methods.extend([
        (Method::Elimination(Effort::Equations), eliminating),
        (Method::Elimination(Effort::Everything), 2 * eliminating),
        (
            Method::Decomposition(Box::new(Task::new(formulas, formula, Formula::TRUE)?)),
            2 * eliminating,
        ),
    ]);
    Ok(methods)
}

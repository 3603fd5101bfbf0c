//! Removes the variables of a quantifier-free problem by case distinctions.

use super::reduce::{reduce, size};
use super::restore::{Reduction, Step};
use super::{Effort, Factors, Rewriter};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Integers};
use crate::rewrite::tuning::{CASE_REWRITES, FINISHED_CASE_VARIABLES, SPLIT_SIZE, SPLIT_VARIABLES};

/// Also removes variables by case distinctions and virtual substitution, which can be slow and can
/// make the formula harder.
pub fn reduce_by_cases(formulas: &mut Formulas, formula: Formula) -> Interruptible<Reduction> {
    let mut factors = Factors::default();
    let mut reduction = reduce(formulas, formula, &Integers::default(), &mut factors)?;
    let vars = formulas.free_variables(&[reduction.formula]).reals;
    if vars.len() > SPLIT_VARIABLES || size(formulas, reduction.formula) > SPLIT_SIZE {
        return Ok(reduction);
    }
    let mut rewriter = Rewriter { formulas, factors };
    let mut open = vec![Reduction::identity(rewriter.simplify(reduction.formula, Formula::TRUE)?)];
    for _ in 0..CASE_REWRITES {
        let Some(case) = open.pop() else { break };
        if case.formula == Formula::TRUE {
            (open, reduction.cases) = (Vec::new(), vec![case]);
            break;
        }
        let vars = rewriter.formulas.free_variables(&[case.formula]).reals;
        let effort = if vars.len() > FINISHED_CASE_VARIABLES {
            Effort::Everything
        } else {
            Effort::Substitution
        };
        let Some(cases) = rewriter.cases(&vars, case.formula, Formula::TRUE, effort)? else {
            reduction.cases.push(case);
            continue;
        };
        let mut steps = case.steps;
        steps.extend(cases.var.map(|var| Step::Satisfy(var, case.formula)));
        let reached =
            |&formula: &Formula| Reduction { steps: steps.clone(), ..Reduction::identity(formula) };
        open.extend(cases.formulas.iter().rev().map(reached));
    }
    reduction.cases.extend(open);
    reduction.formula = formulas.or(reduction.cases.iter().map(|case| case.formula));
    Ok(reduction)
}

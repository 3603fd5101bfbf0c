//! The counterexamples to a universal statement, as a list of conjunctions.

use std::collections::BTreeSet;

use super::prefix::Universal;
use crate::algebra::{SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Formula, Formulas};
use crate::quantifiers::tuning::NORMAL_FORM_STEPS;
use crate::rewrite::{Effort, Rewriter};
use crate::schedule::Strategy;
use crate::smt::Search;

/// A conjunction that a certificate has to refute.
pub struct Cube {
    pub bound: BTreeSet<Var>,
    /// The conjuncts without bound variables.
    pub outside: Vec<Formula>,
    /// The constraints without parameters, which have a solution.
    pub fixed: Vec<Constraint>,
    pub parametric: Vec<Constraint>,
}

impl Universal {
    /// `None` if they are too many.
    pub fn cubes(
        &self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<Vec<Cube>>> {
        let bound: BTreeSet<Var> = self.binder.reals.iter().copied().collect();
        let conjunctions = conjunctions(formulas, &bound, self.counterexample)?;
        let Some(conjunctions) = conjunctions.filter(|_| self.binder.bools.is_empty()) else {
            return Ok(None);
        };
        let mut cubes = Vec::new();
        for conjuncts in conjunctions {
            let vars = |part| formulas.free_variables(&[part]);
            let (outside, inside): (Vec<_>, Vec<_>) =
                conjuncts.into_iter().partition(|&part| vars(part).reals.is_disjoint(&bound));
            let (fixed, parametric): (Vec<_>, Vec<_>) =
                inside.into_iter().partition(|&part| vars(part).reals.is_subset(&bound));
            if Search::default().check(formulas, &fixed, strategy)?.is_some() {
                let [fixed, parametric] = [fixed, parametric].map(|parts| {
                    parts.into_iter().filter_map(|at| formulas.as_constraint(at)).collect()
                });
                cubes.push(Cube { bound: bound.clone(), outside, fixed, parametric });
            }
        }
        Ok(Some(cubes))
    }
}

/// Conjunctions whose disjunction is `body` under `∃ bound`. Bound variables occur only in constraints other than `≠`.
fn conjunctions(
    formulas: &mut Formulas,
    bound: &BTreeSet<Var>,
    body: Formula,
) -> Interruptible<Option<Vec<Vec<Formula>>>> {
    let mut rewriter = Rewriter::new(formulas);
    let (mut open, mut cubes) = (vec![body], Vec::new());
    for _ in 0..NORMAL_FORM_STEPS {
        let Some(next) = open.pop() else { return Ok(Some(cubes)) };
        let next = rewriter.simplify(next, Formula::TRUE)?;
        if let Some(cases) = rewriter.cases(bound, next, Formula::TRUE, Effort::Substitution)? {
            open.extend(cases.formulas);
            continue;
        }
        let formulas = &mut *rewriter.formulas;
        let conjuncts = formulas.conjuncts(&[next]);
        let is_compound = |&&part: &&Formula| {
            formulas.as_constraint(part).is_none_or(|atom| atom.signs == SignSet::NONZERO)
                && !formulas.free_variables(&[part]).reals.is_disjoint(bound)
        };
        let Some(&compound) = conjuncts.iter().find(is_compound) else {
            cubes.push(conjuncts);
            continue;
        };
        let disjuncts = match formulas.as_constraint(compound) {
            Some(atom) => {
                atom.signs.iter().map(|sign| formulas.constraint(&atom.poly, sign.into())).collect()
            }
            None => formulas.disjuncts(compound),
        };
        for disjunct in disjuncts {
            open.push(
                formulas
                    .and(conjuncts.iter().map(|&at| if at == compound { disjunct } else { at })),
            );
        }
    }
    Ok(None)
}

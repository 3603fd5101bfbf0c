//! Bounds that hold in all cases of a choice, such as `0 ≤ x ≤ 5` from `b → x = 5` and `¬b → x = 0`.
//!
//! Without them the simplex sees a conflict in a long sum only once every case in it is decided.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Formula, Formulas, Node};

/// Consequences of `formula` that bound single variables.
pub fn case_hulls(formulas: &mut Formulas, formula: Formula) -> Interruptible<Vec<Formula>> {
    let mut lists: Vec<(Var, Vec<Rat>)> = Vec::new();
    // The value that a variable has unless a condition holds.
    let mut guarded: BTreeMap<(Formula, Var), Rat> = BTreeMap::new();
    for conjunct in formulas.conjuncts(&[formula]) {
        spend(5)?;
        if let Node::Ite([_, then, otherwise]) = *formulas.node(conjunct)
            && !conjunct.is_negated()
        {
            lists.extend(common_variable(formulas, &[then, otherwise]));
        }
        let Node::And(negated) = formulas.node(conjunct) else { continue };
        let clause = negated.iter().map(|&part| !part).collect_vec();
        lists.extend(common_variable(formulas, &clause));
        for (&condition, &other) in
            clause.iter().circular_tuple_windows().filter(|_| clause.len() == 2)
        {
            if let Some((var, value)) = fixed_value(formulas, other) {
                lists.extend(
                    guarded
                        .get(&(!condition, var))
                        .map(|first| (var, vec![first.clone(), value.clone()])),
                );
                guarded.insert((condition, var), value);
            }
        }
    }
    let mut bounds = Vec::new();
    for (var, values) in lists {
        for (end, signs) in [
            (values.iter().min(), SignSet::NONNEGATIVE),
            (values.iter().max(), SignSet::NONPOSITIVE),
        ] {
            bounds.extend(end.map(|end| formulas.constraint(&Poly::offset(var, end), signs)));
        }
    }
    Ok(bounds)
}

fn common_variable(formulas: &Formulas, cases: &[Formula]) -> Option<(Var, Vec<Rat>)> {
    let (vars, values): (Vec<Var>, _) =
        cases.iter().map(|&case| fixed_value(formulas, case)).collect::<Option<_>>()?;
    Some((vars.into_iter().all_equal_value().ok()?, values))
}

fn fixed_value(formulas: &Formulas, formula: Formula) -> Option<(Var, Rat)> {
    let poly =
        formulas.as_equation(formula).filter(|poly| poly.terms().len() <= 2 && poly.is_linear())?;
    let var = poly.vars().into_iter().exactly_one().ok()?;
    Some((var, Rat::from_parts_signed(-poly.constant_term(), poly.terms()[0].coefficient.clone())))
}

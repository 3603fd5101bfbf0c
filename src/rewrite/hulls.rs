//! Bounds that hold in all cases of a choice, such as `0 ≤ x ≤ 5` from `b → x = 5` and `¬b → x = 0`.
//!
//! Without them the simplex sees a conflict in a long sum only once every case in it is decided.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Poly, Rat, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};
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
            lists.extend(common_variables(formulas, &[then, otherwise]));
        }
        let Node::And(negated) = formulas.node(conjunct) else { continue };
        let clause = negated.iter().map(|&part| !part).collect_vec();
        lists.extend(common_variables(formulas, &clause));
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

/// The variables that each case fixes, with their values.
fn common_variables(formulas: &Formulas, cases: &[Formula]) -> BTreeMap<Var, Vec<Rat>> {
    let mut common = BTreeMap::<Var, Vec<Rat>>::new();
    for (count, &case) in cases.iter().enumerate() {
        let parts = match formulas.node(case) {
            Node::And(parts) if !case.is_negated() => parts,
            _ => std::slice::from_ref(&case),
        };
        charge(5 * parts.len());
        for (var, value) in parts.iter().filter_map(|&part| fixed_value(formulas, part)) {
            let values = common.entry(var).or_default();
            values.extend((values.len() == count).then_some(value));
        }
        common.retain(|_, values| values.len() > count);
        if common.is_empty() {
            break;
        }
    }
    common
}

fn fixed_value(formulas: &Formulas, formula: Formula) -> Option<(Var, Rat)> {
    let poly =
        formulas.as_equation(formula).filter(|poly| poly.terms().len() <= 2 && poly.is_linear())?;
    let var = poly.vars().into_iter().exactly_one().ok()?;
    Some((var, Rat::from_parts_signed(-poly.constant_term(), poly.terms()[0].coefficient.clone())))
}

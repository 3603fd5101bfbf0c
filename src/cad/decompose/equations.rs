//! Propagates equational constraints down the levels (England, Bradford and Davenport).

use itertools::Itertools;

use crate::algebra::{Ideal, Poly, SignSet, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::cell::VariableOrder;
use crate::cad::tuning::{BASIS_WORK, RESULTANT_WORK};
use crate::formula::{Formula, Formulas};
use crate::rewrite::weight;

/// `matrix` with the resultants of the equations among its conjuncts, which those imply. A sample then
/// fails on the level of a resultant, and its cell needs no other projection. The same holds for
/// disequations among the disjuncts.
pub fn propagate(
    formulas: &mut Formulas,
    matrix: Formula,
    order: &VariableOrder,
) -> Interruptible<Formula> {
    let mut conjuncts = formulas.conjuncts(&[matrix.positive()]);
    let mut equations =
        conjuncts.iter().filter_map(|&part| formulas.as_equation(part)).collect_vec();
    let given = conjuncts.len();
    for &var in order.vars().iter().rev() {
        let own = equations.extract_if(.., |poly| poly.contains(var));
        let own = own.sorted_by_key(|poly: &Poly| (poly.degree(var), weight(poly))).collect_vec();
        for other in own.iter().skip(1) {
            let resultant = with_work_limit(RESULTANT_WORK, || own[0].resultant(other, var))?;
            conjuncts.extend(resultant.iter().map(|poly| formulas.constraint(poly, SignSet::ZERO)));
            equations.extend(resultant);
        }
    }
    Ok(if conjuncts.len() == given {
        matrix
    } else {
        formulas.and(conjuncts).negated_if(matrix.is_negated())
    })
}

/// `matrix` with the members of a Gröbner basis of its equations that are lighter than one of those, or hold only
/// `parameters` (Wilson, Bradford and Davenport). Resultants can miss them, and bring more factors.
pub fn precondition(
    formulas: &mut Formulas,
    matrix: Formula,
    parameters: &[Var],
) -> Interruptible<Formula> {
    let mut conjuncts = formulas.conjuncts(&[matrix.positive()]);
    let equations = conjuncts.iter().filter_map(|&part| formulas.as_equation(part)).collect_vec();
    if equations.len() < 2 {
        return Ok(matrix);
    }
    let is_bound = |var| !parameters.contains(&var);
    let basis = with_work_limit(BASIS_WORK, || {
        Ideal::new(&equations, is_bound)?.map_or(Ok(Vec::new()), |mut ideal| ideal.basis())
    })?;
    let heaviest = equations.iter().map(weight).max().unwrap_or(0);
    for member in basis.into_iter().flatten().map(|poly| poly.normalized()) {
        if weight(&member) < heaviest || !member.vars().into_iter().any(is_bound) {
            conjuncts.push(formulas.constraint(&member, SignSet::ZERO));
        }
    }
    Ok(formulas.and(conjuncts).negated_if(matrix.is_negated()))
}

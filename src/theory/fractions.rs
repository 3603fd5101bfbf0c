//! Clears the fractions that variables stand for, so that inequalities between rational functions
//! become polynomial ones.

use itertools::Itertools;

use super::tuning::{CLEARED_TERMS, SIGN_WORK};
use super::{Feasibility, Pipeline};
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::Constraint;
use crate::schedule::Strategy;

/// Consequences of `constraints`, without the variables that an equation makes a fraction whose
/// denominator has one sign.
pub fn clear_fractions(
    constraints: &[Constraint],
    strategy: Strategy,
) -> Interruptible<Vec<Constraint>> {
    let (mut constraints, mut pipeline) = (constraints.to_vec(), Pipeline::default());
    let mut failed = Vec::new();
    while let Some((at, var)) = cheapest_definition(&constraints, &failed)? {
        let equation = &constraints[at].poly;
        let (numerator, denominator) =
            (-&equation.coefficient(var, 0), equation.coefficient(var, 1));
        let vars = denominator.vars();
        let known = constraints
            .iter()
            .filter(|of| of.poly.vars().iter().all(|var| vars.contains(var)))
            .cloned()
            .collect_vec();
        let mut is_impossible = |signs| -> Interruptible<bool> {
            let case = [&known[..], &[Constraint { poly: denominator.clone(), signs }]].concat();
            let answer = with_work_limit(SIGN_WORK, || pipeline.check(&case, strategy))?;
            Ok(matches!(answer, Some(Feasibility::Infeasible(_))))
        };
        let (numerator, denominator) = if is_impossible(SignSet::NONPOSITIVE)? {
            (numerator, denominator)
        } else if is_impossible(SignSet::NONNEGATIVE)? {
            (-&numerator, -&denominator)
        } else {
            failed.push(denominator);
            continue;
        };
        constraints.remove(at);
        for constraint in &mut constraints {
            constraint.poly = constraint.poly.substitute(var, &numerator, &denominator)?;
        }
    }
    Ok(constraints)
}

/// The position of an equation and a variable in which it is linear, with the fewest other constraints to rewrite.
fn cheapest_definition(
    constraints: &[Constraint],
    failed: &[Poly],
) -> Interruptible<Option<(usize, Var)>> {
    let mut candidates = Vec::new();
    for (at, Constraint { poly, .. }) in
        constraints.iter().enumerate().filter(|(_, of)| of.signs == SignSet::ZERO)
    {
        for var in poly.vars().into_iter().filter(|&var| poly.degree(var) == 1) {
            spend(constraints.iter().map(|of| of.poly.terms().len()).sum())?;
            let others = constraints.iter().map(|of| &of.poly).filter(|&other| other != poly);
            let size = |other: &Poly| {
                other.terms().len() as f64
                    * (poly.terms().len() as f64).powi(other.degree(var) as i32)
            };
            let fits = |other: &Poly| {
                let degree = other.total_degree() + other.degree(var) * (poly.total_degree() - 1);
                let vars = other.vars().into_iter().chain(poly.vars()).unique().count() - 1;
                !other.contains(var) || size(other).min(dense_size(vars, degree)) <= CLEARED_TERMS
            };
            if others.clone().all(fits) && !failed.contains(&poly.coefficient(var, 1)) {
                let users = others.filter(|other| other.contains(var));
                let uses =
                    (users.clone().count(), users.map(|other| other.degree(var)).sum::<u32>());
                candidates.push((uses, at, var));
            }
        }
    }
    Ok(candidates.into_iter().min().map(|(_, at, var)| (at, var)))
}

/// The number of monomials up to a degree.
pub fn dense_size(vars: usize, degree: u32) -> f64 {
    (1..=vars).map(|count| 1.0 + f64::from(degree) / count as f64).product()
}

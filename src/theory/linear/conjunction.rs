//! Decides one conjunction of linear constraints.

use super::{Columns, Comparison, Conflict, Delta, Fraction, Simplex};
use crate::algebra::{SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};
use crate::theory::Feasibility;
use crate::theory::tuning::FEW_HYPERPLANES;

/// With its position.
type Disequation = (usize, Comparison);

/// Decides linear constraints, `≠` and constant ones included.
///
/// A nonlinear monomial counts as a variable of its own, so that then only `Infeasible` is conclusive.
pub fn solve(constraints: &[Constraint]) -> Interruptible<Feasibility> {
    let (mut simplex, mut columns) = (Simplex::default(), Columns::default());
    let solution = match load(constraints, &mut simplex, &mut columns)? {
        Ok(disequations) => avoid(&mut simplex, &disequations)?,
        Err(conflict) => Err(conflict),
    };
    Ok(solution.map_or_else(infeasible, |values| Feasibility::Feasible(columns.model(&values))))
}

/// The supremum of a variable, and a solution on the way there.
pub enum Top {
    Infeasible,
    Bounded(Delta, Model),
    Unbounded(Model),
}

/// The constraints are linear. Disequations among them are ignored.
pub fn maximise(constraints: &[Constraint], var: Var) -> Interruptible<Top> {
    let (mut simplex, mut columns) = (Simplex::default(), Columns::default());
    let goal = columns.monomial(&mut simplex, &var.into());
    if load(constraints, &mut simplex, &mut columns)?.is_err() {
        return Ok(Top::Infeasible);
    }
    let (top, point) = (simplex.maximise(goal)?, columns.model(&simplex.solution()));
    Ok(match top {
        Some(top) => Top::Bounded(top, point),
        None => Top::Unbounded(point),
    })
}

/// Solves all but the disequations, which it returns.
fn load(
    constraints: &[Constraint],
    simplex: &mut Simplex<usize>,
    columns: &mut Columns,
) -> Interruptible<Result<Vec<Disequation>, Conflict<usize>>> {
    let mut disequations = Vec::new();
    simplex.push();
    for (position, Constraint { poly, signs }) in constraints.iter().enumerate() {
        spend(5)?;
        if poly.is_constant() {
            match signs.contains(poly.leading_sign()) {
                true => continue,
                false => return Ok(Err(vec![position])),
            }
        }
        let comparison = columns.compare(simplex, poly, *signs);
        let Comparison { column, value, signs } = &comparison;
        if let Err(conflict) = simplex.restrict(*column, value, *signs, position) {
            return Ok(Err(conflict));
        }
        if *signs == SignSet::NONZERO {
            disequations.push((position, comparison));
        }
    }
    Ok(simplex.check()?.map(|()| disequations))
}

fn infeasible(mut positions: Conflict<usize>) -> Feasibility {
    positions.sort_unstable();
    positions.dedup();
    Feasibility::Infeasible(positions)
}

/// A solution off all the hyperplanes. A convex set has one unless it lies within one of them.
fn avoid(
    simplex: &mut Simplex<usize>,
    disequations: &[Disequation],
) -> Interruptible<Result<Vec<Fraction>, Conflict<usize>>> {
    let misses =
        |point: &[Fraction], plane: &Comparison| point[plane.column.index()] != plane.value;
    let mut point = simplex.solution();
    if disequations.iter().filter(|(_, plane)| !misses(&point, plane)).count() > FEW_HYPERPLANES {
        simplex.spread(|_| false);
        point = simplex.solution();
    }
    for (done, (position, plane)) in disequations.iter().enumerate() {
        if misses(&point, plane) {
            continue;
        }
        let other = match leave(simplex, plane, *position)? {
            Ok(other) => other,
            conflict => return Ok(conflict),
        };
        // The segment between the two points meets each hyperplane so far at most once.
        for parts in 1.. {
            spend(5 * point.len())?;
            let weight = Fraction::integer(parts).inverse();
            let between = point.iter().zip(&other).map(|(a, b)| a + &(&weight * &(b - a)));
            let between: Vec<Fraction> = between.collect();
            if disequations[..done].iter().all(|(_, plane)| misses(&between, plane)) {
                point = between;
                break;
            }
        }
    }
    Ok(Ok(point))
}

/// A solution on either side of a hyperplane.
fn leave(
    simplex: &mut Simplex<usize>,
    plane: &Comparison,
    position: usize,
) -> Interruptible<Result<Vec<Fraction>, Conflict<usize>>> {
    let mut reasons = Vec::new();
    for side in [SignSet::POSITIVE, SignSet::NEGATIVE] {
        simplex.push();
        let outcome = match simplex.restrict(plane.column, &plane.value, side, position) {
            Ok(_) => simplex.check()?.map(|()| simplex.solution()),
            Err(conflict) => Err(conflict),
        };
        simplex.pop_to(1);
        match outcome {
            Ok(point) => return Ok(Ok(point)),
            Err(conflict) => reasons.extend(conflict),
        }
    }
    Ok(Err(reasons))
}

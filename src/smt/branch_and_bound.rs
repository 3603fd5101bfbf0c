//! Decides a conjunction with integer variables by checks over the reals.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Int, Point, Poly, Rat, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Integers, Model};
use crate::theory::Feasibility;

/// The bounds of one node: for a variable and the signs of its difference from the bound, that bound.
type Branch = BTreeMap<(Var, SignSet), Int>;

/// Depth-first branch and bound. It ends if the constraints bound the integers. The interval around a
/// fractional sample grows to the next integers, which rounds the ends of infeasible cells.
pub fn branch_and_bound(
    constraints: &[Constraint],
    integers: &Integers,
    mut check: impl FnMut(&[Constraint]) -> Interruptible<Feasibility>,
) -> Interruptible<Feasibility> {
    if integers.is_empty() {
        return check(constraints);
    }
    let rounded: Vec<Constraint> = constraints.iter().map(|part| round(part, integers)).collect();
    let (mut open, mut core) = (vec![Branch::new()], BTreeSet::new());
    while let Some(branch) = open.pop() {
        spend(20 * branch.len() + 5 * rounded.len())?;
        let bounds = branch.iter().map(|(&(var, signs), bound)| Constraint {
            poly: Poly::offset(var, &bound.clone().into()),
            signs,
        });
        match check(&rounded.iter().cloned().chain(bounds).collect::<Vec<_>>())? {
            Feasibility::Infeasible(positions) => {
                let (own, bounds): (Vec<usize>, Vec<usize>) =
                    positions.into_iter().partition(|&at| at < rounded.len());
                if bounds.is_empty() {
                    return Ok(Feasibility::Infeasible(own));
                }
                core.extend(own);
            }
            Feasibility::Feasible(model) => match children(&branch, &model, integers)? {
                Some(children) => open.extend(children),
                None => return Ok(Feasibility::Feasible(model)),
            },
        }
    }
    Ok(Feasibility::Infeasible(core.into_iter().collect()))
}

/// The two sides of the first value that is no integer, the one towards zero last.
fn children(
    branch: &Branch,
    model: &Model,
    integers: &Integers,
) -> Interruptible<Option<[Branch; 2]>> {
    let Some(var) = integers.iter().find(|&var| !model.coordinate(var).is_integer()) else {
        return Ok(None);
    };
    let floor = model.coordinate(var).floor()?;
    let mut sides = [(SignSet::NONNEGATIVE, &floor + 1), (SignSet::NONPOSITIVE, floor.clone())];
    if floor < Int::ZERO {
        sides.reverse();
    }
    Ok(Some(sides.map(|(signs, bound)| {
        let mut child = branch.clone();
        child.insert((var, signs), bound);
        child
    })))
}

/// The strongest bound on the same sum that has the same integer solutions.
fn round(constraint: &Constraint, integers: &Integers) -> Constraint {
    let Constraint { poly, signs } = constraint;
    let is_lower = !signs.contains(Sign::Negative);
    if poly.is_constant() || !integers.cover(poly) || is_lower != signs.contains(Sign::Positive) {
        return constraint.clone();
    }
    // As `sum + constant ≥ 0`.
    let poly = if is_lower { poly.clone() } else { -poly };
    let sum = &poly - &Poly::constant(poly.constant_term());
    let constant = poly.constant_term() - Int::from(!signs.contains(Sign::Zero));
    let divisor = sum.content();
    let constant = Poly::constant(Rat::from_parts_signed(constant, divisor.clone()).floor());
    let poly = &sum.map_coefficients(|coefficient| coefficient / &divisor) + &constant;
    let signs = if is_lower { SignSet::NONNEGATIVE } else { SignSet::NONPOSITIVE };
    Constraint { poly: if is_lower { poly } else { -&poly }, signs }
}

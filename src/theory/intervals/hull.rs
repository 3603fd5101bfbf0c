//! A box around the solutions of a conjunction.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::network::{Network, UsedRows};
use crate::algebra::{Poly, Rat, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Model};
use crate::numeric::FloatInterval;
use crate::theory::tuning::ELLIPSOID_AXES;

/// What propagation and the extents of ellipsoids say about each variable.
pub struct Hull {
    /// `None` if there is no solution.
    pub ranges: Option<BTreeMap<Var, FloatInterval>>,
    /// The positions, ascending, of the constraints that it relies on.
    pub reasons: Vec<usize>,
}

impl Hull {
    pub fn of(constraints: &[Constraint]) -> Interruptible<Hull> {
        let mut rows = constraints.iter().cloned().zip(0..).collect_vec();
        for (position, constraint) in constraints.iter().enumerate() {
            rows.extend(extents(constraint)?.into_iter().map(|bound| (bound, position)));
        }
        let network = Network::new(rows.iter().map(|row| &row.0))?;
        let (mut ranges, mut used) = (network.unbounded(), UsedRows(vec![false; rows.len()]));
        let is_feasible = network.propagate(&mut ranges, &vec![true; rows.len()], &mut used)?;
        let ranges = network.variables.iter().map(|&(var, slot)| (var, ranges[slot.0]));
        let reasons = used.0.into_iter().positions(|used| used).map(|row| rows[row].1);
        Ok(Hull {
            ranges: is_feasible.then(|| ranges.collect()),
            reasons: reasons.sorted_unstable().dedup().collect(),
        })
    }
}

/// Bounds on the variables of a constraint that describes an ellipsoid, or its inside.
fn extents(Constraint { poly, signs }: &Constraint) -> Interruptible<Vec<Constraint>> {
    let (vars, mut bounds) = (poly.vars(), Vec::new());
    let Some(&first) = vars.first() else { return Ok(bounds) };
    let opening = poly.coefficient(first, 2).leading_sign();
    if poly.total_degree() != 2 || signs.contains(opening) || vars.len() > ELLIPSOID_AXES {
        return Ok(bounds);
    }
    let poly = if opening == Sign::Negative { -poly } else { poly.clone() };
    let opens_up = |poly: &Poly, var| poly.coefficient(var, 2).leading_sign() == Sign::Positive;
    for &var in &vars {
        // With `a > 0`, some `y` has `a y² + b y + c ≤ 0` just if `4 a c - b² ≤ 0`.
        let mut shadow = poly.clone();
        for &other in vars.iter().filter(|&&other| other != var) {
            if !opens_up(&shadow, other) {
                return Ok(Vec::new());
            }
            let least = -&shadow.discriminant(other)?;
            let content = least.content().max(1.into());
            shadow = least.map_coefficients(|coefficient| coefficient / &content);
        }
        let roots = shadow.roots_at(var, &Model::default())?.unwrap_or_default();
        if let (true, Some(low), Some(high)) = (opens_up(&shadow, var), roots.first(), roots.last())
        {
            let bound = |value: Rat, signs| Constraint { poly: Poly::offset(var, &value), signs };
            bounds.push(bound(low.enclosure(50)?.0, SignSet::NONNEGATIVE));
            bounds.push(bound(high.enclosure(50)?.1, SignSet::NONPOSITIVE));
        }
    }
    Ok(bounds)
}

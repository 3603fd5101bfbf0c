//! Finds a product of simplices around the solutions, and writes the constraints in its coordinates.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::{Poly, Rat, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::Constraint;
use crate::theory::intervals::Hull;

/// Constraints that are feasible if the original ones are, and homogeneous in each group of variables.
pub struct Domain {
    pub constraints: Vec<Constraint>,
    pub groups: Vec<Vec<Var>>,
    /// The variables that can be negative at a solution.
    pub signed: Vec<Var>,
}

impl Domain {
    /// A variable between two bounds makes a segment of its own. The others make one simplex in
    /// projective space, whose facets are linear constraints as far as there are any.
    pub fn of(constraints: &[Constraint]) -> Interruptible<Domain> {
        let mut constraints = constraints.to_vec();
        add_implied_bounds(&mut constraints)?;
        let vars: BTreeSet<Var> = constraints.iter().flat_map(|of| of.poly.vars()).collect();
        let facets = constraints.iter().filter_map(facet).collect_vec();
        let (segments, rest): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&var| {
            let own = facets.iter().filter(|facet| facet.contains(var)).collect_vec();
            let sides = own.iter().map(|facet| facet.leading_sign());
            own.iter().all(|facet| facet.vars().len() == 1) && !sides.dedup().all_equal()
        });
        let groups = segments.into_iter().map(|var| vec![var]).chain([rest]);
        let fresh = (vars.last().map_or(0, |var| var.index() + 1)..).map(Var::new);
        let mut domain = Domain { constraints, groups: Vec::new(), signed: Vec::new() };
        for (group, unit) in groups.filter(|group| !group.is_empty()).zip(fresh) {
            domain.add_simplex(group, unit)?;
        }
        Ok(domain)
    }

    fn add_simplex(&mut self, mut group: Vec<Var>, unit: Var) -> Interruptible<()> {
        for constraint in &mut self.constraints {
            spend(10 * constraint.poly.terms().len())?;
            constraint.poly = constraint.poly.homogenised(&group, unit);
        }
        // Projective space has no origin, so the unit can go only if a strict constraint excludes that.
        let excludes_origin = |of: &Constraint| {
            !of.signs.contains(Sign::Zero) && group.iter().any(|&var| of.poly.contains(var))
        };
        if self.constraints.iter().any(|of| of.poly.contains(unit))
            || !self.constraints.iter().any(excludes_origin)
        {
            self.constraints.push(Constraint { poly: Poly::var(unit), signs: SignSet::POSITIVE });
            group.push(unit);
        }
        // Each independent facet becomes a coordinate, under the name of one that it replaces.
        let mut free = group.clone();
        for at in 0..self.constraints.len() {
            let Some(facet) = facet(&self.constraints[at]) else { continue };
            let Some(place) = free.iter().position(|&var| facet.contains(var)) else { continue };
            let var = free.remove(place);
            let (slope, rest) = (facet.coefficient(var, 1), facet.coefficient(var, 0));
            let (numerator, denominator) = match slope.leading_sign() {
                Sign::Positive if rest.is_zero() => continue,
                Sign::Positive => (&Poly::var(var) - &rest, slope),
                _ => (&rest - &Poly::var(var), -&slope),
            };
            for constraint in &mut self.constraints {
                constraint.poly = constraint.poly.substitute(var, &numerator, &denominator)?;
            }
        }
        self.groups.push(group);
        self.signed.extend(free);
        Ok(())
    }
}

/// A linear polynomial that the constraint keeps from being negative.
fn facet(Constraint { poly, signs }: &Constraint) -> Option<Poly> {
    let is_lower = signs.contains(Sign::Positive);
    (poly.is_linear() && !poly.is_constant() && is_lower != signs.contains(Sign::Negative))
        .then(|| if is_lower { poly.clone() } else { -poly })
}

/// Adds the bounds from propagation, but for variables that already have a place in a simplex.
fn add_implied_bounds(constraints: &mut Vec<Constraint>) -> Interruptible<()> {
    let facets = constraints.iter().filter_map(facet).collect_vec();
    let is_in = |var| facets.iter().any(|facet| facet.contains(var));
    if constraints.iter().flat_map(|of| of.poly.vars()).all(is_in) {
        return Ok(());
    }
    for (var, range) in
        Hull::of(constraints)?.ranges.into_iter().flatten().filter(|of| !is_in(of.0))
    {
        for (end, signs) in
            [(range.low(), SignSet::NONNEGATIVE), (range.high(), SignSet::NONPOSITIVE)]
        {
            let bound = |end| Constraint { poly: Poly::offset(var, &end), signs };
            constraints.extend(Rat::try_from(end).ok().map(bound));
        }
    }
    Ok(())
}

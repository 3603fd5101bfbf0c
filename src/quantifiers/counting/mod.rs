//! Elimination by counting real roots, which needs no cells.

mod hermite;
mod stability;
mod tally;
#[cfg(test)]
mod tests;
mod univariate;

use itertools::Itertools;

use self::hermite::{Exceptions, Hermite};
pub use self::tally::{Sequence, Summand, sum_at_least};
use self::univariate::Cases;
pub use self::univariate::tarski_query;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Node};
use crate::quantifiers::tuning::{COUNTED_CONSTRAINTS, COUNTED_CUBES, COUNTED_DEGREE};
use crate::schedule::Strategy;

/// A conjunction.
struct Cube {
    /// The conjuncts without bound variables.
    outside: Formula,
    constraints: Vec<Constraint>,
    hermite: Option<Hermite>,
}

/// The elimination of one existential block. It can go on after a stop.
pub struct Counting {
    bound: Vec<Var>,
    /// Those that are left; the next is last.
    cubes: Vec<Cube>,
    found: Formula,
}

impl Counting {
    /// `None` unless `block` binds only reals, in a short formula without quantifiers and indexed roots.
    pub fn new(formulas: &mut Formulas, block: Formula) -> Interruptible<Option<Counting>> {
        let Node::Exists(binder, body) = formulas.node(block).clone() else { return Ok(None) };
        if !binder.bools.is_empty() || formulas.any_node(&[body], Node::needs_cells) {
            return Ok(None);
        }
        let mut counting = Counting {
            bound: binder.reals.into_iter().sorted().collect(),
            cubes: Vec::new(),
            found: Formula::FALSE,
        };
        if let Some(found) = counting.as_stability(formulas, body)? {
            return Ok(Some(Counting { found, ..counting }));
        }
        let mut open = vec![body];
        while let Some(next) = open.pop() {
            spend(100)?;
            let (inside, outside) = counting.split(formulas, next);
            let Some(at) = inside.iter().position(|&part| formulas.as_constraint(part).is_none())
            else {
                let constraints = formulas.atomic_conjuncts(&inside);
                counting.cubes.push(Cube { outside, constraints, hermite: None });
                continue;
            };
            let cases = formulas.disjuncts(inside[at]);
            if cases.len() == 1 || counting.cubes.len() + open.len() + cases.len() > COUNTED_CUBES {
                return Ok(None);
            }
            for case in cases {
                open.push(
                    formulas.and([&inside[..at], &[case, outside], &inside[at + 1..]].concat()),
                );
            }
        }
        Ok(counting.cubes.iter().all(|cube| counting.fits(cube)).then_some(counting))
    }

    /// The conjuncts with bound variables, and the conjunction of the others.
    fn split(&self, formulas: &mut Formulas, body: Formula) -> (Vec<Formula>, Formula) {
        let is_bound = |&part: &Formula| {
            formulas.free_variables(&[part]).reals.iter().any(|var| self.bound.contains(var))
        };
        let (inside, outside): (Vec<_>, Vec<_>) =
            formulas.conjuncts(&[body]).into_iter().partition(is_bound);
        (inside, formulas.and(outside))
    }

    fn bound_in(&self, cube: &Cube) -> Vec<Var> {
        self.bound
            .iter()
            .copied()
            .filter(|&var| cube.constraints.iter().any(|of| of.poly.contains(var)))
            .collect()
    }

    fn fits(&self, cube: &Cube) -> bool {
        let (bound, equations) = (
            self.bound_in(cube),
            cube.constraints.iter().filter(|of| of.signs == SignSet::ZERO).count(),
        );
        let solved = if bound.len() > 1 { equations } else { equations.min(1) };
        let degree =
            |&var: &Var| cube.constraints.iter().map(|of| of.poly.degree(var)).sum::<u32>();
        (bound.len() <= 1 || equations >= bound.len().min(cube.constraints.len()))
            && cube.constraints.len() - solved <= COUNTED_CONSTRAINTS
            && bound.iter().map(degree).all(|degree| degree <= COUNTED_DEGREE)
    }

    fn as_stability(
        &self,
        formulas: &mut Formulas,
        body: Formula,
    ) -> Interruptible<Option<Formula>> {
        let (inside, outside) = self.split(formulas, body);
        let (&[x, y], 3) = (&self.bound[..], inside.len()) else { return Ok(None) };
        let (mut equations, mut regions) = (Vec::new(), Vec::new());
        for part in inside {
            // Simplification has made a disjunction of the factors of an equation.
            let factors: Option<Vec<Poly>> =
                formulas.disjuncts(part).into_iter().map(|at| formulas.as_equation(at)).collect();
            match factors {
                Some(factors) => equations
                    .push(factors.iter().try_fold(Poly::one(), |all, factor| all.mul(factor))?),
                None => regions.extend(formulas.as_constraint(part)),
            }
        }
        let ([first, second], [region]) = (&equations[..], &regions[..]) else { return Ok(None) };
        for parts in [[x, y], [y, x]]
            .into_iter()
            .filter(|&[real, _]| first.degree(real).max(second.degree(real)) <= COUNTED_DEGREE)
        {
            if let Some(found) = stability::has_root_in(formulas, parts, [first, second], region)? {
                return Ok(Some(formulas.and([outside, found])));
            }
        }
        Ok(None)
    }

    /// A formula that is equivalent to the block where `context` holds, or `None` if the method gives up.
    pub fn eliminate(
        &mut self,
        formulas: &mut Formulas,
        context: Formula,
        mut exceptions: Exceptions,
        strategy: Strategy,
    ) -> Interruptible<Option<Formula>> {
        while let Some(bound) = self.cubes.last().map(|cube| self.bound_in(cube)) {
            let Some(Cube { outside, constraints, hermite }) = self.cubes.last_mut() else { break };
            self.found = match bound[..] {
                [] => formulas.or([self.found, *outside]),
                [var] => {
                    let mut cases = Cases { formulas, var, strategy, context, found: self.found };
                    cases.add(*outside, constraints)?;
                    cases.found
                }
                _ => {
                    let hermite = match hermite {
                        Some(hermite) => hermite,
                        empty => {
                            empty.insert(Hermite::new(formulas, constraints, bound, strategy)?)
                        }
                    };
                    let Some(has_solution) = hermite.eliminate(formulas, &mut exceptions)? else {
                        return Ok(None);
                    };
                    let case = formulas.and([*outside, has_solution]);
                    formulas.or([self.found, case])
                }
            };
            self.cubes.pop();
        }
        Ok(Some(self.found))
    }
}

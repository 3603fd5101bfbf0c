//! Uses equations to shorten other polynomials, and to remove a variable by cases.

use std::collections::BTreeSet;

use dashu_base::Abs;
use itertools::Itertools;

use super::Rewriter;
use super::atoms::weight;
use super::test_points::{TestPoint, Zero};
use crate::algebra::{Int, Monomial, Poly, Power, Sign, SignSet, Term, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::{Constraint, Formula};
use crate::rewrite::tuning::{REDUCED_TERMS, REDUCTION_PIVOTS};

impl Rewriter<'_> {
    /// Subtracts multiples of the equations among the conjuncts from other polynomials, where that shortens them.
    pub(super) fn reduce_by_equations(
        &mut self,
        bound: &BTreeSet<Var>,
        formula: Formula,
    ) -> Interruptible<Formula> {
        let mut conjuncts = self.formulas.conjuncts(&[formula]);
        let has_bound = |poly: &Poly| poly.vars().iter().any(|var| bound.contains(var));
        for at in 0..conjuncts.len() {
            let Some(equation) = self.formulas.as_equation(conjuncts[at]) else { continue };
            for other in (0..conjuncts.len()).filter(|&other| other != at) {
                let factors = &mut self.factors;
                conjuncts[other] = self.formulas.replace_polys(conjuncts[other], |poly| {
                    if let [var] = equation.vars()[..] {
                        return poly.pseudo_remainder(&equation, var);
                    }
                    let is_product = factors.of(poly)?.len() > 1;
                    let is_apart = has_bound(&equation) && !has_bound(poly);
                    if is_product || is_apart { Ok(poly.clone()) } else { shorten(poly, &equation) }
                })?;
            }
        }
        Ok(self.formulas.and(conjuncts))
    }

    /// Cases whose disjunction is equivalent to `equation = 0 ∧ rest` under `∃ var`. In each, `var` is
    /// gone or the equations have lower degree in it, unless there is only one and its degree is above two.
    pub(super) fn by_equation(
        &mut self,
        var: Var,
        equation: &Poly,
        rest: Formula,
    ) -> Interruptible<Vec<Formula>> {
        let mut others = self.formulas.conjuncts(&[rest]);
        let degree = equation.degree(var);
        let partners = others.iter().enumerate();
        let partner = partners
            .filter_map(|(at, &other)| Some((at, self.formulas.as_equation(other)?)))
            .filter(|(_, poly)| poly.degree(var) >= degree)
            .min_by_key(|(_, poly)| (poly.degree(var), weight(poly)));
        let lead = equation.leading_coefficient(var);
        let is_degenerate = self.formulas.constraint(&lead, SignSet::ZERO);
        let holds = self.formulas.constraint(equation, SignSet::ZERO);
        let at = |branch| TestPoint::At(Zero { poly: equation.clone(), branch });
        let is_inequality =
            |of: &Constraint| ![SignSet::ZERO, SignSet::NONZERO].contains(&of.signs);
        let lone = self.formulas.as_constraint(rest).filter(is_inequality);
        let mut cases = match (degree, partner) {
            (1, _) => vec![self.substitute(rest, var, &at(Sign::Zero))?],
            (2.., Some((position, partner))) => {
                others[position] = self.formulas.and([holds, !is_degenerate]);
                let others = self.formulas.and(others);
                self.by_remainder(var, &partner.pseudo_remainder(equation, var)?, others)?
            }
            (2, None) if let Some(inequality) = lone => {
                self.at_either_zero(var, equation, &inequality)?
            }
            (2, None) => vec![
                self.substitute(rest, var, &at(Sign::Positive))?,
                self.substitute(rest, var, &at(Sign::Negative))?,
            ],
            _ => return Ok(vec![self.formulas.and([holds, rest])]),
        };
        let mut lower = equation.coefficients(var);
        lower.pop();
        let lower = self.formulas.constraint(&Poly::from_coefficients(var, &lower), SignSet::ZERO);
        cases.push(self.formulas.and([is_degenerate, lower, rest]));
        Ok(cases)
    }

    /// One step of Euclid's algorithm: goes on with each factor of the remainder.
    fn by_remainder(
        &mut self,
        var: Var,
        remainder: &Poly,
        rest: Formula,
    ) -> Interruptible<Vec<Formula>> {
        if remainder.is_zero() {
            return Ok(vec![rest]);
        }
        let mut cases = Vec::new();
        for (factor, _) in self.factors.of(remainder)?.iter() {
            cases.extend(self.by_equation(var, factor, rest)?);
        }
        Ok(cases)
    }

    /// Replaces `varᵏ` by `var`, if its `polys` hold no other power, apart from `var` itself.
    pub(super) fn shift_degree(
        &mut self,
        var: Var,
        polys: &[Poly],
        formula: Formula,
    ) -> Interruptible<Option<Formula>> {
        let itself = Poly::var(var);

        let terms = polys.iter().filter(|&poly| *poly != itself).flat_map(Poly::terms);
        let step = terms.map(|term| term.monomial.degree(var)).fold(0, gcd);
        if step < 2 {
            return Ok(None);
        }
        let shifted = self.formulas.replace_polys(formula, |poly| {
            Ok(if *poly == itself { poly.clone() } else { divide_exponents(poly, var, step) })
        })?;
        if step % 2 == 1 {
            return Ok(Some(shifted));
        }
        // The power stands for a value of either sign.
        let mirrored = self.formulas.replace_polys(formula, |poly| {
            Ok(if *poly == itself { -poly } else { divide_exponents(poly, var, step) })
        })?;
        let is_power = self.formulas.constraint(&itself, SignSet::NONNEGATIVE);
        let [shifted, mirrored] =
            [shifted, mirrored].map(|case| self.formulas.and([is_power, case]));
        let cases =
            [self.simplify(shifted, Formula::TRUE)?, self.simplify(mirrored, Formula::TRUE)?];
        Ok(Some(self.formulas.or(cases)))
    }
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn divide_exponents(poly: &Poly, var: Var, step: u32) -> Poly {
    Poly::from_terms(poly.terms().iter().map(|term| {
        let powers = term.monomial.powers().iter().map(|&power| match power.var == var {
            true => Power { exponent: power.exponent / step, var },
            false => power,
        });
        Term { monomial: Monomial::from_powers(powers), coefficient: term.coefficient.clone() }
    }))
}

/// A positive multiple of `poly` plus a multiple of `equation`, reached by steps that each lower the weight.
fn shorten(poly: &Poly, equation: &Poly) -> Interruptible<Poly> {
    let degree = equation.total_degree();
    let pivots = equation.terms().iter().filter(|term| term.monomial.total_degree() == degree);
    let pivots = pivots.take(REDUCTION_PIVOTS).collect_vec();
    let mut poly = poly.clone();
    while poly.terms().len() <= REDUCED_TERMS {
        spend(5 * poly.terms().len() * pivots.len())?;
        let step = poly.terms().iter().cartesian_product(&pivots).find_map(|(term, pivot)| {
            let multiplier = Term {
                monomial: term.monomial.divide(&pivot.monomial)?,
                coefficient: &term.coefficient * pivot.coefficient.signum(),
            };
            let scale = pivot.coefficient.clone().abs();
            (gain(&poly, &scale, equation, &multiplier) > 0).then_some((scale, multiplier))
        });
        let Some((scale, Term { monomial, coefficient })) = step else { break };
        let difference = &poly.scale(&scale) - &equation.mul(&Poly::term(coefficient, monomial))?;
        let content = difference.content();
        poly = difference.map_coefficients(|coefficient| coefficient / &content);
    }
    Ok(poly)
}

/// How much lighter `scale · poly - multiplier · equation` is than `poly`.
fn gain(poly: &Poly, scale: &Int, equation: &Poly, multiplier: &Term) -> i64 {
    charge(8 * equation.terms().len());
    let gains = equation.terms().iter().map(|term| {
        let monomial = &term.monomial * &multiplier.monomial;
        let weight = 1 + i64::from(monomial.total_degree());
        let Ok(at) = poly.terms().binary_search_by(|other| monomial.cmp(&other.monomial)) else {
            return -weight;
        };
        let subtracted = &term.coefficient * &multiplier.coefficient;
        if &poly.terms()[at].coefficient * scale == subtracted { weight } else { 0 }
    });
    gains.sum()
}

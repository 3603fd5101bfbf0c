//! Removes the variables that the equations of a conjunction define.
//!
//! `rewrite/linear.rs` does that once for a whole formula, and forgets which equation went where. This
//! runs in every theory check, makes no formulas, and traces each constraint back for the conflict clause.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Feasibility;
use super::tuning::{SUBSTITUTION_DEGREE, SUBSTITUTION_TERMS};
use crate::algebra::{Int, Poly, Rat, Real, Sign, SignSet, Var};
use crate::budget::{Interruptible, charge, spend};
use crate::formula::Constraint;

/// `var = numerator / denominator`, with a positive denominator.
#[derive(Debug)]
struct Definition {
    var: Var,
    numerator: Poly,
    denominator: Int,
}

/// A conjunction with fewer variables that is feasible exactly if the original is.
#[derive(Debug)]
pub struct SolvedEquations {
    pub constraints: Vec<Constraint>,
    /// For each constraint, the positions of the originals that imply it, ascending.
    origins: Vec<Vec<usize>>,
    definitions: Vec<Definition>,
}

impl SolvedEquations {
    pub fn new(constraints: &[Constraint]) -> Interruptible<SolvedEquations> {
        let mut solved = SolvedEquations {
            constraints: constraints.to_vec(),
            origins: (0..constraints.len()).map(|position| vec![position]).collect(),
            definitions: Vec::new(),
        };
        if constraints.iter().all(|constraint| constraint.signs != SignSet::ZERO) {
            return Ok(solved);
        }
        let mut users: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for (position, constraint) in constraints.iter().enumerate() {
            spend(5 * constraint.poly.terms().len())?;
            constraint
                .poly
                .vars()
                .iter()
                .for_each(|&var| users.entry(var).or_default().push(position));
        }
        // Short equations go first, and those they change get another look.
        while solved.sweep(&mut users)? {}
        let holds =
            |c: &Constraint| c.poly.is_constant() && c.signs.contains(c.poly.leading_sign());
        let all = solved.constraints.into_iter().zip(solved.origins);
        (solved.constraints, solved.origins) = all.filter(|(c, _)| !holds(c)).unzip();
        Ok(solved)
    }

    pub fn is_unchanged(&self) -> bool {
        self.definitions.is_empty()
    }

    /// Tries each equation once, and tells whether any was solved.
    fn sweep(&mut self, users: &mut FxHashMap<Var, Vec<usize>>) -> Interruptible<bool> {
        let before = self.definitions.len();
        let size = |poly: &Poly| (poly.total_degree(), poly.terms().len());
        let equations = self.constraints.iter().positions(|c| c.signs == SignSet::ZERO);
        for position in equations.sorted_by_cached_key(|&at| size(&self.constraints[at].poly)) {
            if let Some(definition) = self.definition(position, users)? {
                self.substitute(&definition, position, users)?;
                self.definitions.push(definition);
            }
        }
        Ok(self.definitions.len() > before)
    }

    /// The definition in an equation that makes the other constraints grow least.
    fn definition(
        &self,
        position: usize,
        users: &FxHashMap<Var, Vec<usize>>,
    ) -> Interruptible<Option<Definition>> {
        let poly = &self.constraints[position].poly;
        let mut best = None;
        for term in poly.terms().iter().filter(|term| term.monomial.total_degree() == 1) {
            spend(5 + poly.terms().len())?;
            let var = term.monomial.powers()[0].var;
            if poly.terms().iter().filter(|term| term.monomial.degree(var) > 0).count() > 1 {
                continue;
            }
            let others = users[&var].iter().filter(|&&user| user != position);
            let mut growths = others.map(|&user| growth(&self.constraints[user].poly, var, poly));
            if let Some(total) = growths.try_fold(0, |sum, growth| Some(sum + growth?))
                && best.is_none_or(|(least, _, _)| total < least)
            {
                best = Some((total, var, term));
            }
        }
        Ok(best.map(|(_, var, term)| {
            let rest = poly.coefficient(var, 0);
            match Sign::of_int(&term.coefficient) {
                Sign::Negative => {
                    Definition { var, numerator: rest, denominator: -&term.coefficient }
                }
                _ => Definition { var, numerator: -&rest, denominator: term.coefficient.clone() },
            }
        }))
    }

    fn substitute(
        &mut self,
        Definition { var, numerator, denominator }: &Definition,
        equation: usize,
        users: &mut FxHashMap<Var, Vec<usize>>,
    ) -> Interruptible<()> {
        let (denominator, vars) = (Poly::constant(denominator.clone()), numerator.vars());
        let origin = self.origins[equation].clone();
        for user in users.remove(var).unwrap_or_default() {
            spend(10 + origin.len())?;
            let Constraint { poly, signs } = &mut self.constraints[user];
            if !poly.contains(*var) {
                continue;
            }
            for other in vars.iter().filter(|&&other| !poly.contains(other)) {
                users.entry(*other).or_default().push(user);
            }
            *poly = poly.substitute(*var, numerator, &denominator)?;
            if !poly.is_zero() {
                *signs = if poly.leading_sign() == Sign::Negative { -*signs } else { *signs };
                *poly = poly.normalized();
            }
            self.origins[user] =
                self.origins[user].iter().merge(&origin).dedup().copied().collect();
        }
        Ok(())
    }

    /// Turns the answer for the smaller conjunction into one for the original.
    pub fn restore(&self, answer: Feasibility) -> Interruptible<Feasibility> {
        Ok(match answer {
            Feasibility::Feasible(mut model) => {
                for Definition { var, numerator, denominator } in self.definitions.iter().rev() {
                    let scale = Real::from(Rat::ONE / denominator);
                    model.set_real(*var, numerator.value_at(&model)?.mul(&scale)?);
                }
                Feasibility::Feasible(model)
            }
            Feasibility::Infeasible(core) => {
                let origins = core.iter().flat_map(|&position| &self.origins[position]);
                Feasibility::Infeasible(origins.copied().sorted_unstable().dedup().collect())
            }
        })
    }
}

/// An estimate of how much `poly` grows when `equation` replaces `var`; `None` if that is too much.
fn growth(poly: &Poly, var: Var, equation: &Poly) -> Option<usize> {
    charge(2 * poly.terms().len() + equation.terms().len());
    let (width, raise) = (equation.terms().len() - 1, equation.total_degree() - 1);
    let (mut terms, mut weight) = (0_usize, 0_usize);
    for monomial in poly.terms().iter().map(|term| &term.monomial) {
        let exponent = monomial.degree(var);
        let degree = monomial.total_degree().saturating_add(raise.saturating_mul(exponent));
        if degree > SUBSTITUTION_DEGREE.max(monomial.total_degree()) {
            return None;
        }
        let count = width.saturating_pow(exponent);
        terms = terms.saturating_add(count);
        if exponent > 0 {
            weight = weight.saturating_add(count.saturating_mul(degree as usize));
        }
    }
    (terms <= SUBSTITUTION_TERMS.max(2 * poly.terms().len())).then_some(weight)
}

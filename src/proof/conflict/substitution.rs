//! Solves an equation for a variable in which it is linear, and puts that into the other atoms.

use std::iter::repeat_n;

use itertools::Itertools;

use super::prover::Prover;
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula};
use crate::proof::steps::{Rule, StepId, Summand};
use crate::proof::tuning::{SUBSTITUTED_ATOMS, SUBSTITUTED_TERMS};
use crate::theory::dense_size;

/// An equation `coefficient · var + rest = 0`.
pub struct Definition {
    pub equation: Formula,
    pub var: Var,
    pub coefficient: Poly,
}

/// Literals that follow from others.
#[derive(Default)]
pub struct Consequences {
    pub literals: Vec<Formula>,
    /// Those that are new, each with a step that derives it from the old literals and the earlier ones.
    pub derived: Vec<(Formula, StepId)>,
}

impl Consequences {
    /// The step that derives `false`, if one does.
    pub fn absurdity(&self) -> Option<StepId> {
        self.derived.iter().find(|&&(literal, _)| literal == Formula::FALSE).map(|&(_, step)| step)
    }
}

impl Prover {
    /// Those whose substitution makes no large polynomial, the cheapest first.
    pub(super) fn definitions(&self, atoms: &[Formula]) -> Interruptible<Vec<Definition>> {
        let (constraints, mut found) = (self.logic.constraints(atoms), Vec::new());
        if atoms.len() > SUBSTITUTED_ATOMS {
            return Ok(Vec::new());
        }
        let equations = atoms.iter().zip(&constraints).filter(|(_, of)| of.signs == SignSet::ZERO);
        for (&equation, Constraint { poly, .. }) in equations {
            for var in poly.vars().into_iter().filter(|&var| poly.degree(var) == 1) {
                spend(constraints.iter().map(|of| of.poly.terms().len()).sum())?;
                let size = |other: &Poly| {
                    let exponent = other.degree(var);
                    let sparse = (poly.terms().len() as f64 - 1.0).powi(exponent as i32);
                    let degree = other.total_degree() + exponent * (poly.total_degree() - 1);
                    let vars = other.vars().into_iter().chain(poly.vars()).unique().count() - 1;
                    (other.terms().len() as f64 * sparse).min(dense_size(vars, degree))
                };
                let others = constraints.iter().map(|of| &of.poly);
                let users = others.filter(|&other| other != poly && other.contains(var));
                if users.clone().all(|user| size(user) <= SUBSTITUTED_TERMS) {
                    let degrees: u32 = users.map(|user| user.degree(var)).sum();
                    let coefficient = poly.coefficient(var, 1);
                    let cost = (poly.terms().len() > 2, poly.total_degree() > 1, degrees);
                    found.push((cost, Definition { equation, var, coefficient }));
                }
            }
        }
        found.sort_by_key(|&(cost, _)| cost);
        Ok(found.into_iter().map(|(_, definition)| definition).collect())
    }

    /// The `atoms` without the variable. `guard` says that the coefficient has the one sign `guarded`, which is not zero.
    pub(super) fn substitute(
        &mut self,
        atoms: &[Formula],
        &Definition { equation, var, ref coefficient }: &Definition,
        (guard, guarded): (Formula, SignSet),
    ) -> Interruptible<Consequences> {
        let zero = self.logic.constraint(equation).poly;
        let (numerator, mut result) = (-&zero.coefficient(var, 0), Consequences::default());
        for &atom in atoms.iter().filter(|&&atom| atom != equation) {
            let Constraint { poly, signs } = self.logic.constraint(atom);
            if !poly.contains(var) {
                result.literals.push(atom);
                continue;
            }
            // coefficientᵈ · poly = coefficientᶜ · image + cofactor · zero
            let degree = poly.degree(var);
            let mut image = poly.substitute(var, &numerator, coefficient)?;
            let multiple = &coefficient.pow(degree)?.mul(&poly)? - &image;
            let cofactor = multiple.divide(&zero)?.expect("the image is a pseudo-remainder");
            let mut cancelled = 0;
            while !coefficient.is_constant()
                && !image.is_zero()
                && let Some(quotient) = image.divide(coefficient)?
            {
                (image, cancelled) = (quotient, cancelled + 1);
            }
            let signs = signs * guarded.pow(degree + cancelled);
            let conclusion = self.logic.formulas.constraint(&image, signs);
            let times = |count: u32, last| {
                repeat_n(coefficient.clone(), count as usize).chain([last]).collect()
            };
            let summands = vec![
                Summand::new(1, times(degree, poly)),
                Summand::new(-1, times(cancelled, image)),
                Summand::new(-1, vec![cofactor, zero.clone()]),
            ];
            let step = self.steps.add([!atom, !equation, !guard, conclusion], Rule::Cone(summands));
            result.literals.push(conclusion);
            if !atoms.contains(&conclusion) && conclusion != guard {
                result.derived.push((conclusion, step));
            }
        }
        Ok(result)
    }

    /// Makes one atom of two that have the same polynomial.
    pub(super) fn merge(&mut self, atoms: &[Formula]) -> Option<Consequences> {
        let by_poly = atoms.iter().map(|&atom| (self.logic.constraint(atom).poly, atom));
        let groups = by_poly.into_group_map();
        let (poly, group) =
            groups.iter().filter(|(_, of)| of.len() > 1).min_by_key(|(_, of)| of[0])?;
        let signs =
            group.iter().fold(SignSet::ANY, |all, &of| all & self.logic.constraint(of).signs);
        let merged = self.logic.formulas.constraint(poly, signs);
        let others = atoms.iter().copied().filter(|atom| !group.contains(atom));
        let mut result =
            Consequences { literals: others.chain([merged]).collect(), derived: vec![] };
        if !group.contains(&merged) {
            let clause = group.iter().map(|&atom| !atom).chain([merged]);
            result.derived.push((merged, self.steps.add(clause, Rule::Cone(Vec::new()))));
        }
        Some(result)
    }
}

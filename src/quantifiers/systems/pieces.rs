//! Splits a system into pieces with one unknown at most.

use itertools::Itertools;

use super::pivots::{reduce, without_leading_term};
use super::system::{Condition, System};
use crate::algebra::{Poly, SignSet, Var, determinant};
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::formula::{Formula, Formulas};
use crate::quantifiers::tuning::{
    CONDITION_CHECK_WORK, DIVIDED_UNKNOWNS, JACOBIAN_UNKNOWNS, PIECE_CHECK_WORK, SINGULARITY_WORK,
    SPLITTING_STEPS,
};
use crate::rewrite::Factors;
use crate::schedule::Strategy;
use crate::smt::Search;

/// Some of the solutions. There are none unless the `guard`, a formula in the parameters, holds.
#[derive(Clone)]
pub struct Piece {
    pub guard: Formula,
    /// Whether the guard holds only on a hypersurface.
    pub is_thin: bool,
    pub solutions: Solutions,
}

#[derive(Clone)]
pub enum Solutions {
    One,
    Infinite,
    Roots(Roots),
}

/// The roots of a polynomial at which some conditions hold. Under the guard it keeps its degree.
#[derive(Clone)]
pub struct Roots {
    pub var: Var,
    pub poly: Poly,
    pub conditions: Vec<Condition>,
    /// The guard and the polynomial, without the conditions.
    pub base: System,
}

pub struct Splitter<'a> {
    pub formulas: &'a mut Formulas,
    pub factors: &'a mut Factors,
    pub strategy: Strategy,
}

/// The numbers of solutions of all these add up to that of the system.
#[derive(Default)]
pub struct Parts {
    pub pieces: Vec<Piece>,
    /// Systems with unknowns that could not be removed, or that no equation holds.
    pub left: Vec<System>,
}

impl Splitter<'_> {
    /// Gives up with [`Stop::Exhausted`] if the cases are too many.
    pub fn split(&mut self, systems: Vec<System>) -> Interruptible<Parts> {
        self.split_but(systems, |_| Ok(false))
    }

    /// The same without the cases that have solutions only on a hypersurface of the parameters.
    pub fn split_densely(&mut self, systems: Vec<System>) -> Interruptible<Parts> {
        self.split_but(systems, |system| {
            Ok(system.is_thin() || system.coprime_equations()?.is_some())
        })
    }

    fn split_but(
        &mut self,
        systems: Vec<System>,
        is_dropped: impl Fn(&System) -> Interruptible<bool>,
    ) -> Interruptible<Parts> {
        let (mut open, mut parts) = (systems, Parts::default());
        for _ in 0..SPLITTING_STEPS {
            let Some(system) = open.pop() else { return Ok(parts) };
            let Some(system) = system.normal(self.factors)? else { continue };
            if let Some(cases) = self.by_factors(&system)? {
                open.extend(cases);
                continue;
            }
            if is_dropped(&system)?
                || system.unknowns.len() <= DIVIDED_UNKNOWNS
                    && self.is_empty(&system, PIECE_CHECK_WORK)?
            {
                continue;
            }
            // Knowing the resultant first spares Euclid's algorithm most of its cases.
            if !system.is_thin()
                && let Some((var, [first, second])) = system.coprime_equations()?
            {
                open.push(system.with_equation(first.resultant(second, var)?));
                continue;
            }
            let reduction = reduce(&system, self.factors)?;
            if reduction.main.as_ref() != Some(&system) {
                open.extend(reduction.degenerate.into_iter().chain(reduction.main));
                continue;
            }
            log::trace!("no unknown can be removed from {system:?}");
            let proper =
                system.equations.iter().positions(|of| system.has_unknown(of)).collect_vec();
            match (&system.unknowns[..], &proper[..]) {
                ([], _) => parts.pieces.push(Piece {
                    guard: system.formula(self.formulas),
                    is_thin: system.is_thin(),
                    solutions: Solutions::One,
                }),
                (&[var], &[at]) => {
                    open.extend(without_leading_term(&system, at, var, self.factors)?);
                    parts.pieces.push(self.roots(system, at, var)?);
                }
                _ => parts.left.push(system),
            }
        }
        Err(Stop::Exhausted)
    }

    /// Disjoint cases, if an equation has several factors.
    fn by_factors(&mut self, system: &System) -> Interruptible<Option<Vec<System>>> {
        for (at, equation) in system.equations.iter().enumerate() {
            let factors = system.vanishing_factors(equation, self.factors)?;
            if factors.len() > 1 {
                let (mut rest, mut cases) = (system.clone(), Vec::new());
                rest.equations.remove(at);
                // A factor in the parameters alone makes the others needless, so it comes first.
                for factor in factors.into_iter().sorted_by_key(|of| system.has_unknown(of)) {
                    cases.push(rest.with_equation(factor.clone()));
                    rest = rest.with_nonzero(factor);
                }
                return Ok(Some(cases));
            }
        }
        Ok(None)
    }

    fn roots(&mut self, mut system: System, at: usize, var: Var) -> Interruptible<Piece> {
        let poly = system.equations.remove(at);
        let mut outside = system.with_nonzero(poly.leading_coefficient(var));
        let conditions = outside.conditions.extract_if(.., |of| of.contains(var)).collect_vec();
        let conditions = self.fewer(conditions, &outside)?;
        let (guard, is_thin) = (outside.formula(self.formulas), outside.is_thin());
        let roots = Roots { var, base: outside.with_equation(poly.clone()), poly, conditions };
        Ok(Piece { guard, is_thin, solutions: Solutions::Roots(roots) })
    }

    /// Conditions that say the same within `outside`. Each one less halves the Tarski queries.
    fn fewer(
        &mut self,
        mut conditions: Vec<Condition>,
        outside: &System,
    ) -> Interruptible<Vec<Condition>> {
        conditions.sort_by_key(Condition::weight);
        for [first, second] in (0..conditions.len()).rev().array_combinations() {
            // Two that cannot both fail are one on their product, in which common factors cancel.
            let [a, b] = [first, second].map(|at| conditions[at].clone());
            let common =
                a.factors.iter().filter(|of| b.factors.contains(of)).cloned().collect_vec();
            if common.is_empty() || [a.signs, b.signs].contains(&SignSet::NONZERO) {
                continue;
            }
            let mut reversed = conditions.clone();
            (reversed[first].signs, reversed[second].signs) = (-a.signs, -b.signs);
            if self.are_contradictory(outside, &reversed, Formula::TRUE)? {
                let factors =
                    a.factors.into_iter().chain(b.factors).filter(|of| !common.contains(of));
                conditions[first] =
                    Condition { factors: factors.collect(), signs: a.signs * b.signs };
                conditions[second] = Condition { factors: common, signs: SignSet::NONZERO };
            }
        }
        for at in (0..conditions.len()).rev() {
            let condition = conditions.remove(at);
            let fails = !condition.formula(self.formulas);
            if !self.are_contradictory(outside, &conditions, fails)? {
                conditions.insert(at, condition);
            }
        }
        Ok(conditions)
    }

    fn are_contradictory(
        &mut self,
        outside: &System,
        conditions: &[Condition],
        further: Formula,
    ) -> Interruptible<bool> {
        let mut parts = conditions.iter().map(|of| of.formula(self.formulas)).collect_vec();
        parts.extend([outside.formula(self.formulas), further]);
        self.refutes(&parts, CONDITION_CHECK_WORK)
    }

    fn is_empty(&mut self, system: &System, work: u64) -> Interruptible<bool> {
        // What it says of the parameters alone is the easier to refute.
        let mut guard = system.clone();
        guard.equations.retain(|of| !system.has_unknown(of));
        guard.conditions.retain(|of| !of.factors.iter().any(|factor| system.has_unknown(factor)));
        let [guard, all] = [&guard, system].map(|of| of.formula(self.formulas));
        Ok(system.is_thin() && self.refutes(&[guard], work)? || self.refutes(&[all], work)?)
    }

    pub fn refutes(&mut self, parts: &[Formula], work: u64) -> Interruptible<bool> {
        let check = || Search::default().check(self.formulas, parts, self.strategy);
        Ok(with_work_limit(work, check)?.is_some_and(|model| model.is_none()))
    }

    /// Whether a short search proves that the Jacobian is invertible at each solution, for all `parameters`.
    pub fn is_regular(&mut self, system: &System, parameters: &[Var]) -> Interruptible<bool> {
        let System { unknowns, equations, .. } = system;
        if unknowns.len() != equations.len() || unknowns.len() > JACOBIAN_UNKNOWNS {
            return Ok(false);
        }
        let refute = || {
            let row = |of: &Poly| unknowns.iter().map(|&var| of.derivative(var)).collect_vec();
            let jacobian = determinant(&equations.iter().map(row).collect_vec())?;
            // The parameters are often the easiest to solve for, and then the Jacobian may show its sign.
            let mut singular = system.with_equation(jacobian);
            singular.unknowns = parameters.to_vec();
            let Some(singular) = singular.normal(self.factors)? else { return Ok(true) };
            let reduction = reduce(&singular, self.factors)?;
            Ok(reduction.main.is_none() && reduction.degenerate.is_empty()
                || self.is_empty(&reduction.whole, SINGULARITY_WORK)?)
        };
        Ok(with_work_limit(SINGULARITY_WORK, refute)? == Some(true))
    }
}

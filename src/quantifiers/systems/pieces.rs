//! Splits a system into pieces with one unknown at most.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::count::Count;
use super::pivots::{reduce, without_leading_term};
use super::system::{Condition, Coordinate, System};
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Binder, Formula, Formulas, Model};
use crate::quantifiers::tuning::{
    CONDITION_CHECK_WORK, DIVIDED_UNKNOWNS, PIECE_CHECK_WORK, SPLITTING_STEPS,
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
    pub coordinates: Vec<Coordinate>,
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

impl Piece {
    fn new(guard: Formula, system: &System, solutions: Solutions) -> Piece {
        Piece {
            guard,
            is_thin: system.is_thin(),
            solutions,
            coordinates: system.coordinates.clone(),
        }
    }

    /// The solutions over a `sample` of the parameters; `None` if they are infinitely many.
    pub fn points(&self, formulas: &Formulas, sample: &Model) -> Interruptible<Option<Vec<Model>>> {
        let Roots { var, poly, conditions, .. } = match &self.solutions {
            _ if !sample.satisfies(formulas, &[self.guard])? => return Ok(Some(Vec::new())),
            Solutions::One => return Ok(Some(vec![sample.clone()])),
            Solutions::Infinite => return Ok(None),
            Solutions::Roots(roots) => roots,
        };
        let mut points = Vec::new();
        for root in poly.roots_at(*var, sample)?.expect("the guard keeps the degree") {
            let mut point = sample.clone();
            point.set_real(*var, root);
            let truths = conditions.iter().map(|of| of.holds_at(&point));
            if truths.process_results(|mut truths| truths.all(|holds| holds))? {
                points.push(point);
            }
        }
        Ok(Some(points))
    }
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
                || system.unknowns.len() <= DIVIDED_UNKNOWNS && self.is_empty(&system)?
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
            let proper =
                system.equations.iter().positions(|of| system.has_unknown(of)).collect_vec();
            match (&system.unknowns[..], &proper[..]) {
                ([], _) => {
                    let guard = system.formula(self.formulas);
                    parts.pieces.push(Piece::new(guard, &system, Solutions::One));
                }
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
        let roots = Roots { var, base: outside.with_equation(poly.clone()), poly, conditions };
        Ok(Piece::new(outside.formula(self.formulas), &outside, Solutions::Roots(roots)))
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

    fn is_empty(&mut self, system: &System) -> Interruptible<bool> {
        // What it says of the parameters alone is the easier to refute.
        let mut guard = system.clone();
        guard.equations.retain(|of| !system.has_unknown(of));
        guard.conditions.retain(|of| !of.factors.iter().any(|factor| system.has_unknown(factor)));
        let [guard, all] = [&guard, system].map(|of| of.formula(self.formulas));
        Ok(system.is_thin() && guard != all && self.refutes(&[guard], PIECE_CHECK_WORK)?
            || self.refutes(&[all], PIECE_CHECK_WORK)?)
    }

    pub fn refutes(&mut self, parts: &[Formula], work: u64) -> Interruptible<bool> {
        let check = || Search::default().check(self.formulas, parts, self.strategy);
        Ok(with_work_limit(work, check)?.is_some_and(|model| model.is_none()))
    }

    /// Pieces for a system that is left, which tell the counts up to `most` apart.
    pub fn by_decomposition(&mut self, system: &System, most: Count) -> Interruptible<Vec<Piece>> {
        let is_open = !system.equations.iter().any(|of| system.has_unknown(of));
        let (solutions, copies) = match most {
            _ if is_open => (Solutions::Infinite, 1),
            // One piece for each number of copies that can all differ.
            Count::Finite(most) if system.is_thin() => (Solutions::One, most),
            // Other methods are better at the main part, and nothing here tells a curve from many points.
            _ => return Err(Stop::Exhausted),
        };
        let formulas = &mut *self.formulas;
        let body = system.formula(formulas);
        let (mut reals, mut parts, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..copies {
            let copy = system.unknowns.iter().map(|_| formulas.fresh_real()).collect_vec();
            let names = system.unknowns.iter().copied().zip(copy.iter().copied()).collect();
            parts.push(formulas.rename(body, &names, &FxHashMap::default())?);
            for earlier in reals.chunks(copy.len()) {
                let gaps = earlier.iter().zip(&copy).map(|(&a, &b)| &Poly::var(a) - &Poly::var(b));
                let differences =
                    gaps.map(|gap| formulas.constraint(&gap, SignSet::NONZERO)).collect_vec();
                parts.push(formulas.or(differences));
            }
            reals.extend(copy);
            let all = formulas.and(parts.iter().copied());
            let block = formulas.exists(Binder { reals: reals.clone(), bools: Vec::new() }, all);
            let mut task = Task::new(formulas, block, Formula::TRUE)?;
            let guard = task.eliminate(formulas, QeForm::Plain, self.strategy)?;
            pieces.push(Piece::new(guard, system, solutions.clone()));
        }
        Ok(pieces)
    }
}

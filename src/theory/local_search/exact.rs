//! From an approximate solution to an exact model: coordinates are recognised or rounded, and the
//! constraints that hold with equality are solved for the rest.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::descent::Descent;
use super::floats::Fraction;
use super::problem::{Literal, Meaning, Problem};
use crate::algebra::{Monomial, Poly, Rat, Real, Sign, Var};
use crate::budget::{Interruptible, spend, with_work_limit};
use crate::formula::{Formula, Formulas, Model};
use crate::theory::tuning::{CANDIDATE_WORK, CLEAR, RECOGNITION, ROUNDINGS, SMALL_DENOMINATOR};

/// A model of `root` near `solution`, checked exactly.
pub fn exact_model(
    problem: &Problem,
    solution: &Descent,
    formulas: &Formulas,
    root: Formula,
) -> Interruptible<Option<Model>> {
    let start = Candidate::recognised(problem, &solution.point)?;
    let equations = tight_polynomials(problem, solution);
    let check = |complete: &dyn Fn(&mut Candidate) -> Interruptible<bool>| {
        let mut candidate = start.clone();
        let holds = with_work_limit(CANDIDATE_WORK, || {
            Ok(complete(&mut candidate)? && candidate.model.satisfies(formulas, &[root])?)
        })?;
        Ok((holds == Some(true)).then_some(candidate.model))
    };
    if start.unknowns.values().all(|&value| recognise(value * value).is_some()) {
        let model = check(&Candidate::take_square_roots)?;
        if model.is_some() || start.unknowns.is_empty() {
            return Ok(model);
        }
    }
    for rounding in ROUNDINGS {
        if let Some(model) = check(&|candidate| candidate.solve(&equations, rounding))? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

/// A point near `guess` at which the `equations` are likely to hold exactly. It is not checked.
pub fn point_near(guess: &[f64], equations: &[Poly]) -> Interruptible<Option<Model>> {
    let mut candidate = Candidate::default();
    for (at, &value) in guess.iter().enumerate() {
        candidate.take(Var::new(at), value);
    }
    Ok(candidate.solve(equations, ROUNDINGS[1])?.then_some(candidate.model))
}

/// The polynomials that must be exactly zero, since no literal of some clause holds with room to spare.
fn tight_polynomials(problem: &Problem, solution: &Descent) -> Vec<Poly> {
    let sign = |literal: &Literal| solution.values[literal.function].sign(CLEAR);
    let has_room = |literal: &Literal| sign(literal) != Sign::Zero && solution.holds(literal);
    let tight = problem.clauses.iter().filter(|clause| !clause.iter().any(has_room));
    let literals = tight.filter_map(|clause| clause.iter().find(|literal| solution.holds(literal)));
    let functions = literals.map(|literal| literal.function).sorted_unstable().dedup();
    functions.filter_map(|function| problem.functions[function].exact.clone()).collect()
}

fn rational(fraction: Fraction) -> Option<Rat> {
    let [numerator, denominator] = [fraction.numerator, fraction.denominator].map(Rat::try_from);
    Some(numerator.ok()? / denominator.ok().filter(|denominator| !denominator.is_zero())?)
}

fn recognise(value: f64) -> Option<Rat> {
    let fraction = Fraction::near(value, RECOGNITION);
    rational(fraction).filter(|_| fraction.denominator <= SMALL_DENOMINATOR)
}

#[derive(Clone, Default)]
struct Candidate {
    model: Model,
    /// The variables that have no exact value yet, with their approximate ones.
    unknowns: BTreeMap<Var, f64>,
    rationals: FxHashMap<Var, Rat>,
}

impl Candidate {
    fn recognised(problem: &Problem, point: &[f64]) -> Interruptible<Candidate> {
        let mut candidate = Candidate::default();
        for (dimension, &value) in problem.dimensions.iter().zip(point) {
            spend(50)?;
            match dimension.meaning {
                Meaning::Real(var) => candidate.take(var, value),
                Meaning::Bool(var) => candidate.model.set_bool(var, value > CLEAR / 2.0),
                Meaning::Name => {}
            }
        }
        Ok(candidate)
    }

    fn take(&mut self, var: Var, value: f64) {
        match recognise(value) {
            Some(exact) => self.set(var, exact.into()),
            None => _ = self.unknowns.insert(var, value),
        }
    }

    fn set(&mut self, var: Var, value: Real) {
        self.unknowns.remove(&var);
        self.rationals.extend(value.as_rational().map(|rational| (var, rational.clone())));
        self.model.set_real(var, value);
    }

    fn round(&mut self, var: Var, rounding: f64) {
        let value = self.unknowns[&var];
        let rounded = rational(Fraction::near(value, rounding * value.abs()));
        self.set(var, rounded.unwrap_or_default().into());
    }

    /// Gives `var` the root of `poly` that is nearest to `value`. Returns false if there is none.
    fn set_to_root(&mut self, var: Var, value: f64, poly: &Poly) -> Interruptible<bool> {
        let rounded = || vec![rational(Fraction::near(value, CLEAR)).unwrap_or_default().into()];
        let mut nearest: Option<(f64, Real)> = None;
        for root in poly.roots_at(var, &self.model)?.unwrap_or_else(rounded) {
            let distance = (root.to_f64()? - value).abs();
            if nearest.as_ref().is_none_or(|nearest| distance < nearest.0) {
                nearest = Some((distance, root));
            }
        }
        Ok(nearest.map(|(_, root)| self.set(var, root)).is_some())
    }

    /// Takes each unknown for the square root of a fraction, as in rigid configurations of points.
    fn take_square_roots(&mut self) -> Interruptible<bool> {
        for (var, value) in self.unknowns.clone() {
            let Some(square) = recognise(value * value) else { return Ok(false) };
            let leading = Poly::term(square.denominator().clone().into(), Monomial::power(var, 2));
            let poly = &leading - &Poly::constant(square.numerator().clone());
            self.set_to_root(var, value, &poly)?;
        }
        Ok(true)
    }

    /// Gives every unknown a value, so that the `equations` hold if a triangular form is found.
    fn solve(&mut self, equations: &[Poly], rounding: f64) -> Interruptible<bool> {
        let mut equations = equations.to_vec();
        // Each is solved for its variable after all that follow it.
        let mut definitions: Vec<(Var, f64, Poly)> = Vec::new();
        while !equations.is_empty() {
            if !self.simplify(&mut equations)? {
                return Ok(false);
            }
            if self.peel(&mut equations, &mut definitions) || equations.is_empty() {
                continue;
            }
            let linear = equations.iter().positions(|equation| equation.is_linear());
            if let Some(at) = linear.min_by_key(|&at| equations[at].terms().len()) {
                let equation = equations.swap_remove(at);
                let var = self.unknowns_of(&equation)[0];
                let (slope, rest) = (equation.coefficient(var, 1), -&equation.coefficient(var, 0));
                for other in equations.iter_mut().filter(|other| other.contains(var)) {
                    *other = other.substitute(var, &rest, &slope)?.normalized();
                }
                definitions.extend(self.unknowns.remove(&var).map(|value| (var, value, equation)));
            } else if let Some(at) = equations.iter().position(|e| self.unknowns_of(e).len() == 1) {
                let equation = equations.swap_remove(at);
                let var = self.unknowns_of(&equation)[0];
                if !self.set_to_root(var, self.unknowns[&var], &equation)? {
                    return Ok(false);
                }
            } else {
                self.round(self.most_nonlinear(&equations), rounding);
            }
        }
        self.unknowns.clone().into_keys().for_each(|var| self.round(var, rounding));
        for (var, value, equation) in definitions.into_iter().rev() {
            if !self.set_to_root(var, value, &equation)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn unknowns_of(&self, poly: &Poly) -> Vec<Var> {
        poly.vars().into_iter().filter(|var| self.unknowns.contains_key(var)).collect()
    }

    /// Puts in the rational values, and drops the equations without unknowns. False if one fails.
    fn simplify(&self, equations: &mut Vec<Poly>) -> Interruptible<bool> {
        for equation in std::mem::take(equations) {
            spend(30 * equation.terms().len())?;
            let equation = equation.specialize(|var| self.rationals.get(&var))?;
            if !self.unknowns_of(&equation).is_empty() {
                equations.push(equation);
            } else if equation.is_constant() && !equation.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Sets aside each equation with an unknown that no other has. Returns whether there was one.
    fn peel(&mut self, equations: &mut Vec<Poly>, definitions: &mut Vec<(Var, f64, Poly)>) -> bool {
        let mut uses: FxHashMap<Var, usize> = FxHashMap::default();
        for var in equations.iter().flat_map(|equation| self.unknowns_of(equation)) {
            *uses.entry(var).or_default() += 1;
        }
        let before = definitions.len();
        equations.retain(|equation| {
            let own = self.unknowns_of(equation).into_iter().filter(|var| uses[var] == 1);
            // A low degree keeps the value simple, and a large value keeps the root well conditioned.
            let rank = |var: &Var| (equation.degree(*var), -self.unknowns[var].abs());
            let best = own.min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("values are finite"));
            let Some(var) = best else { return true };
            let value = self.unknowns.remove(&var);
            definitions.extend(value.map(|value| (var, value, equation.clone())));
            false
        });
        definitions.len() > before
    }

    /// The unknown whose rounding brings the equations nearest to being linear.
    fn most_nonlinear(&self, equations: &[Poly]) -> Var {
        let mut scores: BTreeMap<Var, u32> = BTreeMap::new();
        for term in equations.iter().flat_map(Poly::terms) {
            for power in
                term.monomial.powers().iter().filter(|p| self.unknowns.contains_key(&p.var))
            {
                *scores.entry(power.var).or_default() += term.monomial.total_degree() - 1;
            }
        }
        scores.into_iter().max_by_key(|score| score.1).expect("an equation has an unknown").0
    }
}

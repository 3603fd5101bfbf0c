//! Quadratic programs as linear problems with disjunctions (Giannessi and Tomasin).
//!
//! A quadratic function that is bounded on a polyhedron has a minimum there (Frank and Wolfe), which
//! is a KKT point. Those points are described by linear complementarity, and on them the cost is linear.
//! So degenerate minima, and whole faces of them, are no harder than others.

use itertools::Itertools;

use super::program;
use super::rounding::offer;
use crate::algebra::{Eigenvalues, Poly, Sign, SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::{Formula, Formulas, Integers};
use crate::optimise::linear::Ascent;
use crate::optimise::{Maximum, Supremum};
use crate::schedule::{Finish, Setup, Started, Workspace, step};

pub fn complementarity(workspace: &mut Workspace<Maximum>, formula: Formula) -> Started<Maximum> {
    let is_quadratic = |program: &super::Program| {
        program.cost.total_degree() <= 2 && program.conditions.iter().all(|of| of.poly.is_linear())
    };
    let Some(program) = program(workspace, formula)?.filter(is_quadratic) else {
        return Ok(Setup::Inapplicable);
    };
    let mut ranges = program.hull.clone();
    program.bound_by_linear_conditions(&mut ranges)?;
    let is_bounded = program.objective.value.over(&ranges).low().is_finite();
    if !is_bounded && !is_convex(&program.cost)? {
        return Ok(Setup::Inapplicable);
    }
    let mut own = Formulas::default();
    let axes = (0..program.dimension()).map(|_| own.fresh_real()).collect_vec();
    let (gain, mut lagrangian, mut parts) = (own.fresh_real(), program.cost.clone(), Vec::new());
    // Twice the cost is `c·x + 2 c₀ + Σ λᵢ bᵢ`, as the product of `x` with the gradient shows.
    let lower =
        program.cost.terms().iter().filter(|term| term.monomial.total_degree() < 2).cloned();
    let mut twice = &Poly::from_terms(lower) + &Poly::constant(program.cost.constant_term());
    for condition in &program.conditions {
        let multiplier = Poly::var(own.fresh_real());
        lagrangian = &lagrangian + &multiplier.mul(&condition.poly)?;
        twice = &twice + &multiplier.scale(&condition.poly.constant_term());
        if condition.is_equation {
            parts.push(own.constraint(&condition.poly, SignSet::ZERO));
            continue;
        }
        let pair = [-&condition.poly, multiplier];
        parts.extend(pair.iter().map(|poly| own.constraint(poly, SignSet::NONNEGATIVE)));
        let vanishing = pair.map(|poly| own.constraint(&poly, SignSet::NONPOSITIVE));
        parts.push(own.or(vanishing));
    }
    parts.extend(
        axes.iter().map(|&axis| own.constraint(&lagrangian.derivative(axis), SignSet::ZERO)),
    );
    let value = &twice + &Poly::var(gain).mul(&program.unit)?.scale(&2.into());
    parts.push(own.constraint(&value, SignSet::ZERO));
    let points = own.and(parts);
    let mut ascent = Ascent::new(&own, points, gain, Integers::default(), workspace.strategy)?;
    let mut best = Supremum::Empty;
    step(move |workspace: &mut Workspace<Maximum>| {
        loop {
            let Some(target) = workspace.query.target()? else { return Ok(Finish::Answer(())) };
            let is_rational = target.value().is_some_and(|value| value.as_rational().is_some());
            // A convex program has a minimum if it has a KKT point at all.
            let has_minimum = is_bounded || best.value().is_some();
            if is_rational && has_minimum && best.is_below(&target)? {
                best = target;
            }
            let Some((top, point)) = ascent.exceed(&mut own, &best)? else {
                if has_minimum {
                    workspace.query.cap(&best)?;
                }
                return Ok(Finish::or_give_up(workspace.query.target()?.is_none().then_some(())));
            };
            offer(workspace, formula, &program, &point)?;
            best = top;
        }
    })
}

/// Whether the Hessian of a quadratic has no negative eigenvalue.
fn is_convex(cost: &Poly) -> Interruptible<bool> {
    let vars: Vec<Var> = cost.vars();
    let row =
        |&var: &Var| vars.iter().map(|&other| cost.derivative(var).derivative(other)).collect();
    let mut eigenvalues = Eigenvalues::of(vars.iter().map(row).collect());
    Ok(eigenvalues.symmetric_functions()?.iter().all(|sum| sum.leading_sign() != Sign::Negative))
}

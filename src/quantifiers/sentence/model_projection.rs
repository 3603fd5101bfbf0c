//! Model-based projection: of the cases of Loos and Weispfenning, only the one that a model is in.

use dashu_base::Abs;
use rustc_hash::FxHashSet;

use crate::algebra::{Int, Poly, Rat, Sign, SignSet, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Formula, Formulas, Model, Node};

/// Literals that hold in `model` and imply `formula`, which holds there too.
pub fn implicant(
    formulas: &Formulas,
    formula: Formula,
    model: &Model,
) -> Interruptible<Vec<Formula>> {
    let (mut literals, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![formula]);
    let as_holds = |part: Formula| -> Interruptible<Formula> {
        Ok(part.negated_if(!model.satisfies(formulas, &[part])?))
    };
    while let Some(next) = pending.pop() {
        spend(5)?;
        match formulas.node(next) {
            _ if !seen.insert(next) => {}
            Node::And(operands) if !next.is_negated() => pending.extend(operands),
            Node::And(operands) if operands.iter().any(|&part| seen.contains(&!part)) => {}
            Node::And(operands) => {
                for &part in operands {
                    if as_holds(part)? == !part {
                        pending.push(!part);
                        break;
                    }
                }
            }
            &Node::Xor([a, b]) => pending.extend([as_holds(a)?, as_holds(b)?]),
            &Node::Ite([test, a, b]) => {
                let case = as_holds(test)?;
                pending
                    .extend([case, if case == test { a } else { b }.negated_if(next.is_negated())]);
            }
            _ => literals.push(next),
        }
    }
    Ok(literals)
}

/// Constraints that hold in the rational `model`, and imply that some value of `var` satisfies the linear `constraints`.
pub fn project(
    mut constraints: Vec<Constraint>,
    var: Var,
    model: &Model,
) -> Interruptible<Vec<Constraint>> {
    // Each as `poly ≥ 0`, `poly > 0` or `poly = 0`, with its distance from the model along `var`.
    let mut bounds: Vec<(Constraint, Rat)> = Vec::new();
    for Constraint { poly, signs } in constraints.extract_if(.., |of| of.poly.contains(var)) {
        spend(40 * poly.terms().len())?;
        let value = poly.value_at(model)?.as_rational().cloned().unwrap_or_default();
        let signs = if signs == SignSet::NONZERO { Sign::of_rat(&value).into() } else { signs };
        let distance = (value / poly.coefficient(var, 1).constant_term()).abs();
        let (poly, signs) =
            if signs.contains(Sign::Negative) { (-&poly, -signs) } else { (poly, signs) };
        bounds.push((Constraint { poly, signs }, distance));
    }
    let slope = |bound: &Constraint| bound.poly.coefficient(var, 1).constant_term();
    let has = |sign| bounds.iter().any(|(bound, _)| Sign::of_int(&slope(bound)) == sign);
    let equation = bounds.iter().find(|(bound, _)| bound.signs == SignSet::ZERO);
    // Without an equation, the greatest lower bound takes the place of `var`. It needs none if a side is open.
    let lower = bounds
        .iter()
        .filter(|(bound, _)| Sign::of_int(&slope(bound)) == Sign::Positive && has(Sign::Negative));
    let nearest =
        || lower.min_by_key(|(bound, distance)| (distance, bound.signs.contains(Sign::Zero)));
    let Some((pivot, _)) = equation.or_else(nearest) else { return Ok(constraints) };
    for (bound, _) in &bounds {
        let side = Poly::constant(slope(pivot).signum());
        let poly =
            (&bound.poly.scale(&slope(pivot)) - &pivot.poly.scale(&slope(bound))).mul(&side)?;
        let content = poly.content().max(Int::ONE);
        let poly = poly.map_coefficients(|coefficient| coefficient / &content);
        let signs = match (pivot.signs, Sign::of_int(&slope(bound))) {
            (SignSet::POSITIVE, Sign::Positive) => SignSet::NONNEGATIVE,
            (SignSet::POSITIVE, _) => SignSet::POSITIVE,
            _ => bound.signs,
        };
        constraints.extend((!poly.is_constant()).then_some(Constraint { poly, signs }));
    }
    Ok(constraints)
}

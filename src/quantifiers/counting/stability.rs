//! Two variables that only stand for the real and the imaginary part of a root ask about a half-plane
//! or a disc. The Cauchy index answers that, as in the criterion of Routh and Hurwitz.

use itertools::Itertools;

use super::tally::{Sequence, at_least};
use super::univariate::{is_nullified, leads_positive, truncations};
use crate::algebra::{Int, Poly, Sign, SignSet, Var, exact_square_root};
use crate::budget::Interruptible;
use crate::formula::{Constraint, Formula, Formulas};

/// States that some `x + i y` satisfies both `equations` and the inequality `region`, if those are the
/// parts of a polynomial with real coefficients, and a vertical half-plane or a circle around the origin.
pub fn has_root_in(
    formulas: &mut Formulas,
    [x, y]: [Var; 2],
    equations: [&Poly; 2],
    region: &Constraint,
) -> Interruptible<Option<Formula>> {
    let Constraint { poly, signs } = region;
    let is_ordered = signs.contains(Sign::Positive) != signs.contains(Sign::Negative);
    let inside = if signs.contains(Sign::Negative) { -poly } else { poly.clone() };
    let (Some(poly), Some(map)) =
        (analytic(equations, x, y)?, Moebius::onto(&inside, x, y)?.filter(|_| is_ordered))
    else {
        return Ok(None);
    };
    let mut cases = vec![is_nullified(formulas, &poly, x)];
    for (degree_case, poly) in truncations(formulas, &poly, x) {
        let moved = poly.substitute(x, &map.numerator, &map.denominator)?;
        let has_root = match signs.contains(Sign::Zero) {
            // A root that goes to infinity lay on the boundary.
            true if moved.degree(x) < poly.degree(x) => Formula::TRUE,
            true => {
                let keeps_degree =
                    formulas.constraint(&moved.leading_coefficient(x), SignSet::NONZERO);
                let is_stable = at_least(formulas, &[routh(&moved, x)?], moved.degree(x).into())?;
                !formulas.and([keeps_degree, is_stable])
            }
            false => has_root_on_the_right(formulas, &moved, x, y)?,
        };
        cases.push(formulas.and([degree_case, has_root]));
    }
    Ok(Some(formulas.or(cases)))
}

/// No root has a positive real part just if all lie left of `ε`, for every small `ε > 0`.
fn has_root_on_the_right(
    formulas: &mut Formulas,
    poly: &Poly,
    var: Var,
    epsilon: Var,
) -> Interruptible<Formula> {
    let mut cases = Vec::new();
    for (degree_case, poly) in truncations(formulas, poly, var) {
        let shifted =
            poly.substitute(var, &(&Poly::var(var) + &Poly::var(epsilon)), &Poly::one())?;
        let polys = routh(&shifted, var)?.polys;
        let is_stable = [false, true].map(|is_negated| {
            let signed = polys.iter().map(|poly| if is_negated { -poly } else { poly.clone() });
            let signs = signed
                .map(|poly| leads_positive(formulas, poly.coefficients(epsilon).into_iter()))
                .collect_vec();
            formulas.and(signs)
        });
        cases.push(formulas.and([degree_case, !is_stable[0], !is_stable[1]]));
    }
    Ok(formulas.or(cases))
}

/// Its value is the degree just if all roots of `poly` have a negative real part.
fn routh(poly: &Poly, var: Var) -> Interruptible<Sequence> {
    let coefficients = poly.coefficients(var);
    let part = |offset: usize| {
        let signed = coefficients.iter().rev().enumerate().map(|(depth, own)| {
            match (depth + 4 - offset) % 4 {
                0 => own.clone(),
                2 => -own,
                _ => Poly::zero(),
            }
        });
        Poly::from_coefficients(var, &signed.rev().collect_vec())
    };
    Ok(Sequence { polys: part(0).sturm_habicht(&part(1), var)?, is_real_rooted: false })
}

/// The polynomial in `x` whose parts at `x + i y` span the same space as the equations.
fn analytic([first, second]: [&Poly; 2], x: Var, y: Var) -> Interruptible<Option<Poly>> {
    // The real part is even in `y`, and the imaginary one odd.
    let parts = |parity: u32| {
        let part = |poly: &Poly| {
            Poly::from_terms(
                poly.terms().iter().filter(|term| term.monomial.degree(y) % 2 == parity).cloned(),
            )
        };
        let parts = [first, second].map(part).into_iter().filter(|part| !part.is_zero());
        parts.map(|part| part.normalized()).dedup().exactly_one().ok()
    };
    let Some((real, imaginary)) =
        parts(0).zip(parts(1)).filter(|_| first.normalized() != second.normalized())
    else {
        return Ok(None);
    };
    // The equations of Cauchy and Riemann, with the factor that the first of them needs.
    let (by_x, by_y) = (real.derivative(x), imaginary.derivative(y));
    let (Some(a), Some(b)) = (by_x.terms().first(), by_y.terms().first()) else { return Ok(None) };
    let (u, v) = (real.scale(&b.coefficient), imaginary.scale(&a.coefficient));
    let is_analytic = u.derivative(x) == v.derivative(y) && u.derivative(y) == -&v.derivative(x);
    Ok(is_analytic.then(|| real.coefficient(y, 0)))
}

/// `z = numerator / denominator`, both linear in the new variable.
struct Moebius {
    numerator: Poly,
    denominator: Poly,
}

impl Moebius {
    /// A map from the right half-plane onto the set where `inside` is positive.
    fn onto(inside: &Poly, x: Var, y: Var) -> Interruptible<Option<Moebius>> {
        let (w, slope) = (Poly::var(x), inside.leading_coefficient(x));
        if !inside.contains(y) && inside.degree(x) == 1 && slope.is_constant() {
            return Ok(Some(Moebius {
                numerator: &w - &inside.coefficient(x, 0),
                denominator: slope,
            }));
        }
        let (squared, constant) = (&w.pow(2)? + &Poly::var(y).pow(2)?, inside.constant_term());
        if inside.degree(x) != 2
            || *inside != &squared.scale(&slope.constant_term()) + &Poly::constant(constant.clone())
        {
            return Ok(None);
        }
        let slope = slope.constant_term();
        // With the radius `r`: `z = r (w + 1) / (w - 1)` for the outside, and `r (w - 1) / (w + 1)` for the inside.
        let side = Poly::constant(slope.signum());
        let radius = exact_square_root(&-(constant * &slope)).filter(|root| *root > Int::ZERO);
        Ok(radius.map(|radius| Moebius {
            numerator: (&w + &side).scale(&radius),
            denominator: (&w - &side).scale(&slope),
        }))
    }
}

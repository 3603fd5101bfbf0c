//! Polynomial bounds on a function, as relations between its argument `t` and its value `y`.
//!
//! The global ones are exact at a point, so they settle claims that are tight there.

use std::f64::consts::LOG2_E;

use dashu_base::Abs;

use crate::algebra::{Int, Rat, SignSet};
use crate::budget::spend;
use crate::extensions::tuning::{HIGHEST_LOCAL_DEGREE, LARGEST_ARGUMENT};
use crate::numeric::{RationalInterval, Thin, power_of_two};
use crate::term::{Attempt, Built, Function, LinearForm, Op, Primitive, TermError, TermId, Terms};

/// The argument and the value of an application.
#[derive(Clone, Copy, Debug)]
pub struct Graph {
    pub t: TermId,
    pub y: TermId,
}

fn factorial(n: usize) -> Rat {
    (1..=n).map(Int::from).product::<Int>().into()
}

fn sign(exponent: usize) -> Rat {
    if exponent.is_multiple_of(2) { Rat::ONE } else { Rat::NEG_ONE }
}

pub fn combination<const N: usize>(terms: &mut Terms, summands: [(TermId, Rat); N]) -> Built {
    LinearForm::of(terms, summands)?.term(terms)
}

/// The polynomial in `t` with these coefficients, the constant first.
fn polynomial(terms: &mut Terms, coefficients: impl IntoIterator<Item = Rat>, t: TermId) -> Built {
    let mut summands = vec![terms.number(Rat::ZERO)];
    for (exponent, coefficient) in coefficients.into_iter().enumerate().filter(|of| !of.1.is_zero())
    {
        let exponent = terms.number(exponent.into());
        let power = terms.apply(Function::Power, &[t, exponent])?;
        summands.push(terms.multiple(coefficient, power)?);
    }
    terms.apply(Function::Add, &summands)
}

/// States that `a` has the sign of `b`.
pub fn same_sign(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let cases = [SignSet::NEGATIVE, SignSet::ZERO, SignSet::POSITIVE].map(|signs| {
        let parts = [b, a].map(|term| terms.has_sign(term, signs));
        terms.implies(&parts)
    });
    terms.junction(Op::And, &cases)
}

/// States that `y Q(t) - P(t)` has the sign of `side · t`, or if it `is_even`, of `side · t²`.
fn remainder(
    terms: &mut Terms,
    Graph { t, y }: Graph,
    [p, q]: [Vec<Rat>; 2],
    side: Rat,
    is_even: bool,
) -> Built {
    let (p, q) = (polynomial(terms, p, t)?, polynomial(terms, q, t)?);
    let product = terms.apply(Function::Multiply, &[y, q])?;
    let difference = combination(terms, [(product, side.clone()), (p, -side)])?;
    let measure = if is_even { terms.apply(Function::Multiply, &[t, t])? } else { t };
    Ok(same_sign(terms, difference, measure))
}

/// Padé's `[n/n]`, whose error is `(-1)ⁿ t²ⁿ⁺¹` times a positive integral; and Taylor's polynomials for `eᵗ` and `e⁻ᵗ`.
pub fn exp(terms: &mut Terms, graph: Graph, order: usize) -> Result<Vec<TermId>, TermError> {
    let mirrored =
        |poly: &[Rat]| Vec::from_iter(poly.iter().enumerate().map(|(k, own)| own * sign(k)));
    let pade = Vec::from_iter(
        (0..=order).map(|k| factorial(2 * order - k) / factorial(k) / factorial(order - k)),
    );
    let taylor = Vec::from_iter((0..=order).map(|k| Rat::ONE / factorial(k)));
    let is_even = order % 2 == 1;
    Ok(vec![
        remainder(terms, graph, [taylor.clone(), vec![Rat::ONE]], Rat::ONE, is_even)?,
        remainder(terms, graph, [vec![Rat::ONE], mirrored(&taylor)], sign(order), is_even)?,
        remainder(terms, graph, [pade.clone(), mirrored(&pade)], sign(order), false)?,
    ])
}

/// For `y = sin(t + quarters · π/2)`: Taylor's polynomial with `order` terms, whose error has the sign of the next.
pub fn sine(terms: &mut Terms, Graph { t, y }: Graph, quarters: u8, order: usize) -> Built {
    let (odd, y) = (
        usize::from(quarters.is_multiple_of(2)),
        terms.multiple(sign(usize::from(quarters / 2)), y)?,
    );
    let order = order + 1 - odd;
    let coefficient = |k: usize| if k % 2 == odd { sign(k / 2) / factorial(k) } else { Rat::ZERO };
    remainder(
        terms,
        Graph { t, y },
        [(0..2 * order - 1 + odd).map(coefficient).collect(), vec![Rat::ONE]],
        sign(order),
        odd == 0,
    )
}

/// The convergents of Gauss's continued fraction lie on alternate sides. With a `side`, it is taken for `side · π/2 - y`
/// at `1/t`, where `t` has that sign.
pub fn arctan(
    terms: &mut Terms,
    Graph { t, y }: Graph,
    side: Option<(Rat, TermId)>,
    order: usize,
) -> Built {
    let padded = |start: &[u8]| {
        Vec::from_iter((0..=order).map(|k| Rat::from(start.get(k).copied().unwrap_or(0))))
    };
    let [p, q] = [[&[][..], &[0, 1]], [&[1], &[1]]].map(|starts| {
        let [mut before, mut last] = starts.map(padded);
        for k in 2..=order {
            let next = (0..=order).map(|at| {
                let shifted = at
                    .checked_sub(2)
                    .map_or(Rat::ZERO, |lower| &before[lower] * Rat::from((k - 1) * (k - 1)));
                &last[at] * Rat::from(2 * k - 1) + shifted
            });
            (last, before) = (next.collect(), last);
        }
        last
    });
    let Some((side, pi)) = side else {
        return remainder(terms, Graph { t, y }, [p, q], sign(order), false);
    };
    let (t, y) = (
        terms.multiple(side.clone(), t)?,
        combination(terms, [(pi, Rat::ONE / Rat::from(2)), (y, -side)])?,
    );
    let bound = remainder(
        terms,
        Graph { t, y },
        [p, q].map(|poly| poly.into_iter().rev().collect()),
        sign(order),
        false,
    )?;
    let is_far = terms.has_sign(t, SignSet::POSITIVE);
    Ok(terms.implies(&[is_far, bound]))
}

/// Taylor's polynomial of `exp`, `sin` or `cos` on an interval around `near`, on which it is off by less than `tolerance`.
pub fn local(
    terms: &mut Terms,
    primitive: Primitive,
    Graph { t, y }: Graph,
    near: &Rat,
    tolerance: &Rat,
) -> Attempt<Option<TermId>> {
    let accuracy = RationalInterval::point(tolerance.clone(), 64).exponent();
    if primitive == Primitive::Exp && *near > Rat::from(LARGEST_ARGUMENT) {
        return Ok(None);
    }
    for (degree, halvings) in (0..4000).flat_map(|halvings| {
        (1..=HIGHEST_LOCAL_DEGREE.min(4 + halvings)).map(move |degree| (degree, halvings as i64))
    }) {
        let (radius, grid) = (power_of_two(-halvings), power_of_two(-halvings - 1));
        let centre = Rat::from((near / &grid).round()) * grid;
        let growth = if primitive == Primitive::Exp {
            (&centre + &radius).to_f64().value() * LOG2_E
        } else {
            0.0
        };
        let error = growth
            - ((degree + 1) as i64 * halvings) as f64
            - factorial(degree + 1).to_f64().value().log2();
        spend(100)?;
        if error > (accuracy - 3) as f64 {
            continue;
        }
        let bits = (growth as i64 - accuracy).max(0) as usize + 40;
        let at = |primitive, point: Rat| RationalInterval::point(point, bits).apply(primitive);
        // The derivatives at the centre repeat, and none is larger than `steepest` on the interval.
        let (cycle, steepest) = match primitive {
            Primitive::Exp => (
                vec![at(primitive, centre.clone())?],
                at(primitive, &centre + &radius)?.map(|top| top.high),
            ),
            _ => {
                let (sin, cos) =
                    (at(Primitive::Sin, centre.clone())?, at(Primitive::Cos, centre.clone())?);
                let mut cycle =
                    vec![sin.clone(), cos.clone(), sin.map(|of| -of), cos.map(|of| -of)];
                cycle.rotate_left(usize::from(primitive == Primitive::Cos));
                (cycle, Some(Rat::ONE))
            }
        };
        let (Some(cycle), Some(steepest)) =
            (cycle.into_iter().collect::<Option<Vec<_>>>(), steepest)
        else {
            return Ok(None);
        };
        let (unit, mut coefficients) = (power_of_two(accuracy - 8), Vec::new());
        let mut slack = steepest * radius.pow(degree as isize + 1) / factorial(degree + 1);
        for (k, derivative) in cycle.iter().cycle().take(degree + 1).enumerate() {
            let (reach, exact) = (
                radius.pow(k as isize),
                derivative.clone() / RationalInterval::point(factorial(k), bits),
            );
            let rounded = Rat::from((exact.middle() * &reach / &unit).round()) * &unit / &reach;
            slack += (&exact.high - &rounded).abs().max((&exact.low - &rounded).abs()) * reach;
            coefficients.push(rounded);
        }
        let (one, slack) = (terms.number(Rat::ONE), Rat::from((slack / &unit).ceil()) * unit);
        let offset = combination(terms, [(t, Rat::ONE), (one, -centre)])?;
        let poly = polynomial(terms, coefficients, offset)?;
        let off = combination(terms, [(y, Rat::ONE), (poly, Rat::NEG_ONE)])?;
        let parts =
            [terms.is_between(offset, -&radius, radius), terms.is_between(off, -&slack, slack)];
        return Ok(Some(terms.implies(&parts)));
    }
    Ok(None)
}

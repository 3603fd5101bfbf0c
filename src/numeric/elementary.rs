//! The elementary functions over intervals of floats, which may be wide or unbounded.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{FloatInterval, Primitive, float_series};
use crate::budget::{Interruptible, spend};

/// Up to these sizes, an argument and its `exp` neither overflow nor underflow.
const LARGEST_EXPONENT: f64 = 680.0;
const LARGEST: f64 = 1e290;

pub fn pi() -> FloatInterval {
    FloatInterval::between(PI.next_down(), PI.next_up())
}

fn quarter_turn() -> FloatInterval {
    FloatInterval::between(FRAC_PI_2.next_down(), FRAC_PI_2.next_up())
}

/// The values of a rising function between `from` and `to`. Beyond those, it stays within `limits`.
fn rising(
    x: FloatInterval,
    [from, to]: [f64; 2],
    limits: FloatInterval,
    function: fn(f64) -> FloatInterval,
) -> FloatInterval {
    let low = function(x.low().clamp(from, to));
    let high = if x.width() == 0.0 { low } else { function(x.high().clamp(from, to)) };
    let low = if x.low() < from { low - FloatInterval::ALL.abs() } else { low };
    let values = low.hull(if x.high() > to { high + FloatInterval::ALL.abs() } else { high });
    values.without_hole().intersect(limits).unwrap_or(limits)
}

/// Holds the values at the members of `x` that are in the domain.
pub fn apply(primitive: Primitive, x: FloatInterval) -> Interruptible<FloatInterval> {
    spend(if x.width() == 0.0 { 5 } else { 10 })?;
    Ok(match primitive {
        Primitive::Pi => pi(),
        Primitive::Exp => {
            let domain = [-LARGEST_EXPONENT, LARGEST_EXPONENT];
            rising(x, domain, FloatInterval::POSITIVE, float_series::exp)
        }
        Primitive::Log => {
            rising(x, [1.0 / LARGEST, LARGEST], FloatInterval::ALL, float_series::log)
        }
        Primitive::Arctan => {
            let limits = FloatInterval::ZERO.widened(quarter_turn().high());
            rising(x, [-LARGEST, LARGEST], limits, float_series::arctan)
        }
        Primitive::Sin => sine(x, 0),
        Primitive::Cos => sine(x, 1),
    })
}

/// Holds the derivative on `x`, where the function has these `values`.
pub fn slope(
    primitive: Primitive,
    x: FloatInterval,
    values: FloatInterval,
) -> Interruptible<FloatInterval> {
    Ok(match primitive {
        Primitive::Pi => FloatInterval::ZERO,
        Primitive::Exp => values,
        Primitive::Log => FloatInterval::ONE / x,
        Primitive::Sin => apply(Primitive::Cos, x)?,
        Primitive::Cos => -apply(Primitive::Sin, x)?,
        Primitive::Arctan => FloatInterval::ONE / (FloatInterval::ONE + x.pow(2)),
    })
}

/// `sin(x + quarters · π/2)` is monotone between the multiples of `π/2`.
fn sine(x: FloatInterval, quarters: u8) -> FloatInterval {
    let whole = FloatInterval::between(-1.0, 1.0);
    if x.width() > 7.0 || x.magnitude() > 1e13 {
        return whole;
    }
    let mut values = float_series::sine(x.low(), quarters);
    if x.width() > 0.0 {
        values = values.hull(float_series::sine(x.high(), quarters));
        let turns = x / quarter_turn();
        for turn in turns.low().ceil() as i64..=turns.high().floor() as i64 {
            values = values.hull(FloatInterval::point(
                [0.0, 1.0, 0.0, -1.0][(turn + i64::from(quarters)).rem_euclid(4) as usize],
            ));
        }
    }
    values.intersect(whole).unwrap_or(whole)
}

/// Holds the arguments in `x` at which the function has one of these `values`; `None` if there are none.
pub fn invert(
    primitive: Primitive,
    x: FloatInterval,
    values: FloatInterval,
) -> Interruptible<Option<FloatInterval>> {
    Ok(match primitive {
        Primitive::Exp => x.intersect(apply(Primitive::Log, values)?),
        Primitive::Log if x.low() > 0.0 => x.intersect(apply(Primitive::Exp, values)?),
        Primitive::Arctan if values.magnitude() < 1.57 => {
            x.intersect(apply(Primitive::Sin, values)? / apply(Primitive::Cos, values)?)
        }
        _ => Some(x),
    })
}

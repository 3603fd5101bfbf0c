//! The elementary functions over intervals of floats, which may be wide or unbounded.

use std::f64::consts::{LN_2, PI};

use super::series::{self, Thin};
use super::{FloatInterval, Primitive};
use crate::algebra::SignSet;
use crate::budget::{Interruptible, charge};

/// Up to these sizes, an argument and its `exp` neither overflow nor underflow.
const LARGEST_EXPONENT: f64 = 680.0;
const LARGEST: f64 = 1e290;

fn beside(constant: f64) -> FloatInterval {
    FloatInterval::between(constant.next_down(), constant.next_up())
}

pub fn pi() -> FloatInterval {
    beside(PI)
}

impl Thin for FloatInterval {
    fn integer(&self, value: i64) -> FloatInterval {
        FloatInterval::point(value as f64)
    }

    fn precision(&self) -> i64 {
        53
    }

    fn exponent(&self) -> i64 {
        match self.magnitude().abs() {
            0.0 => i64::MIN / 2,
            size => (size.to_bits() >> 52) as i64 - 1022,
        }
    }

    fn shifted(self, exponent: i64) -> FloatInterval {
        self * FloatInterval::point(f64::from_bits(((1023 + exponent) as u64) << 52))
    }

    fn either_sign(self) -> FloatInterval {
        self.hull(-self).hull(FloatInterval::ZERO)
    }

    fn rounded(&self) -> (FloatInterval, u8) {
        let nearest = self.centre().round();
        (FloatInterval::point(nearest), nearest.rem_euclid(4.0) as u8)
    }

    fn estimate(&self) -> f64 {
        self.centre()
    }

    fn pi(&self) -> Interruptible<FloatInterval> {
        Ok(pi())
    }

    fn ln2(&self) -> Interruptible<FloatInterval> {
        Ok(beside(LN_2))
    }
}

/// The values of a rising function between `from` and `to`. Beyond those, it stays within `limits`.
fn rising(
    x: FloatInterval,
    [from, to]: [f64; 2],
    limits: FloatInterval,
    function: fn(FloatInterval) -> Interruptible<FloatInterval>,
) -> Interruptible<FloatInterval> {
    let low = function(FloatInterval::point(x.low().clamp(from, to)))?;
    let high = if x.width() == 0.0 {
        low
    } else {
        function(FloatInterval::point(x.high().clamp(from, to)))?
    };
    let above = if x.high() > to { Some(limits) } else { limits.at_most(high.high()) };
    let within = if x.low() < from {
        above
    } else {
        above.and_then(|above| (-above).at_most(-low.low())).map(|of| -of)
    };
    Ok(within.unwrap_or(limits))
}

/// Holds the values at the members of `x` that are in the domain.
pub fn apply(primitive: Primitive, x: FloatInterval) -> Interruptible<FloatInterval> {
    let positive = FloatInterval::of_signs(SignSet::POSITIVE).unwrap_or(FloatInterval::ALL);
    charge(20);
    match primitive {
        Primitive::Pi => Ok(pi()),
        Primitive::Exp => rising(x, [-LARGEST_EXPONENT, LARGEST_EXPONENT], positive, series::exp),
        Primitive::Log => rising(x, [1.0 / LARGEST, LARGEST], FloatInterval::ALL, series::log),
        Primitive::Arctan => {
            rising(x, [-LARGEST, LARGEST], pi().shifted(-1).either_sign(), series::arctan)
        }
        Primitive::Sin => sine(x, 0),
        Primitive::Cos => sine(x, 1),
    }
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
fn sine(x: FloatInterval, quarters: u8) -> Interruptible<FloatInterval> {
    let whole = FloatInterval::between(-1.0, 1.0);
    if x.width() > 7.0 || x.magnitude() > 1e15 {
        return Ok(whole);
    }
    let mut values = series::sine(FloatInterval::point(x.low()), quarters)?;
    if x.width() > 0.0 {
        values = values.hull(series::sine(FloatInterval::point(x.high()), quarters)?);
        let turns = x / pi().shifted(-1);
        for turn in turns.low().ceil() as i64..=turns.high().floor() as i64 {
            values = values.hull(FloatInterval::point(
                [0.0, 1.0, 0.0, -1.0][(turn + i64::from(quarters)).rem_euclid(4) as usize],
            ));
        }
    }
    Ok(values.intersect(whole).unwrap_or(whole))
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
            x.intersect(sine(values, 0)? / sine(values, 1)?)
        }
        _ => Some(x),
    })
}

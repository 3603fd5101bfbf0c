//! The functions of one argument, in floats and over ranges. Outside its domain a function has any value.

use std::f64::consts::E;

use super::form::has_short_power;
use crate::algebra::{Rat, SignSet, exact_root};
use crate::budget::Interruptible;
use crate::numeric::circuit::with_signs;
use crate::numeric::{FloatInterval, Primitive, elementary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// The exponent and the degree are at least two.
    Power(u32),
    Root(u32),
    Reciprocal,
    Exp,
    Log,
    /// `x log x`, and zero at zero.
    Entropy,
    Sin,
    Cos,
    Arctan,
}

impl Function {
    /// `None` for π.
    pub fn of(primitive: Primitive) -> Option<Function> {
        let all = [Function::Exp, Function::Log, Function::Sin, Function::Cos, Function::Arctan];
        all.into_iter().find(|function| function.primitive() == Some(primitive))
    }

    pub fn primitive(self) -> Option<Primitive> {
        match self {
            Function::Power(_) | Function::Root(_) | Function::Reciprocal | Function::Entropy => {
                None
            }
            Function::Exp => Some(Primitive::Exp),
            Function::Log => Some(Primitive::Log),
            Function::Sin => Some(Primitive::Sin),
            Function::Cos => Some(Primitive::Cos),
            Function::Arctan => Some(Primitive::Arctan),
        }
    }

    pub fn is_defined_on(self, range: FloatInterval) -> bool {
        let outside = match self {
            Function::Root(_) | Function::Entropy => SignSet::NEGATIVE,
            Function::Reciprocal => SignSet::ZERO,
            Function::Log => SignSet::NONPOSITIVE,
            _ => return true,
        };
        with_signs(range, outside).is_none()
    }

    /// Whether it changes its curvature or leaves its domain at zero.
    pub fn breaks_at_zero(self) -> bool {
        match self {
            Function::Power(exponent) => exponent % 2 == 1,
            Function::Exp | Function::Cos => false,
            _ => true,
        }
    }

    /// The value and the first two derivatives.
    pub fn expansion(self, x: f64) -> [f64; 3] {
        match self {
            Function::Power(2) => [x * x, 2.0 * x, 2.0],
            Function::Power(exponent) => {
                let (k, lower) = (f64::from(exponent), x.powi(exponent as i32 - 2));
                [lower * x * x, k * lower * x, k * (k - 1.0) * lower]
            }
            Function::Root(degree) => {
                // The slope at zero is taken a little beside it, to be finite.
                let (k, near) = (f64::from(degree).recip(), x.max(1e-12));
                let slope = k * near.powf(k - 1.0);
                [x.max(0.0).powf(k), slope, (k - 1.0) * slope / near]
            }
            Function::Reciprocal => [x.recip(), -x.powi(-2), 2.0 * x.powi(-3)],
            Function::Exp => [x.exp(); 3],
            Function::Log => [x.ln(), x.recip(), -x.powi(-2)],
            Function::Entropy => {
                let near = x.max(1e-100);
                [x * near.ln(), near.ln() + 1.0, near.recip()]
            }
            Function::Sin => [x.sin(), x.cos(), -x.sin()],
            Function::Cos => [x.cos(), -x.sin(), -x.cos()],
            Function::Arctan => [x.atan(), (1.0 + x * x).recip(), -2.0 * x / (1.0 + x * x).powi(2)],
        }
    }

    /// The value, if it is plainly rational.
    pub fn exact(self, x: &Rat) -> Option<Rat> {
        match self {
            Function::Power(exponent) if has_short_power(x, exponent) => Some(x.pow(exponent as _)),
            Function::Root(degree) if *x >= Rat::ZERO => exact_root(x, degree),
            Function::Reciprocal if !x.is_zero() => Some(Rat::ONE / x),
            Function::Exp | Function::Cos if x.is_zero() => Some(Rat::ONE),
            Function::Sin | Function::Arctan if x.is_zero() => Some(Rat::ZERO),
            Function::Log if x.is_one() => Some(Rat::ZERO),
            _ => None,
        }
    }

    pub fn over(self, x: FloatInterval) -> Interruptible<FloatInterval> {
        Ok(match (self, self.primitive()) {
            _ if !self.is_defined_on(x) => FloatInterval::ALL,
            (_, Some(primitive)) => elementary::apply(primitive, x)?,
            (Function::Power(exponent), _) => x.pow(exponent),
            (Function::Root(degree), _) => x.root(degree),
            (Function::Entropy, _) => entropy(x)?,
            _ => FloatInterval::ONE / x,
        })
    }

    /// Holds the members of `x` at which it can have one of these `values`.
    pub fn preimage(
        self,
        x: FloatInterval,
        values: FloatInterval,
    ) -> Interruptible<Option<FloatInterval>> {
        Ok(match (self, self.primitive()) {
            _ if !self.is_defined_on(x) => Some(x),
            (Function::Log, _) => x.intersect(Function::Exp.over(values)?),
            (_, Some(primitive)) => elementary::invert(primitive, x, values)?,
            (Function::Power(exponent), _) => x.with_power_in(exponent, values),
            (Function::Root(degree), _) => x.intersect(values.pow(degree)),
            (Function::Entropy, _) => x.at_most(values.high().max(E.next_up())),
            _ => x.with_product_in(values, FloatInterval::ONE),
        })
    }

    /// The first derivative, on a range inside the domain.
    pub fn slope(self, x: FloatInterval) -> Interruptible<FloatInterval> {
        let (one, number) = (FloatInterval::ONE, |k: u32| FloatInterval::point(k.into()));
        Ok(match self {
            Function::Power(exponent) => number(exponent) * x.pow(exponent - 1),
            Function::Root(degree) => one / (number(degree) * self.over(x)?.pow(degree - 1)),
            Function::Reciprocal => -one / x.pow(2),
            Function::Entropy => Function::Log.over(x)? + one,
            _ => {
                let primitive = self.primitive().expect("the others are above");
                elementary::slope(primitive, x, self.over(x)?)?
            }
        })
    }

    /// The second derivative there, or just its sign where that is all that counts.
    pub fn curvature(self, x: FloatInterval) -> Interruptible<FloatInterval> {
        let (positive, number) = (FloatInterval::ALL.abs(), FloatInterval::point);
        Ok(match self {
            Function::Power(exponent) => {
                let k = f64::from(exponent);
                number(k) * number(k - 1.0) * x.pow(exponent - 2)
            }
            Function::Exp | Function::Entropy => positive,
            Function::Root(_) | Function::Log => -positive,
            Function::Reciprocal if x.low() >= 0.0 => positive,
            Function::Reciprocal if x.high() <= 0.0 => -positive,
            Function::Reciprocal => FloatInterval::ALL,
            Function::Sin | Function::Cos => -self.over(x)?,
            Function::Arctan => number(-2.0) * x / (FloatInterval::ONE + x.pow(2)).pow(2),
        })
    }
}

/// On a range with no negative member. The function is convex, and has its least value, `-1/e`, at `1/e`.
fn entropy(x: FloatInterval) -> Interruptible<FloatInterval> {
    let whole = FloatInterval::point(-0.367_879_441_171_45) + FloatInterval::ALL.abs();
    let at = |end: f64| match end {
        0.0 => Ok(FloatInterval::ZERO),
        f64::INFINITY => Ok(FloatInterval::ONE + FloatInterval::ALL.abs()),
        _ => {
            Function::Log.over(FloatInterval::point(end)).map(|log| FloatInterval::point(end) * log)
        }
    };
    let mut values = at(x.low())?.hull(at(x.high())?);
    if x.low() < 0.367_88 && x.high() > 0.367_87 {
        values = values.hull(FloatInterval::point(whole.low()));
    }
    Ok(values.without_hole().intersect(whole).unwrap_or(whole))
}

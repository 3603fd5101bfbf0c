//! Functions of one Taylor model, by their series around the middle of its range.

use smallvec::SmallVec;

use super::monomials::Monomials;
use super::taylor::TaylorModel;
use super::tuning::{HIGHEST_ORDER, SHARP_REMAINDER};
use crate::budget::{Interruptible, spend};
use crate::numeric::{FloatInterval, Primitive, elementary};

type Series = SmallVec<[FloatInterval; HIGHEST_ORDER + 2]>;

#[derive(Clone, Copy)]
pub enum Curve {
    Power(u32),
    Reciprocal,
    Radical(u32),
    Primitive(Primitive),
}

fn number(value: impl Into<f64>) -> FloatInterval {
    FloatInterval::point(value.into())
}

impl Curve {
    fn apply(self, x: FloatInterval) -> Interruptible<FloatInterval> {
        Ok(match self {
            Curve::Power(exponent) => x.pow(exponent),
            Curve::Reciprocal => FloatInterval::ONE / x,
            Curve::Radical(degree) => x.root(degree),
            Curve::Primitive(primitive) => elementary::apply(primitive, x)?,
        })
    }

    /// Holds the Taylor coefficients up to an `order` around each member of `x`.
    fn series(self, x: FloatInterval, order: u32) -> Interruptible<Series> {
        spend(8 * order as usize)?;
        let (mut found, mut binomial) = (Series::from_elem(self.apply(x)?, 1), FloatInterval::ONE);
        for degree in 1..=order {
            let (k, back) = (f64::from(degree), |steps: usize| found[found.len() - steps]);
            let next = match self {
                Curve::Power(exponent) if degree > exponent => FloatInterval::ZERO,
                Curve::Power(exponent) => {
                    binomial = binomial * number(exponent - degree + 1) / number(k);
                    binomial * x.pow(exponent - degree)
                }
                Curve::Reciprocal => back(1) * -found[0],
                Curve::Radical(root) => {
                    let root = f64::from(root);
                    back(1) * number(1.0 - root * (k - 1.0)) / (number(root * k) * x)
                }
                Curve::Primitive(own) if degree == 1 => elementary::slope(own, x, back(1))?,
                Curve::Primitive(Primitive::Pi | Primitive::Exp) => back(1) / number(k),
                Curve::Primitive(Primitive::Log) => back(1) * number(1.0 - k) / (number(k) * x),
                Curve::Primitive(Primitive::Sin | Primitive::Cos) => {
                    back(2) / number(k * (1.0 - k))
                }
                Curve::Primitive(Primitive::Arctan) => {
                    // With `s = 1/(1 + x²)`, the coefficient is `s^(k/2) / k` times a sine.
                    let slope = found[1];
                    let bound = FloatInterval::between(-1.0, 1.0) * slope.pow(degree / 2);
                    let own =
                        slope * (number(2.0 - 2.0 * k) * x * back(1) - number(k - 2.0) * back(2));
                    own.intersect(bound).unwrap_or(bound) / number(k)
                }
            };
            found.push(next);
        }
        Ok(found)
    }

    /// The function of a model whose values are in `range`, on the hull of which it is smooth.
    pub fn of(
        self,
        (model, range): (&TaylorModel, FloatInterval),
        monomials: &Monomials,
    ) -> Interruptible<TaylorModel> {
        if !range.width().is_finite() {
            return Ok(TaylorModel::within(FloatInterval::ALL));
        }
        let order = match self {
            Curve::Power(exponent) => exponent.min(monomials.order() as u32),
            _ => monomials.order() as u32,
        };
        let middle = number(range.centre());
        let (range, series) = (range.hull(middle).without_hole(), self.series(middle, order)?);
        let next = self.series(range, order + 1)?[order as usize + 1];
        // Lagrange's form.
        let mut remainder = next * (range - middle).pow(order + 1);
        let has_sign = next.low() >= 0.0 || next.high() <= 0.0;
        if has_sign && next.width() > SHARP_REMAINDER * next.magnitude() {
            // Then the remainder is monotone on each side of the middle.
            let mut at_ends = FloatInterval::ZERO;
            for end in [range.low(), range.high()].map(number) {
                let step = end - middle;
                let sum = series.iter().rfold(FloatInterval::ZERO, |sum, &own| sum * step + own);
                at_ends = at_ends.hull(self.apply(end)? - sum);
            }
            remainder = remainder.intersect(at_ends.without_hole()).unwrap_or(remainder);
        }
        let (step, last) =
            (model.clone().plus(-middle), TaylorModel::within(series[order as usize]));
        let lower = series[..order as usize].iter();
        Ok(lower.rfold(last, |sum, &own| sum.times(&step, monomials).plus(own)).plus(remainder))
    }
}

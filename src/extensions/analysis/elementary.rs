//! The normal forms of the elementary functions, by their addition theorems.

use dashu_base::UnsignedAbs;

use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, PI};
use crate::algebra::{Int, Rat, Sign};
use crate::extensions::tuning::HIGHEST_MULTIPLE;
use crate::numeric::Primitive;
use crate::term::{Attempt, Reason, Terms};

/// The cosine and the sine of an angle.
type Direction = [Expr; 2];

pub fn half() -> Rat {
    Rat::ONE / Rat::from(2)
}

pub fn times_pi(factor: Rat) -> Expr {
    Expr::from(PI).scaled(&factor)
}

impl Field {
    pub fn apply(&mut self, primitive: Primitive, argument: &Expr) -> Attempt<Expr> {
        match primitive {
            Primitive::Pi => Ok(PI.into()),
            Primitive::Exp => self.exp(argument),
            Primitive::Log => self.log(argument),
            Primitive::Cos => self.direction(argument).map(|[cos, _]| cos),
            Primitive::Sin => self.direction(argument).map(|[_, sin]| sin),
            Primitive::Arctan => self.arctan(argument),
        }
    }

    pub fn exp(&mut self, argument: &Expr) -> Attempt<Expr> {
        let mut value = Expr::one();
        for (product, factor) in argument.terms() {
            let base = product.as_kernel().and_then(|kernel| self.argument(kernel, Primitive::Log));
            let power = match base.cloned() {
                Some(base) => self.power(&base, factor)?,
                None => {
                    let kernel =
                        self.intern(Kernel::Apply(Primitive::Exp, product.clone().into()))?;
                    Product::power(kernel, factor.clone()).into()
                }
            };
            value = self.mul(&value, &power)?;
        }
        Ok(value)
    }

    pub fn log(&mut self, argument: &Expr) -> Attempt<Expr> {
        let argument = self.tidy(argument)?;
        if self.is_constant(&argument) && self.sign(&argument)? != Sign::Positive {
            return Err(Reason::OutsideDomain);
        }
        let (size, positive, rest) = self.positive_factors(&argument)?;
        let product = self.primes(&size)?.times(&positive);
        let mut sum = self.log_of_product(&product)?;
        if self.is_constant(&rest) && !self.is_constant(&argument) {
            sum = sum + self.log(&rest)?;
        } else if rest != Expr::one() {
            sum = sum + self.intern(Kernel::Apply(Primitive::Log, rest))?.into();
        }
        Ok(sum)
    }

    /// Its kernels are positive.
    pub fn log_of_product(&mut self, product: &Product) -> Attempt<Expr> {
        let mut sum = Expr::ZERO;
        for (kernel, exponent) in product.powers() {
            let own = match self.argument(*kernel, Primitive::Exp) {
                Some(argument) => argument.clone(),
                None => self.intern(Kernel::Apply(Primitive::Log, self.value(*kernel)))?.into(),
            };
            sum = sum + own.scaled(exponent);
        }
        Ok(sum)
    }

    pub fn arctan(&mut self, argument: &Expr) -> Attempt<Expr> {
        let argument = self.tidy(argument)?;
        let is_constant = self.is_constant(&argument);
        match if is_constant { self.sign(&argument)? } else { argument.leading_sign() } {
            Sign::Zero => return Ok(Expr::ZERO),
            Sign::Negative => return Ok(-&self.arctan(&-&argument)?),
            Sign::Positive => {}
        }
        let angle = Expr::from(self.intern(Kernel::Apply(Primitive::Arctan, argument.clone()))?);
        if is_constant {
            // The tangent is one to one between the poles, and a candidate lies there.
            let turns = self.div(&angle, &PI.into())?;
            let near = self.estimate(&turns)?;
            if let Some(turn) = self.simple_rational(near)?.filter(|turn| *turn < half()) {
                let [cos, sin] = self.direction(&times_pi(turn.clone()))?;
                let excess = &self.mul(&argument, &cos)? - &sin;
                if self.is_plainly_zero(&excess)? {
                    return Ok(times_pi(turn));
                }
            }
        }
        Ok(angle)
    }

    pub fn direction(&mut self, angle: &Expr) -> Attempt<Direction> {
        // A root may be defined by the value of this very angle.
        if self.is_constant(angle) && !self.is_closed(angle) {
            let turns = self.div(angle, &PI.into())?;
            if let Some(simple) = self.nearest_simple(&turns)?.map(times_pi)
                && self.vanishes_by_root(&(angle - &simple))?
            {
                return self.direction(&simple);
            }
        }
        let (mut direction, mut rest, mut turn) =
            ([Expr::one(), Expr::ZERO], Expr::ZERO, Rat::ZERO);
        for (product, factor) in angle.terms() {
            let tangent = product.as_kernel().and_then(|it| self.argument(it, Primitive::Arctan));
            match (tangent.cloned(), u32::try_from(factor.numerator().unsigned_abs())) {
                _ if product.as_kernel() == Some(PI) => turn = factor.clone(),
                (Some(tangent), Ok(count)) if factor.is_int() && count <= HIGHEST_MULTIPLE => {
                    let square = self.mul(&tangent, &tangent)? + Expr::one();
                    let cos = self.power(&square, &-half())?;
                    let sin = self.mul(&cos, &tangent)?.scaled(&(factor / Rat::from(count)));
                    for _ in 0..count {
                        direction = self.rotated(&direction, &[cos.clone(), sin.clone()])?;
                    }
                }
                _ => rest.extend([(product.clone(), factor.clone())]),
            }
        }
        // Only square roots are worth splitting off.
        let is_split = rest.is_zero() || [4, 6].iter().any(|&of| (&turn * Rat::from(of)).is_int());
        if is_split
            && !turn.is_zero()
            && let Some(own) = self.algebraic_direction(&turn)?
        {
            (direction, turn) = (self.rotated(&direction, &own)?, Rat::ZERO);
        }
        if rest.is_zero() && turn.is_zero() {
            return Ok(direction);
        }
        let sign = if rest.leading_sign() == Sign::Negative { Rat::NEG_ONE } else { Rat::ONE };
        turn *= &sign;
        let quarters = (&turn / half()).floor();
        let reduced = rest.scaled(&sign) + times_pi(turn - half() * &quarters);
        let [cos, sin] = [Primitive::Cos, Primitive::Sin]
            .map(|primitive| self.intern(Kernel::Apply(primitive, reduced.clone())));
        let [mut cos, mut sin] = [Expr::from(cos?), Expr::from(sin?)];
        for _ in 0..u8::try_from(quarters & Int::from(3)).unwrap_or_default() {
            (cos, sin) = (-&sin, cos);
        }
        self.rotated(&direction, &[cos, sin.scaled(&sign)])
    }

    fn algebraic_direction(&mut self, turn: &Rat) -> Attempt<Option<Direction>> {
        let (Some(cos), Some(sin)) = (Terms::cosine(turn.clone())?, Terms::cosine(turn - half())?)
        else {
            return Ok(None);
        };
        Ok(Some([self.algebraic(&cos)?, self.algebraic(&sin)?]))
    }

    fn rotated(&mut self, [c, s]: &Direction, [d, t]: &Direction) -> Attempt<Direction> {
        Ok([&self.mul(c, d)? - &self.mul(s, t)?, self.mul(c, t)? + self.mul(s, d)?])
    }

    /// The product of two sines or cosines.
    pub fn product_to_sum(&mut self, first: KernelId, second: KernelId) -> Attempt<Expr> {
        // As cosines: `2 cos a cos b = cos(a + b) + cos(a - b)`.
        let [a, b] = [first, second].map(|kernel| match self.argument(kernel, Primitive::Sin) {
            Some(angle) => (angle.clone(), 1),
            None => (self.angle(kernel).expect("it is a cosine").clone(), 0),
        });
        let mut sum = Expr::ZERO;
        for (angle, quarters_back) in [(&a.0 - &b.0, a.1 - b.1), (a.0 + b.0, a.1 + b.1)] {
            let [cos, sin] = self.direction(&angle)?;
            sum = sum
                + match quarters_back {
                    0 => cos,
                    1 => sin,
                    2 => -&cos,
                    _ => -&sin,
                };
        }
        Ok(sum.scaled(&half()))
    }

    /// A sum of logarithms and a constant, as `factor · (Σ nᵢ log gᵢ - level)` with coprime integers `nᵢ`, has the sign
    /// of `factor · (Π gᵢ^nᵢ - exp level)`. That is the result. The kernels that are not chosen must be constant.
    pub fn combined_logarithms(
        &mut self,
        function: &Expr,
        is_chosen: impl Fn(&Field, KernelId) -> bool,
    ) -> Attempt<Option<Expr>> {
        let mut groups = function.grouped(|kernel| is_chosen(self, kernel));
        let constant = groups.remove(&Product::ONE).unwrap_or_default();
        let Some(first) = groups.values().next() else { return Ok(None) };
        let mut sum = Expr::ZERO;
        for (product, coefficient) in &groups {
            let logarithm = product.as_kernel().and_then(|it| self.argument(it, Primitive::Log));
            let Some(ratio) = logarithm.and(coefficient.ratio(first)) else { return Ok(None) };
            sum.extend([(product.clone(), ratio)]);
        }
        let (unit, sum) = sum.primitive();
        if !sum.has_small_coefficients() {
            return Ok(None);
        }
        let factor = first.scaled(&unit);
        let level = self.div(&-&constant, &factor)?;
        let combined = &self.exp(&sum)? - &self.exp(&level)?;
        Ok(match self.sign(&factor)? {
            Sign::Zero => None,
            Sign::Positive => Some(combined),
            Sign::Negative => Some(-&combined),
        })
    }
}

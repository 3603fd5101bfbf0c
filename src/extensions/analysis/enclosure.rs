//! Encloses expressions: in floats over any interval, and in rationals of any precision over a short one.

use std::ops::Bound::Included;
use std::ops::{Add, Mul};

use dashu_base::{Abs, UnsignedAbs};
use rustc_hash::FxHashMap;

use super::elementary::half;
use super::expression::{Expr, KernelId};
use super::field::{Field, Kernel, Root, UNDECIDED, X};
use super::tuning::{GUARD_BITS, PRECISIONS, SIMPLE_DENOMINATOR, SIMPLE_SLACK};
use crate::algebra::{Rat, Real, Sign, SignSet, simplest_between};
use crate::budget::spend;
use crate::numeric::{FloatInterval, Primitive, RationalInterval, Thin, elementary, power_of_two};
use crate::term::Attempt;

pub type Bounds = (Rat, Rat);

/// An interval arithmetic. A result holds the values at all members that are in the domain.
pub trait Interval: Clone + Add<Output = Self> + Mul<Output = Self> {
    /// At the precision of `self`.
    fn with_bounds(&self, bounds: Bounds) -> Self;
    fn bits(&self) -> usize;
    fn call(&self, primitive: Primitive) -> Attempt<Self>;
    fn whole_power(self, exponent: u32) -> Attempt<Self>;
    fn inverse(self) -> Attempt<Self>;
    fn of_constant(&self, field: &mut Field, kernel: KernelId) -> Attempt<Self>;
}

impl Interval for FloatInterval {
    fn with_bounds(&self, bounds: Bounds) -> FloatInterval {
        FloatInterval::around(&bounds)
    }

    fn bits(&self) -> usize {
        f64::MANTISSA_DIGITS as usize
    }

    fn call(&self, primitive: Primitive) -> Attempt<FloatInterval> {
        Ok(elementary::apply(primitive, *self)?)
    }

    fn whole_power(self, exponent: u32) -> Attempt<FloatInterval> {
        Ok(self.pow(exponent))
    }

    fn inverse(self) -> Attempt<FloatInterval> {
        Ok(FloatInterval::ONE / self)
    }

    fn of_constant(&self, field: &mut Field, kernel: KernelId) -> Attempt<FloatInterval> {
        if let Some(&known) = field.estimates.get(&kernel) {
            return Ok(known);
        }
        let value = match field.kernel(kernel) {
            // Any bounds will do, and floats could not narrow them.
            Kernel::Root(position) => FloatInterval::around(&field.roots[*position].bounds),
            _ => Evaluation::at(*self).fresh(field, kernel)?,
        };
        field.estimates.insert(kernel, value);
        Ok(value)
    }
}

impl Interval for RationalInterval {
    fn with_bounds(&self, bounds: Bounds) -> RationalInterval {
        RationalInterval::new(bounds, self.bits())
    }

    fn bits(&self) -> usize {
        self.precision() as usize
    }

    fn call(&self, primitive: Primitive) -> Attempt<RationalInterval> {
        self.apply(primitive)?.ok_or(UNDECIDED)
    }

    fn whole_power(self, exponent: u32) -> Attempt<RationalInterval> {
        self.pow(exponent).ok_or(UNDECIDED)
    }

    fn inverse(self) -> Attempt<RationalInterval> {
        if self.signs().contains(Sign::Zero) { Err(UNDECIDED) } else { Ok(self.integer(1) / self) }
    }

    fn of_constant(&self, field: &mut Field, kernel: KernelId) -> Attempt<RationalInterval> {
        Evaluation::at(self.clone()).fresh(field, kernel)
    }
}

/// The enclosures of expressions where the variable is in one interval.
pub struct Evaluation<T> {
    place: T,
    kernels: FxHashMap<KernelId, T>,
}

impl<T: Interval> Evaluation<T> {
    pub fn at(place: T) -> Evaluation<T> {
        Evaluation { place, kernels: FxHashMap::default() }
    }

    pub fn of(&mut self, field: &mut Field, function: &Expr) -> Attempt<T> {
        let mut sum = self.number(&Rat::ZERO);
        for (product, coefficient) in function.terms() {
            spend(20 + 20 * product.powers().len())?;
            // The exponentials are taken together, so that they do not overflow one by one.
            let (mut value, mut growth) = (self.number(coefficient), None);
            for (kernel, exponent) in product.powers() {
                match field.argument(*kernel, Primitive::Exp).cloned() {
                    Some(argument) => {
                        let own = self.of(field, &argument)? * self.number(exponent);
                        growth = growth.into_iter().chain([own]).reduce(Add::add);
                    }
                    None => value = value * self.power(field, *kernel, exponent)?,
                }
            }
            sum = sum
                + growth.map_or(Ok(value.clone()), |own| {
                    own.call(Primitive::Exp).map(|it| it * value)
                })?;
        }
        Ok(sum)
    }

    fn number(&self, number: &Rat) -> T {
        self.place.with_bounds((number.clone(), number.clone()))
    }

    fn power(&mut self, field: &mut Field, kernel: KernelId, exponent: &Rat) -> Attempt<T> {
        let base = match self.kernels.get(&kernel) {
            Some(known) => known.clone(),
            None if field.varies(kernel) => self.fresh(field, kernel)?,
            None => self.place.of_constant(field, kernel)?,
        };
        self.kernels.insert(kernel, base.clone());
        match u32::try_from(exponent.numerator().unsigned_abs()) {
            _ if !exponent.is_int() => {
                (base.call(Primitive::Log)? * self.number(exponent)).call(Primitive::Exp)
            }
            Ok(size) if *exponent < Rat::ZERO => base.whole_power(size)?.inverse(),
            Ok(size) => base.whole_power(size),
            Err(_) => Err(UNDECIDED),
        }
    }

    fn fresh(&mut self, field: &mut Field, kernel: KernelId) -> Attempt<T> {
        let bits = self.place.bits();
        match field.kernel(kernel).clone() {
            Kernel::Variable(_) => {
                debug_assert_eq!(kernel, X);
                Ok(self.place.clone())
            }
            Kernel::Algebraic(position) => {
                Ok(self.place.with_bounds(field.algebraics[position].bounds(bits)?))
            }
            Kernel::Root(position) => Ok(self.place.with_bounds(field.narrow(position, bits)?)),
            Kernel::Base(base) => self.of(field, &base),
            Kernel::Apply(primitive, argument) => self.of(field, &argument)?.call(primitive),
        }
    }
}

/// The sign of all members, if they have one.
pub fn common_sign(values: FloatInterval) -> Option<Sign> {
    let has = |&sign: &Sign| {
        FloatInterval::of_signs(sign.into()).is_some_and(|all| values.is_subset(all))
    };
    Sign::ALL.into_iter().find(has)
}

pub fn sole_sign(signs: SignSet) -> Option<Sign> {
    Sign::ALL.into_iter().find(|&sign| signs == sign.into())
}

/// `None` in place of a failure that is no limit.
pub fn optional<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(reason) if !reason.is_limit() => Ok(None),
        other => other.map(Some),
    }
}

impl Field {
    pub fn estimate(&mut self, constant: &Expr) -> Attempt<FloatInterval> {
        Evaluation::at(FloatInterval::ZERO).of(self, constant)
    }

    /// `None` if some step could not be enclosed at this precision.
    pub fn enclose(
        &mut self,
        function: &Expr,
        at: &Bounds,
        bits: usize,
    ) -> Attempt<Option<RationalInterval>> {
        optional(Evaluation::at(RationalInterval::new(at.clone(), bits)).of(self, function))
    }

    /// Bounds on a constant other than zero, with so many correct bits.
    pub fn bounds(&mut self, constant: &Expr, bits: usize) -> Attempt<Bounds> {
        if let Some(rational) = constant.as_rational() {
            return Ok((rational.clone(), rational));
        }
        for spare in PRECISIONS {
            let found = self.enclose(constant, &Bounds::default(), bits + spare / 4)?;
            if let Some(bounds) =
                found.map(|own| (own.low, own.high)).filter(|own| is_narrow(own, bits))
            {
                return Ok(bounds);
            }
        }
        Err(UNDECIDED)
    }

    /// A fraction with a small denominator that is in or very near a short interval. It is only a candidate.
    pub fn simple_rational(&self, near: FloatInterval) -> Attempt<Option<Rat>> {
        let slack = SIMPLE_SLACK * near.magnitude();
        let ends =
            [near.low() - slack, near.high() + slack].map(|end| Rat::try_from(end).map(Real::from));
        let ([Ok(low), Ok(high)], true) = (ends, slack > 0.0 && slack + near.width() < 1e-6) else {
            return Ok(None);
        };
        let simplest = simplest_between(Included(&low), Included(&high))?;
        Ok((*simplest.denominator() <= SIMPLE_DENOMINATOR.into()).then_some(simplest))
    }

    /// Narrows a root other than zero to so many bits: by bisection while floats tell the sign, and then by the
    /// interval Newton method.
    pub fn narrow(&mut self, position: usize, bits: usize) -> Attempt<Bounds> {
        while !is_narrow(&self.roots[position].bounds, bits) {
            let Root { function, sign_above, bounds: (low, high), .. } =
                self.roots[position].clone();
            let middle = (&low + &high) * half();
            let (centre, whole) = ((middle.clone(), middle.clone()), (low.clone(), high.clone()));
            let halved = |sign| match sign {
                Sign::Zero => centre.clone(),
                _ if sign == sign_above => (low.clone(), middle.clone()),
                _ => (middle.clone(), high.clone()),
            };
            let rough = Evaluation::at(FloatInterval::around(&centre)).of(self, &function)?;
            let mut narrower = common_sign(rough).map(halved);
            for spare in PRECISIONS {
                if narrower.is_some() {
                    break;
                }
                let (precision, slope) =
                    (bits + spare - PRECISIONS[0] + GUARD_BITS, self.derivative(&function, X)?);
                let Some(value) = self.enclose(&function, &centre, precision)? else { continue };
                let slopes = self.enclose(&slope, &whole, precision)?;
                let steps =
                    slopes.and_then(|own| own.inverse().ok()).map(|own| own * value.clone());
                let newton = steps.map(|own| value.with_bounds(centre.clone()) - own);
                narrower = newton
                    .map(|own| (own.low.max(low.clone()), own.high.min(high.clone())))
                    .filter(|own| &own.1 - &own.0 <= &high - &middle)
                    .or(sole_sign(value.signs()).map(halved));
            }
            self.roots[position].bounds = narrower.ok_or(UNDECIDED)?;
        }
        Ok(self.roots[position].bounds.clone())
    }
}

fn is_narrow((low, high): &Bounds, bits: usize) -> bool {
    high - low <= low.clone().abs() * power_of_two(-(bits as i64))
}

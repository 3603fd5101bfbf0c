//! Limits, and the sign of a function near the end of an interval, from the first terms of its expansion there.
//!
//! The variable is changed so that it tends to infinity. A *scale* is then a product of powers of the variable, of its
//! iterated logarithms, and of the exponentials of scales that are unbounded. Any two compare, as in a Hardy field.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::elementary::{half, times_pi};
use super::enclosure::{Evaluation, common_sign, optional};
use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, UNDECIDED, X};
use super::tuning::EXPANSION_LENGTHS;
use crate::algebra::{Rat, Sign};
use crate::numeric::{FloatInterval, Primitive};
use crate::term::Attempt;

/// The end of an interval, as it is seen from inside.
#[derive(Clone, Copy)]
pub struct End<'a> {
    /// `None` stands for infinity.
    pub point: Option<&'a Expr>,
    pub is_upper: bool,
}

pub enum Limit {
    Finite(Expr),
    Infinite(Sign),
}

/// A function is the sum of the `terms`, up to a bounded multiple of the `error`.
#[derive(Clone, Default)]
struct Series {
    /// Descending scales above the error, with constants that are not zero.
    terms: Vec<(Product, Expr)>,
    error: Option<Product>,
}

impl Series {
    fn exact(scale: Product, coefficient: Expr) -> Series {
        Series {
            terms: Vec::from_iter((!coefficient.is_zero()).then_some((scale, coefficient))),
            error: None,
        }
    }

    /// A scale of which it is a bounded multiple, unless it is zero.
    fn size(&self) -> Option<&Product> {
        self.terms.first().map(|term| &term.0).or(self.error.as_ref())
    }
}

struct Expansion<'a> {
    field: &'a mut Field,
    /// The most terms of a series.
    length: usize,
    known: FxHashMap<(KernelId, Rat), Series>,
}

impl Field {
    /// The sign that `function` has at all points of the interval that are near enough to `end`.
    pub fn sign_near(&mut self, function: &Expr, end: End) -> Attempt<Sign> {
        if let Some(point) = end.point {
            let near = self.estimate(point)?;
            let around = FloatInterval::between(near.low().next_down(), near.high().next_up());
            if around.width().is_finite()
                && let Some(sign) = common_sign(Evaluation::at(around).of(self, function)?)
            {
                return Ok(sign);
            } else if !self.is_known_zero(function, point)?
                && let Some(value) = optional(self.value_at(function, point))?
                && let sign @ (Sign::Negative | Sign::Positive) = self.sign(&value)?
            {
                return Ok(sign);
            }
        }
        self.expanded(function, end, |expansion, series| match series.terms.first() {
            Some((_, coefficient)) => expansion.field.sign(coefficient),
            None => series.error.is_none().then_some(Sign::Zero).ok_or(UNDECIDED),
        })
    }

    pub fn limit(&mut self, function: &Expr, end: End) -> Attempt<Limit> {
        if let Some(point) = end.point
            && let Some(value) = optional(self.value_at(function, point))?
        {
            return Ok(Limit::Finite(value));
        }
        self.expanded(function, end, |expansion, series| {
            let growth = series.size().map_or(Ok(Ordering::Less), |size| expansion.growth(size))?;
            match (growth, series.terms.first()) {
                (Ordering::Less, _) => Ok(Limit::Finite(Expr::ZERO)),
                (Ordering::Equal, Some((_, own))) => expansion.field.tidy(own).map(Limit::Finite),
                (Ordering::Greater, Some((_, own))) => {
                    expansion.field.sign(own).map(Limit::Infinite)
                }
                (_, None) => Err(UNDECIDED),
            }
        })
    }

    /// Whether `function` is seen to tend to infinity at one of the `ends`.
    pub fn rises_without_bound<'a>(
        &mut self,
        function: &Expr,
        ends: impl IntoIterator<Item = End<'a>>,
    ) -> Attempt<bool> {
        for end in ends {
            if let Some(Limit::Infinite(Sign::Positive)) = optional(self.limit(function, end))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What `read` makes of the shortest expansion that is enough for it.
    fn expanded<T>(
        &mut self,
        function: &Expr,
        End { point, is_upper }: End,
        read: impl Fn(&mut Expansion, &Series) -> Attempt<T>,
    ) -> Attempt<T> {
        let outward = if is_upper { Rat::ONE } else { Rat::NEG_ONE };
        let variable = match point {
            Some(point) => point - &Expr::term(outward, Product::power(X, Rat::NEG_ONE)),
            None => Expr::from(X).scaled(&outward),
        };
        let function = self.substitute(function, &[(X, variable)])?;
        for length in EXPANSION_LENGTHS {
            let mut expansion = Expansion { field: self, length, known: FxHashMap::default() };
            let series = expansion.of(&function);
            if let Some(result) = optional(series.and_then(|series| read(&mut expansion, &series)))?
            {
                return Ok(result);
            }
        }
        Err(UNDECIDED)
    }
}

impl Expansion<'_> {
    /// How a scale compares with 1.
    fn growth(&mut self, scale: &Product) -> Attempt<Ordering> {
        if !scale.powers().iter().any(|power| self.field.is_exp(power.0)) {
            // A logarithm is newer than its argument, and grows more slowly than any power of that.
            return Ok(scale
                .powers()
                .first()
                .map_or(Ordering::Equal, |power| power.1.cmp(&Rat::ZERO)));
        }
        let logarithm = self.field.log_of_product(scale)?;
        let terms = logarithm.grouped(|kernel| self.field.varies(kernel));
        let series = self.collected(terms.into_iter().collect(), [])?;
        let (_, leading) = series.terms.first().ok_or(UNDECIDED)?;
        Ok(self.field.sign(leading)?.cmp(&Sign::Zero))
    }

    fn collected(
        &mut self,
        terms: Vec<(Product, Expr)>,
        errors: impl IntoIterator<Item = Product>,
    ) -> Attempt<Series> {
        let (mut sums, mut series) =
            (std::collections::BTreeMap::<Product, Expr>::new(), Series::default());
        for own in errors {
            if series
                .error
                .as_ref()
                .map_or(Ok(Ordering::Greater), |it| self.growth(&own.over(it)))?
                .is_gt()
            {
                series.error = Some(own);
            }
        }
        for (scale, coefficient) in terms {
            let sum = sums.entry(scale).or_default();
            *sum = std::mem::take(sum) + coefficient;
        }
        for (scale, coefficient) in sums {
            let order = series
                .error
                .as_ref()
                .map_or(Ok(Ordering::Greater), |it| self.growth(&scale.over(it)))?;
            if order.is_le() || self.field.sign(&coefficient)? == Sign::Zero {
                continue;
            }
            let mut position = series.terms.len();
            while position > 0 && self.growth(&scale.over(&series.terms[position - 1].0))?.is_gt() {
                position -= 1;
            }
            series.terms.insert(position, (scale, coefficient));
            if series.terms.len() > self.length {
                series.error = series.terms.pop().map(|term| term.0);
            }
        }
        Ok(series)
    }

    fn sum(&mut self, parts: impl IntoIterator<Item = Series>) -> Attempt<Series> {
        let (terms, errors): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|part| (part.terms, part.error)).unzip();
        self.collected(terms.concat(), errors.into_iter().flatten())
    }

    fn mul(&mut self, a: &Series, b: &Series) -> Attempt<Series> {
        let mut terms = Vec::new();
        for ((left, first), (right, second)) in itertools::iproduct!(&a.terms, &b.terms) {
            terms.push((left.times(right), self.field.mul(first, second)?));
        }
        let error =
            |(own, other): (&Series, &Series)| Some(own.error.as_ref()?.times(other.size()?));
        self.collected(terms, [(a, b), (b, a)].into_iter().filter_map(error))
    }

    fn of(&mut self, function: &Expr) -> Attempt<Series> {
        let mut parts = Vec::new();
        for (product, coefficient) in function.grouped(|kernel| self.field.varies(kernel)) {
            let (growing, others) = product.split(|kernel, _| self.field.is_exp(kernel));
            let argument = self.field.log_of_product(&growing)?;
            let (argument, constant) =
                (self.of(&argument)?, Series::exact(Product::ONE, coefficient));
            let mut part = self.exp(argument).and_then(|own| self.mul(&own, &constant))?;
            for power in others.powers() {
                let factor = self.of_power(power)?;
                part = self.mul(&part, &factor)?;
            }
            parts.push(part);
        }
        self.sum(parts)
    }

    fn of_power(&mut self, power @ (kernel, exponent): &(KernelId, Rat)) -> Attempt<Series> {
        if let Some(known) = self.known.get(power) {
            return Ok(known.clone());
        }
        let base = match self.field.kernel(*kernel).clone() {
            Kernel::Base(base) => self.of(&base)?,
            Kernel::Apply(primitive, argument) => {
                let argument = self.of(&argument)?;
                match primitive {
                    Primitive::Log => self.log(argument)?,
                    Primitive::Arctan => self.arctan(argument)?,
                    _ => self.wave(primitive, argument)?,
                }
            }
            _ => Series::exact(Product::power(X, Rat::ONE), Expr::one()),
        };
        let series = if exponent.is_one() { base } else { self.power(base, exponent)? };
        self.known.insert(power.clone(), series.clone());
        Ok(series)
    }

    /// Taylor's theorem, for the analytic function with these coefficients, of something that tends to zero.
    fn composed(
        &mut self,
        small: &Series,
        coefficients: impl Iterator<Item = Rat>,
    ) -> Attempt<Series> {
        let (mut power, mut parts) = (Series::exact(Product::ONE, Expr::one()), Vec::new());
        for coefficient in coefficients.take(self.length + 1) {
            parts.push(self.mul(&power, &Series::exact(Product::ONE, coefficient.into()))?);
            power = self.mul(&power, small)?;
        }
        parts.push(Series { terms: Vec::new(), error: power.size().cloned() });
        self.sum(parts)
    }

    /// The scale and the coefficient of the first term, and `ε` such that the whole is `1 + ε` times that term.
    fn relative(&mut self, mut series: Series) -> Attempt<(Product, Expr, Series)> {
        let (scale, coefficient) =
            (!series.terms.is_empty()).then(|| series.terms.remove(0)).ok_or(UNDECIDED)?;
        let inverse = Series::exact(
            Product::ONE.over(&scale),
            self.field.power(&coefficient, &Rat::NEG_ONE)?,
        );
        Ok((scale, coefficient, self.mul(&series, &inverse)?))
    }

    /// The unbounded terms, the constant one, and the rest, which tends to zero. `None` if the error does not.
    fn by_growth(&mut self, series: Series) -> Attempt<Option<(Expr, Expr, Series)>> {
        if series.error.as_ref().map_or(Ok(Ordering::Less), |error| self.growth(error))?.is_ge() {
            return Ok(None);
        }
        let (mut large, mut constant) = (Expr::ZERO, Expr::ZERO);
        let mut small = Series { terms: Vec::new(), error: series.error };
        for (scale, coefficient) in series.terms {
            match self.growth(&scale)? {
                Ordering::Greater => large = large + self.field.mul(&coefficient, &scale.into())?,
                Ordering::Equal => constant = coefficient,
                Ordering::Less => small.terms.push((scale, coefficient)),
            }
        }
        Ok(Some((large, constant, small)))
    }

    fn power(&mut self, base: Series, exponent: &Rat) -> Attempt<Series> {
        let (scale, coefficient, small) = self.relative(base)?;
        let binomials = products(|count| (exponent - Rat::from(count - 1)) / Rat::from(count));
        let rest = self.composed(&small, binomials)?;
        let first =
            Series::exact(scale.raised(exponent), self.field.power(&coefficient, exponent)?);
        self.mul(&first, &rest)
    }

    fn exp(&mut self, argument: Series) -> Attempt<Series> {
        let (large, constant, small) = self.by_growth(argument)?.ok_or(UNDECIDED)?;
        let rest = self.composed(&small, products(|count| Rat::ONE / Rat::from(count)))?;
        let first =
            self.field.exp(&(large + constant))?.grouped(|kernel| self.field.varies(kernel));
        self.mul(&Series { terms: first.into_iter().collect(), error: None }, &rest)
    }

    fn log(&mut self, argument: Series) -> Attempt<Series> {
        let (scale, coefficient, small) = self.relative(argument)?;
        let harmonic = (1..).map(|count: i64| Rat::from(count % 2 * 2 - 1) / Rat::from(count));
        let rest = self.composed(&small, [Rat::ZERO].into_iter().chain(harmonic))?;
        let first = self.field.log_of_product(&scale)? + self.field.log(&coefficient)?;
        let first = first.grouped(|kernel| self.field.varies(kernel));
        self.sum([Series { terms: first.into_iter().collect(), error: None }, rest])
    }

    /// A sine or a cosine. Of an argument that has no limit, it is only known to be bounded.
    fn wave(&mut self, primitive: Primitive, argument: Series) -> Attempt<Series> {
        let Some((_, constant, small)) =
            self.by_growth(argument)?.filter(|parts| parts.0.is_zero())
        else {
            return Ok(Series { terms: Vec::new(), error: Some(Product::ONE) });
        };
        let [cos, sin] = self.field.direction(&constant)?;
        let derivatives = if primitive == Primitive::Sin { [sin, cos] } else { [cos, -&sin] };
        let mut parts = Vec::new();
        for (derivative, signs) in derivatives.into_iter().zip([[1, 0, -1, 0], [0, 1, 0, -1]]) {
            let factorials =
                products(|count| Rat::ONE / Rat::from(count)).zip(signs.into_iter().cycle());
            let own = self.composed(&small, factorials.map(|(own, sign)| own * Rat::from(sign)))?;
            parts.push(self.mul(&own, &Series::exact(Product::ONE, derivative))?);
        }
        self.sum(parts)
    }

    /// By `arctan u = ±π/2 + arctan(-1/u)`, or by `arctan(c + ε) = arctan c + arctan(ε/(1 + c (c + ε)))`.
    fn arctan(&mut self, argument: Series) -> Attempt<Series> {
        let number = |constant: Expr| Series::exact(Product::ONE, constant);
        let (angle, above, below) = match argument.terms.first() {
            Some((scale, leading)) if self.growth(scale)?.is_gt() => {
                let is_rising = self.field.sign(leading)? == Sign::Positive;
                (
                    times_pi(if is_rising { half() } else { -half() }),
                    number(-&Expr::one()),
                    argument,
                )
            }
            _ => {
                let (_, constant, small) = self.by_growth(argument.clone())?.ok_or(UNDECIDED)?;
                let product = self.mul(&argument, &number(constant.clone()))?;
                (self.field.arctan(&constant)?, small, self.sum([product, number(Expr::one())])?)
            }
        };
        let small =
            self.power(below, &Rat::NEG_ONE).and_then(|inverse| self.mul(&above, &inverse))?;
        let odd =
            (0..).map(|count: usize| Rat::from([0, 1, 0, -1][count % 4]) / Rat::from(count.max(1)));
        let rest = self.composed(&small, odd)?;
        self.sum([number(angle), rest])
    }
}

/// 1, and then the product of the first so many factors, which count from 1.
fn products(factor: impl Fn(usize) -> Rat) -> impl Iterator<Item = Rat> {
    (1..).scan(Rat::ONE, move |product, count| {
        let next = &*product * factor(count);
        Some(std::mem::replace(product, next))
    })
}

//! Intervals of floats with open and closed ends, rounded outward only where a result is inexact.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_base::Approximation;

use super::error_free::{TINY, product_error, sum_error};
use crate::algebra::{Int, Rat, Sign, SignSet};

/// One end of a range. Arithmetic on ends rounds down, so it computes lower ends.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct End {
    value: f64,
    open: bool,
}

impl End {
    const UNBOUNDED: End = End::open(f64::NEG_INFINITY);

    const fn open(value: f64) -> End {
        End { value, open: true }
    }

    const fn closed(value: f64) -> End {
        End { value, open: false }
    }

    /// A lower end for `nearest + error`, where `error` is under one ulp, and NaN if unknown.
    #[inline]
    fn rounded(nearest: f64, error: f64, open: bool) -> End {
        if error.is_nan() {
            return End::open(nearest.next_down());
        }
        // Without a branch, which no processor could predict. An inexact result is neither zero nor infinite.
        let bits = nearest.to_bits() as i64;
        let step = i64::from(error < 0.0) * (bits >> 63 | 1);
        End { value: f64::from_bits((bits - step) as u64), open: open | (error != 0.0) }
    }

    /// A lower end for a product or quotient that is not zero, but may have underflowed.
    fn underflowed(nearest: f64) -> End {
        let floor = if nearest.is_sign_positive() { 0.0 } else { f64::NEG_INFINITY };
        End::open(nearest.next_down().max(floor))
    }

    fn is_closed_zero(self) -> bool {
        self == End::closed(0.0)
    }

    #[inline]
    fn mirrored(self) -> End {
        End { value: -self.value, ..self }
    }

    #[inline]
    fn weaker(self, other: End) -> End {
        if self < other { self } else { other }
    }

    #[inline]
    fn stronger(self, other: End) -> End {
        if self < other { other } else { self }
    }

    #[inline]
    fn plus(self, other: End) -> End {
        let error = sum_error(self.value, other.value);
        End::rounded(self.value + other.value, error, self.open || other.open)
    }

    #[inline]
    fn times(self, other: End) -> End {
        if self.value == 0.0 || other.value == 0.0 {
            return End { value: 0.0, open: !self.is_closed_zero() && !other.is_closed_zero() };
        }
        let product = self.value * other.value;
        if product.abs() < TINY {
            return End::underflowed(product);
        }
        End::rounded(product, product_error(self.value, other.value), self.open || other.open)
    }

    /// The lower end of the quotients by a positive range.
    fn over(self, divisors: FloatInterval) -> End {
        let divisor = if self.value > 0.0 { divisors.high } else { divisors.low };
        if self.value == 0.0 {
            return self;
        }
        if divisor.value == 0.0 {
            return End::UNBOUNDED;
        }
        let quotient = self.value / divisor.value;
        if quotient.abs() < TINY || self.value.abs() < TINY {
            return End::underflowed(quotient);
        }
        // The first difference is exact, by Sterbenz's lemma, so the second has the right sign.
        let remainder =
            (self.value - quotient * divisor.value) - product_error(quotient, divisor.value);
        End::rounded(quotient, remainder, self.open || divisor.open)
    }

    /// An end for the root of this non-negative one, moved down (`outward` is -1) or up (1).
    fn root(self, exponent: u32, outward: f64) -> End {
        if self.value == 0.0 || self.value.is_infinite() {
            return self;
        }
        if exponent == 2 && (TINY..1.0 / TINY).contains(&self.value) {
            // The first difference is exact, by Sterbenz's lemma.
            let root = self.value.sqrt();
            let excess = (root * root - self.value) + product_error(root, root);
            let end = End::rounded(-outward * root, outward * excess, self.open);
            return End { value: -outward * end.value, ..end };
        }
        let mut root = match exponent {
            2 => self.value.sqrt(),
            _ => self.value.powf(1.0 / f64::from(exponent)),
        };
        for step in [1e-15, 1e-13, 1e-9, 1e-3] {
            let power = FloatInterval::point(root).pow(exponent);
            if power == FloatInterval::point(self.value) {
                return End { value: root, ..self };
            }
            if if outward < 0.0 { power.high() < self.value } else { power.low() > self.value } {
                return End::open(root);
            }
            root *= 1.0 + outward * step;
        }
        End::open(if outward < 0.0 { 0.0 } else { f64::INFINITY })
    }
}

/// An interval that is not empty, possibly with zero taken out. It subsumes a set of signs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FloatInterval {
    low: End,
    high: End,
    has_zero: bool,
}

impl FloatInterval {
    pub const ALL: FloatInterval =
        FloatInterval { low: End::UNBOUNDED, high: End::open(f64::INFINITY), has_zero: true };
    pub const ZERO: FloatInterval = FloatInterval::point(0.0);
    pub const ONE: FloatInterval = FloatInterval::point(1.0);
    const NONNEGATIVE: FloatInterval =
        FloatInterval { low: End::closed(0.0), ..FloatInterval::ALL };
    pub const POSITIVE: FloatInterval =
        FloatInterval { low: End::open(0.0), has_zero: false, ..FloatInterval::ALL };

    pub const fn point(value: f64) -> FloatInterval {
        FloatInterval { low: End::closed(value), high: End::closed(value), has_zero: value == 0.0 }
    }

    #[inline]
    fn new(mut low: End, mut high: End, zero_allowed: bool) -> FloatInterval {
        if low.value != 0.0 && high.value != 0.0 {
            let has_zero = zero_allowed & (low.value < 0.0) & (high.value > 0.0);
            return FloatInterval { low, high, has_zero };
        }
        low.open |= !zero_allowed && low.value == 0.0;
        high.open |= !zero_allowed && high.value == 0.0;
        let spans_zero = low <= End::closed(0.0) && high.mirrored() <= End::closed(0.0);
        FloatInterval { low, high, has_zero: zero_allowed && spans_zero }
    }

    /// The closed interval between two finite ends.
    pub fn between(low: f64, high: f64) -> FloatInterval {
        FloatInterval::new(End::closed(low), End::closed(high), true)
    }

    pub fn of_int(value: &Int) -> FloatInterval {
        match value.to_f64() {
            Approximation::Exact(value) => FloatInterval::point(value),
            Approximation::Inexact(near, _) => {
                FloatInterval::new(End::open(near.next_down()), End::open(near.next_up()), false)
            }
        }
    }

    /// Holds the numbers between two rationals.
    pub fn around((low, high): &(Rat, Rat)) -> FloatInterval {
        let [low, high] = [low.clone(), -high].map(|end| match end.to_f64() {
            Approximation::Exact(value) => End::closed(value),
            Approximation::Inexact(near, _) => End::open(near.next_down()),
        });
        FloatInterval::new(low, high.mirrored(), true)
    }

    /// The numbers with one of these signs; `None` for the empty set.
    pub fn of_signs(signs: SignSet) -> Option<FloatInterval> {
        let has_zero = signs.contains(Sign::Zero);
        let end = |sign| {
            if signs.contains(sign) { End::UNBOUNDED } else { End { value: 0.0, open: !has_zero } }
        };
        let (low, high) = (end(Sign::Negative), end(Sign::Positive).mirrored());
        signs.iter().next().map(|_| FloatInterval { low, high, has_zero })
    }

    #[inline]
    pub fn low(self) -> f64 {
        self.low.value
    }

    #[inline]
    pub fn high(self) -> f64 {
        self.high.value
    }

    #[inline]
    pub fn width(self) -> f64 {
        self.high() - self.low()
    }

    /// The middle, if the range is bounded; else its finite end, or zero.
    #[inline]
    pub fn centre(self) -> f64 {
        let choices = [self.low().midpoint(self.high()), self.low(), self.high()];
        choices.into_iter().find(|centre| centre.is_finite()).unwrap_or(0.0)
    }

    pub fn magnitude(self) -> f64 {
        self.high().max(-self.low())
    }

    /// Its centre, and a bound on the distance of a member from that.
    #[inline]
    pub fn as_ball(self) -> (f64, f64) {
        let centre = self.centre();
        (centre, (self.high() - centre).max(centre - self.low()) * (1.0 + 2.0 * f64::EPSILON))
    }

    /// Holds all that is within `radius` of a member. A radius that is no finite number bounds nothing.
    pub fn widened(self, radius: f64) -> FloatInterval {
        match radius.is_finite() {
            true => self + FloatInterval::between(-radius, radius),
            false => FloatInterval::ALL,
        }
    }

    /// Its ends, rounded outward to multiples of `grid`, which is a power of two. Each has the signs of a member minus it.
    pub fn ends_on(self, grid: f64) -> [(f64, SignSet); 2] {
        let below = |end: f64| {
            let rounded = (end / grid).floor() * grid;
            // The quotient may have underflowed to zero.
            if rounded > end { rounded - grid } else { rounded }
        };
        [(below(self.low()), SignSet::NONNEGATIVE), (-below(-self.high()), SignSet::NONPOSITIVE)]
    }

    pub fn without_hole(self) -> FloatInterval {
        FloatInterval::new(self.low, self.high, true)
    }

    pub fn abs(self) -> FloatInterval {
        hull_of([self, -self].map(|side| side.intersect(FloatInterval::NONNEGATIVE)))
            .expect("a range is not empty")
    }

    pub fn is_subset(self, other: FloatInterval) -> bool {
        self.low >= other.low
            && self.high.mirrored() >= other.high.mirrored()
            && (other.has_zero || !self.has_zero)
    }

    /// Whether this subset of `wider` is so much smaller that its consequences are worth drawing.
    pub fn improves_on(self, wider: FloatInterval) -> bool {
        let moved = |new: End, old: End| {
            let scale = wider.width().min(new.value.abs().max(old.value.abs()));
            new != old && (new.value == old.value || (new.value - old.value).abs() >= 0.05 * scale)
        };
        self.has_zero != wider.has_zero
            || moved(self.low, wider.low)
            || moved(self.high, wider.high)
    }

    #[inline]
    pub fn intersect(self, other: FloatInterval) -> Option<FloatInterval> {
        let low = self.low.stronger(other.low);
        let high = self.high.mirrored().stronger(other.high.mirrored()).mirrored();
        let common = FloatInterval::new(low, high, self.has_zero && other.has_zero);
        let is_point = low.value == high.value && !common.low.open && !common.high.open;
        (low.value < high.value || is_point).then_some(common)
    }

    pub fn hull(self, other: FloatInterval) -> FloatInterval {
        let high = self.high.mirrored().weaker(other.high.mirrored()).mirrored();
        FloatInterval::new(self.low.weaker(other.low), high, self.has_zero || other.has_zero)
    }

    pub fn at_most(self, limit: f64) -> Option<FloatInterval> {
        let high = End { value: limit, open: limit.is_infinite() };
        self.intersect(FloatInterval::new(End::UNBOUNDED, high, true))
    }

    /// The part below a finite point, and the rest.
    pub fn split(self, at: f64) -> [Option<FloatInterval>; 2] {
        let below = FloatInterval::new(End::UNBOUNDED, End::open(at), true);
        let above = FloatInterval::new(End::closed(at), FloatInterval::ALL.high, true);
        [self.intersect(below), self.intersect(above)]
    }

    pub fn pow(self, exponent: u32) -> FloatInterval {
        if exponent <= 1 {
            return if exponent == 0 { FloatInterval::ONE } else { self };
        }
        let power = |base: FloatInterval| {
            (0..exponent.ilog2()).rev().fold(base, |power, bit| match exponent >> bit & 1 {
                0 => power * power,
                _ => power * power * base,
            })
        };
        if self.low() >= 0.0 {
            return power(self);
        }
        let right = self.intersect(FloatInterval::NONNEGATIVE).map(power);
        let left = (-self).intersect(FloatInterval::POSITIVE).map(power);
        let left = left.map(|left| if exponent % 2 == 1 { -left } else { left });
        hull_of([left, right]).expect("a range is not empty")
    }

    /// The roots of its members that are not negative, or all numbers if it has none.
    pub fn root(self, degree: u32) -> FloatInterval {
        self.roots(degree).unwrap_or(FloatInterval::ALL)
    }

    fn roots(self, degree: u32) -> Option<FloatInterval> {
        let FloatInterval { low, high, has_zero } = self.intersect(FloatInterval::NONNEGATIVE)?;
        Some(FloatInterval::new(low.root(degree, -1.0), high.root(degree, 1.0), has_zero))
    }

    /// The members of this range whose power can lie in `powers`.
    pub fn with_power_in(self, exponent: u32, powers: FloatInterval) -> Option<FloatInterval> {
        if exponent == 1 {
            return self.intersect(powers);
        }
        let right = powers.roots(exponent);
        let left = if exponent % 2 == 1 { (-powers).roots(exponent) } else { right };
        hull_of([left.map(Neg::neg), right].map(|roots| self.intersect(roots?)))
    }

    /// The members of this range whose product with a member of `factors` can lie in `products`.
    pub fn with_product_in(
        self,
        factors: FloatInterval,
        products: FloatInterval,
    ) -> Option<FloatInterval> {
        if factors.has_zero && products.has_zero {
            return Some(self);
        }
        if factors.low() > 0.0 || factors.high() < 0.0 {
            return self.intersect(products / factors);
        }
        hull_of([(products, factors), (-products, -factors)].map(|(products, factors)| {
            self.intersect(products.over(factors.intersect(FloatInterval::POSITIVE)?))
        }))
    }

    /// The quotients by a positive range.
    fn over(self, divisors: FloatInterval) -> FloatInterval {
        let high = self.high.mirrored().over(divisors).mirrored();
        FloatInterval::new(self.low.over(divisors), high, self.has_zero)
    }

    /// The lower end of the products with a range that has no negative member.
    #[inline]
    fn lowest_multiple(self, factors: FloatInterval) -> End {
        self.low.times(if self.low() >= 0.0 { factors.low } else { factors.high })
    }
}

fn hull_of(parts: [Option<FloatInterval>; 2]) -> Option<FloatInterval> {
    parts.into_iter().flatten().reduce(FloatInterval::hull)
}

impl Neg for FloatInterval {
    type Output = FloatInterval;
    #[inline]
    fn neg(self) -> FloatInterval {
        FloatInterval { low: self.high.mirrored(), high: self.low.mirrored(), ..self }
    }
}

impl Add for FloatInterval {
    type Output = FloatInterval;
    fn add(self, other: FloatInterval) -> FloatInterval {
        // These cases keep a hole at zero.
        if self == FloatInterval::ZERO || other == FloatInterval::ZERO {
            return if self == FloatInterval::ZERO { other } else { self };
        }
        let high = self.high.mirrored().plus(other.high.mirrored()).mirrored();
        FloatInterval::new(self.low.plus(other.low), high, true)
    }
}

impl Sum for FloatInterval {
    fn sum<I: Iterator<Item = FloatInterval>>(ranges: I) -> FloatInterval {
        ranges.fold(FloatInterval::ZERO, Add::add)
    }
}

/// Holds the quotients by the divisors other than zero.
impl Div for FloatInterval {
    type Output = FloatInterval;
    fn div(self, divisors: FloatInterval) -> FloatInterval {
        if divisors.low() > 0.0 {
            self.over(divisors)
        } else if divisors.high() < 0.0 {
            (-self).over(-divisors)
        } else {
            FloatInterval::ALL.with_product_in(divisors, self).unwrap_or(FloatInterval::ALL)
        }
    }
}

impl Sub for FloatInterval {
    type Output = FloatInterval;
    fn sub(self, other: FloatInterval) -> FloatInterval {
        self + -other
    }
}

impl Mul for FloatInterval {
    type Output = FloatInterval;
    fn mul(self, other: FloatInterval) -> FloatInterval {
        if self == FloatInterval::ONE || other == FloatInterval::ONE {
            return if self == FloatInterval::ONE { other } else { self };
        }
        let has_one_sign = |range: FloatInterval| range.low() >= 0.0 || range.high() <= 0.0;
        let (a, b) = if has_one_sign(other) { (self, other) } else { (other, self) };
        let (low, negated_high) = if has_one_sign(b) {
            let (a, b) = if b.low() >= 0.0 { (a, b) } else { (-a, -b) };
            (a.lowest_multiple(b), (-a).lowest_multiple(b))
        } else {
            let lowest = |a: FloatInterval| a.low.times(b.high).weaker(a.high.times(b.low));
            (lowest(a), lowest(-a))
        };
        FloatInterval::new(low, negated_high.mirrored(), self.has_zero || other.has_zero)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn exact(value: f64) -> Rat {
        Rat::try_from(value).unwrap()
    }

    fn holds(range: FloatInterval, value: &Rat) -> bool {
        let above = |end: End, value: &Rat| {
            end == End::UNBOUNDED
                || *value > exact(end.value)
                || (!end.open && *value == exact(end.value))
        };
        above(range.low, value)
            && above(range.high.mirrored(), &-value)
            && (range.has_zero || !value.is_zero())
    }

    /// A range and one of its members, with a taste for the ends and for extreme sizes.
    fn sample(rng: &mut Rng) -> (FloatInterval, Rat) {
        let sizes = [0.0, 0.0, 1.0, 2.0, 3.0, 0.1, 1.0 / 3.0, 5e-324, 1e-160, 1e160, f64::MAX];
        let mut values = [(); 3].map(|()| rng.choice(sizes).unwrap() * [1.0, -1.0][rng.usize(..2)]);
        values.sort_by(f64::total_cmp);
        let [low, member, high] = values;
        let mut end = |value: f64, member: f64| match rng.u8(..5) {
            0 => End::UNBOUNDED,
            1 => End::closed(member),
            _ => End { value, open: value != member && rng.bool() },
        };
        let (low, high) = (end(low, member), end(-high, -member).mirrored());
        (FloatInterval::new(low, high, member == 0.0 || rng.bool()), exact(member))
    }

    #[test]
    fn operations_enclose_the_exact_results() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..10_000 {
            let ((a, x), (b, y), (c, _)) = (sample(&mut rng), sample(&mut rng), sample(&mut rng));
            let exponent = rng.u32(1..6);
            let power = (0..exponent).fold(Rat::ONE, |power, _| power * &x);
            let keeps_x =
                |range: Option<FloatInterval>| range.is_some_and(|range| holds(range, &x));
            assert!(holds(a + b, &(&x + &y)), "{a:?} + {b:?}");
            assert!(holds(a * b, &(&x * &y)), "{a:?} * {b:?}");
            assert!(holds(a.pow(exponent), &power), "{a:?} ^ {exponent}");
            for products in [a * b, c].into_iter().filter(|&range| holds(range, &(&x * &y))) {
                assert!(
                    keeps_x(FloatInterval::ALL.with_product_in(b, products)),
                    "{products:?} / {b:?}"
                );
            }
            for powers in [a.pow(exponent), c].into_iter().filter(|&range| holds(range, &power)) {
                assert!(keeps_x(FloatInterval::ALL.with_power_in(exponent, powers)), "{powers:?}");
            }
        }
    }

    #[test]
    fn small_integers_stay_exact() {
        let [two, three, six] = [2.0, 3.0, 6.0].map(FloatInterval::point);
        assert_eq!(two * three, six);
        assert_eq!(FloatInterval::ALL.with_product_in(three, six), Some(two));
        assert_eq!(FloatInterval::POSITIVE.with_power_in(2, six + three), Some(three));
    }
}

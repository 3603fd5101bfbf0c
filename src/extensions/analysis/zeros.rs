//! Isolates the zeros of a function that is analytic in a span.
//!
//! Enclosures show where it has no zero or is monotone. Elsewhere Rolle's theorem separates its zeros by those of a
//! derivative, which is chosen to be simpler (Strzeboński; McCallum and Weispfenning).

use itertools::Itertools;

use super::elementary::half;
use super::enclosure::{Evaluation, common_sign, optional};
use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, PI, Root, UNDECIDED, X};
use super::span::{Span, closed};
use super::tuning::{
    DEEPEST_DERIVATIVE, FARTHEST_CUT, GUESSING_BITS, MOST_BRACKETING_STEPS, MOST_DOUBTFUL,
    MOST_HALVINGS,
};
use crate::algebra::{Rat, Sign};
use crate::numeric::{FloatInterval, Primitive};
use crate::term::{Attempt, Reason};

/// What enclosures say of a function on a closed interval.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    NoZero,
    Monotone,
    Doubtful,
}

impl Field {
    /// Ascending zeros of `function` in `span`, between which its sign stays the same. That sign may be zero.
    pub fn zeros(&mut self, function: &Expr, span: &Span) -> Attempt<Vec<Expr>> {
        self.zeros_at_depth(function, span, 0)
    }

    fn zeros_at_depth(&mut self, function: &Expr, span: &Span, depth: usize) -> Attempt<Vec<Expr>> {
        let (places, mut zeros) = (self.hull(span)?.0, Vec::new());
        if common_sign(Evaluation::at(places).of(self, function)?).is_some() {
            return Ok(zeros);
        } else if depth > DEEPEST_DERIVATIVE {
            return Err(UNDECIDED);
        }
        for factor in self.factors(function)? {
            for zero in self.zeros_of_factor(&factor, span, depth + 1)? {
                let position = self.insert(&mut zeros, zero)?;
                self.vanishing.insert((factor.clone(), zeros[position].clone()));
            }
        }
        Ok(zeros)
    }

    /// `None` if `function` is zero everywhere.
    fn isolated_zeros(
        &mut self,
        function: &Expr,
        span: &Span,
        depth: usize,
    ) -> Attempt<Option<Vec<Expr>>> {
        let zeros = self.zeros_at_depth(function, span, depth)?;
        let sample = self.sample(&span.gaps(&zeros)[0])?.into();
        Ok((self.sign_at(function, &sample)? != Sign::Zero).then_some(zeros))
    }

    /// In any order, and perhaps repeated.
    fn zeros_of_factor(&mut self, factor: &Expr, span: &Span, depth: usize) -> Attempt<Vec<Expr>> {
        let mut zeros = Vec::new();
        if let Some(zero) = self.linear_zero(factor)? {
            zeros.extend(self.is_inside(&zero, span)?.then_some(zero));
        } else if let Some(equations) = self.simpler_equations(factor, span)? {
            for equation in equations {
                zeros.extend(self.zeros_at_depth(&equation, span, depth)?);
            }
        } else if let Some([a, b, norm]) = self.rationalised(factor)? {
            let Some(candidates) = self.isolated_zeros(&norm, span, depth)? else {
                return self.isolate(factor, span, depth);
            };
            for zero in candidates {
                let is_own = self.sign_at(&a, &zero)? == -self.sign_at(&b, &zero)?;
                zeros.extend(is_own.then_some(zero));
            }
        } else if let Some(angle) = self.sum_of_angles(factor) {
            let sine = self.apply(Primitive::Sin, &angle)?;
            for zero in self.zeros_at_depth(&sine, span, depth)? {
                // The angle is a whole multiple of π there.
                let values = Evaluation::at(self.estimate(&zero)?).of(self, &angle)?;
                if values.magnitude() < 3.0 {
                    zeros.push(zero);
                } else if common_sign(values).is_none() {
                    return Err(UNDECIDED);
                }
            }
        } else {
            zeros = self.isolate(factor, span, depth)?;
        }
        Ok(zeros)
    }

    fn isolate(&mut self, factor: &Expr, span: &Span, depth: usize) -> Attempt<Vec<Expr>> {
        let (slope, mut zeros) = (self.derivative(factor, X)?, Vec::new());
        let inner = self.hull(span)?.1;
        for (ends, shape) in self.shapes(factor, &slope, span)? {
            let cut = |at: usize| {
                let is_inside = inner[0] < ends[at] && ends[at] < inner[1];
                Rat::try_from(ends[at]).ok().filter(|_| is_inside).map(Expr::from)
            };
            let mut points = Vec::from_iter(cut(1));
            let run = Span { low: cut(0).or(span.low.clone()), high: cut(1).or(span.high.clone()) };
            let mut gaps = Vec::new();
            match shape {
                Shape::NoZero => continue,
                Shape::Monotone => gaps.push(run),
                Shape::Doubtful => match self.envelope(factor, &run)? {
                    Some(envelope) => {
                        zeros.extend(self.within_envelope(factor, &envelope, &run, depth)?)
                    }
                    None => {
                        let separators = self.separators(factor, &slope, &run, depth)?;
                        gaps = run.gaps(&separators);
                        points.extend(separators);
                    }
                },
            }
            for point in points {
                zeros.extend((self.sign_at(factor, &point)? == Sign::Zero).then_some(point));
            }
            for gap in gaps {
                let [low, high] = gap.ends().map(|end| self.sign_near(factor, end));
                if let high = high?
                    && low? * high == Sign::Negative
                {
                    zeros.push(self.only_zero(factor, gap, high)?);
                }
            }
        }
        Ok(zeros)
    }

    /// Ascending closed intervals that cover `span`. All ends but the first and the last are inside it.
    fn shapes(
        &mut self,
        function: &Expr,
        slope: &Expr,
        span: &Span,
    ) -> Attempt<Vec<([f64; 2], Shape)>> {
        let (whole, inner) = self.hull(span)?;
        let is_inside = |point: f64| inner[0] < point && point < inner[1];
        let angles = self
            .descendants(function)
            .into_iter()
            .filter_map(|it| self.angle(it).cloned())
            .collect_vec();
        let (mut open, mut settled) = (vec![[whole.low(), whole.high()]], Vec::new());
        for halvings in 0..=MOST_HALVINGS {
            let is_crowded = open.len() > MOST_DOUBTFUL;
            for ends in std::mem::take(&mut open) {
                let (places, centre) = (closed(ends), cut_of(ends));
                let mut evaluation = Evaluation::at(places);
                let (mut values, slopes) =
                    (evaluation.of(self, function)?, evaluation.of(self, slope)?);
                if is_inside(centre) {
                    let at = FloatInterval::point(centre);
                    let mean_value =
                        Evaluation::at(at).of(self, function)? + slopes * (places - at);
                    values = values.intersect(mean_value).unwrap_or(values);
                }
                let shape = match [values, slopes].map(common_sign) {
                    [Some(_), _] => Shape::NoZero,
                    [_, Some(_)] => Shape::Monotone,
                    _ => Shape::Doubtful,
                };
                let mut is_cut = !is_crowded;
                for angle in &angles {
                    is_cut |= evaluation.of(self, angle)?.width() > 1.0;
                }
                let can_be_cut = is_inside(centre) && ends[0] < centre && centre < ends[1];
                let is_near = places.width().is_finite() || centre.abs() <= FARTHEST_CUT;
                if shape == Shape::Doubtful
                    && is_cut
                    && can_be_cut
                    && is_near
                    && halvings < MOST_HALVINGS
                {
                    open.extend([[ends[0], centre], [centre, ends[1]]]);
                } else {
                    settled.push((ends, shape));
                }
            }
        }
        settled.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        // Neighbours share a point, so their slopes have the same sign.
        let join = |a: ([f64; 2], Shape), b: ([f64; 2], Shape)| {
            if a.1 == b.1 { Ok(([a.0[0], b.0[1]], a.1)) } else { Err((a, b)) }
        };
        Ok(settled.into_iter().coalesce(join).collect())
    }

    /// Ascending points between which `factor` is a multiple of a constant or a strictly monotone function.
    fn separators(
        &mut self,
        factor: &Expr,
        slope: &Expr,
        span: &Span,
        depth: usize,
    ) -> Attempt<Vec<Expr>> {
        let places = self.hull(span)?.0;
        let is_regular = (places + Evaluation::at(places).of(self, slope)?).width().is_finite();
        let newest =
            factor.kernels().into_iter().rfind(|&it| self.varies(it) && self.angle(it).is_none());
        let Some(kernel) = newest.filter(|&kernel| !is_regular && kernel != X) else {
            return self.zeros_at_depth(slope, span, depth);
        };
        // The quotient has a term whose derivative is zero, or has a lower power of the kernel.
        let is_power = self.is_exp(kernel) || matches!(self.kernel(kernel), Kernel::Base(_));
        let groups = factor.grouped(|own| own == kernel).into_iter();
        let (power, coefficient) = match is_power {
            true => groups.min_by_key(|group| group.1.terms().len()),
            false => groups.map(|group| (Product::ONE, group.1)).next_back(),
        }
        .expect("the factor has terms");
        let divisor = self.mul(&coefficient, &power.into())?;
        let divisor_slope = self.derivative(&divisor, X)?;
        let wronskian = &self.mul(slope, &divisor)? - &self.mul(factor, &divisor_slope)?;
        let mut points = self.isolated_zeros(&coefficient, span, depth)?.ok_or(UNDECIDED)?;
        for point in self.zeros_at_depth(&wronskian, span, depth)? {
            self.insert(&mut points, point)?;
        }
        Ok(points)
    }

    /// The sines and cosines of `function` whose angles may be unbounded in `span`.
    pub fn endless_waves(&mut self, function: &Expr, span: &Span) -> Attempt<Vec<KernelId>> {
        let (mut evaluation, mut waves) = (Evaluation::at(self.hull(span)?.0), Vec::new());
        for kernel in self.descendants(function) {
            if let Some(angle) = self.angle(kernel).cloned()
                && !evaluation.of(self, &angle)?.width().is_finite()
            {
                waves.push(kernel);
            }
        }
        Ok(waves)
    }

    /// By Cauchy and Schwarz, `g + Σ (aᵢ cos θᵢ + bᵢ sin θᵢ)` with `n` unbounded angles is not zero where
    /// `g² - n Σ (aᵢ² + bᵢ²)` is positive. That is the result, unless `n` is zero.
    fn envelope(&mut self, factor: &Expr, span: &Span) -> Attempt<Option<Expr>> {
        let waves = self.endless_waves(factor, span)?;
        let count = Rat::from(waves.iter().map(|&wave| self.angle(wave)).unique().count());
        let mut envelope = Expr::ZERO;
        for (wave, coefficient) in factor.grouped(|kernel| waves.contains(&kernel)) {
            if waves.is_empty() {
                return Ok(None);
            } else if !self.endless_waves(&coefficient, span)?.is_empty() {
                return Err(Reason::Oscillation);
            }
            let weight = if wave.is_one() { Rat::ONE } else { -&count };
            envelope = envelope + self.mul(&coefficient, &coefficient)?.scaled(&weight);
        }
        Ok(Some(envelope))
    }

    fn within_envelope(
        &mut self,
        factor: &Expr,
        envelope: &Expr,
        span: &Span,
        depth: usize,
    ) -> Attempt<Vec<Expr>> {
        let (borders, mut zeros) = (self.zeros_at_depth(envelope, span, depth)?, Vec::new());
        for gap in span.gaps(&borders) {
            let sample = self.sample(&gap)?.into();
            if self.sign_at(envelope, &sample)? == Sign::Positive {
                continue;
            } else if !self.endless_waves(factor, &gap)?.is_empty() {
                return Err(Reason::Oscillation);
            }
            zeros.extend(self.zeros_at_depth(factor, &gap, depth)?);
        }
        for border in borders {
            zeros.extend((self.sign_at(factor, &border)? == Sign::Zero).then_some(border));
        }
        Ok(zeros)
    }

    /// The zero in a `gap` in which `factor` has just one, and changes its sign there to `sign_above`.
    fn only_zero(&mut self, factor: &Expr, mut gap: Span, sign_above: Sign) -> Attempt<Expr> {
        let (mut low, mut high) = (None, None);
        // Bounds on a root must come to exclude zero.
        let mut origin = self.is_inside(&Expr::ZERO, &gap)?.then_some(Rat::ZERO);
        for _ in 0..MOST_BRACKETING_STEPS {
            let sample = origin.take().map_or_else(|| self.sample(&gap), Ok)?;
            let point = Expr::from(sample.clone());
            match self.sign_at(factor, &point)? {
                Sign::Zero => return Ok(point),
                sign if sign == sign_above => (gap.high, high) = (Some(point), Some(sample)),
                _ => (gap.low, low) = (Some(point), Some(sample)),
            }
            if let Some(bounds) = low.clone().zip(high.clone()) {
                return self.named(Root {
                    function: factor.clone(),
                    isolation: bounds.clone(),
                    sign_above,
                    bounds,
                });
            }
        }
        Err(UNDECIDED)
    }

    /// A closed form, if a candidate that floats propose is proved to be the root. Else a new kernel.
    fn named(&mut self, root: Root) -> Attempt<Expr> {
        let position = self.roots.len();
        self.roots.push(root.clone());
        let near = FloatInterval::around(&self.narrow(position, GUESSING_BITS)?);
        let own = Expr::from(self.intern(Kernel::Root(position))?);
        let sign = if near.high() > 0.0 { Rat::ONE } else { Rat::NEG_ONE };
        let size = own.scaled(&sign);
        type Change = fn(&mut Field, &Expr) -> Attempt<Expr>;
        let changes: [[Change; 2]; 5] = [
            [|_, same| Ok(same.clone()); 2],
            [|field, own| field.div(own, &PI.into()), |field, own| field.mul(own, &PI.into())],
            [Field::exp, Field::log],
            [Field::log, Field::exp],
            [|field, own| field.mul(own, own), |field, own| field.power(own, &half())],
        ];
        let mut candidates = Vec::new();
        for [forth, back] in changes {
            let image = forth(self, &size).and_then(|image| self.estimate(&image))?;
            if let Some(rational) = self.simple_rational(image)? {
                candidates
                    .extend(optional(back(self, &rational.into()))?.map(|own| own.scaled(&sign)));
            }
        }
        // The same root may have been found before, or its mirror image.
        for earlier in 0..position {
            let bounds = FloatInterval::around(&self.roots[earlier].bounds);
            for (image, sign) in [(bounds, Rat::ONE), (-bounds, Rat::NEG_ONE)] {
                if image.intersect(near).is_some() {
                    candidates.push(Expr::from(self.intern(Kernel::Root(earlier))?).scaled(&sign));
                }
            }
        }
        for candidate in candidates {
            if self.is_root(&root, &candidate)? {
                return Ok(candidate);
            }
        }
        self.vanishing.insert((root.function, own.clone()));
        Ok(own)
    }
}

/// Where to cut an interval: at zero, at about the square of its small end if it is vast, or in the middle.
fn cut_of([low, high]: [f64; 2]) -> f64 {
    match low.midpoint(high) {
        _ if low < 0.0 && high > 0.0 => 0.0,
        _ if high <= 0.0 && low < 0.0 => -cut_of([-high, -low]),
        middle => middle.min((low * low).max(2.0 * low).max(1.0)),
    }
}

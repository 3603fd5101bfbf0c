//! The zeros of a function that is a polynomial in one kernel, in logarithms that combine, or on the circle.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use itertools::Itertools;

use super::elementary::{half, times_pi};
use super::enclosure::Evaluation;
use super::expression::{Expr, KernelId, Product};
use super::field::{Field, Kernel, PI, X};
use super::span::Span;
use super::tuning::{HIGHEST_DEGREE, MOST_PERIODS};
use crate::algebra::{Int, Rat, Sign};
use crate::extensions::reduction::common_unit;
use crate::extensions::tuning::HIGHEST_MULTIPLE;
use crate::numeric::{Primitive, elementary};
use crate::term::{Attempt, Reason};

/// The constant coefficient of each product that varies.
type Groups = BTreeMap<Product, Expr>;

impl Field {
    /// Simpler functions, which are defined in `span` and have there the zeros of a `factor` between them.
    pub fn simpler_equations(&mut self, factor: &Expr, span: &Span) -> Attempt<Option<Vec<Expr>>> {
        let groups = factor.grouped(|kernel| self.varies(kernel));
        for (product, coefficient) in &groups {
            if self.sign(coefficient)? == Sign::Zero {
                return Ok(Some(vec![factor - &self.mul(coefficient, &product.clone().into())?]));
            }
        }
        if groups.keys().flat_map(Product::powers).any(|power| self.angle(power.0).is_some()) {
            let product = self.sum_to_product(factor)?;
            return product.map_or_else(|| self.on_circle(&groups, span), |own| Ok(Some(own)));
        } else if let Some(equations) = self.in_one_power(&groups)? {
            return Ok(Some(equations));
        }
        Ok(self.combined_logarithms(factor, Field::varies)?.map(|combined| vec![combined]))
    }

    /// A polynomial in a power of one kernel, or in a product of exponentials.
    fn in_one_power(&mut self, groups: &Groups) -> Attempt<Option<Vec<Expr>>> {
        let kernels =
            groups.keys().flat_map(Product::powers).map(|power| power.0).unique().collect_vec();
        let is_growth = kernels.iter().all(|&kernel| self.is_exp(kernel));
        // A product of exponentials is never zero, so it can be divided by.
        let first = groups.keys().next().filter(|_| is_growth).cloned().unwrap_or(Product::ONE);
        let steps = groups.keys().map(|product| product.over(&first)).collect_vec();
        let Some(direction) = steps.iter().find(|step| !step.is_one()) else { return Ok(None) };
        let (kernel, exponent) = &direction.powers()[0];
        let multiples = steps.iter().map(|step| step.exponent(*kernel) / exponent).collect_vec();
        let is_line =
            steps.iter().zip(&multiples).all(|(step, own)| *step == direction.raised(own));
        if !is_line || (!is_growth && (kernels.len() > 1 || *exponent < Rat::ZERO)) {
            return Ok(None);
        }
        let unit = multiples.iter().fold(Rat::ONE, |unit, own| common_unit(&unit, own));
        let least = multiples.iter().fold(Rat::ZERO, |least, own| least.min(own.clone()));
        let mut coefficients = Vec::new();
        for (multiple, coefficient) in multiples.iter().zip(groups.values()) {
            let Ok(degree @ ..=HIGHEST_DEGREE) =
                u32::try_from(((multiple - &least) / &unit).numerator())
            else {
                return Ok(None);
            };
            coefficients.resize(coefficients.len().max(degree as usize + 1), Expr::ZERO);
            coefficients[degree as usize] = coefficient.clone();
        }
        let Some(levels) = self.polynomial_roots(&coefficients)? else { return Ok(None) };
        let (generator, mut equations) = (direction.raised(&unit), Vec::new());
        for level in levels {
            if !is_growth {
                for value in self.roots_of(&level, &generator.exponent(*kernel))? {
                    equations.extend(self.inverted(*kernel, &value)?);
                }
            } else if self.sign(&level)? == Sign::Positive {
                equations.push(&self.log_of_product(&generator)? - &self.log(&level)?);
            }
        }
        Ok(Some(equations))
    }

    /// The real roots for these constant coefficients, of which the last is not zero.
    fn polynomial_roots(&mut self, coefficients: &[Expr]) -> Attempt<Option<Vec<Expr>>> {
        let roots = match coefficients {
            [_] => Vec::new(),
            [constant, slope] => vec![self.div(&-constant, slope)?],
            _ if coefficients.iter().all(|own| self.is_algebraic(own)) => {
                let roots = self.algebraic_roots(coefficients)?;
                return roots.iter().map(|root| self.algebraic(root)).try_collect().map(Some);
            }
            [c, b, a] => {
                let discriminant = &self.mul(b, b)? - &self.mul(a, c)?.scaled(&4.into());
                let roots = self.roots_of(&discriminant, &2.into())?;
                roots.iter().map(|root| self.div(&(root - b).scaled(&half()), a)).try_collect()?
            }
            _ => return Ok(None),
        };
        roots.iter().map(|root| self.tidy(root)).try_collect().map(Some)
    }

    /// The numbers with this `power` for a positive `exponent`. If that is a fraction, only a positive one counts.
    pub fn roots_of(&mut self, power: &Expr, exponent: &Rat) -> Attempt<Vec<Expr>> {
        let (inverse, is_odd) = (Rat::ONE / exponent, exponent.numerator().bit(0));
        Ok(match (self.sign(power)?, exponent.is_int()) {
            _ if exponent.is_one() => vec![power.clone()],
            (Sign::Zero, true) => vec![Expr::ZERO],
            (Sign::Negative, true) if is_odd => vec![-&self.power(&-power, &inverse)?],
            (Sign::Negative | Sign::Zero, _) => Vec::new(),
            (Sign::Positive, is_whole) => {
                let root = self.power(power, &inverse)?;
                (is_whole && !is_odd).then(|| -&root).into_iter().chain([root]).collect()
            }
        })
    }

    /// A function that is zero where `kernel` has this `value`, if it can have it.
    fn inverted(&mut self, kernel: KernelId, value: &Expr) -> Attempt<Option<Expr>> {
        Ok(match self.kernel(kernel).clone() {
            Kernel::Apply(Primitive::Log, argument) => Some(&argument - &self.exp(value)?),
            Kernel::Apply(Primitive::Arctan, argument) => {
                let poles = [-half(), half()].map(|turn| Some(times_pi(turn)));
                let [low, high] = poles;
                if !self.is_inside(value, &Span { low, high })? {
                    return Ok(None);
                }
                let [cos, sin] = self.direction(value)?;
                Some(&self.mul(&argument, &cos)? - &sin)
            }
            _ => Some(&self.value(kernel) - value),
        })
    }

    /// A sum of sines and cosines of multiples of one angle is a rational function of the tangent of half of that.
    fn on_circle(&mut self, groups: &Groups, span: &Span) -> Attempt<Option<Vec<Expr>>> {
        let angle = |product: &Product| product.as_kernel().and_then(|kernel| self.angle(kernel));
        let Some(first) = groups.keys().find_map(angle).cloned() else { return Ok(None) };
        let multiple = |product: &Product| {
            if product.is_one() { Some(Rat::ZERO) } else { angle(product)?.ratio(&first) }
        };
        let Some(multiples) = groups.keys().map(multiple).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let unit = multiples.iter().fold(Rat::ONE, |unit, own| common_unit(&unit, own));
        let counts = multiples.iter().map(|own| u32::try_from((own / &unit).numerator()).ok());
        let Some(counts) = counts.collect::<Option<Vec<u32>>>() else { return Ok(None) };
        let Some(most @ ..=HIGHEST_MULTIPLE) = counts.iter().copied().max() else {
            return Ok(None);
        };

        let mut coefficients = vec![Expr::ZERO; 2 * most as usize + 1];
        for ((product, coefficient), count) in groups.iter().zip(counts) {
            let is_sine =
                product.as_kernel().is_some_and(|it| self.argument(it, Primitive::Sin).is_some());
            for (sum, parts) in coefficients.iter_mut().zip(half_angle_numerator(most, count)) {
                *sum = std::mem::take(sum)
                    + coefficient.scaled(&parts[usize::from(is_sine)].clone().into());
            }
        }
        let mut angles = Vec::new();
        while let Some(last) = coefficients.last()
            && self.sign(last)? == Sign::Zero
        {
            coefficients.pop();
            angles = vec![times_pi(Rat::ONE)];
        }
        let Some(tangents) = self.polynomial_roots(&coefficients)? else { return Ok(None) };
        for tangent in tangents {
            angles.push(self.doubled_arctan(&tangent)?);
        }

        let angle = first.scaled(&unit);
        let places = self.hull(span)?.0;
        let (range, mut equations) = (Evaluation::at(places).of(self, &angle)?, Vec::new());
        for own in angles {
            let turns = (range - self.estimate(&own)?) / (elementary::pi() + elementary::pi());
            if turns.width() > MOST_PERIODS || turns.magnitude() > 1e15 {
                return Err(Reason::Oscillation);
            }
            for turn in turns.low().ceil() as i64..=turns.high().floor() as i64 {
                equations.push(&angle - &(own.clone() + times_pi(Rat::from(2 * turn))));
            }
        }
        Ok(Some(equations))
    }

    /// Two waves of one height: `cos a - cos b = -2 sin((a + b)/2) sin((a - b)/2)`.
    fn sum_to_product(&mut self, factor: &Expr) -> Attempt<Option<Vec<Expr>>> {
        let as_cosine = |product: &Product| {
            let kernel = product.as_kernel()?;
            let lag = self.argument(kernel, Primitive::Sin).map_or(Rat::ZERO, |_| half());
            Some(self.angle(kernel)? - &times_pi(lag))
        };
        let Some((Some(a), Some(b))) = factor.terms().keys().map(as_cosine).collect_tuple() else {
            return Ok(None);
        };
        let b = match factor.terms().values().collect_tuple() {
            // The sine and the cosine of one angle would come back as they are.
            _ if factor.kernels().into_iter().map(|it| self.angle(it)).all_equal() => {
                return Ok(None);
            }
            Some((first, second)) if *first == -second => b,
            Some((first, second)) if first == second => b + PI.into(),
            _ => return Ok(None),
        };
        let sine = |angle: Expr| self.apply(Primitive::Sin, &angle.scaled(&half()));
        [&a - &b, a + b].into_iter().map(sine).try_collect().map(Some)
    }

    /// `2 arctan t` up to whole turns, by the tangent of that angle where this is as simple.
    fn doubled_arctan(&mut self, half_tangent: &Expr) -> Attempt<Expr> {
        let below = &Expr::one() - &self.mul(half_tangent, half_tangent)?;
        let sign = self.sign(&below)?;
        if sign == Sign::Zero || !self.is_algebraic(half_tangent) {
            return Ok(self.arctan(half_tangent)?.scaled(&2.into()));
        }
        let tangent = self.div(&half_tangent.scaled(&2.into()), &below)?;
        Ok(self.arctan(&tangent)? + times_pi(Rat::from(u8::from(sign == Sign::Negative))))
    }

    /// A multiple of `factor` that is a constant and a few whole arctangents, so that its sine is free of them.
    pub fn sum_of_angles(&self, factor: &Expr) -> Option<Expr> {
        let mut groups = factor.grouped(|kernel| self.varies(kernel));
        groups.remove(&Product::ONE);
        let count = |(product, coefficient): (Product, Expr)| {
            self.argument(product.as_kernel()?, Primitive::Arctan)?;
            Some((product, coefficient.as_rational()?))
        };
        let (unit, whole) = groups.into_iter().map(count).collect::<Option<Expr>>()?.primitive();
        whole.has_small_coefficients().then(|| factor.scaled(&(Rat::ONE / unit)))
    }

    /// The point at which a `factor` that is linear in the variable is zero.
    pub fn linear_zero(&mut self, factor: &Expr) -> Attempt<Option<Expr>> {
        let mut groups = factor.grouped(|kernel| self.varies(kernel));
        let constant = groups.remove(&Product::ONE).unwrap_or_default();
        match groups.into_iter().exactly_one() {
            Ok((product, slope))
                if product.as_kernel() == Some(X) && self.sign(&slope)? != Sign::Zero =>
            {
                self.div(&-&constant, &slope).and_then(|zero| self.tidy(&zero)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `[a, b, a² - b² g]`, if `factor` is `a + b √g` and has no kernel that varies but the variable and square roots.
    pub fn rationalised(&mut self, factor: &Expr) -> Attempt<Option<[Expr; 3]>> {
        let kernels =
            self.descendants(factor).into_iter().filter(|&it| self.varies(it)).collect_vec();
        let Some(&newest) = kernels.last() else { return Ok(None) };
        let mut groups = factor.grouped(|kernel| kernel == newest);
        let [plain, radical] =
            [Rat::ZERO, half()].map(|own| groups.remove(&Product::power(newest, own)));
        let is_algebraic = kernels.iter().all(|&it| !matches!(self.kernel(it), Kernel::Apply(..)));
        let (Some(a), Some(b), true) = (plain, radical, is_algebraic && groups.is_empty()) else {
            return Ok(None);
        };
        let square = self.mul(&b, &b)?;
        let norm = &self.mul(&a, &a)? - &self.mul(&square, &self.value(newest))?;
        Ok(Some([a, b, norm]))
    }
}

/// The real and imaginary parts of the coefficients of `(1 + it)^(most + count) (1 - it)^(most - count)`. That is
/// `(1 + t²)^most (cos + i sin)(count · θ)` for `t = tan(θ/2)`.
fn half_angle_numerator(most: u32, count: u32) -> Vec<[Int; 2]> {
    let mut coefficients = vec![[Int::ONE, Int::ZERO]];
    for step in 0..2 * most {
        let sign = if step < most + count { 1 } else { -1 };
        coefficients.push(Default::default());
        for degree in (1..coefficients.len()).rev() {
            let [real, imaginary] = coefficients[degree - 1].clone();
            coefficients[degree][0] -= sign * imaginary;
            coefficients[degree][1] += sign * real;
        }
    }
    coefficients
}

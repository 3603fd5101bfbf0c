//! The kernels, and the arithmetic of expressions over them.
//!
//! An expression stands for a function where its [domain](Field::domain) holds, and is analytic there. Each operation
//! gives one that is defined and right wherever its operands and the operation itself are defined.

use dashu_base::{BitTest, UnsignedAbs};
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::expression::{Expr, KernelId, Product};
use super::tuning::{DEEPEST_KERNEL, LONGEST_POWER, MOST_TERMS, PRODUCT_WORK, TRIAL_DIVISORS};
use crate::algebra::{Int, Rat, Real, Sign, SignSet};
use crate::budget::spend;
use crate::numeric::{FloatInterval, Primitive};
use crate::term::{Attempt, Reason};

/// What is left when neither forms nor enclosures settle a step, or a limit on size is reached.
pub const UNDECIDED: Reason = Reason::Transcendental;

/// An expression, and the signs that it may have.
pub type Constraint = (Expr, SignSet);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Variable(usize),
    /// A position among the algebraic numbers that have no form in square roots.
    Algebraic(usize),
    /// A position among the roots.
    Root(usize),
    /// The base of a power that cannot be multiplied out. Its exponent is less than 1, and for a prime more than 0.
    Base(Expr),
    /// The argument of `exp` is one product. A term has at most one sine or cosine that varies, and one that does not.
    Apply(Primitive, Expr),
}

/// A zero that has no closed form.
#[derive(Clone)]
pub struct Root {
    /// It is analytic in `isolation`, where it has no other zero, and changes its sign to `sign_above`.
    pub function: Expr,
    pub isolation: (Rat, Rat),
    pub sign_above: Sign,
    /// The narrowest bounds so far.
    pub bounds: (Rat, Rat),
}

struct Summary {
    /// A bit for each variable that the kernel holds.
    variables: u32,
    depth: usize,
}

pub struct Field {
    kernels: IndexMap<Kernel, Summary, FxBuildHasher>,
    pub algebraics: Vec<Real>,
    pub roots: Vec<Root>,
    /// Factors, each with a point at which it is known to be zero.
    pub vanishing: FxHashSet<(Expr, Expr)>,
    pub factored: FxHashMap<Expr, Vec<Expr>>,
    /// The enclosures of constant kernels.
    pub estimates: FxHashMap<KernelId, FloatInterval>,
}

/// The variable of all methods for one variable.
pub const X: KernelId = KernelId(0);
pub const PI: KernelId = KernelId(1);

impl Field {
    pub fn new() -> Field {
        let first = [(Kernel::Variable(0), 1), (Kernel::Apply(Primitive::Pi, Expr::ZERO), 0)];
        let (algebraics, roots, vanishing, factored, estimates) = Default::default();
        let kernels = first.map(|(kernel, variables)| (kernel, Summary { variables, depth: 0 }));
        Field {
            kernels: kernels.into_iter().collect(),
            algebraics,
            roots,
            vanishing,
            factored,
            estimates,
        }
    }

    pub fn kernel(&self, id: KernelId) -> &Kernel {
        self.kernels.get_index(id.0).expect("the kernel is of this field").0
    }

    pub fn intern(&mut self, kernel: Kernel) -> Attempt<KernelId> {
        let mut summary = Summary { variables: 0, depth: 0 };
        match &kernel {
            Kernel::Variable(index) => summary.variables = 1 << index,
            Kernel::Base(inner) | Kernel::Apply(_, inner) => {
                for own in inner.kernels() {
                    summary.variables |= self.kernels[own.0].variables;
                    summary.depth = summary.depth.max(self.kernels[own.0].depth + 1);
                }
            }
            Kernel::Algebraic(_) | Kernel::Root(_) => {}
        }
        if summary.depth > DEEPEST_KERNEL {
            return Err(UNDECIDED);
        }
        Ok(KernelId(self.kernels.insert_full(kernel, summary).0))
    }

    pub fn varies(&self, kernel: KernelId) -> bool {
        self.kernels[kernel.0].variables != 0
    }

    pub fn holds(&self, kernel: KernelId, variable: KernelId) -> bool {
        self.kernels[kernel.0].variables & self.kernels[variable.0].variables != 0
    }

    pub fn depends_on(&self, function: &Expr, variable: KernelId) -> bool {
        function.kernels().into_iter().any(|kernel| self.holds(kernel, variable))
    }

    pub fn is_constant(&self, function: &Expr) -> bool {
        !function.kernels().into_iter().any(|kernel| self.varies(kernel))
    }

    /// Whether it can be written without a [`Root`].
    pub fn is_closed(&self, function: &Expr) -> bool {
        !self.descendants(function).iter().any(|&it| matches!(self.kernel(it), Kernel::Root(_)))
    }

    /// All kernels of `function`, also those inside others, ascending.
    pub fn descendants(&self, function: &Expr) -> Vec<KernelId> {
        let (mut found, mut pending) = (Vec::new(), function.kernels());
        while let Some(kernel) = pending.pop() {
            if let Err(position) = found.binary_search(&kernel) {
                found.insert(position, kernel);
                if let Kernel::Base(inner) | Kernel::Apply(_, inner) = self.kernel(kernel) {
                    pending.extend(inner.kernels());
                }
            }
        }
        found
    }

    pub fn argument(&self, kernel: KernelId, of: Primitive) -> Option<&Expr> {
        match self.kernel(kernel) {
            Kernel::Apply(primitive, argument) if *primitive == of => Some(argument),
            _ => None,
        }
    }

    /// The argument of a sine or a cosine.
    pub fn angle(&self, kernel: KernelId) -> Option<&Expr> {
        self.argument(kernel, Primitive::Sin).or(self.argument(kernel, Primitive::Cos))
    }

    pub fn is_exp(&self, kernel: KernelId) -> bool {
        self.argument(kernel, Primitive::Exp).is_some()
    }

    /// A kernel as an expression in normal form.
    pub fn value(&self, kernel: KernelId) -> Expr {
        if let Kernel::Base(base) = self.kernel(kernel) { base.clone() } else { kernel.into() }
    }

    /// The conditions under which `function` is defined. Each is itself defined where those before it hold.
    pub fn domain(&self, function: &Expr) -> Vec<Constraint> {
        let inner = self.descendants(function).into_iter().filter(|&kernel| self.varies(kernel));
        let mut conditions = Vec::new();
        for kernel in inner.map(Some).chain([None]) {
            let whole = match kernel.map(|kernel| self.kernel(kernel)) {
                Some(Kernel::Base(inner) | Kernel::Apply(_, inner)) => inner,
                Some(_) => continue,
                None => function,
            };
            for (own, exponent) in whole.terms().keys().flat_map(Product::powers) {
                let signs = if exponent.is_int() { SignSet::NONZERO } else { SignSet::POSITIVE };
                let is_partial = !exponent.is_int() || *exponent < Rat::ZERO;
                if is_partial && self.varies(*own) && !self.is_exp(*own) {
                    conditions.push((self.value(*own), signs));
                }
            }
            if kernel.is_some_and(|kernel| self.argument(kernel, Primitive::Log).is_some()) {
                conditions.push((whole.clone(), SignSet::POSITIVE));
            }
        }
        conditions.into_iter().unique().collect()
    }

    /// The operands need not have the exponents of a normal form.
    pub fn mul(&mut self, a: &Expr, b: &Expr) -> Attempt<Expr> {
        let mut sum = Expr::ZERO;
        for (left, first) in a.terms() {
            for (right, second) in b.terms() {
                spend(PRODUCT_WORK + (length(first) + 64) * (length(second) + 64) / 2048)?;
                sum = sum + self.normal(first * second, &left.times(right))?;
            }
            if sum.terms().len() > MOST_TERMS {
                return Err(UNDECIDED);
            }
        }
        Ok(sum)
    }

    pub fn div(&mut self, dividend: &Expr, divisor: &Expr) -> Attempt<Expr> {
        if let Some(ratio) = dividend.ratio(divisor).filter(|_| !divisor.is_zero()) {
            return Ok(ratio.into());
        }
        let inverse = self.power(divisor, &Rat::NEG_ONE)?;
        self.mul(dividend, &inverse)
    }

    /// Multiplies out the whole powers of bases, and turns products of sines and cosines into sums.
    pub fn normal(&mut self, coefficient: Rat, product: &Product) -> Attempt<Expr> {
        let mut waves = [None; 2];
        for (kernel, exponent) in product.powers() {
            let (taken, factor) = match self.kernel(*kernel) {
                Kernel::Base(base) => {
                    let whole = Rat::from(exponent.floor());
                    if whole.is_zero() || (whole < Rat::ZERO && base.as_rational().is_none()) {
                        continue;
                    }
                    (Product::power(*kernel, whole.clone()), self.power(&base.clone(), &whole)?)
                }
                Kernel::Apply(Primitive::Sin | Primitive::Cos, _) => {
                    let earlier = waves[usize::from(self.varies(*kernel))].replace(*kernel);
                    let Some(other) = earlier.or((!exponent.is_one()).then_some(*kernel)) else {
                        continue;
                    };
                    let [own, others] = [*kernel, other].map(|it| Product::power(it, Rat::ONE));
                    (own.times(&others), self.product_to_sum(*kernel, other)?)
                }
                _ => continue,
            };
            return self.mul(&Expr::term(coefficient, product.over(&taken)), &factor);
        }
        Ok(Expr::term(coefficient, product.clone()))
    }

    /// A fractional exponent needs a positive `base`, or one that is zero everywhere.
    pub fn power(&mut self, base: &Expr, exponent: &Rat) -> Attempt<Expr> {
        let is_constant = self.is_constant(base);
        let is_natural = exponent.is_int() && *exponent >= Rat::ZERO;
        let sign = if is_constant && !is_natural { self.sign(base)? } else { Sign::Positive };
        let is_odd = exponent.numerator().bit(0);
        let signed = |value: Expr| if is_odd { -&value } else { value };
        match (sign, base.as_rational()) {
            _ if exponent.is_zero() => return Ok(Expr::one()),
            (Sign::Zero, _) if *exponent > Rat::ZERO => return Ok(Expr::ZERO),
            (Sign::Negative, _) if exponent.is_int() => {
                return self.power(&-base, exponent).map(signed);
            }
            (Sign::Zero | Sign::Negative, _) => return Err(Reason::OutsideDomain),
            (_, Some(number)) => return self.rational_power(&number, exponent),
            _ => {}
        }
        let has_wave = base.kernels().into_iter().any(|kernel| self.angle(kernel).is_some());
        if let Some((product, coefficient)) =
            base.as_term().filter(|_| exponent.is_int() && !has_wave)
        {
            let factor = self.rational_power(coefficient, exponent)?;
            return self.mul(&factor, &product.raised(exponent).into());
        } else if is_natural {
            let half = self.power(base, &Rat::from(exponent.numerator() >> 1))?;
            let square = self.mul(&half, &half)?;
            return if is_odd { self.mul(&square, base) } else { Ok(square) };
        } else if exponent.is_int() && !is_constant && base.leading_sign() == Sign::Negative {
            return self.power(&-base, exponent).map(signed);
        }
        let (size, mut product, rest) = self.positive_factors(base)?;
        let mut factor = self.rational_power(&size, exponent)?;
        if !is_constant && self.is_constant(&rest) {
            factor = self.power(&rest.scaled(&size), exponent)?;
        } else if rest != Expr::one() {
            product = product.times(&Product::power(self.intern(Kernel::Base(rest))?, Rat::ONE));
        }
        self.mul(&factor, &product.raised(exponent).into())
    }

    /// `function` as a positive number, times powers of positive kernels, times a rest. If it is one term without a
    /// sine or a cosine, it must be positive.
    pub fn positive_factors(&mut self, function: &Expr) -> Attempt<(Rat, Product, Expr)> {
        let (content, primitive) = function.primitive();
        let (size, whole) =
            if content < Rat::ZERO { (-content, -&primitive) } else { (content, primitive) };
        let first = whole.terms().keys().next().cloned().unwrap_or(Product::ONE);
        let mut positive = Product::ONE;
        for (kernel, exponent) in first.powers() {
            let is_taken = match whole.as_term() {
                _ if self.angle(*kernel).is_some() => false,
                None => {
                    self.is_exp(*kernel) && whole.exponents(*kernel).all(|own| own == *exponent)
                }
                Some(_) if self.is_exp(*kernel) || !exponent.is_int() => true,
                Some(_) => {
                    !self.varies(*kernel) && self.sign(&self.value(*kernel))? == Sign::Positive
                }
            };
            if is_taken {
                positive = positive.times(&Product::power(*kernel, exponent.clone()));
            }
        }
        let rest = whole.over(&positive);
        if let Some((product, sign)) = rest.as_term()
            && let [(kernel, exponent)] = product.powers()
            && sign.is_one()
            && exponent.numerator().bit(0)
            && self.angle(*kernel).is_none()
        {
            return Ok((size, positive.times(product), Expr::one()));
        }
        Ok((size, positive, rest))
    }

    /// The number is positive, unless the exponent is an integer.
    fn rational_power(&mut self, number: &Rat, exponent: &Rat) -> Attempt<Expr> {
        let size = usize::try_from(exponent.floor().unsigned_abs()).unwrap_or(usize::MAX);
        match isize::try_from(exponent.numerator()) {
            _ if number.is_one() => Ok(Expr::one()),
            _ if size.saturating_mul(length(number)) > LONGEST_POWER => Err(UNDECIDED),
            Ok(whole) if exponent.is_int() && whole < 0 => {
                Ok((Rat::ONE / number.pow(size as _)).into())
            }
            Ok(_) if exponent.is_int() => Ok(number.pow(size as _).into()),
            _ => {
                let primes = self.primes(number)?.raised(exponent);
                self.normal(Rat::ONE, &primes)
            }
        }
    }

    /// A positive number as a product of bases: small primes, and what they leave.
    pub fn primes(&mut self, number: &Rat) -> Attempt<Product> {
        let mut product = Product::ONE;
        for (mut rest, step) in
            [(number.numerator().unsigned_abs(), 1), (number.denominator().clone(), -1)]
        {
            let mut divisors = 2..TRIAL_DIVISORS;
            while !rest.is_one() {
                spend(TRIAL_DIVISORS as usize * (1 + rest.bit_len() / 256))?;
                let small = divisors.find(|&divisor| &rest % divisor == 0);
                let (divisor, mut count) = (small.map_or_else(|| rest.clone(), Into::into), 0);
                while (&rest % &divisor).is_zero() {
                    spend(1 + rest.bit_len() / 64)?;
                    (rest, count) = (rest / &divisor, count + step);
                }
                let base = self.intern(Kernel::Base(Rat::from(Int::from(divisor)).into()))?;
                product = product.times(&Product::power(base, count.into()));
            }
        }
        Ok(product)
    }

    pub fn derivative(&mut self, function: &Expr, variable: KernelId) -> Attempt<Expr> {
        let mut sum = Expr::ZERO;
        for kernel in function.kernels() {
            if !self.holds(kernel, variable) {
                continue;
            }
            // The derivative of `exp` is a multiple of it, so its exponent stays.
            let lost = Product::power(kernel, Rat::from(u8::from(!self.is_exp(kernel))));
            let outer = function.terms().iter().map(|(product, coefficient)| {
                (product.over(&lost), coefficient * product.exponent(kernel))
            });
            let inner = self.slope(kernel, variable)?;
            sum = sum + self.mul(&outer.collect(), &inner)?;
        }
        Ok(sum)
    }

    /// The derivative of a kernel, or for `exp` that of its argument.
    fn slope(&mut self, kernel: KernelId, variable: KernelId) -> Attempt<Expr> {
        let (primitive, argument) = match self.kernel(kernel).clone() {
            Kernel::Base(base) => return self.derivative(&base, variable),
            Kernel::Apply(primitive, argument) => (primitive, argument),
            _ => return Ok(Expr::one()),
        };
        let outer = match primitive {
            Primitive::Exp | Primitive::Pi => Expr::one(),
            Primitive::Log => self.power(&argument, &Rat::NEG_ONE)?,
            Primitive::Sin => self.apply(Primitive::Cos, &argument)?,
            Primitive::Cos => -&self.apply(Primitive::Sin, &argument)?,
            Primitive::Arctan => {
                let below = self.mul(&argument, &argument)? + Expr::one();
                self.power(&below, &Rat::NEG_ONE)?
            }
        };
        let inner = self.derivative(&argument, variable)?;
        self.mul(&outer, &inner)
    }

    /// `function` with other expressions for some kernels. It fails with [`Reason::OutsideDomain`] if that gives a
    /// logarithm, a root or a quotient a constant at which it is not continuous.
    pub fn substitute(&mut self, function: &Expr, values: &[(KernelId, Expr)]) -> Attempt<Expr> {
        let mut images: FxHashMap<KernelId, Expr> = values.iter().cloned().collect();
        for kernel in self.descendants(function) {
            let (primitive, inner) = match self.kernel(kernel).clone() {
                Kernel::Base(base) => (None, base),
                Kernel::Apply(primitive, argument) => (Some(primitive), argument),
                _ => continue,
            };
            if inner.kernels().iter().any(|own| images.contains_key(own)) {
                let inner = self.image(&inner, &images)?;
                images.insert(
                    kernel,
                    primitive.map_or(Ok(inner.clone()), |of| self.apply(of, &inner))?,
                );
            }
        }
        self.image(function, &images)
    }

    fn image(&mut self, function: &Expr, images: &FxHashMap<KernelId, Expr>) -> Attempt<Expr> {
        let mut sum = Expr::ZERO;
        for (changed, mut image) in function.grouped(|kernel| images.contains_key(&kernel)) {
            for (kernel, exponent) in changed.powers() {
                let power = self.power(&images[kernel], exponent)?;
                image = self.mul(&image, &power)?;
            }
            sum = sum + image;
        }
        Ok(sum)
    }

    /// `function` times whole powers of bases, which are not zero, such that it divides by none.
    pub fn numerator(&mut self, function: &Expr) -> Attempt<Expr> {
        let mut function = function.clone();
        loop {
            let divisor = function.kernels().into_iter().rev().find_map(|kernel| {
                let least = function.exponents(kernel).min()?.floor();
                let is_base = matches!(self.kernel(kernel), Kernel::Base(_));
                (is_base && least < Int::ZERO).then(|| Product::power(kernel, (-least).into()))
            });
            let Some(divisor) = divisor else { return Ok(function) };
            function = self.mul(&function, &divisor.into())?;
        }
    }
}

fn length(number: &Rat) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

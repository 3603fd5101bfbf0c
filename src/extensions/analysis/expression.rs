//! Sums of products of kernels, with rational coefficients and exponents. A [`Field`](super::field::Field) says what
//! the kernels are, and multiplies.

use std::collections::BTreeMap;
use std::ops::{Add, Neg, Sub};

use dashu_base::UnsignedAbs;
use itertools::{EitherOrBoth, Itertools};

use crate::algebra::{Rat, Sign};
use crate::extensions::reduction::common_unit;
use crate::extensions::tuning::HIGHEST_MULTIPLE;

/// A kernel is newer than all that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KernelId(pub usize);

/// Ascending kernels with exponents other than zero. A kernel with a fractional exponent is positive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Product(Vec<(KernelId, Rat)>);

impl Product {
    pub const ONE: Product = Product(Vec::new());

    pub fn power(kernel: KernelId, exponent: Rat) -> Product {
        Product(Vec::from_iter((!exponent.is_zero()).then_some((kernel, exponent))))
    }

    pub fn powers(&self) -> &[(KernelId, Rat)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_kernel(&self) -> Option<KernelId> {
        if let [(kernel, exponent)] = &self.0[..] {
            exponent.is_one().then_some(*kernel)
        } else {
            None
        }
    }

    pub fn exponent(&self, kernel: KernelId) -> Rat {
        self.0.iter().find(|power| power.0 == kernel).map_or(Rat::ZERO, |power| power.1.clone())
    }

    /// Only adds up the exponents.
    pub fn times(&self, other: &Product) -> Product {
        let merged =
            self.0.iter().merge_join_by(&other.0, |a, b| a.0.cmp(&b.0)).map(|pair| match pair {
                EitherOrBoth::Both(a, b) => (a.0, &a.1 + &b.1),
                EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => only.clone(),
            });
        Product(merged.filter(|power| !power.1.is_zero()).collect())
    }

    pub fn over(&self, other: &Product) -> Product {
        self.times(&other.raised(&Rat::NEG_ONE))
    }

    pub fn raised(&self, factor: &Rat) -> Product {
        let kept = self.0.iter().filter(|_| !factor.is_zero());
        Product(kept.map(|(kernel, exponent)| (*kernel, exponent * factor)).collect())
    }

    /// The powers that are `chosen`, and the others.
    pub fn split(&self, chosen: impl Fn(KernelId, &Rat) -> bool) -> (Product, Product) {
        let (own, others) = self.0.iter().cloned().partition(|power| chosen(power.0, &power.1));
        (Product(own), Product(others))
    }
}

/// No coefficient is zero. Equal forms are equal functions, but not always the other way round.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Expr(BTreeMap<Product, Rat>);

impl Expr {
    pub const ZERO: Expr = Expr(BTreeMap::new());

    pub fn one() -> Expr {
        Rat::ONE.into()
    }

    pub fn term(coefficient: Rat, product: Product) -> Expr {
        Expr::from_iter([(product, coefficient)])
    }

    pub fn terms(&self) -> &BTreeMap<Product, Rat> {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_term(&self) -> Option<(&Product, &Rat)> {
        self.0.iter().exactly_one().ok()
    }

    pub fn as_rational(&self) -> Option<Rat> {
        let is_plain = self.0.keys().all(Product::is_one);
        is_plain.then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    /// Those that are factors of its terms, ascending.
    pub fn kernels(&self) -> Vec<KernelId> {
        self.0.keys().flat_map(Product::powers).map(|power| power.0).sorted().dedup().collect()
    }

    /// A term without `kernel` has it to the power of zero.
    pub fn exponents(&self, kernel: KernelId) -> impl Iterator<Item = Rat> {
        self.0.keys().map(move |product| product.exponent(kernel))
    }

    pub fn scaled(&self, factor: &Rat) -> Expr {
        self.0.iter().map(|(product, own)| (product.clone(), own * factor)).collect()
    }

    /// Only takes away from the exponents.
    pub fn over(&self, divisor: &Product) -> Expr {
        self.0.iter().map(|(product, own)| (product.over(divisor), own.clone())).collect()
    }

    /// That of the last coefficient, which tells a form from its negative.
    pub fn leading_sign(&self) -> Sign {
        self.0.values().next_back().map_or(Sign::Zero, Sign::of_rat)
    }

    /// A factor, and what is left: coprime integer coefficients, of which the last is positive.
    pub fn primitive(&self) -> (Rat, Expr) {
        let size = self.0.values().fold(Rat::ZERO, |unit, own| common_unit(own, &unit));
        match self.leading_sign() {
            Sign::Zero => (Rat::ONE, Expr::ZERO),
            Sign::Positive => (size.clone(), self.scaled(&(Rat::ONE / size))),
            Sign::Negative => (-&size, self.scaled(&(Rat::NEG_ONE / size))),
        }
    }

    /// For whole coefficients: whether they are fit to be exponents, or multiples of an angle.
    pub fn has_small_coefficients(&self) -> bool {
        self.0.values().all(|own| own.numerator().unsigned_abs() <= HIGHEST_MULTIPLE.into())
    }

    /// The rational by which it is a multiple of `other`. Neither is zero.
    pub fn ratio(&self, other: &Expr) -> Option<Rat> {
        let ((own, form), (others, other_form)) = (self.primitive(), other.primitive());
        (form == other_form).then(|| own / others)
    }

    /// The coefficient of each product of `chosen` kernels.
    pub fn grouped(&self, chosen: impl Fn(KernelId) -> bool) -> BTreeMap<Product, Expr> {
        let mut groups = BTreeMap::<Product, Expr>::new();
        for (product, coefficient) in &self.0 {
            let (own, rest) = product.split(|kernel, _| chosen(kernel));
            groups.entry(own).or_default().0.insert(rest, coefficient.clone());
        }
        groups
    }
}

impl Extend<(Product, Rat)> for Expr {
    fn extend<I: IntoIterator<Item = (Product, Rat)>>(&mut self, terms: I) {
        for (product, coefficient) in terms {
            let sum = self.0.remove(&product).unwrap_or_default() + coefficient;
            if !sum.is_zero() {
                self.0.insert(product, sum);
            }
        }
    }
}

impl FromIterator<(Product, Rat)> for Expr {
    fn from_iter<I: IntoIterator<Item = (Product, Rat)>>(terms: I) -> Expr {
        let mut sum = Expr::ZERO;
        sum.extend(terms);
        sum
    }
}

impl From<Rat> for Expr {
    fn from(number: Rat) -> Expr {
        Expr::term(number, Product::ONE)
    }
}

impl From<Product> for Expr {
    fn from(product: Product) -> Expr {
        Expr::term(Rat::ONE, product)
    }
}

impl From<KernelId> for Expr {
    fn from(kernel: KernelId) -> Expr {
        Product::power(kernel, Rat::ONE).into()
    }
}

impl Add for Expr {
    type Output = Expr;
    fn add(mut self, other: Expr) -> Expr {
        self.extend(other.0);
        self
    }
}

impl Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: &Expr) -> Expr {
        self.clone() + -other
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.scaled(&Rat::NEG_ONE)
    }
}

//! Real algebraic numbers.

mod ball;
mod bracket;
mod descartes;
mod enclosure;
mod estimate;
mod field_element;
mod integer_roots;
mod minimal;
mod parametrised;
mod point;
mod relative_roots;
mod residue_ring;
mod root;
mod simplest;
mod sorted;
mod tower;

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

pub use point::Point;
pub use simplest::simplest_between;
pub use sorted::{NamedRoot, compare_lists, distinct_roots, gaps, insert_distinct, search_sorted};

use super::dense::Dense;
use super::{Int, Poly, Rat, Sign, Var};
use crate::algebra::tuning::{MAX_OPERAND_PARENTS, ZERO_TEST_ACCURACY};
use crate::budget::{Interruptible, charge};
use estimate::Estimate;
use integer_roots::integer_roots;
use root::Root;
use tower::Tower;

/// A real algebraic number. It is `Send + Sync`; clones are cheap and share their refinement.
#[derive(Clone)]
pub struct Real(Value);

#[derive(Clone)]
enum Value {
    Rational(Rat),
    Irrational(Arc<Root>),
}

/// An irrational number as the root of its minimal polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MinimalRoot {
    /// Coprime, constant first, the leading one positive.
    pub coefficients: Vec<Int>,
    /// The position among the real roots, from 0.
    pub index: usize,
}

impl MinimalRoot {
    pub fn poly(self, var: Var) -> Poly {
        let coefficients: Vec<Poly> = self.coefficients.into_iter().map(Poly::constant).collect();
        Poly::from_coefficients(var, &coefficients)
    }
}

impl From<Rat> for Real {
    fn from(value: Rat) -> Real {
        Real(Value::Rational(value))
    }
}

impl Real {
    pub const ZERO: Real = Real(Value::Rational(Rat::ZERO));

    /// Whether the two are one rational, or clones of each other. That takes no work.
    pub fn is_identical(&self, other: &Real) -> bool {
        match (&self.0, &other.0) {
            (Value::Irrational(a), Value::Irrational(b)) => Arc::ptr_eq(a, b),
            _ => self.as_rational() == other.as_rational(),
        }
    }

    /// The value, exactly if it is rational.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rat> {
        match &self.0 {
            Value::Rational(value) => Some(value),
            Value::Irrational(_) => None,
        }
    }

    /// `None` for a rational.
    pub fn minimal_root(&self) -> Interruptible<Option<MinimalRoot>> {
        match &self.0 {
            Value::Rational(_) => Ok(None),
            Value::Irrational(root) => minimal::minimal_root(root).cloned().map(Some),
        }
    }

    /// The degree of its minimal polynomial. For a coordinate of a solution it is that of the whole solution, which is a
    /// multiple and takes no work.
    pub fn field_degree(&self) -> Interruptible<usize> {
        let Value::Irrational(root) = &self.0 else { return Ok(1) };
        let generator = root.as_coordinate().map_or(root, |coordinate| &coordinate.parents[0]);
        Ok(minimal::minimal_root(generator)?.coefficients.len() - 1)
    }

    /// The same number, defined by its minimal polynomial.
    pub fn over_rationals(&self) -> Interruptible<Real> {
        let Some(minimal) = self.minimal_root()? else { return Ok(self.clone()) };
        Ok(integer_roots(Dense::new(minimal.coefficients))?.swap_remove(minimal.index))
    }

    /// A closed interval of at most the width `2^-bits` that holds this number, and no other root of its minimal polynomial.
    pub fn enclosure(&self, bits: usize) -> Interruptible<(Rat, Rat)> {
        match &self.0 {
            Value::Rational(value) => Ok((value.clone(), value.clone())),
            Value::Irrational(root) if root.parents().is_empty() => {
                Ok(root.narrowed(bits)?.rationals().into())
            }
            Value::Irrational(_) => self.over_rationals()?.enclosure(bits),
        }
    }

    /// The same without regard to other roots, which saves finding the minimal polynomial.
    pub fn bounds(&self, bits: usize) -> Interruptible<(Rat, Rat)> {
        match &self.0 {
            Value::Rational(value) => Ok((value.clone(), value.clone())),
            Value::Irrational(root) => Ok(root.narrowed(bits)?.rationals().into()),
        }
    }

    /// A float near it, as far as earlier work has narrowed it.
    pub fn known_approximation(&self) -> f64 {
        match &self.0 {
            Value::Rational(value) => value.to_f64().value(),
            Value::Irrational(root) => root.estimate().middle,
        }
    }

    pub fn to_f64(&self) -> Interruptible<f64> {
        match &self.0 {
            Value::Rational(value) => Ok(value.to_f64().value()),
            Value::Irrational(root) => Ok(root.refined(64)?.rationals()[0].to_f64().value()),
        }
    }

    #[inline]
    fn estimate(&self) -> Estimate {
        match &self.0 {
            Value::Rational(value) => Estimate::of_rat(value),
            Value::Irrational(root) => root.estimate(),
        }
    }

    pub fn compare(&self, other: &Real) -> Interruptible<Ordering> {
        charge(2);
        match (&self.0, &other.0) {
            (Value::Rational(a), Value::Rational(b)) => Ok(a.cmp(b)),
            (Value::Rational(_), Value::Irrational(_)) => {
                other.compare(self).map(Ordering::reverse)
            }
            (Value::Irrational(a), Value::Rational(b)) => {
                let estimate = Estimate::of_rat(b);
                match order_of_ranges(a.float_bounds(), [estimate.lower(), estimate.upper()]) {
                    Some(order) => Ok(order),
                    None => a.compare_rational(b),
                }
            }
            (Value::Irrational(a), Value::Irrational(b)) => {
                order_of_ranges(a.float_bounds(), b.float_bounds())
                    .map_or_else(|| compare_close(a, b), Ok)
            }
        }
    }

    /// The order as far as earlier work has shown it. This refines nothing, so assertions may ask it.
    pub fn known_order(&self, other: &Real) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Value::Rational(a), Value::Rational(b)) => Some(a.cmp(b)),
            (Value::Rational(_), _) => other.known_order(self).map(Ordering::reverse),
            (Value::Irrational(a), Value::Rational(b)) => a.bracket().order_to(b),
            (Value::Irrational(a), Value::Irrational(b)) if a.is_known_equal(b) => {
                Some(Ordering::Equal)
            }
            (Value::Irrational(a), Value::Irrational(b)) => {
                let (a, b) = (a.bracket(), b.bracket());
                (a.is_below(&b).then_some(Ordering::Less))
                    .or_else(|| b.is_below(&a).then_some(Ordering::Greater))
            }
        }
    }

    pub fn sign(&self) -> Interruptible<Sign> {
        Ok(self.known_sign())
    }

    fn known_sign(&self) -> Sign {
        match &self.0 {
            Value::Rational(value) => Sign::of_rat(value),
            Value::Irrational(root) if root.bracket().ends[0] < Int::ZERO => Sign::Negative,
            Value::Irrational(_) => Sign::Positive,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.as_rational().is_some_and(Rat::is_int)
    }

    /// The greatest integer that is not above this number.
    pub fn floor(&self) -> Interruptible<Int> {
        if let Some(rational) = self.as_rational() {
            return Ok(rational.floor());
        }
        let near = self.enclosure(1)?.1.floor();
        let is_above = Real::from(Rat::from(near.clone())).compare(self)? == Ordering::Greater;
        Ok(near - Int::from(is_above))
    }

    pub fn neg(&self) -> Interruptible<Real> {
        self.mul(&Rat::NEG_ONE.into())
    }

    pub fn add(&self, other: &Real) -> Interruptible<Real> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Ok((a + b).into()),
            _ => self.solve(other, |a, b, result| Ok(&(a + b) - result)),
        }
    }

    pub fn mul(&self, other: &Real) -> Interruptible<Real> {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => Ok((a * b).into()),
            _ => self.solve(other, |a, b, result| Ok(&a.mul(b)? - result)),
        }
    }

    /// `None` for zero.
    pub fn inverse(&self) -> Interruptible<Option<Real>> {
        match self.as_rational() {
            Some(value) => Ok((!value.is_zero()).then(|| (Rat::ONE / value).into())),
            None => {
                self.solve(&Rat::ONE.into(), |a, one, result| Ok(&a.mul(result)? - one)).map(Some)
            }
        }
    }

    /// The one solution of an `equation` in this number, `other` and the result.
    fn solve(
        &self,
        other: &Real,
        equation: impl Fn(&Poly, &Poly, &Poly) -> Interruptible<Poly>,
    ) -> Interruptible<Real> {
        let [a, b, result] = [0, 1, 2].map(|index| Poly::var(Var::new(index)));
        let point = [self.clone(), other.clone()];
        let roots = equation(&a, &b, &result)?.roots_at(Var::new(2), &point[..])?;
        let real = roots.and_then(|mut roots| roots.pop()).expect("the equation has a solution");
        match &real.0 {
            Value::Irrational(root) if root.parents().len() > MAX_OPERAND_PARENTS => {
                real.over_rationals()
            }
            _ => Ok(real),
        }
    }
}

#[inline]
fn order_of_ranges(a: [f64; 2], b: [f64; 2]) -> Option<Ordering> {
    if a[1] < b[0] { Some(Ordering::Less) } else { (b[1] < a[0]).then_some(Ordering::Greater) }
}

fn compare_close(a: &Arc<Root>, b: &Arc<Root>) -> Interruptible<Ordering> {
    if a.is_known_equal(b) {
        return Ok(Ordering::Equal);
    }
    let mut accuracy = ZERO_TEST_ACCURACY;
    loop {
        let (own, other) = (a.refined(accuracy)?, b.refined(accuracy)?);
        if own.is_below(&other) {
            return Ok(Ordering::Less);
        } else if other.is_below(&own) {
            return Ok(Ordering::Greater);
        } else if accuracy == ZERO_TEST_ACCURACY && coincide(a, b)? {
            a.record_equal(b);
            return Ok(Ordering::Equal);
        }
        accuracy *= 2;
    }
}

fn coincide(a: &Arc<Root>, b: &Arc<Root>) -> Interruptible<bool> {
    let [first, second] = [a, b].map(|root| root.parents().first().unwrap_or(root));
    let has_coordinate = a.as_coordinate().or(b.as_coordinate()).is_some();
    // The field of a solution together with another would have the product of their degrees.
    if has_coordinate && !Arc::ptr_eq(first, second) {
        return Ok(minimal::minimal_root(a)? == minimal::minimal_root(b)?);
    }
    Tower::new([a, b]).coincide(a, b)
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::Rational(value) => write!(f, "{value}"),
            Value::Irrational(root) => write!(f, "≈{}", root.estimate().middle),
        }
    }
}

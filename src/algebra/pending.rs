//! The interface of the kernel, ahead of its implementation.
#![allow(unused_variables)]

use std::cmp::Ordering;
use std::ops::Bound;

use super::{Int, Poly, Rat, Sign, Var};
use crate::budget::Interruptible;

/// A polynomial as `unit · ∏ factorᵉ`, each factor normalized and not constant, in a deterministic order.
#[derive(Clone, Debug)]
pub struct Factorization {
    pub unit: Int,
    pub factors: Vec<(Poly, u32)>,
}

impl Poly {
    /// The quotient, if `divisor` divides this polynomial over the integers.
    pub fn divide(&self, divisor: &Poly) -> Interruptible<Option<Poly>> {
        todo!()
    }
    /// `lc(divisor)ᵉ · self mod divisor` in `var`, with `e = max(deg self - deg divisor + 1, 0)`.
    pub fn pseudo_remainder(&self, divisor: &Poly, var: Var) -> Interruptible<Poly> {
        todo!()
    }
    /// The normalized greatest common divisor.
    pub fn gcd(&self, other: &Poly) -> Interruptible<Poly> {
        todo!()
    }
    /// Splits into irreducible factors.
    pub fn factor(&self) -> Interruptible<Factorization> {
        todo!()
    }
    pub fn resultant(&self, other: &Poly, var: Var) -> Interruptible<Poly> {
        todo!()
    }
    pub fn discriminant(&self, var: Var) -> Interruptible<Poly> {
        todo!()
    }
    /// The exact sign at a point.
    pub fn sign_at(&self, point: &(impl Point + ?Sized)) -> Interruptible<Sign> {
        todo!()
    }
    /// The exact value at a point.
    pub fn value_at(&self, point: &(impl Point + ?Sized)) -> Interruptible<Real> {
        todo!()
    }
    /// The distinct real roots in `var`, ascending, with the other variables taken from `point`;
    /// `None` if the polynomial is nullified there. The coordinate of `var` is not read.
    pub fn roots_at(
        &self,
        var: Var,
        point: &(impl Point + ?Sized),
    ) -> Interruptible<Option<Vec<Real>>> {
        todo!()
    }
}

/// Values for variables.
pub trait Point {
    fn coordinate(&self, var: Var) -> &Real;
}

impl Point for [Real] {
    fn coordinate(&self, var: Var) -> &Real {
        &self[var.index()]
    }
}

/// A real algebraic number. It is `Send + Sync`; clones are cheap and share their refinement.
#[derive(Clone, Debug)]
pub struct Real(Rat);

/// An irrational number as the root of its minimal polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MinimalRoot {
    /// Coprime, constant first, the leading one positive.
    pub coefficients: Vec<Int>,
    /// The position among the real roots, from 0.
    pub index: usize,
}

impl From<Rat> for Real {
    fn from(value: Rat) -> Real {
        Real(value)
    }
}

impl Real {
    pub const ZERO: Real = Real(Rat::ZERO);
    /// The value, exactly if it is rational.
    pub fn as_rational(&self) -> Option<&Rat> {
        Some(&self.0)
    }
    /// `None` for a rational.
    pub fn minimal_root(&self) -> Interruptible<Option<MinimalRoot>> {
        todo!()
    }
    /// A closed interval of at most the width `2^-bits` that holds this number, and no other root of its minimal polynomial.
    pub fn enclosure(&self, bits: usize) -> Interruptible<(Rat, Rat)> {
        todo!()
    }
    pub fn to_f64(&self) -> Interruptible<f64> {
        todo!()
    }
    pub fn compare(&self, other: &Real) -> Interruptible<Ordering> {
        todo!()
    }
    pub fn sign(&self) -> Interruptible<Sign> {
        todo!()
    }
    pub fn neg(&self) -> Interruptible<Real> {
        todo!()
    }
    pub fn add(&self, other: &Real) -> Interruptible<Real> {
        todo!()
    }
    pub fn mul(&self, other: &Real) -> Interruptible<Real> {
        todo!()
    }
    /// `None` for zero.
    pub fn inverse(&self) -> Interruptible<Option<Real>> {
        todo!()
    }
}

/// The simplest rational within bounds `lower < upper`: 0, then the integer nearest to it, then the smallest denominator.
pub fn simplest_between(lower: Bound<&Real>, upper: Bound<&Real>) -> Interruptible<Rat> {
    todo!()
}

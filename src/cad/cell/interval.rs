//! Indexed root expressions and symbolic intervals.

use std::cmp::Ordering;

use super::{Coordinate, Factor};
use crate::budget::Interruptible;

/// A real root of a factor in its main variable, as a function of the lower levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexedRoot {
    pub factor: Factor,
    /// The position among the distinct real roots, from 0.
    pub index: usize,
}

/// One end of a symbolic interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub root: IndexedRoot,
    /// Whether the root belongs to the interval.
    pub closed: bool,
}

impl Bound {
    /// The same root, as a bound of what lies on its other side.
    pub fn complement(self) -> Bound {
        Bound { closed: !self.closed, ..self }
    }
}

/// A missing bound is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SymbolicInterval {
    pub lower: Option<Bound>,
    pub upper: Option<Bound>,
}

impl SymbolicInterval {
    pub fn is_section(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }
}

/// A bound with its value over the current sample.
#[derive(Clone, Debug)]
pub struct Endpoint {
    pub bound: Bound,
    pub at: Coordinate,
}

impl Endpoint {
    /// Whether `point` is on the side `inward` of this end, or on it if it is closed.
    pub fn admits(&self, point: &Coordinate, inward: Ordering) -> Interruptible<bool> {
        let order = point.compare(&self.at)?;
        Ok(order == inward || (order.is_eq() && self.bound.closed))
    }

    /// For assertions: false if `point` is known to lie beyond this end. `on_end` is the answer for the end itself.
    pub fn may_admit(&self, point: &Coordinate, inward: Ordering, on_end: bool) -> bool {
        let order = point.value.known_order(&self.at.value);
        order.is_none_or(|order| order == inward || (order.is_eq() && on_end))
    }
}

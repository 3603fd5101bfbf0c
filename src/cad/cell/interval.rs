//! Indexed root expressions and symbolic intervals.

use std::cmp::Ordering;

use super::{Coordinate, Factor, Sample};
use crate::budget::Interruptible;

/// A real root of a factor in its main variable, as a function of the lower levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexedRoot {
    pub factor: Factor,
    /// The position among the distinct real roots, from 0.
    pub index: usize,
}

impl IndexedRoot {
    /// The value over a sample of a cell on which the factor is delineable.
    pub fn value(self, sample: &mut Sample) -> Interruptible<Coordinate> {
        let roots = sample.roots(self.factor)?;
        let root = roots.as_deref().and_then(|roots| roots.get(self.index));
        Ok(root.expect("a bound is defined on the whole cell below it").clone())
    }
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

    /// The lower and the upper end over a sample.
    pub fn endpoints(&self, sample: &mut Sample) -> Interruptible<[Option<Endpoint>; 2]> {
        let mut evaluate = |bound: Option<Bound>| {
            bound.map(|bound| Ok(Endpoint { bound, at: bound.root.value(sample)? })).transpose()
        };
        Ok([evaluate(self.lower)?, evaluate(self.upper)?])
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
}

//! The value of a sample on one level.

use std::cmp::Ordering;

use crate::algebra::Real;
use crate::budget::{Interruptible, spend};

/// Equal ids mean equal values; equal values need not have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CoordinateId(pub u64);

/// A value for one level.
#[derive(Clone, Debug)]
pub struct Coordinate {
    pub(super) id: CoordinateId,
    pub value: Real,
}

impl Coordinate {
    pub fn compare(&self, other: &Coordinate) -> Interruptible<Ordering> {
        spend(3)?;
        if self.id == other.id { Ok(Ordering::Equal) } else { self.value.compare(&other.value) }
    }
}

//! The bounds on columns, as a stack of levels.

use std::ops::Not;

use super::{Column, Delta};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// Whether `value` breaks a bound on this side.
    #[inline]
    pub fn excludes(self, bound: &Delta, value: &Delta) -> bool {
        match self {
            Side::Lower => value < bound,
            Side::Upper => value > bound,
        }
    }
}

impl Not for Side {
    type Output = Side;
    fn not(self) -> Side {
        Side::BOTH[1 - self as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Bound<R> {
    pub value: Delta,
    /// `None` if it was set before the first level, and so holds for good.
    pub reason: Option<R>,
}

/// The tightest bounds of each column, with reasons of type `R`.
#[derive(Debug)]
pub struct Bounds<R> {
    current: Vec<[Option<Bound<R>>; 2]>,
    /// The bounds that were replaced.
    trail: Vec<(Column, Side, Option<Bound<R>>)>,
    /// The length of the trail at the start of each level.
    levels: Vec<usize>,
}

impl<R> Default for Bounds<R> {
    fn default() -> Self {
        Bounds { current: Vec::new(), trail: Vec::new(), levels: Vec::new() }
    }
}

impl<R> Bounds<R> {
    pub(super) fn add_column(&mut self) {
        self.current.push([None, None]);
    }

    #[inline]
    pub fn get(&self, column: Column, side: Side) -> Option<&Bound<R>> {
        self.current[column.index()][side as usize].as_ref()
    }

    #[inline]
    pub fn is_free(&self, column: Column) -> bool {
        matches!(self.current[column.index()], [None, None])
    }

    /// The bound that `value` breaks.
    #[inline]
    pub fn broken(&self, column: Column, value: &Delta) -> Option<(Side, &Bound<R>)> {
        Side::BOTH.into_iter().find_map(|side| {
            let bound = self.get(column, side)?;
            side.excludes(&bound.value, value).then_some((side, bound))
        })
    }

    /// The value that a column is fixed to for good.
    pub(super) fn constant(&self, column: Column) -> Option<&Delta> {
        let (lower, upper) = (self.get(column, Side::Lower)?, self.get(column, Side::Upper)?);
        let lasting = lower.reason.is_none() && upper.reason.is_none();
        (lasting && lower.value == upper.value).then_some(&lower.value)
    }

    /// Every bound, beside the element of `items` that belongs to its column.
    pub(super) fn paired_with<'a, T>(
        &'a self,
        items: &'a [T],
    ) -> impl Iterator<Item = (&'a T, (Side, &'a Delta))> {
        items.iter().zip(&self.current).flat_map(|(item, bounds)| {
            let sides = Side::BOTH.into_iter().zip(bounds);
            sides.filter_map(move |(side, bound)| Some((item, (side, &bound.as_ref()?.value))))
        })
    }

    pub(super) fn set(&mut self, column: Column, side: Side, value: Delta, reason: R) {
        let reason = (self.depth() > 0).then_some(reason);
        let old = self.current[column.index()][side as usize].replace(Bound { value, reason });
        if self.depth() > 0 {
            self.trail.push((column, side, old));
        }
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn push(&mut self) {
        self.levels.push(self.trail.len());
    }

    pub(super) fn pop_to(&mut self, depth: usize) {
        let Some(&length) = self.levels.get(depth) else { return };
        self.levels.truncate(depth);
        for (column, side, old) in self.trail.drain(length..).rev() {
            self.current[column.index()][side as usize] = old;
        }
    }
}

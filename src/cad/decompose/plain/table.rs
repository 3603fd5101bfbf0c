//! The signs of some factors at some labelled points.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use crate::algebra::{Sign, SignSet};
use crate::budget::{Interruptible, spend};
use crate::cad::cell::{Factor, LabelledPoint, Sample};

/// The position of a factor in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);

/// A true and a false point of the table never have the same signs, once a clash has been resolved.
pub struct SignTable {
    pub factors: Vec<Factor>,
    /// Each point, with its sign in each column.
    rows: Vec<(LabelledPoint, Vec<Sign>)>,
    /// A point that waits for a factor to tell it from an earlier one.
    waiting: Option<LabelledPoint>,
}

impl SignTable {
    pub fn new(factors: impl Iterator<Item = Factor>) -> SignTable {
        SignTable {
            factors: Vec::from_iter(factors.collect::<BTreeSet<_>>()),
            rows: Vec::new(),
            waiting: None,
        }
    }

    pub fn point_count(&self) -> usize {
        self.rows.len()
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.factors.len()).map(Column)
    }

    pub fn sign(&self, point: usize, column: Column) -> Sign {
        self.rows[point].1[column.0]
    }

    pub fn truth(&self, point: usize) -> bool {
        self.rows[point].0.truth
    }

    pub fn points_with_truth(&self, truth: bool) -> FixedBitSet {
        self.points_where(|point| self.truth(point) == truth)
    }

    pub fn points_with_signs(&self, column: Column, signs: SignSet) -> FixedBitSet {
        self.points_where(|point| signs.contains(self.sign(point, column)))
    }

    /// Adds a point, unless one with the same signs is there. If that one has the other label, returns
    /// the two; the point is then added with the next factor, which must tell them apart.
    pub fn add_point(
        &mut self,
        point: LabelledPoint,
        sample: &mut Sample,
    ) -> Interruptible<Option<[LabelledPoint; 2]>> {
        spend(self.rows.len())?;
        sample.move_to(&point.coordinates);
        let signs = self
            .factors
            .iter()
            .map(|&factor| sample.sign(factor))
            .collect::<Interruptible<Vec<_>>>()?;
        match self.rows.iter().find(|(_, other)| *other == signs) {
            Some((twin, _)) if twin.truth != point.truth => {
                self.waiting = Some(point.clone());
                return Ok(Some([twin.clone(), point]));
            }
            Some(_) => {}
            None => self.rows.push((point, signs)),
        }
        Ok(None)
    }

    pub fn add_factor(&mut self, factor: Factor, sample: &mut Sample) -> Interruptible<()> {
        let column = self.rows.iter().map(|(point, _)| {
            sample.move_to(&point.coordinates);
            sample.sign(factor)
        });
        let column = column.collect::<Interruptible<Vec<Sign>>>()?;
        self.rows.iter_mut().zip(column).for_each(|((_, signs), sign)| signs.push(sign));
        self.factors.push(factor);
        self.waiting.take().map_or(Ok(()), |point| self.add_point(point, sample).map(drop))
    }

    fn points_where(&self, test: impl Fn(usize) -> bool) -> FixedBitSet {
        let mut points = FixedBitSet::with_capacity(self.rows.len());
        points.extend((0..self.rows.len()).filter(|&point| test(point)));
        points
    }
}

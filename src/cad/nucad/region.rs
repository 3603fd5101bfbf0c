//! One step of NuCAD: sample an unexplored region, construct a cell in it, and split off the rest.

use std::cmp::Ordering;

use log::Level::Trace;

use super::{SharedOracle, WorkerPool, nucad_recurse};
use crate::budget::{Counter, Interruptible, charge, count};
use crate::cad::cell::{Bound, Coordinate, Cut, Enclosure, Exploration, Label, Level, Purpose};
use crate::cad::cell::{Requirements, Sample, Sides, Slice, SymbolicInterval, describe_cell};
use crate::formula::commentary::tell;
use crate::schedule::Splitting;

/// A locally cylindrical part of a block that is yet to be explored. It may be empty over some samples.
#[derive(Clone, Debug)]
pub struct Region {
    pub start: Level,
    /// One interval for each level of the block.
    intervals: Vec<SymbolicInterval>,
}

/// Where the choice of a sample in a region ended.
pub enum Reach {
    Decided(Enclosure),
    /// The truth value does not matter on this cell.
    Irrelevant(Enclosure),
    /// The next interval is empty over the sample, as long as these requirements hold.
    Empty(Requirements),
}

/// A part of a region beside its cell.
pub struct Remainder {
    pub region: Region,
    /// The lowest level on which it leaves the cell.
    pub level: Level,
    pub is_below: bool,
    /// The upper bound of the lower of the two.
    pub cut: Bound,
    /// How many dimensions it has fewer than the region that it was split from, if it is to wait for those.
    pub lost_dimensions: usize,
    /// Whether it is a section on the edge of the cell's sector, and may be skipped.
    pub is_edge: bool,
}

/// A truth-invariant cell inside a region.
pub struct Cell {
    pub label: Label,
    /// Whether the label holds on the closure of the cell.
    pub is_weak: bool,
    /// Its levels, lowest first. Above them it fills the region.
    pub slices: Vec<Slice>,
    pub remainders: Vec<Remainder>,
    /// What the formula needs of the levels below the block.
    pub below: Enclosure,
    /// What all slices but the lowest need of those levels.
    pub projection: Requirements,
    /// For the tree: the sample, and the cut towards each remainder.
    pub point: Vec<Coordinate>,
    pub cuts: Vec<Cut>,
    /// For a cover: its own sides, and then those of each remainder.
    pub tiles: Vec<Sides>,
}

impl Region {
    pub fn whole(start: Level, end: Level) -> Region {
        Region { start, intervals: start.until(end).map(|_| SymbolicInterval::default()).collect() }
    }

    /// The lowest level on which two regions differ. Below it they get the same sample.
    pub fn first_difference(&self, other: &Region) -> Level {
        let shared = self.intervals.iter().zip(&other.intervals).take_while(|(a, b)| a == b);
        Level::new(self.start.index() + shared.count())
    }

    /// Extends the sample into the interior of the region. Under `Auto`, only as far as it takes to decide the formula.
    pub fn choose_sample<O: SharedOracle>(
        &self,
        at: &mut Exploration<O>,
        are_parameters: bool,
        workers: &WorkerPool,
    ) -> Interruptible<Reach> {
        let mut intervals =
            self.intervals[at.sample.next_level().index() - self.start.index()..].iter();
        loop {
            if are_parameters
                && let Some(cell) = at.oracle.choose_irrelevant_cell(&mut at.sample)?
            {
                return Ok(Reach::Irrelevant(cell));
            }
            let Some(interval) = intervals.next() else {
                return nucad_recurse(at, workers).map(Reach::Decided);
            };
            if at.sample.manner.splitting == Splitting::Auto
                && (are_parameters || at.sample.next_level() > self.start)
                && let Some(enclosure) = at.oracle.choose_enclosing_cell(&mut at.sample)?
            {
                return Ok(Reach::Decided(enclosure));
            }
            match at.sample.endpoints(interval)? {
                [Some(lower), Some(upper)] if lower.at.compare(&upper.at)? != Ordering::Less => {
                    if !(lower.bound.closed && upper.bound.closed) {
                        // The bounds may meet over part of the region only.
                        let mut requirements = Requirements::default();
                        requirements.require_overlap(&lower, &upper, &mut at.sample)?;
                        return Ok(Reach::Empty(requirements));
                    }
                    at.sample.push_section(&lower);
                }
                [lower, upper] => {
                    let hint = at.hint();
                    at.sample.push_between(lower.as_ref(), upper.as_ref(), hint)?;
                }
            }
        }
    }

    /// The paper's single cell construction inside this region, followed by its splitting.
    pub fn construct_cell(&self, reach: Reach, sample: &mut Sample) -> Interruptible<Cell> {
        let (label, mut below, mut projection) = match reach {
            Reach::Decided(enclosure) => {
                (Some(enclosure.truth), enclosure, Requirements::default())
            }
            Reach::Irrelevant(enclosure) => (None, enclosure, Requirements::default()),
            Reach::Empty(requirements) => (None, Enclosure::default(), requirements),
        };
        count(Counter::Cells, u64::from(label.is_some()));
        let own = below.requirements.split_off(self.start);
        let is_weak = label.is_some() && own.is_weak();
        projection.merge(own);
        let top = projection.top_level().map_or(self.start, |top| top.next().max(self.start));
        let mut slices = Vec::new();
        for level in self.start.until(top).rev() {
            let within = &self.intervals[level.index() - self.start.index()];
            let slice = Slice::choose_interval(&mut projection, level, within, sample)?;
            if level > self.start {
                projection.compute_cell_projection(&slice, Purpose::Cover, sample)?;
            }
            slices.push(slice);
        }
        slices.reverse();
        let remainders = self.split(&slices, sample.manner.splitting);
        tell(Trace, |names| {
            let truth = label.map_or("empty or irrelevant".into(), |truth| truth.to_string());
            format!("cell {}: {truth}", describe_cell(&sample.sides(self.within(&slices)), names))
        });
        for rest in &remainders {
            tell(Trace, |names| {
                format!("split off {}", describe_cell(&rest.region.sides(sample), names))
            });
        }
        debug_assert!(self.is_tiled_by(&slices, &remainders), "a split partitions its region");
        let (point, cuts, mut tiles) = (Vec::new(), Vec::new(), Vec::new());
        if sample.manner.keeps_cover {
            tiles.push(sample.sides(self.within(&slices)));
            tiles.extend(remainders.iter().map(|rest| rest.region.sides(sample)));
        }
        Ok(Cell { label, is_weak, slices, remainders, below, projection, point, cuts, tiles })
    }

    fn sides(&self, sample: &Sample) -> Sides {
        sample.sides(self.intervals.iter().copied())
    }

    /// The intervals of the cell that has these `slices`.
    fn within(&self, slices: &[Slice]) -> impl Iterator<Item = SymbolicInterval> {
        slices.iter().map(Slice::interval).chain(self.intervals[slices.len()..].iter().copied())
    }

    /// What lies below and above the cell on each level, from the outside inwards.
    fn split(&self, slices: &[Slice], splitting: Splitting) -> Vec<Remainder> {
        let mut remainders = Vec::new();
        let mut inside = self.clone();
        let mut lost_dimensions = 0;
        let is_thrifty = splitting == Splitting::Auto;
        for (index, slice) in slices.iter().enumerate() {
            let (outer, inner) = (self.intervals[index], slice.interval());
            // On a section of the region, the cell fills this level.
            if slice.is_on_wall() {
                inside.intervals[index] = inner;
                continue;
            }
            for (is_below, wall, bound) in
                [(true, outer.lower, inner.lower), (false, outer.upper, inner.upper)]
            {
                let Some(bound) = bound.filter(|_| bound != wall) else { continue };
                for (far, near) in beside(wall, bound, splitting) {
                    let (lower, upper) =
                        if is_below { (far, Some(near)) } else { (Some(near), far) };
                    let interval = SymbolicInterval { lower, upper };
                    let is_edge = is_thrifty && interval.is_section();
                    charge(10 + self.intervals.len());
                    let mut region = inside.clone();
                    region.intervals[index] = interval;
                    remainders.push(Remainder {
                        region,
                        level: slice.level,
                        is_below,
                        cut: if is_below { near } else { near.complement() },
                        lost_dimensions: lost_dimensions + usize::from(is_edge),
                        is_edge,
                    });
                }
            }
            inside.intervals[index] = inner;
            lost_dimensions += usize::from(is_thrifty && inner.is_section());
        }
        remainders
    }

    /// Whether the parts on each level join up to the region's interval. Each remainder must have the cell's
    /// intervals below its level, and the region's above it. That the bounds are in order, a [`Slice`] asserts.
    fn is_tiled_by(&self, slices: &[Slice], remainders: &[Remainder]) -> bool {
        slices.iter().enumerate().all(|(index, slice)| {
            let beside = |is_below| {
                remainders
                    .iter()
                    .filter(move |at| (at.level, at.is_below) == (slice.level, is_below))
            };
            let is_in_place = |rest: &Remainder| {
                let intervals = &rest.region.intervals;
                slices[..index].iter().map(Slice::interval).eq(intervals[..index].iter().copied())
                    && intervals[index + 1..] == self.intervals[index + 1..]
            };
            let own = |rest: &Remainder| rest.region.intervals[index];
            let parts = beside(true).map(own).chain([slice.interval()]);
            let joined =
                parts.chain(beside(false).rev().map(own)).map(Some).reduce(|below, above| {
                    let (below, above) = below.zip(above)?;
                    (below.upper?.complement() == above.lower?)
                        .then_some(SymbolicInterval { lower: below.lower, upper: above.upper })
                });
            beside(true).chain(beside(false)).all(is_in_place)
                && (slice.is_on_wall() || joined.flatten() == Some(self.intervals[index]))
        })
    }
}

/// The intervals between a `wall` and a `bound` of the cell, each with its end towards the wall and that towards the
/// cell. The appendix leaves one, half closed. The main text parts it into a sector and a section.
fn beside(
    wall: Option<Bound>,
    bound: Bound,
    splitting: Splitting,
) -> impl Iterator<Item = (Option<Bound>, Bound)> {
    let near = bound.complement();
    let is_parted = splitting == Splitting::Plain && near.closed;
    is_parted
        .then_some((wall, bound))
        .into_iter()
        .chain([(if is_parted { Some(near) } else { wall }, near)])
}

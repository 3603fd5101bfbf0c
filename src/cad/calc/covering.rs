//! The intervals found so far on the line over a sample.

use std::cmp::Ordering;

use itertools::Itertools;
use log::Level::Trace;

use crate::algebra::Rat;
use crate::budget::{Interruptible, spend};
use crate::cad::cell::{
    Cut, Enclosure, Endpoint, Level, Purpose, Requirements, Sample, Slice, SymbolicInterval,
    describe_cell,
};
use crate::formula::commentary::tell;

/// An interval, with what its claim needs of the lower levels.
struct Piece<T> {
    slice: Slice,
    below: Enclosure,
    payload: T,
}

/// What is left between two neighbouring intervals. The dearest to explore comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    Sector,
    RationalSection,
    IrrationalSection,
    Closed,
}

pub struct Covering<T> {
    pub level: Level,
    /// Ascending; none contains another.
    pieces: Vec<Piece<T>>,
    /// The gap before each piece, and after the last.
    gaps: Vec<Gap>,
    /// The gap of the last sample.
    sampled: usize,
}

impl<T: Copy> Covering<T> {
    pub fn new(level: Level) -> Self {
        Covering { level, pieces: Vec::new(), gaps: vec![Gap::Sector], sampled: 0 }
    }

    /// Extends the sample by a point that no interval holds, or returns false if there is none.
    ///
    /// Sections come last: the closed bound of a neighbour may yet cover them.
    pub fn sample_outside(
        &mut self,
        hint: Option<&Rat>,
        sample: &mut Sample,
    ) -> Interruptible<bool> {
        debug_assert_eq!(self.gaps.len(), self.pieces.len() + 1, "a stop ends a covering");
        spend(20 + self.gaps.len() / 8)?;
        self.sampled = (0..self.gaps.len()).min_by_key(|&at| self.gaps[at]).unwrap_or(0);
        let lower = self.sampled.checked_sub(1).and_then(|before| self.end(before, 1));
        match (self.gaps[self.sampled], lower) {
            (Gap::Closed, _) => return Ok(false),
            (Gap::RationalSection | Gap::IrrationalSection, Some(lower)) => {
                let ends = [Some(lower), self.end(self.sampled, 0)].into_iter().flatten();
                let cheapest =
                    ends.min_by_key(|end| sample.projections.cost(end.bound.root.factor));
                sample.push_section(cheapest.unwrap_or(lower));
            }
            _ => sample.push_between(lower, self.end(self.sampled, 0), hint)?,
        }
        Ok(true)
    }

    /// Adds the interval of a cell around the last sample, and takes that coordinate off the sample.
    pub fn insert(
        &mut self,
        mut below: Enclosure,
        payload: T,
        sample: &mut Sample,
    ) -> Interruptible<()> {
        let whole_line = SymbolicInterval::default();
        let slice =
            Slice::choose_interval(&mut below.requirements, self.level, &whole_line, sample)?;
        sample.truncate(self.level);
        let (mut first, mut last) = (self.sampled, self.sampled);
        while first > 0 && reaches(slice.ends[0].as_ref(), self.end(first - 1, 0), Ordering::Less)?
        {
            first -= 1;
        }
        while last < self.pieces.len()
            && reaches(slice.ends[1].as_ref(), self.end(last, 1), Ordering::Greater)?
        {
            last += 1;
        }
        self.pieces.splice(first..last, [Piece { slice, below, payload }]);
        let around = [self.gap(first.checked_sub(1), first)?, self.gap(Some(first), first + 1)?];
        self.gaps.splice(first..=last, around);
        Ok(())
    }

    /// Drops each interval of a complete covering that its neighbours cover.
    pub fn drop_redundant(&mut self) -> Interruptible<()> {
        let mut at = 1;
        while at + 1 < self.pieces.len() {
            if self.gap(Some(at - 1), at + 1)? == Gap::Closed {
                self.pieces.remove(at);
            } else {
                at += 1;
            }
        }
        Ok(())
    }

    pub fn payloads(&self) -> impl Iterator<Item = T> + '_ {
        self.pieces.iter().map(|piece| piece.payload)
    }

    pub fn intervals(&self) -> impl Iterator<Item = SymbolicInterval> + '_ {
        self.pieces.iter().map(|piece| piece.slice.interval())
    }

    /// The upper bounds of a complete covering, which cut the line into parts of its intervals.
    pub fn cuts(&self, sample: &mut Sample) -> Interruptible<Vec<Cut>> {
        let uppers = self.intervals().filter_map(|interval| interval.upper);
        uppers.map(|bound| Cut::new(bound, sample)).collect()
    }

    /// A cell one level down over which the intervals still cover the line.
    ///
    /// If they are `uniform`, making one claim, and each makes it on a closed set, then the set over
    /// which they cover is closed too.
    pub fn characterize(self, uniform: bool, sample: &mut Sample) -> Interruptible<Enclosure> {
        debug_assert!(self.covers_line(), "a covering covers its line");
        tell(Trace, |names| {
            let mut parts =
                self.intervals().map(|part| describe_cell(&sample.sides([part]), names));
            format!(
                "covering of {}: {}",
                sample.describe_level(self.level, names),
                parts.join(" ∨ ")
            )
        });
        let mut projection = Requirements::default();
        for (at, piece) in self.pieces.iter().enumerate() {
            projection.compute_cell_projection(&piece.slice, Purpose::Cover, sample)?;
            if let (Some(upper), Some(lower)) = (self.end(at, 1), self.end(at + 1, 0)) {
                projection.require_overlap(upper, lower, sample)?;
            }
        }
        if uniform && self.pieces.iter().all(|piece| piece.slice.is_weak()) {
            projection.weaken();
        }
        let mut cell = Enclosure { requirements: projection, ..Enclosure::default() };
        for piece in self.pieces {
            cell.truth = piece.below.truth;
            if sample.manner.keeps_cover {
                let own = sample.sides([piece.slice.interval()]);
                cell.cover.extend(piece.below.cells().map(|above| [&own[..], above].concat()));
            }
            cell.absorb(piece.below);
        }
        Ok(cell)
    }

    /// Whether the pieces reach both infinities, and no point is known to lie between two neighbours.
    fn covers_line(&self) -> bool {
        let touch = |after: usize| {
            self.end(after - 1, 1).zip(self.end(after, 0)).is_none_or(|(upper, lower)| {
                upper.may_admit(&lower.at, Ordering::Less, upper.bound.closed || lower.bound.closed)
            })
        };
        let count = self.pieces.len();
        count > 0 && self.end(0, 0).or(self.end(count - 1, 1)).is_none() && (1..count).all(touch)
    }

    /// The lower (0) or upper (1) end of a piece, if the piece exists and is bounded there.
    fn end(&self, piece: usize, side: usize) -> Option<&Endpoint> {
        self.pieces.get(piece)?.slice.ends[side].as_ref()
    }

    /// The gap between two pieces, either of which may be missing.
    fn gap(&self, before: Option<usize>, after: usize) -> Interruptible<Gap> {
        let (upper, lower) = (before.and_then(|before| self.end(before, 1)), self.end(after, 0));
        let unbounded =
            (before.is_some() && upper.is_none()) || (after < self.pieces.len() && lower.is_none());
        let Some((upper, lower)) = upper.zip(lower) else {
            return Ok(if unbounded { Gap::Closed } else { Gap::Sector });
        };
        Ok(match upper.at.compare(&lower.at)? {
            Ordering::Less => Gap::Sector,
            Ordering::Equal if upper.bound.closed || lower.bound.closed => Gap::Closed,
            Ordering::Equal if upper.at.value.as_rational().is_some() => Gap::RationalSection,
            Ordering::Equal => Gap::IrrationalSection,
            Ordering::Greater => Gap::Closed,
        })
    }
}

/// Whether an end lies at least as far `outward` as another end on the same side.
fn reaches(
    end: Option<&Endpoint>,
    other: Option<&Endpoint>,
    outward: Ordering,
) -> Interruptible<bool> {
    let Some((end, other)) = end.zip(other) else { return Ok(end.is_none()) };
    let order = end.at.compare(&other.at)?;
    Ok(order == outward || (order.is_eq() && (end.bound.closed || !other.bound.closed)))
}

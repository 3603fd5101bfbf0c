//! One level of a single cell: the paper's `choose_interval`.

use std::cmp::Ordering;

use log::Level::Trace;

use super::requirements::Need;
use super::{Bound, Coordinate, Endpoint, Factor, IndexedRoot, Level};
use super::{Requirements, Sample, Strength, SymbolicInterval, describe_cell};
use crate::budget::{Counter, Interruptible, count};
use crate::formula::commentary::tell;
use crate::schedule::Splitting;

/// The direction from a bound into its interval, for the lower and the upper bound.
pub(super) const INWARD: [Ordering; 2] = [Ordering::Greater, Ordering::Less];

/// How a factor meets the line over the sample.
#[derive(Clone, Debug)]
pub(super) enum Meeting {
    Nullified,
    /// It has this root at the sample.
    Through(Endpoint),
    /// Its nearest roots below and above the sample.
    Around([Option<Endpoint>; 2]),
}

/// A factor of the level. Its roots are closed if its requirement is weak.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub factor: Factor,
    pub need: Need,
    pub meeting: Meeting,
}

/// A symbolic interval around the sample, with the factors that it keeps invariant.
#[derive(Clone, Debug)]
pub struct Slice {
    pub level: Level,
    /// The lower and the upper end; equal for a section.
    pub ends: [Option<Endpoint>; 2],
    pub(super) members: Vec<Member>,
    /// The ends of the enclosing interval. They are known to be defined on the cell below.
    pub(super) walls: [Option<Endpoint>; 2],
}

impl Slice {
    /// Takes the requirements of `level`, the highest, and finds the largest interval around the
    /// sample that keeps them and lies `within` another.
    pub fn choose_interval(
        requirements: &mut Requirements,
        level: Level,
        within: &SymbolicInterval,
        sample: &mut Sample,
    ) -> Interruptible<Slice> {
        requirements.reduce_nullified_orders(level, sample)?;
        let members = (requirements.split_off(level).starting_at(level))
            .map(|(factor, need)| Ok(Member { factor, need, meeting: meet(factor, need, sample)? }))
            .collect::<Interruptible<_>>()?;
        let walls = sample.endpoints(within)?;
        let mut slice = Slice { level, ends: [None, None], members, walls };
        slice.ends = match slice.section(sample)? {
            Some(section) => [Some(section.clone()), Some(section)],
            None => [slice.nearest_root(0, sample)?, slice.nearest_root(1, sample)?],
        };
        slice.report(sample);
        debug_assert!(slice.holds_sample(sample.at(level)), "a cell holds its sample: {slice:?}");
        debug_assert!(slice.is_within_limits(), "a cell ends at each wall and root: {slice:?}");
        Ok(slice)
    }

    fn report(&self, sample: &Sample) {
        let interval = self.interval();
        count(Counter::Intervals, 1);
        if !interval.is_section() {
            count(Counter::Sectors, 1);
            let is_closed = self.ends.iter().flatten().any(|end| end.bound.closed);
            count(Counter::ClosedSectors, u64::from(is_closed));
        }
        tell(Trace, |names| {
            let (var, roots) = (
                sample.describe_level(self.level, names),
                sample.describe_factors(self.factors(), names),
            );
            format!(
                "interval of {var} for {roots}: {}",
                describe_cell(&sample.sides([interval]), names)
            )
        });
    }

    /// The factors that it keeps invariant.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.members.iter().map(|member| member.factor)
    }

    fn holds_sample(&self, point: &Coordinate) -> bool {
        let mut ends = self.ends.iter().zip(INWARD);
        ends.all(|(end, inward)| {
            end.as_ref().is_none_or(|end| end.may_admit(point, inward, end.bound.closed))
        })
    }

    /// Whether no end passes a wall or the root of a member. A section on a wall must fill the room between both.
    fn is_within_limits(&self) -> bool {
        let is_within = |side: usize, limit: &Endpoint| {
            self.ends[side].as_ref().is_some_and(|end| {
                limit.may_admit(&end.at, INWARD[side], limit.bound.closed || !end.bound.closed)
            })
        };
        let walls_meet = || {
            matches!(&self.walls, [Some(lower), Some(upper)]
                if upper.may_admit(&lower.at, Ordering::Greater, true))
        };
        (0..2)
            .all(|side| self.roots_on(side).chain(&self.walls[side]).all(|at| is_within(side, at)))
            && (!self.is_on_wall() || walls_meet())
    }

    pub fn interval(&self) -> SymbolicInterval {
        let [lower, upper] = self.ends.each_ref().map(|end| end.as_ref().map(|end| end.bound));
        SymbolicInterval { lower, upper }
    }

    /// Whether all its factors are weak, so that its claim holds on a closed set.
    pub fn is_weak(&self) -> bool {
        self.members.iter().all(|member| member.need.strength == Strength::Weak)
    }

    /// Whether it is a section on an end of the enclosing interval.
    pub fn is_on_wall(&self) -> bool {
        let interval = self.interval();
        interval.is_section()
            && self.walls.iter().flatten().any(|wall| Some(wall.bound) == interval.lower)
    }

    pub fn contains(&self, point: &Coordinate) -> Interruptible<bool> {
        for (end, inward) in self.ends.iter().zip(INWARD) {
            if !end.as_ref().map_or(Ok(true), |end| end.admits(point, inward))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The root that the sample lies on: a wall, or else that of the cheapest factor.
    fn section(&self, sample: &Sample) -> Interruptible<Option<Endpoint>> {
        for wall in self.walls.iter().flatten() {
            if wall.at.compare(sample.at(self.level))?.is_eq() {
                return Ok(Some(wall.clone()));
            }
        }
        let roots = self.members.iter().filter_map(|member| match &member.meeting {
            Meeting::Through(root) => Some(root),
            _ => None,
        });
        let cheapest = roots.min_by_key(|root| sample.projections.cost(root.bound.root.factor));
        Ok(cheapest.map(|root| Endpoint {
            bound: Bound { closed: true, ..root.bound },
            at: root.at.clone(),
        }))
    }

    /// The end of the sector on one side. Among equal roots a wall wins, then the cheapest factor;
    /// the end is closed if all of them are.
    fn nearest_root(&self, side: usize, sample: &Sample) -> Interruptible<Option<Endpoint>> {
        let cost = |end: &Endpoint| sample.projections.cost(end.bound.root.factor);
        let mut nearest = self.walls[side].clone();
        let mut is_wall = nearest.is_some();
        for root in self.roots_on(side) {
            let Some(best) = &mut nearest else {
                nearest = Some(root.clone());
                continue;
            };
            let order = root.at.compare(&best.at)?;
            if order == INWARD[side] {
                (*best, is_wall) = (root.clone(), false);
            } else if order.is_eq() {
                let closed = best.bound.closed && root.bound.closed;
                if !is_wall && cost(root) < cost(best) {
                    *best = root.clone();
                }
                best.bound.closed = closed;
            }
        }
        Ok(nearest)
    }

    /// The nearest root of each member on one side of a sector.
    pub(super) fn roots_on(&self, side: usize) -> impl Iterator<Item = &Endpoint> {
        self.members.iter().filter_map(move |member| match &member.meeting {
            Meeting::Around(roots) => roots[side].as_ref(),
            _ => None,
        })
    }
}

fn meet(factor: Factor, need: Need, sample: &mut Sample) -> Interruptible<Meeting> {
    let Some(roots) = sample.roots(factor)? else { return Ok(Meeting::Nullified) };
    let closed = need.strength == Strength::Weak && sample.manner.splitting != Splitting::Plain;
    let end = |index: usize| Endpoint {
        bound: Bound { root: IndexedRoot { factor, index }, closed },
        at: roots[index].clone(),
    };
    let (mut below, mut above) = (0, roots.len());
    while below < above {
        let middle = (below + above) / 2;
        match roots[middle].compare(sample.at(factor.level))? {
            Ordering::Less => below = middle + 1,
            Ordering::Equal => return Ok(Meeting::Through(end(middle))),
            Ordering::Greater => above = middle,
        }
    }
    Ok(Meeting::Around([below.checked_sub(1).map(end), (above < roots.len()).then(|| end(above))]))
}

//! Finite unions of intervals.

use std::cmp::Ordering;

use itertools::Itertools;

use super::cells::Cell;
use super::enclosure::optional;
use super::expression::Expr;
use super::field::Field;
use super::span::Span;
use crate::algebra::Rat;
use crate::term::Attempt;

/// A place between the numbers. An interval holds those between two.
#[derive(Clone, Debug, PartialEq)]
pub enum Cut<T> {
    Bottom,
    Below(T),
    Above(T),
    Top,
}

pub type Interval = [Cut<Expr>; 2];

impl<T> Cut<T> {
    pub fn point(&self) -> Option<&T> {
        if let Cut::Below(point) | Cut::Above(point) = self { Some(point) } else { None }
    }

    pub fn try_map<U>(&self, map: impl FnOnce(&T) -> Attempt<U>) -> Attempt<Cut<U>> {
        Ok(match self {
            Cut::Bottom => Cut::Bottom,
            Cut::Below(point) => Cut::Below(map(point)?),
            Cut::Above(point) => Cut::Above(map(point)?),
            Cut::Top => Cut::Top,
        })
    }

    fn rank(&self) -> u8 {
        match self {
            Cut::Bottom => 0,
            Cut::Below(_) => 1,
            Cut::Above(_) => 2,
            Cut::Top => 3,
        }
    }
}

impl From<Cell> for Interval {
    fn from(cell: Cell) -> Interval {
        match cell {
            Cell::Point(point) => [Cut::Below(point.clone()), Cut::Above(point)],
            Cell::Open(Span { low, high }) => {
                [low.map_or(Cut::Bottom, Cut::Above), high.map_or(Cut::Top, Cut::Below)]
            }
        }
    }
}

/// Of ascending intervals that do not touch.
pub fn complement(intervals: Vec<Interval>) -> Vec<Interval> {
    let cuts = [Cut::Bottom].into_iter().chain(intervals.into_iter().flatten()).chain([Cut::Top]);
    cuts.tuples().filter(|(low, high)| low != high).map(Interval::from).collect()
}

impl Field {
    fn order(&mut self, a: &Cut<Expr>, b: &Cut<Expr>) -> Attempt<Ordering> {
        let points =
            a.point().zip(b.point()).map_or(Ok(Ordering::Equal), |(a, b)| self.compare(a, b))?;
        Ok(points.then(a.rank().cmp(&b.rank())))
    }

    /// Ascending intervals that do not touch. It is quick if they come in about that order.
    pub fn union(
        &mut self,
        intervals: impl IntoIterator<Item = Interval>,
    ) -> Attempt<Vec<Interval>> {
        let mut union: Vec<Interval> = Vec::new();
        for [mut low, mut high] in intervals {
            let mut above = Vec::new();
            while let Some(last) = union.last()
                && self.order(&last[1], &low)?.is_ge()
            {
                let [from, to] = union.pop().expect("there is a last one");
                if self.order(&from, &high)?.is_gt() {
                    above.push([from, to]);
                    continue;
                }
                low = if self.order(&from, &low)?.is_lt() { from } else { low };
                high = if self.order(&to, &high)?.is_gt() { to } else { high };
            }
            union.extend([[low, high]].into_iter().chain(above.into_iter().rev()));
        }
        Ok(union)
    }

    /// The same periodic set as these `intervals` from 0 to `period` give, by as few as can be found, and their period.
    pub fn shortest_period(
        &mut self,
        mut intervals: Vec<Interval>,
        period: Expr,
    ) -> Attempt<(Vec<Interval>, Option<Expr>)> {
        let moved = |cut: &Cut<Expr>, step: &Expr| cut.try_map(|point| Ok(point - step));
        let Some((first, last)) = intervals.first().zip(intervals.last()) else {
            return Ok((intervals, None));
        };
        if first[0] == Cut::Below(Expr::ZERO) && last[1] == Cut::Below(period.clone()) {
            intervals[0][0] = moved(&last[0], &period)?;
            intervals.pop();
            if intervals.is_empty() {
                return Ok((vec![[Cut::Bottom, Cut::Top]], None));
            }
        }
        let (count, cuts) = (intervals.len(), intervals.concat());
        'lengths: for length in (1..count).filter(|length| count % length == 0) {
            let step = period.scaled(&(Rat::from(length) / Rat::from(count)));
            for (cut, later) in cuts.iter().zip(&cuts[2 * length..]) {
                if optional(self.order(cut, &moved(later, &step)?))? != Some(Ordering::Equal) {
                    continue 'lengths;
                }
            }
            intervals.truncate(length);
            return Ok((intervals, Some(step)));
        }
        Ok((intervals, Some(period)))
    }
}

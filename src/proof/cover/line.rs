//! The intervals that are known on one line, and what they leave of it.

use std::cmp::Ordering;
use std::ops::Bound;

use super::projection::Interval;
use super::sample::End;
use crate::algebra::{Rat, search_sorted, simplest_between};
use crate::budget::{Interruptible, spend};

pub struct Stretch<T> {
    pub interval: Interval,
    /// Whether it counts with its ends, as a section does.
    pub has_ends: bool,
    pub content: T,
}

/// By ascending lower ends.
pub struct Line<T>(pub Vec<Stretch<T>>);

pub enum Uncovered {
    /// The positions of stretches that cover the line from left to right.
    Nothing(Vec<usize>),
    Around(Rat),
    /// There are only such points.
    Point(End),
}

fn compare(a: Option<&End>, b: Option<&End>, infinity: Ordering) -> Interruptible<Ordering> {
    match (a, b) {
        (Some(a), Some(b)) => a.value.compare(&b.value),
        (None, Some(_)) => Ok(infinity),
        (Some(_), None) => Ok(infinity.reverse()),
        (None, None) => Ok(Ordering::Equal),
    }
}

impl<T> Line<T> {
    pub fn insert(&mut self, new: Stretch<T>) -> Interruptible<()> {
        let (Ok(at) | Err(at)) = search_sorted(&self.0, |old| {
            let order = compare(old.interval.lower(), new.interval.lower(), Ordering::Less)?;
            Ok(order.then(new.has_ends.cmp(&old.has_ends)))
        })?;
        self.0.insert(at, new);
        Ok(())
    }

    /// Sweeps from the left, each time with the stretch that reaches furthest.
    pub fn uncovered(&self) -> Interruptible<Uncovered> {
        spend(10 + 10 * self.0.len())?;
        let (mut chosen, mut first_point, mut next) = (Vec::new(), None, 0);
        // All before `reach` is covered, and it too if `has_reach`. At first it is minus infinity.
        let (mut reach, mut has_reach): (Option<&End>, bool) = (None, true);
        loop {
            let (mut best, mut start) = (None, Ordering::Greater);
            let (mut furthest, mut has_furthest) = (reach, has_reach);
            while let Some(Stretch { interval, has_ends, .. }) = self.0.get(next) {
                start = compare(interval.lower(), reach, Ordering::Less)?;
                if start.is_gt() || start.is_eq() && !has_reach && !has_ends {
                    break;
                }
                let gain = match furthest {
                    None if best.is_none() => Ordering::Greater,
                    _ => compare(interval.upper(), furthest, Ordering::Greater)?,
                };
                if gain.then(has_ends.cmp(&has_furthest)).is_gt() {
                    (best, furthest, has_furthest) = (Some(next), interval.upper(), *has_ends);
                }
                (next, start) = (next + 1, Ordering::Greater);
            }
            chosen.extend(best);
            match (best, furthest) {
                (Some(_), None) => {
                    return Ok(first_point.map_or(Uncovered::Nothing(chosen), Uncovered::Point));
                }
                (Some(_), Some(_)) => (reach, has_reach) = (furthest, has_furthest),
                (None, _) if start.is_eq() => {
                    (first_point, has_reach) = (first_point.or(reach.cloned()), true)
                }
                (None, _) => {
                    let ends = [reach, self.0.get(next).and_then(|of| of.interval.lower())];
                    let [low, high] = ends
                        .map(|end| end.map_or(Bound::Unbounded, |of| Bound::Excluded(&of.value)));
                    return Ok(Uncovered::Around(simplest_between(low, high)?));
                }
            }
        }
    }
}

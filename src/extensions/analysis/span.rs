//! Open intervals with exact ends, and sorted lists of points.

use std::cmp::Ordering;
use std::ops::Bound::Included;

use super::asymptotics::End;
use super::enclosure::Bounds;
use super::expression::Expr;
use super::field::{Field, UNDECIDED};
use super::tuning::PRECISIONS;
use crate::algebra::{Rat, Real, simplest_between};
use crate::numeric::FloatInterval;
use crate::term::Attempt;

/// An open interval that is not empty. `None` stands for infinity.
#[derive(Clone, Debug, Default)]
pub struct Span {
    pub low: Option<Expr>,
    pub high: Option<Expr>,
}

impl Span {
    pub fn ends(&self) -> [End<'_>; 2] {
        [(&self.low, false), (&self.high, true)]
            .map(|(point, is_upper)| End { point: point.as_ref(), is_upper })
    }

    /// The span itself if it has two ends. Else its part of this `length` at its end, or from zero.
    pub fn bounded(self, length: &Expr) -> Span {
        let (low, high) = match (self.low, self.high) {
            (Some(low), Some(high)) => (low, high),
            (None, Some(high)) => (&high - length, high),
            (low, None) => {
                (low.clone().unwrap_or_default(), low.unwrap_or_default() + length.clone())
            }
        };
        Span { low: Some(low), high: Some(high) }
    }

    /// What some ascending `points` in it leave of it.
    pub fn gaps(&self, points: &[Expr]) -> Vec<Span> {
        let inner = points.iter().cloned().map(Some);
        let lows = [self.low.clone()].into_iter().chain(inner.clone());
        lows.zip(inner.chain([self.high.clone()])).map(|(low, high)| Span { low, high }).collect()
    }
}

impl Field {
    pub fn is_inside(&mut self, point: &Expr, span: &Span) -> Attempt<bool> {
        for (end, side) in [(&span.low, Ordering::Greater), (&span.high, Ordering::Less)] {
            if let Some(end) = end
                && self.compare(point, end)? != side
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Puts `point` in its place, unless an equal one is there, and returns that place.
    pub fn insert(&mut self, sorted: &mut Vec<Expr>, point: Expr) -> Attempt<usize> {
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.compare(&sorted[middle], &point)? {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        sorted.insert(low, point);
        Ok(low)
    }

    /// Floats that hold the span, and two that are not outside it.
    pub fn hull(&mut self, span: &Span) -> Attempt<(FloatInterval, [f64; 2])> {
        let [low, high] =
            [&span.low, &span.high].map(|end| end.as_ref().map(|end| self.estimate(end)));
        let (low, high) = (low.transpose()?, high.transpose()?);
        let inner = [
            low.map_or(f64::NEG_INFINITY, |low| low.high()),
            high.map_or(f64::INFINITY, |high| high.low()),
        ];
        let outer = [
            low.map_or(f64::NEG_INFINITY, |low| low.low()),
            high.map_or(f64::INFINITY, |high| high.high()),
        ];
        Ok((closed(outer), inner))
    }

    /// A simple rational in the middle half of a bounded span, or well inside any other.
    pub fn sample(&mut self, span: &Span) -> Attempt<Rat> {
        let exact = |end: f64| Rat::try_from(end).ok();
        let [low, high] = self.hull(span)?.1.map(exact);
        let mut ends = [low, high];
        for bits in PRECISIONS.map(Some).into_iter().chain([None]) {
            match (&span.low, &span.high, &ends) {
                (None, None, _) => return Ok(Rat::ZERO),
                (Some(_), None, [Some(low), _]) => return Ok(beyond(low)),
                (None, Some(_), [_, Some(high)]) => return Ok(-beyond(&-high)),
                (.., [Some(low), Some(high)]) if low < high => {
                    let quarter = (high - low) / Rat::from(4);
                    let [from, to] = [low + &quarter, high - &quarter].map(Real::from);
                    return Ok(simplest_between(Included(&from), Included(&to))?);
                }
                _ => {}
            }
            for (inner, End { point, is_upper }) in ends.iter_mut().zip(span.ends()) {
                let Some((point, bits)) = point.zip(bits) else { continue };
                let values = self.enclose(point, &Bounds::default(), bits)?;
                *inner = values.map(|own| if is_upper { own.low } else { own.high });
            }
        }
        Err(UNDECIDED)
    }
}

/// The closed interval between two ends, which may be infinite.
pub fn closed([low, high]: [f64; 2]) -> FloatInterval {
    let from = FloatInterval::ALL.at_most(-low).map(|below| -below);
    from.and_then(|from| from.at_most(high)).unwrap_or(FloatInterval::ALL)
}

/// Zero, or an integer about twice as large.
fn beyond(low: &Rat) -> Rat {
    if *low < Rat::ZERO { Rat::ZERO } else { Rat::from(2 * low.floor() + 1) }
}

//! Divides the line into cells on which a formula reads the same, and finds the supremum of a function on one.

use super::asymptotics::Limit;
use super::enclosure::{Bounds, optional};
use super::expression::Expr;
use super::field::{Field, UNDECIDED, X};
use super::reading::{Halt, Read, Region};
use super::span::Span;
use super::tuning::{CONSTANT_BITS, LEVEL_SAMPLES};
use crate::algebra::{Rat, Sign, SignSet};
use crate::term::{Attempt, Reason};

#[derive(Clone)]
pub enum Cell {
    Point(Expr),
    Open(Span),
}

/// A supremum that is finite.
pub struct Peak {
    pub value: Expr,
    /// Where it is attained, if it is.
    pub point: Option<Expr>,
}

impl Field {
    /// Ascending cells that make up those of the `window`, each with what `read` makes of it.
    pub fn cells<T>(
        &mut self,
        window: &[Cell],
        read: impl Fn(&mut Field, &Region) -> Read<T>,
    ) -> Attempt<Vec<(Cell, Attempt<T>)>> {
        let mut pending =
            Vec::from_iter(window.iter().rev().map(|cell| (cell.clone(), Region::default())));
        let mut found = Vec::new();
        while let Some((cell, mut region)) = pending.pop() {
            let form = match read(self, &region) {
                Err(Halt::Needs((form, _))) => form,
                Err(Halt::Unknown(reason)) if reason.is_limit() => return Err(reason),
                Err(Halt::Unknown(reason)) => {
                    found.push((cell, Err(reason)));
                    continue;
                }
                Ok(result) => {
                    found.push((cell, Ok(result)));
                    continue;
                }
            };
            let parts = match self.signs(&form, &cell) {
                Err(reason) if reason.is_limit() => return Err(reason),
                Err(Reason::Oscillation) if !region.contains_key(&form) => {
                    let signs = optional(self.periodic_signs(&form, &cell))?;
                    vec![(cell, signs.ok_or(Reason::Oscillation))]
                }
                // The formula may not need it, or only on a smaller cell.
                Err(reason) => vec![(cell, Err(reason))],
                Ok(parts) => {
                    Vec::from_iter(parts.into_iter().map(|(part, sign)| (part, Ok(sign.into()))))
                }
            };
            region.retain(|_, signs| signs.is_ok() || parts.len() == 1);
            for (part, signs) in parts.into_iter().rev() {
                region.insert(form.clone(), signs);
                pending.push((part, region.clone()));
            }
        }
        Ok(found)
    }

    /// The ascending parts of `cell` on which `function` keeps its sign.
    pub fn signs(&mut self, function: &Expr, cell: &Cell) -> Attempt<Vec<(Cell, Sign)>> {
        let span = match cell {
            Cell::Point(point) => return Ok(vec![(cell.clone(), self.sign_at(function, point)?)]),
            Cell::Open(span) => span,
        };
        let (zeros, mut parts) = (self.zeros(function, span)?, Vec::new());
        for (at, gap) in span.gaps(&zeros).into_iter().enumerate() {
            let sample = self.sample(&gap)?.into();
            parts.push((Cell::Open(gap), self.sign_at(function, &sample)?));
            parts.extend(zeros.get(at).map(|zero| (Cell::Point(zero.clone()), Sign::Zero)));
        }
        Ok(parts)
    }

    /// All signs that a periodic `function` takes in an unbounded `cell`.
    fn periodic_signs(&mut self, function: &Expr, cell: &Cell) -> Attempt<SignSet> {
        let Cell::Open(span) = cell else { return Err(UNDECIDED) };
        let (part, end) = self.one_period(function, span)?.ok_or(UNDECIDED)?;
        let (at_end, parts) =
            (self.sign_at(function, &end)?, self.signs(function, &Cell::Open(part))?);
        Ok(parts.iter().fold(at_end.into(), |all, part| all | part.1.into()))
    }

    /// The point of a cell, or a rational in it.
    pub fn member(&mut self, cell: &Cell) -> Attempt<Expr> {
        match cell {
            Cell::Point(point) => Ok(point.clone()),
            Cell::Open(span) => self.sample(span).map(Expr::from),
        }
    }

    /// An integer in `cell`, if it has one.
    pub fn integer_in(&mut self, cell: &Cell) -> Attempt<Option<Expr>> {
        let near = match cell {
            Cell::Point(point) => point.clone(),
            Cell::Open(span) => span.low.clone().or(span.high.clone()).unwrap_or_default(),
        };
        let around = self.enclose(&near, &Bounds::default(), CONSTANT_BITS)?;
        let around = around.filter(|own| &own.high - &own.low < Rat::ONE).ok_or(UNDECIDED)?;
        // These hold the nearest integers on both sides.
        for step in [0, 1, 2, -1] {
            let candidate = Expr::from(Rat::from(around.low.floor() + step));
            let is_member = match cell {
                Cell::Point(point) => self.compare(point, &candidate)?.is_eq(),
                Cell::Open(span) => self.is_inside(&candidate, span)?,
            };
            if is_member {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// The supremum of the functions on their cells, of which there is at least one. `None` if it is infinite.
    pub fn supremum(&mut self, pieces: &[(Cell, Expr)]) -> Attempt<Option<Peak>> {
        let mut peaks = Vec::new();
        for (cell, function) in pieces {
            let own = match (self.peaks(function, cell), cell) {
                (Err(Reason::Oscillation), Cell::Open(span)) => self.highest_peaks(function, span),
                (own, _) => own,
            };
            let Some(own) = own? else { return Ok(None) };
            for peak in own {
                peaks.push((self.estimate(&peak.value)?.high(), peak));
            }
        }
        // Then ties among the lower ones need not be settled.
        let highest = peaks.iter().map(|peak| peak.0).fold(f64::NEG_INFINITY, f64::max);
        peaks.sort_by_key(|peak| peak.0 < highest - 1e-9 * highest.abs());
        let mut peaks = peaks.into_iter().map(|peak| peak.1);
        let mut best = peaks.next().ok_or(UNDECIDED)?;
        for peak in peaks {
            let order = self.compare(&peak.value, &best.value)?;
            if order.then(peak.point.is_some().cmp(&best.point.is_some())).is_gt() {
                best = peak;
            }
        }
        Ok(Some(best))
    }

    /// The local maxima, and the limits at the ends towards which it rises. `None` if one is infinite.
    fn peaks(&mut self, function: &Expr, cell: &Cell) -> Attempt<Option<Vec<Peak>>> {
        let slope = self.derivative(function, X)?;
        let slopes = if let Cell::Open(_) = cell { self.signs(&slope, cell)? } else { Vec::new() };
        let (mut points, mut peaks) = (Vec::new(), Vec::new());
        match (cell, &slopes[..]) {
            (Cell::Point(_), _) | (_, [(_, Sign::Zero), ..]) => points.push(self.member(cell)?),
            (Cell::Open(span), _) => {
                for around in slopes.windows(3) {
                    if let [(_, Sign::Positive), (Cell::Point(point), _), (_, Sign::Negative)] =
                        around
                    {
                        points.push(point.clone());
                    }
                }
                let rises =
                    [slopes[0].1 == Sign::Negative, slopes[slopes.len() - 1].1 == Sign::Positive];
                for (end, _) in span.ends().into_iter().zip(rises).filter(|own| own.1) {
                    let Limit::Finite(value) = self.limit(function, end)? else { return Ok(None) };
                    peaks.push(Peak { value, point: None });
                }
            }
        }
        for point in points {
            peaks.push(Peak { value: self.value_at(function, &point)?, point: Some(point) });
        }
        Ok(Some(peaks))
    }

    /// For a function that turns without end: the peaks of one period, or those above a level that it is seen to pass.
    fn highest_peaks(&mut self, function: &Expr, span: &Span) -> Attempt<Option<Vec<Peak>>> {
        if let Some((part, end)) = self.one_period(function, span)? {
            let last = Peak { value: self.value_at(function, &end)?, point: Some(end) };
            let peaks = self.peaks(function, &Cell::Open(part))?;
            return Ok(peaks.map(|peaks| peaks.into_iter().chain([last]).collect()));
        } else if self.rises_without_bound(function, span.ends())? {
            return Ok(None);
        }
        let (centre, mut highest) = (self.sample(span)?, f64::NEG_INFINITY);
        for step in -LEVEL_SAMPLES..=LEVEL_SAMPLES {
            let point = Expr::from(&centre + Rat::from(step) / Rat::from(4));
            if !self.is_inside(&point, span)? {
                continue;
            } else if optional(self.rises_by_periods(function, span, &point))? == Some(true) {
                return Ok(None);
            }
            let value = self.value_at(function, &point)?;
            highest = highest.max(self.estimate(&value)?.low());
        }
        let level =
            Rat::simplest_from_f32((highest - highest.abs() / 64.0) as f32).ok_or(UNDECIDED)?;
        let mut peaks = Vec::new();
        for (part, sign) in self.signs(&(function - &level.into()), &Cell::Open(span.clone()))? {
            if sign == Sign::Positive {
                let Some(own) = self.peaks(function, &part)? else { return Ok(None) };
                peaks.extend(own);
            }
        }
        if peaks.is_empty() { Err(Reason::Oscillation) } else { Ok(Some(peaks)) }
    }
}

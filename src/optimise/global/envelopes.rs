//! Cuts that hold an operation near its value on a box: McCormick's inequalities, tangents and secants, and big-M rows for truths.

use super::form::Column;
use super::function::Function;
use super::program::{Operation, Program};
use super::row::{Row, enclosing};
use super::tuning::LARGEST_BIG_M;
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::{truth, with_signs};

/// The line `slope · x + height`, for some members of both.
struct Line {
    slope: FloatInterval,
    height: FloatInterval,
}

/// `sign · function` on a range.
struct Graph {
    function: Function,
    sign: FloatInterval,
    range: FloatInterval,
    is_integer: bool,
}

/// The best cut for a column that is off its value at `point`. It need not cut that off.
pub fn envelope(
    program: &Program,
    column: Column,
    ranges: &[FloatInterval],
    point: &[f64],
) -> Interruptible<Option<Row>> {
    spend(2)?;
    let value = program.value(column, point);
    if (value - point[column]).abs() <= 1e-13 * value.abs() {
        return Ok(None);
    }
    let is_below = point[column] < value;
    Ok(match program.operations[column] {
        Operation::Product(a, b) => mccormick(column, [a, b], is_below, ranges, point),
        Operation::Apply(function, a) if function.is_defined_on(ranges[a]) => {
            spend(40)?;
            let sign = if is_below { FloatInterval::ONE } else { -FloatInterval::ONE };
            let graph =
                Graph { function, sign, range: ranges[a], is_integer: program.is_integer[a] };
            graph.minorant(point[a])?.map(|Line { slope, height }| {
                enclosing([(column, sign), (a, -slope)], height + FloatInterval::ALL.abs(), ranges)
            })
        }
        Operation::Indicator(signs, a) => {
            let [holds, fails] = [signs, !signs].map(|signs| with_signs(ranges[a], signs));
            holds.zip(fails).and_then(|(holds, fails)| {
                by_truth(&[(a, 1.0)], column, [fails, holds], ranges, point)
            })
        }
        Operation::Choice(guard, a, b) => {
            let (is_first, zero) = (point[guard] > 0.5, FloatInterval::ZERO);
            let (case, differences) = match is_first {
                true => (a, [ranges[b] - ranges[a], zero]),
                false => (b, [zero, ranges[a] - ranges[b]]),
            };
            by_truth(&[(case, -1.0), (column, 1.0)], guard, differences, ranges, point)
        }
        _ => None,
    })
}

/// The deeper cut for a sum that has one of the first `values` where a truth is zero, and of the second where it is one.
fn by_truth(
    terms: &[(Column, f64)],
    truth_column: Column,
    mut values: [FloatInterval; 2],
    ranges: &[FloatInterval],
    point: &[f64],
) -> Option<Row> {
    if let Some(truth) = truth(ranges[truth_column]) {
        values = [values[usize::from(truth)]; 2];
    }
    let sum: f64 = terms.iter().map(|&(column, own)| own * point[column]).sum();
    let side = |sign: f64| {
        let [off, on] = values.map(|range| (FloatInterval::point(sign) * range).high());
        let depth = sign * sum - off - (on - off) * point[truth_column];
        (depth > 0.0 && off.abs() < LARGEST_BIG_M && on.abs() < LARGEST_BIG_M).then(|| {
            let [off, on] = [off, on].map(FloatInterval::point);
            let own = terms.iter().map(|&(column, own)| (column, FloatInterval::point(sign * own)));
            enclosing(own.chain([(truth_column, off - on)]), off - FloatInterval::ALL.abs(), ranges)
        })
    };
    side(1.0).or_else(|| side(-1.0))
}

/// `(a - x)(b - y)` has a sign if `x` and `y` are ends of the ranges.
fn mccormick(
    column: Column,
    [a, b]: [Column; 2],
    is_below: bool,
    ranges: &[FloatInterval],
    point: &[f64],
) -> Option<Row> {
    let ends = [ranges[b].low(), ranges[b].high()];
    let corners = [
        (ranges[a].low(), ends[usize::from(!is_below)]),
        (ranges[a].high(), ends[usize::from(is_below)]),
    ];
    let distance = |&(x, y): &(f64, f64)| ((point[a] - x) * (point[b] - y)).abs();
    let finite = corners.into_iter().filter(|(x, y)| x.abs() < 1e100 && y.abs() < 1e100);
    let (x, y) = finite.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let terms =
        [(a, -y), (b, -x), (column, 1.0)].into_iter().filter(|term| term.1 != 0.0).collect();
    let end = -(FloatInterval::point(x) * FloatInterval::point(y));
    Some(match is_below {
        true => Row { terms, low: end.low(), high: f64::INFINITY },
        false => Row { terms, low: f64::NEG_INFINITY, high: end.high() },
    })
}

impl Graph {
    fn at(&self, x: f64) -> Interruptible<FloatInterval> {
        Ok(self.sign * self.function.over(FloatInterval::point(x))?)
    }

    /// A line below the graph that is high at `x`.
    fn minorant(&self, x: f64) -> Interruptible<Option<Line>> {
        let (low, high) = (self.range.low(), self.range.high());
        let (x, curvature) =
            (x.max(low).min(high), self.sign * self.function.curvature(self.range)?);
        if self.range.width() == 0.0 || x.abs() > 1e15 {
            return Ok(None);
        }
        if curvature.low() >= 0.0 {
            let left = x.floor().min(high.floor() - 1.0);
            return match self.is_integer && left >= low {
                true => self.chord(left, left + 1.0),
                false => self.tangent(x),
            };
        }
        if !self.range.width().is_finite() {
            return Ok(None);
        }
        if curvature.high() <= 0.0 {
            return self.chord(low, high);
        }
        // The function minus a parabola of its least curvature is convex, and the parabola is above its chord.
        let Some(Line { slope, height }) = self.tangent(x)?.filter(|_| curvature.low().is_finite())
        else {
            return Ok(None);
        };
        let [half, low, high, x] = [0.5, low, high, x].map(FloatInterval::point);
        let bend = half * FloatInterval::point(curvature.low());
        let (slope, height) =
            (slope + bend * (low + high - x - x), height + bend * (x * x - low * high));
        Ok(Some(Line { slope, height }))
    }

    fn chord(&self, left: f64, right: f64) -> Interruptible<Option<Line>> {
        let ([start, end], [left, right]) =
            ([self.at(left)?, self.at(right)?], [left, right].map(FloatInterval::point));
        let slope = (end - start) / (right - left);
        if !slope.width().is_finite() {
            return Ok(None);
        }
        // The slope is rounded here, since it may be far less certain than the line.
        let rounded = FloatInterval::point(slope.centre());
        let error = (slope - rounded) * (self.range - left);
        Ok(Some(match error.width().is_finite() {
            true => Line { slope: rounded, height: start - rounded * left + error },
            false => Line { slope, height: start - slope * left },
        }))
    }

    fn tangent(&self, mut x: f64) -> Interruptible<Option<Line>> {
        if matches!(
            self.function,
            Function::Root(_) | Function::Log | Function::Entropy | Function::Reciprocal
        ) {
            // They are too steep near zero.
            let least = 1e-7 * self.range.magnitude().min(1.0);
            x = if self.range.high() > 0.0 { x.max(least) } else { x.min(-least) };
        }
        let touch = FloatInterval::point(x);
        let slope = self.sign * self.function.slope(touch)?;
        let height = self.at(x)? - slope * touch;
        Ok((slope.magnitude() < 1e30 && height.width().is_finite())
            .then_some(Line { slope, height }))
    }
}

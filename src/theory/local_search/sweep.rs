//! The best sign-invariant cell along one axis, found by a sweep over the roots on it.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use super::floats::{self, Floats};
use super::position::Position;
use super::problem::{Axis, FunctionId, Problem, Value};
use crate::algebra::Sign;
use crate::budget::charge;
use crate::theory::tuning::SAME_ROOT;

/// An open interval, or the point `low == high`.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub low: f64,
    pub high: f64,
    /// The change in the weight of the false clauses, with a little noise to break ties.
    pub loss: f64,
}

impl Cell {
    /// The least and the greatest integer in it. The ends are only known up to rounding.
    pub fn integers(self) -> Option<(f64, f64)> {
        let margin = |end: f64| if end.is_finite() { SAME_ROOT * end.abs() } else { 0.0 };
        let (first, last) = match self.low == self.high {
            true => ((self.low - margin(self.low)).ceil(), (self.low + margin(self.low)).floor()),
            false => (
                (self.low + margin(self.low)).floor() + 1.0,
                (self.high - margin(self.high)).ceil() - 1.0,
            ),
        };
        (first <= last).then_some((first, last))
    }

    fn contains(self, x: f64) -> bool {
        match self.low == self.high {
            true => (self.low - x).abs() <= SAME_ROOT * x.abs(),
            false => self.low < x && x < self.high,
        }
    }
}

/// A root, and the sign of its function to the right of it.
#[derive(Clone, Copy, Debug)]
struct Crossing {
    root: f64,
    function: FunctionId,
    after: Sign,
}

#[derive(Debug)]
pub struct Sweep {
    /// For each axis, one for each of its uses.
    profiles: Vec<Vec<Profile>>,
    crossings: Vec<Crossing>,
}

impl Sweep {
    pub fn new(problem: &Problem) -> Sweep {
        let profiles = problem.dimensions.iter().map(|d| vec![Profile::default(); d.uses.len()]);
        Sweep { profiles: profiles.collect(), crossings: Vec::new() }
    }

    /// The best cell within the bounds, other than the present one. It leaves `position` as it was.
    pub fn best_cell(
        &mut self,
        problem: &Problem,
        position: &mut Position,
        axis: Axis,
        rng: &mut Rng,
    ) -> Option<Cell> {
        let (dimension, here) = (&problem.dimensions[axis], position.point[axis]);
        let mut best: Option<Cell> = None;
        let mut offer = |low: f64, high: f64, loss: f64| {
            let cell = Cell { low, high, loss: loss + 0.1 * rng.f64() };
            if !cell.contains(here)
                && best.is_none_or(|best| cell.loss < best.loss)
                && (!dimension.is_integer || cell.integers().is_some())
            {
                best = Some(cell);
            }
        };
        let mut loss = self.enter_far_left(problem, position, axis);
        let (mut left, mut rest) = (f64::NEG_INFINITY, &self.crossings[..]);
        loop {
            let root = rest.first().map_or(f64::INFINITY, |crossing| crossing.root);
            // The bounds belong to the range, and for an integer they may be no root.
            let margin = if dimension.is_integer { 0.5 } else { 0.0 };
            let (low, high) = (left.max(dimension.low - margin), root.min(dimension.high + margin));
            if high - low > SAME_ROOT * low.abs().min(high.abs()).min(f64::MAX) {
                offer(low, high, loss);
            }
            let near = SAME_ROOT * root.abs();
            let (group, later) =
                rest.split_at(rest.iter().take_while(|next| next.root <= root + near).count());
            let Some(last) = group.last() else { break };
            for crossing in group {
                loss += position.suppose(problem, crossing.function, Sign::Zero);
            }
            if (dimension.clamp(root) - root).abs() <= near {
                offer(root, root, loss);
            }
            for crossing in group {
                loss += position.suppose(problem, crossing.function, crossing.after);
            }
            (left, rest) = (last.root, later);
        }
        position.forget_suppositions(problem, axis);
        best
    }

    /// Supposes the signs at the far left of an axis, and lists where they change.
    fn enter_far_left(&mut self, problem: &Problem, position: &mut Position, axis: Axis) -> f64 {
        let mut loss = 0.0;
        self.crossings.clear();
        let uses = &problem.dimensions[axis].uses;
        for (&(function, place), profile) in uses.iter().zip(&mut self.profiles[axis]) {
            if profile.version != position.versions[function] {
                let terms = problem.functions[function].along(place, &position.point);
                let along = collect(terms, position.point[axis], position.values[function]);
                *profile = Profile::new(&along, position.versions[function]);
            }
            if let Some(first) = profile.first {
                loss += position.suppose(problem, function, first);
                let crossing = |&(root, after)| Crossing { root, function, after };
                self.crossings.extend(profile.roots.iter().map(crossing));
                charge(profile.roots.len() * (7 + problem.functions[function].uses.len()));
            }
        }
        charge(20 + uses.len());
        self.crossings.sort_unstable_by(|a, b| a.root.total_cmp(&b.root));
        loss
    }
}

/// The coefficients of a function along an axis, from the terms that depend on it, the coordinate,
/// and the value there.
fn collect(terms: impl Iterator<Item = (usize, f64)>, x: f64, value: Value) -> Floats {
    let mut sums: SmallVec<[Value; 4]> = smallvec![value];
    for (degree, coefficient) in terms {
        if sums.len() <= degree {
            sums.resize(degree + 1, Value::default());
        }
        sums[degree].sum += coefficient;
        sums[degree].size += coefficient.abs();
    }
    sums[0].sum -= x * sums[1..].iter().rev().fold(0.0, |sum, part| sum * x + part.sum);
    let clean = |part: &Value| if part.sign(0.0) == Sign::Zero { 0.0 } else { part.sum };
    let mut coefficients: Floats = sums.iter().map(clean).collect();
    while coefficients.last() == Some(&0.0) {
        coefficients.pop();
    }
    coefficients
}

/// The signs of a function along an axis.
#[derive(Clone, Debug, Default)]
struct Profile {
    /// The version of the function's value that it belongs to.
    version: u64,
    /// The sign at the far left; `None` if the function is constant along the axis.
    first: Option<Sign>,
    /// Each root with the sign after it.
    roots: SmallVec<[(f64, Sign); 2]>,
}

impl Profile {
    fn new(coefficients: &[f64], version: u64) -> Profile {
        charge(9);
        let [_, .., leading] = *coefficients else {
            return Profile { version, ..Profile::default() };
        };
        let sign_of = |sum: f64| Value { sum, size: 0.0 }.sign(0.0);
        let last = sign_of(leading);
        let roots = floats::roots(coefficients);
        let after = |at: usize| match roots.get(at + 1) {
            Some(&next) => sign_of(floats::evaluate(coefficients, roots[at].midpoint(next))),
            None => last,
        };
        Profile {
            version,
            first: Some(if coefficients.len() % 2 == 1 { last } else { -last }),
            roots: (0..roots.len()).map(|at| (roots[at], after(at))).collect(),
        }
    }
}

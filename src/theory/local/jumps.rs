//! A weighted walk that jumps, along one axis at a time, to the best sign-invariant cell
//! (Li, Xia and Zhao 2023; Wang, Zhan, Li and Cai 2024).

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use super::floats::{self, Floats, Fraction};
use super::problem::{Axis, CANCELLATION, ClauseId, FunctionId, Problem, Value};
use super::tune;
use crate::algebra::Sign;
use crate::budget::charge;

/// Roots that are relatively this close are taken for one.
const SAME_ROOT: f64 = 1e-10;
/// A walk that gets this far out starts afresh.
const FARTHEST: f64 = 1e15;

/// The signs of a function along an axis: one at the far left, and one after each root.
#[derive(Clone, Debug, Default)]
struct Profile {
    /// The step at which it was computed.
    step: u64,
    first: Option<Sign>,
    roots: SmallVec<[(f64, Sign); 2]>,
}

#[derive(Clone, Copy, Debug)]
struct Jump {
    axis: Axis,
    to: f64,
    /// The change in the weight of the false clauses, plus a little for an awkward value.
    loss: f64,
}

/// The signs of the functions, and the clauses that they satisfy.
#[derive(Debug, Default)]
struct Truth {
    signs: Vec<Sign>,
    true_literals: Vec<u32>,
    weights: Vec<f64>,
}

impl Truth {
    /// Returns the change in the weight of the false clauses.
    fn set(&mut self, problem: &Problem, function: FunctionId, sign: Sign) -> f64 {
        let old = std::mem::replace(&mut self.signs[function], sign);
        let mut loss = 0.0;
        if old != sign {
            for &(clause, signs) in &problem.functions[function].uses {
                let count = &mut self.true_literals[clause];
                let was_false = *count == 0;
                *count = *count + u32::from(signs.contains(sign)) - u32::from(signs.contains(old));
                loss += self.weights[clause] * (f64::from(*count == 0) - f64::from(was_false));
            }
        }
        loss
    }
}

#[derive(Debug)]
pub struct Walk {
    point: Vec<f64>,
    values: Vec<Value>,
    truth: Truth,
    /// For each function, the step at which one of its coordinates last moved.
    changed: Vec<u64>,
    /// For each axis, one for each of its uses.
    profiles: Vec<Vec<Profile>>,
    /// For each axis, the first step at which it may move again.
    tabu: Vec<u64>,
    step: u64,
    /// The fewest false clauses since the restart, and the step at which that was reached.
    record: (usize, u64),
    restarts: u64,
    crossings: Vec<(f64, FunctionId, Sign)>,
    rng: Rng,
}

impl Walk {
    pub fn new(problem: &Problem) -> Walk {
        let profiles = problem.dimensions.iter().map(|d| vec![Profile::default(); d.uses.len()]);
        let mut walk = Walk {
            point: Vec::new(),
            values: Vec::new(),
            truth: Truth::default(),
            changed: Vec::new(),
            profiles: profiles.collect(),
            tabu: vec![0; problem.dimensions.len()],
            step: 0,
            record: (usize::MAX, 0),
            restarts: 0,
            crossings: Vec::new(),
            rng: Rng::with_seed(tune("SEED", 1.0) as u64),
        };
        walk.restart(problem);
        walk
    }

    fn restart(&mut self, problem: &Problem) {
        let (rng, restarts) = (&mut self.rng, self.restarts);
        self.point = problem.point_from(|| match restarts % 3 {
            0 => 0.0,
            1 => f64::from(rng.u8(..2)),
            _ => f64::from(rng.i8(-2..=2)),
        });
        self.values = problem.values(&self.point);
        let signs: Vec<Sign> = self.values.iter().map(|value| value.sign(0.0)).collect();
        let true_literals = problem.clauses.iter().map(|clause| {
            clause.iter().filter(|literal| literal.signs.contains(signs[literal.function])).count()
        });
        let true_literals = true_literals.map(|count| count as u32).collect();
        self.truth = Truth { signs, true_literals, weights: vec![1.0; problem.clauses.len()] };
        self.step += 1;
        self.changed = vec![self.step; problem.functions.len()];
        self.record = (usize::MAX, self.step);
        self.restarts += 1;
        charge(20 + problem.clauses.len());
    }

    /// Makes one move. Returns the point if it seems to satisfy every clause, and starts afresh.
    pub fn step(&mut self, problem: &Problem) -> Option<Vec<f64>> {
        self.step += 1;
        charge(20 + problem.clauses.len() / 12);
        let counts = self.truth.true_literals.iter().enumerate();
        let broken: Vec<ClauseId> =
            counts.filter(|count| *count.1 == 0).map(|count| ClauseId::new(count.0)).collect();
        if broken.len() < self.record.0 {
            self.record = (broken.len(), self.step);
        }
        if broken.is_empty() || self.step > self.record.1 + tune("PATIENCE", 500.0) as u64 {
            let point = std::mem::take(&mut self.point);
            self.restart(problem);
            return broken.is_empty().then_some(point);
        }
        let mut best: Option<Jump> = None;
        for axis in self.candidates(problem, &broken) {
            let jump = self.best_jump(problem, axis);
            best = best.into_iter().chain(jump).min_by(|a, b| a.loss.total_cmp(&b.loss));
        }
        match best {
            Some(jump) if jump.loss < 0.0 => self.go(problem, jump.axis, jump.to),
            _ => self.escape(problem, &broken, best),
        }
        None
    }

    /// Some axes of false clauses that are not tabu.
    fn candidates(&mut self, problem: &Problem, broken: &[ClauseId]) -> Vec<Axis> {
        let draws = tune("DRAWS", 16.0) as usize;
        let mut axes: Vec<Axis> = (0..draws).map(|_| self.random_axis(problem, broken)).collect();
        charge(2 * draws);
        axes.retain(|&axis| self.tabu[axis] <= self.step);
        axes.sort_unstable();
        axes.dedup();
        axes
    }

    fn random_axis(&mut self, problem: &Problem, broken: &[ClauseId]) -> Axis {
        let clause = &problem.clauses[broken[self.rng.usize(..broken.len())]];
        let axes = &problem.functions[clause[self.rng.usize(..clause.len())].function].axes;
        axes[self.rng.usize(..axes.len())]
    }

    /// At a local minimum, makes the false clauses weigh more, and sometimes steps aside.
    fn escape(&mut self, problem: &Problem, broken: &[ClauseId], best: Option<Jump>) {
        broken.iter().for_each(|&clause| self.truth.weights[clause] += 1.0);
        if self.rng.f64() < tune("SMOOTH", 0.01) {
            self.truth.weights.iter_mut().for_each(|weight| *weight = (*weight * 0.7).ceil());
        }
        if best.is_none() || self.rng.f64() < tune("ASIDE", 0.3) {
            let axis = self.random_axis(problem, broken);
            let here = self.point[axis];
            let to = match self.rng.u8(..6) {
                0 => 0.0,
                1 => 1.0,
                2 => here.ceil() - 1.0,
                3 => here.floor() + 1.0,
                4 => 2.0 * here,
                _ => here / 2.0,
            };
            self.go(problem, axis, problem.dimensions[axis].clamp(to));
        }
    }

    fn go(&mut self, problem: &Problem, axis: Axis, to: f64) {
        self.point[axis] = to;
        self.tabu[axis] = self.step + 1 + self.rng.u64(..=tune("TABU", 3.0) as u64);
        self.step += 1;
        for &(function, _) in &problem.dimensions[axis].uses {
            self.values[function] = problem.functions[function].value(&self.point);
            self.truth.set(problem, function, self.values[function].sign(0.0));
            self.changed[function] = self.step;
        }
        if to.abs() > FARTHEST || (to != 0.0 && to.abs() < 1.0 / FARTHEST) {
            self.restart(problem);
        }
    }

    /// Sweeps an axis from left to right for the best cell other than the present one.
    fn best_jump(&mut self, problem: &Problem, axis: Axis) -> Option<Jump> {
        let dimension = &problem.dimensions[axis];
        let mut loss = self.enter_far_left(problem, axis);
        let crossings = std::mem::take(&mut self.crossings);
        let here = self.point[axis];
        let mut best: Option<(f64, f64, f64)> = None;
        let mut offer = |low: f64, high: f64, loss: f64, rng: &mut Rng| {
            let slack = if low == high { SAME_ROOT * here.abs() } else { 0.0 };
            let is_here =
                if low == high { (low - here).abs() <= slack } else { low < here && here < high };
            let loss = loss + 0.1 * rng.f64();
            if !is_here && best.is_none_or(|best| loss < best.2) {
                best = Some((low, high, loss));
            }
        };
        let mut left = f64::NEG_INFINITY;
        let mut rest = &crossings[..];
        loop {
            let root = rest.first().map_or(f64::INFINITY, |crossing| crossing.0);
            let (low, high) = (left.max(dimension.low), root.min(dimension.high));
            if high - low > SAME_ROOT * low.abs().min(high.abs()) {
                offer(low, high, loss, &mut self.rng);
            }
            if rest.is_empty() {
                break;
            }
            let near = SAME_ROOT * root.abs();
            let (group, later) =
                rest.split_at(rest.iter().take_while(|c| c.0 <= root + near).count());
            loss += group.iter().map(|c| self.truth.set(problem, c.1, Sign::Zero)).sum::<f64>();
            if (dimension.clamp(root) - root).abs() <= near {
                offer(root, root, loss, &mut self.rng);
            }
            loss += group.iter().map(|c| self.truth.set(problem, c.1, c.2)).sum::<f64>();
            (left, rest) = (group[group.len() - 1].0, later);
        }
        for &(function, _) in &dimension.uses {
            self.truth.set(problem, function, self.values[function].sign(0.0));
        }
        self.crossings = crossings;
        let (low, high, loss) = best?;
        let fraction = self.value_in(low, high, here);
        let awkwardness = (fraction.numerator.abs() + fraction.denominator).log2();
        let to = if low == high && fraction.denominator > 1e4 { low } else { fraction.value() };
        let loss = loss + tune("AWKWARD", 0.05) * awkwardness;
        to.is_finite().then_some(Jump { axis, to: dimension.clamp(to), loss })
    }

    /// A simple value in an open interval, or at the point `low == high`.
    fn value_in(&mut self, low: f64, high: f64, here: f64) -> Fraction {
        if low == high {
            return Fraction::near(low, CANCELLATION * low.abs());
        }
        // The ends are only known up to rounding.
        let inward = |end: f64| if end.is_finite() { 0.25 * SAME_ROOT * end.abs() } else { 0.0 };
        let (low, high) = (low + inward(low), high - inward(high));
        match self.rng.f64() < tune("NEAR", 0.5) {
            true if here <= low => Fraction::between(low, high.min(low + 1.5)),
            true => Fraction::between(low.max(high - 1.5), high),
            false => Fraction::between(low, high),
        }
    }

    /// Gives the functions of an axis their signs at its far left, and lists where they change.
    fn enter_far_left(&mut self, problem: &Problem, axis: Axis) -> f64 {
        let mut loss = 0.0;
        self.crossings.clear();
        let uses = &problem.dimensions[axis].uses;
        for (&(function, position), profile) in uses.iter().zip(&mut self.profiles[axis]) {
            if profile.step < self.changed[function] {
                let terms = problem.functions[function].along(position, &self.point);
                *profile = Profile::new(terms, self.point[axis], self.values[function], self.step);
            }
            if let Some(first) = profile.first {
                loss += self.truth.set(problem, function, first);
                self.crossings.extend(profile.roots.iter().map(|&(x, sign)| (x, function, sign)));
                charge(profile.roots.len() * (5 + problem.functions[function].uses.len()));
            }
        }
        charge(15 + uses.len());
        self.crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        loss
    }
}

impl Profile {
    /// From the terms that depend on the axis, the coordinate, and the function's value there.
    fn new(terms: impl Iterator<Item = (usize, f64)>, x: f64, value: Value, step: u64) -> Profile {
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
        charge(6);
        let [_, .., leading] = coefficients[..] else {
            return Profile { step, ..Profile::default() };
        };
        let sign_of = |sum: f64| Value { sum, size: 0.0 }.sign(0.0);
        let last = sign_of(leading);
        let roots = floats::roots(&coefficients);
        let after = |at: usize| match roots.get(at + 1) {
            Some(&next) => sign_of(floats::evaluate(&coefficients, roots[at].midpoint(next))),
            None => last,
        };
        Profile {
            step,
            first: Some(if coefficients.len() % 2 == 1 { last } else { -last }),
            roots: (0..roots.len()).map(|at| (roots[at], after(at))).collect(),
        }
    }
}

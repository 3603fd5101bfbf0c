//! Local optima in floats, by the augmented Lagrangian method with regularised Newton steps inside a box.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use itertools::{Itertools, izip};

use super::derivatives::{Derivatives, Gradient};
use super::form::{Affine, Column};
use super::program::{Condition, Program};
use super::tuning::{
    CONVERGED, FEASIBLE, FIRST_PENALTY, LAST_PENALTY, MULTIPLIER_ROUNDS, NEWTON_STEPS,
};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// An approximate solution of the conditions of Karush, Kuhn and Tucker.
#[derive(Clone, Debug)]
pub struct LocalOptimum {
    /// One for each column.
    pub values: Vec<f64>,
    /// One for each condition.
    pub multipliers: Vec<f64>,
}

/// Equations and inequalities, for the real variables of a program within a box.
pub struct LocalProblem<'a> {
    pub program: &'a Program,
    pub conditions: &'a [&'a Condition],
    pub ranges: &'a [FloatInterval],
}

struct Descent<'a> {
    problem: &'a LocalProblem<'a>,
    axes: Vec<Column>,
    derivatives: Derivatives<'a>,
    at: LocalOptimum,
    scales: Vec<f64>,
    /// The steepness of the gain.
    size: f64,
    /// For each condition, its steepness, its penalty, and how far inside of it the method aims.
    slopes: Vec<f64>,
    penalties: Vec<f64>,
    margins: Vec<f64>,
    damping: f64,
}

/// A power of two by which a coordinate may well move from `value`.
pub fn scale(value: f64, range: FloatInterval) -> f64 {
    value.abs().max(1.0).min(range.width()).max(1e-9).log2().round().exp2()
}

impl LocalProblem<'_> {
    /// The variables that can move.
    pub fn axes(&self) -> Vec<Column> {
        let LocalProblem { program, ranges, .. } = self;
        let moves = |&column: &Column| {
            let range = ranges[column];
            program.is_variable(column)
                && !program.is_integer[column]
                && range.width() > 1e-12 * range.centre().abs()
        };
        program.live.iter().copied().filter(moves).collect()
    }

    /// An optimum near `start`, which may come with `multipliers`. The integers and the truths stay as they are.
    /// It keeps a `margin` from the inequalities that are strict or curved, beside their steepness.
    pub fn descend(
        &self,
        start: &[f64],
        multipliers: Option<&[f64]>,
        margin: f64,
    ) -> Interruptible<Option<LocalOptimum>> {
        let mut penalty = if multipliers.is_some() { 1e3 * FIRST_PENALTY } else { FIRST_PENALTY };
        let mut descent = Descent::new(self, start, multipliers);
        let mut violation = f64::INFINITY;
        for round in 0..MULTIPLIER_ROUNDS {
            if round < 3 {
                descent.rescale(margin);
            }
            descent.penalties =
                descent.slopes.iter().map(|slope| penalty * descent.size / slope.powi(2)).collect();
            for _ in 0..NEWTON_STEPS {
                if !descent.step(violation.min(1.0) * 1e-4)? {
                    break;
                }
            }
            let before = std::mem::replace(&mut violation, descent.update_multipliers());
            let is_stuck =
                violation > 0.5 * before && (penalty >= LAST_PENALTY || violation < 1e-12);
            let is_lost =
                !descent.axes.iter().all(|&column| descent.at.values[column].abs() < 1e12);
            if (violation < CONVERGED && round > 0) || is_stuck || is_lost {
                break;
            }
            penalty =
                (penalty * if violation > 0.02 * before { 10.0 } else { 2.0 }).min(LAST_PENALTY);
        }
        let LocalOptimum { values, multipliers } = &descent.at;
        let mut numbers =
            descent.axes.iter().map(|&column| values[column]).chain(multipliers.iter().copied());
        let is_finite = numbers.all(|x| x.abs() < 1e150) && descent.merit(values).is_finite();
        Ok((violation < FEASIBLE && is_finite).then_some(descent.at))
    }
}

impl<'a> Descent<'a> {
    fn new(
        problem: &'a LocalProblem<'a>,
        start: &[f64],
        multipliers: Option<&[f64]>,
    ) -> Descent<'a> {
        let inside =
            |(value, range): (&f64, &FloatInterval)| value.max(range.low()).min(range.high());
        let (mut values, axes) =
            (start.iter().zip(problem.ranges).map(inside).collect_vec(), problem.axes());
        problem.program.evaluate(&mut values);
        let zeros = vec![0.0; problem.conditions.len()];
        Descent {
            problem,
            derivatives: Derivatives::new(problem.program, &axes, &values),
            axes,
            damping: if multipliers.is_some() { 0.0 } else { 1.0 },
            at: LocalOptimum { values, multipliers: multipliers.unwrap_or(&zeros).into() },
            scales: Vec::new(),
            size: 0.0,
            slopes: zeros.clone(),
            penalties: zeros.clone(),
            margins: zeros,
        }
    }

    fn rescale(&mut self, margin: f64) {
        let (LocalProblem { program, conditions, ranges }, values) =
            (self.problem, &self.at.values);
        self.scales =
            self.axes.iter().map(|&column| scale(values[column], ranges[column])).collect();
        self.derivatives.move_to(values);
        let (bends, mut gradient) = (self.derivatives.bends(values, &self.scales), Gradient::new());
        let mut steepness = |derivatives: &mut Derivatives, form: &Affine| {
            derivatives.sum(&form.terms, &mut gradient);
            let slope = gradient
                .iter()
                .map(|&(axis, own)| own.abs() * self.scales[axis])
                .fold(0.0, f64::max);
            let bend =
                form.terms.iter().map(|&(at, own)| own.abs() * bends[at]).fold(0.0, f64::max);
            Some(slope + 0.25 * bend).filter(|&steepness| steepness > 1e-9)
        };
        self.size = steepness(&mut self.derivatives, &program.gain).unwrap_or(1.0);
        for (condition, slope, own) in izip!(*conditions, &mut self.slopes, &mut self.margins) {
            let found = steepness(&mut self.derivatives, &condition.form);
            // One that nothing moves only has to hold up to rounding.
            let terms = condition.form.terms.iter().map(|&(at, own)| (own * values[at]).abs());
            *slope = found.unwrap_or_else(|| terms.fold(1.0, f64::max));
            let is_curved = !condition.is_equation() && self.derivatives.is_curved(&condition.form);
            *own = if condition.is_strict() || is_curved { margin * *slope } else { 0.0 };
        }
    }

    /// The next estimate of each multiplier.
    fn forces(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let conditions =
            izip!(self.problem.conditions, &self.at.multipliers, &self.penalties, &self.margins);
        conditions.map(|(condition, multiplier, penalty, margin)| {
            let force = multiplier + penalty * (condition.form.at(values) + margin);
            if force < 0.0 && !condition.is_equation() { 0.0 } else { force }
        })
    }

    /// Returns how far the point is from being feasible and complementary.
    fn update_multipliers(&mut self) -> f64 {
        let forces = self.forces(&self.at.values).collect_vec();
        let changes = izip!(&forces, &self.at.multipliers, &self.penalties, &self.slopes)
            .map(|(new, old, penalty, slope)| (new - old).abs() / penalty / slope);
        let violation = changes.fold(0.0, f64::max);
        self.at.multipliers = forces;
        violation
    }

    /// Powell, Hestenes and Rockafellar's function.
    fn merit(&self, values: &[f64]) -> f64 {
        let terms = self
            .forces(values)
            .zip(&self.penalties)
            .map(|(force, penalty)| force * force / penalty / 2.0);
        terms.sum::<f64>() - self.problem.program.gain.at(values)
    }

    /// The gradient of the merit, and the lower triangle of its Hessian.
    fn expand(&mut self) -> Interruptible<(Vec<f64>, Mat<f64>)> {
        let (values, n) = (&self.at.values, self.axes.len());
        let (mut gradient, mut hessian) = (vec![0.0; n], Mat::zeros(n, n));
        let (mut weights, mut slopes) = (vec![0.0; values.len()], Gradient::new());
        let forces = self.forces(values).collect_vec();
        self.derivatives.move_to(values);
        let pressed = izip!(self.problem.conditions, forces, &self.penalties)
            .filter(|(condition, force, _)| condition.is_equation() || *force > 0.0)
            .map(|(condition, force, &penalty)| (&condition.form, force, penalty));
        for (form, force, penalty) in pressed.chain([(&self.problem.program.gain, -1.0, 0.0)]) {
            form.terms.iter().for_each(|&(column, own)| weights[column] += force * own);
            self.derivatives.sum(&form.terms, &mut slopes);
            spend(2 + slopes.len() * slopes.len() / 8)?;
            for (count, &(i, slope)) in slopes.iter().enumerate() {
                gradient[i] += force * slope;
                for &(j, other) in slopes[..=count].iter().filter(|_| penalty > 0.0) {
                    hessian[(i.max(j), i.min(j))] += penalty * slope * other;
                }
            }
        }
        self.derivatives.add_hessian(weights, values, &mut hessian);
        Ok((gradient, hessian))
    }

    /// The damped Newton step. A coordinate that would leave the box stays at its side, and the others make up for
    /// it. `None` if that is no descent.
    fn direction(&self, gradient: &[f64], hessian: &Mat<f64>) -> Interruptible<Option<Vec<f64>>> {
        let room = |&column: &Column| {
            let (range, value) = (self.problem.ranges[column], self.at.values[column]);
            [range.low() - value, range.high() - value]
        };
        let (rooms, n) = (self.axes.iter().map(room).collect_vec(), self.axes.len());
        let entry = |i: usize, j: usize| hessian[(i.max(j), i.min(j))];
        let mut free =
            (0..n).filter(|&i| rooms[i][usize::from(gradient[i] < 0.0)] != 0.0).collect_vec();
        let (mut direction, mut clamped) = (vec![0.0; n], Vec::new());
        while !free.is_empty() {
            let count = free.len();
            spend(100 + count * count / 3 + count * count * count / 150)?;
            let mut damped = Mat::from_fn(count, count, |i, j| hessian[(free[i], free[j])]);
            (0..count).for_each(|i| {
                damped[(i, i)] += self.damping * self.size / self.scales[free[i]].powi(2)
            });
            let Ok(factors) = damped.llt(Side::Lower) else { return Ok(None) };
            let pull = |i: usize| {
                gradient[i] + clamped.iter().map(|&j| entry(i, j) * direction[j]).sum::<f64>()
            };
            let steps = factors.solve(Mat::from_fn(count, 1, |i, _| -pull(free[i])));
            free.iter().enumerate().for_each(|(at, &i)| direction[i] = steps[(at, 0)]);
            // Those that reach their sides first are the likely ones to stay there.
            let share =
                |i: usize| rooms[i][usize::from(direction[i] > 0.0)].abs() / direction[i].abs();
            let first = free.iter().map(|&i| share(i)).fold(1.0, f64::min);
            if first >= 1.0 {
                break;
            }
            let (stopped, rest): (Vec<usize>, _) =
                free.iter().partition(|&&i| share(i) <= (8.0 * first).min(1.0));
            stopped.iter().for_each(|&i| direction[i] = rooms[i][usize::from(direction[i] > 0.0)]);
            clamped.extend(stopped.into_iter().filter(|&i| direction[i] != 0.0));
            free = rest;
        }
        let fall: f64 = izip!(&direction, gradient).map(|(step, slope)| step * slope).sum();
        Ok((fall <= 0.0).then_some(direction))
    }

    /// Takes a step, and tells whether it was longer than `enough`, in scales.
    fn step(&mut self, enough: f64) -> Interruptible<bool> {
        let (gradient, hessian) = self.expand()?;
        self.damping = (self.damping / 16.0).max(1e-10);
        let direction = loop {
            match self.direction(&gradient, &hessian)? {
                Some(direction) => break direction,
                None if self.damping > 1e12 => return Ok(false),
                None => self.damping = (8.0 * self.damping).max(1e-6),
            }
        };
        let length = izip!(&direction, &self.scales)
            .map(|(step, scale)| step.abs() / scale)
            .fold(0.0, f64::max);
        let fall: f64 = izip!(&direction, &gradient).map(|(step, slope)| step * slope).sum();
        let (merit, mut share) = (self.merit(&self.at.values), (2.0 / length).min(1.0));
        let (noise, mut values) = (1e-14 * (merit.abs() + self.size), self.at.values.clone());
        while share * length > 1e-15 {
            spend(10 + self.axes.len() + 2 * self.penalties.len())?;
            for (&column, step) in self.axes.iter().zip(&direction) {
                let (range, value) =
                    (self.problem.ranges[column], self.at.values[column] + share * step);
                let is_at = |end: f64| (value - end).abs() <= 1e-12 * step.abs();
                let end = [range.low(), range.high()].into_iter().find(|&end| is_at(end));
                values[column] = end.unwrap_or(value.max(range.low()).min(range.high()));
            }
            self.problem.program.evaluate(&mut values);
            if self.merit(&values) <= merit + 0.1 * share * fall + noise {
                self.at.values = values;
                self.damping *= if share < 0.3 { 64.0 } else { 1.0 };
                return Ok(length > enough.max(1e-13) && -fall > 1e-6 * noise);
            }
            share *= 0.4;
        }
        Ok(false)
    }
}

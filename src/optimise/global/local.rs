//! The search for a local optimum in floats: its problem, and what its methods keep of their current point.

use faer::Mat;
use itertools::{Itertools, izip};

use super::derivatives::{Derivatives, Gradient};
use super::form::{Affine, Column};
use super::program::{Condition, Program};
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

/// Equations and inequalities, for the variables of a program within a box. Integers count as reals.
pub struct LocalProblem<'a> {
    pub program: &'a Program,
    pub conditions: &'a [&'a Condition],
    pub ranges: &'a [FloatInterval],
}

#[derive(Clone, Copy)]
pub struct Pressure {
    /// The weights of a condition in the gradient and in the Hessian.
    pub force: f64,
    pub multiplier: f64,
    /// That of the square of its gradient.
    pub penalty: f64,
}

pub struct Iterate<'a> {
    pub problem: &'a LocalProblem<'a>,
    pub axes: Vec<Column>,
    pub derivatives: Derivatives<'a>,
    pub at: LocalOptimum,
    /// For each axis.
    pub scales: Vec<f64>,
    /// The steepness of the gain, and of each condition.
    pub size: f64,
    pub slopes: Vec<f64>,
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
            program.is_variable(column) && range.width() > 1e-12 * range.centre().abs()
        };
        program.live.iter().copied().filter(moves).collect()
    }
}

impl<'a> Iterate<'a> {
    /// At the point of the box that is nearest to `start`.
    pub fn new(problem: &'a LocalProblem<'a>, start: &[f64]) -> Iterate<'a> {
        let inside =
            |(value, range): (&f64, &FloatInterval)| value.max(range.low()).min(range.high());
        let (mut values, axes) =
            (start.iter().zip(problem.ranges).map(inside).collect_vec(), problem.axes());
        problem.program.evaluate(&mut values);
        let zeros = vec![0.0; problem.conditions.len()];
        Iterate {
            problem,
            derivatives: Derivatives::new(problem.program, &axes, &values),
            axes,
            at: LocalOptimum { values, multipliers: zeros.clone() },
            scales: Vec::new(),
            size: 0.0,
            slopes: zeros,
        }
    }

    /// Measures the scales and the steepnesses at the current point.
    pub fn rescale(&mut self) {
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
        for (condition, slope) in izip!(*conditions, &mut self.slopes) {
            // One that nothing moves only has to hold up to rounding.
            let terms = condition.form.terms.iter().map(|&(at, own)| (own * values[at]).abs());
            *slope = steepness(&mut self.derivatives, &condition.form)
                .unwrap_or_else(|| terms.fold(1.0, f64::max));
        }
    }

    /// The gradient, and the lower triangle of the Hessian, of the cost and the conditions under these `pressures`.
    pub fn expand(&mut self, pressures: &[Pressure]) -> Interruptible<(Vec<f64>, Mat<f64>)> {
        let (values, n) = (&self.at.values, self.axes.len());
        let (mut gradient, mut hessian) = (vec![0.0; n], Mat::zeros(n, n));
        let (mut weights, mut slopes) = (vec![0.0; values.len()], Gradient::new());
        self.derivatives.move_to(values);
        let forms = self.problem.conditions.iter().map(|condition| &condition.form);
        let pressed = forms.zip(pressures).filter(|of| of.1.penalty > 0.0);
        let cost = Pressure { force: -1.0, multiplier: -1.0, penalty: 0.0 };
        for (form, &Pressure { force, multiplier, penalty }) in
            pressed.chain([(&self.problem.program.gain, &cost)])
        {
            form.terms.iter().for_each(|&(column, own)| weights[column] += multiplier * own);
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

    /// The diagonal entry by which a step along an axis is damped.
    pub fn stiffness(&self, axis: usize) -> f64 {
        self.size / self.scales[axis].powi(2)
    }

    /// The greatest part of a step, in scales.
    pub fn length(&self, direction: &[f64]) -> f64 {
        izip!(direction, &self.scales).map(|(step, scale)| step.abs() / scale).fold(0.0, f64::max)
    }

    pub fn is_lost(&self) -> bool {
        !self.axes.iter().all(|&column| self.at.values[column].abs() < 1e12)
    }
}

/// The work of solving so many dense equations.
pub fn cholesky_work(count: usize) -> usize {
    100 + count * count / 3 + count * count * count / 150
}

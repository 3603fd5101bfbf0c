//! Local optima in floats, by the augmented Lagrangian method with regularised Newton steps inside a box. It ends
//! exactly on the constraints that are active, but is slow from afar, so the barrier method goes first.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use itertools::{Itertools, izip};

use super::barrier::follow_central_path;
use super::form::Column;
use super::local::{Iterate, LocalOptimum, LocalProblem, Pressure, cholesky_work};
use super::program::Condition;
use super::tuning::{
    CONVERGED, FEASIBLE, FIRST_PENALTY, LAST_PENALTY, MULTIPLIER_ROUNDS, NEWTON_STEPS, WARM_PENALTY,
};
use crate::budget::{Interruptible, spend};

struct Descent<'a> {
    own: Iterate<'a>,
    /// For each condition, its penalty, and how far inside of it the method aims.
    penalties: Vec<f64>,
    margins: Vec<f64>,
    damping: f64,
}

impl LocalProblem<'_> {
    /// An optimum near `start`, which may come with `multipliers`. The truths stay as they are.
    /// It keeps a `margin` from the inequalities that are strict or curved, beside their steepness.
    pub fn descend(
        &self,
        start: &[f64],
        multipliers: Option<&[f64]>,
        margin: f64,
    ) -> Interruptible<Option<LocalOptimum>> {
        // From a start that is too far out, no step is taken that would poll the budget.
        spend(200 + 10 * start.len())?;
        let mut own = Iterate::new(self, start);
        let is_constrained = self.conditions.iter().any(|of| own.derivatives.is_moved(&of.form));
        match multipliers {
            Some(multipliers) => own.at.multipliers = multipliers.into(),
            None if is_constrained && !follow_central_path(&mut own)? => return Ok(None),
            None => {}
        }
        let (mut penalty, damping) =
            if is_constrained { (WARM_PENALTY, 0.0) } else { (FIRST_PENALTY, 1.0) };
        let mut descent = Descent { own, penalties: Vec::new(), margins: Vec::new(), damping };
        let mut violation = f64::INFINITY;
        for round in 0..MULTIPLIER_ROUNDS {
            if round < 3 {
                descent.rescale(margin);
            }
            let Iterate { size, slopes, .. } = &descent.own;
            descent.penalties = slopes.iter().map(|slope| penalty * size / slope.powi(2)).collect();
            let mut steps = 1;
            while descent.step(violation.min(1.0) * 1e-4)? && steps < NEWTON_STEPS {
                steps += 1;
            }
            let before = std::mem::replace(&mut violation, descent.update_multipliers());
            log::trace!(
                "{steps} steps under the penalty {penalty:.0e} leave a violation of {violation:.1e}"
            );
            let is_stuck = violation > 0.5 * before
                && (penalty >= LAST_PENALTY || steps == NEWTON_STEPS || violation < 1e-12);
            if (violation < CONVERGED && round > 0) || is_stuck || descent.own.is_lost() {
                break;
            }
            penalty =
                (penalty * if violation > 0.02 * before { 10.0 } else { 2.0 }).min(LAST_PENALTY);
        }
        let Iterate { axes, at: LocalOptimum { values, multipliers }, .. } = &descent.own;
        let mut numbers =
            axes.iter().map(|&column| values[column]).chain(multipliers.iter().copied());
        let is_finite = numbers.all(|x| x.abs() < 1e150) && descent.merit(values).is_finite();
        Ok((violation < FEASIBLE && is_finite).then_some(descent.own.at))
    }
}

impl Descent<'_> {
    fn rescale(&mut self, margin: f64) {
        self.own.rescale();
        let Iterate { problem, derivatives, slopes, .. } = &self.own;
        let aim = |(condition, slope): (&&Condition, &f64)| {
            let is_curved = !condition.is_equation() && derivatives.is_curved(&condition.form);
            if condition.is_strict() || is_curved { margin * slope } else { 0.0 }
        };
        self.margins = izip!(problem.conditions, slopes).map(aim).collect();
    }

    /// The next estimate of each multiplier.
    fn forces(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let conditions = izip!(
            self.own.problem.conditions,
            &self.own.at.multipliers,
            &self.penalties,
            &self.margins
        );
        conditions.map(|(condition, multiplier, penalty, margin)| {
            let force = multiplier + penalty * (condition.form.at(values) + margin);
            if force < 0.0 && !condition.is_equation() { 0.0 } else { force }
        })
    }

    /// Returns how far the point is from being feasible and complementary.
    fn update_multipliers(&mut self) -> f64 {
        let forces = self.forces(&self.own.at.values).collect_vec();
        let changes = izip!(&forces, &self.own.at.multipliers, &self.penalties, &self.own.slopes)
            .map(|(new, old, penalty, slope)| (new - old).abs() / penalty / slope);
        let violation = changes.fold(0.0, f64::max);
        self.own.at.multipliers = forces;
        violation
    }

    /// Powell, Hestenes and Rockafellar's function.
    fn merit(&self, values: &[f64]) -> f64 {
        let terms = self
            .forces(values)
            .zip(&self.penalties)
            .map(|(force, penalty)| force * force / penalty / 2.0);
        terms.sum::<f64>() - self.own.problem.program.gain.at(values)
    }

    /// The damped Newton step. A coordinate that would leave the box stays at its side, and the others make up for
    /// it. `None` if that is no descent.
    fn direction(&self, gradient: &[f64], hessian: &Mat<f64>) -> Interruptible<Option<Vec<f64>>> {
        let room = |&column: &Column| {
            let (range, value) = (self.own.problem.ranges[column], self.own.at.values[column]);
            [range.low() - value, range.high() - value]
        };
        let (rooms, n) = (self.own.axes.iter().map(room).collect_vec(), self.own.axes.len());
        let entry = |i: usize, j: usize| hessian[(i.max(j), i.min(j))];
        let mut free =
            (0..n).filter(|&i| rooms[i][usize::from(gradient[i] < 0.0)] != 0.0).collect_vec();
        let (mut direction, mut clamped) = (vec![0.0; n], Vec::new());
        while !free.is_empty() {
            let count = free.len();
            spend(cholesky_work(count))?;
            let mut damped = Mat::from_fn(count, count, |i, j| hessian[(free[i], free[j])]);
            (0..count).for_each(|i| damped[(i, i)] += self.damping * self.own.stiffness(free[i]));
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
        let pressure = |(condition, force, &penalty): (&&Condition, f64, &f64)| {
            let is_pressed = condition.is_equation() || force > 0.0;
            Pressure { force, multiplier: force, penalty: if is_pressed { penalty } else { 0.0 } }
        };
        let forces = self.forces(&self.own.at.values);
        let pressures =
            izip!(self.own.problem.conditions, forces, &self.penalties).map(pressure).collect_vec();
        let (gradient, hessian) = self.own.expand(&pressures)?;
        self.damping = (self.damping / 16.0).max(1e-10);
        let direction = loop {
            match self.direction(&gradient, &hessian)? {
                Some(direction) => break direction,
                None if self.damping > 1e12 => return Ok(false),
                None => self.damping = (8.0 * self.damping).max(1e-6),
            }
        };
        let length = self.own.length(&direction);
        let fall: f64 = izip!(&direction, &gradient).map(|(step, slope)| step * slope).sum();
        let (merit, mut share) = (self.merit(&self.own.at.values), (2.0 / length).min(1.0));
        let (noise, mut values) =
            (1e-14 * (merit.abs() + self.own.size), self.own.at.values.clone());
        while share * length > 1e-15 {
            spend(10 + self.own.axes.len() + 2 * self.penalties.len())?;
            for (&column, step) in self.own.axes.iter().zip(&direction) {
                let (range, value) =
                    (self.own.problem.ranges[column], self.own.at.values[column] + share * step);
                let is_at = |end: f64| (value - end).abs() <= 1e-12 * step.abs();
                let end = [range.low(), range.high()].into_iter().find(|&end| is_at(end));
                values[column] = end.unwrap_or(value.max(range.low()).min(range.high()));
            }
            self.own.problem.program.evaluate(&mut values);
            if self.merit(&values) <= merit + 0.1 * share * fall + noise {
                self.own.at.values = values;
                self.damping *= if share < 0.3 { 64.0 } else { 1.0 };
                return Ok(length > enough.max(1e-13) && -fall > 1e-6 * noise);
            }
            share *= 0.4;
        }
        Ok(false)
    }
}

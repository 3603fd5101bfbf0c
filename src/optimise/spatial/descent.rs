//! Local minima in floats, by the augmented Lagrangian method with regularised Newton steps.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use itertools::{Itertools, izip};

use super::function::Smooth;
use super::program::Program;
use crate::budget::{Interruptible, spend};
use crate::optimise::tuning::{
    CONVERGED, FEASIBLE, FIRST_PENALTY, LAST_PENALTY, MULTIPLIER_ROUNDS, NEWTON_STEPS,
};

/// An approximate solution of the conditions of Karush, Kuhn and Tucker.
#[derive(Clone, Debug)]
pub struct LocalMinimum {
    pub point: Vec<f64>,
    /// One for each condition.
    pub multipliers: Vec<f64>,
    pub cost: f64,
}

struct Descent<'a> {
    program: &'a Program,
    at: LocalMinimum,
    scales: Vec<f64>,
    /// The steepness of the cost.
    size: f64,
    /// For each condition, its steepness, its penalty, and how far inside of it the method aims.
    slopes: Vec<f64>,
    penalties: Vec<f64>,
    margins: Vec<f64>,
    damping: f64,
}

/// A minimum near `start`, which keeps a scaled `margin` from the strict and the nonlinear inequalities.
pub fn descend(
    program: &Program,
    start: &[f64],
    multipliers: Option<&[f64]>,
    margin: f64,
) -> Interruptible<Option<LocalMinimum>> {
    let mut penalty = if multipliers.is_some() { 1e3 * FIRST_PENALTY } else { FIRST_PENALTY };
    let zeros = vec![0.0; program.conditions.len()];
    let at = LocalMinimum {
        point: start.into(),
        multipliers: multipliers.unwrap_or(&zeros).into(),
        cost: 0.0,
    };
    let (slopes, penalties, margins) = (zeros.clone(), zeros.clone(), zeros);
    let mut descent = Descent {
        program,
        at,
        scales: Vec::new(),
        size: 0.0,
        slopes,
        penalties,
        margins,
        damping: 0.0,
    };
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
        let is_stuck = violation > 0.5 * before && (penalty >= LAST_PENALTY || violation < 1e-12);
        if (violation < CONVERGED && round > 0)
            || is_stuck
            || !descent.at.point.iter().all(|x| x.abs() < 1e12)
        {
            break;
        }
        penalty = (penalty * if violation > 0.02 * before { 10.0 } else { 2.0 }).min(LAST_PENALTY);
    }
    let cost = program.objective.value.at(&descent.at.point);
    let is_finite = descent.at.point.iter().chain(&descent.at.multipliers).all(|x| x.abs() < 1e150);
    Ok((violation < FEASIBLE && is_finite && cost.is_finite())
        .then_some(LocalMinimum { cost, ..descent.at }))
}

impl Descent<'_> {
    fn rescale(&mut self, margin: f64) {
        let point = &self.at.point;
        self.scales = self.program.scales(point);
        let steepness = |smooth: &Smooth| {
            let bends = smooth
                .hessian
                .iter()
                .map(|(i, j, bend)| bend.at(point).abs() * self.scales[*i] * self.scales[*j]);
            let steepness =
                bends.fold(0.0, f64::max).mul_add(0.25, smooth.steepness(point, &self.scales));
            if steepness > 1e-9 { steepness } else { 1.0 }
        };
        self.size = steepness(&self.program.objective);
        for (condition, slope, own) in
            izip!(&self.program.conditions, &mut self.slopes, &mut self.margins)
        {
            *slope = steepness(&condition.smooth);
            let is_curved = !condition.is_equation && !condition.smooth.hessian.is_empty();
            *own = if is_curved || condition.is_strict { margin * *slope } else { 0.0 };
        }
    }

    /// The next estimate of each multiplier.
    fn forces<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = f64> {
        let conditions =
            izip!(&self.program.conditions, &self.at.multipliers, &self.penalties, &self.margins);
        conditions.map(|(condition, multiplier, penalty, margin)| {
            let force = multiplier + penalty * (condition.smooth.value.at(point) + margin);
            if condition.is_equation { force } else { force.max(0.0) }
        })
    }

    /// Returns how far the point is from being feasible and complementary.
    fn update_multipliers(&mut self) -> f64 {
        let forces = self.forces(&self.at.point).collect_vec();
        let changes = izip!(&forces, &self.at.multipliers, &self.penalties, &self.slopes)
            .map(|(new, old, penalty, slope)| (new - old).abs() / penalty / slope);
        let violation = changes.fold(0.0, f64::max);
        self.at.multipliers = forces;
        violation
    }

    /// Powell, Hestenes and Rockafellar's function. Far outside the hull it need not be bounded below.
    fn merit(&self, point: &[f64]) -> f64 {
        let is_near =
            izip!(point, &self.program.hull, &self.scales).all(|(&value, range, scale)| {
                range.low() - scale / 4.0 <= value && value <= range.high() + scale / 4.0
            });
        let terms = self
            .forces(point)
            .zip(&self.penalties)
            .map(|(force, penalty)| force * force / penalty / 2.0);
        if is_near {
            self.program.objective.value.at(point) + terms.sum::<f64>()
        } else {
            f64::INFINITY
        }
    }

    /// The gradient of the merit, and the lower triangle of its Hessian.
    fn expand(&self) -> (Mat<f64>, Mat<f64>) {
        let (point, n) = (&self.at.point, self.program.dimension());
        let (mut gradient, mut hessian) = (Mat::zeros(n, 1), Mat::zeros(n, n));
        let pressed = izip!(&self.program.conditions, self.forces(point), &self.penalties)
            .filter(|(condition, force, _)| condition.is_equation || *force > 0.0)
            .map(|(condition, force, &penalty)| (&condition.smooth, force, penalty));
        let mut slopes = Vec::new();
        for (smooth, force, penalty) in pressed.chain([(&self.program.objective, 1.0, 0.0)]) {
            slopes.clear();
            slopes.extend(smooth.gradient.iter().map(|(axis, slope)| (*axis, slope.at(point))));
            for (count, &(i, slope)) in slopes.iter().enumerate() {
                gradient[(i, 0)] += force * slope;
                slopes[..=count]
                    .iter()
                    .for_each(|&(j, other)| hessian[(i, j)] += penalty * slope * other);
            }
            smooth
                .hessian
                .iter()
                .for_each(|(i, j, bend)| hessian[(*i, *j)] += force * bend.at(point));
        }
        (gradient, hessian)
    }

    /// Takes a step, and tells whether it was longer than `enough`, in scales.
    fn step(&mut self, enough: f64) -> Interruptible<bool> {
        let (n, (gradient, hessian)) = (self.program.dimension(), self.expand());
        self.damping = (self.damping / 16.0).max(1e-10);
        let direction = loop {
            spend(100 + n * n / 2 + n * n * n / 150)?;
            let mut damped = hessian.clone();
            (0..n)
                .for_each(|i| damped[(i, i)] += self.damping * self.size / self.scales[i].powi(2));
            match damped.llt(Side::Lower) {
                Ok(factors) => break -factors.solve(&gradient),
                Err(_) if self.damping > 1e12 => return Ok(false),
                Err(_) => self.damping = (8.0 * self.damping).max(1e-6),
            }
        };
        let length = (0..n).map(|i| direction[(i, 0)].abs() / self.scales[i]).fold(0.0, f64::max);
        let fall: f64 = (0..n).map(|i| direction[(i, 0)] * gradient[(i, 0)]).sum();
        let (merit, mut share) = (self.merit(&self.at.point), (2.0 / length).min(1.0));
        let noise = 1e-14 * (merit.abs() + self.size);
        while share * length > 1e-15 {
            spend(10 + n + self.penalties.len())?;
            let point = (0..n).map(|i| self.at.point[i] + share * direction[(i, 0)]).collect_vec();
            if self.merit(&point) <= merit + 0.1 * share * fall + noise {
                self.at.point = point;
                self.damping *= if share < 0.3 { 64.0 } else { 1.0 };
                return Ok(length > enough.max(1e-13) && -fall > 1e-6 * noise);
            }
            share *= 0.4;
        }
        Ok(false)
    }
}

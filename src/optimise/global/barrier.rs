//! A primal-dual interior-point method (Wächter and Biegler), which brings a point near a local optimum.
//!
//! Each condition gives way a little, so that dependent ones do no harm. That also makes Newton's system one in the
//! axes alone, which has the right inertia just if it has Cholesky's factor.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use itertools::{Itertools, izip};

use super::derivatives::{Axis, Gradient};
use super::local::{Iterate, Pressure, cholesky_work};
use super::program::Condition;
use super::tuning::{
    BARRIER_PATIENCE, BARRIER_STEPS, FIRST_BARRIER, FIRST_DISTANCE, GIVE, LAST_BARRIER, LEAST_GIVE,
    NEARLY_CONVERGED, TO_BOUNDARY,
};
use crate::budget::{Interruptible, spend};

/// A finite side of the box.
struct Wall {
    axis: Axis,
    end: f64,
    /// One for a lower end, and minus one for an upper one.
    inward: f64,
    multiplier: f64,
}

struct Barrier<'a, 'b> {
    own: &'b mut Iterate<'a>,
    walls: Vec<Wall>,
    /// For each condition that is an inequality and can move.
    slacks: Vec<Option<f64>>,
    /// `μ`, beside the steepness of the gain.
    weight: f64,
    damping: f64,
}

/// Newton's step in the axes, and for each condition in its multiplier and its slack.
struct Step {
    axes: Vec<f64>,
    conditions: Vec<[f64; 2]>,
}

/// Tells whether the point has become nearly feasible. It is then on the sides of the box that it presses against.
pub fn follow_central_path(own: &mut Iterate) -> Interruptible<bool> {
    let mut barrier = Barrier::new(own);
    let (mut stay, mut steps) = (0, 0);
    while steps < BARRIER_STEPS && !barrier.own.is_lost() {
        let Some(length) = barrier.step()? else { break };
        (stay, steps) = (stay + 1, steps + 1);
        let violation =
            barrier.violations(&barrier.own.at.values, &barrier.slacks).fold(0.0, f64::max);
        let is_centred = violation < 10.0 * barrier.weight && length < 3.0 * barrier.weight.sqrt();
        if is_centred || stay >= BARRIER_PATIENCE {
            // Multipliers grow without end where the conditions conflict.
            if barrier.weight <= LAST_BARRIER || (!is_centred && barrier.is_overstrained()) {
                break;
            }
            let factor = if is_centred { barrier.weight.sqrt().clamp(0.01, 0.2) } else { 0.3 };
            (barrier.weight, stay) = ((factor * barrier.weight).max(LAST_BARRIER), 0);
            barrier.own.rescale();
        }
    }
    let violation = barrier.violations(&barrier.own.at.values, &barrier.slacks).fold(0.0, f64::max);
    log::trace!(
        "{steps} steps to the barrier {:.0e} leave a violation of {violation:.1e}",
        barrier.weight
    );
    barrier.cross_over();
    Ok(violation < NEARLY_CONVERGED && !own.is_lost())
}

/// The share of a step that keeps all these numbers positive. Each comes with its change.
fn share(numbers: impl Iterator<Item = [f64; 2]>) -> f64 {
    let falling = numbers.filter(|[_, change]| *change < 0.0);
    falling.map(|[number, change]| -TO_BOUNDARY * number / change).fold(1.0, f64::min)
}

impl<'a, 'b> Barrier<'a, 'b> {
    fn new(own: &'b mut Iterate<'a>) -> Barrier<'a, 'b> {
        let (problem, mut walls) = (own.problem, Vec::new());
        for (axis, &column) in own.axes.iter().enumerate() {
            let (range, value) = (problem.ranges[column], &mut own.at.values[column]);
            for (end, inward) in [(range.low(), 1.0), (range.high(), -1.0)] {
                if end.abs() < 1e15 {
                    let least = FIRST_DISTANCE * range.width().min(end.abs().max(1.0));
                    *value += inward * (least - inward * (*value - end)).max(0.0);
                    walls.push(Wall { axis, end, inward, multiplier: 0.0 });
                }
            }
        }
        problem.program.evaluate(&mut own.at.values);
        own.rescale();
        let slack = |(condition, slope): (&&Condition, &f64)| {
            (!condition.is_equation() && own.derivatives.is_moved(&condition.form))
                .then(|| (-condition.form.at(&own.at.values)).abs().max(FIRST_DISTANCE * slope))
        };
        let slacks = izip!(problem.conditions, &own.slopes).map(slack).collect_vec();
        let pull = FIRST_BARRIER * own.size;
        own.at.multipliers =
            slacks.iter().map(|slack| slack.map_or(0.0, |slack| pull / slack)).collect();
        for wall in &mut walls {
            wall.multiplier = pull / wall.distance(own, &own.at.values);
        }
        Barrier { own, walls, slacks, weight: FIRST_BARRIER, damping: 0.0 }
    }

    /// Of each condition, beside its steepness.
    fn violations(&self, values: &[f64], slacks: &[Option<f64>]) -> impl Iterator<Item = f64> {
        let all = izip!(self.own.problem.conditions, slacks, &self.own.slopes);
        all.map(|(condition, slack, slope)| {
            let value = (condition.form.at(values) + slack.unwrap_or(0.0)) / slope;
            match slack {
                _ if value.is_nan() => f64::INFINITY,
                None if !condition.is_equation() => value.max(0.0),
                _ => value.abs(),
            }
        })
    }

    /// The cost under the barrier, and the sum of the violations, both scaled.
    fn merits(&self, values: &[f64], slacks: &[Option<f64>]) -> [f64; 2] {
        let distances = self.walls.iter().map(|wall| wall.distance(self.own, values));
        let logarithms: f64 = distances.chain(slacks.iter().flatten().copied()).map(f64::ln).sum();
        let cost = -self.own.problem.program.gain.at(values) / self.own.size;
        [cost - self.weight * logarithms, self.violations(values, slacks).sum()]
    }

    fn is_overstrained(&self) -> bool {
        let Iterate { at, slopes, size, .. } = &*self.own;
        let is_violated = self.violations(&at.values, &self.slacks).map(|of| of > NEARLY_CONVERGED);
        izip!(&at.multipliers, slopes, is_violated)
            .any(|(own, slope, is_violated)| is_violated && own.abs() * slope > 1e4 * size)
    }

    /// `None` if no damping gives the system a factor.
    fn direction(&mut self) -> Interruptible<Option<Step>> {
        let (pull, own) = (self.weight * self.own.size, &mut *self.own);
        let give = (GIVE * self.weight).max(LEAST_GIVE) / own.size;
        let conditions =
            izip!(own.problem.conditions, &own.at.multipliers, &self.slacks, &own.slopes);
        let pressures = Vec::from_iter(conditions.map(|(condition, &multiplier, slack, slope)| {
            let (shift, softness) =
                slack.map_or((0.0, 0.0), |slack| (pull / multiplier, slack / multiplier));
            let is_pressed = slack.is_some() || condition.is_equation();
            let penalty = f64::from(is_pressed) / (softness + give * slope * slope);
            let force = multiplier + penalty * (condition.form.at(&own.at.values) + shift);
            Pressure { force, multiplier, penalty }
        }));
        let (mut gradient, mut hessian) = own.expand(&pressures)?;
        for wall in &self.walls {
            let distance = wall.distance(own, &own.at.values);
            gradient[wall.axis] -= wall.inward * pull / distance;
            hessian[(wall.axis, wall.axis)] += wall.multiplier / distance;
        }
        let count = own.axes.len();
        self.damping = (self.damping / 4.0).max(1e-3 * self.weight);
        let steps = loop {
            spend(cholesky_work(count))?;
            let mut damped = hessian.clone();
            (0..count).for_each(|axis| damped[(axis, axis)] += self.damping * own.stiffness(axis));
            match damped.llt(Side::Lower) {
                Ok(factors) => {
                    break factors.solve(Mat::from_fn(count, 1, |axis, _| -gradient[axis]));
                }
                Err(_) if self.damping > 1e12 => return Ok(None),
                Err(_) => self.damping = (8.0 * self.damping).max(1e-5),
            }
        };
        let (axes, mut slopes) =
            ((0..count).map(|axis| steps[(axis, 0)]).collect_vec(), Gradient::new());
        let conditions = izip!(own.problem.conditions, pressures, &self.slacks);
        let conditions =
            conditions.map(|(condition, Pressure { force, multiplier, penalty }, slack)| {
                own.derivatives.sum(&condition.form.terms, &mut slopes);
                let rise: f64 = slopes.iter().map(|&(axis, slope)| slope * axes[axis]).sum();
                let new = force + penalty * rise;
                [new - multiplier, slack.map_or(0.0, |slack| (pull - slack * new) / multiplier)]
            });
        Ok(Some(Step { conditions: conditions.collect(), axes }))
    }

    /// Gives the length of the full step, in scales. `None` if there is none.
    fn step(&mut self) -> Interruptible<Option<f64>> {
        let Some(Step { axes, conditions }) = self.direction()? else { return Ok(None) };
        let (pull, length) = (self.weight * self.own.size, self.own.length(&axes));
        let moves = Vec::from_iter(self.walls.iter().map(|wall| {
            [wall.distance(self.own, &self.own.at.values), wall.inward * axes[wall.axis]]
        }));
        let slacks =
            izip!(&self.slacks, &conditions).filter_map(|(slack, of)| Some([(*slack)?, of[1]]));
        let mut primal = share(moves.iter().copied().chain(slacks)).min(10.0 / length);
        let [cost, violation] = self.merits(&self.own.at.values, &self.slacks);
        let mut values = self.own.at.values.clone();
        // A filter of one entry: a step must lower the cost or the violation. The shortest is taken whatever it does.
        for tries in 0.. {
            spend(10 + 2 * self.walls.len() + 4 * self.slacks.len())?;
            izip!(&self.own.axes, &axes)
                .for_each(|(&at, step)| values[at] = self.own.at.values[at] + primal * step);
            self.own.problem.program.evaluate(&mut values);
            let moved =
                |(slack, of): (&Option<f64>, &[f64; 2])| slack.map(|slack| slack + primal * of[1]);
            let slacks = izip!(&self.slacks, &conditions).map(moved).collect_vec();
            let [new_cost, new_violation] = self.merits(&values, &slacks);
            let is_cheaper = new_cost < cost + 1e-13 * (1.0 + cost.abs())
                && new_violation < 0.1 + 2.0 * violation;
            if (new_cost + new_violation).is_finite()
                && (is_cheaper || new_violation < 0.999 * violation || tries >= 4)
            {
                self.damping *= if tries >= 2 { 16.0 } else { 1.0 };
                self.slacks = slacks;
                break;
            } else if tries >= 20 {
                return Ok(None);
            }
            primal *= 0.4;
        }
        let change = |(wall, [distance, step]): (&Wall, &[f64; 2])| {
            [wall.multiplier, (pull - wall.multiplier * (distance + step)) / distance]
        };
        let walls = izip!(&self.walls, &moves).map(change).collect_vec();
        let rows = izip!(&self.slacks, &self.own.at.multipliers, &conditions);
        let dual = share(
            rows.filter_map(|(slack, &own, of)| slack.map(|_| [own, of[0]]))
                .chain(walls.iter().copied()),
        );
        izip!(&mut self.walls, walls)
            .for_each(|(wall, [_, change])| wall.multiplier += dual * change);
        for (multiplier, slack, [change, _]) in
            izip!(&mut self.own.at.multipliers, &self.slacks, conditions)
        {
            *multiplier += change * if slack.is_some() { dual } else { primal };
        }
        self.own.at.values = values;
        Ok(Some(length))
    }

    /// Moves onto each wall whose multiplier is greater than its distance.
    fn cross_over(self) {
        let Barrier { own, walls, .. } = self;
        let mut values = own.at.values.clone();
        for wall in walls {
            if wall.multiplier > wall.distance(own, &own.at.values) * own.stiffness(wall.axis) {
                values[own.axes[wall.axis]] = wall.end;
            }
        }
        own.problem.program.evaluate(&mut values);
        // A function may have a pole there.
        if own
            .problem
            .program
            .live
            .iter()
            .all(|&at| values[at].is_finite() || !own.at.values[at].is_finite())
        {
            own.at.values = values;
        }
    }
}

impl Wall {
    fn distance(&self, own: &Iterate, values: &[f64]) -> f64 {
        self.inward * (values[own.axes[self.axis]] - self.end)
    }
}

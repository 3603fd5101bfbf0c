//! Basin hopping: descents from random points, and from disturbed ends of earlier descents.

use fastrand::Rng;

use super::descent::{Descent, Margins, Progress};
use super::problem::Problem;
use crate::theory::tuning::{DESCENT_PATIENCE, LEAST_MARGIN, MOST_HOPS};

#[derive(Debug)]
pub struct Hops {
    descent: Descent,
    /// Disturbances left before a fresh start.
    hops: usize,
    rng: Rng,
}

impl Hops {
    pub fn new(problem: &Problem, seed: u64) -> Hops {
        let mut rng = Rng::with_seed(1 + seed);
        Hops { descent: fresh(problem, &mut rng), hops: 0, rng }
    }

    /// Makes one move. Returns the descent if it seems to satisfy every clause, and starts afresh.
    pub fn step(&mut self, problem: &Problem) -> Option<Descent> {
        let descent = &mut self.descent;
        match descent.step(problem, DESCENT_PATIENCE) {
            Progress::Moving => {}
            Progress::Solved => return Some(self.restart(problem)),
            Progress::Stalled if self.hops == 0 || !descent.cost.is_finite() => {
                self.restart(problem);
            }
            Progress::Stalled => {
                self.hops -= 1;
                self.disturb(problem);
            }
        }
        None
    }

    fn restart(&mut self, problem: &Problem) -> Descent {
        self.hops = self.rng.usize(..=MOST_HOPS);
        std::mem::replace(&mut self.descent, fresh(problem, &mut self.rng))
    }

    /// Asks for less margin if that may be all that is wrong, or else scatters a false clause.
    fn disturb(&mut self, problem: &Problem) {
        let descent = &mut self.descent;
        let broken: Vec<usize> = (0..problem.clauses.len())
            .filter(|&at| !problem.clauses[at].iter().any(|literal| descent.holds(literal)))
            .collect();
        let margin = descent.margins.strict;
        let only_margins_conflict = descent.cost < margin * margin * broken.len() as f64;
        if only_margins_conflict && margin > LEAST_MARGIN && self.rng.f64() < 0.3 {
            descent.margins.strict /= 30.0;
        } else if let Some(&at) = self.rng.choice(&broken) {
            let clause = &problem.clauses[at];
            let function = &problem.functions[clause[self.rng.usize(..clause.len())].function];
            let elsewhere = problem.point_from(|| 2.0 * self.rng.f64() - 1.0);
            for &axis in &function.axes {
                if self.rng.f64() < 0.7 {
                    descent.point[axis] = elsewhere[axis];
                }
            }
        }
        descent.refresh(problem);
    }
}

fn fresh(problem: &Problem, rng: &mut Rng) -> Descent {
    let radius = [0.5, 1.0, 2.0, 8.0][rng.usize(..4)];
    let strict = [1.0, 1.0, 0.1, 1e-3][rng.usize(..4)];
    let point = problem.point_from(|| radius * (2.0 * rng.f64() - 1.0));
    Descent::new(problem, point, Margins { strict, weak: 0.0 })
}

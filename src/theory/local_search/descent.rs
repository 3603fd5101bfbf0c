//! Levenberg–Marquardt descent on the squared violations of the clauses.

use std::ops::Range;

use super::problem::{Axis, Clause, FunctionId, Literal, Problem, Value};
use crate::algebra::{Sign, SignSet};
use crate::budget::charge;
use crate::theory::tuning::{CLEAR, CONJUGATE_STEPS, CONVERGED, FAIR_GAIN, SOLVE_ENTRIES};

/// How far beyond zero the descent aims, for strict and for weak inequalities.
#[derive(Clone, Copy, Debug)]
pub struct Margins {
    pub strict: f64,
    pub weak: f64,
}

impl Margins {
    /// The value minus the nearest one that satisfies the literal with its margin.
    fn excess(self, signs: SignSet, value: f64) -> f64 {
        let margin = if signs.contains(Sign::Zero) { self.weak } else { self.strict };
        match (signs.contains(Sign::Negative), signs.contains(Sign::Positive)) {
            (false, false) => value,
            (true, upward) if !upward || value < 0.0 => (value + margin).max(0.0),
            _ => (value - margin).min(0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Solved,
    Moving,
    Stalled,
}

#[derive(Clone, Debug)]
pub struct Descent {
    pub point: Vec<f64>,
    /// For each axis, whether it must keep its value.
    pub fixed: Vec<bool>,
    pub margins: Margins,
    pub values: Vec<Value>,
    pub cost: f64,
    damping: f64,
    /// The cost when it last fell by a fair share, and the steps since.
    milestone: (f64, usize),
}

impl Descent {
    pub fn new(problem: &Problem, point: Vec<f64>, margins: Margins) -> Descent {
        let mut descent = Descent {
            fixed: vec![false; point.len()],
            point,
            margins,
            values: Vec::new(),
            cost: 0.0,
            damping: 0.0,
            milestone: (0.0, 0),
        };
        descent.refresh(problem);
        descent
    }

    /// Must follow a change to the point or the margins.
    pub fn refresh(&mut self, problem: &Problem) {
        self.values = problem.values(&self.point);
        self.cost = self.cost_of(problem, &self.values);
        self.damping = (0.1 * self.cost.sqrt()).clamp(1e-9, 1.0);
        self.milestone = (self.cost, 0);
    }

    /// Whether a literal holds, up to rounding.
    pub fn holds(&self, literal: &Literal) -> bool {
        let value = self.values[literal.function];
        match literal.signs {
            SignSet::ZERO => value.sign(CONVERGED) == Sign::Zero,
            signs if signs.contains(Sign::Zero) && self.margins.weak == 0.0 => {
                signs.contains(value.sign(CONVERGED))
            }
            signs => (signs & SignSet::NONZERO).contains(value.sign(CLEAR)),
        }
    }

    /// The function of the literal that is nearest to being true, and its excess.
    fn nearest(&self, clause: &Clause, values: &[Value]) -> (FunctionId, f64) {
        let excesses = clause.iter().map(|&Literal { function, signs }| {
            (function, self.margins.excess(signs, values[function].sum))
        });
        excesses.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).expect("a clause has a literal")
    }

    fn cost_of(&self, problem: &Problem, values: &[Value]) -> f64 {
        charge(5 + problem.clauses.len());
        problem.clauses.iter().map(|clause| self.nearest(clause, values).1.powi(2)).sum()
    }

    /// Takes one step. It has stalled after `patience` steps with little gain.
    pub fn step(&mut self, problem: &Problem, patience: usize) -> Progress {
        if !self.cost.is_finite() {
            return Progress::Stalled;
        }
        if problem.clauses.iter().all(|clause| clause.iter().any(|literal| self.holds(literal))) {
            return Progress::Solved;
        }
        let system = self.linearize(problem);
        for _ in 0..4 {
            if self.advance(problem, &system.solve(self.damping)) {
                break;
            }
        }
        self.milestone = match self.milestone {
            (cost, _) if self.cost < FAIR_GAIN * cost => (self.cost, 0),
            (cost, steps) => (cost, steps + 1),
        };
        if self.milestone.1 > patience { Progress::Stalled } else { Progress::Moving }
    }

    /// Moves along `direction` if some share of it lowers the cost, and adapts the damping.
    fn advance(&mut self, problem: &Problem, direction: &[f64]) -> bool {
        for share in [1.0, 0.3] {
            let moves = self.point.iter().zip(direction).zip(&problem.dimensions);
            let point: Vec<f64> =
                moves.map(|((x, d), bounds)| bounds.clamp(x + share * d)).collect();
            let values = problem.values(&point);
            let cost = self.cost_of(problem, &values);
            if cost < self.cost {
                (self.point, self.values, self.cost) = (point, values, cost);
                self.damping = (self.damping * if share == 1.0 { 0.25 } else { 2.0 }).max(1e-14);
                return true;
            }
        }
        self.damping *= 10.0;
        false
    }

    fn linearize(&self, problem: &Problem) -> System {
        let mut system =
            System { rows: Vec::new(), entries: Vec::new(), pull: vec![0.0; self.point.len()] };
        for clause in &problem.clauses {
            let (function, excess) = self.nearest(clause, &self.values);
            // An equation stays in the system while it holds, so that the step keeps it.
            let is_equation = matches!(clause[..], [Literal { signs: SignSet::ZERO, .. }]);
            if excess == 0.0 && !is_equation {
                continue;
            }
            let (function, start) = (&problem.functions[function], system.entries.len());
            for (position, &axis) in function.axes.iter().enumerate() {
                if !self.fixed[axis] {
                    let slope = function.slope(position, &self.point);
                    system.entries.push((axis, slope));
                    system.pull[axis] -= slope * excess;
                }
            }
            system.rows.push(start..system.entries.len());
        }
        // A coordinate that is pulled against its bound stays there.
        let blocked = |axis: Axis, pull: f64| {
            let (x, bounds) = (self.point[axis], &problem.dimensions[axis]);
            (x <= bounds.low && pull <= 0.0) || (x >= bounds.high && pull >= 0.0)
        };
        let blocked: Vec<bool> =
            problem.axes().map(|axis| blocked(axis, system.pull[axis])).collect();
        system.entries.iter_mut().filter(|entry| blocked[entry.0]).for_each(|entry| entry.1 = 0.0);
        problem.axes().filter(|&axis| blocked[axis]).for_each(|axis| system.pull[axis] = 0.0);
        charge(20 + 2 * problem.clauses.len() + self.point.len());
        system
    }
}

/// The Jacobian `J` of the violations `r`, by sparse rows.
struct System {
    rows: Vec<Range<usize>>,
    entries: Vec<(Axis, f64)>,
    /// `-Jᵀr`
    pull: Vec<f64>,
}

impl System {
    /// Solves `(JᵀJ + damping) d = -Jᵀr` roughly, by conjugate gradients.
    fn solve(&self, damping: f64) -> Vec<f64> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let size = self.pull.len();
        let (mut solution, mut image) = (vec![0.0; size], vec![0.0; size]);
        let (mut residual, mut direction) = (self.pull.clone(), self.pull.clone());
        let mut norm = dot(&residual, &residual);
        let enough = norm * 1e-4;
        for _ in 0..CONJUGATE_STEPS.min(SOLVE_ENTRIES / (self.entries.len() + 2 * size) + 1) {
            if norm <= enough || !norm.is_finite() {
                break;
            }
            charge(3 + self.rows.len() / 2 + (self.entries.len() + 2 * size) / 5);
            self.apply(damping, &direction, &mut image);
            let length = norm / dot(&direction, &image);
            solution.iter_mut().zip(&direction).for_each(|(x, d)| *x += length * d);
            residual.iter_mut().zip(&image).for_each(|(r, image)| *r -= length * image);
            let last = std::mem::replace(&mut norm, dot(&residual, &residual));
            direction.iter_mut().zip(&residual).for_each(|(d, r)| *d = r + norm / last * *d);
        }
        solution
    }

    fn apply(&self, damping: f64, vector: &[f64], image: &mut Vec<f64>) {
        image.clear();
        image.extend(vector.iter().map(|x| damping * x));
        for row in self.rows.iter().map(|row| &self.entries[row.clone()]) {
            let change: f64 = row.iter().map(|&(axis, slope)| slope * vector[axis]).sum();
            row.iter().for_each(|&(axis, slope)| image[axis] += slope * change);
        }
    }
}

//! A point with the signs of the functions and the truth of the clauses there, kept up to date.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::problem::{Axis, Clause, ClauseId, FunctionId, Problem, Value};
use crate::algebra::Sign;
use crate::budget::charge;

#[derive(Debug, Default)]
pub struct Position {
    pub point: Vec<f64>,
    pub values: Vec<Value>,
    /// For each function, a number above zero that changes whenever one of its coordinates does.
    pub versions: Vec<u64>,
    /// The false clauses.
    pub broken: IndexSet<ClauseId, FxBuildHasher>,
    /// For each clause, a whole number, so that sums of them are exact.
    pub weights: Vec<f64>,
    signs: Vec<Sign>,
    /// For each clause.
    true_literals: Vec<u32>,
}

impl Position {
    /// Goes to `point`, and makes all weights one.
    pub fn reset(&mut self, problem: &Problem, point: Vec<f64>) {
        charge(30 + 3 * problem.clauses.len());
        self.values = problem.values(&point);
        self.point = point;
        self.versions.resize(problem.functions.len(), 0);
        self.versions.iter_mut().for_each(|version| *version += 1);
        self.signs = self.values.iter().map(|value| value.sign(0.0)).collect();
        let count = |clause: &Clause| {
            clause.iter().filter(|l| l.signs.contains(self.signs[l.function])).count() as u32
        };
        self.true_literals = problem.clauses.iter().map(count).collect();
        let broken = self.true_literals.iter().positions(|&count| count == 0);
        self.broken = broken.map(ClauseId::new).collect();
        self.weights = vec![1.0; problem.clauses.len()];
    }

    pub fn move_to(&mut self, problem: &Problem, axis: Axis, value: f64) {
        self.point[axis] = value;
        for &(function, _) in &problem.dimensions[axis].uses {
            self.values[function] = problem.functions[function].value(&self.point);
            self.versions[function] += 1;
            let sign = self.values[function].sign(0.0);
            if sign != self.signs[function] {
                self.suppose(problem, function, sign);
                for &(clause, _) in &problem.functions[function].uses {
                    charge(4);
                    match self.true_literals[clause] {
                        0 => self.broken.insert(clause),
                        _ => self.broken.swap_remove(&clause),
                    };
                }
            }
        }
    }

    /// Counts a function as having `sign`. Returns the change in the weight of the false clauses.
    pub fn suppose(&mut self, problem: &Problem, function: FunctionId, sign: Sign) -> f64 {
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

    /// Gives the functions of an axis their true signs again.
    pub fn forget_suppositions(&mut self, problem: &Problem, axis: Axis) {
        for &(function, _) in &problem.dimensions[axis].uses {
            self.suppose(problem, function, self.values[function].sign(0.0));
        }
    }
}

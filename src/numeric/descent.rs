//! Looks in floats for a point that satisfies a circuit, by Levenberg and Marquardt's method on the
//! violations of the atoms that are nearest to making it true.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

use super::Primitive;
use super::circuit::{Circuit, Gate, Wire};
use super::tuning::{CONVERGED_COST, DESCENT_PATIENCE, DESCENT_STEPS, FAIR_GAIN};
use crate::algebra::{Sign, SignSet};
use crate::budget::{Interruptible, spend};

/// States that a node has one of these signs.
pub type Demand = (Wire, SignSet);

pub struct Descent<'a> {
    pub circuit: &'a Circuit,
    /// How far from zero it aims for an inequality.
    pub margin: f64,
}

/// The value of each node, and for a formula what it costs to make it false and true.
struct Values {
    numbers: Vec<f64>,
    costs: Vec<[f64; 2]>,
}

impl Descent<'_> {
    fn violation(&self, value: f64, signs: SignSet) -> f64 {
        match (signs.contains(Sign::Negative), signs.contains(Sign::Positive)) {
            _ if !value.is_finite() => 1e50,
            (false, false) => value,
            (true, upward) if !upward || value < 0.0 => (value + self.margin).max(0.0),
            _ => (value - self.margin).min(0.0),
        }
    }

    fn values(&self, point: &[f64]) -> Interruptible<Values> {
        let count = self.circuit.nodes.len();
        spend(2 * count)?;
        let (mut numbers, mut costs) =
            (Vec::<f64>::with_capacity(count), Vec::<[f64; 2]>::with_capacity(count));
        for (gate, operands) in &self.circuit.nodes {
            let (at, cost) = (
                |position: usize| numbers[operands[position]],
                |position: usize| costs[operands[position]],
            );
            let all = operands.iter().map(|&operand| numbers[operand]);
            let number = match *gate {
                Gate::Unknown(axis) => point[axis],
                Gate::Constant(range) => range.centre(),
                Gate::Add => all.sum(),
                Gate::Negate => -at(0),
                Gate::Multiply | Gate::And => all.product(),
                Gate::Power(exponent) => at(0).powi(exponent as i32),
                Gate::Divide => at(0) / at(1),
                Gate::Radical(degree) => at(0).max(0.0).powf(1.0 / f64::from(degree)),
                Gate::Primitive(Primitive::Exp) => at(0).min(100.0).exp(),
                Gate::Primitive(Primitive::Log) => at(0).max(1e-30).ln(),
                Gate::Primitive(Primitive::Sin) => at(0).sin(),
                Gate::Primitive(Primitive::Cos) => at(0).cos(),
                Gate::Primitive(_) => at(0).atan(),
                Gate::Ite => at(if at(0) > 0.5 { 1 } else { 2 }),
                Gate::Compare(signs) => f64::from(
                    at(0).partial_cmp(&0.0).is_some_and(|order| signs.contains(order.into())),
                ),
                Gate::Not => 1.0 - at(0),
                Gate::Xor => (at(0) - at(1)).abs(),
            };
            let own = match *gate {
                Gate::Compare(signs) => {
                    [!signs, signs].map(|signs| self.violation(at(0), signs).powi(2))
                }
                Gate::Not => [cost(0)[1], cost(0)[0]],
                Gate::And => (0..operands.len())
                    .map(cost)
                    .fold([f64::INFINITY, 0.0], |[no, yes], of| [no.min(of[0]), yes + of[1]]),
                Gate::Xor => [0, 1]
                    .map(|want| (cost(0)[0] + cost(1)[want]).min(cost(0)[1] + cost(1)[1 - want])),
                Gate::Ite => {
                    [0, 1].map(|want| (cost(0)[1] + cost(1)[want]).min(cost(0)[0] + cost(2)[want]))
                }
                _ => [number, 1.0 - number].map(|distance| 1e60 * distance),
            };
            numbers.push(number);
            costs.push(own);
        }
        Ok(Values { numbers, costs })
    }

    /// The atoms by which the root is cheapest to make true.
    fn demands(&self, Values { costs, .. }: &Values) -> Vec<Demand> {
        let (mut wanted, mut found) = (vec![[false; 2]; costs.len()], Vec::new());
        wanted[self.circuit.root()][1] = true;
        for (wire, want) in (0..costs.len()).rev().flat_map(|wire| [(wire, 0), (wire, 1)]) {
            if !wanted[wire][want] {
                continue;
            }
            let (gate, operands) = &self.circuit.nodes[wire];
            let cheaper = |choices: [[(usize, usize); 2]; 2]| {
                let cost = |choice: &[(usize, usize); 2]| {
                    choice.iter().map(|&(at, want)| costs[operands[at]][want]).sum::<f64>()
                };
                choices[usize::from(cost(&choices[1]) < cost(&choices[0]))].to_vec()
            };
            let next: Vec<(usize, usize)> = match *gate {
                Gate::Compare(signs) => {
                    found.push((operands[0], if want == 1 { signs } else { !signs }));
                    continue;
                }
                Gate::Not => vec![(0, 1 - want)],
                Gate::And if want == 1 => (0..operands.len()).map(|at| (at, 1)).collect(),
                Gate::And => (0..operands.len())
                    .min_by(|&a, &b| costs[operands[a]][0].total_cmp(&costs[operands[b]][0]))
                    .map(|at| (at, 0))
                    .into_iter()
                    .collect(),
                Gate::Xor => cheaper([[(0, 0), (1, want)], [(0, 1), (1, 1 - want)]]),
                Gate::Ite => cheaper([[(0, 1), (1, want)], [(0, 0), (2, want)]]),
                _ => continue,
            };
            next.into_iter().for_each(|(at, want)| wanted[operands[at]][want] = true);
        }
        found
    }

    /// Moves along the `free` axes to a point that seems to satisfy the circuit, and returns the atoms by which it does.
    pub fn run(&self, point: &mut [f64], free: &[usize]) -> Interruptible<Option<Vec<Demand>>> {
        let (root, mut values, mut damping) = (self.circuit.root(), self.values(point)?, 1e-3);
        // The cost when it last fell by a fair share, and the step at which it did.
        let mut milestone = (values.costs[root][1], 0);
        for step in 0..DESCENT_STEPS {
            let (cost, demands) = (values.costs[root][1], self.demands(&values));
            let is_pressed = |&&(wire, signs): &&Demand| {
                signs == SignSet::ZERO || self.violation(values.numbers[wire], signs) != 0.0
            };
            let pressed = Vec::from_iter(demands.iter().filter(is_pressed).copied());
            milestone = if cost < FAIR_GAIN * milestone.0 { (cost, step) } else { milestone };
            if cost < CONVERGED_COST || step > milestone.1 + DESCENT_PATIENCE || free.is_empty() {
                return Ok((cost < 1e-20 + 1e-4 * self.margin.powi(2)).then_some(demands));
            }
            // By forward differences.
            let mut jacobian = Mat::zeros(pressed.len(), free.len());
            for (column, &axis) in free.iter().enumerate() {
                let (old, nudge) = (point[axis], 1e-7 * (1e-2 + point[axis].abs()));
                point[axis] += nudge;
                let moved = self.values(point)?;
                point[axis] = old;
                for (row, &(wire, _)) in pressed.iter().enumerate() {
                    jacobian[(row, column)] =
                        Some((moved.numbers[wire] - values.numbers[wire]) / nudge)
                            .filter(|slope| slope.is_finite())
                            .unwrap_or(0.0);
                }
            }
            let violations = Mat::from_fn(pressed.len(), 1, |row, _| {
                self.violation(values.numbers[pressed[row].0], pressed[row].1)
            });
            let (normal, pull) =
                (jacobian.transpose() * &jacobian, jacobian.transpose() * violations);
            // More damping gives a shorter step, nearer to the gradient, until one lowers the cost.
            for _ in 0..6 {
                spend(100 + free.len().pow(2) * (pressed.len() + free.len()) / 50)?;
                let mut damped = normal.clone();
                (0..free.len()).for_each(|at| {
                    damped[(at, at)] += damping * (normal[(at, at)] + cost.min(1.0)) + 1e-300
                });
                let mut next = point.to_vec();
                if let Ok(factors) = damped.llt(Side::Lower) {
                    let direction = factors.solve(&pull);
                    free.iter()
                        .enumerate()
                        .for_each(|(column, &axis)| next[axis] -= direction[(column, 0)]);
                }
                let there = self.values(&next)?;
                if there.costs[root][1] < cost && next.iter().all(|value| value.is_finite()) {
                    point.copy_from_slice(&next);
                    (values, damping) = (there, (damping / 8.0).max(1e-12));
                    break;
                }
                damping *= 12.0;
            }
        }
        Ok(None)
    }
}

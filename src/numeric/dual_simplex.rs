//! A dense dual simplex method in floats, over the cube `[-1, 1]ⁿ`. It only proposes multipliers.

use super::tuning::{PERTURBATION, PIVOT_TOLERANCE};
use crate::budget::{Interruptible, spend};

/// States that `terms · u ≤ bound`. Its terms have length one.
pub struct Cut {
    pub terms: Vec<(usize, f64)>,
    pub bound: f64,
}

/// One of the constraints that meet in the current vertex.
#[derive(Clone, Copy)]
enum Facet {
    Side,
    Cut(usize),
}

pub struct DualSimplex {
    pub vertex: Vec<f64>,
    facets: Vec<Facet>,
    multipliers: Vec<f64>,
    /// For each facet, the edge along which only it changes, and by one.
    edges: Vec<Vec<f64>>,
}

impl DualSimplex {
    /// Starts in a corner at which `sign · u[goal]` is greatest.
    pub fn new(dimension: usize, goal: usize, sign: f64) -> DualSimplex {
        let vertex = Vec::from_iter((0..dimension).map(|at| if at == goal { sign } else { -1.0 }));
        let edge = |at: usize| {
            (0..dimension).map(|other| if other == at { vertex[at] } else { 0.0 }).collect()
        };
        let cost = |at: usize| {
            if at == goal { 1.0 } else { PERTURBATION * (1.0 + (at as f64 * 0.618).fract()) }
        };
        DualSimplex {
            facets: vec![Facet::Side; dimension],
            multipliers: (0..dimension).map(cost).collect(),
            edges: (0..dimension).map(edge).collect(),
            vertex,
        }
    }

    /// Weights for cuts whose sum bounds the goal, or shows that there is no solution. Later calls may have more cuts.
    pub fn solve(&mut self, cuts: &[Cut]) -> Interruptible<Vec<(usize, f64)>> {
        let (n, entries) =
            (self.vertex.len(), cuts.iter().map(|cut| 2 + cut.terms.len()).sum::<usize>());
        for _ in 0..20 + 8 * n {
            let Some((facet, excess)) = self.most_violated(cuts) else { break };
            let terms = match facet {
                Ok(at) => &cuts[at].terms[..],
                Err(at) => &[(at, self.vertex[at].signum())],
            };
            let shares = Vec::from_iter(
                self.edges
                    .iter()
                    .map(|edge| terms.iter().map(|&(at, value)| edge[at] * value).sum::<f64>()),
            );
            let changes = shares.iter().filter(|share| **share != 0.0).count();
            spend(20 + entries / 6 + n * (terms.len() + 4) / 6 + n * changes / 25)?;
            let Some(leaving) = self.leaving(&shares) else {
                let mut weights = self.weights(shares.iter().map(|share| -share));
                weights.extend(facet.map(|at| (at, 1.0)));
                return Ok(weights);
            };
            self.pivot(leaving, &shares, excess);
            self.facets[leaving] = facet.map_or(Facet::Side, Facet::Cut);
        }
        Ok(self.weights(self.multipliers.iter().copied()))
    }

    /// A cut, or else the coordinate of a side of the cube.
    fn most_violated(&self, cuts: &[Cut]) -> Option<(Result<usize, usize>, f64)> {
        let excess = |cut: &Cut| {
            cut.terms.iter().map(|&(at, value)| self.vertex[at] * value).sum::<f64>() - cut.bound
        };
        let sides = self.vertex.iter().enumerate().map(|(at, value)| (Err(at), value.abs() - 1.0));
        let all = cuts.iter().enumerate().map(|(at, cut)| (Ok(at), excess(cut))).chain(sides);
        all.filter(|of| of.1 > PIVOT_TOLERANCE).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Harris's ratio test: the largest pivot among those that keep the multipliers nearly positive.
    fn leaving(&self, shares: &[f64]) -> Option<usize> {
        let candidates = || (0..shares.len()).filter(|&at| shares[at] > PIVOT_TOLERANCE);
        let reach =
            candidates().map(|at| (self.multipliers[at] + 1e-12) / shares[at]).reduce(f64::min)?;
        candidates()
            .filter(|&at| self.multipliers[at] / shares[at] <= reach)
            .max_by(|&a, &b| shares[a].total_cmp(&shares[b]))
    }

    fn pivot(&mut self, leaving: usize, shares: &[f64], excess: f64) {
        let (mut edge, weight) =
            (std::mem::take(&mut self.edges[leaving]), self.multipliers[leaving] / shares[leaving]);
        edge.iter_mut().for_each(|value| *value /= shares[leaving]);
        for (at, &share) in shares.iter().enumerate().filter(|of| *of.1 != 0.0) {
            self.edges[at].iter_mut().zip(&edge).for_each(|(own, other)| *own -= share * other);
            self.multipliers[at] = (self.multipliers[at] - weight * share).max(0.0);
        }
        self.vertex.iter_mut().zip(&edge).for_each(|(value, slope)| *value -= excess * slope);
        (self.edges[leaving], self.multipliers[leaving]) = (edge, weight);
    }

    fn weights(&self, values: impl Iterator<Item = f64>) -> Vec<(usize, f64)> {
        let weight = |(facet, value): (&Facet, f64)| match *facet {
            Facet::Cut(at) if value > 0.0 => Some((at, value)),
            _ => None,
        };
        self.facets.iter().zip(values).filter_map(weight).collect()
    }
}

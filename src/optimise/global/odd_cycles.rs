//! Odd-cycle cuts for products (Padberg; Burer and Letchford), separated by shortest paths (Barahona and Mahjoub).
//!
//! With the factors scaled to `u, v ∈ [0, 1]`, an edge has the length `u + v - 2uv`, or one minus that if it is
//! *crossed*. A closed walk with an odd number of crossed edges is at least one long: that is multilinear, and plain at the corners.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::form::Column;
use super::linearisation::Linearisation;
use super::program::Operation;
use super::row::{Row, enclosing};
use super::tuning::{CYCLE_DEPTH, EDGE_TOLL};
use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

/// A product, and whether it is crossed.
type Edge = (Column, bool);
/// Twice the position of a factor, plus the parity of the crossings so far.
type Vertex = usize;

struct Graph {
    /// For each factor: the other factor, the product, and the plain length.
    neighbours: Vec<Vec<(usize, Column, f64)>>,
    distances: Vec<f64>,
    arrivals: Vec<(Vertex, Edge)>,
}

/// At most `most` cuts that `point` violates.
pub fn odd_cycles(
    linear: &Linearisation,
    ranges: &[FloatInterval],
    point: &[f64],
    most: usize,
) -> Interruptible<Vec<Row>> {
    let (mut graph, mut walks) = (Graph::new(linear, ranges, point), BTreeSet::new());
    let count = graph.neighbours.len();
    for source in 0..count {
        graph.search(source)?;
        let length = |target: usize| graph.distances[2 * target] + graph.distances[2 * target + 1];
        let mut targets =
            Vec::from_iter((source + 1..count).filter(|&at| length(at) < 1.0 - CYCLE_DEPTH));
        targets.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        for target in targets.into_iter().take(2 * most.div_ceil(count)) {
            let mut walk =
                [graph.path(source, 2 * target), graph.path(source, 2 * target + 1)].concat();
            walk.sort_unstable();
            // An edge that is taken twice shows a shorter cycle inside.
            if walk.windows(2).all(|pair| pair[0].0 != pair[1].0) {
                walks.insert(((length(target) * 1e6) as u32, walk));
            }
        }
    }
    Ok(walks.into_iter().take(most).map(|(_, walk)| cut(linear, &walk, ranges)).collect())
}

fn factors(linear: &Linearisation, column: Column) -> Option<[Column; 2]> {
    let Operation::Product(a, b) = linear.program.operations[column] else { return None };
    Some([a, b])
}

fn cut(linear: &Linearisation, walk: &[Edge], ranges: &[FloatInterval]) -> Row {
    let (mut terms, mut constant) = (Vec::new(), -FloatInterval::ONE);
    for &(product, is_crossed) in walk {
        let [a, b] = factors(linear, product).expect("an edge is a product");
        // A factor `x` is scaled to `slope · x + shift`.
        let [(a_slope, a_shift), (b_slope, b_shift)] = [a, b].map(|factor| {
            let [low, high] =
                [ranges[factor].low(), ranges[factor].high()].map(FloatInterval::point);
            let slope = FloatInterval::point((FloatInterval::ONE / (high - low)).low());
            (slope, -(slope * low))
        });
        let (one, two) = (FloatInterval::ONE, FloatInterval::point(2.0));
        let sign = if is_crossed { -one } else { one };
        terms.push((a, sign * a_slope * (one - two * b_shift)));
        terms.push((b, sign * b_slope * (one - two * a_shift)));
        terms.push((product, -(sign * two * a_slope * b_slope)));
        let plain = a_shift + b_shift - two * a_shift * b_shift;
        constant = constant + if is_crossed { one - plain } else { plain };
    }
    enclosing(terms, FloatInterval::ALL.abs() - constant, ranges)
}

impl Graph {
    /// A factor at an end of its range is in no violated cycle that McCormick's inequalities allow.
    fn new(linear: &Linearisation, ranges: &[FloatInterval], point: &[f64]) -> Graph {
        let share = |at: Column| (point[at] - ranges[at].low()) / ranges[at].width();
        let is_inside = |&at: &Column| {
            (1e-4..1.0 - 1e-4).contains(&share(at))
                && ranges[at].width() > 1e-4 * ranges[at].magnitude()
        };
        let (mut positions, mut neighbours) = (vec![None; point.len()], Vec::new());
        for &product in &linear.nonlinear {
            let Some([a, b]) = factors(linear, product).filter(|of| of.iter().all(is_inside))
            else {
                continue;
            };
            let error =
                (point[product] - point[a] * point[b]) / (ranges[a].width() * ranges[b].width());
            let length =
                (share(a) + share(b) - 2.0 * (share(a) * share(b) + error)).clamp(0.0, 1.0);
            let [a, b] = [a, b].map(|factor| {
                *positions[factor].get_or_insert_with(|| {
                    neighbours.push(Vec::new());
                    neighbours.len() - 1
                })
            });
            neighbours[a].push((b, product, length));
            neighbours[b].push((a, product, length));
        }
        let vertices = 2 * neighbours.len();
        Graph {
            neighbours,
            distances: vec![0.0; vertices],
            arrivals: vec![(0, (0, false)); vertices],
        }
    }

    /// Dijkstra's algorithm, up to a length of one.
    fn search(&mut self, source: usize) -> Interruptible<()> {
        self.distances.fill(1.0);
        self.distances[2 * source] = 0.0;
        // Floats that are not negative are ordered as their bits are.
        let mut queue = BinaryHeap::from([Reverse((0, 2 * source))]);
        while let Some(Reverse((bits, vertex))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distances[vertex] {
                continue;
            }
            spend(8 + self.neighbours[vertex / 2].len() / 2)?;
            for &(other, product, length) in &self.neighbours[vertex / 2] {
                for (is_crossed, length) in [(false, length), (true, 1.0 - length)] {
                    let next = 2 * other + ((vertex % 2) ^ usize::from(is_crossed));
                    let total = distance + length + EDGE_TOLL;
                    if total < self.distances[next] {
                        self.distances[next] = total;
                        self.arrivals[next] = (vertex, (product, is_crossed));
                        queue.push(Reverse((total.to_bits(), next)));
                    }
                }
            }
        }
        Ok(())
    }

    fn path(&self, source: usize, mut vertex: Vertex) -> Vec<Edge> {
        let mut path = Vec::new();
        while vertex != 2 * source {
            path.push(self.arrivals[vertex].1);
            vertex = self.arrivals[vertex].0;
        }
        path
    }
}

//! Spatial branch and bound: the boxes in which a solution may still exceed the cutoff, best first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::lagrangian::Lagrangian;
use super::program::Program;
use super::relaxation::{Relaxation, Vertex};
use crate::optimise::tuning::{FINEST, MOST_UNBOUNDED, TIGHTENING};

use crate::budget::{Interruptible, spend};
use crate::numeric::FloatInterval;

use crate::theory::intervals::Slot;

/// A local minimum, for what it says about the boxes around it.
pub struct Anchor {
    pub lagrangian: Lagrangian,
    /// Whether it is exactly stationary, and no better than the target.
    pub is_exact: bool,
}

#[derive(Clone)]
struct Node {
    /// The ranges of the axes, and then that of the gain.
    ranges: Vec<FloatInterval>,
    depth: usize,
}

pub struct Tree {
    relaxation: Option<Relaxation>,
    /// The axes that are worth splitting, each with the length that its sides are measured by.
    axes: Vec<(usize, f64)>,
    open: BinaryHeap<Node>,
    /// Only a gain above it is of interest.
    cutoff: f64,
    unbounded_splits: usize,
    /// Whether the best box cannot be split.
    pub is_stuck: bool,
    /// The optimum of the latest relaxation.
    pub suggestion: Option<Vec<f64>>,
}

impl Node {
    fn bound(&self) -> f64 {
        self.ranges[self.ranges.len() - 1].high()
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        self.bound().total_cmp(&other.bound()).then(other.depth.cmp(&self.depth))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// What is known of a box once it has been narrowed.
enum Narrowed {
    /// Nothing of interest is left in it.
    Empty,
    /// It is unbounded, or the program is too large for a relaxation.
    Unrelaxed,
    /// The optimum of its relaxation.
    Relaxed(Vertex),
}

impl Tree {
    pub fn new(program: &Program) -> Interruptible<Tree> {
        let (relaxation, mut ranges) = (Relaxation::new(program)?, program.hull.clone());
        if relaxation.is_some() {
            program.bound_by_linear_conditions(&mut ranges)?;
        }
        let axes = (0..ranges.len())
            .filter(|&axis| relaxation.as_ref().is_some_and(|of| of.is_nonlinear(axis)));
        let axes = axes.map(|axis| (axis, f64::INFINITY)).collect();
        ranges.push(program.gain(program.objective.value.over(&ranges)));
        let (open, cutoff) = ([Node { ranges, depth: 0 }].into(), f64::NEG_INFINITY);
        Ok(Tree {
            relaxation,
            axes,
            open,
            cutoff,
            unbounded_splits: 0,
            is_stuck: false,
            suggestion: None,
        })
    }

    /// No solution gains more than this and the cutoff; `None` if no box is left.
    pub fn bound(&self) -> Option<f64> {
        self.open.peek().map(Node::bound)
    }

    /// Holds the boxes that are left.
    pub fn hull(&self) -> Vec<FloatInterval> {
        let merge = |a: Vec<FloatInterval>, b: Vec<FloatInterval>| {
            a.into_iter().zip(b).map(|(a, b)| a.hull(b)).collect()
        };
        self.open.iter().map(|node| node.ranges.clone()).reduce(merge).unwrap_or_default()
    }

    pub fn raise_cutoff(&mut self, cutoff: f64) {
        if cutoff > self.cutoff {
            (self.cutoff, self.unbounded_splits, self.is_stuck) = (cutoff, 0, false);
        }
    }

    /// Replaces the best box by its parts. A stop changes nothing.
    pub fn step(&mut self, program: &Program, anchors: &[&Anchor]) -> Interruptible<()> {
        let Some(mut node) = self.open.peek().cloned() else { return Ok(()) };
        spend(50)?;
        let parts = match self.narrow(program, anchors, &mut node)? {
            Narrowed::Empty => Vec::new(),
            Narrowed::Unrelaxed => self.divide(node, None),
            Narrowed::Relaxed(vertex) => self.divide(node, Some(vertex)),
        };
        self.open.pop();
        self.open.extend(parts);
        Ok(())
    }

    fn narrow(
        &self,
        program: &Program,
        anchors: &[&Anchor],
        node: &mut Node,
    ) -> Interruptible<Narrowed> {
        let (n, ranges) = (program.dimension(), &mut node.ranges);
        let Some(gains) = above(ranges[n], self.cutoff) else { return Ok(Narrowed::Empty) };
        ranges[n] = gains;
        if let Some(relaxation) = &self.relaxation {
            let Some(all) = relaxation.propagate(ranges)? else { return Ok(Narrowed::Empty) };
            *ranges = all;
        }
        for Anchor { lagrangian, is_exact } in anchors {
            let is_near = lagrangian.point.iter().zip(&*ranges).zip(&program.hull).all(
                |((point, range), whole)| {
                    point.hull(*range).width()
                        <= 3.0 * range.width() + 0.02 * whole.width().min(1.0 + point.magnitude())
                },
            );
            if is_near && let Some(convexity) = lagrangian.convexity(program, &ranges[..n])? {
                let most = program.gain(lagrangian.least_cost(program, &convexity)).high();
                match ranges[n].at_most(most) {
                    Some(gains) if !is_exact => ranges[n] = gains,
                    _ => return Ok(Narrowed::Empty),
                }
            }
        }
        let is_bounded = self.axes.iter().all(|&(axis, _)| ranges[axis].width().is_finite());
        let Some(relaxation) = self.relaxation.as_ref().filter(|_| is_bounded) else {
            ranges.truncate(n + 1);
            return Ok(Narrowed::Unrelaxed);
        };
        let mut outer = relaxation.on(ranges)?;
        let Some(vertex) = outer.narrow(Slot(n), 1.0, ranges)? else { return Ok(Narrowed::Empty) };
        if node.depth.is_multiple_of(TIGHTENING) {
            for (&(axis, _), sign) in self.axes.iter().cartesian_product([1.0, -1.0]) {
                if outer.narrow(Slot(axis), sign, ranges)?.is_none() {
                    return Ok(Narrowed::Empty);
                }
            }
        }
        ranges.truncate(n + 1);
        Ok(Narrowed::Relaxed(vertex))
    }

    fn divide(&mut self, mut node: Node, vertex: Option<Vertex>) -> Vec<Node> {
        let Some((axis, at)) = (match vertex {
            Some(vertex) => self.split_near(&node, vertex),
            None => self.split_unbounded(&node),
        }) else {
            self.is_stuck = true;
            return vec![node];
        };
        node.depth += 1;
        let halves = node.ranges[axis].split(at).into_iter().flatten();
        let with = |half| {
            node.ranges[axis] = half;
            node.clone()
        };
        halves.map(with).collect()
    }

    fn split_unbounded(&mut self, node: &Node) -> Option<(usize, f64)> {
        self.unbounded_splits += 1;
        let unbounded =
            self.axes.iter().map(|of| of.0).filter(|&axis| !node.ranges[axis].width().is_finite());
        let axis = unbounded.min_by(|&a, &b| {
            node.ranges[a].centre().abs().total_cmp(&node.ranges[b].centre().abs())
        })?;
        let range = node.ranges[axis];
        let outward = f64::from(range.low().is_finite()) - f64::from(range.high().is_finite());
        let at = range.centre() + outward * 8.0 * (1.0 + range.centre().abs());
        (self.unbounded_splits <= MOST_UNBOUNDED && at.is_finite()).then_some((axis, at))
    }

    /// The side to which the relaxation owes most, between its middle and the optimum.
    fn split_near(&mut self, node: &Node, mut vertex: Vertex) -> Option<(usize, f64)> {
        for (axis, length) in self.axes.iter_mut().filter(|of| of.1.is_infinite()) {
            *length =
                node.ranges[*axis].width().max(1e-3 * node.ranges[*axis].magnitude()).max(1e-30);
        }
        let shares =
            self.axes.iter().map(|&(axis, length)| (axis, node.ranges[axis].width() / length));
        let total: f64 = vertex.errors.iter().sum();
        let score = |&(axis, share): &(usize, f64)| {
            (vertex.errors[axis] + 1e-3 * total + 1e-12) * share.sqrt()
        };
        let (axis, _) =
            shares.filter(|of| of.1 > FINEST).max_by(|a, b| score(a).total_cmp(&score(b)))?;
        let range = node.ranges[axis];
        let offset = (vertex.values[axis] - range.centre())
            .max(-range.width() / 2.0)
            .min(range.width() / 2.0);
        vertex.values.truncate(node.ranges.len() - 1);
        self.suggestion =
            vertex.values.iter().all(|value| value.is_finite()).then_some(vertex.values);
        Some((axis, range.centre() + offset / 2.0))
    }
}

/// The members of a range that exceed `cutoff`.
fn above(range: FloatInterval, cutoff: f64) -> Option<FloatInterval> {
    if cutoff.is_finite() { (-range).split(-cutoff)[0].map(|part| -part) } else { Some(range) }
}

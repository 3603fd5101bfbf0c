//! The open nodes of a tree, and which of them is next.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::branching::Split;
use super::form::Column;
use super::relaxation::Basis;
use crate::numeric::FloatInterval;

/// What the parts of a box have in common.
#[derive(Default)]
pub struct Parent {
    /// The sides that differ from those of the root. Propagation gives the rest.
    pub sides: Vec<(Column, FloatInterval)>,
    pub basis: Basis,
    pub bound: f64,
}

#[derive(Clone)]
pub struct Node {
    /// No solution in it gains more.
    pub bound: f64,
    pub parent: Arc<Parent>,
    /// The split of the parent, and which part this is. The root has none.
    pub origin: Option<(Split, usize)>,
    pub depth: usize,
    /// How many of the splits above it were blind.
    pub blind_splits: usize,
}

#[derive(Default)]
pub struct Frontier {
    open: BinaryHeap<Node>,
    /// Those that are taken depth first.
    stack: Vec<Node>,
    /// The bounds of those that threads are at work on.
    held: Vec<f64>,
    /// Those that cannot be split.
    stuck: Vec<Node>,
}

impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        self.bound
            .total_cmp(&other.bound)
            .then(other.blind_splits.cmp(&self.blind_splits))
            .then(self.depth.cmp(&other.depth))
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

impl Frontier {
    /// The next node, and whether it goes on with a dive. It is held until its bound is released.
    pub fn take(&mut self) -> Option<(Node, bool)> {
        let is_diving = !self.stack.is_empty();
        let node = self.stack.pop().or_else(|| self.open.pop())?;
        self.held.push(node.bound);
        Some((node, is_diving))
    }

    pub fn release(&mut self, bound: f64) {
        let at = self.held.iter().position(|&held| held == bound).expect("it is held");
        self.held.swap_remove(at);
    }

    pub fn add(&mut self, node: Node, is_next: bool) {
        if is_next { self.stack.push(node) } else { self.open.push(node) }
    }

    pub fn reopen(&mut self) {
        self.open.extend(self.stuck.drain(..));
    }

    pub fn set_aside(&mut self, node: Node) {
        self.stuck.push(node);
    }

    pub fn prune(&mut self, cutoff: f64) {
        self.open.retain(|node| node.bound > cutoff);
        self.stack.retain(|node| node.bound > cutoff);
        self.stuck.retain(|node| node.bound > cutoff);
    }

    /// The greatest bound of a node; minus infinity if there is none.
    pub fn bound(&self) -> f64 {
        let nodes = self.open.peek().into_iter().chain(&self.stack).chain(&self.stuck);
        nodes
            .map(|node| node.bound)
            .chain(self.held.iter().copied())
            .fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn has_work(&self) -> bool {
        !(self.open.is_empty() && self.stack.is_empty() && self.held.is_empty())
    }

    pub fn stuck(&self) -> usize {
        self.stuck.len()
    }

    /// All but those that are held.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.open.iter().chain(&self.stack).chain(&self.stuck)
    }
}

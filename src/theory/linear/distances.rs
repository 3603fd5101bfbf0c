//! Difference logic on a dense graph: the shortest paths between all pairs of nodes, kept up edge by edge.

use std::collections::VecDeque;
use std::iter::successors;

use crate::budget::charge;
use crate::theory::tuning::REMEMBERED_ROUTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(pub(super) u16);

/// States that `to - from ≤ length`. No path may be longer than half of [`i64::MAX`], either way.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Node,
    pub to: Node,
    pub length: i64,
}

/// The length where there is no path.
const FAR: i64 = i64::MAX;

/// The end of a shortest path.
#[derive(Clone, Copy, Debug)]
struct Route<R> {
    length: i64,
    /// Where its last edge starts, and why that holds.
    last: Option<(Node, R)>,
}

/// Edges with reasons of type `R`, as a stack of levels. They never close a negative cycle.
#[derive(Debug)]
pub struct Distances<R> {
    nodes: u16,
    routes: Vec<Route<R>>,
    /// The edges that have shortened a route.
    edges: Vec<(Edge, R)>,
    /// The latest of the routes that were replaced, and how many there were in all.
    trail: VecDeque<(Node, Node, Route<R>)>,
    replaced: usize,
    /// The numbers of edges and of replaced routes at the start of each level.
    levels: Vec<(usize, usize)>,
    targets: Vec<(Node, Route<R>)>,
}

impl<R: Copy> Distances<R> {
    pub fn new(nodes: u16) -> Distances<R> {
        let row = |from| (0..nodes).map(move |to| if from == to { 0 } else { FAR });
        let routes = (0..nodes).flat_map(row).map(|length| Route { length, last: None });
        let routes: Vec<_> = routes.collect();
        charge(routes.len() / 4);
        let (edges, trail, levels, targets) = Default::default();
        Distances { nodes, routes, edges, trail, replaced: 0, levels, targets }
    }

    /// A position in a table of all pairs.
    #[inline]
    pub fn pair(&self, from: Node, to: Node) -> usize {
        usize::from(from.0) * usize::from(self.nodes) + usize::from(to.0)
    }

    #[inline]
    fn route(&self, from: Node, to: Node) -> &Route<R> {
        &self.routes[self.pair(from, to)]
    }

    #[inline]
    pub fn length(&self, from: Node, to: Node) -> i64 {
        self.route(from, to).length
    }

    /// Values for the nodes that satisfy all edges: the least distance to each from anywhere.
    pub fn potential(&self) -> impl Fn(Node) -> i64 + use<R> {
        charge(self.routes.len() / 2);
        let nodes = || (0..self.nodes).map(Node);
        let least = Vec::from_iter(
            nodes().map(|to| nodes().map(|from| self.length(from, to)).fold(0, i64::min)),
        );
        move |node| least[usize::from(node.0)]
    }

    /// The reasons of the edges of a shortest path.
    pub fn path(&self, from: Node, to: Node) -> impl Iterator<Item = R> {
        let steps =
            successors(self.route(from, to).last, move |step| self.route(from, step.0).last);
        steps.map(|(_, reason)| reason)
    }

    /// Adds an edge, and gives `shortened` the distances as they were before. Fails with the reasons of a negative cycle.
    pub fn add(&mut self, edge: Edge, reason: R, shortened: &mut Vec<Edge>) -> Result<(), Vec<R>> {
        let Edge { from, to, length } = edge;
        if self.length(from, to) <= length {
            return Ok(());
        } else if self.length(to, from) < -length {
            return Err(self.path(to, from).chain([reason]).collect());
        }
        self.edges.push((edge, reason));
        // A path gains by the edge only if both of its halves do.
        let mut targets = std::mem::take(&mut self.targets);
        targets.extend((0..self.nodes).map(Node).filter_map(|target| {
            let rest = self.route(to, target);
            (rest.length != FAR && length + rest.length < self.length(from, target)).then(|| {
                let last = rest.last.or(Some((from, reason)));
                (target, Route { length: length + rest.length, last })
            })
        }));
        charge(usize::from(self.nodes) / 2);
        for source in (0..self.nodes).map(Node) {
            let start = self.length(source, from);
            if start == FAR || start + length >= self.length(source, to) {
                continue;
            }
            charge(1 + targets.len() / 2);
            for &(target, rest) in &targets {
                let pair = self.pair(source, target);
                let route = &mut self.routes[pair];
                if start + rest.length < route.length {
                    shortened.push(Edge { from: source, to: target, length: route.length });
                    if !self.levels.is_empty() {
                        self.trail.push_back((source, target, *route));
                        self.replaced += 1;
                    }
                    *route = Route { length: start + rest.length, ..rest };
                }
            }
        }
        self.trail.drain(..self.trail.len().saturating_sub(REMEMBERED_ROUTES));
        targets.clear();
        self.targets = targets;
        Ok(())
    }

    pub fn push(&mut self) {
        self.levels.push((self.edges.len(), self.replaced));
    }

    pub fn pop_to(&mut self, depth: usize) {
        let Some(&(edges, replaced)) = self.levels.get(depth) else { return };
        self.levels.truncate(depth);
        self.edges.truncate(edges);
        let Some(kept) = self.trail.len().checked_sub(self.replaced - replaced) else {
            return self.replay();
        };
        charge(self.replaced - replaced);
        self.replaced = replaced;
        for (from, to, old) in self.trail.drain(kept..).rev() {
            self.routes[usize::from(from.0) * usize::from(self.nodes) + usize::from(to.0)] = old;
        }
    }

    /// Finds the routes again from the edges, where the trail does not reach back far enough.
    fn replay(&mut self) {
        let Distances { edges, levels, .. } = std::mem::replace(self, Distances::new(self.nodes));
        let mut starts = levels.iter().map(|&(start, _)| start).peekable();
        for (at, (edge, reason)) in edges.into_iter().enumerate() {
            while starts.next_if_eq(&at).is_some() {
                self.push();
            }
            let outcome = self.add(edge, reason, &mut Vec::new());
            debug_assert!(outcome.is_ok(), "the edges had no negative cycle");
        }
        starts.for_each(|_| self.push());
    }
}

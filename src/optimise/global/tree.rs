//! Branch and bound: the boxes in which a solution may still exceed the cutoff. Threads can share them.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::branching::{Pseudocosts, Split};
use super::frontier::{Frontier, Node};
use super::linearisation::Linearisation;
use super::tuning::{DIVING_SHARE, MEMORY_PERIOD, MOST_STUCK};
use crate::budget::{self, DeferredDrop, Interruptible, work_done};
use crate::numeric::FloatInterval;
use crate::numeric::circuit::hull;

/// What the work on a box has come to.
pub enum Fate {
    /// Nothing of interest is left in the box.
    Closed,
    /// No split would help.
    Stuck,
    /// The child that promises most is last.
    Split { children: Vec<Node>, is_worth_a_dive: bool },
}

/// The work so far, and what some of it went to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub nodes: u64,
    pub total: u64,
    pub diving: u64,
    pub probing: u64,
    pub tightening: u64,
}

pub(super) struct State {
    frontier: DeferredDrop<Frontier>,
    /// Only a gain above it is of interest.
    cutoff: f64,
    is_short_of_memory: bool,
    pub pseudocosts: Pseudocosts,
    pub effort: Effort,
}

pub struct Tree {
    pub linear: Linearisation,
    /// The box of the root, once that is split.
    pub(super) root: OnceLock<Vec<FloatInterval>>,
    pub(super) state: Mutex<State>,
}

impl Tree {
    pub fn new(linear: Linearisation) -> Tree {
        let (mut frontier, parent) = (DeferredDrop::<Frontier>::default(), Arc::default());
        frontier.add(
            Node { bound: f64::INFINITY, parent, origin: None, depth: 0, blind_splits: 0 },
            false,
        );
        let state = State {
            frontier,
            cutoff: f64::NEG_INFINITY,
            is_short_of_memory: false,
            pseudocosts: Pseudocosts::new(linear.ranges.len()),
            effort: Effort::default(),
        };
        Tree { linear, root: OnceLock::new(), state: Mutex::new(state) }
    }

    pub fn cutoff(&self) -> f64 {
        self.state.lock().cutoff
    }

    pub fn raise_cutoff(&self, cutoff: f64) {
        let mut state = self.state.lock();
        if cutoff > state.cutoff {
            state.cutoff = cutoff;
            state.frontier.prune(cutoff);
        }
    }

    /// Takes up the boxes that could not be split, for a guide that has come to know more.
    pub fn reopen(&self) {
        self.state.lock().frontier.reopen();
    }

    /// No solution gains more than both this and the cutoff. It is minus infinity if no box is left.
    pub fn bound(&self) -> f64 {
        self.state.lock().frontier.bound()
    }

    pub fn effort(&self) -> Effort {
        self.state.lock().effort
    }

    /// Whether more steps may lower the bound.
    pub fn is_growing(&self) -> bool {
        let frontier = &self.state.lock().frontier;
        frontier.has_work() && frontier.stuck() < MOST_STUCK
    }

    /// Holds all solutions that exceed the cutoff, as far as the root has shown.
    pub fn whole(&self) -> &[FloatInterval] {
        self.root.get().unwrap_or(&self.linear.ranges)
    }

    pub(super) fn ranges(&self, node: &Node) -> Vec<FloatInterval> {
        let mut ranges = self.whole().to_vec();
        node.parent.sides.iter().for_each(|&(column, side)| ranges[column] = side);
        if let Some((Split { column, parts, .. }, side)) = node.origin {
            // A box that was set aside is its own parent, and lies within the part.
            ranges[column] = ranges[column].intersect(parts[side]).unwrap_or(parts[side]);
        }
        ranges
    }

    /// Folds the boxes that are left, between steps.
    pub(super) fn fold_boxes<T>(&self, start: T, add: impl FnMut(T, Vec<FloatInterval>) -> T) -> T {
        self.state.lock().frontier.nodes().map(|node| self.ranges(node)).fold(start, add)
    }

    /// Holds those boxes. It is empty if there are none.
    pub fn hull(&self) -> Vec<FloatInterval> {
        self.fold_boxes(Vec::new(), |all, own| if all.is_empty() { own } else { hull(all, &own) })
    }

    /// Replaces a box by its parts, and tells whether there was one to take. A stop puts it back.
    pub(super) fn expand(
        &self,
        explore: impl FnOnce(&mut Node) -> Interruptible<Fate>,
    ) -> Interruptible<bool> {
        let Some((mut node, is_diving)) = self.state.lock().frontier.take() else {
            return Ok(false);
        };
        let (held, start) = (node.bound, work_done());
        let fate = explore(&mut node);
        let is_due = self.effort().nodes.is_multiple_of(MEMORY_PERIOD);
        let is_short_of_memory = is_due && budget::current().is_short_of_memory();
        let state = &mut *self.state.lock();
        let (State { frontier, effort, .. }, work) = (&mut *state, work_done() - start);
        frontier.release(held);
        (effort.nodes, effort.total) = (effort.nodes + 1, effort.total + work);
        effort.diving += if is_diving { work } else { 0 };
        // Dives find solutions, and depth first the open nodes stay few.
        let dives = is_diving || (effort.diving as f64) < DIVING_SHARE * effort.total as f64;
        state.is_short_of_memory |= is_short_of_memory;
        let is_open = |node: &Node| node.bound > state.cutoff;
        match fate {
            Ok(Fate::Closed) => {}
            Ok(Fate::Stuck) if is_open(&node) => state.frontier.set_aside(node),
            Ok(Fate::Stuck) => {}
            Ok(Fate::Split { children, is_worth_a_dive }) => {
                let mut children = children.into_iter().filter(is_open).peekable();
                while let Some(child) = children.next() {
                    let is_dive = dives && is_worth_a_dive && children.peek().is_none();
                    state.frontier.add(child, is_dive || state.is_short_of_memory);
                }
            }
            Err(stop) => {
                state.frontier.add(node, false);
                return Err(stop);
            }
        }
        Ok(true)
    }
}

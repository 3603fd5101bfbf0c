//! The work on one node: propagation, rounds of cuts, tightening, and the choice of a split.

use std::sync::Arc;

use itertools::Itertools;

use super::branching::{Motive, Situation, Split};
use super::form::Column;
use super::frontier::{Node, Parent};
use super::growth::bound_by_growth;
use super::linearisation::Linearisation;
use super::relaxation::Relaxation;
use super::tree::{Fate, Tree};
use super::tuning::*;
use crate::budget::{Interruptible, spend, work_done};
use crate::numeric::FloatInterval;

/// Looks for solutions on behalf of a tree, and may know more about a box.
pub trait Guide {
    /// No solution in the box gains more than this and the cutoff.
    fn ceiling(&mut self, _: &[FloatInterval]) -> Interruptible<f64> {
        Ok(f64::INFINITY)
    }

    /// Hears the optimum of a relaxation.
    fn visit(&mut self, point: &[f64]) -> Interruptible<()>;
}

/// Works on the next box of a tree, and tells whether there was one to take.
pub fn explore(tree: &Tree, guide: &mut impl Guide) -> Interruptible<bool> {
    tree.expand(|node| Exploration::new(tree, node).run(guide))
}

struct Exploration<'a> {
    tree: &'a Tree,
    linear: &'a Linearisation,
    node: &'a mut Node,
    ranges: Vec<FloatInterval>,
    relaxation: Relaxation<'a>,
    /// The work that was done before.
    start: u64,
}

impl<'a> Exploration<'a> {
    fn new(tree: &'a Tree, node: &'a mut Node) -> Exploration<'a> {
        let (linear, ranges) = (&tree.linear, tree.ranges(node));
        let mut relaxation = Relaxation::new(linear);
        relaxation.load(&node.parent.basis);
        Exploration { tree, linear, node, ranges, relaxation, start: work_done() }
    }

    fn run(mut self, guide: &mut impl Guide) -> Interruptible<Fate> {
        spend(100 + self.ranges.len())?;
        let is_open = self.narrow(guide)?;
        if let Some((split, side)) = &self.node.origin {
            let bound = if is_open { self.node.bound } else { self.tree.cutoff() };
            self.tree.state.lock().pseudocosts.learn(split, *side, self.node.parent.bound - bound);
        }
        if !is_open || !self.tighten(guide)? {
            return Ok(Fate::Closed);
        }
        if let Some(fate) = self.branch()? {
            return Ok(fate);
        }
        // Around a sharp optimum the box is much smaller now than when the guide saw it.
        self.node.bound = self.node.bound.min(guide.ceiling(&self.ranges)?);
        self.node.parent = self.as_parent();
        Ok(Fate::Stuck)
    }

    fn is_root(&self) -> bool {
        self.node.origin.is_none()
    }

    /// Like the steps that follow, it tells whether the box is still of interest.
    fn narrow(&mut self, guide: &mut impl Guide) -> Interruptible<bool> {
        let own = self.node.origin.map(|(split, _)| split.column);
        let changed = self.node.parent.sides.iter().map(|side| side.0).chain(own);
        let cutoff = self.tree.cutoff();
        if !self.linear.propagate(&mut self.ranges, changed, cutoff)?
            || !bound_by_growth(self.linear, &mut self.ranges, cutoff)?
        {
            return Ok(false);
        }
        self.node.bound = self.node.bound.min(guide.ceiling(&self.ranges)?);
        Ok(self.node.bound > self.tree.cutoff() && self.cut(guide)?)
    }

    /// Adds cuts for as long as they pay, or as nothing else would help.
    fn cut(&mut self, guide: &mut impl Guide) -> Interruptible<bool> {
        let (patience, fair) = if self.is_root() { ROOT_ROUNDS } else { NODE_ROUNDS };
        let (mut last, mut stalls) = (f64::INFINITY, 0);
        for round in 0..MOST_ROUNDS {
            let (cutoff, pivots) = (self.tree.cutoff(), NODE_PIVOTS + 4 * self.relaxation.size());
            let Some((bound, changed)) = self.relaxation.bound(&mut self.ranges, cutoff, pivots)?
            else {
                return Ok(false);
            };
            self.node.bound = self.node.bound.min(bound);
            if !changed.is_empty() && !self.linear.propagate(&mut self.ranges, changed, cutoff)? {
                return Ok(false);
            }
            let value = self.relaxation.gain();
            let gap = if cutoff.is_finite() { value - cutoff } else { 0.1 * value.abs() };
            stalls = if (last - value).abs() > fair * gap { 0 } else { stalls + 1 };
            last = value;
            if self.is_root() && round % 4 == 3 {
                guide.visit(&self.relaxation.point)?;
            }
            let is_over =
                stalls >= patience && (stalls >= MOST_STALLS || !self.splits()?.is_empty());
            if is_over
                || round + 1 == MOST_ROUNDS
                || !self.relaxation.separate(&self.ranges, round > 0 || !self.is_root())?
            {
                break;
            }
        }
        guide.visit(&self.relaxation.point)?;
        Ok(self.node.bound > self.tree.cutoff())
    }

    /// Narrows the ranges that the envelopes depend on by linear programs: at the root, and elsewhere within a share of the work.
    fn tighten(&mut self, guide: &mut impl Guide) -> Interruptible<bool> {
        for _ in 0..if self.is_root() { ROOT_TIGHTENINGS } else { 1 } {
            let (effort, start) = (self.tree.effort(), work_done());
            let is_due = (effort.tightening as f64) < TIGHTENING_SHARE * effort.total as f64;
            if !(self.is_root() || is_due) {
                break;
            }
            let (columns, work) =
                (self.loose_columns()?, TIGHTENING_WORK.max((start - self.start) / 2));
            if columns.is_empty() {
                break;
            }
            let relaxation = self.relaxation.clone();
            let changed =
                relaxation.tighten(&columns, &mut self.ranges, self.tree.cutoff(), work)?;
            self.tree.state.lock().effort.tightening += work_done() - start;
            let Some(changed) = changed else { return Ok(false) };
            if !changed.is_empty() && !self.cut(guide)? {
                return Ok(false);
            }
            if changed.len() <= columns.len() / 8 {
                break;
            }
        }
        Ok(true)
    }

    fn loose_columns(&self) -> Interruptible<Vec<Column>> {
        let (program, ranges) = (&self.linear.program, &self.ranges);
        let violated = self.situation().violations(&self.relaxation.prices())?;
        let mut columns = violated.iter().map(|split| split.column).collect_vec();
        if self.is_root() {
            let is_open =
                |&&at: &&Column| program.is_variable(at) && ranges[at].width().is_infinite();
            columns.extend(self.linear.used.iter().filter(is_open));
        }
        columns.retain(|&column| !program.is_integer[column] || ranges[column].width() > 1.0);
        Ok(columns.into_iter().sorted().dedup().collect())
    }

    fn situation(&self) -> Situation<'_> {
        let whole = self.tree.root.get().unwrap_or(&self.ranges);
        Situation {
            linear: self.linear,
            whole,
            ranges: &self.ranges,
            point: &self.relaxation.point,
        }
    }

    fn splits(&self) -> Interruptible<Vec<Split>> {
        match self.situation().fractions() {
            fractions if fractions.is_empty() => {
                self.situation().violations(&self.relaxation.prices())
            }
            fractions => Ok(fractions),
        }
    }

    /// `None` if no split would help.
    fn branch(&self) -> Interruptible<Option<Fate>> {
        let mut splits = self.splits()?;
        if splits.is_empty() || splits.iter().any(|split| split.motive == Motive::Blind) {
            splits.retain(|split| split.motive == Motive::Blind);
            splits.extend(splits.is_empty().then(|| self.situation().widest()).flatten());
            splits.retain(|_| self.node.blind_splits < MOST_BLIND_SPLITS);
        }
        let Some((split, bounds)) = self.choose(splits)? else { return Ok(None) };
        self.tree.root.get_or_init(|| self.ranges.clone());
        let parent = self.as_parent();
        let child = |side: usize| Node {
            bound: bounds[side],
            parent: parent.clone(),
            origin: Some((split, side)),
            depth: self.node.depth + 1,
            blind_splits: self.node.blind_splits + usize::from(split.motive == Motive::Blind),
        };
        // Rounding up decides more than rounding down.
        let is_lower_better = split.distances[0] < UPWARD_BIAS * split.distances[1];
        let children = if is_lower_better { [1, 0] } else { [0, 1] }.map(child).into();
        Ok(Some(Fate::Split { children, is_worth_a_dive: split.motive == Motive::Fraction }))
    }

    fn as_parent(&self) -> Arc<Parent> {
        let (Linearisation { program, is_operand, used, .. }, whole) =
            (self.linear, self.tree.whole());
        let is_kept = |&column: &Column| {
            self.ranges[column] != whole[column]
                && (program.is_decision(column)
                    || is_operand[column]
                    || program.is_variable(column))
        };
        let sides = used.iter().copied().filter(is_kept).map(|at| (at, self.ranges[at])).collect();
        Arc::new(Parent { sides, basis: self.relaxation.basis(), bound: self.node.bound })
    }

    /// Reliability branching: the split with the greatest product of falls, which are tried out where little is
    /// known. Also gives bounds for its parts.
    fn choose(&self, splits: Vec<Split>) -> Interruptible<Option<(Split, [f64; 2])>> {
        let (own, cutoff) = (self.node.bound, self.tree.cutoff());
        let score = |[a, b]: [f64; 2]| (a.min(b) + 1e-2 * a.max(b)) * a.max(b);
        let ranked = {
            let costs = &self.tree.state.lock().pseudocosts;
            let rank =
                |split: Split| (score(costs.falls(&split)), costs.observations(&split), split);
            splits.into_iter().map(rank).sorted_by(|a, b| b.0.total_cmp(&a.0)).collect_vec()
        };
        let (effort, start) = (self.tree.effort(), work_done());
        let allowance = PROBING_SHARE * (effort.total + start - self.start) as f64
            + FIRST_PROBING_WORK
            - effort.probing as f64;
        let may_probe = ranked.len() > 1 && own.is_finite() && ranked[0].2.motive != Motive::Blind;
        let (mut best, mut failures) = (None::<(f64, Split, [f64; 2])>, 0);
        for (mut worth, observations, split) in ranked {
            let mut bounds = [own; 2];
            if may_probe && observations < RELIABLE && ((work_done() - start) as f64) < allowance {
                bounds = [self.probe(&split, 0)?, self.probe(&split, 1)?];
                let falls = bounds.map(|bound| own - bound.max(cutoff));
                let costs = &mut self.tree.state.lock().pseudocosts;
                (0..2).for_each(|side| costs.learn(&split, side, falls[side]));
                worth =
                    if bounds[0].min(bounds[1]) <= cutoff { f64::INFINITY } else { score(falls) };
            }
            if best.is_none_or(|best| worth > best.0) {
                (best, failures) = (Some((worth, split, bounds)), 0);
            }
            failures += 1;
            if failures > LOOKAHEAD || worth.is_infinite() {
                break;
            }
        }
        self.tree.state.lock().effort.probing += work_done() - start;
        Ok(best.map(|(_, split, bounds)| (split, bounds)))
    }

    /// A quick bound for a part.
    fn probe(&self, split: &Split, side: usize) -> Interruptible<f64> {
        let (mut ranges, cutoff) = (self.ranges.clone(), self.tree.cutoff());
        ranges[split.column] = split.parts[side];
        if !self.linear.propagate(&mut ranges, [split.column], cutoff)? {
            return Ok(f64::NEG_INFINITY);
        }
        let (mut relaxation, mut least) = (self.relaxation.clone(), self.node.bound);
        spend(4 * (ranges.len() + relaxation.size()))?;
        for round in 0..2 {
            if round > 0 && !relaxation.separate(&ranges, false)? {
                break;
            }
            let Some((bound, _)) = relaxation.bound(&mut ranges, cutoff, PROBE_PIVOTS)? else {
                return Ok(f64::NEG_INFINITY);
            };
            least = least.min(bound);
        }
        Ok(least)
    }
}

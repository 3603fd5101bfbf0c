//! The labelled tree of cells that decomposes the parameter space: the paper's NuCAD data structure.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Bound, Coordinate, Factor, Level, Requirements, Sample, Strength, SymbolicInterval};
use crate::algebra::Sign;
use crate::budget::{Interruptible, spend};

/// The truth value on a cell; `None` where it does not matter, or the cell is empty.
pub type Label = Option<bool>;

/// The position of a node in its tree. Children come after their parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TreeId(pub usize);

/// The boundary between two neighbouring children.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The upper bound of the lower child.
    pub bound: Bound,
    /// If the factor is linear in its main variable, the sign of its leading coefficient.
    pub slope: Option<Sign>,
}

/// The cuts below and above a child.
pub type Between = [Option<Cut>; 2];

/// A leaf as a cell. Cells nest, so the innermost bounds on each level describe it.
pub struct Leaf {
    pub id: TreeId,
    pub label: Label,
    pub bounds: BTreeMap<Level, Between>,
}

impl Cut {
    pub fn around(cuts: &[Cut], child: usize) -> Between {
        [child.checked_sub(1).map(|below| cuts[below]), cuts.get(child).copied()]
    }

    pub fn new(bound: Bound, sample: &mut Sample) -> Interruptible<Cut> {
        let (projections, factor) = (sample.projections, bound.root.factor);
        let slope = match projections.data(factor).degree {
            1 => Some(sample.sign_of_product(&*projections.coefficient(factor, 1)?)?),
            _ => None,
        };
        Ok(Cut { bound, slope })
    }
}

#[derive(Clone, Debug)]
pub enum TreeNode {
    Leaf(Label),
    /// Child `i` describes the points of this node between cut `i - 1` and cut `i`.
    Split {
        level: Level,
        cuts: Vec<Cut>,
        children: Vec<TreeId>,
    },
}

/// A sample of parameters, and the truth value on the cylinder over it.
#[derive(Clone, Debug)]
pub struct LabelledPoint {
    pub coordinates: Vec<Coordinate>,
    pub truth: bool,
}

#[derive(Clone, Debug)]
pub struct CellTree {
    pub nodes: Vec<TreeNode>,
    /// The samples from which its cells grew.
    pub points: Vec<LabelledPoint>,
    /// The leaf of each. A merge drops them.
    pub leaves_of_points: Vec<TreeId>,
    /// The interval of each node that belongs to a covering, which may reach past its cuts. A merge drops them.
    pub overlapping: Vec<(TreeId, SymbolicInterval)>,
}

impl Default for CellTree {
    fn default() -> CellTree {
        let (points, leaves_of_points, overlapping) = Default::default();
        CellTree { nodes: vec![TreeNode::Leaf(None)], points, leaves_of_points, overlapping }
    }
}

impl CellTree {
    pub const ROOT: TreeId = TreeId(0);

    /// A new leaf without a label, to be filled in later.
    pub fn reserve(&mut self) -> TreeId {
        self.nodes.push(TreeNode::Leaf(None));
        TreeId(self.nodes.len() - 1)
    }

    /// Makes a node the leaf of the cell that grew from `coordinates`.
    pub fn set_leaf(&mut self, id: TreeId, label: Label, coordinates: Vec<Coordinate>) {
        self.nodes[id.0] = TreeNode::Leaf(label);
        self.points.extend(label.map(|truth| LabelledPoint { coordinates, truth }));
        self.leaves_of_points.extend(label.map(|_| id));
    }

    /// The nodes below the root, parents first.
    pub fn reachable(&self) -> Vec<TreeId> {
        let mut found = vec![CellTree::ROOT];
        let mut next = 0;
        while let Some(id) = found.get(next) {
            if let TreeNode::Split { children, .. } = &self.nodes[id.0] {
                found.extend(children);
            }
            next += 1;
        }
        found
    }

    /// The leaves, from left to right.
    pub fn leaves(&self) -> Interruptible<Vec<Leaf>> {
        let mut leaves = Vec::new();
        let mut pending = vec![(CellTree::ROOT, BTreeMap::<Level, Between>::new())];
        while let Some((id, bounds)) = pending.pop() {
            spend(20 * bounds.len())?;
            match &self.nodes[id.0] {
                &TreeNode::Leaf(label) => leaves.push(Leaf { id, label, bounds }),
                TreeNode::Split { level, cuts, children } => {
                    for (at, &child) in children.iter().enumerate().rev() {
                        let mut bounds = bounds.clone();
                        let (outer, [lower, upper]) =
                            (bounds.entry(*level).or_default(), Cut::around(cuts, at));
                        *outer = [lower.or(outer[0]), upper.or(outer[1])];
                        pending.push((child, bounds));
                    }
                }
            }
        }
        Ok(leaves)
    }

    /// The factors of all cuts, with repeats.
    pub fn cut_factors(&self) -> impl Iterator<Item = Factor> + '_ {
        let cuts = self.reachable().into_iter().flat_map(|id| match &self.nodes[id.0] {
            TreeNode::Split { cuts, .. } => &cuts[..],
            TreeNode::Leaf(_) => &[],
        });
        cuts.map(|cut| cut.bound.root.factor)
    }

    /// The label of the leaf that holds the sample, and what keeps a cell in that leaf; `None` if
    /// the sample is too short to tell.
    pub fn locate(&self, sample: &mut Sample) -> Interruptible<Option<(Label, Requirements)>> {
        let (mut id, mut path) = (CellTree::ROOT, Requirements::default());
        loop {
            let (level, cuts, children) = match &self.nodes[id.0] {
                TreeNode::Leaf(label) => return Ok(Some((*label, path))),
                TreeNode::Split { level, .. } if *level >= sample.next_level() => return Ok(None),
                TreeNode::Split { level, cuts, children } => (*level, cuts, children),
            };
            let (mut first, mut last) = (0, cuts.len());
            while first < last {
                let middle = (first + last) / 2;
                let end = sample.endpoint(cuts[middle].bound)?;
                if end.admits(sample.at(level), Ordering::Less)? {
                    last = middle;
                } else {
                    first = middle + 1;
                }
            }
            let lower = first.checked_sub(1).map(|below| cuts[below].bound.complement());
            for bound in lower.into_iter().chain(cuts.get(first).map(|cut| cut.bound)) {
                path.require_sign(bound.root.factor, Strength::weak_if(bound.closed));
            }
            id = children[first];
        }
    }

    /// The paper's post-processing: merges neighbours with one label, and collapses uniform subtrees.
    pub fn merge(&mut self) {
        (self.leaves_of_points, self.overlapping) = Default::default();
        for id in (0..self.nodes.len()).rev() {
            self.merge_children(TreeId(id));
        }
    }

    /// Merges the children of one node, whose own children are merged already.
    fn merge_children(&mut self, id: TreeId) {
        let TreeNode::Split { level, cuts, children } = self.nodes[id.0].clone() else { return };
        let (mut kept_cuts, mut kept): (Vec<Cut>, Vec<TreeId>) = (Vec::new(), Vec::new());
        for (cut, child) in self.open_nested(level, cuts, children) {
            if let (Some(last), TreeNode::Leaf(label)) = (kept.last_mut(), &self.nodes[child.0])
                && let TreeNode::Leaf(last_label) = self.nodes[last.0]
                && last_label.zip(*label).is_none_or(|(a, b)| a == b)
            {
                *last = if last_label.is_none() { child } else { *last };
            } else {
                kept_cuts.extend(cut);
                kept.push(child);
            }
        }
        self.nodes[id.0] = match kept[..] {
            [only] => std::mem::replace(&mut self.nodes[only.0], TreeNode::Leaf(None)),
            _ => TreeNode::Split { level, cuts: kept_cuts, children: kept },
        };
    }

    /// Each child with the cut before it. A child that splits the same level gives way to its own children.
    fn open_nested(
        &mut self,
        level: Level,
        cuts: Vec<Cut>,
        children: Vec<TreeId>,
    ) -> Vec<(Option<Cut>, TreeId)> {
        let pieces = |first: Option<Cut>, cuts: Vec<Cut>, children: Vec<TreeId>| {
            [first].into_iter().chain(cuts.into_iter().map(Some)).zip(children)
        };
        let mut opened = Vec::new();
        for (cut, child) in pieces(None, cuts, children) {
            match std::mem::replace(&mut self.nodes[child.0], TreeNode::Leaf(None)) {
                TreeNode::Split { level: inner, cuts, children } if inner == level => {
                    opened.extend(pieces(cut, cuts, children));
                }
                other => {
                    self.nodes[child.0] = other;
                    opened.push((cut, child));
                }
            }
        }
        opened
    }
}

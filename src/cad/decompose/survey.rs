//! The tree of an engine, for people to look at.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::encode::Encoder;
use super::{Decomposed, Explorer, Task, decide};
use crate::algebra::{Point, Real, Var};
use crate::budget::{Interruptible, spend, uncounted};
use crate::cad::cell::{CellTree, Coordinate, Cut, Level, Sample, Sides};
use crate::cad::cell::{SymbolicInterval, TreeId, TreeNode};
use crate::formula::{Formula, Formulas};
use crate::schedule::{Engine, Strategy};

/// Whether the paper's post-processing is applied to a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merging {
    AsExplored,
    Merged,
}

pub struct Survey {
    pub engine: Engine,
    /// The parameters, lowest first.
    pub order: Vec<Var>,
    /// The nodes, each before its descendants, and from left to right. None is empty.
    pub nodes: Vec<SurveyNode>,
    /// The appendix's encoding of a merged tree.
    pub formula: Option<Formula>,
}

pub struct SurveyNode {
    pub depth: usize,
    /// The ends of its interval, on the level that its parent splits.
    pub sides: Sides,
    pub content: Content,
}

pub enum Content {
    Children,
    Leaf { truth: bool, sample: Vec<Real> },
}

/// A node on the way down.
struct Visit {
    id: TreeId,
    depth: usize,
    /// The level that its parent splits.
    level: Option<Level>,
    /// Cells nest, so the innermost bounds on each level describe it.
    intervals: Vec<SymbolicInterval>,
}

impl Survey {
    /// Decomposes the space of the free variables, which are all real.
    pub fn new(
        formulas: &mut Formulas,
        formula: Formula,
        merging: Merging,
        strategy: Strategy,
    ) -> Interruptible<Survey> {
        let mut task = Task::new(formulas, formula, Formula::TRUE)?;
        let explored = task.decompose(formulas, strategy)?;
        let Decomposed { tree, instance, explorer, .. } =
            if merging == Merging::Merged { explored.merged() } else { explored };
        let (order, projections) = (&instance.order, &*task.projections);
        let formula = (merging == Merging::Merged)
            .then(|| Encoder { formulas, order, projections }.smaller_sides(&tree))
            .transpose()?;
        let order = order.vars()[..instance.prefix.parameter_end.index()].to_vec();
        let sample = &mut Sample::new(projections, &mut task.points).in_manner(instance.manner);
        let nodes = uncounted(|| list_nodes(formulas, &tree, &order, sample))?;
        let engine = if explorer == Explorer::Calc { Engine::Calc } else { Engine::Nucad };
        Ok(Survey { engine, order, nodes, formula })
    }
}

/// A child that splits the level of its parent gives way to its own children.
fn list_nodes(
    formulas: &mut Formulas,
    tree: &CellTree,
    order: &[Var],
    sample: &mut Sample,
) -> Interruptible<Vec<SurveyNode>> {
    let overlapping: FxHashMap<usize, SymbolicInterval> =
        tree.overlapping.iter().map(|&(id, interval)| (id.0, interval)).collect();
    let points: FxHashMap<usize, &[Coordinate]> = (tree.leaves_of_points.iter().zip(&tree.points))
        .map(|(id, point)| (id.0, &point.coordinates[..]))
        .collect();
    let intervals = vec![SymbolicInterval::default(); order.len()];
    let mut pending = vec![Visit { id: CellTree::ROOT, depth: 0, level: None, intervals }];
    let mut nodes: Vec<SurveyNode> = Vec::new();
    while let Some(Visit { id, depth, level: own_level, intervals }) = pending.pop() {
        spend(50 + order.len())?;
        let content = match &tree.nodes[id.0] {
            TreeNode::Leaf(None) => continue,
            &TreeNode::Leaf(Some(truth)) => {
                sample.move_to(points.get(&id.0).unwrap_or(&&[][..]));
                let Some(sample) = point_in(formulas, &intervals, order, sample)? else { continue };
                Content::Leaf { truth, sample }
            }
            TreeNode::Split { level, cuts, children } => {
                let gives_way = own_level == Some(*level);
                for (at, &id) in children.iter().enumerate().rev() {
                    let (mut intervals, [lower, upper]) =
                        (intervals.clone(), Cut::around(cuts, at));
                    let own = &mut intervals[level.index()];
                    *own = overlapping.get(&id.0).copied().unwrap_or(SymbolicInterval {
                        lower: lower.map(|cut| cut.bound.complement()).or(own.lower),
                        upper: upper.map(|cut| cut.bound).or(own.upper),
                    });
                    let depth = depth + usize::from(!gives_way);
                    pending.push(Visit { id, depth, level: Some(*level), intervals });
                }
                if gives_way {
                    continue;
                }
                Content::Children
            }
        };
        drop_childless(&mut nodes, depth);
        let sides = sample.sides(own_level.map(|level| intervals[level.index()]));
        nodes.push(SurveyNode { depth, sides, content });
    }
    drop_childless(&mut nodes, 0);
    Ok(nodes)
}

/// Drops the last nodes if all their children were empty, given the `depth` of the next.
fn drop_childless(nodes: &mut Vec<SurveyNode>, depth: usize) {
    let is_childless =
        |last: &mut SurveyNode| matches!(last.content, Content::Children) && last.depth >= depth;
    while nodes.pop_if(is_childless).is_some() {}
}

/// Completes the sample within a cell. A half-closed one may be empty over that sample, or altogether.
fn point_in(
    formulas: &mut Formulas,
    cell: &[SymbolicInterval],
    order: &[Var],
    sample: &mut Sample,
) -> Interruptible<Option<Vec<Real>>> {
    for interval in &cell[sample.next_level().index()..] {
        match sample.endpoints(interval)? {
            [Some(lower), Some(upper)] if lower.at.compare(&upper.at)? != Ordering::Less => {
                if lower.admits(&upper.at, Ordering::Greater)? && upper.bound.closed {
                    sample.push_section(&lower);
                    continue;
                }
                let sides = sample.sides(cell.iter().copied());
                let sides = Vec::from_iter(sides.iter().map(|side| side.formula(formulas)));
                let inside = formulas.and(sides);
                let found = decide(formulas, inside, Engine::Auto.into())?;
                return Ok(found.map(|point| {
                    order.iter().map(|&var| point.coordinate(var).clone()).collect()
                }));
            }
            [lower, upper] => sample.push_between(lower.as_ref(), upper.as_ref(), None)?,
        }
    }
    Ok(Some(sample.coordinates().iter().map(|at| at.value.clone()).collect()))
}

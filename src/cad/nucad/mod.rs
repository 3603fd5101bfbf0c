//! Non-uniform cylindrical algebraic decomposition, by quantifier blocks.

mod frontier;
mod region;
mod worker_pool;
mod workers;

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow::{Break, Continue};

use frontier::Frontier;
use region::{Cell, Reach, Region};
pub use worker_pool::WorkerPool;
use workers::explore;

use crate::budget::{DeferredDrop, Interruptible, with_work_limit};
use crate::cad::cell::{Block, CellTree, Cut, Enclosure, Exploration, Level, Oracle};
use crate::cad::cell::{Purpose, Requirements, Sample, Sides, Slice, TreeId, TreeNode};

/// An oracle that each thread can have its own copy of.
pub trait SharedOracle: Oracle + Clone + Send {}

impl<O: Oracle + Clone + Send> SharedOracle for O {}

/// The paper's `nucad_recurse`: a truth-invariant cell around the sample, which ends where a block starts.
pub fn nucad_recurse<O: SharedOracle>(
    at: &mut Exploration<O>,
    workers: &WorkerPool,
) -> Interruptible<Enclosure> {
    match at.oracle.choose_enclosing_cell(&mut at.sample)? {
        Some(enclosure) => Ok(enclosure),
        None => nucad_quantifier(at, at.prefix.block_of(at.sample.next_level()), workers),
    }
}

/// What the cells of a block need of the levels below it, if none of them decides the block.
#[derive(Default)]
struct Characterization {
    /// What the formula itself needs.
    below: Enclosure,
    projection: Requirements,
    /// The lowest level of each cell. It is projected last, since a witness may make that needless.
    bases: DeferredDrop<Vec<Slice>>,
    has_strict_cell: bool,
    /// The cells and the regions that are left, if the sample keeps its cover. Some regions are never explored.
    tiles: BTreeMap<Tile, Sides>,
    tile_count: usize,
}

/// A place in the cover of a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tile(usize);

impl Characterization {
    /// Puts a cell in the place of its region, and returns a new place for each remainder.
    fn replace_tile(&mut self, region: Tile, cell: &mut Cell) -> Vec<Tile> {
        let new = Vec::from_iter((1..=cell.remainders.len()).map(|at| Tile(self.tile_count + at)));
        self.tile_count += new.len();
        self.tiles
            .extend([region].into_iter().chain(new.iter().copied()).zip(cell.tiles.drain(..)));
        if cell.label.is_none() {
            self.tiles.remove(&region);
        }
        new
    }
}

/// The paper's `nucad_quantifier`: decomposes a block over the sample until a cell decides it.
/// Returns a truth-invariant cell around the sample.
fn nucad_quantifier<O: SharedOracle>(
    at: &mut Exploration<O>,
    block: Block,
    workers: &WorkerPool,
) -> Interruptible<Enclosure> {
    let decisive = block.quantifier.decisive_truth();
    let frontier = Frontier::new(Region::whole(block.start, block.end), Tile(0));
    let mut all = Characterization::default();
    let step = |at: &mut Exploration<O>, region: &Region| {
        let mut reach = region.choose_sample(at, false, workers)?;
        if let Reach::Decided(enclosure) = &mut reach {
            if enclosure.truth == decisive {
                return Ok(Break(at.generalize_witness(block, std::mem::take(enclosure))?));
            }
            if !enclosure.requirements.reaches(block.start) {
                return Ok(Break(std::mem::take(enclosure)));
            }
        }
        region.construct_cell(reach, &mut at.sample).map(Continue)
    };
    let record = |tile: Tile, mut cell: Cell| {
        let tiles = all.replace_tile(tile, &mut cell);
        all.below.absorb(cell.below);
        all.projection.merge(cell.projection);
        all.has_strict_cell |= !cell.is_weak && cell.label.is_some();
        all.bases.extend(cell.slices.drain(..).take(usize::from(block.start > Level::new(0))));
        tiles
    };
    let decided = explore(at, frontier, workers, step, record)?;
    at.sample.truncate(block.start);
    if let Some(enclosure) = decided {
        return Ok(enclosure);
    }
    for base in all.bases.iter() {
        all.projection.compute_cell_projection(base, Purpose::Cover, &mut at.sample)?;
    }
    // Closed sets cover the block, so the set over which they do is closed.
    if !all.has_strict_cell {
        all.projection.weaken();
    }
    all.below.requirements.merge(all.projection);
    Ok(Enclosure { truth: !decisive, cover: all.tiles.into_values().collect(), ..all.below })
}

/// The paper's `construct_cell` in the whole space of the sample: the levels of the cell, lowest first.
pub fn single_cell(enclosure: Enclosure, sample: &mut Sample) -> Interruptible<Vec<Slice>> {
    let space = Region::whole(Level::new(0), sample.next_level());
    Ok(space.construct_cell(Reach::Decided(enclosure), sample)?.slices)
}

/// The paper's `nucad_full`: decomposes the parameter space into truth-invariant cells.
pub fn nucad_full<O: SharedOracle>(
    at: &mut Exploration<O>,
    workers: &WorkerPool,
) -> Interruptible<CellTree> {
    let mut tree = DeferredDrop::<CellTree>::default();
    let frontier =
        Frontier::new(Region::whole(Level::new(0), at.prefix.parameter_end), CellTree::ROOT);
    let step = |at: &mut Exploration<O>, region: &Region| {
        parameter_cell(at, region, workers).map(Continue)
    };
    explore(at, frontier, workers, step, |id, cell| insert_cell(&mut tree, id, cell))?;
    Ok(std::mem::take(&mut *tree))
}

/// The first steps of `nucad_full`, breadth first, until `wanted` regions are unexplored, none is, or
/// the `work` is spent. Returns the tree, and the leaves of these regions.
pub fn nucad_partial<O: SharedOracle>(
    at: &mut Exploration<O>,
    wanted: usize,
    work: u64,
) -> Interruptible<(CellTree, Vec<TreeId>)> {
    let mut tree = CellTree::default();
    let mut pending =
        VecDeque::from([(Region::whole(Level::new(0), at.prefix.parameter_end), CellTree::ROOT)]);
    let mut cells = 0;
    let explore = || {
        while pending.len() < wanted
            && let Some(&(ref region, id)) = pending.front()
        {
            at.sample.truncate(region.start);
            let cell = parameter_cell(at, region, &WorkerPool::new(1))?;
            let regions: Vec<Region> =
                cell.remainders.iter().map(|rest| rest.region.clone()).collect();
            pending.pop_front();
            pending.extend(regions.into_iter().zip(insert_cell(&mut tree, id, cell)));
            cells += 1;
        }
        Ok(())
    };
    with_work_limit(work, explore)?;
    debug_assert_eq!(
        tree.nodes.iter().filter(|node| matches!(node, TreeNode::Leaf(_))).count(),
        cells + pending.len(),
        "after a stop, each leaf is a cell or a pending region"
    );
    Ok((tree, pending.into_iter().map(|(_, id)| id).collect()))
}

/// A cell in a region of the parameter space, with what the tree needs to know of it.
fn parameter_cell<O: SharedOracle>(
    at: &mut Exploration<O>,
    region: &Region,
    workers: &WorkerPool,
) -> Interruptible<Cell> {
    let reach = region.choose_sample(at, true, workers)?;
    let mut cell = region.construct_cell(reach, &mut at.sample)?;
    cell.point = at.sample.coordinates().to_vec();
    for remainder in &cell.remainders {
        cell.cuts.push(Cut::new(remainder.cut, &mut at.sample)?);
    }
    Ok(cell)
}

/// Replaces a leaf by the path to a cell, and returns a leaf beside that path for each remainder.
fn insert_cell(tree: &mut CellTree, mut id: TreeId, cell: Cell) -> Vec<TreeId> {
    let mut leaves = Vec::new();
    for (remainder, cut) in cell.remainders.iter().zip(cell.cuts) {
        let (inner, outer) = (tree.reserve(), tree.reserve());
        let children = if remainder.is_below { vec![outer, inner] } else { vec![inner, outer] };
        tree.nodes[id.0] = TreeNode::Split { level: remainder.level, cuts: vec![cut], children };
        // A remainder that is never explored has the label of its closed neighbour.
        tree.nodes[outer.0] = TreeNode::Leaf(cell.label);
        leaves.push(outer);
        id = inner;
    }
    tree.set_leaf(id, cell.label, cell.point);
    leaves
}

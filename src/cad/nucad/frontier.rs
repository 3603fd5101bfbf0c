//! The work list of unexplored regions: those of full dimension first, and no section whose truth
//! value follows from a closed neighbour.

use super::region::{Cell, Region};
use crate::budget::{DeferredDrop, charge};
use crate::cad::cell::{Label, Level};

/// The position of an explored cell in its frontier.
#[derive(Clone, Copy, Debug)]
struct CellId(usize);

/// The cell beside which a region was split off, and the level on which it was.
type Parent = (CellId, Level);

/// What is remembered of an explored cell.
///
/// Its *slab* on a level consists of the cell and of its remainders on higher levels. An edge on
/// that level lies in the closure of the slab.
struct Explored {
    parent: Option<Parent>,
    label: Label,
    /// From this level on, every cell found in its slabs has its label, and has it on a closed set.
    /// `None` if the cell itself has not.
    uniform_from: Option<Level>,
}

/// What the caller attaches to a region.
pub trait Tag: Copy + Send + 'static {}

impl<T: Copy + Send + 'static> Tag for T {}

/// A region, with the caller's `tag` for it.
pub struct Task<T> {
    pub region: Region,
    pub tag: T,
    parent: Option<Parent>,
    is_edge: bool,
    /// The dimensions that it has fewer than the block.
    codimension: usize,
}

pub struct Frontier<T: Tag> {
    /// The tasks by codimension.
    pending: DeferredDrop<Vec<Vec<Task<T>>>>,
    /// The codimensions of the tasks that have been handed out and not finished.
    running: Vec<usize>,
    explored: Vec<Explored>,
}

impl<T: Tag> Frontier<T> {
    pub fn new(region: Region, tag: T) -> Self {
        let task = Task { region, tag, parent: None, is_edge: false, codimension: 0 };
        let mut pending = DeferredDrop::<Vec<_>>::default();
        pending.push(vec![task]);
        Frontier { pending, running: Vec::new(), explored: Vec::new() }
    }

    pub fn is_done(&self) -> bool {
        self.running.is_empty() && !self.has_pending()
    }

    pub fn has_pending(&self) -> bool {
        self.pending.iter().any(|tasks| !tasks.is_empty())
    }

    /// The next region to explore, or `None` if there is none until a running one finishes.
    pub fn take(&mut self) -> Option<Task<T>> {
        loop {
            let codimension = self.pending.iter().position(|tasks| !tasks.is_empty())?;
            let task = self.pending[codimension].pop()?;
            if !self.follows_from_slab(&task) {
                self.running.push(codimension);
                return Some(task);
            }
            // The dense part of the slab has a lower codimension, and must be known in full.
            if self.running.iter().any(|&running| running < codimension) {
                self.pending[codimension].push(task);
                return None;
            }
        }
    }

    /// Notes the cell of a task, and queues its remainders under the tags that `record` gives them.
    pub fn finish(&mut self, task: Task<T>, cell: Cell, record: impl FnOnce(T, Cell) -> Vec<T>) {
        let at = self.running.iter().position(|&running| running == task.codimension);
        self.running.swap_remove(at.expect("a task runs until it is finished"));
        self.spoil_slabs(task.parent, &cell);
        let id = CellId(self.explored.len());
        let uniform_from = cell.is_weak.then_some(task.region.start);
        self.explored.push(Explored { parent: task.parent, label: cell.label, uniform_from });
        let remainders: Vec<_> = (cell.remainders.iter())
            .map(|rest| (rest.region.clone(), rest.level, rest.is_edge, rest.lost_dimensions))
            .collect();
        let tags = record(task.tag, cell);
        debug_assert_eq!(tags.len(), remainders.len(), "no remainder is lost");
        for ((region, level, is_edge, lost), tag) in remainders.into_iter().zip(tags) {
            let codimension = task.codimension + lost;
            if self.pending.len() <= codimension {
                self.pending.resize_with(codimension + 1, Vec::new);
            }
            self.pending[codimension].push(Task {
                region,
                tag,
                parent: Some((id, level)),
                is_edge,
                codimension,
            });
        }
    }

    fn follows_from_slab(&self, task: &Task<T>) -> bool {
        let is_uniform = |(id, level): Parent| {
            self.explored[id.0].uniform_from.is_some_and(|from| from <= level)
        };
        task.is_edge && task.parent.is_some_and(is_uniform)
    }

    /// Marks the slabs that hold `cell` and that it does not agree with.
    fn spoil_slabs(&mut self, mut parent: Option<Parent>, cell: &Cell) {
        while let Some((id, level)) = parent {
            charge(1);
            let ancestor = &mut self.explored[id.0];
            if !cell.is_weak || cell.label != ancestor.label {
                ancestor.uniform_from = ancestor.uniform_from.map(|from| from.max(level));
            }
            parent = ancestor.parent;
        }
    }
}

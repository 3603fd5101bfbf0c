//! Cylindrical algebraic coverings, with quantifiers and parameters.

mod covering;

use covering::Covering;

use crate::budget::{Counter, DeferredDrop, Interruptible, count};
use crate::cad::cell::{Block, CellTree, Enclosure, Exploration, Level, Oracle, TreeId, TreeNode};

/// Decides the formula over the sample, which ends where a block starts. Returns a truth-invariant
/// cell around the sample.
pub fn calc_recurse<O: Oracle>(at: &mut Exploration<O>) -> Interruptible<Enclosure> {
    // The coverings of the levels that this call has entered: its recursion stack.
    let mut coverings: Vec<Covering<()>> = Vec::new();
    let mut found = at.oracle.choose_enclosing_cell(&mut at.sample)?;
    loop {
        let Some(enclosure) = found else {
            coverings.push(Covering::new(at.sample.next_level()));
            found = advance(at, &mut coverings)?;
            continue;
        };
        let Some(covering) = coverings.last_mut() else { return Ok(enclosure) };
        let block: Block = at.prefix.block_of(covering.level);
        found = if enclosure.truth == block.quantifier.decisive_truth() {
            coverings.truncate(coverings.partition_point(|covering| covering.level < block.start));
            Some(at.generalize_witness(block, enclosure)?)
        } else {
            if covering.level == Level::new(0) {
                at.oracle.remember(&enclosure, &mut at.sample)?;
            }
            covering.insert(enclosure, (), &mut at.sample)?;
            advance(at, &mut coverings)?
        };
    }
}

/// Samples outside the last covering, and returns the cell of the new sample if it decides the formula.
/// If that covering is complete, removes it and returns its cell one level down.
fn advance<O: Oracle>(
    at: &mut Exploration<O>,
    coverings: &mut Vec<Covering<()>>,
) -> Interruptible<Option<Enclosure>> {
    let mut covering = coverings.pop().expect("a level has been entered");
    let hint = at.hint();
    if covering.sample_outside(hint, &mut at.sample)? {
        coverings.push(covering);
        let found = at.oracle.choose_enclosing_cell(&mut at.sample)?;
        count(Counter::Cells, u64::from(found.is_some()));
        return Ok(found);
    }
    covering.drop_redundant()?;
    covering.characterize(true, &mut at.sample).map(Some)
}

/// Covers the parameter space with truth-invariant cells.
pub fn calc_full<O: Oracle>(at: &mut Exploration<O>) -> Interruptible<CellTree> {
    let mut tree = DeferredDrop::<CellTree>::default();
    calc_parameter(at, &mut tree, CellTree::ROOT)?;
    Ok(std::mem::take(&mut *tree))
}

/// The truth values that occur in a cylinder.
#[derive(Clone, Copy, PartialEq)]
enum Truths {
    Irrelevant,
    Only(bool),
    Both,
}

impl Truths {
    fn union(self, other: Truths) -> Truths {
        match (self, other) {
            (Truths::Irrelevant, truths) | (truths, Truths::Irrelevant) => truths,
            _ if self == other => self,
            _ => Truths::Both,
        }
    }
}

/// Describes the cylinder over a sample of parameters in the node `id`. Returns a cell around the
/// sample over which that description holds, and the truth values in it.
fn calc_parameter<O: Oracle>(
    at: &mut Exploration<O>,
    tree: &mut CellTree,
    id: TreeId,
) -> Interruptible<(Enclosure, Truths)> {
    if let Some(irrelevant) = at.oracle.choose_irrelevant_cell(&mut at.sample)? {
        return Ok((irrelevant, Truths::Irrelevant));
    }
    let level = at.sample.next_level();
    let found = match level == at.prefix.parameter_end {
        true => Some(calc_recurse(at)?),
        false => at.oracle.choose_enclosing_cell(&mut at.sample)?,
    };
    if let Some(enclosure) = found {
        count(Counter::Cells, 1);
        let truth = enclosure.truth;
        tree.set_leaf(id, Some(truth), at.sample.coordinates().to_vec());
        return Ok((enclosure, Truths::Only(truth)));
    }
    let mut covering = Covering::new(level);
    while covering.sample_outside(None, &mut at.sample)? {
        let child = tree.reserve();
        let (enclosure, truths) = calc_parameter(at, tree, child)?;
        covering.insert(enclosure, (child, truths), &mut at.sample)?;
    }
    covering.drop_redundant()?;
    let (cuts, children) =
        (covering.cuts(&mut at.sample)?, covering.payloads().map(|(child, _)| child).collect());
    tree.nodes[id.0] = TreeNode::Split { level, cuts, children };
    tree.overlapping.extend(covering.payloads().map(|(child, _)| child).zip(covering.intervals()));
    let truths = covering.payloads().fold(Truths::Irrelevant, |all, (_, truths)| all.union(truths));
    Ok((covering.characterize(truths != Truths::Both, &mut at.sample)?, truths))
}

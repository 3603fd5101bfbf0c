//! The state that CAlC and NuCAD both work on.

use fixedbitset::FixedBitSet;

use super::{Coordinate, Level, Requirements, Sample, Side, Sides, Strength};
use crate::algebra::Rat;
use crate::budget::Interruptible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
}

impl Quantifier {
    /// The truth value of which one point decides the quantifier.
    pub fn decisive_truth(self) -> bool {
        self == Quantifier::Exists
    }
}

/// Neighbouring levels under one quantifier.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub quantifier: Quantifier,
    pub start: Level,
    /// The first level above the block.
    pub end: Level,
}

/// The quantifiers of a formula in prenex form.
#[derive(Clone, Debug)]
pub struct Prefix {
    /// The levels below this one are parameters.
    pub parameter_end: Level,
    /// Outermost first; none is empty.
    pub blocks: Vec<Block>,
}

impl Prefix {
    /// One existential block over the levels from `start` on and below `end`.
    pub fn existential(start: Level, end: Level) -> Prefix {
        let block = (start < end).then_some(Block { quantifier: Quantifier::Exists, start, end });
        Prefix { parameter_end: start, blocks: Vec::from_iter(block) }
    }

    /// The block of a quantified level.
    pub fn block_of(&self, level: Level) -> Block {
        self.blocks[self.blocks.partition_point(|block| block.end <= level)]
    }
}

/// An implicit cell around the sample on which the formula has one truth value: the paper's `(P, t)`.
#[derive(Clone, Debug, Default)]
pub struct Enclosure {
    pub truth: bool,
    pub requirements: Requirements,
    /// The atoms that the claim rests on, by their gate in the [`Matrix`](super::Matrix).
    pub origins: FixedBitSet,
    /// If the sample [keeps them](super::Manner): cells of the higher levels that cover the cylinder, and on which the
    /// matrix has that value. There are none if the sample alone decides it.
    pub cover: Vec<Sides>,
}

impl Enclosure {
    /// A false cell in which the sample has left the generic points, if it has.
    pub fn of_section(sample: &Sample) -> Option<Enclosure> {
        let mut cell = Enclosure::default();
        cell.requirements.require_sign(sample.section()?, Strength::Strict);
        Some(cell)
    }

    /// The cover, or else the whole cylinder.
    pub fn cells(&self) -> impl Iterator<Item = &[Side]> {
        self.cover.iter().map(Vec::as_slice).chain(self.cover.is_empty().then_some(&[][..]))
    }

    /// Takes over the requirements and origins of another claim.
    pub fn absorb(&mut self, other: Enclosure) {
        self.requirements.merge(other.requirements);
        self.origins.union_with(&other.origins);
    }
}

/// A quantifier-free formula, as an exploration sees it.
pub trait Oracle {
    /// A truth-invariant cell around the sample, if the sample decides the formula. A full one does.
    fn choose_enclosing_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>>;

    /// A cell around a sample of parameters on which the truth value does not matter.
    fn choose_irrelevant_cell(&mut self, _sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        Ok(None)
    }

    /// Hears of the cell that was found for a sample of the lowest level alone.
    fn remember(&mut self, _enclosure: &Enclosure, _sample: &mut Sample) -> Interruptible<()> {
        Ok(())
    }
}

/// One thread's search through the space of a formula.
pub struct Exploration<'a, O> {
    pub prefix: &'a Prefix,
    pub oracle: &'a mut O,
    pub sample: Sample<'a>,
    /// Values to try first, by level.
    pub hints: &'a [Option<Rat>],
    /// The sample that decided the outermost block of a sentence. Further levels may take any value.
    pub witness: Vec<Coordinate>,
}

impl<'a, O: Oracle> Exploration<'a, O> {
    pub fn new(prefix: &'a Prefix, oracle: &'a mut O, sample: Sample<'a>) -> Self {
        Exploration { prefix, oracle, sample, hints: &[], witness: Vec::new() }
    }

    /// The value to try first on the next level.
    pub fn hint(&self) -> Option<&'a Rat> {
        self.hints.get(self.sample.next_level().index())?.as_ref()
    }

    /// Turns the cell of a sample that decides `block` into a cell below the block, and leaves the block.
    pub fn generalize_witness(
        &mut self,
        block: Block,
        mut found: Enclosure,
    ) -> Interruptible<Enclosure> {
        if block.start == Level::new(0) {
            self.witness = self.sample.coordinates().to_vec();
        }
        found.requirements.project_witness(block.start, &mut self.sample)?;
        self.sample.truncate(block.start);
        Ok(found)
    }
}

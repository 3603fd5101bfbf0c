//! The set on which a candidate formula and a cell tree differ, as an oracle for the engines.

use crate::budget::Interruptible;
use crate::cell::{CellTree, Enclosure, Implicants, LabelledPoint, Oracle, Sample};

/// Passes over the first counterexamples as if they were none, so that one search finds several.
#[derive(Clone)]
pub struct Difference<'a> {
    tree: &'a CellTree,
    candidate: Implicants,
    context: Option<Implicants>,
    wanted: usize,
    pub counterexamples: Vec<LabelledPoint>,
    /// The other points that the search visited. They test the next candidate cheaply.
    pub agreements: Vec<LabelledPoint>,
}

impl<'a> Difference<'a> {
    pub fn new(
        tree: &'a CellTree,
        candidate: Implicants,
        context: Option<Implicants>,
        wanted: usize,
    ) -> Self {
        Difference {
            tree,
            candidate,
            context,
            wanted,
            counterexamples: Vec::new(),
            agreements: Vec::new(),
        }
    }
}

impl Oracle for Difference<'_> {
    fn choose_enclosing_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        let mut is_relevant = true;
        if let Some(context) = &mut self.context {
            match context.choose_enclosing_cell(sample)? {
                Some(outside) if !outside.truth => return Ok(Some(outside)),
                inside => is_relevant = inside.is_some(),
            }
        }
        let Some((label, requirements)) = self.tree.locate(sample)? else { return Ok(None) };
        let mut cell = Enclosure { requirements, ..Enclosure::default() };
        let Some(truth) = label else { return Ok(Some(cell)) };
        let Some(claim) = self.candidate.choose_enclosing_cell(sample)? else { return Ok(None) };
        let point = LabelledPoint { coordinates: sample.coordinates().to_vec(), truth };
        match (claim.truth == truth, is_relevant) {
            (true, true) => self.agreements.push(point),
            (true, false) => {}
            (false, true) => self.counterexamples.push(point),
            (false, false) => return Ok(None),
        }
        cell.truth = self.counterexamples.len() >= self.wanted;
        cell.requirements.merge(claim.requirements);
        Ok(Some(cell))
    }
}

//! The set on which a candidate formula and a cell tree differ, as an oracle for the engines.

use parking_lot::Mutex;

use crate::budget::Interruptible;
use crate::cell::{CellTree, Enclosure, Implicants, LabelledPoint, Oracle, Sample};

/// Passes over the first counterexamples as if they were none, so that one search finds several.
#[derive(Clone)]
pub struct Difference<'a> {
    pub tree: &'a CellTree,
    pub candidate: Implicants,
    pub context: Option<Implicants>,
    pub wanted: usize,
    pub findings: &'a Mutex<Findings>,
}

/// The points that the search has visited, on all its threads.
#[derive(Default)]
pub struct Findings {
    pub counterexamples: Vec<LabelledPoint>,
    /// They test the next candidate cheaply.
    pub agreements: Vec<LabelledPoint>,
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
        let mut findings = self.findings.lock();
        match (claim.truth == truth, is_relevant) {
            (true, true) => findings.agreements.push(point),
            (true, false) => {}
            (false, true) => findings.counterexamples.push(point),
            (false, false) => return Ok(None),
        }
        cell.truth = findings.counterexamples.len() >= self.wanted;
        cell.requirements.merge(claim.requirements);
        Ok(Some(cell))
    }
}

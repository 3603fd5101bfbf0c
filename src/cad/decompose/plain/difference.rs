//! The set on which a candidate formula and a cell tree differ, as an oracle for the engines.

use std::sync::atomic::{AtomicIsize, Ordering};

use crate::budget::Interruptible;
use crate::cad::cell::{CellTree, Enclosure, Implicants, LabelledPoint, Oracle, Sample};

/// Passes over the first counterexamples as if they were none, so that one search finds several.
#[derive(Clone)]
pub struct Difference<'a> {
    pub tree: &'a CellTree,
    pub candidate: Implicants,
    pub context: Option<Implicants>,
    /// Where differences are looked for, if not everywhere.
    pub slab: Option<Implicants>,
    /// Whether differences on sections do not count.
    pub is_generic: bool,
    pub quota: &'a Quota,
    pub counterexamples: Vec<LabelledPoint>,
    /// The other points that the search visited. They test the next candidate cheaply.
    pub agreements: Vec<LabelledPoint>,
}

/// How many more counterexamples are wanted, from all threads together.
pub struct Quota(AtomicIsize);

impl Quota {
    pub fn new(wanted: usize) -> Quota {
        Quota(AtomicIsize::new(wanted as isize))
    }

    pub fn count_one(&self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }

    pub fn is_met(&self) -> bool {
        self.0.load(Ordering::Relaxed) <= 0
    }
}

impl Oracle for Difference<'_> {
    fn choose_enclosing_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        if self.is_generic
            && let Some(cell) = Enclosure::of_section(sample)
        {
            return Ok(Some(cell));
        }
        if let Some(slab) = &mut self.slab
            && let Some(outside) = slab.choose_enclosing_cell(sample)?.filter(|cell| !cell.truth)
        {
            return Ok(Some(outside));
        }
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
            (false, true) => {
                self.quota.count_one();
                self.counterexamples.push(point);
            }
            (false, false) => return Ok(None),
        }
        cell.truth = self.quota.is_met();
        cell.requirements.merge(claim.requirements);
        Ok(Some(cell))
    }
}

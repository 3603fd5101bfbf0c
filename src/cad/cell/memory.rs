//! Cells of the lowest level that earlier explorations have settled.
//!
//! They concern one variable, so they hold under every order that starts with it.

use super::{Enclosure, Implicants, Level, Oracle, Sample, Slice, SymbolicInterval};
use crate::budget::Interruptible;

/// An interval of the lowest level, and the claim on it.
#[derive(Clone, Debug)]
pub struct KnownCell {
    pub slice: Slice,
    pub enclosure: Enclosure,
}

/// A matrix, with the cells that are known of it and the context in which it matters.
#[derive(Clone, Debug)]
pub struct Knowledge {
    pub implicants: Implicants,
    /// A condition on the parameters.
    pub context: Option<Implicants>,
    /// Whether only the cells of full dimension in the parameters matter.
    pub is_generic: bool,
    pub cells: Vec<KnownCell>,
}

impl Knowledge {
    fn find(&self, sample: &Sample) -> Interruptible<Option<&KnownCell>> {
        let [only] = sample.coordinates() else { return Ok(None) };
        for cell in &self.cells {
            if cell.slice.contains(only)? {
                return Ok(Some(cell));
            }
        }
        Ok(None)
    }
}

impl Oracle for Knowledge {
    fn choose_enclosing_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        match self.find(sample)? {
            Some(cell) => Ok(Some(cell.enclosure.clone())),
            None => self.implicants.choose_enclosing_cell(sample),
        }
    }

    fn choose_irrelevant_cell(&mut self, sample: &mut Sample) -> Interruptible<Option<Enclosure>> {
        if self.is_generic
            && let Some(cell) = Enclosure::of_section(sample)
        {
            return Ok(Some(cell));
        }
        let Some(context) = &mut self.context else { return Ok(None) };
        Ok(context.choose_enclosing_cell(sample)?.filter(|cell| !cell.truth))
    }

    fn remember(&mut self, enclosure: &Enclosure, sample: &mut Sample) -> Interruptible<()> {
        debug_assert!(!enclosure.requirements.reaches(Level::new(1)), "a known cell has one level");
        if self.find(sample)?.is_none() {
            let (mut requirements, line) =
                (enclosure.requirements.clone(), SymbolicInterval::default());
            let slice = Slice::choose_interval(&mut requirements, Level::new(0), &line, sample)?;
            self.cells.push(KnownCell { slice, enclosure: enclosure.clone() });
        }
        Ok(())
    }
}

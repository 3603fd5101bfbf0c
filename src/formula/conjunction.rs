//! The truth of plain lists of constraints.

use super::{Constraint, Model};
use crate::budget::Interruptible;

impl Model {
    /// Whether all of `constraints` hold, exactly.
    pub fn satisfies_constraints(&self, constraints: &[Constraint]) -> Interruptible<bool> {
        for Constraint { poly, signs } in constraints {
            if !signs.contains(poly.sign_at(self)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

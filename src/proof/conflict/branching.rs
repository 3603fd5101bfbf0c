//! Spatial branching for quadratic atoms over a box, with products of bounds in each part (Sherali and Adams).
//! Unlike Bernstein's coefficients, these combine several atoms, and so prove claims that are tight at a corner.

use itertools::Itertools;

use super::combination::products;
use super::prover::Prover;
use crate::algebra::{Poly, Rat, SignSet};
use crate::budget::Interruptible;
use crate::formula::Formula;
use crate::proof::steps::{Side, StepId};
use crate::proof::tuning::BRANCHINGS;

impl Prover {
    pub(super) fn by_branching(&mut self, atoms: &[Formula]) -> Interruptible<Option<StepId>> {
        let constraints = self.logic.constraints(atoms);
        if constraints.iter().any(|of| of.poly.total_degree() > 2) {
            return Ok(None);
        }
        let sides = self.bounding_box(atoms)?;
        let is_bounded = |var| sides.iter().any(|side| side.var == var);
        match !sides.is_empty() && constraints.iter().flat_map(|of| of.poly.vars()).all(is_bounded)
        {
            true => self.branch(atoms.to_vec(), sides, 0),
            false => Ok(None),
        }
    }

    /// It halves the sides in turn. What it has settled outlives a stop.
    fn branch(
        &mut self,
        mut atoms: Vec<Formula>,
        sides: Vec<Side>,
        depth: usize,
    ) -> Interruptible<Option<StepId>> {
        atoms.sort_unstable();
        if let Some(&known) = self.refuted.get(&atoms) {
            return Ok(Some(known));
        }
        let step = match products(&self.logic.constraints(&atoms), 2)? {
            Some(summands) => Some(self.cone(&atoms, summands)),
            None if depth < BRANCHINGS * sides.len() => self.halves(&atoms, sides, depth)?,
            None => None,
        };
        self.refuted.extend(step.map(|step| (atoms, step)));
        Ok(step)
    }

    fn halves(
        &mut self,
        atoms: &[Formula],
        sides: Vec<Side>,
        depth: usize,
    ) -> Interruptible<Option<StepId>> {
        let axis = depth % sides.len();
        let middle = (&sides[axis].low + &sides[axis].high) / Rat::from(2);
        let offset = Poly::offset(sides[axis].var, &middle);
        let below = self.logic.formulas.constraint(&offset, SignSet::NEGATIVE);
        let (mut lower, mut upper) = (sides.clone(), sides);
        (lower[axis].high, upper[axis].low) = (middle.clone(), middle);
        let with = |side| atoms.iter().copied().chain([side]).unique().collect();
        let Some(user) = self.branch(with(below), lower, depth + 1)? else { return Ok(None) };
        if !self.steps.has(user, !below) {
            return Ok(Some(user));
        }
        let reason = self.branch(with(!below), upper, depth + 1)?;
        Ok(reason.map(|reason| self.steps.resolve(reason, below, user)))
    }
}

//! Gives a decomposition a conjunction of many variables a few at a time, since its cost grows doubly exponentially.
//!
//! It mends one broken constraint after another, with only the variables near it free and the others at their values.
//! A conflict there is either one of the constraints themselves, and then small, or shows which variables to set free.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Feasibility;
use super::feasibility::select;
use crate::algebra::{Point, Var};
use crate::budget::{Interruptible, spend};
use crate::formula::{Constraint, Model};

pub struct Neighbourhoods<'a> {
    constraints: &'a [Constraint],
    /// The positions of the constraints that hold each variable.
    users: FxHashMap<Var, Vec<usize>>,
    pub point: Model,
    /// Whether it satisfies each constraint. None that it does is broken again.
    holds: Vec<bool>,
}

pub enum Mending {
    Done,
    /// The positions, ascending, of constraints that have no common solution.
    Conflict(Vec<usize>),
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(constraints: &'a [Constraint], point: Model) -> Interruptible<Neighbourhoods<'a>> {
        let (mut users, mut holds) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (position, constraint) in constraints.iter().enumerate() {
            constraint
                .poly
                .vars()
                .into_iter()
                .for_each(|var| users.entry(var).or_default().push(position));
            holds.push(point.satisfies_constraints(std::slice::from_ref(constraint))?);
        }
        Ok(Neighbourhoods { constraints, users, point, holds })
    }

    /// The positions of the constraints that are broken, the simplest first.
    pub fn broken(&self) -> Vec<usize> {
        let size = |&at: &usize| {
            (self.constraints[at].poly.total_degree(), self.constraints[at].poly.terms().len())
        };
        self.holds.iter().positions(|holds| !holds).sorted_by_key(size).collect()
    }

    /// Makes the constraint at `target` hold, if it can. `check` tries the values of its hint first.
    pub fn mend(
        &mut self,
        target: usize,
        mut check: impl FnMut(&[Constraint], &Model) -> Interruptible<Feasibility>,
    ) -> Interruptible<Mending> {
        let (mut free, mut core) = (BTreeSet::new(), vec![target]);
        while !self.holds[target] {
            let suspects = select(self.constraints, &core);
            if let Feasibility::Infeasible(inner) = check(&suspects, &self.point)? {
                return Ok(Mending::Conflict(select(&core, &inner)));
            }
            let count = free.len();
            free.extend(suspects.iter().flat_map(|suspect| suspect.poly.vars()));
            debug_assert!(free.len() > count, "a fixed value was to blame");
            let near = self.near(target, &mut free);
            let fixed =
                |var| self.point.coordinate(var).as_rational().filter(|_| !free.contains(&var));
            let specialized = near.iter().map(|&at| {
                let Constraint { poly, signs } = &self.constraints[at];
                spend(5 * poly.terms().len())?;
                Ok(Constraint { poly: poly.specialize(fixed)?, signs: *signs })
            });
            match check(&specialized.collect::<Interruptible<Vec<_>>>()?, &self.point)? {
                Feasibility::Infeasible(inner) => core = select(&near, &inner),
                Feasibility::Feasible(model) => self.move_to(model)?,
            }
        }
        Ok(Mending::Done)
    }

    /// The constraints with a `free` variable that must hold, ascending. An irrational value cannot be put in, so its
    /// variable becomes free too.
    fn near(&self, target: usize, free: &mut BTreeSet<Var>) -> Vec<usize> {
        let (mut near, mut pending) = (BTreeSet::new(), Vec::from_iter(free.iter().copied()));
        while let Some(var) = pending.pop() {
            for &at in self.users[&var].iter().filter(|&&at| self.holds[at] || at == target) {
                if near.insert(at) {
                    let vars = self.constraints[at].poly.vars().into_iter();
                    pending.extend(vars.filter(|&var| {
                        self.point.coordinate(var).as_rational().is_none() && free.insert(var)
                    }));
                }
            }
        }
        near.into_iter().collect()
    }

    /// After a stop it has changed nothing.
    fn move_to(&mut self, model: Model) -> Interruptible<()> {
        let touched = model.reals().flat_map(|(var, _)| &self.users[&var]).copied();
        let mended = touched.filter(|&at| !self.holds[at]).sorted_unstable().dedup().collect_vec();
        let mut point = self.point.clone();
        point.extend(model);
        let holds =
            mended.iter().map(|&at| point.satisfies_constraints(&self.constraints[at..=at]));
        let holds: Vec<bool> = holds.try_collect()?;
        mended.into_iter().zip(holds).for_each(|(at, holds)| self.holds[at] = holds);
        self.point = point;
        Ok(())
    }
}

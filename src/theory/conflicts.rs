//! Remembers sets of constraints that have no common solution.

use rustc_hash::FxHashMap;

use super::tuning::{CONFLICT_CAPACITY, CONFLICT_SHELF};
use crate::budget::charge;
use crate::formula::Constraint;

#[derive(Debug, Default)]
pub struct KnownConflicts {
    /// Each conflict is filed under one of its members.
    shelves: FxHashMap<Constraint, Vec<Vec<Constraint>>>,
    size: usize,
}

impl KnownConflicts {
    pub fn insert(&mut self, conflict: Vec<Constraint>) {
        if self.size > CONFLICT_CAPACITY {
            *self = KnownConflicts::default();
        }
        let load = |member: &&Constraint| self.shelves.get(*member).map_or(0, Vec::len);
        let Some(key) = conflict.iter().rev().min_by_key(load).cloned() else { return };
        self.size += conflict.len();
        let shelf = self.shelves.entry(key).or_default();
        if shelf.len() == CONFLICT_SHELF {
            shelf.remove(0);
        }
        shelf.push(conflict);
    }

    /// The positions, ascending, of a known conflict among `constraints`.
    pub fn find(&self, constraints: &[Constraint]) -> Option<Vec<usize>> {
        charge(15 * constraints.len());
        let shelves = constraints.iter().filter_map(|member| self.shelves.get(member));
        let mut candidates = shelves.flatten().peekable();
        candidates.peek()?;
        let positions: FxHashMap<&Constraint, usize> = constraints.iter().zip(0..).collect();
        let mut found: Vec<usize> = candidates.find_map(|conflict| {
            charge(20);
            conflict.iter().map(|member| positions.get(member).copied()).collect()
        })?;
        found.sort_unstable();
        Some(found)
    }
}

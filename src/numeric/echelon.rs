//! Gaussian elimination in floats, which proposes independent equations and an unknown to solve each for.

use super::circuit::Axis;
use crate::budget::{Interruptible, spend};

/// Rows with their pivots. Each is zero at the pivots of those before it.
#[derive(Default)]
pub struct Echelon(Vec<(Axis, Vec<f64>)>);

impl Echelon {
    /// Adds a row unless elimination leaves at most the share `least` of its largest `free` entry. Its pivot is the
    /// entry that is then largest by `weight`.
    pub fn insert(
        &mut self,
        mut row: Vec<f64>,
        free: impl Iterator<Item = Axis> + Clone,
        least: f64,
        weight: impl Fn(Axis) -> f64,
    ) -> Interruptible<Option<Axis>> {
        let least = least * free.clone().map(|axis| row[axis].abs()).fold(0.0, f64::max);
        for (axis, earlier) in &self.0 {
            let share = row[*axis] / earlier[*axis];
            if share != 0.0 {
                spend(1 + row.len() / 8)?;
                row.iter_mut().zip(earlier).for_each(|(own, other)| *own -= share * other);
                row[*axis] = 0.0;
            }
        }
        let worth = |axis: Axis| row[axis].abs() * weight(axis);
        let large = free.filter(|&axis| row[axis].abs() > least);
        let pivot = large.max_by(|&a, &b| worth(a).total_cmp(&worth(b)));
        self.0.extend(pivot.map(|axis| (axis, row)));
        Ok(pivot)
    }
}

//! Splits a problem into cases that can be solved apart.

mod boxes;
mod cubes;
mod tuning;

use std::collections::VecDeque;

use itertools::Itertools;

use boxes::boxes;
use cubes::{cubes, occurrences};

use crate::budget::Interruptible;
use crate::cad::decompose::regions;
use crate::formula::{Binder, Constraint, Formula, Formulas, Variables};
use tuning::{CELL_ATOMS, CELL_VARIABLES, CELL_WORK};

/// At most `count` conditions on the `visible` variables, of which exactly one holds at each point.
pub fn partition(
    formulas: &mut Formulas,
    formula: Formula,
    visible: &Variables,
    count: usize,
) -> Interruptible<Vec<Formula>> {
    if let Some(boxes) = boxes(formulas, formula, visible, count)? {
        return Ok(boxes);
    }
    let free = formulas.free_variables(&[formula]);
    if !free.bools.is_empty()
        || free.reals.len() > CELL_VARIABLES
        || occurrences(formulas, formula, visible).len() > CELL_ATOMS
    {
        return cubes(formulas, formula, visible, count);
    }
    let hidden = Binder { reals: Vec::from_iter(&free.reals - &visible.reals), bools: Vec::new() };
    let closed = formulas.exists(hidden, formula);
    let cells = regions(formulas, closed, count, CELL_WORK.saturating_mul(count as u64))?;
    if cells.len() == count {
        return Ok(cells);
    }
    let cubes = cubes(formulas, formula, visible, count)?;
    Ok(if cells.len() > cubes.len() { cells } else { cubes })
}

/// The same from `splits`, of which each halves all regions that those before it have made.
pub fn by_splits(
    formulas: &mut Formulas,
    splits: &[Constraint],
    visible: &Variables,
    count: usize,
) -> Vec<Formula> {
    let is_visible =
        |split: &&Constraint| split.poly.vars().iter().all(|var| visible.reals.contains(var));
    let mut regions = VecDeque::from([Formula::TRUE]);
    for split in splits.iter().filter(is_visible).take(count.next_power_of_two().ilog2() as usize) {
        let below = formulas.constraint(&split.poly, split.signs);
        let whole = Vec::from_iter(regions.drain(..regions.len().min(count - regions.len())));
        let halves = whole.into_iter().cartesian_product([below, !below]);
        regions.extend(halves.map(|(region, side)| formulas.and([region, side])));
    }
    regions.into()
}

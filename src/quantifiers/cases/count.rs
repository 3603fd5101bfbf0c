//! Counts the solutions of a formula.

use std::fmt;

use itertools::Itertools;

use super::bounds::Ends;
use super::nested::Branch;
use super::parametric::{Cases, Parametric};
use crate::algebra::{SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::Formula;

/// How many solutions there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    /// So many, which may be none.
    Finite(usize),
    /// They fill a curve at least.
    Infinite,
}

/// The number, or `oo`.
impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Count::Finite(number) => number.fmt(out),
            Count::Infinite => out.write_str("oo"),
        }
    }
}

impl Count {
    /// For a branch whose ends are apart. Each of its pieces then has a point over each point of those below.
    fn of(branch: &Branch) -> Count {
        let is_point = |piece: &Vec<_>| matches!(piece[..], [(_, SignSet::ZERO)]);
        match branch.iter().flatten().all(is_point) {
            true => Count::Finite(branch.iter().map(Vec::len).product()),
            false => Count::Infinite,
        }
    }

    fn plus(self, other: Count) -> Count {
        match (self, other) {
            (Count::Finite(a), Count::Finite(b)) => Count::Finite(a + b),
            _ => Count::Infinite,
        }
    }
}

impl Parametric<'_> {
    /// The cases ascend by their counts, and cover all parameters.
    pub fn count(&mut self, unknowns: &[Var], formula: Formula) -> Interruptible<Cases<Count>> {
        let branches = self.branches(unknowns, formula, Ends::Apart)?;
        let counts = branches.iter().map(|(condition, own)| (*condition, Count::of(own)));
        let mut counts = counts.collect_vec();
        counts.push((Formula::TRUE, Count::Finite(0)));
        let sums = self.overlay(&counts)?.into_iter().map(|(condition, present)| {
            (condition, present.into_iter().fold(Count::Finite(0), Count::plus))
        });
        let cases = self.merged(sums.sorted_by_key(|case| case.1).collect()).into_iter();
        cases.map(|(condition, count)| Ok((self.short(condition)?, count))).collect()
    }
}

//! Counts the solutions of a formula.

use itertools::Itertools;

use super::bounds::{Branch, Ends};
use super::parametric::{Cases, Parametric};
use crate::algebra::{SignSet, Var};
use crate::budget::Interruptible;
use crate::formula::Formula;
use crate::quantifiers::systems::{Census, Count};

impl Parametric<'_> {
    /// The cases ascend by their counts, and cover all parameters.
    pub fn count(&mut self, unknowns: &[Var], formula: Formula) -> Interruptible<Cases<Count>> {
        let question = self.as_system(unknowns, formula)?;
        let census = question.map(|of| Census::of_all_counts(of, self.strategy));
        let by_branches = |own: &mut Self| own.count_by_branches(unknowns, formula);
        let cases = self.in_turns(census, by_branches, Self::count_by_census)?.into_iter();
        cases.map(|(condition, count)| Ok((self.short(condition)?, count))).collect()
    }

    pub(super) fn count_by_branches(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
    ) -> Interruptible<Cases<Count>> {
        let branches = self.branches(unknowns, formula, Ends::Apart)?;
        let counts = branches.iter().map(|(condition, own)| (*condition, count_of(own)));
        let mut counts = counts.collect_vec();
        counts.push((Formula::TRUE, Count::Finite(0)));
        let sums = self.overlay(&counts)?.into_iter().map(|(condition, present)| {
            (condition, present.into_iter().fold(Count::Finite(0), Count::plus))
        });
        Ok(self.merged(sums.sorted_by_key(|case| case.1).collect()))
    }
}

/// For a branch whose ends are apart. Each of its pieces then has a point over each point of those below.
fn count_of(branch: &Branch) -> Count {
    let is_point = |piece: &Vec<_>| matches!(piece[..], [(_, SignSet::ZERO)]);
    match branch.iter().flatten().all(is_point) {
        true => Count::Finite(branch.iter().map(Vec::len).product()),
        false => Count::Infinite,
    }
}

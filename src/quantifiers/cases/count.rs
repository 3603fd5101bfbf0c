//! Counts the solutions of a formula.

use std::fmt;
use std::iter::successors;

use itertools::Itertools;

use super::bounds::Ends;
use super::nested::Branch;
use super::parametric::{Cases, Parametric};
use crate::algebra::{SignSet, Var};
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::formula::Formula;
use crate::quantifiers::systems::{Census, Question};
use crate::quantifiers::tuning::{COUNT_CHECK_WORK, COUNT_TURN_GROWTH, COUNT_WORK};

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
        let question = Question::new(self.formulas, unknowns, formula, self.context)?;
        let is_fit =
            |of: &Question| of.least == 1 && of.systems[0].unknowns.len() == unknowns.len();
        if let Some(mut census) = question.filter(is_fit).map(Census::of_all_counts) {
            for work in successors(Some(COUNT_WORK), |work| work.checked_mul(COUNT_TURN_GROWTH)) {
                if let Some(cases) =
                    with_work_limit(work, || self.count_by_branches(unknowns, formula))?
                {
                    return Ok(cases);
                }
                match with_work_limit(work, || self.reached(&mut census)) {
                    Ok(None) => {}
                    Ok(Some(reached)) => return self.count_by_differences(&reached),
                    Err(Stop::Exhausted) => break,
                    Err(stop) => return Err(stop),
                }
            }
        }
        self.count_by_branches(unknowns, formula)
    }

    /// For each count, ascending, when there are at least so many solutions.
    fn reached(&mut self, census: &mut Census) -> Interruptible<Vec<(Formula, Count)>> {
        let finite =
            (1..=census.bound(self.formulas, self.strategy)?).map(|n| (n, Count::Finite(n)));
        let mut reached = vec![(Formula::TRUE, Count::Finite(0))];
        for (least, count) in finite.chain([(usize::MAX, Count::Infinite)]) {
            reached.push((census.at_least(self.formulas, least, None, self.strategy)?, count));
        }
        Ok(reached)
    }

    fn count_by_differences(
        &mut self,
        reached: &[(Formula, Count)],
    ) -> Interruptible<Cases<Count>> {
        let exceeded = reached.iter().skip(1).map(|next| next.0).chain([Formula::FALSE]);
        let mut cases = Cases::new();
        for (&(reached, count), exceeded) in reached.iter().zip(exceeded) {
            let condition = self.formulas.and([reached, !exceeded]);
            let check = || self.model(&[self.context, condition]);
            if with_work_limit(COUNT_CHECK_WORK, check)?.is_none_or(|model| model.is_some()) {
                cases.push((self.short(condition)?, count));
            }
        }
        Ok(cases)
    }

    fn count_by_branches(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
    ) -> Interruptible<Cases<Count>> {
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

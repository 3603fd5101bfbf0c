//! Counts and solves systems of equations by their discriminant variety, where solved forms take too long.

use std::iter::successors;

use itertools::Itertools;

use super::bounds::Branch;
use super::parametric::{Cases, Parametric};
use super::root::{Root, as_seen_at};
use crate::algebra::{Poly, SignSet, Var};
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::formula::Formula;
use crate::quantifiers::systems::{Census, Count, Listing, Question};
use crate::quantifiers::tuning::{CASE_CHECK_WORK, CENSUS_TURN_GROWTH, CENSUS_WORK};

impl Parametric<'_> {
    /// `formula` as a system of equations in all the `unknowns`, if it is one.
    pub(super) fn as_system(
        &mut self,
        unknowns: &[Var],
        formula: Formula,
    ) -> Interruptible<Option<Question>> {
        let question = Question::new(self.formulas, unknowns, formula, self.context)?;
        Ok(question.filter(|of| of.least == 1 && of.systems[0].unknowns.len() == unknowns.len()))
    }

    /// The answer of whichever way finishes first. That by branches begins, as its cases are shorter.
    pub(super) fn in_turns<T>(
        &mut self,
        census: Option<Census>,
        by_branches: impl Fn(&mut Self) -> Interruptible<Cases<T>>,
        by_census: impl Fn(&mut Self, &mut Census) -> Interruptible<Cases<T>>,
    ) -> Interruptible<Cases<T>> {
        let Some(mut census) = census else { return by_branches(self) };
        for work in successors(Some(CENSUS_WORK), |work| work.checked_mul(CENSUS_TURN_GROWTH)) {
            if let Some(cases) = with_work_limit(work, || by_branches(self))? {
                return Ok(cases);
            }
            match with_work_limit(work, || by_census(self, &mut census)) {
                Ok(None) => {}
                Ok(Some(cases)) => return self.possible(cases),
                Err(Stop::Exhausted) => break,
                Err(stop) => return Err(stop),
            }
        }
        by_branches(self)
    }

    /// The cases ascend by their counts.
    pub(super) fn count_by_census(&mut self, census: &mut Census) -> Interruptible<Cases<Count>> {
        let counts = (0..=census.bound(self.formulas)?).map(Count::Finite).chain([Count::Infinite]);
        let counts = counts.collect_vec();
        let mut reached = vec![Formula::TRUE];
        for &count in &counts[1..] {
            reached.push(census.at_least(self.formulas, count, None)?);
        }
        let steps = reached.into_iter().chain([Formula::FALSE]).tuple_windows();
        let conditions = steps.map(|(reached, exceeded)| self.formulas.and([reached, !exceeded]));
        Ok(conditions.zip(counts).collect())
    }

    pub(super) fn solve_by_census(
        &mut self,
        unknowns: &[Var],
        census: &mut Census,
    ) -> Interruptible<Cases<Vec<Branch>>> {
        let mut cases = Cases::new();
        for Listing { condition, sample, solutions } in census.solutions(self.formulas)? {
            let level = |((poly, index), &var): (&(Poly, usize), &Var)| {
                let root = Root::new(as_seen_at(poly, var, &sample)?, *index, var);
                Ok(vec![vec![(root, SignSet::ZERO)]])
            };
            let branches = solutions.iter().map(|of| of.iter().zip(unknowns).map(level).collect());
            cases.push((condition, branches.collect::<Interruptible<Vec<Branch>>>()?));
        }
        Ok(self.merged(cases))
    }

    /// Without the cases that a short search refutes.
    fn possible<T>(&mut self, cases: Cases<T>) -> Interruptible<Cases<T>> {
        let mut possible = Cases::new();
        for (condition, answer) in cases {
            let check = || self.model(&[self.context, condition]);
            if with_work_limit(CASE_CHECK_WORK, check)?.is_none_or(|model| model.is_some()) {
                possible.push((condition, answer));
            }
        }
        Ok(possible)
    }
}

//! How many real solutions a system of equations has, by cases on its parameters.
//!
//! The system is split into pieces with one unknown. Their count is read off at samples between the components of
//! the discriminant variety, or else stated by Tarski queries, which hold on that variety too.

mod ceiling;
mod coordinates;
mod count;
mod parity;
mod pieces;
mod pivots;
mod queries;
mod question;
mod regions;
mod system;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub use self::coordinates::Listing;
pub use self::count::Count;
use self::pieces::{Piece, Solutions, Splitter};
use self::queries::Queries;
pub use self::question::Question;
use self::regions::{Extent, Regions};
use self::system::System;
use crate::algebra::{Poly, Var};
use crate::budget::{Interruptible, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Formula, Formulas};
use crate::quantifiers::tuning::{REGION_PARAMETERS, REGIONS_WORK};
use crate::rewrite::Factors;
use crate::schedule::Strategy;

/// Counts the solutions of the systems of a question. It can go on after a stop, and gives up with `Stop::Exhausted`.
pub struct Census {
    question: Question,
    /// Counts up to this one are told apart.
    most: Count,
    strategy: Strategy,
    factors: Factors,
    /// What no count exceeds, once that has been sought.
    ceiling: Option<Count>,
    pieces: Option<Vec<Piece>>,
    regions: Samples,
    queries: Option<Queries>,
}

enum Samples {
    Untried,
    Found(Regions),
    TooDear,
}

impl Census {
    /// For the count that the question asks about.
    pub fn new(question: Question, strategy: Strategy) -> Census {
        Census {
            most: Count::Finite(question.least),
            strategy,
            factors: Factors::default(),
            // A ceiling below 1 is rare.
            ceiling: (question.least == 1).then_some(Count::Infinite),
            pieces: None,
            regions: Samples::Untried,
            queries: None,
            question,
        }
    }

    pub fn of_all_counts(question: Question, strategy: Strategy) -> Census {
        Census { most: Count::Infinite, ceiling: None, ..Census::new(question, strategy) }
    }

    /// For the [`Census::solutions`] themselves, if there is only one parameter.
    pub fn of_solutions(
        formulas: &mut Formulas,
        mut question: Question,
        unknowns: &[Var],
        strategy: Strategy,
    ) -> Option<Census> {
        let [_] = question.parameters[..] else { return None };
        question.systems.iter_mut().for_each(|system| system.follow(formulas, unknowns));
        Some(Census::of_all_counts(question, strategy))
    }

    /// The solutions over each cell of the line that has some.
    pub fn solutions(&mut self, formulas: &mut Formulas) -> Interruptible<Vec<Listing>> {
        let pieces = self.pieces(formulas)?;
        coordinates::list(formulas, &pieces, &self.question)
    }

    /// No finite count is greater.
    pub fn bound(&mut self, formulas: &mut Formulas) -> Interruptible<usize> {
        if let Count::Finite(ceiling) = self.ceiling(formulas)? {
            return Ok(ceiling);
        }
        let bound = |piece: &Piece| match &piece.solutions {
            Solutions::Roots(roots) => roots.poly.degree(roots.var) as usize,
            Solutions::One => 1,
            Solutions::Infinite => 0,
        };
        Ok(self.pieces(formulas)?.iter().map(bound).sum())
    }

    /// A plain formula for having at least so many solutions. With a place for `exceptions`, it may be wrong on the
    /// zeros of the polynomials that it puts there.
    pub fn at_least(
        &mut self,
        formulas: &mut Formulas,
        least: Count,
        exceptions: Option<&mut BTreeSet<Poly>>,
    ) -> Interruptible<Formula> {
        debug_assert!(Count::Finite(0) < least && least <= self.most, "the count is told apart");
        if least > self.ceiling(formulas)? {
            return Ok(Formula::FALSE);
        }
        let pieces = self.pieces(formulas)?;
        let mut found = self.by_regions(formulas, &pieces, least, exceptions)?;
        let (parameters, strategy) = (&self.question.parameters, self.strategy);
        let splitter = &mut Splitter { formulas, factors: &mut self.factors, strategy };
        // Queries that are under way show that parity has failed in an earlier turn.
        if found.is_none()
            && least == Count::Finite(1)
            && parameters.len() <= REGION_PARAMETERS
            && self.queries.is_none()
        {
            let prove = || parity::solvable_part(splitter, &pieces, parameters);
            found = with_work_limit(REGIONS_WORK, prove)?.flatten();
        }
        let found = match found {
            Some(found) => found,
            None => {
                let queries = self.queries.get_or_insert_with(|| Queries::new(&pieces));
                queries.at_least(splitter, least)?
            }
        };
        Ok(formulas.and([self.question.outside, found]))
    }

    fn ceiling(&mut self, formulas: &mut Formulas) -> Interruptible<Count> {
        if let Some(ceiling) = self.ceiling {
            return Ok(ceiling);
        }
        let splitter =
            &mut Splitter { formulas, factors: &mut self.factors, strategy: self.strategy };
        let found = ceiling::greatest_regular_count(splitter, &self.question)?;
        Ok(*self.ceiling.insert(found.unwrap_or(Count::Infinite)))
    }

    fn pieces(&mut self, formulas: &mut Formulas) -> Interruptible<Vec<Piece>> {
        if let Some(pieces) = &self.pieces {
            return Ok(pieces.clone());
        }
        let mut splitter =
            Splitter { formulas, factors: &mut self.factors, strategy: self.strategy };
        let systems = self.question.systems.iter().map(System::with_forced_signs);
        let mut parts = splitter.split(systems.collect::<Interruptible<_>>()?)?;
        for system in &parts.left {
            parts.pieces.extend(splitter.by_decomposition(system, self.most)?);
        }
        Ok(self.pieces.insert(parts.pieces).clone())
    }

    /// `None` if samples cannot be exact, or take too long.
    fn by_regions(
        &mut self,
        formulas: &mut Formulas,
        pieces: &[Piece],
        least: Count,
        exceptions: Option<&mut BTreeSet<Poly>>,
    ) -> Interruptible<Option<Formula>> {
        let parameters = &self.question.parameters;
        let (extent, work) = match parameters.len() {
            1 => (Extent::Line, u64::MAX),
            ..=REGION_PARAMETERS if exceptions.is_some() => (Extent::Generic, REGIONS_WORK),
            _ => return Ok(None),
        };
        if let Samples::Untried = self.regions {
            let find = || Regions::new(formulas, pieces, Vec::new(), parameters, extent);
            self.regions = with_work_limit(work, find)?.map_or(Samples::TooDear, Samples::Found);
        }
        let Samples::Found(regions) = &self.regions else { return Ok(None) };
        let cells = regions.at_least(formulas, least);
        let task = Task::new(formulas, cells, Formula::TRUE)?;
        let mut task = if extent == Extent::Generic { task.generic() } else { task };
        let describe = || task.eliminate(formulas, QeForm::Plain, self.strategy);
        let found = with_work_limit(work, describe)?;
        match (found, exceptions) {
            (None, _) => self.regions = Samples::TooDear,
            (Some(found), Some(exceptions)) if extent == Extent::Generic => {
                let own =
                    task.exceptions(formulas).into_iter().chain(formulas.atom_polys(&[found]));
                exceptions.extend(own.chain(regions.polys.iter().cloned()));
            }
            _ => {}
        }
        Ok(found)
    }
}

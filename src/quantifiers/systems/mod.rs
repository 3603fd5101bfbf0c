//! For which parameters a system of equations has at least so many real solutions.
//!
//! The system is split into pieces with one unknown. Their count is read off at samples between the components of
//! the discriminant variety, or else stated by Tarski queries, which hold on that variety too.

mod pieces;
mod pivots;
mod queries;
mod question;
mod regions;
mod system;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::pieces::{Parts, Piece, Solutions, Splitter};
use self::pivots::Reduction;
use self::queries::Queries;
pub use self::question::Question;
use self::regions::{Extent, Regions};
use self::system::System;
use crate::algebra::{Poly, SignSet};
use crate::budget::{Interruptible, Stop, with_work_limit};
use crate::cad::decompose::{QeForm, Task};
use crate::formula::{Binder, Formula, Formulas};
use crate::quantifiers::tuning::{REGION_PARAMETERS, REGIONS_WORK};
use crate::rewrite::Factors;
use crate::schedule::Strategy;

/// Counts the solutions of the systems of a question. It can go on after a stop, and gives up with [`Stop::Exhausted`].
pub struct Census {
    question: Question,
    /// Counts up to this one are told apart.
    most: usize,
    factors: Factors,
    /// What no count exceeds, once that has been sought; `usize::MAX` if nothing is known.
    ceiling: Option<usize>,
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
    pub fn new(question: Question) -> Census {
        let (most, factors) = (question.least, Factors::default());
        // Most systems do have one solution.
        let ceiling = (most == 1).then_some(usize::MAX);
        Census {
            question,
            most,
            factors,
            ceiling,
            pieces: None,
            regions: Samples::Untried,
            queries: None,
        }
    }

    /// For all counts.
    pub fn of_all_counts(question: Question) -> Census {
        Census { most: usize::MAX, ceiling: None, ..Census::new(question) }
    }

    /// No finite count is greater.
    pub fn bound(&mut self, formulas: &mut Formulas, strategy: Strategy) -> Interruptible<usize> {
        let bound = |piece: &Piece| match &piece.solutions {
            Solutions::Roots(roots) => roots.poly.degree(roots.var) as usize,
            Solutions::One | Solutions::Infinite => 1,
        };
        let degrees = self.pieces(formulas, strategy)?.iter().map(bound).sum();
        Ok(self.ceiling(formulas, strategy)?.min(degrees))
    }

    /// A plain formula for having at least so many solutions, where `usize::MAX` stands for infinitely many. With a
    /// place for `exceptions`, it may be wrong on the zeros of the polynomials that it puts there.
    pub fn at_least(
        &mut self,
        formulas: &mut Formulas,
        least: usize,
        exceptions: Option<&mut BTreeSet<Poly>>,
        strategy: Strategy,
    ) -> Interruptible<Formula> {
        debug_assert!(
            least == self.most || self.most == usize::MAX,
            "the count is one that is told apart"
        );
        if least > self.ceiling(formulas, strategy)? {
            return Ok(Formula::FALSE);
        }
        let pieces = self.pieces(formulas, strategy)?;
        let mut found = self.by_regions(formulas, &pieces, least, exceptions, strategy)?;
        if found.is_none()
            && least == 1
            && self.question.parameters.len() <= REGION_PARAMETERS
            && self.queries.is_none()
        {
            found = with_work_limit(REGIONS_WORK, || self.by_parity(formulas, &pieces, strategy))?
                .flatten();
        }
        let found = match found {
            Some(found) => found,
            None => {
                let queries = self.queries.get_or_insert_with(|| Queries::new(&pieces));
                queries.complete(&mut Splitter {
                    formulas,
                    factors: &mut self.factors,
                    strategy,
                })?;
                queries.at_least(formulas, least)?
            }
        };
        Ok(formulas.and([self.question.outside, found]))
    }

    fn ceiling(&mut self, formulas: &mut Formulas, strategy: Strategy) -> Interruptible<usize> {
        let ceiling = match self.ceiling {
            Some(ceiling) => ceiling,
            None => self.greatest_regular_count(formulas, strategy)?.unwrap_or(usize::MAX),
        };
        Ok(*self.ceiling.insert(ceiling))
    }

    /// Simple solutions outlast a small change of the parameters. So if there are no others, the greatest count is
    /// reached on an open set, and at a sample.
    fn greatest_regular_count(
        &mut self,
        formulas: &mut Formulas,
        strategy: Strategy,
    ) -> Interruptible<Option<usize>> {
        let Question { systems, parameters, .. } = &self.question;
        let [system] = &systems[..] else { return Ok(None) };
        let Some(system) = system.clone().normal(&mut self.factors)? else { return Ok(Some(0)) };
        let Reduction { main, degenerate, whole } = pivots::reduce(&system, &mut self.factors)?;
        let mut splitter = Splitter { formulas, factors: &mut self.factors, strategy };
        log::debug!("reduced {}", crate::budget::work_done());
        if !splitter.is_regular(&whole, parameters)? {
            return Ok(None);
        }
        log::debug!("regular {}", crate::budget::work_done());
        let parts = splitter.split_densely(degenerate.into_iter().chain(main).collect())?;
        if !parts.left.is_empty() {
            return Ok(None);
        }
        log::debug!("dense {}", crate::budget::work_done());
        let find = || Regions::new(formulas, &parts.pieces, parameters, Extent::Proper);
        Ok(with_work_limit(REGIONS_WORK, find)?.map(|regions| regions.greatest_count()))
    }

    /// The union of the guards, if there is a solution wherever one holds. Where no solution escapes, they come and go
    /// in pairs, so an odd number leaves one. On the rest the thin pieces must have it.
    fn by_parity(
        &mut self,
        formulas: &mut Formulas,
        pieces: &[Piece],
        strategy: Strategy,
    ) -> Interruptible<Option<Formula>> {
        let guarded = formulas.or(pieces.iter().map(|piece| piece.guard));
        let (thin, broad): (Vec<_>, Vec<_>) =
            pieces.iter().cloned().partition(|piece| piece.is_thin);
        let open = formulas.or(broad.iter().map(|piece| piece.guard));
        let regions = Regions::new(formulas, &broad, &self.question.parameters, Extent::Proper)?;
        if !regions.are_odd_in(formulas, open, &broad)? {
            return Ok(None);
        }
        let zeros =
            regions.variety.iter().map(|of| formulas.constraint(of, SignSet::ZERO)).collect_vec();
        let rest = formulas.or(zeros.into_iter().chain([!open]));
        let mut splitter = Splitter { formulas, factors: &mut self.factors, strategy };
        let mut queries = Queries::new(&thin);
        queries.complete(&mut splitter)?;
        let is_solved = queries.at_least(splitter.formulas, 1)?;
        Ok(splitter.refutes(&[guarded, rest, !is_solved], REGIONS_WORK)?.then_some(guarded))
    }

    fn pieces(&mut self, formulas: &mut Formulas, strategy: Strategy) -> Interruptible<Vec<Piece>> {
        if let Some(pieces) = &self.pieces {
            return Ok(pieces.clone());
        }
        let mut splitter = Splitter { formulas, factors: &mut self.factors, strategy };
        let Parts { mut pieces, left } = splitter.split(self.question.systems.clone())?;
        for system in &left {
            pieces.extend(self.by_decomposition(formulas, system, strategy)?);
        }
        Ok(self.pieces.insert(pieces).clone())
    }

    /// Pieces for a system that has kept too many unknowns: one for each number of its copies that can all differ.
    fn by_decomposition(
        &self,
        formulas: &mut Formulas,
        system: &System,
        strategy: Strategy,
    ) -> Interruptible<Vec<Piece>> {
        let is_open = !system.equations.iter().any(|of| system.has_unknown(of));
        // Other methods are better at the main part, and nothing here tells a curve from many points.
        if !is_open && (!system.is_thin() || self.most == usize::MAX) {
            return Err(Stop::Exhausted);
        }
        let (solutions, most) =
            if is_open { (Solutions::Infinite, 1) } else { (Solutions::One, self.most) };
        let (body, mut reals, mut parts, mut pieces) =
            (system.formula(formulas), Vec::new(), Vec::new(), Vec::new());
        for _ in 0..most {
            let copy = system.unknowns.iter().map(|_| formulas.fresh_real()).collect_vec();
            let names = system.unknowns.iter().copied().zip(copy.iter().copied()).collect();
            parts.push(formulas.rename(body, &names, &FxHashMap::default())?);
            for earlier in reals.chunks(copy.len()) {
                let gaps = earlier.iter().zip(&copy).map(|(&a, &b)| &Poly::var(a) - &Poly::var(b));
                let differences =
                    gaps.map(|gap| formulas.constraint(&gap, SignSet::NONZERO)).collect_vec();
                parts.push(formulas.or(differences));
            }
            reals.extend(copy);
            let all = formulas.and(parts.iter().copied());
            let block = formulas.exists(Binder { reals: reals.clone(), bools: Vec::new() }, all);
            let guard = Task::new(formulas, block, Formula::TRUE)?.eliminate(
                formulas,
                QeForm::Plain,
                strategy,
            )?;
            pieces.push(Piece { guard, is_thin: system.is_thin(), solutions: solutions.clone() });
        }
        Ok(pieces)
    }

    /// `None` if samples cannot be exact, or take too long.
    fn by_regions(
        &mut self,
        formulas: &mut Formulas,
        pieces: &[Piece],
        least: usize,
        exceptions: Option<&mut BTreeSet<Poly>>,
        strategy: Strategy,
    ) -> Interruptible<Option<Formula>> {
        let parameters = &self.question.parameters;
        let (extent, work) = match parameters.len() {
            1 => (Extent::Line, u64::MAX),
            ..=REGION_PARAMETERS if exceptions.is_some() => (Extent::Generic, REGIONS_WORK),
            _ => return Ok(None),
        };
        if let Samples::Untried = self.regions {
            let found =
                with_work_limit(work, || Regions::new(formulas, pieces, parameters, extent))?;
            self.regions = found.map_or(Samples::TooDear, Samples::Found);
        }
        let Samples::Found(regions) = &self.regions else { return Ok(None) };
        let cells = regions.at_least(formulas, least);
        let task = Task::new(formulas, cells, Formula::TRUE)?;
        let mut task = if extent == Extent::Generic { task.generic() } else { task };
        let found = with_work_limit(work, || task.eliminate(formulas, QeForm::Plain, strategy))?;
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

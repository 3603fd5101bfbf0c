//! A short formula without indexed roots for a cell tree.
//!
//! It is learnt from the signs of projection factors at labelled points, and checked against the
//! tree by an engine. Each counterexample is one more point.

mod cover;
mod decision_list;
mod difference;
mod examiner;
mod separate;
mod table;

use cover::Shape;
use difference::Quota;
use examiner::{Exam, Examiner, examiners};
use itertools::Itertools;
use table::SignTable;

use super::Decomposed;
use crate::budget::Interruptible;
use crate::cad::cell::{Implicants, LabelledPoint, Matrix, PointCache, Projections, Sample};
use crate::cad::tuning::{
    LEAST_COUNTEREXAMPLES, MOST_COLUMNS, POINTS_PER_COUNTEREXAMPLE, SEARCH_SURPLUS, SHARED_POINTS,
};
use crate::formula::{Formula, Formulas};
use crate::schedule::share_out;

/// What has been learnt about one tree. It is kept when the work is stopped.
pub(super) struct Lessons {
    table: SignTable,
    examiners: Vec<Examiner>,
    /// For each examiner but the first, which has that of the decomposition.
    caches: Vec<PointCache>,
}

/// A formula that agrees with the tree wherever the context holds.
pub(super) fn describe(
    formulas: &mut Formulas,
    decomposed: &Decomposed,
    lessons: &mut Option<Lessons>,
    (projections, cache): (&Projections, &mut PointCache),
    threads: usize,
) -> Interruptible<Formula> {
    let Decomposed { tree, instance, .. } = decomposed;
    let lessons = match lessons {
        Some(lessons) => lessons,
        none => {
            let examiners =
                examiners(formulas, decomposed, &mut Sample::new(projections, cache), threads)?;
            let input = instance.knowledge.implicants.matrix.factors();
            let input = input.filter(|factor| factor.level < instance.prefix.parameter_end);
            let caches = examiners[1..].iter().map(|_| PointCache::default()).collect();
            none.insert(Lessons {
                table: SignTable::new(tree.cut_factors().chain(input)),
                examiners,
                caches,
            })
        }
    };
    loop {
        let threads = if lessons.table.point_count() < SHARED_POINTS { 1 } else { threads };
        let shape = cover::learn(&lessons.table, projections, threads)?;
        if let Some(formula) =
            lessons.examine(formulas, &shape, decomposed, (projections, cache), threads)?
        {
            return Ok(formula);
        }
    }
}

impl Lessons {
    /// After [`describe`]: such a formula with fewer than `atoms`, if a longer search over more polynomials finds one.
    pub(super) fn shorter(
        &mut self,
        formulas: &mut Formulas,
        decomposed: &Decomposed,
        (projections, cache): (&Projections, &mut PointCache),
        atoms: usize,
        threads: usize,
    ) -> Interruptible<Option<Formula>> {
        let sample = &mut Sample::new(projections, cache);
        for factor in decomposed.tree.cut_factors().sorted().dedup() {
            for relative in separate::light_relatives(factor, sample)? {
                if self.table.factors.len() < MOST_COLUMNS
                    && !self.table.factors.contains(&relative)
                {
                    self.table.add_factor(relative, sample)?;
                }
            }
        }
        while let Some(shape) = decision_list::shorter(&self.table, projections, atoms, threads)? {
            if let Some(formula) =
                self.examine(formulas, &shape, decomposed, (projections, cache), 1)?
            {
                return Ok(Some(formula));
            }
        }
        Ok(None)
    }

    /// The formula for `shape` if it is right. Otherwise the table gets points at which it is wrong.
    fn examine(
        &mut self,
        formulas: &mut Formulas,
        shape: &Shape,
        decomposed: &Decomposed,
        (projections, cache): (&Projections, &mut PointCache),
        threads: usize,
    ) -> Interruptible<Option<Formula>> {
        let (order, points) = (&decomposed.instance.order, self.table.point_count());
        let formula = shape.to_formula(formulas, &self.table, order, projections);
        let candidate = Implicants::new(Matrix::new(formulas, &[formula], order, projections)?);
        let (exam, wanted) = (
            &Exam { decomposed, projections, candidate },
            LEAST_COUNTEREXAMPLES + points / POINTS_PER_COUNTEREXAMPLE,
        );
        let quota = &Quota::new(wanted);
        let mut wrong =
            self.ask_all(threads, cache, |one, cache| one.try_pool(exam, quota, cache))?;
        if wrong.is_empty() {
            log::debug!("checking a formula learnt from {points} points");
            let quota = &Quota::new(SEARCH_SURPLUS * wanted);
            wrong =
                self.ask_all(threads, cache, |one, cache| one.search(exam, quota, wanted, cache))?;
        }
        if wrong.is_empty() {
            return Ok(Some(formula));
        }
        let mut sample = Sample::new(projections, cache);
        for point in wrong {
            if let Some([a, b]) = self.table.add_point(point, &mut sample)? {
                let separator = separate::separate(&decomposed.tree, [&a, &b], &mut sample)?;
                self.table.add_factor(separator, &mut sample)?;
            }
        }
        Ok(None)
    }

    fn ask_all(
        &mut self,
        threads: usize,
        cache: &mut PointCache,
        ask: impl Fn(&mut Examiner, &mut PointCache) -> Interruptible<Vec<LabelledPoint>> + Sync,
    ) -> Interruptible<Vec<LabelledPoint>> {
        let (ask, caches) = (&ask, [cache].into_iter().chain(&mut self.caches));
        let jobs =
            self.examiners.iter_mut().zip(caches).map(|(one, cache)| move || ask(one, cache));
        Ok(share_out(threads, jobs)?.concat())
    }
}

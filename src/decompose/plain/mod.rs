//! A short formula without indexed roots for a cell tree.
//!
//! It is learnt from the signs of projection factors at labelled points, and checked against the
//! tree by an engine. Each counterexample is one more point.

mod cover;
mod difference;
mod examiner;
mod separate;
mod table;

use difference::Quota;
use examiner::{Exam, Examiner, examiners};
use table::SignTable;

use super::Decomposed;
use crate::budget::Interruptible;
use crate::cell::{Implicants, LabelledPoint, Matrix, PointCache, Projections, Sample};
use crate::formula::{Formula, Formulas};
use crate::schedule::share_out;

/// With a smaller table, a round is over before a thread could start.
const SHARED_POINTS: usize = if cfg!(test) { 2 } else { 30 };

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
        let points = lessons.table.point_count();
        let threads = if points < SHARED_POINTS { 1 } else { threads };
        let shape = cover::learn(&lessons.table, projections, threads)?;
        let formula = shape.to_formula(formulas, &lessons.table, &instance.order, projections);
        let candidate =
            Implicants::new(Matrix::new(formulas, &[formula], &instance.order, projections)?);
        let (exam, wanted) = (&Exam { decomposed, projections, candidate }, 2 + points / 6);
        let quota = &Quota::new(wanted);
        let mut wrong =
            lessons.ask_all(threads, cache, |one, cache| one.try_pool(exam, quota, cache))?;
        if wrong.is_empty() {
            log::debug!("checking a formula learnt from {points} points");
            let quota = &Quota::new(4 * wanted);
            wrong = lessons
                .ask_all(threads, cache, |one, cache| one.search(exam, quota, wanted, cache))?;
        }
        if wrong.is_empty() {
            return Ok(formula);
        }
        let mut sample = Sample::new(projections, cache);
        for point in wrong {
            if let Some([a, b]) = lessons.table.add_point(point, &mut sample)? {
                let separator = separate::separate(tree, [&a, &b], &mut sample)?;
                lessons.table.add_factor(separator, &mut sample)?;
            }
        }
    }
}

impl Lessons {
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

//! A short formula without indexed roots for a cell tree.
//!
//! It is learnt from the signs of projection factors at labelled points, and checked against the
//! tree by an engine. Each counterexample is one more point.

mod cover;
mod difference;
mod separate;
mod table;

use difference::{Difference, Findings};
use parking_lot::Mutex;
use table::SignTable;

use super::Decomposed;
use crate::algebra::Rat;
use crate::budget::Interruptible;
use crate::cell::{
    Exploration, Implicants, LabelledPoint, Level, Matrix, PointCache, Prefix, Projections, Sample,
};
use crate::formula::{Formula, Formulas};

/// What has been learnt about one tree. It is kept when the work is stopped.
pub(super) struct Lessons {
    table: SignTable,
    /// Points that are not in the table, to test candidates with.
    pool: Vec<LabelledPoint>,
}

impl Lessons {
    fn new(
        Decomposed { tree, instance, .. }: &Decomposed,
        sample: &mut Sample,
    ) -> Interruptible<Lessons> {
        let end = instance.prefix.parameter_end;
        let mut context = instance.knowledge.context.clone();
        let mut pool = Vec::new();
        for point in &tree.points {
            let point = complete(point, end, sample);
            if context.as_mut().map_or(Ok(Some(true)), |context| context.evaluate(sample))?
                == Some(true)
            {
                pool.push(point);
            }
        }
        let input =
            instance.knowledge.implicants.matrix.factors().filter(|factor| factor.level < end);
        Ok(Lessons { table: SignTable::new(tree.cut_factors().chain(input)), pool })
    }
}

/// A formula that agrees with the tree wherever the context holds.
pub(super) fn describe(
    formulas: &mut Formulas,
    decomposed: &Decomposed,
    lessons: &mut Option<Lessons>,
    (projections, cache): (&Projections, &mut PointCache),
    threads: usize,
) -> Interruptible<Formula> {
    let Decomposed { tree, instance, explorer } = decomposed;
    let end = instance.prefix.parameter_end;
    let Lessons { table, pool } = match lessons {
        Some(lessons) => lessons,
        none => none.insert(Lessons::new(decomposed, &mut Sample::new(projections, cache))?),
    };
    loop {
        let formula = cover::learn(table, projections)?.to_formula(
            formulas,
            table,
            &instance.order,
            projections,
        );
        let mut candidate =
            Implicants::new(Matrix::new(formulas, &[formula], &instance.order, projections)?);
        let wanted = 2 + table.point_count() / 6;
        let mut sample = Sample::new(projections, cache);
        let mut wrong = misjudged(pool, wanted, &mut candidate, &mut sample)?;
        if wrong.is_empty() {
            log::debug!("checking a formula learnt from {} points", table.point_count());
            let (findings, context) = (Mutex::default(), instance.knowledge.context.clone());
            let mut difference =
                Difference { tree, candidate, context, wanted: 4 * wanted, findings: &findings };
            explorer.with_threads(threads).decide(&mut Exploration::new(
                &Prefix::existential(Level::new(0), end),
                &mut difference,
                Sample::new(projections, cache),
            ))?;
            let Findings { counterexamples, agreements } = findings.into_inner();
            if counterexamples.is_empty() {
                return Ok(formula);
            }
            let mut sample = Sample::new(projections, cache);
            wrong.extend(counterexamples.iter().map(|point| complete(point, end, &mut sample)));
            pool.extend(wrong.drain(wanted.min(wrong.len())..));
            pool.extend(agreements.iter().map(|point| complete(point, end, &mut sample)));
        }
        let mut sample = Sample::new(projections, cache);
        for point in wrong {
            if let Some([a, b]) = table.add_point(point, &mut sample)? {
                let separator = separate::separate(tree, [&a, &b], &mut sample)?;
                table.add_factor(separator, &mut sample)?;
            }
        }
    }
}

/// A point of the cylinder over `point` with all levels below `end`. The sample is left there.
fn complete(point: &LabelledPoint, end: Level, sample: &mut Sample) -> LabelledPoint {
    sample.move_to(&point.coordinates);
    sample.next_level().until(end).for_each(|_| sample.push_rational(Rat::ZERO));
    LabelledPoint { coordinates: sample.coordinates().to_vec(), truth: point.truth }
}

/// Takes from the pool up to `wanted` points that the candidate gets wrong, spread evenly.
fn misjudged(
    pool: &mut Vec<LabelledPoint>,
    wanted: usize,
    candidate: &mut Implicants,
    sample: &mut Sample,
) -> Interruptible<Vec<LabelledPoint>> {
    let mut positions = Vec::new();
    let mut shuffled: Vec<usize> = (0..pool.len()).collect();
    fastrand::Rng::with_seed(pool.len() as u64).shuffle(&mut shuffled);
    for at in shuffled {
        sample.move_to(&pool[at].coordinates);
        if candidate.evaluate(sample)? != Some(pool[at].truth) {
            positions.push(at);
            if positions.len() == wanted {
                break;
            }
        }
    }
    positions.sort_unstable();
    Ok(positions.into_iter().rev().map(|at| pool.swap_remove(at)).collect())
}

//! Finds points at which a candidate formula is wrong. Each thread has an examiner, with its own slabs
//! of the lowest variable, so that no two need the same roots.

use itertools::Itertools;

use super::difference::{Difference, Quota};
use crate::algebra::{Poly, Rat, SignSet};
use crate::budget::Interruptible;
use crate::cad::cell::{
    Exploration, Implicants, LabelledPoint, Level, Matrix, PointCache, Prefix, Projections, Sample,
};
use crate::cad::decompose::Decomposed;
use crate::cad::tuning::{SLAB_BITS, SLABS_PER_THREAD};
use crate::formula::{Formula, Formulas};

pub struct Examiner {
    /// `None` for the whole space.
    slabs: Option<Implicants>,
    /// Points that are not in the table, to test candidates with.
    pool: Vec<LabelledPoint>,
}

/// At most `count` examiners, whose slabs cover the space and have about equally many points of the tree.
pub fn examiners(
    formulas: &mut Formulas,
    decomposed: &Decomposed,
    sample: &mut Sample,
    count: usize,
) -> Interruptible<Vec<Examiner>> {
    let Decomposed { tree, instance, .. } = decomposed;
    let (mut context, mut pool) = (instance.knowledge.context.clone(), Vec::new());
    for point in &tree.points {
        let point = complete(point, instance.prefix.parameter_end, sample);
        let is_relevant =
            context.as_mut().map_or(Ok(Some(true)), |context| context.evaluate(sample))?
                == Some(true);
        // A sample may lie on a section that a generic tree has skipped and merged with its neighbour. No
        // polynomial of the tree could tell it from the other points of that leaf.
        if is_relevant
            && (!instance.knowledge.is_generic
                || tree.locate(sample)?.is_some_and(|(label, _)| label == Some(point.truth)))
        {
            pool.push(point);
        }
    }
    let count = count.min(pool.len() / SLABS_PER_THREAD);
    if count <= 1 {
        return Ok(vec![Examiner { slabs: None, pool }]);
    }
    let place = |point: &LabelledPoint| Ok(point.coordinates[0].value.enclosure(SLAB_BITS)?.0);
    let places: Vec<Rat> = pool.iter().map(place).collect::<Interruptible<_>>()?;
    let cuts = places
        .iter()
        .sorted()
        .step_by(pool.len() / (count * SLABS_PER_THREAD))
        .dedup()
        .collect_vec();
    let mut pools = vec![Vec::new(); count];
    for (point, place) in pool.into_iter().zip(&places) {
        pools[cuts.partition_point(|&cut| cut <= place) % count].push(point);
    }
    let lowest = instance.order.vars()[0];
    let from = cuts
        .iter()
        .map(|cut| formulas.constraint(&Poly::offset(lowest, cut), SignSet::NONNEGATIVE));
    let from = [vec![Formula::TRUE], from.collect(), vec![Formula::FALSE]].concat();
    let examiner = |(number, pool)| {
        let ends = from.windows(2).skip(number).step_by(count);
        let slabs = ends.map(|ends| formulas.and([ends[0], !ends[1]])).collect_vec();
        let slabs = formulas.or(slabs);
        let slabs =
            Implicants::new(Matrix::new(formulas, &[slabs], &instance.order, sample.projections)?);
        Ok(Examiner { slabs: Some(slabs), pool })
    };
    pools.into_iter().enumerate().map(examiner).collect()
}

/// A candidate for the formula of a tree.
pub struct Exam<'a> {
    pub decomposed: &'a Decomposed,
    pub projections: &'a Projections,
    pub candidate: Implicants,
}

impl Examiner {
    /// Takes from the pool points that the candidate gets wrong, spread evenly.
    pub fn try_pool(
        &mut self,
        exam: &Exam,
        quota: &Quota,
        cache: &mut PointCache,
    ) -> Interruptible<Vec<LabelledPoint>> {
        let (mut candidate, pool) = (exam.candidate.clone(), &mut self.pool);
        let sample = &mut Sample::new(exam.projections, cache);
        let mut positions = Vec::new();
        let mut shuffled: Vec<usize> = (0..pool.len()).collect();
        fastrand::Rng::with_seed(pool.len() as u64).shuffle(&mut shuffled);
        for at in shuffled.into_iter().take_while(|_| !quota.is_met()) {
            sample.move_to(&pool[at].coordinates);
            if candidate.evaluate(sample)? != Some(pool[at].truth) {
                positions.push(at);
                quota.count_one();
            }
        }
        positions.sort_unstable();
        Ok(positions.into_iter().rev().map(|at| pool.swap_remove(at)).collect())
    }

    /// Has an engine look for points that the candidate gets wrong. Returns up to `most`; the pool gets the rest.
    /// If it finds none and the quota is not met, the candidate is right on these slabs.
    pub fn search(
        &mut self,
        exam: &Exam,
        quota: &Quota,
        most: usize,
        cache: &mut PointCache,
    ) -> Interruptible<Vec<LabelledPoint>> {
        let Decomposed { tree, instance, explorer, .. } = exam.decomposed;
        let end = instance.prefix.parameter_end;
        let mut difference = Difference {
            tree,
            candidate: exam.candidate.clone(),
            context: instance.knowledge.context.clone(),
            slab: self.slabs.clone(),
            is_generic: instance.knowledge.is_generic,
            quota,
            counterexamples: Vec::new(),
            agreements: Vec::new(),
        };
        explorer.with_threads(1).decide(&mut Exploration::new(
            &Prefix::existential(Level::new(0), end),
            &mut difference,
            Sample::new(exam.projections, cache),
        ))?;
        let sample = &mut Sample::new(exam.projections, cache);
        let visited = difference.counterexamples.iter().chain(&difference.agreements);
        let mut visited = visited.map(|point| complete(point, end, sample));
        let wrong = visited.by_ref().take(most.min(difference.counterexamples.len())).collect();
        self.pool.extend(visited);
        Ok(wrong)
    }
}

/// A point of the cylinder over `point` with all levels below `end`. The sample is left there.
fn complete(point: &LabelledPoint, end: Level, sample: &mut Sample) -> LabelledPoint {
    sample.move_to(&point.coordinates);
    sample.next_level().until(end).for_each(|_| sample.push_rational(Rat::ZERO));
    LabelledPoint { coordinates: sample.coordinates().to_vec(), truth: point.truth }
}

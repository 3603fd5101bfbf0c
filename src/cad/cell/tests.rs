//! Single cells and implicants: the paper's examples, and claims checked at other points.

use super::testing::{Generator, poly, seeds, store};
use super::*;
use crate::algebra::{Rat, SignSet, Var};
use crate::budget::with_work_limit;
use crate::formula::{Formula, Formulas, Model};

fn natural_order(var_count: usize) -> VariableOrder {
    VariableOrder::new((0..var_count).map(Var::new).collect())
}

fn implicants(
    formulas: &Formulas,
    formula: Formula,
    var_count: usize,
    projections: &Projections,
) -> Implicants {
    Implicants::new(
        Matrix::new(formulas, &[formula], &natural_order(var_count), projections).unwrap(),
    )
}

/// The paper's `construct_cell`.
fn construct_cell(mut requirements: Requirements, sample: &mut Sample) -> Vec<SymbolicInterval> {
    let mut intervals = Vec::new();
    for level in Level::new(0).until(sample.next_level()).rev() {
        let slice =
            Slice::choose_interval(&mut requirements, level, &SymbolicInterval::default(), sample)
                .unwrap();
        requirements.compute_cell_projection(&slice, Purpose::Cover, sample).unwrap();
        intervals.insert(0, slice.interval());
    }
    intervals
}

#[test]
fn the_single_cell_of_the_paper() {
    let (projections, mut cache) = (Projections::default(), PointCache::default());
    let mut sample = Sample::new(&projections, &mut cache);
    sample.push_rational(Rat::from(1) / Rat::from(8));
    sample.push_rational(Rat::from(-3) / Rat::from(4));
    let factor = |text| projections.product(&poly(text)).unwrap().factors[0].0;
    let mut requirements = Requirements::default();
    for text in ["a + 1 - 2 b", "a a + b b - 1", "a - 1 - 2 b"] {
        requirements.require_sign(factor(text), Strength::Strict);
    }
    let open =
        |text| Some(Bound { root: IndexedRoot { factor: factor(text), index: 0 }, closed: false });
    let expected = [
        SymbolicInterval { lower: open("5 a + 3"), upper: open("a - 1") },
        SymbolicInterval { lower: open("a a + b b - 1"), upper: open("a - 1 - 2 b") },
    ];
    assert_eq!(construct_cell(requirements, &mut sample), expected);
}

#[test]
fn propagation_decides_before_evaluation_can() {
    let mut formulas = store(2);
    let [left, right, high] =
        ["- a", "a - 2", "b - 4"].map(|text| formulas.constraint(&poly(text), SignSet::POSITIVE));
    let clauses = [formulas.or([left, !high]), formulas.or([right, high])];
    let formula = formulas.and(clauses);
    let (projections, mut cache) = (Projections::default(), PointCache::default());
    let mut oracle = implicants(&formulas, formula, 2, &projections);
    let mut sample = Sample::new(&projections, &mut cache);
    sample.push_rational(Rat::ONE);
    assert_eq!(oracle.evaluate(&mut sample), Ok(None));
    let cell = oracle.choose_enclosing_cell(&mut sample).unwrap().unwrap();
    assert!(!cell.truth);
    let polys: Vec<_> =
        cell.requirements.factors().map(|factor| projections.data(factor).poly.clone()).collect();
    assert_eq!(polys, [poly("a"), poly("a - 2")]);
}

/// Extends the sample by a small integer, or by a root of a factor of the matrix.
fn push_special(sample: &mut Sample, matrix: &Matrix, random: &mut fastrand::Rng) {
    let level = sample.next_level();
    let factors = matrix.factors().filter(|factor| factor.level == level);
    let roots = factors
        .flat_map(|factor| sample.roots(factor).unwrap().as_deref().unwrap_or_default().to_vec());
    match random.choice(roots.collect::<Vec<_>>()) {
        Some(root) if random.bool() => sample.move_to(&[sample.coordinates(), &[root]].concat()),
        _ => sample.push_rational(random.i32(-2..=2).into()),
    }
}

/// Moves to a point of the cell, often on a closed bound. Returns false if a fibre is empty.
fn move_inside(cell: &[SymbolicInterval], sample: &mut Sample, random: &mut fastrand::Rng) -> bool {
    sample.truncate(Level::new(0));
    for interval in cell {
        let ends = sample.endpoints(interval).unwrap();
        let closed: Vec<&Endpoint> = ends.iter().flatten().filter(|end| end.bound.closed).collect();
        match &ends {
            [Some(lower), Some(upper)] if lower.at.compare(&upper.at).unwrap().is_ge() => {
                assert!(lower.at.compare(&upper.at).unwrap().is_eq(), "the bounds have crossed");
                if closed.len() < 2 {
                    return false;
                }
                sample.push_section(lower);
            }
            _ if !closed.is_empty() && random.bool() => {
                sample.push_section(closed[random.usize(..closed.len())])
            }
            [lower, upper] => {
                let hint = Rat::from(random.i32(-16..=16)) / Rat::from(4);
                sample.push_between(lower.as_ref(), upper.as_ref(), Some(&hint)).unwrap();
            }
        }
    }
    true
}

#[test]
fn the_claim_of_a_cell_holds_at_other_points() {
    let mut checked = 0;
    for seed in seeds(1500) {
        let var_count = 2 + seed as usize % 3;
        let (mut generator, mut formulas) = (Generator::new(seed, var_count), store(var_count));
        let formula = generator.formula(&mut formulas, 2 + seed as usize % 4);
        let (projections, mut cache) = (Projections::default(), PointCache::default());
        let mut oracle = implicants(&formulas, formula, var_count, &projections);
        let mut sample = Sample::new(&projections, &mut cache);
        (0..var_count)
            .for_each(|_| push_special(&mut sample, &oracle.matrix, &mut generator.random));
        let claim = oracle.choose_enclosing_cell(&mut sample).unwrap().unwrap();
        let cell = construct_cell(claim.requirements, &mut sample);
        for _ in 0..6 {
            if move_inside(&cell, &mut sample, &mut generator.random) {
                let mut model = Model::default();
                for (index, at) in sample.coordinates().iter().enumerate() {
                    model.set_real(Var::new(index), at.value.clone());
                }
                assert_eq!(model.satisfies(&formulas, &[formula]), Ok(claim.truth), "seed {seed}");
                checked += 1;
            }
        }
    }
    assert!(checked > 4 * seeds(1500).end, "{checked}");
}

#[test]
fn an_evaluation_goes_on_after_a_stop() {
    let mut stopped = 0;
    for seed in seeds(200) {
        let (mut generator, mut formulas) = (Generator::new(seed, 3), store(3));
        let formula = generator.formula(&mut formulas, 8);
        let (projections, mut cache) = (Projections::default(), PointCache::default());
        let mut oracle = implicants(&formulas, formula, 3, &projections);
        let (mut sample, mut model) = (Sample::new(&projections, &mut cache), Model::default());
        for var in (0..3).map(Var::new) {
            let value = Rat::from(generator.random.i32(-2..=2));
            model.set_real(var, value.clone().into());
            sample.push_rational(value);
        }
        let first = with_work_limit(2 * (seed % 200), || oracle.evaluate(&mut sample));
        stopped += u64::from(first == Ok(None));
        let truth = model.satisfies(&formulas, &[formula]).map(Some);
        assert_eq!(oracle.evaluate(&mut sample), truth, "seed {seed}");
    }
    assert!(stopped > seeds(200).end / 4, "{stopped}");
}

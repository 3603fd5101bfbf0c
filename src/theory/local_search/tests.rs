//! The search is tested on formulas with planted solutions.

use fastrand::Rng;
use itertools::Itertools;

use super::LocalSearch;
use crate::algebra::{Poly, SignSet};
use crate::budget::with_work_limit;
use crate::formula::{Formula, Formulas};
use crate::testing::planted::{poly, random_point, random_poly, satisfied_by, term};

/// Runs the search in slices of growing length, as a schedule does.
fn is_solved(formulas: &Formulas, root: Formula, work: u64) -> bool {
    let Some(mut search) = LocalSearch::new(formulas, root, &Default::default(), 0).unwrap() else {
        return false;
    };
    let mut slices = (8..=work.ilog2()).map(|bits| 1 << bits);
    let model = slices.find_map(|slice| with_work_limit(slice, || search.run(formulas)).unwrap());
    let model = model.flatten();
    model.inspect(|model| assert_eq!(model.satisfies(formulas, &[root]), Ok(true))).is_some()
}

/// States that `count` unit vectors are pairwise at least 60 degrees apart.
fn spherical_code(formulas: &mut Formulas, dimension: usize, count: usize) -> Formula {
    let mut conjuncts = Vec::new();
    for (a, b) in (0..count).cartesian_product(0..count).filter(|(a, b)| a <= b) {
        let (scale, signs) = if a == b { (1, SignSet::ZERO) } else { (2, SignSet::NONPOSITIVE) };
        let terms = (0..dimension).map(|k| term(scale, &[a * dimension + k, b * dimension + k]));
        conjuncts.push(formulas.constraint(&Poly::from_terms(terms.chain([term(-1, &[])])), signs));
    }
    formulas.and(conjuncts)
}

#[test]
fn finds_most_planted_solutions_under_boolean_structure() {
    let mut rng = Rng::with_seed(3);
    let solved = (0..100).filter(|_| {
        let mut formulas = Formulas::default();
        let point = random_point(&mut rng, 5);
        let switch = formulas.fresh_bool();
        let switch = formulas.bool(switch);
        let mut conjunct = |_| {
            let [a, b] = [(); 2].map(|()| satisfied_by(&mut rng, &point));
            let [a, b] = [a, b].map(|truth| formulas.constraint(&truth.poly, truth.signs));
            let other = formulas.constraint(&random_poly(&mut rng, 5), SignSet::POSITIVE);
            match rng.u8(..4) {
                0 => formulas.or([a, other]),
                1 => formulas.xor(a, !b),
                2 => formulas.ite(switch, a, other),
                _ => a,
            }
        };
        let conjuncts = (0..10).map(&mut conjunct).collect_vec();
        let root = formulas.and(conjuncts);
        is_solved(&formulas, root, 1 << 20)
    });
    assert!(solved.count() >= 90);
}

#[test]
fn solves_equations_with_irrational_roots() {
    let mut formulas = Formulas::default();
    let root = spherical_code(&mut formulas, 3, 11);
    assert!(is_solved(&formulas, root, 1 << 25));
}

#[test]
fn finds_a_rigid_configuration() {
    let mut formulas = Formulas::default();
    let root = spherical_code(&mut formulas, 2, 6);
    assert!(is_solved(&formulas, root, 1 << 25));
}

#[test]
fn a_near_miss_is_no_model() {
    let mut formulas = Formulas::default();
    let big = 1 << 60;
    let conjuncts = [
        formulas.constraint(&poly(&[(1, &[0, 0]), (1, &[1, 1]), (-2, &[])]), SignSet::NONPOSITIVE),
        formulas.constraint(&poly(&[(big, &[0, 1]), (-big - 1, &[])]), SignSet::NONNEGATIVE),
    ];
    let root = formulas.and(conjuncts);
    assert!(!is_solved(&formulas, root, 1 << 20));
}

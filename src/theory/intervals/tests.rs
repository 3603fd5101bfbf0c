//! Refutations are tested against planted solutions.

use fastrand::Rng;

use super::{branch_and_prune, refute};
use crate::algebra::{Poly, SignSet};
use crate::budget::with_work_limit;
use crate::formula::Constraint;
use crate::testing::planted::{constraint, holds, random_point, satisfied_by, term};
use crate::theory::Feasibility;

/// Constraints that hold at one point, and a few that hold at another. Calls `method`, and requires
/// each core to exclude both points. Returns the number of cores.
fn count_sound_cores(rounds: usize, method: impl Fn(&[Constraint]) -> Option<Vec<usize>>) -> usize {
    let mut rng = Rng::with_seed(2);
    let has_core = |_: &usize| {
        let vars = rng.usize(1..=3);
        let points = [random_point(&mut rng, vars), random_point(&mut rng, vars)];
        let draw = |_| {
            let point = &points[usize::from(rng.u8(..6) == 0)];
            satisfied_by(&mut rng, point)
        };
        let constraints: Vec<Constraint> = (0..6).map(draw).collect();
        let Some(core) = method(&constraints) else { return false };
        for point in &points {
            assert!(!core.iter().all(|&at| holds(&constraints[at], point)), "{constraints:?}");
        }
        true
    };
    (0..rounds).filter(has_core).count()
}

#[test]
fn propagation_never_refutes_a_planted_solution() {
    assert!(count_sound_cores(5000, |constraints| refute(constraints).unwrap()) > 300);
}

#[test]
fn splitting_never_refutes_a_planted_solution() {
    let cores = count_sound_cores(1500, |constraints| {
        match with_work_limit(50_000, || branch_and_prune(constraints)).unwrap()?? {
            Feasibility::Infeasible(core) => Some(core),
            Feasibility::Feasible(_) => None,
        }
    });
    assert!(cores > 100);
}

#[test]
fn an_open_bound_conflicts_with_a_closed_one() {
    let below = |signs| constraint(&[(1, &[0, 0]), (-4, &[])], signs);
    let above = constraint(&[(3, &[0]), (-6, &[])], SignSet::NONNEGATIVE);
    let other = constraint(&[(1, &[0]), (1, &[1])], SignSet::POSITIVE);
    assert_eq!(refute(&[below(SignSet::NEGATIVE), other, above.clone()]), Ok(Some(vec![0, 2])));
    assert_eq!(refute(&[below(SignSet::NONPOSITIVE), above]), Ok(None));
}

#[test]
fn a_square_of_a_nonzero_number_is_positive() {
    let nonzero = constraint(&[(1, &[0, 1])], SignSet::NONZERO);
    let sum = constraint(&[(1, &[0, 0]), (1, &[2, 2])], SignSet::ZERO);
    assert_eq!(refute(&[nonzero, sum]), Ok(Some(vec![0, 1])));
}

#[test]
fn a_product_is_small_in_the_unit_ball() {
    let vars: Vec<usize> = (0..30).collect();
    let squares = vars.iter().map(|&var| term(1, &[var, var])).chain([term(-1, &[])]);
    let ball = Constraint { poly: Poly::from_terms(squares), signs: SignSet::NEGATIVE };
    let product = constraint(&[(1, &vars), (-1, &[])], SignSet::POSITIVE);
    assert_eq!(refute(&[ball, product]), Ok(Some(vec![0, 1])));
}

#[test]
fn splitting_separates_a_disc_from_a_hyperbola() {
    let disc = constraint(&[(1, &[0, 0]), (1, &[1, 1]), (-1, &[])], SignSet::NONPOSITIVE);
    let beyond = |level| constraint(&[(1000, &[0, 1]), (level, &[])], SignSet::POSITIVE);
    let answer = |level| branch_and_prune(&[disc.clone(), beyond(level)]).unwrap();
    assert!(matches!(answer(-501), Some(Feasibility::Infeasible(core)) if core == [0, 1]));
}

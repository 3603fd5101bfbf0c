//! The incomplete checks against planted solutions, and against the decomposition.

use fastrand::Rng;
use itertools::Itertools;

use super::intervals::BranchAndPrune;
use super::*;
use crate::algebra::{Int, Poly, Rat, Real, SignSet, Var};
use crate::budget::with_work_limit;
use crate::formula::Constraint;
use crate::schedule::Engine;
use crate::testing::limited;
use crate::testing::planted::{constraint, count_sound_cores, poly, random_point, random_poly};

/// The answer of an attempt that is stopped often. A model is checked.
fn attempt<A: Attempt>(constraints: &[Constraint], slices: u64) -> Option<Feasibility> {
    let mut attempt = A::new(constraints, Engine::Auto.into()).unwrap()?;
    let answer = (1..=slices)
        .find_map(|slice| with_work_limit(200 * slice * slice, || attempt.run()).unwrap())??;
    if let Feasibility::Feasible(model) = &answer {
        assert_eq!(model.satisfies_constraints(constraints), Ok(true), "{constraints:?}");
    }
    Some(answer)
}

fn core<A: Attempt>(constraints: &[Constraint], slices: u64) -> Option<Vec<usize>> {
    match attempt::<A>(constraints, slices)? {
        Feasibility::Infeasible(core) => Some(core),
        Feasibility::Feasible(_) => None,
    }
}

fn that(poly: Poly, signs: SignSet) -> Constraint {
    Constraint { poly, signs }
}

fn var(at: usize) -> Poly {
    Poly::var(Var::new(at))
}

fn sum(polys: impl IntoIterator<Item = Poly>) -> Poly {
    polys.into_iter().fold(Poly::zero(), |sum, poly| &sum + &poly)
}

fn product(polys: impl IntoIterator<Item = Poly>) -> Poly {
    polys.into_iter().fold(Poly::one(), |product, poly| product.mul(&poly).unwrap())
}

/// Compares an attempt with the coverings on generated problems, and counts those that it finds
/// infeasible and feasible.
fn compare<A: Attempt>(rounds: u64, generate: impl Fn(&mut Rng) -> Vec<Constraint>) -> [usize; 2] {
    let mut counts = [0; 2];
    for seed in 0..rounds {
        let constraints = generate(&mut Rng::with_seed(seed));
        match attempt::<A>(&constraints, 20) {
            Some(Feasibility::Infeasible(core)) => {
                let core = core.iter().map(|&at| constraints[at].clone()).collect_vec();
                let expected = limited(|| Pipeline::default().check(&core, Engine::Calc.into()));
                assert!(!matches!(expected, Some(Feasibility::Feasible(_))), "seed {seed}");
                counts[0] += usize::from(expected.is_some());
            }
            found => counts[1] += usize::from(found.is_some()),
        }
    }
    counts
}

fn any_signs(rng: &mut Rng) -> SignSet {
    [
        SignSet::POSITIVE,
        SignSet::NEGATIVE,
        SignSet::NONNEGATIVE,
        SignSet::NONPOSITIVE,
        SignSet::NONZERO,
    ][rng.usize(..5)]
}

#[test]
fn no_attempt_refutes_a_planted_solution() {
    assert!(count_sound_cores(1500, |of| core::<BranchAndPrune>(of, 8)) > 100);
    assert!(count_sound_cores(1500, |of| core::<Bernstein>(of, 8)) > 10);
    assert!(count_sound_cores(1500, |of| core::<Border>(of, 8)) > 20);
    assert!(count_sound_cores(1500, |of| core::<Nullstellensatz>(of, 8)) > 20);
    assert!(count_sound_cores(300, |of| core::<Positivstellensatz>(of, 10)) > 20);
}

/// A sum of squares that vanishes at one point of a box, times `2^bits`, plus `offset`, is not positive.
fn needle(rng: &mut Rng, bits: usize, offset: i32) -> Vec<Constraint> {
    let point = random_point(rng, 3);
    let values = point.iter().cloned().map(Real::from).collect_vec();
    let roots = (0..3).map(var).chain([random_poly(rng, 3)]).map(|root| {
        let value = root.value_at(&values[..]).unwrap().as_rational().unwrap().clone();
        &root.scale(&value.denominator().clone().into())
            - &Poly::constant(value.numerator().clone())
    });
    let squares = sum(roots.map(|root| root.pow(2).unwrap())).scale(&(Int::ONE << bits));
    let mut constraints = vec![that(&squares + &Poly::constant(offset), SignSet::NONPOSITIVE)];
    for (at, (step, signs)) in
        (0..3).cartesian_product([(-1, SignSet::NONNEGATIVE), (1, SignSet::NONPOSITIVE)])
    {
        let end = &point[at] + Rat::from(step * rng.i32(0..3));
        constraints.push(that(Poly::offset(Var::new(at), &end), signs));
    }
    constraints
}

#[test]
fn a_needle_is_never_missed_and_its_absence_is_shown() {
    fn check<A: Attempt>(least: usize) {
        let mut rng = Rng::with_seed(1);
        for (bits, offset) in
            [0, 20, 45, 70].into_iter().cartesian_product([0, -1]).cycle().take(24)
        {
            assert_eq!(core::<A>(&needle(&mut rng, bits, offset), 15), None, "{bits} {offset}");
        }
        assert!((0..10).filter_map(|_| core::<A>(&needle(&mut rng, 0, 1), 40)).count() >= least);
    }
    check::<BranchAndPrune>(8);
    check::<Bernstein>(5);
    check::<Positivstellensatz>(5);
}

#[test]
fn boxes_agree_with_the_coverings_on_equations_and_without_bounds() {
    let counts = compare::<BranchAndPrune>(400, |rng| {
        let ellipse = poly(&[
            (2, &[0, 0]),
            (rng.i64(-2..=2), &[0, 1]),
            (1, &[1, 1]),
            (rng.i64(-9..9), &[1]),
            (-3, &[]),
        ]);
        let first =
            that(ellipse, [SignSet::ZERO, SignSet::NEGATIVE, SignSet::POSITIVE][rng.usize(..3)]);
        let second =
            that(random_poly(rng, 2), if rng.bool() { SignSet::ZERO } else { SignSet::POSITIVE });
        vec![
            first,
            second,
            that(random_poly(rng, 2), any_signs(rng)),
            that(random_poly(rng, 2), any_signs(rng)),
        ]
    });
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn difference_substitution_agrees_with_the_coverings_on_cyclic_forms() {
    let counts = compare::<Bernstein>(300, |rng| {
        let orbits = [[0, 0, 0], [0, 0, 1], [0, 1, 1]].map(|vars| (rng.i64(-2..=3), vars));
        let rest = rng.i64(-1..=1) - orbits.iter().map(|orbit| orbit.0).sum::<i64>();
        let terms = orbits.into_iter().chain([(rest, [0, 1, 2])]).cartesian_product(0..3);
        let form =
            sum(terms
                .map(|((factor, vars), turn)| poly(&[(factor, &vars.map(|at| (at + turn) % 3))])));
        let signs = [SignSet::POSITIVE, SignSet::NONNEGATIVE][rng.usize(..2)];
        (0..3).map(|at| that(var(at), signs)).chain([that(form, -any_signs(rng))]).collect()
    });
    assert!(counts[0] > 30, "{counts:?}");
}

#[test]
fn border_polynomials_agree_with_the_coverings_on_roots() {
    let counts = compare::<Border>(250, |rng| {
        let root = &var(2)
            .pow(rng.u32(2..=3))
            .unwrap()
            .mul(&[Poly::one(), var(0)][rng.usize(..2)])
            .unwrap()
            - &random_poly(rng, 2);
        let circle = constraint(
            &[(1, &[0, 0]), (rng.i64(-1..=2), &[1, 1]), (-2, &[])],
            [SignSet::ZERO, any_signs(rng)][rng.usize(..2)],
        );
        let goal = &var(2) - &random_poly(rng, 2);
        let others = [var(2), goal, random_poly(rng, 2)].map(|poly| that(poly, any_signs(rng)));
        [that(root, SignSet::ZERO), circle].into_iter().chain(others).collect()
    });
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn finite_systems_agree_with_the_coverings_at_multiple_solutions_too() {
    let counts = compare::<Nullstellensatz>(300, |rng| {
        let equation = |at: usize| {
            let poly = &var(at).pow(rng.u32(1..=2)).unwrap() + &random_poly(rng, 2);
            that(poly.pow(rng.u32(1..=2)).unwrap(), SignSet::ZERO)
        };
        let equations = [0, 1].map(equation);
        equations.into_iter().chain([that(random_poly(rng, 2), any_signs(rng))]).collect()
    });
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn the_half_degree_principle_agrees_with_the_coverings() {
    let counts = compare::<HalfDegree>(200, |rng| {
        let powers = |exponent| sum((0..3).map(|at| var(at).pow(exponent).unwrap()));
        let mut constraints = Vec::new();
        for (end, signs) in [(-rng.i32(0..2), SignSet::POSITIVE), (2, SignSet::NEGATIVE)] {
            let signs = [signs, signs | SignSet::ZERO, SignSet::ANY][rng.usize(..3)];
            constraints.extend(
                (0..3)
                    .map(|at| that(&var(at) - &Poly::constant(end), signs))
                    .filter(|of| of.signs != SignSet::ANY),
            );
        }
        constraints.push(that(&powers(rng.u32(1..=2)) - &Poly::constant(3), SignSet::ZERO));
        let terms = [powers(2), powers(3), powers(4), product((0..3).map(var)), Poly::constant(4)];
        constraints
            .push(that(sum(terms.map(|term| term.scale(&rng.i32(-2..=2).into()))), any_signs(rng)));
        constraints
    });
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn sums_of_squares_prove_tight_and_sparse_inequalities() {
    // Motzkin's polynomial is no sum of squares, and has four zeros.
    let motzkin = constraint(
        &[(1, &[0, 0, 0, 0, 1, 1]), (1, &[0, 0, 1, 1, 1, 1]), (-3, &[0, 0, 1, 1]), (1, &[])],
        SignSet::NEGATIVE,
    );
    let unrelated = that(var(0), SignSet::NONZERO);
    assert_eq!(core::<Positivstellensatz>(&[unrelated, motzkin], 100), Some(vec![1]));
    let links = (0..24).map(|at| (&var(at + 1) - &var(at).pow(2).unwrap()).pow(2).unwrap());
    let chain = &sum(links.chain((0..25).map(|at| (&var(at) - &Poly::one()).pow(2).unwrap())))
        + &Poly::one();
    assert_eq!(
        core::<Positivstellensatz>(&[that(chain, SignSet::NONPOSITIVE)], 100),
        Some(vec![0])
    );
}

#[test]
fn the_origin_solves_weak_homogeneous_inequalities() {
    let mut constraints = [0, 1].map(|at| that(var(at), SignSet::NONNEGATIVE)).to_vec();
    constraints
        .push(constraint(&[(1, &[0, 0]), (-1, &[0, 1]), (1, &[1, 1])], SignSet::NONPOSITIVE));
    assert_eq!(core::<Bernstein>(&constraints, 20), None);
    constraints[0].signs = SignSet::POSITIVE;
    assert_eq!(core::<Bernstein>(&constraints, 20), Some(vec![0, 1, 2]));
}

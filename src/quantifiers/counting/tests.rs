//! Counting against a decomposition at points, many of which make coefficients vanish or roots meet.

use itertools::Itertools;

use super::Counting;
use crate::algebra::{Int, Poly, SignSet, Var};
use crate::formula::Formula;
use crate::schedule::Engine;
use crate::testing::formulas::Generator;
use crate::testing::limited;
use crate::testing::reference::{binder, truth_at};

const INEQUALITIES: [SignSet; 5] = [
    SignSet::POSITIVE,
    SignSet::NEGATIVE,
    SignSet::NONNEGATIVE,
    SignSet::NONPOSITIVE,
    SignSet::NONZERO,
];

/// Generates bodies over two parameters and so many `bound` variables. Requires both truths to come up often.
fn compare(
    rounds: u64,
    bound: usize,
    body: impl Fn(&mut Generator, &[Var]) -> Vec<(Poly, SignSet)>,
) {
    let mut counts = [0; 2];
    for seed in 0..rounds {
        let mut generator = Generator::new(seed, 2 + bound);
        let bound = generator.vars.split_off(2);
        let atoms = body(&mut generator, &bound);
        let formulas = &mut generator.formulas;
        let atoms =
            atoms.iter().map(|(poly, signs)| formulas.constraint(poly, *signs)).collect_vec();
        let body = formulas.and(atoms);
        let block = formulas.exists(binder(&bound), body);
        let Some(mut counting) = Counting::new(formulas, block).unwrap() else { continue };
        let Some(result) =
            limited(|| counting.eliminate(formulas, Formula::TRUE, None, Engine::Auto.into()))
                .flatten()
        else {
            continue;
        };
        for _ in 0..12 {
            let point = generator.point();
            if let Some(truth) = truth_at(&mut generator.formulas, block, &point) {
                assert_eq!(generator.holds(result, &point), truth, "seed {seed} at {point:?}");
                counts[usize::from(truth)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > rounds / 2), "{counts:?}");
}

/// A small number or a parameter.
fn coefficient(generator: &mut Generator) -> Poly {
    match generator.rng.usize(..5) {
        at @ 0..2 => Poly::var(generator.vars[at]),
        _ => Poly::constant(generator.rng.i32(-2..=2)),
    }
}

fn univariate(generator: &mut Generator, var: Var, degree: usize) -> Poly {
    Poly::from_coefficients(var, &(0..=degree).map(|_| coefficient(generator)).collect_vec())
}

#[test]
fn tarski_queries_agree_with_a_decomposition() {
    compare(400, 1, |generator, bound| {
        let mut atoms = Vec::new();
        for _ in 0..generator.rng.usize(1..=3) {
            let degree = generator.rng.usize(1..=4 - atoms.len());
            let poly = univariate(generator, bound[0], degree);
            let poly =
                if degree < 3 && generator.rng.u8(..4) == 0 { poly.pow(2).unwrap() } else { poly };
            atoms.push((
                poly,
                *INEQUALITIES.get(generator.rng.usize(..7)).unwrap_or(&SignSet::ZERO),
            ));
        }
        atoms
    });
}

#[test]
fn the_cauchy_index_agrees_with_a_decomposition() {
    compare(250, 2, |generator, bound| {
        let [x, y] = [0, 1].map(|at| Poly::var(bound[at]));
        let (mut real, mut imaginary) = (Poly::zero(), Poly::zero());
        for _ in 0..generator.rng.usize(2..=4) {
            let times = |poly: &Poly, by| poly.mul(by).unwrap();
            let moved = &times(&real, &x) - &times(&imaginary, &y);
            (real, imaginary) =
                (&moved + &coefficient(generator), &times(&real, &y) + &times(&imaginary, &x));
        }
        let circle = (&x.pow(2).unwrap() + &y.pow(2).unwrap())
            .scale(&Int::from([1, 4][generator.rng.usize(..2)]));
        let region = if generator.rng.bool() {
            &circle - &Poly::one()
        } else {
            &x - &coefficient(generator)
        };
        vec![
            (real, SignSet::ZERO),
            (imaginary, SignSet::ZERO),
            (region, INEQUALITIES[generator.rng.usize(..4)]),
        ]
    });
}

/// A square of one variable, plus an affine function of all.
fn conic(generator: &mut Generator, bound: &[Var], at: usize) -> Poly {
    let linear = bound.iter().map(|&var| univariate(generator, var, 1)).collect_vec();
    linear.iter().fold(Poly::var(bound[at]).pow(2).unwrap(), |sum, part| &sum + part)
}

#[test]
fn the_signature_of_hermites_matrix_agrees_with_a_decomposition() {
    compare(120, 2, |generator, bound| {
        let side = &univariate(generator, bound[0], 1) + &Poly::var(bound[1]);
        let side = INEQUALITIES.get(generator.rng.usize(..7)).map(|&signs| (side, signs));
        [0, 1]
            .map(|at| (conic(generator, bound, at), SignSet::ZERO))
            .into_iter()
            .chain(side)
            .collect()
    });
}

#[test]
fn critical_points_agree_with_a_decomposition() {
    compare(120, 2, |generator, bound| {
        let square = Poly::var(bound[1])
            .pow(2)
            .unwrap()
            .scale(&[2, 2, 2, -2][generator.rng.usize(..4)].into());
        vec![(&conic(generator, bound, 0) + &square, SignSet::ZERO)]
    });
}

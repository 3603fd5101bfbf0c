//! Counts against CAlC at points, many of which lie on the zeros of the result's polynomials.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::queries::query;
use super::{Census, Count, Question};
use crate::algebra::{Poly, Sign, SignSet, Var};
use crate::budget::{Stop, with_work_limit};
use crate::formula::{Formula, Formulas, Model, Node};
use crate::schedule::Engine;
use crate::testing::formulas::Generator;
use crate::testing::reference::{Verdicts, solvable_system, truth_at};

fn question(formulas: &mut Formulas, block: Formula) -> Option<Question> {
    let Node::Exists(binder, body) = formulas.node(block).clone() else { return None };
    Question::new(formulas, &binder.reals, body, Formula::TRUE).unwrap()
}

/// Small points, and for each of those one on the zeros of one of `polys`, if there is one above it.
fn points(generator: &mut Generator, polys: &[Poly]) -> Vec<Model> {
    let mut points = (0..5).map(|_| generator.point()).collect_vec();
    for mut point in points.clone() {
        let Some(poly) = generator.rng.choice(polys) else { break };
        let var = poly.main_var().unwrap();
        if let Some(root) =
            generator.rng.choice(poly.roots_at(var, &point).unwrap().unwrap_or_default())
        {
            point.set_real(var, root);
            points.push(point);
        }
    }
    points
}

/// Returns how many questions were refuted for want of multiple solutions.
fn compare(
    rounds: u64,
    parameters: usize,
    unknowns: usize,
    least: usize,
    is_generic: bool,
) -> usize {
    let (mut verdicts, mut truths, mut on_zeros, mut refuted) = (Verdicts::default(), [0; 2], 0, 0);
    for seed in 0..rounds {
        let mut generator = Generator::new(seed, parameters + unknowns);
        let block = solvable_system(&mut generator, unknowns, least);
        let formulas = &mut generator.formulas;
        let Some(question) = question(formulas, block).filter(|of| of.least == least) else {
            continue;
        };
        let (mut census, mut exceptions) =
            (Census::new(question, Engine::Auto.into()), BTreeSet::new());
        let place = is_generic.then_some(&mut exceptions);
        let result = match with_work_limit(3_000_000, || {
            census.at_least(formulas, Count::Finite(least), place)
        }) {
            Ok(None) | Err(Stop::Exhausted) => continue,
            found => found.unwrap().unwrap(),
        };
        refuted += usize::from(census.ceiling < Some(Count::Finite(least)));
        let polys = formulas.atom_polys(&[result]);
        for point in points(&mut generator, &polys) {
            let vanishes = |poly: &Poly| poly.sign_at(&point) == Ok(Sign::Zero);
            if !exceptions.iter().any(vanishes)
                && let Some(truth) =
                    verdicts.record(truth_at(&mut generator.formulas, block, &point))
            {
                assert_eq!(generator.holds(result, &point), truth, "seed {seed} at {point:?}");
                truths[usize::from(truth)] += 1;
                on_zeros += u64::from(polys.iter().any(vanishes));
            }
        }
    }
    verdicts.assert_mostly_decided();
    assert!(truths.iter().all(|&count| count > rounds / 8), "{truths:?}");
    assert!(is_generic || on_zeros > rounds / 4, "{on_zeros}");
    refuted
}

#[test]
fn samples_of_a_line_tell_where_there_are_enough_solutions() {
    compare(100, 1, 2, 1, false);
    assert!(compare(200, 1, 2, 2, false) > 10);
}

#[test]
fn tarski_queries_tell_it_on_the_variety_too() {
    compare(100, 2, 2, 1, false);
    compare(150, 2, 1, 2, false);
    assert!(compare(200, 2, 2, 2, false) > 10);
}

#[test]
fn open_regions_tell_it_off_the_exceptions() {
    compare(100, 2, 2, 1, true);
    compare(150, 2, 1, 2, true);
}

#[test]
fn a_tarski_sequence_sums_the_signs_at_the_roots() {
    let mut compared = 0;
    for seed in 0..300 {
        let mut generator = Generator::new(seed, 3);
        let var = generator.vars[2];
        // Gaps in the sequence come from sparse polynomials, and zeros from products.
        let [a, b, c] = [(); 3].map(|()| generator.poly());
        let (poly, weight) = (
            &a.mul(&b).unwrap() + &c.pow(seed as u32 % 3 * 2).unwrap(),
            [&a, &c][seed as usize % 2],
        );
        let mut point = generator.point();
        if !poly.contains(var)
            || weight.is_zero()
            || poly.leading_coefficient(var).sign_at(&point) == Ok(Sign::Zero)
        {
            continue;
        }
        let value = query(&poly, weight, var).unwrap().value_at(&point).unwrap();
        let mut sum = 0;
        for root in poly.roots_at(var, &point).unwrap().unwrap() {
            point.set_real(var, root);
            sum += weight.sign_at(&point).unwrap() as i64 - Sign::Zero as i64;
        }
        assert_eq!(value, sum, "seed {seed}");
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn only_true_copies_that_differ_anywhere_ask_for_two_solutions() {
    let formulas = &mut Formulas::default();
    let [k, x, v, y, u] = [(); 5].map(|()| formulas.fresh_real());
    let mut compare =
        |a: Var, b: Var, signs| formulas.constraint(&(&Poly::var(a) - &Poly::var(b)), signs);
    let [first, second] = [compare(x, u, SignSet::NEGATIVE), compare(y, v, SignSet::POSITIVE)];
    let [weak, crossed] = [compare(y, v, SignSet::NONNEGATIVE), compare(y, u, SignSet::POSITIVE)];
    let mut system = |a: Var, b: Var, shift: i32| {
        let [a, b, k] = [a, b, k].map(Poly::var);
        let equations =
            [&a.mul(&b).unwrap() - &k, &(&a + &b.pow(2).unwrap()) - &Poly::constant(shift)];
        let equations = equations.map(|poly| formulas.constraint(&poly, SignSet::ZERO));
        formulas.and(equations)
    };
    let [original, copy, shifted, swapped] =
        [system(x, y, 1), system(u, v, 1), system(u, v, 2), system(v, u, 1)];
    let mut least = |other: Formula, differences: &[Formula]| {
        let differ = formulas.or(differences.iter().copied());
        let body = formulas.and([original, other, differ]);
        Question::new(formulas, &[x, y, u, v], body, Formula::TRUE).unwrap().map(|of| of.least)
    };
    assert_eq!(least(copy, &[first, second]), Some(2));
    assert_eq!(least(copy, &[first]), Some(1));
    for (other, clause) in [(shifted, second), (swapped, second), (copy, weak), (copy, crossed)] {
        assert_eq!(least(other, &[first, clause]), None);
    }
}

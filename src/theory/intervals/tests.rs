//! Refutations are tested against planted solutions.

use fastrand::Rng;
use itertools::Itertools;

use super::refute;
use super::taylor::{Expander, Side};
use crate::algebra::{Int, Poly, Rat, Real, SignSet};
use crate::formula::Constraint;
use crate::numeric::FloatInterval;
use crate::testing::planted::{constraint, count_sound_cores, random_poly, term};

#[test]
fn propagation_never_refutes_a_planted_solution() {
    assert!(count_sound_cores(5000, |constraints| refute(constraints).unwrap()) > 300);
}

#[test]
fn taylor_forms_enclose_exact_values() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..2000 {
        // A power with a far centre cancels badly. The leading coefficient fixes the scale at 2^-100.
        let base = random_poly(&mut rng, 3).pow(rng.u32(1..=4)).unwrap();
        let poly = &base
            + &Poly::constant(Int::ONE << 99).mul(&Poly::from_terms([term(1, &[3])])).unwrap();
        let mut side = || Side {
            centre: f64::from(rng.i32(-300..300)) / 7.0,
            radius: 0.1f64.powi(rng.i32(-1..15)),
        };
        let sides = [side(), side(), side(), Side { centre: 0.0, radius: 0.0 }];
        let expander = Expander::new(&[poly], 4).unwrap().unwrap();
        let summary = expander.summarise(&expander.expand(0, &sides).unwrap()).unwrap();
        let offsets = [(); 4].map(|()| [-1.0, 1.0, 0.0, rng.f64()][rng.usize(..4)]);
        let exact = |value: f64| Rat::try_from(value).unwrap();
        let point = sides
            .iter()
            .zip(offsets)
            .map(|(side, at)| Real::from(exact(side.centre) + exact(side.radius) * exact(at)));
        let value = base.value_at(&point.collect_vec()[..]).unwrap().as_rational().unwrap()
            / (Int::ONE << 100);
        let linear = summary
            .slopes
            .iter()
            .zip(offsets)
            .fold(Rat::ZERO, |sum, (&slope, at)| sum + exact(slope) * exact(at));
        let holds = |range: FloatInterval, value: &Rat| {
            (exact(range.low())..=exact(range.high())).contains(value)
        };
        assert!(
            holds(summary.values, &value) && holds(summary.offset, &(&value - linear)),
            "{base:?}"
        );
    }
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

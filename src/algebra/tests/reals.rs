//! Roots, signs and values at rational and algebraic points.

use std::cmp::Ordering;
use std::ops::Bound::{Excluded, Included, Unbounded};

use fastrand::Rng;

use super::{evaluate, poly, product, random_poly, random_rat, x};
use crate::algebra::{Int, Poly, Rat, Real, Sign, simplest_between};
use crate::budget::with_work_limit;

/// The roots in the first variable that `point` lacks.
fn roots(poly: &Poly, point: &[Real]) -> Vec<Real> {
    poly.roots_at(x(point.len()), point).unwrap().expect("not nullified")
}

/// The point whose coordinates are the greatest roots of a triangular system.
fn greatest(system: &[&str]) -> Vec<Real> {
    system.iter().fold(Vec::new(), |mut point, text| {
        point.extend(roots(&poly(text), &point).pop());
        point
    })
}

fn rationals(roots: &[Real]) -> Vec<Option<String>> {
    roots.iter().map(|root| root.as_rational().map(Rat::to_string)).collect()
}

fn minimal(real: &Real) -> Poly {
    let coefficients = real.minimal_root().unwrap().unwrap().coefficients;
    Poly::from_coefficients(x(0), &coefficients.into_iter().map(Poly::constant).collect::<Vec<_>>())
}

fn assert_equal(a: &Real, b: &Real) {
    assert_eq!(a.compare(b), Ok(Ordering::Equal), "{a:?} and {b:?}");
}

#[test]
fn planted_rational_roots_are_found() {
    let mut rng = Rng::with_seed(1);
    for bits in [2, 10, 100].repeat(40) {
        let mut planted: Vec<Rat> =
            (0..rng.usize(1..7)).map(|_| random_rat(&mut rng, bits)).collect();
        let linear = |r: &Rat| poly(&format!("{}*x + {}", r.denominator(), -r.numerator()));
        let found = roots(&product(planted.iter().map(linear).chain([poly("x^4 - 3")])), &[]);
        planted.sort();
        planted.dedup();
        assert_eq!(found.len(), planted.len() + 2);
        assert!(found.iter().filter_map(Real::as_rational).eq(&planted));
        assert!(found.windows(2).all(|pair| pair[0].compare(&pair[1]) == Ok(Ordering::Less)));
    }
}

#[test]
fn close_roots_are_separated_and_enclosed() {
    let mignotte = poly("x^31 - 2*10^40*x^2 + 4*10^20*x - 2");
    let found = roots(&mignotte, &[]);
    assert_eq!(found.len(), 3);
    for root in found {
        let (lower, upper) = root.enclosure(2000).unwrap();
        assert!((&upper - &lower) * (Int::ONE << 2000) <= Rat::ONE);
        let [below, above] = [lower, upper].map(|end| Sign::of_rat(&evaluate(&mignotte, &[end])));
        assert_eq!(below * above, Sign::Negative);
    }
}

#[test]
fn extreme_degrees_and_sizes() {
    let point = greatest(&["x^10000 - 2"]);
    assert_eq!(poly("x^10000 - 2").sign_at(&point[..]), Ok(Sign::Zero));
    assert_eq!(poly("x^9999 - 2").sign_at(&point[..]), Ok(Sign::Negative));
    for (text, test) in [("x^2 - 2*10^900", "x - 10^450"), ("10^900*x^2 - 2", "10^450*x - 1")] {
        assert_eq!(poly(test).sign_at(&greatest(&[text])[..]), Ok(Sign::Positive));
    }
}

#[test]
fn signs_and_values_at_rational_points_are_exact() {
    let mut rng = Rng::with_seed(2);
    for bits in [2, 60, 700].repeat(60) {
        let point: Vec<Rat> = (0..3).map(|_| random_rat(&mut rng, bits)).collect();
        let reals: Vec<Real> = point.iter().cloned().map(Real::from).collect();
        let f = random_poly(&mut rng, 3, 4, bits);
        let value = evaluate(&f, &point);
        assert_eq!(f.value_at(&reals[..]).unwrap().as_rational(), Some(&value));
        let offset = rng.i32(-1..=1);
        let constant = Poly::constant(value.numerator() - offset);
        let close = &f.scale(value.denominator().as_ibig()) - &constant;
        assert_eq!(close.sign_at(&reals[..]), Ok(offset.cmp(&0).into()));
    }
}

#[test]
fn conjugate_points_do_not_nullify() {
    // At (√2, √2) this is 2√2 · (z² - √2), and at the conjugate (√2, -√2) it is zero.
    let f = poly("x*z^2 + y*z^2 - x^2 - x*y");
    let mut point = greatest(&["x^2 - 2", "y^2 - 2"]);
    let found = roots(&f, &point);
    assert_eq!(found.iter().map(minimal).collect::<Vec<_>>(), vec![poly("x^4 - 2"); 2]);
    point[1] = point[1].neg().unwrap();
    assert!(f.roots_at(x(2), &point[..]).unwrap().is_none());
    // Here the conjugate factor is hidden in a sum, and no content reveals it.
    let point = greatest(&["x^2 - 2", "y^2 - 2", "x*z^2 + y*z^2 - x*y*z - 2*z - 3*x - 3*y"]);
    assert_eq!(minimal(&point[2]), poly("x^4 - 8*x^2 + 9"));
}

#[test]
fn rational_roots_over_algebraic_points_are_recognised() {
    let point = greatest(&["x^2 - 2", "y^2 - 3", "z^2 - 6"]);
    let f = poly("10^30*z*w + w*z - 7*x*y");
    assert_eq!(rationals(&roots(&f, &point)), [Some(format!("7/1{}1", "0".repeat(29)))]);
    let near = poly("10^50*z*w - 10^50*x*y - 1");
    assert_eq!(rationals(&roots(&near, &point)), [None]);
    let g = product(["3*y - 1", "y - x", "y - x", "y", "y^2 - 2"].map(poly));
    assert_eq!(
        rationals(&roots(&g, &point[..1])),
        [None, Some("0".into()), Some("1/3".into()), None]
    );
}

#[test]
fn high_towers_stay_cheap() {
    let mut point = greatest(&["x^2 - 2", "y^2 - x - 3"]);
    let steps = ["3*z*y + z*x^2 + 7*z - y^2 + 2*x - 5", "z^2 - 2*z*y - x^2 - 3"].map(poly);
    for level in 2..16 {
        let f = steps[usize::from(level % 5 == 0)].rename(|var| x(var.index() + level - 2));
        let found = with_work_limit(20_000_000, || f.roots_at(x(level), &point[..]));
        point.extend(found.unwrap().expect("within the limit").unwrap().pop());
        assert!(point[level].as_rational().is_none());
        assert_eq!(f.sign_at(&point[..]), Ok(Sign::Zero));
    }
}

#[test]
fn nested_radicals_are_recognised() {
    let nested = greatest(&["x^2 - 6", "y^2 - 2*x - 5"]);
    let sum = poly("x + y").value_at(&greatest(&["x^2 - 2", "y^2 - 3"])[..]).unwrap();
    assert_equal(&nested[1], &sum);
    assert_eq!(minimal(&sum), poly("x^4 - 10*x^2 + 1"));
    assert_eq!(sum.minimal_root().unwrap().unwrap().index, 3);
    let one = sum.mul(&nested[1].inverse().unwrap().unwrap()).unwrap();
    assert_eq!(one.as_rational(), Some(&Rat::ONE));
    assert_eq!(sum.add(&nested[1].neg().unwrap()).unwrap().as_rational(), Some(&Rat::ZERO));
}

/// The roots of a product with a repeated factor are those of the factors, and their minimal
/// polynomials, which come from elimination, vanish at them.
#[test]
fn roots_over_random_towers_are_consistent() {
    let mut rng = Rng::with_seed(3);
    let mut checked = 0;
    while checked < 150 {
        let mut point = Vec::new();
        for level in 1..=3 {
            let [f, g] = [(); 2].map(|()| random_poly(&mut rng, level, 2, 3));
            let whole = product([f.clone(), g.clone(), g.clone()]);
            let Some(all) = whole.roots_at(x(level - 1), &point[..]).unwrap() else { break };
            let mut parts = [roots(&f, &point), roots(&g, &point)].concat();
            parts.sort_by(|a, b| a.compare(b).unwrap());
            parts.dedup_by(|a, b| a.compare(b).unwrap().is_eq());
            assert_eq!(rationals(&all), rationals(&parts));
            all.iter().zip(&parts).for_each(|(a, b)| assert_equal(a, b));
            let Some(root) = all.into_iter().find(|root| root.as_rational().is_none()) else {
                break;
            };
            point.push(root.clone());
            assert_eq!(f.mul(&g).unwrap().sign_at(&point[..]), Ok(Sign::Zero));
            assert_equal(
                &roots(&minimal(&root), &[])[root.minimal_root().unwrap().unwrap().index],
                &root,
            );
            checked += usize::from(level > 1);
        }
    }
}

#[test]
fn the_simplest_rational_is_the_first_in_an_enumeration() {
    let mut rng = Rng::with_seed(4);
    let mut ends: Vec<Real> = (0..15).map(|_| random_rat(&mut rng, 3).into()).collect();
    ends.extend(roots(&product(["x^2 - 2", "7*x^2 - 15", "x^3 - 9*x + 1"].map(poly)), &[]));
    for (a, b) in itertools::iproduct!(&ends, &ends).filter(|(a, b)| a.compare(b).unwrap().is_lt())
    {
        let [lower, upper] =
            [a, b].map(|end| [Included(end), Excluded(end), Unbounded][rng.usize(..3)]);
        let admits = |bound, value: &Rat, side| match bound {
            Unbounded => true,
            Included::<&Real>(end) => {
                end.compare(&value.clone().into()).unwrap() != Ordering::reverse(side)
            }
            Excluded(end) => end.compare(&value.clone().into()).unwrap() == side,
        };
        let fractions =
            (1..1000).flat_map(|q: i32| (0..9 * q).flat_map(move |p| [(p, q), (-p, q)]));
        let expected =
            fractions.map(|(p, q)| Rat::from_parts_signed(p.into(), q.into())).find(|value| {
                admits(lower, value, Ordering::Less) && admits(upper, value, Ordering::Greater)
            });
        assert_eq!(simplest_between(lower, upper).ok(), expected);
    }
}

//! Products, quotients, gcds, factors and resultants.

use fastrand::Rng;

use super::{evaluate, poly, product, random_poly, random_rat, x};
use crate::algebra::{Poly, Rat, Sign};
use crate::budget::with_work_limit;

/// Runs `check` on triples of polynomials of various shapes.
fn for_triples(seed: u64, rounds: usize, mut check: impl FnMut([Poly; 3], &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for (vars, degree, bits) in
        [(1, 9, 90), (2, 4, 3), (2, 5, 70), (3, 3, 8), (6, 3, 2)].repeat(rounds)
    {
        check([(); 3].map(|()| random_poly(&mut rng, vars, degree, bits)), &mut rng);
    }
}

#[test]
fn arithmetic_commutes_with_evaluation() {
    for_triples(1, 30, |[a, b, c], rng| {
        let mut point: Vec<Rat> = (0..6).map(|_| random_rat(rng, 6)).collect();
        let [u, v, w] = [&a, &b, &c].map(|poly| evaluate(poly, &point));
        let combined = &(&a.mul(&b).unwrap() - &c.pow(3).unwrap()) + &a;
        assert_eq!(evaluate(&combined, &point), &u * &v - &w * &w * &w + &u);
        let partial = a.specialize(|var| (var.index() % 2 == 0).then(|| &point[var.index()]));
        assert_eq!(Sign::of_rat(&evaluate(&partial.unwrap(), &point)), Sign::of_rat(&u));
        let composed = evaluate(&a.substitute(x(0), &b, &Poly::one()).unwrap(), &point);
        point[0] = v;
        assert_eq!(composed, evaluate(&a, &point));
    });
}

#[test]
fn division_undoes_multiplication() {
    for_triples(2, 30, |[a, b, _], _| {
        let ab = a.mul(&b).unwrap();
        assert_eq!(ab.divide(&b), Ok(Some(a.clone())));
        assert_eq!((&ab + &Poly::one()).divide(&b), Ok(None));
        assert_eq!(ab.pseudo_remainder(&b, x(0)), Ok(Poly::zero()));
    });
}

#[test]
fn many_variables_need_no_packing() {
    let sum =
        |start: usize| (start..start + 70).fold(Poly::one(), |s, i| &s + &Poly::var(x(i << 20)));
    let (a, b) = (sum(0), sum(50));
    let ab = a.mul(&b).unwrap();
    assert_eq!(ab.divide(&a), Ok(Some(b.clone())));
    assert_eq!(ab.factor().unwrap().factors, [(a, 1), (b, 1)]);
    let half = Rat::from_parts(1.into(), 2u8.into());
    let rest = sum(0).specialize(|var| (var != x(0)).then_some(&half)).unwrap();
    assert_eq!(rest.normalized(), poly("2*x + 71"));
}

#[test]
fn a_common_factor_multiplies_the_gcd() {
    for_triples(3, 30, |[a, b, c], _| {
        let gcd = a.mul(&c).unwrap().gcd(&b.mul(&c).unwrap()).unwrap();
        assert_eq!(gcd, a.gcd(&b).unwrap().mul(&c).unwrap().normalized());
        assert_eq!(a.gcd(&(&a + &Poly::one())), Ok(Poly::one()));
    });
}

#[test]
fn the_factors_of_a_product_are_those_of_its_parts() {
    let listed = |poly: &Poly| {
        let factorization = poly.factor().unwrap();
        let factors = factorization.factors.into_iter();
        let listed: Vec<Poly> = factors.flat_map(|(f, count)| vec![f; count as usize]).collect();
        assert_eq!(product(listed.clone()).scale(&factorization.unit), *poly);
        listed
    };
    for_triples(4, 20, |[a, b, c], _| {
        let parts = [a, b.clone(), b, c];
        let mut expected: Vec<Poly> = parts.iter().flat_map(listed).collect();
        expected.sort();
        assert_eq!(listed(&product(parts)), expected);
    });
}

#[test]
fn factoring_survives_many_modular_factors() {
    let count = |poly: Poly| poly.factor().unwrap().factors.len();
    assert_eq!(count(poly("x^4 - 5*x^2 + 6")), 2);
    assert_eq!(count(poly("x^60 - 1")), 12);
    assert_eq!(count(poly("x^12 - y^12")), 6);
    assert_eq!(count(poly("x^10000 - 2")), 1);
    // The Swinnerton-Dyer polynomial splits into quadratics modulo every prime.
    let swinnerton_dyer = [2, 3, 5, 7, 11].iter().fold(poly("x"), |f, prime| {
        let shifted = f.substitute(x(0), &poly("x - y"), &Poly::one()).unwrap();
        shifted.resultant(&poly(&format!("y^2 - {prime}")), x(1)).unwrap()
    });
    assert_eq!(count(swinnerton_dyer), 1);
}

#[test]
fn resultants_are_multiplicative() {
    for_triples(5, 10, |[a, b, c], _| {
        let resultant = |f: &Poly, g: &Poly| f.resultant(g, x(0)).unwrap();
        let ab = a.mul(&b).unwrap();
        assert_eq!(resultant(&ab, &c), product([resultant(&a, &c), resultant(&b, &c)]));
        let degree = ab.degree(x(0));
        if degree > 0 {
            let sign = Poly::constant(if degree % 4 < 2 { 1 } else { -1 });
            let parts = [sign, ab.leading_coefficient(x(0)), ab.discriminant(x(0)).unwrap()];
            assert_eq!(resultant(&ab, &ab.derivative(x(0))), product(parts));
        }
    });
}

#[test]
fn known_resultants() {
    assert_eq!(poly("z^3 + x*z + y").discriminant(x(2)), Ok(poly("-4*x^3 - 27*y^2")));
    assert_eq!(poly("z - x").resultant(&poly("z - y"), x(2)), Ok(poly("x - y")));
    assert_eq!(poly("y^10000 - x").resultant(&poly("y^2 - 1"), x(1)), Ok(poly("x^2 - 2*x + 1")));
}

#[test]
fn long_operations_obey_the_work_limit() {
    let (f, g) = (poly("y^900 + x^7*y^301 + 3*y + x"), poly("y^800 + x^5*y^77 + x*y^2 + 1"));
    assert_eq!(with_work_limit(100_000, || f.resultant(&g, x(1))), Ok(None));
    assert!(with_work_limit(100_000, || poly("x^9001 + x^2 + 1").factor()).unwrap().is_none());
    assert_eq!(with_work_limit(100_000, || poly("x + y + z + 1").pow(10_000)), Ok(None));
}

//! Lemmas are valid, and cut off the relaxation that they were made for.

use fastrand::Rng;
use itertools::Itertools;

use super::{Kind, Lemma, Products, Relaxation, square_lemma};
use crate::algebra::{Monomial, Poly, Power, SignSet, Var};
use crate::formula::Constraint;
use crate::theory::linear::{Columns, Fraction, Simplex};
use crate::theory::planted::{holds, random_point, random_poly};

const VARS: usize = 3;

fn assert_valid(lemma: &Lemma, rng: &mut Rng) {
    for _ in 0..30 {
        let point = random_point(rng, VARS);
        assert!(lemma.iter().any(|part| holds(part, &point)), "{lemma:?} at {point:?}");
    }
}

fn check_lemmas(kind: Kind) {
    let mut rng = Rng::with_seed(3);
    let mut fruitful = 0;
    for _ in 0..200 {
        let polys = (0..6).map(|_| random_poly(&mut rng, VARS)).collect_vec();
        let monomials = polys.iter().flat_map(Poly::terms).map(|term| term.monomial.clone());
        let products = Products::new(monomials.clone()).unwrap();
        let (mut simplex, mut columns) = (Simplex::<()>::default(), Columns::default());
        for monomial in monomials.chain(products.monomials().cloned()) {
            columns.monomial(&mut simplex, &monomial);
        }
        let solution = random_point(&mut rng, 40).into_iter().map(Fraction::from).collect_vec();
        let relaxation = Relaxation { columns: &columns, solution: &solution };
        let sign = |poly: &Poly| relaxation.linear_value(poly).unwrap().sign();
        let constraints =
            polys.iter().map(|poly| Constraint { poly: poly.clone(), signs: sign(poly).into() });
        let constraints = constraints.collect_vec();
        let failing =
            constraints.iter().filter(|c| !relaxation.satisfies(c)).cloned().collect_vec();

        let lemmas = products.lemmas(kind, &constraints, &failing, relaxation).unwrap();
        lemmas.iter().for_each(|lemma| assert_valid(lemma, &mut rng));
        let cuts =
            lemmas.iter().any(|lemma| lemma.iter().all(|c| !c.signs.contains(sign(&c.poly))));
        assert_eq!(cuts, !lemmas.is_empty());
        assert!(cuts || failing.is_empty() || kind != Kind::Tangent);
        fruitful += usize::from(cuts);
    }
    assert!(fruitful > 40, "{fruitful}");
}

#[test]
fn sign_and_zero_lemmas_are_sound() {
    check_lemmas(Kind::Sign);
}

#[test]
fn factor_lemmas_are_sound() {
    check_lemmas(Kind::Factor);
}

#[test]
fn products_of_bounds_are_sound() {
    check_lemmas(Kind::Bounds);
}

#[test]
fn monotonicity_lemmas_are_sound() {
    check_lemmas(Kind::Monotonicity);
}

#[test]
fn tangent_planes_are_sound() {
    check_lemmas(Kind::Tangent);
}

#[test]
fn only_even_powers_count_as_squares() {
    let monomial = |exponents: [u32; 2]| {
        Monomial::from_powers([0, 1].map(|at| Power { var: Var::new(at), exponent: exponents[at] }))
    };
    assert_eq!(square_lemma(&monomial([2, 1])), None);
    let lemma = square_lemma(&monomial([2, 4])).unwrap();
    assert_eq!(lemma[0].signs, SignSet::NONNEGATIVE);
    assert_valid(&lemma, &mut Rng::with_seed(4));
}
